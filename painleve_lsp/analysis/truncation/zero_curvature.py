"""Lax pairs by the condition that a spectral problem commutes with its time evolution."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.elementary import Elementary
from painleve_lsp.algebra.errors import Undefined
from painleve_lsp.algebra.field import Element, Field, deepest, normalised
from painleve_lsp.algebra.generators import dependencies, varying
from painleve_lsp.algebra.jets import Substitution, beyond, jets, reduction, split, unruled
from painleve_lsp.algebra.linear import solve_linear
from painleve_lsp.algebra.quadrature import quadrature
from painleve_lsp.algebra.radicals import in_radicals
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.analysis.truncation.pairs import is_lax_pair
from painleve_lsp.analysis.truncation.setting import Setting, distinct, hidden
from painleve_lsp.analysis.truncation.spectral import EIGENVALUE, SpectralProblem
from painleve_lsp.analysis.truncation.writing import linear_text
from painleve_lsp.formula import trees


@dataclass(frozen=True, eq=False)
class CommutingPair:
    """`linear` has the rules of the eigenfunctions, and `rules` their text. `field` holds the PDE."""

    problem: SpectralProblem
    field: Field
    linear: dict[Symbol, Element]
    rules: dict[str, str]


def commuting_pair(setting: Setting, shell: Field, problem: SpectralProblem) -> CommutingPair | None:
    """The first pair with this spectral problem that holds as a claim, and needs every relation.

    The time evolution is Σ c m ψ over the problem's terms, with each c a function of λ. The cross derivatives
    are linear in these and in dλ/dt, which is zero unless the equation has variable coefficients.

    1. Eliminate each c whose coefficient holds no constant of the problem (`_without_linear_unknowns`).
    2. Solve what is left for those constants.
    3. With these, solve the linear system for the c, and integrate dλ/dt.

    Raises GaveUp. Ablowitz, Kaup, Newell and Segur, The inverse scattering transform, section 3.
    """
    system = _Commutator(setting, shell, problem)
    log_step(f"zero curvature, {problem.kind}", system.rows, order=problem.order, unknowns=len(system.linear))
    for values in system.spectral_constants():
        try:
            completed = system.completed(values)
        except Undefined:  # a free constant took a value at which another has a pole
            continue
        if completed is None:
            continue
        general, eigenvalue = completed
        field = eigenvalue.field
        linear = {head: field(field(e).subs({system.eigenvalue: eigenvalue})) for head, e in general.items()}
        if not _needs_every_relation(setting, linear):
            continue
        shown, names = (
            (linear, {})
            if not varying(eigenvalue)
            else (general, {system.eigenvalue: trees.factored(eigenvalue)})
        )
        rules = {
            h.name: linear_text(setting, setting.restored(e), problem.eigenfunctions, names)
            for h, e in shown.items()
        }
        if is_lax_pair(setting, rules, problem.eigenfunctions):
            return CommutingPair(problem, field, linear, rules)
    return None


def _cross_derivatives(field: Field, rules: Mapping[Symbol, Element]) -> Iterator[Element]:
    """The first half of the rules are the spectral problem's, and the second half their evolution."""
    field, heads = field.with_rules(rules), list(rules)
    for across, along in zip(heads, heads[len(heads) // 2 :]):
        first, second = (field.rewritten(field(rules[head])) for head in (across, along))
        yield first.diff(*beyond(along, across)) - second.diff(*beyond(across, along))


def _needs_every_relation(setting: Setting, linear: Mapping[Symbol, Element]) -> bool:
    """A pair of part of a system is none of the system."""
    field, polynomials = unruled(next(iter(linear.values())).field), setting.polynomials
    shell = reduction(field, polynomials, setting.unknowns)
    assert shell is not None
    for omitted in shell.rules:
        rest = field.with_rules({head: value for head, value in shell.rules.items() if head is not omitted})
        if not any(_cross_derivatives(rest, linear)):
            return False
    return True


class _Commutator:
    """`rows` vanish for a pair. They are linear in the symbols of `linear`."""

    def __init__(self, setting: Setting, shell: Field, problem: SpectralProblem) -> None:
        self.setting, self.shell, self.problem = setting, shell, problem
        ring = shell.ring
        self.eigenvalue = ring.symbol(EIGENVALUE)
        self.linear: list[Symbol] = []
        self.rules = dict(problem.rules)
        for name in problem.eigenfunctions:
            factors = [ring.symbol(hidden(f"z{len(self.linear) + k}")) for k in range(len(problem.terms))]
            self.rules[setting.jet(name, problem.time)] = shell.dot(zip(map(shell, factors), problem.terms))
            self.linear += factors
        self.drift = shell(self.eigenvalue).diff(problem.time).symbols()
        crosses = _cross_derivatives(shell, self.rules)
        self.rows = distinct(shell(row) for e in crosses for row in split(e, self._independent(e)))

    def _independent(self, value: Element) -> list[Symbol]:
        """What varies otherwise than with the time alone."""
        others = [v for v in self.setting.variables if v != self.problem.time]

        def is_spatial(symbol: Symbol) -> bool:
            return any(
                s.name in others or {*s.depends} & {*others} for s in dependencies(value.field(symbol))
            )

        return [s for s in varying(value) if is_spatial(s)]

    def spectral_constants(self) -> Iterator[dict[str, Element]]:
        """Their values on each component, first with each c free of λ. Free ones are 0, or else 1."""
        constants, field = self.problem.constants, self.shell
        slopes = [s for a in constants for s in field(a).diff(self.problem.time).symbols()]
        linear = [*self.linear, *self.drift, *slopes]
        rows = _without_linear_unknowns(self.rows, linear, {*constants, *linear})
        present = {s for row in rows for s in row.symbols()}
        unknowns = [*(s for s in linear if s in present), *constants]
        log_step("constants of the spectral problem", rows, unknowns=len(unknowns))
        limits.SPECTRAL_UNKNOWNS.require(len(unknowns))
        limits.SPECTRAL_TERMS.require(sum(row.size() for row in rows))
        separated = distinct(part for row in rows for part in split(row, [self.eigenvalue]))
        may_hold_eigenvalue = len(unknowns) > len(constants) and self.problem.order < 4 and separated != rows
        seen = []
        for system in [separated, rows] if may_hold_eigenvalue else [separated]:
            choices = product(solve(field, system, unknowns, self.problem.nonzero), (0, 1))
            points = (values for choice in choices if (values := self._point(*choice)) is not None)
            for values in sorted(points, key=lambda values: sum(map(bool, values.values()))):
                if str(values) not in seen:
                    seen.append(str(values))
                    yield values

    def _point(self, component: Component, default: int) -> dict[str, Element] | None:
        field = self.shell
        equations = [*component.triangle.values(), *(field(s) - default for s in component.free)]
        for point in solve(field, equations, [*component.values, *component.free], self.problem.nonzero):
            embed = None if point.free else in_radicals(field, point.field)
            if embed is not None:
                values = {a.name: embed(point.values[a]) for a in self.problem.constants}
                return None if any(self.eigenvalue in dependencies(v) for v in values.values()) else values
        return None

    def completed(self, values: dict[str, Element]) -> tuple[dict[Symbol, Element], Element] | None:
        """The rules of the pair with these constants, and its eigenvalue, which is constant if it can be."""
        field = deepest([self.shell(0), *values.values()])
        put = Substitution(field, values)
        rows = [put(row) for row in self.rows]
        for unknowns in [self.linear, *([[*self.linear, *self.drift]] if self.drift else [])]:
            zero = dict.fromkeys([*self.linear, *self.drift], 0)
            matrix = [[row.partial(s) if s in row.symbols() else field(0) for s in unknowns] for row in rows]
            found = solve_linear(field, matrix, [-row.subs(zero) for row in rows])
            if not found.residuals:
                table = dict(zip(unknowns, found.particular))
                eigenvalue = self._eigenvalue(field, [table.get(s, field(0)) for s in self.drift])
                if eigenvalue is None:
                    return None
                rules = {head: put(value).subs(table) for head, value in self.rules.items()}
                return self._traceless(rules), eigenvalue
        return None

    def _traceless(self, rules: dict[Symbol, Element]) -> dict[Symbol, Element]:
        """A matrix of evolution loses the constant part of its trace."""
        jet, names, time = self.setting.jet, self.problem.eigenfunctions, self.problem.time
        if len(names) == 1:
            return rules
        trace = sum((rules[jet(name, time)].partial(jet(name)) for name in names), self.shell(0))
        mean = trace.subs(dict.fromkeys(jets(trace, self.setting.unknowns), 0)) / len(names)
        return rules | {
            jet(name, time): rules[jet(name, time)] - mean * self.shell(jet(name)) for name in names
        }

    def _eigenvalue(self, field: Field, drift: Sequence[Element]) -> Element | None:
        """The solution of dλ/dt = α λ + β in its constant of integration, if quadratures give it."""
        lam, time = field(self.setting.constant("lam")), self.problem.time
        if not any(drift):
            return lam
        if drift[0].degree(self.eigenvalue) > 1 or drift[0].denominator().degree(self.eigenvalue):
            return None
        exponent = quadrature(drift[0].partial(self.eigenvalue), time)
        if exponent is None:
            return None
        functions = Elementary(field)
        growth = functions.settled(lambda: exponent.exponential(functions))
        offset = quadrature(functions.field(drift[0].subs({self.eigenvalue: 0}) / growth), time)
        return None if offset is None else functions.field((offset.value(functions) + lam) * growth)


def _without_linear_unknowns(
    rows: list[Element], linear: Sequence[Symbol], unknown: set[Symbol]
) -> list[Element]:
    """Eliminate by the pivots that hold no unknown, the shortest row first. No case is lost."""
    wanted, waiting, stuck = set(linear), sorted(rows, key=Element.size, reverse=True), []
    while waiting:
        row = waiting.pop()
        pivots = ((s, row.partial(s)) for s in row.symbols() if s in wanted)
        found = next(((s, c) for s, c in pivots if unknown.isdisjoint(c.symbols())), None)
        if found is None:
            stuck.append(row)
            continue
        symbol, pivot = found
        changed = [(e * pivot - e.partial(symbol) * row) for e in (*waiting, *stuck) if symbol in e.symbols()]
        waiting, stuck = ([e for e in part if symbol not in e.symbols()] for part in (waiting, stuck))
        waiting += (_without_content(e, unknown) for e in changed if e)
        waiting.sort(key=Element.size, reverse=True)
    return distinct(stuck)


def _without_content(row: Element, unknown: set[Symbol]) -> Element:
    """Without the factors that hold no unknown."""
    row = row.numerator()
    limits.SPECTRAL_TERMS.require(row.size())
    if unknown.issuperset(row.symbols()):
        return normalised(row)
    kept = [f**k for f, k in row.factors() if not unknown.isdisjoint(f.symbols())]
    return prod(kept, start=row.field(1))
