"""The user's restrictions of the test: to some families, and to a manifold of a given form."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from painleve_lsp.algebra import univariate
from painleve_lsp.analysis.evaluate import Evaluator
from painleve_lsp.analysis.local.balance import Balance
from painleve_lsp.analysis.reading import Equations, blaming
from painleve_lsp.model import build
from painleve_lsp.model.expr import Name, Number
from painleve_lsp.model.plain import plain
from painleve_lsp.model.system import LeadingTerm, Restriction, System
from painleve_lsp.model.walk import names
from painleve_lsp.results.painleve import Restricted


def on_manifold(equations: Equations) -> Equations:
    """The equations over a field in which ξ is the function that the user gave. Raises Unreadable."""
    system = equations.system
    positions = [r.position for r in system.restrictions if r.position is not None]
    if not positions:
        return equations
    evaluator = Evaluator(system, equations.field)
    with blaming(None):
        xi = evaluator.settled(lambda: evaluator(positions[-1]))
    ring, others = xi.field.ring, system.variables[1:]
    rules = {ring.symbol(ring.fresh("xi"), others, [v]): xi.diff(v) for v in others}
    return replace(equations, field=evaluator.field.with_rules(rules))


def selects_families(system: System) -> bool:
    return any(r.kind == "family" for r in system.restrictions)


def given_exponents(equations: Equations) -> list[list[Fraction]] | None:
    """The exponents of the selected families, if they are all given and each family is unbounded."""
    points = []
    for restriction in equations.system.restrictions:
        if restriction.kind == "family":
            exponents = {term.unknown: term.exponent for term in restriction.terms}
            if set(exponents) != set(equations.unknowns) or min(exponents.values()) >= 0:
                return None
            points.append([exponents[name] for name in equations.unknowns])
    return [list(point) for point in dict.fromkeys(map(tuple, points))] or None


def is_wanted(balance: Balance) -> bool:
    system = balance.chart.equations.system
    kinds = {r.kind for r in system.restrictions if r.terms and all(_has_term(balance, t) for t in r.terms)}
    return "without" not in kinds and ("family" in kinds or not selects_families(system))


def _has_term(balance: Balance, term: LeadingTerm) -> bool:
    """A coefficient with a name that the block does not have, such as u_0, matches any."""
    equations = balance.chart.equations
    if term.unknown not in balance.chart.names:
        return False
    k = balance.chart.names.index(term.unknown)
    if balance.exponents[k] != term.exponent:
        return False
    if names(term.coefficient) - equations.system.names - {"pi"}:
        return True
    if any(s in balance.arbitrary for s in balance.leading[k].symbols()):
        return True
    evaluator = Evaluator(equations.system, balance.field)
    coefficient = evaluator.settled(lambda: evaluator(term.coefficient))
    difference = coefficient - balance.leading[k]
    return not univariate.norm(difference, difference.field.roots_over(equations.field))


def written(system: System) -> tuple[Restricted, ...]:
    return tuple(Restricted(r.kind, _values(system, r)) for r in system.restrictions)


def _values(system: System, restriction: Restriction) -> dict[str, str]:
    if restriction.position is not None:
        return {system.variables[0]: plain(restriction.position)}
    return {
        t.unknown: plain(build.multiply(t.coefficient, build.power(Name("chi"), Number(t.exponent))))
        for t in restriction.terms
    }
