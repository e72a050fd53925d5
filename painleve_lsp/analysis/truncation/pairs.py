"""Lax pairs from the truncation u = D log(tau) + U, in which U is any solution."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.errors import Undefined
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import varying
from painleve_lsp.algebra.jets import Substitution, jets
from painleve_lsp.algebra.radicals import in_radicals
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.claims.check import check
from painleve_lsp.analysis.truncation import links
from painleve_lsp.analysis.truncation.elimination import Problem, solutions
from painleve_lsp.analysis.truncation.links import LinearSystem
from painleve_lsp.analysis.truncation.setting import Setting, SingularPart
from painleve_lsp.analysis.truncation.weights import coefficient_monomials
from painleve_lsp.analysis.truncation.writing import linear_text
from painleve_lsp.model.formula import read_formula
from painleve_lsp.model.system import Claim, Function


@dataclass(frozen=True, eq=False)
class Pair:
    """A link whose coefficients are known. `field` rewrites modulo the equation; `rules` is its text."""

    field: Field
    link: LinearSystem
    part: SingularPart
    rules: dict[str, str]
    guessed: bool


def transformed(setting: Setting, field: Field, link: LinearSystem, part: SingularPart) -> dict[str, Element]:
    """The new solution. With two families, an exponential of an unknown gains a power of tau_1/tau_2."""
    old = {name: setting.function(field, name) for name in setting.unknowns}
    new = part.applied(field, setting.function(field, links.LOG), old)
    if link.kind == "two-family":
        ratio = setting.function(field, links.RATIO)
        new |= {name: old[name] * ratio ** -part.poles[name] for name in setting.equations.rates}
    return new


def search(setting: Setting, shell: Field, link: LinearSystem, part: SingularPart) -> Pair | None:
    """The first pair with this link that passes the check. Raises GaveUp."""
    field = shell.with_rules(link.riccati)
    residuals = setting.residuals(field, transformed(setting, field, link, part))
    conditions = [*map(field.rewritten, residuals), *link.cross_derivatives(field)]
    equations = [shell(e) for condition in conditions for e in links.coefficients(condition)]

    @cache
    def ansatz(name: str) -> list[list[Element]]:
        if name not in link.weights:
            return []
        across, along = link.weights[name]
        full = coefficient_monomials(setting, shell, part.poles, link.order, across, along)
        if setting.equations.rates and len(full) <= 3:
            return [[monomial] for monomial in full]
        return [[shell(1)], full] if len(full) > 1 else [[shell(1)]]

    start = Problem(shell, equations, tuple(link.weights), link.constants, [*map(shell, link.constants)], {})
    for solved in solutions(setting, start, ansatz):
        for candidate in _specialised(setting, link, solved):
            rules = {
                head.name: linear_text(setting, setting.restored(value))
                for head, value in candidate.linear.items()
            }
            if is_lax_pair(setting, rules, [setting.fresh("psi")]):
                return Pair(solved.field, candidate, part, rules, solved.guessed)
    return None


def _specialised(setting: Setting, link: LinearSystem, solved: Problem) -> Iterator[LinearSystem]:
    """The solution with one free constant kept as the spectral parameter, and the others 0 or 1."""
    field = solved.field
    solved = solved.given(dict.fromkeys(solved.functions, field(0)))
    if not all(solved.nonzero):
        return
    link = _with(link, Substitution(field, solved.values))
    for spectral in solved.constants:
        if not any(spectral in value.symbols() for value in link.linear.values()):
            continue
        problem = replace(solved, values={c.name: field(c) for c in solved.constants})
        for other in solved.constants:
            if other is not spectral:
                vanishing = any(not e.subs({other: 0}) for e in problem.nonzero)
                problem = problem.given({other.name: field(int(vanishing))})
        try:
            special = _with(link, Substitution(field, problem.values))
        except Undefined:
            continue
        yield _with(special, Substitution(field, {spectral.name: _normal(setting, special, spectral)}))


def _with(link: LinearSystem, put: Substitution) -> LinearSystem:
    return replace(
        link,
        riccati={head: put(value) for head, value in link.riccati.items()},
        linear={head: put(value) for head, value in link.linear.items()},
        taus=tuple(map(put, link.taus)),
    )


def _normal(setting: Setting, link: LinearSystem, spectral: Symbol) -> Element:
    """The constant in terms of lam, chosen so that the x-part has the term lam*psi where that can be."""
    head, value = next(iter(link.linear.items()))
    lam = value.field(setting.constant("lam"))
    potential = value.partial(setting.jet(head.base))
    if potential.den is None or not (
        varying(potential.denominator()) or potential.denominator().degree(spectral)
    ):
        constant = potential.subs(dict.fromkeys(varying(potential), 0))
        if constant.degree(spectral) == 1:
            shift, scale = constant.coefficients(spectral)
            return (lam - shift) / scale
    return lam


def is_lax_pair(setting: Setting, rules: Mapping[str, str], eigenfunctions: Sequence[str]) -> bool:
    """Whether the pair holds as a claim, read back from its text."""
    system = setting.equations.system
    scope = replace(
        system, functions=(*system.functions, *(Function(name, system.variables) for name in eigenfunctions))
    )
    read = tuple((read_formula(head, scope), read_formula(value, scope)) for head, value in rules.items())
    result = check(system, Claim("lax", read))
    return result.holds is True and result.detail in (setting.fresh("lam"), None)


def characteristic(setting: Setting, field: Field) -> Element:
    """For a second-order equation, a constant c such that d/dx + c*d/dt is characteristic; else 0."""
    (x, t), name, polynomial = setting.variables, setting.unknowns[0], field(setting.polynomials[0])
    if len(setting.unknowns) > 1 or any(len(s.orders) > 2 for s in jets(polynomial, [name])):
        return field(0)
    xx, xt, tt = (polynomial.partial(setting.jet(name, *orders)) for orders in ((x, x), (x, t), (t, t)))
    if not xx or varying(xt / xx) or varying(tt / xx):
        return field(0)
    zero = univariate.zeros(field, [tt / xx, -xt / xx, field(1)], "slant")[0]
    embed = in_radicals(field, zero.field)
    return field(0) if embed is None else embed(zero.value)
