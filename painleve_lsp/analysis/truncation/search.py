"""The search for a Lax pair: each linear system in turn, on each family that has an operator D."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from msgspec import structs

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Field
from painleve_lsp.algebra.jets import antiderivative, reduction
from painleve_lsp.analysis.truncation import links, manifold, pairs, superposition
from painleve_lsp.analysis.truncation.darboux import backlund, darboux
from painleve_lsp.analysis.truncation.dressing import Dressing, scalar_darboux
from painleve_lsp.analysis.truncation.families import Families, truncate_families
from painleve_lsp.analysis.truncation.links import LinearSystem
from painleve_lsp.analysis.truncation.pairs import Pair
from painleve_lsp.analysis.truncation.setting import Setting, SingularPart
from painleve_lsp.analysis.truncation.spectral import spectral_problems
from painleve_lsp.analysis.truncation.zero_curvature import CommutingPair, commuting_pair
from painleve_lsp.formula import trees
from painleve_lsp.formula.text import text
from painleve_lsp.model.expr import Sum
from painleve_lsp.model.system import Function, Relation
from painleve_lsp.results.truncation import LaxPair, Potential, Search


def find_pair(families: Families) -> tuple[Pair | None, Search]:
    setting = families.setting
    if not families.parts or len(setting.variables) != 2:
        return None, "variables" if families.parts else "no-operator"
    shell = reduction(setting.equations.field, setting.polynomials, setting.unknowns)
    if shell is None or not shell.complete:
        return None, "implicit"
    outcome: Search = "not-found"
    given_up = 0
    for field, link, part in _assumptions(setting, families.parts):
        try:
            with setting.limited():
                if found := pairs.search(setting, field.with_rules(shell.rules), link, part):
                    return found, "found"
        except GaveUp:
            outcome, given_up = "limit", given_up + 1
            if given_up == limits.LINEAR_SYSTEMS_GIVEN_UP.most:
                break
    return None, outcome


def _assumptions(
    setting: Setting, parts: list[SingularPart]
) -> Iterator[tuple[Field, LinearSystem, SingularPart]]:
    """The linear systems to try, the simplest first."""
    for part in parts:
        if part.opposed:
            slant = pairs.characteristic(setting, part.field)
            yield slant.field, links.two_family(setting, slant.field, slant), part
    for order in (2, 3):
        for part in parts:
            yield part.field, links.scalar(setting, part.field, order), part
    for part in parts:
        yield part.field, links.quadratic(setting, part.field), part
    for part in parts:
        if len(part.operators) > 1 and any(
            len(o) < 2 for operator in part.operators.values() for o in operator
        ):
            yield part.field, links.scalar(setting, part.field, 2, traceless=False), part


def find_commuting_pair(setting: Setting) -> tuple[CommutingPair | None, Search]:
    """Each spectral problem in turn. This needs no family."""
    shell = reduction(setting.equations.field, setting.polynomials, setting.unknowns)
    if shell is None or not shell.complete:
        return None, "implicit"
    field, given_up = setting.equations.field.with_rules(shell.rules), 0
    for build in spectral_problems(setting, field):
        try:
            with work.allowed(limits.ZERO_CURVATURE_WORK.most):
                if found := commuting_pair(setting, field, build()):
                    return found, "found"
        except GaveUp:
            given_up += 1
            if given_up == limits.LINEAR_SYSTEMS_GIVEN_UP.most:
                break
    return None, "limit" if given_up else "not-found"


def described(families: Families, pair: Pair) -> LaxPair:
    setting, link = families.setting, pair.link
    step = darboux(setting, pair)
    return LaxPair(
        link.order,
        setting.fresh("lam"),
        pair.rules,
        link.kind,
        step,
        pair.guessed,
        backlund(setting, pair),
        manifold.of_pair(families.poles[0].invariant, pair) if link.order == 2 else None,
        superposition.of_one_family(setting, pair.part, link.linear) if step.seed else None,
    )


def bare(setting: Setting, pair: CommutingPair) -> LaxPair:
    spectral = None if pair.problem.kind == "heat" else setting.fresh("lam")
    return LaxPair(pair.problem.order, spectral, pair.rules, pair.problem.kind)


def described_commuting(families: Families, pair: CommutingPair) -> LaxPair:
    """With its transformations. Raises GaveUp."""
    setting, problem, found = families.setting, pair.problem, bare(families.setting, pair)
    if len(problem.eigenfunctions) == 1:
        for part in [] if setting.equations.rates else families.parts:
            if step := scalar_darboux(setting, pair, part):
                formula = superposition.of_one_family(setting, part, pair.linear) if step.seed else None
                return structs.replace(found, darboux=step, superposition=formula)
    if not is_dressable(setting, pair):
        return found
    dressing = Dressing(setting, pair)
    darboux = dressing.darboux()
    return structs.replace(found, darboux=darboux, backlund=darboux and dressing.backlund())


def is_dressable(setting: Setting, pair: CommutingPair) -> bool:
    return pair.problem.kind == "zakharov-shabat" and setting.autonomous


def potential(families: Families, *, may_be_integrable: bool = True) -> Potential | None:
    """The pair of the equation for v, where u = v_x, if that equation can be integrated once."""
    setting, system = families.setting, families.setting.equations.system
    name, x = setting.unknowns[0], setting.variables[0]
    if (
        len(setting.unknowns) > 1
        or setting.equations.rates
        or all(p.poles[name] != 2 for p in families.parts)
    ):
        return None
    field, above = setting.equations.field, setting.potential(name)
    slope = setting.function(field, above).diff(x)
    integral = antiderivative(setting.residuals(field, {name: slope})[0], x)
    if integral is None:
        return None
    other = replace(
        system,
        unknowns=(Function(above, system.variables),),
        claims=(),
        assumptions=(),
        reserved=(*system.reserved, name),
    )
    relation = trees.expanded(integral)
    other = replace(
        other, relations=(Relation(relation.terms if isinstance(relation, Sum) else (relation,)),)
    )
    integrated = truncate_families(Setting.of(other))
    pair, _ = find_pair(integrated)
    if pair is not None:
        return Potential(above, {name: text(slope)}, text(integral), described(integrated, pair))
    commuting, _ = find_commuting_pair(integrated.setting) if may_be_integrable else (None, None)
    if commuting is None:
        return None
    return Potential(above, {name: text(slope)}, text(integral), described_commuting(integrated, commuting))
