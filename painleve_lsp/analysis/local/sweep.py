"""One pass over the cones of a region of exponents, collecting every kind of leading behaviour."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.polyhedra import Polyhedron, offset
from painleve_lsp.analysis.local import logarithms, subspaces
from painleve_lsp.analysis.local.balance import Balance
from painleve_lsp.analysis.local.chart import Chart, Relation
from painleve_lsp.analysis.local.cones import Cones
from painleve_lsp.analysis.local.leading import on_cone, placed


@dataclass(frozen=True)
class Sweep:
    """`boundary` has the balances that fall just on the boundary of their cone, where they may drift.

    `gaps` names the limit that was reached on each cone that had to be left out.
    """

    inside: list[Balance]
    boundary: list[tuple[Balance, Polyhedron]]
    logs: list[Balance]
    assumed: list[Element]
    gaps: list[str]


def sweep(chart: Chart, region: Polyhedron) -> Sweep:
    """Before any term is taken off, only unbounded behaviours count: the others begin with a constant."""
    found = Sweep([], [], [], [], [])
    cones = Cones(chart.field, chart.relations, chart.size)
    for cone in filter(lambda c: _wanted(chart, c), cones.within(region)):
        balances = on_cone(chart, chart.relations, cone, found.assumed)
        for balance in _within_limit(balances, found) if chart.size > 1 else balances:
            if (there := placed(balance, cone)) is not None:
                if chart.history or not there.rational or min(there.weights) < 0:
                    found.inside.append(there)
            elif chart.size > 1 and _is_on_boundary(balance, cone, region):
                found.boundary.append((balance, cone))
        if chart.size > 1:
            found.logs.extend(logarithms.system_logs(chart, cone, found.assumed))
        elif not cone.free:
            found.logs.extend(logarithms.scalar_logs(chart, cone.sample()[0], [-1, 1], found.assumed))
    if chart.size == 1 or chart.history:
        found.assumed.extend(cones.vertices)
    for absent, relations in subspaces.invariant_subspaces(chart):
        for cone in _without(chart, region, absent, relations):
            for balance in on_cone(chart, relations, cone, found.assumed, absent):
                there = placed(balance, cone)
                if there is not None and (chart.history or not there.rational or min(there.weights) < 0):
                    whole = subspaces.completed(there, absent)
                    # A constant of the motion that vanishes is a limit of those that do not.
                    if whole.indicial or not subspaces.are_constant(chart, absent):
                        found.inside.append(whole)
    return found


def _within_limit(balances: Iterator[Balance], found: Sweep) -> list[Balance]:
    try:
        with work.at_most(limits.CONE_WORK.most):
            return list(balances)
    except GaveUp as error:
        work.spend(0)  # an enclosing allowance may be what ran out
        found.gaps.append(str(error))
        return []


def _wanted(chart: Chart, cone: Polyhedron) -> bool:
    return bool(chart.history) or any(
        cone.where_positive(offset(cone.size, k, 0, -1)) for k in range(cone.size)
    )


def _without(
    chart: Chart, region: Polyhedron, absent: Sequence[int], relations: list[Relation]
) -> list[Polyhedron]:
    """The cones of the relations that remain when the absent unknowns vanish."""
    rows = [row for _, row in region.zero]
    if any(row[k] for row in rows for k in absent) or any(f[k] < 0 for f in region.positive for k in absent):
        return []
    zero = (*region.zero, *((k, offset(chart.size, k, 0)) for k in absent))
    start = Polyhedron(
        chart.size, zero, frozenset(f for f in region.positive if not any(f[k] for k in absent))
    )
    return [c for c in Cones(chart.field, relations, chart.size).within(start) if _wanted(chart, c)]


def _is_on_boundary(balance: Balance, cone: Polyhedron, region: Polyhedron) -> bool:
    weights = balance.weights
    if not balance.rational or cone.margin(weights) != 0 or region.margin(weights) <= 0:
        return False
    return (bool(balance.chart.history) or min(weights) < 0) and balance.fuchsian
