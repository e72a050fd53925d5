"""Find every family: those at infinity, and those at finite values where Cauchy's theorem fails.

This is the Newton-Puiseux process. Where a leading term does not settle the local behaviour (its
linearised equation vanishes, or loses its highest derivative at special values of an arbitrary
coefficient), the term is taken off and the search goes on with greater exponents.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from painleve_lsp.algebra import limits, univariate
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.extension import degree_over
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.polyhedra import Polyhedron, offset
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.local import degenerate, logarithms
from painleve_lsp.analysis.local.balance import Balance
from painleve_lsp.analysis.local.chart import Chart, Offset, Relation, localise, lowest
from painleve_lsp.analysis.local.drift import drifting
from painleve_lsp.analysis.local.frame import Jet
from painleve_lsp.analysis.local.leading import at_point, covers, leading_equations
from painleve_lsp.analysis.local.mixing import mixed
from painleve_lsp.analysis.local.sweep import sweep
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
    """Without `bounded`, the families in which every unknown has a finite limit are left out.

    A cone that is too large raises GaveUp, unless a `partial` search is wanted.

    >>> from painleve_lsp.analysis.reading import example
    >>> [(b.exponents, b.leading) for b in find_families(example("u_t + 6 u u_x + u_xxx = 0")).balances]
    [((-2,), (-2,))]
    """
    chart, finder = localise(equations, invariant), _Finder(equations)
    region = Polyhedron(chart.size) if chart.size > 1 else Polyhedron(1, (), frozenset([offset(1, 0, 0, -1)]))
    assumed = finder.explore(chart, region)
    if chart.size == 1:
        finder.add_logs(logarithms.scalar_logs(chart, Fraction(0), [1], assumed))
    else:
        finder.add_logs(logarithms.system_logs(chart, _point(chart.size, 0), assumed))
    dominant = [lowest(relation, [Fraction(0)] * chart.size)[1] for relation in chart.relations]
    is_explicit = _is_cauchy(chart, dominant)
    further = [relation[0].coefficient for relation in dominant] if is_explicit else []
    further = finder.taylor(chart, 0) if bounded and not is_explicit else further * bounded
    if finder.gaps and not partial:
        raise GaveUp(finder.gaps[0])
    everything, unbounded = (base_factors(values, chart.field) for values in ([*assumed, *further], assumed))
    return Search(finder.found, everything, unbounded, is_explicit, tuple(dict.fromkeys(finder.gaps)))


class _Finder:
    """Each method adds to `found`, and returns what it took to be nonzero."""

    def __init__(self, equations: Equations) -> None:
        self.equations = equations
        self.found: list[Balance] = []
        self.gaps: list[str] = []
        self.descents = 0
        self.exceptional = False  # whether the search is now on an exceptional locus

    @cached_property
    def singular(self) -> list[Element]:
        return degenerate.singular_equations(self.equations)

    def add_logs(self, balances: Iterable[Balance]) -> None:
        for balance in balances:
            if any(logarithms.solves(balance, equation) for equation in self.singular):
                self.found.append(replace(balance, mark="singular-solution"))
            else:
                self.found.append(logarithms.as_potential(balance) or balance)

    def follows(self, factor: Element, chart: Chart) -> bool:
        """Whether to examine where the factor vanishes. Above degree one, loci within loci are left out."""
        if not self.exceptional or len(factor.num) == 1 or chart.size > 1:
            return True
        return chart.polynomials[0].degree(chart.frame.symbol(Jet(0, chart.order))) == 1

    def give_up(self, balance: Balance) -> None:
        self.found.append(replace(balance, mark="degenerate"))

    def explore(self, chart: Chart, region: Polyhedron, combinations: int = 0) -> list[Element]:
        """The behaviours with exponents in the region; without offsets, the unbounded ones only."""
        swept = sweep(chart, region)
        self.add_logs(swept.logs)
        self.gaps += swept.gaps
        kept: list[Balance] = []
        assumed, redone = swept.assumed, set()
        for balance in sorted(
            swept.inside, key=lambda b: (not all(b.leading), not b.indicial, sum(b.weights))
        ):
            if balance.region in redone:
                continue
            if wider := [wide for wide in kept if covers(wide, balance)]:
                if all(_lesser(balance, wide) for wide in wider):
                    kept.append(replace(balance, covered=True))
                    self.found.append(kept[-1])
                continue
            if not balance.indicial and chart.size > 1 and all(o.source is not None for o in chart.offsets):
                balance = degenerate.lowered(balance) or balance
            kept.append(balance)
            if balance.region and combinations <= chart.size and (other := degenerate.recombined(balance)):
                redone.add(balance.region)
                assumed += self.explore(other, balance.region, combinations + 1)
            else:
                assumed += self.settle(balance, taylor=False)
        for balance, cone in swept.boundary:
            if not any(_absorbs(wide, balance) for wide in kept) and (slow := drifting(balance, cone)):
                self.found.append(slow)
        return assumed

    def taylor(self, chart: Chart, power: int, combinations: int = 0) -> list[Element]:
        """The behaviours of order χ^power or less in size, where that is a Taylor coefficient."""
        assumed: list[Element] = []
        point, symbols = _point(chart.size, power), chart.leading_symbols()
        dominant = tuple(lowest(relation, point.sample())[1] for relation in chart.relations)
        if not chart.history and _is_cauchy(chart, dominant):
            return [relation[0].coefficient for relation in dominant]
        exponents = [chart.field(power)] * chart.size
        equations = leading_equations(chart, dominant, exponents, symbols)
        for component in solve(chart.field, equations, symbols[::-1], assumed=assumed):
            balance = at_point(chart, component, exponents, symbols, dominant, point)
            if combinations <= chart.size and (other := degenerate.recombined(balance)):
                return self.taylor(other, power, combinations + 1)
            assumed += self.settle(balance, taylor=True)
        return assumed

    def beyond(self, chart: Chart, region: Polyhedron, lower: int) -> list[Element]:
        """The behaviours of a scalar equation with an exponent above `lower`.

        Those above the next Taylor coefficient are special values of it, and are reached from there.
        """
        assumed: list[Element] = []
        self.add_logs(logarithms.scalar_logs(chart, Fraction(lower), [-1], assumed))
        for power in range(max(lower + 1, 0), chart.order + 1):
            dominant = [lowest(chart.relations[0], [Fraction(power)])[1]]
            free = not any(leading_equations(chart, dominant, [chart.field(power)], chart.leading_symbols()))
            if free or lower + 1 == chart.order:
                self.add_logs(logarithms.scalar_logs(chart, Fraction(power), [-1, 1], assumed))
                below = region.where_positive(offset(1, 0, power, -1)) or region
                return [*assumed, *self.explore(chart, below), *self.taylor(chart, power)]
        return [*assumed, *self.explore(chart, region)]

    def settle(self, balance: Balance, taylor: bool) -> list[Element]:
        """Keep a balance, or look behind it. A `taylor` coefficient may vanish, unlike a leading one."""
        chart = balance.chart
        silent = not balance.indicial or (taylor and not balance.fuchsian and not any(balance.leading))
        # Below the order, a Taylor coefficient that a singular solution shares is shared by others too.
        shared = silent and balance.analytic and max(balance.weights) <= chart.order
        if not balance.fuchsian and not shared and any(degenerate.lies_on(balance, e) for e in self.singular):
            self.found += [] if balance.analytic else [replace(balance, mark="singular-solution")]
            return []
        if silent:
            allowed = (
                not taylor
                and self.descents < limits.DESCENTS.most
                and len(chart.history) < limits.MIXINGS.most
            )
            if not (charts := mixed(balance) if allowed else []):
                return self.descend(balance, None, taylor)
            self.descents += 1
            return base_factors((a for new, region in charts for a in self.explore(new, region)), chart.field)
        self.found.append(balance)
        pivot, arbitrary = balance.indicial[-1], balance.component.free
        sizes = [pivot, *(() if taylor else filter(None, balance.leading))]
        assumed = [f for f in base_factors(sizes, chart.field) if not _holds(f, arbitrary)]
        for factor in base_factors([pivot], chart.field) if balance.rational and balance.fuchsian else ():
            if _holds(factor, arbitrary) and (taylor or len(factor.num) > 1) and self.follows(factor, chart):
                assumed += self.descend(balance, factor, taylor)
        return assumed

    def descend(self, balance: Balance, special: Element | None, taylor: bool) -> list[Element]:
        """Take off the leading terms that are regular, where `special` vanishes if it is given."""
        chart, field, weights = balance.chart, balance.chart.field, balance.weights
        if not balance.rational or (
            special is not None and len(special.num) > limits.EXCEPTIONAL_LOCUS_TERMS.most
        ):
            self.give_up(balance)
            return []
        symbols, renamed = chart.leading_symbols(), chart.offset_symbols()
        names = {s: field(r) for s, r in zip(symbols, renamed)}
        equations = [e.subs(names) for s, e in balance.component.triangle.items() if s in names]
        equations += leading_equations(chart, balance.dominant, [field(p) for p in weights], renamed)
        equations += [] if special is None else [special.subs(names)]
        nonzero = [] if taylor else [field(r) for r, c in zip(renamed, balance.leading) if c]
        assumed: list[Element] = []
        components = solve(field, equations, renamed[::-1], nonzero, assumed=assumed)
        seen, generic = set(), components[:] if special is None else []
        envelopes = degenerate.envelopes(balance, self.singular, renamed)
        earlier = [s for component in chart.history for s in component.free]
        self.descents += 1
        while components:
            component = components.pop(0)
            if (key := frozenset(component.triangle.values())) in seen:
                continue
            seen.add(key)
            outer, self.exceptional = self.exceptional, self.exceptional or component not in generic
            below = base_factors(self.behind(balance, component, taylor), chart.field)
            self.exceptional = outer
            for factor in below:
                if not _holds(factor, component.free):
                    # An exceptional locus is examined at its generic points.
                    assumed += [factor] if component in generic or not _holds(factor, earlier) else []
                elif factor in envelopes or not self.follows(factor, chart):
                    continue
                elif len(factor.num) > limits.EXCEPTIONAL_LOCUS_TERMS.most:
                    self.give_up(balance)
                else:
                    components += solve(field, [*equations, *key, factor], renamed[::-1], nonzero)
        return assumed

    def behind(self, balance: Balance, component: Component, taylor: bool) -> list[Element]:
        """Search on, after the regular leading terms with their coefficients on the component."""
        chart, weights, renamed = balance.chart, balance.weights, balance.chart.offset_symbols()
        moved = [k for k, p in enumerate(weights) if p.denominator == 1 and (p >= 0 or chart.size == 1)]
        moved = [k for k in moved if taylor or balance.leading[k]]
        degree = degree_over(component.field, chart.frame.field)
        deep = len(chart.history) > (chart.order + 2 if chart.size == 1 else 1)
        if (
            not moved
            or balance.matrix is None
            or deep
            or degree > limits.DESCENT_DEGREE.most
            or self.descents > limits.DESCENTS.most
        ):
            self.give_up(balance)
            return []
        offsets = [Offset(k, component.at(chart.field(renamed[k])), int(weights[k])) for k in moved]
        shifted = chart.shifted(component, [o for o in offsets if o.coefficient or not o.power])
        pinned = (
            (k, offset(chart.size, k, p))
            for k, p in enumerate(weights)
            if k not in moved and balance.leading[k]
        )
        region = Polyhedron(
            chart.size, tuple(pinned), frozenset(offset(chart.size, k, weights[k]) for k in moved)
        )
        return (
            self.explore(shifted, region) if chart.size > 1 else self.beyond(shifted, region, int(weights[0]))
        )


def _is_cauchy(chart: Chart, dominant: Sequence[Relation]) -> bool:
    """Whether a highest derivative alone dominates each relation, so that bounded solutions are analytic."""
    tops = [relation[0].factors for relation in dominant if len(relation) == 1]
    jets = [factors[0] for factors in tops if len(factors) == 1 and not factors[0].along]
    return (
        len({jet.unknown for jet in jets if jet.normal}) == chart.size
        and sum(j.normal for j in jets) == chart.order
    )


def _point(size: int, power: int) -> Polyhedron:
    return Polyhedron(size, tuple((k, offset(size, k, power)) for k in range(size)))


def _absorbs(wide: Balance, balance: Balance) -> bool:
    """Whether a family holds a balance that lies on the boundary of its cone."""
    is_rival = wide.weights == balance.weights and all(wide.leading)
    return (is_rival and len(wide.component.free) >= len(balance.component.free)) or covers(wide, balance)


def _lesser(balance: Balance, wide: Balance) -> bool:
    """Whether a special case of another family has a lesser singularity, and so is worth showing."""
    lesser = any(p < 0 and p < q for p, q in zip(wide.weights, balance.weights))
    return lesser and all(balance.leading) and balance.fuchsian and balance.rational


def _holds(value: Element, symbols: Sequence[Symbol]) -> bool:
    return any(s in symbols for s in value.symbols())


def base_factors(values: Iterable[Element], field: Field) -> list[Element]:
    """Polynomials over the field, one of which vanishes where some element is zero or infinite."""
    found: dict[Element, None] = {}
    for value in dict.fromkeys(v for v in values if v.rational() is None):
        norm = univariate.norm(value, value.field.roots_over(field))
        found |= {field(f): None for part in (norm, value.denominator()) for f, _ in part.factors()}
    return list(found)
