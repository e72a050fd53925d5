"""Find every family: those at infinity, and those at finite values where Cauchy's theorem fails."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.polyhedra import Polyhedron, offset
from painleve_lsp.analysis.local import logarithms
from painleve_lsp.analysis.local.balance import Balance
from painleve_lsp.analysis.local.chart import Chart, Relation, localise, lowest
from painleve_lsp.analysis.local.leading import base_factors
from painleve_lsp.analysis.local.puiseux import NewtonPuiseux, equal_exponents
from painleve_lsp.analysis.reading import Equations


@dataclass(frozen=True)
class Search:
    """`assumed` has the irreducible polynomials that were taken to be nonzero.

    The families that have no offsets rest on those of `unbounded` alone. The system `is_explicit` if it
    gives its highest derivatives as polynomials, so that every bounded solution is analytic.
    `gaps` names the limits at which cones were left out.
    """

    balances: list[Balance]
    assumed: list[Element]
    unbounded: list[Element]
    is_explicit: bool = False
    gaps: tuple[str, ...] = ()


def find_families(
    equations: Equations, invariant: bool = False, bounded: bool = True, partial: bool = False
) -> Search:
    """The behaviours u ~ u_0 χ^p. Without `bounded`, those in which every unknown is finite are left out.

    A cone that is too large raises GaveUp, unless a `partial` search is wanted. KdV has u ~ -2/χ²:

    >>> from painleve_lsp.analysis.reading import example
    >>> [(b.exponents, b.leading) for b in find_families(example("u_t + 6 u u_x + u_xxx = 0")).balances]
    [((-2,), (-2,))]

    Conte, The Painlevé approach to nonlinear ordinary differential equations, section 6.6.
    """
    chart, process = localise(equations, invariant), NewtonPuiseux(equations)

    # An unknown is a negative power of χ, or a power of its logarithm.
    if chart.size == 1:
        unbounded = process.search_region(chart, Polyhedron(1, (), frozenset([offset(1, 0, 0, -1)])))
        process.add_logarithms(logarithms.scalar_logs(chart, Fraction(0), [1], unbounded))
    else:
        unbounded = process.search_region(chart, Polyhedron(chart.size))
        process.add_logarithms(logarithms.system_logs(chart, equal_exponents(chart.size, 0), unbounded))

    # Every unknown has a finite limit.
    dominant = [lowest(relation, [Fraction(0)] * chart.size)[1] for relation in chart.relations]
    is_explicit = _gives_highest_derivatives(chart, dominant)
    assumed = list(unbounded)
    if bounded and is_explicit:
        assumed += [relation[0].coefficient for relation in dominant]
    elif bounded:
        assumed += process.search_taylor_coefficient(chart, 0)

    if process.gaps and not partial:
        raise GaveUp(process.gaps[0])
    factors = (base_factors(values, chart.field) for values in (assumed, unbounded))
    return Search(
        process.found, next(factors), next(factors), is_explicit, tuple(dict.fromkeys(process.gaps))
    )


def families_at(
    equations: Equations, points: Sequence[Sequence[Fraction]], invariant: bool = False
) -> Search:
    """The unbounded behaviours that have the exponents of one of the points."""
    chart, process = localise(equations, invariant), NewtonPuiseux(equations)
    assumed = []
    for point in points:
        zero = tuple((k, offset(chart.size, k, p)) for k, p in enumerate(point))
        assumed += process.search_region(chart, Polyhedron(chart.size, zero))
    factors = base_factors(assumed, chart.field)
    return Search(process.found, factors, factors, gaps=tuple(dict.fromkeys(process.gaps)))


def _gives_highest_derivatives(chart: Chart, dominant: Sequence[Relation]) -> bool:
    """Whether a highest derivative alone dominates each relation."""
    tops = [relation[0].factors for relation in dominant if len(relation) == 1]
    jets = [factors[0] for factors in tops if len(factors) == 1 and not factors[0].along]
    has_every_unknown = len({jet.unknown for jet in jets if jet.normal}) == chart.size
    return has_every_unknown and sum(jet.normal for jet in jets) == chart.order
