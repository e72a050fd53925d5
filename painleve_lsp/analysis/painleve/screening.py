"""The cheapest obstruction of a case, which spares most cases of a classification their whole test."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import combinations_with_replacement
from math import inf

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.local.search import find_families
from painleve_lsp.analysis.painleve.family import FamilyTest
from painleve_lsp.analysis.reading import Equations


def first_obstructions(equations: Equations, order: int) -> list[FamilyTest]:
    """Obstructed families at infinity, examined little further than the first condition, up to this order.

    In perturbing a PDE, its manifold is taken to be a plane and its free coefficients to be constants.
    That loses conditions and adds none.

    >>> from painleve_lsp.analysis.reading import example
    >>> [family] = first_obstructions(example("x' = s (y - x); y' = r x - y - x z; z' = x y - b z"), 0)
    >>> int(family.conditions[0].index)
    2
    """
    families = _families(equations)
    if firm := [family for family in families if family.is_firm]:
        return [min(firm, key=lambda family: len(family.premises))]

    steps = [(j, k) for k, family in enumerate(families) if family.expansion for j in family.balance.indices]
    end = inf
    for index, k in sorted(steps):
        families[k].reach_index(max(index, Fraction(0)))
        if families[k].requirements:
            end = min(end, work.used() + limits.FURTHER_CONDITIONS_WORK.most)
        if work.used() > end:
            break
    if found := [family for family in families if family.requirements]:
        return found

    if order and len(equations.system.variables) > 1 and any(family.is_perturbable for family in families):
        families = _families(_on_plane(equations), lambda symbol: equations.field.symbol(f"#{symbol.name}"))
    perturbable = [family for family in families if family.is_perturbable and family.balance.fuchsian]
    perturbable.sort(key=lambda family: max(family.balance.indices) - min(family.balance.indices))
    for n in range(1, order + 1):
        for family in perturbable:
            if family.reach_first_condition(n):
                return [family]
    return []


def _families(equations: Equations, choose: Callable[[Symbol], Element] | None = None) -> list[FamilyTest]:
    balances = find_families(equations, bounded=False, partial=True).balances
    is_branched = any(b.rational and not b.integral for b in balances)
    return [FamilyTest(b, is_branched, choose=choose) for b in balances]


def _on_plane(equations: Equations) -> Equations:
    field, ring = equations.field, equations.field.ring
    others = ring.variables[1:]
    curvatures = (
        ring.symbol(ring.fresh("xi"), others, pair) for pair in combinations_with_replacement(others, 2)
    )
    return replace(equations, field=field.with_rules({symbol: field(0) for symbol in curvatures}))
