"""Families on which some unknowns vanish identically.

They have no exponent of their own, yet the linearised equations across them may be multivalued. Each
absent unknown gets the leading coefficient zero and a weight at which it does not disturb the others.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, count

from painleve_lsp.algebra.polyhedra import form_value
from painleve_lsp.analysis.local.balance import Balance, power_values
from painleve_lsp.analysis.local.chart import Chart, Monomial, Relation, best_matching, lowest
from painleve_lsp.analysis.local.frame import Jet


def invariant_subspaces(chart: Chart) -> Iterator[tuple[tuple[int, ...], list[Relation]]]:
    """Each set of unknowns whose vanishing solves as many relations, with the relations that remain."""
    for size in range(1, chart.size):
        for absent in combinations(range(chart.size), size):
            rest: list[Relation] = [[m for m in r if not _degree(m, absent)] for r in chart.relations]
            across = [r for r, left in zip(chart.relations, rest) if not left]
            if (
                len(across) == size
                and all(any(_degree(m, absent) == 1 for m in r) for r in across)
                and _defined(chart, absent)
            ):
                yield absent, [r for r in rest if r]


def are_constant(chart: Chart, absent: Sequence[int]) -> bool:
    """Whether each of the unknowns obeys u' = 0."""
    alone = [relation[0].factors for relation in chart.relations if len(relation) == 1]
    return all((Jet(k, 1),) in alone for k in absent)


def _defined(chart: Chart, absent: Sequence[int]) -> bool:
    """Whether no denominator of the relations vanishes with these unknowns."""
    denominators = (
        chart.monomials(chart.translated(e.denominator()).numerator()) for e in chart.equations.relations
    )
    return all(any(not _degree(m, absent) for m in monomials) for monomials in denominators)


def completed(balance: Balance, absent: Sequence[int]) -> Balance:
    """A balance of the remaining relations, as one of the whole system."""
    chart, weights = balance.chart, list(balance.weights)
    for k, weight in _relative_weights(chart, weights, absent).items():
        weights[k] = weight
    for lift in count():
        lifted = tuple(w + lift * (k in absent) for k, w in enumerate(weights))
        dominant = tuple(lowest(relation, lifted)[1] for relation in chart.relations)
        least = [min(_degree(m, absent) for m in relation) for relation in chart.relations]
        if all(_degree(m, absent) == d for relation, d in zip(dominant, least) for m in relation):
            break
    exponents = tuple(balance.field(lifted[k]) if k in absent else p for k, p in enumerate(balance.exponents))
    values = power_values(exponents, balance.leading)
    return replace(
        balance, exponents=exponents, weights=lifted, dominant=dominant, values=values, region=None
    )


def _degree(monomial: Monomial, unknowns: Sequence[int]) -> int:
    return sum(monomial.weight[k] for k in unknowns)


def _relative_weights(
    chart: Chart, weights: Sequence[Fraction], absent: Sequence[int]
) -> dict[int, Fraction]:
    """Weights that make the highest derivatives of the absent unknowns dominant, if any do."""
    rows = [r for r, relation in enumerate(chart.relations) if all(_degree(m, absent) for m in relation)]
    found = dict.fromkeys(absent, Fraction(0))
    matching = best_matching(chart.orders, rows, absent)
    linear = {
        r: [
            (jet, form_value(m.weight, weights))
            for m in chart.relations[r]
            if _degree(m, absent) == 1
            for jet in m.factors
            if jet.unknown in absent
        ]
        for r in rows
    }
    for _ in absent:
        for r, k in matching[1].items() if matching else ():
            tops = [w for jet, w in linear[r] if (jet.unknown, jet.normal) == (k, chart.orders[r][k])]
            for jet, weight in linear[r] if tops else ():
                if jet.unknown != k:
                    found[jet.unknown] = max(found[jet.unknown], found[k] + min(tops) - weight)
    return found
