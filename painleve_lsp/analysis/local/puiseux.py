"""The Newton-Puiseux process for differential equations.

A leading term settles the local behaviour unless its linearised equation vanishes, or loses its highest
derivative at special values of an arbitrary coefficient. Then the term is subtracted, and the search goes
on among the greater exponents.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.extension import degree_over
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.polyhedra import Polyhedron, offset
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.local import degenerate, logarithms
from painleve_lsp.analysis.local.balance import Balance
from painleve_lsp.analysis.local.chart import Chart, Offset, lowest
from painleve_lsp.analysis.local.drift import drifting
from painleve_lsp.analysis.local.frame import Jet
from painleve_lsp.analysis.local.leading import at_point, base_factors, covers, leading_equations
from painleve_lsp.analysis.local.mixing import mixed
from painleve_lsp.analysis.local.sweep import sweep
from painleve_lsp.analysis.reading import Equations


class NewtonPuiseux:
    """Each method adds to `found`, and returns what it took to be nonzero.

    A balance `is_taylor` if its terms are Taylor coefficients, which may vanish unlike leading ones.
    What lies beyond a limit is found too, marked as degenerate.
    """

    def __init__(self, equations: Equations) -> None:
        self.equations = equations
        self.found: list[Balance] = []
        self.gaps: list[str] = []
        self._descents = 0
        self._is_on_exceptional_locus = False

    @cached_property
    def _singular_equations(self) -> list[Element]:
        return degenerate.singular_equations(self.equations)

    def add_logarithms(self, balances: Iterable[Balance]) -> None:
        for balance in balances:
            if any(logarithms.solves(balance, equation) for equation in self._singular_equations):
                self.found.append(replace(balance, mark="singular-solution"))
            else:
                self.found.append(logarithms.as_potential(balance) or balance)

    def search_region(self, chart: Chart, region: Polyhedron, combinations: int = 0) -> list[Element]:
        """The behaviours with exponents in the region; without offsets, the unbounded ones only."""
        swept = sweep(chart, region)
        self.add_logarithms(swept.logs)
        self.gaps += swept.gaps
        assumed, recombined_cones = swept.assumed, set()
        may_be_lowered = chart.size > 1 and all(o.source is not None for o in chart.offsets)

        kept: list[Balance] = []
        for balance in sorted(swept.inside, key=_generality):
            if balance.region in recombined_cones:
                continue
            if wider := [wide for wide in kept if covers(wide, balance)]:
                if all(_is_less_singular(balance, wide) for wide in wider):
                    kept.append(replace(balance, covered=True))
                    self.found.append(kept[-1])
                continue
            if may_be_lowered and not balance.indicial:
                balance = degenerate.lowered(balance) or balance
            kept.append(balance)
            if balance.region and combinations <= chart.size and (other := degenerate.recombined(balance)):
                recombined_cones.add(balance.region)
                assumed += self.search_region(other, balance.region, combinations + 1)
            else:
                assumed += self._classify(balance, is_taylor=False)

        for balance, cone in swept.boundary:
            if not any(_absorbs(wide, balance) for wide in kept) and (slow := drifting(balance, cone)):
                self.found.append(slow)
        return assumed

    def search_taylor_coefficient(self, chart: Chart, power: int, combinations: int = 0) -> list[Element]:
        """The behaviours of order χ^power or less in size."""
        assumed: list[Element] = []
        point, symbols = equal_exponents(chart.size, power), chart.leading_symbols()
        dominant = tuple(lowest(relation, point.sample())[1] for relation in chart.relations)
        exponents = [chart.field(power)] * chart.size
        equations = leading_equations(chart, dominant, exponents, symbols)
        for component in solve(chart.field, equations, symbols[::-1], assumed=assumed):
            balance = at_point(chart, component, exponents, symbols, dominant, point)
            if combinations <= chart.size and (other := degenerate.recombined(balance)):
                return self.search_taylor_coefficient(other, power, combinations + 1)
            assumed += self._classify(balance, is_taylor=True)
        return assumed

    def _search_greater_exponents(self, chart: Chart, region: Polyhedron, lower: int) -> list[Element]:
        """The behaviours of a scalar equation with an exponent above `lower`.

        Those above the next Taylor coefficient are special values of it, and are reached from there.
        """
        assumed: list[Element] = []
        self.add_logarithms(logarithms.scalar_logs(chart, Fraction(lower), [-1], assumed))
        for power in range(max(lower + 1, 0), chart.order + 1):
            dominant = [lowest(chart.relations[0], [Fraction(power)])[1]]
            equations = leading_equations(chart, dominant, [chart.field(power)], chart.leading_symbols())
            if not any(equations) or lower + 1 == chart.order:
                self.add_logarithms(logarithms.scalar_logs(chart, Fraction(power), [-1, 1], assumed))
                below = region.where_positive(offset(1, 0, power, -1)) or region
                return (
                    assumed + self.search_region(chart, below) + self.search_taylor_coefficient(chart, power)
                )
        return assumed + self.search_region(chart, region)

    def _classify(self, balance: Balance, is_taylor: bool) -> list[Element]:
        """Record the balance as a family, or resolve it further."""
        if self._belongs_to_singular_solution(balance, is_taylor):
            if not balance.analytic:
                self.found.append(replace(balance, mark="singular-solution"))
            return []
        if _is_degenerate(balance, is_taylor):
            return self._resolve_degenerate(balance, is_taylor)
        self.found.append(balance)
        return self._follow_exceptional_loci(balance, is_taylor)

    def _belongs_to_singular_solution(self, balance: Balance, is_taylor: bool) -> bool:
        # Below the order, a Taylor coefficient that a singular solution shares is shared by others too.
        is_initial_datum = balance.analytic and max(balance.weights) <= balance.chart.order
        if balance.fuchsian or (is_initial_datum and _is_degenerate(balance, is_taylor)):
            return False
        return any(degenerate.lies_on(balance, equation) for equation in self._singular_equations)

    def _resolve_degenerate(self, balance: Balance, is_taylor: bool) -> list[Element]:
        """Mix the unknowns if two are parallel, and else subtract the leading terms."""
        chart = balance.chart
        is_within_limits = self._descents < limits.DESCENTS.most and len(chart.history) < limits.MIXINGS.most
        charts = mixed(balance) if is_within_limits and not is_taylor else []
        if not charts:
            return self._descend(balance, None, is_taylor)
        self._descents += 1
        return base_factors(
            (a for new, region in charts for a in self.search_region(new, region)), chart.field
        )

    def _follow_exceptional_loci(self, balance: Balance, is_taylor: bool) -> list[Element]:
        """Search on where the arbitrary coefficients make the family lose an index."""
        field, arbitrary = balance.chart.field, balance.component.free
        pivot = balance.indicial[-1]
        nonzero = [pivot] if is_taylor else [pivot, *filter(None, balance.leading)]
        assumed = [f for f in base_factors(nonzero, field) if not _holds(f, arbitrary)]
        if not balance.rational or not balance.fuchsian:
            return assumed
        for factor in base_factors([pivot], field):
            is_locus = _holds(factor, arbitrary) and (is_taylor or len(factor.num) > 1)
            if is_locus and self._is_worth_following(factor, balance.chart):
                assumed += self._descend(balance, factor, is_taylor)
        return assumed

    def _is_worth_following(self, factor: Element, chart: Chart) -> bool:
        """Above degree one, loci within loci are left out: the general solution does not meet them."""
        if not self._is_on_exceptional_locus or len(factor.num) == 1 or chart.size > 1:
            return True
        return chart.polynomials[0].degree(chart.frame.symbol(Jet(0, chart.order))) == 1

    def _give_up(self, balance: Balance) -> None:
        self.found.append(replace(balance, mark="degenerate"))

    def _descend(self, balance: Balance, special: Element | None, is_taylor: bool) -> list[Element]:
        """Subtract the leading terms that are regular, where `special` vanishes if it is given."""
        chart, field = balance.chart, balance.chart.field
        if not balance.rational or (special is not None and _is_too_long(special)):
            self._give_up(balance)
            return []

        # The coefficients get new names, since the next terms take theirs.
        symbols, renamed = chart.leading_symbols(), chart.offset_symbols()
        names = {s: field(r) for s, r in zip(symbols, renamed)}
        equations = [e.subs(names) for s, e in balance.component.triangle.items() if s in names]
        equations += leading_equations(chart, balance.dominant, [field(p) for p in balance.weights], renamed)
        if special is not None:
            equations.append(special.subs(names))
        nonzero = [field(r) for r, c in zip(renamed, balance.leading) if c and not is_taylor]
        assumed: list[Element] = []
        components = solve(field, equations, renamed[::-1], nonzero, assumed=assumed)

        seen, generic = set(), components[:] if special is None else []
        envelopes = degenerate.envelopes(balance, self._singular_equations, renamed)
        earlier = [s for component in chart.history for s in component.free]
        self._descents += 1
        while components:
            component = components.pop(0)
            if (key := frozenset(component.triangle.values())) in seen:
                continue
            seen.add(key)
            outer = self._is_on_exceptional_locus
            self._is_on_exceptional_locus = outer or component not in generic
            divisors = base_factors(self._search_remainder(balance, component, is_taylor), field)
            self._is_on_exceptional_locus = outer

            for factor in divisors:
                if not _holds(factor, component.free):
                    # An exceptional locus is examined at its generic points.
                    if component in generic or not _holds(factor, earlier):
                        assumed.append(factor)
                elif factor in envelopes or not self._is_worth_following(factor, chart):
                    continue
                elif _is_too_long(factor):
                    self._give_up(balance)
                else:
                    components += solve(field, [*equations, *key, factor], renamed[::-1], nonzero)
        return assumed

    def _search_remainder(self, balance: Balance, component: Component, is_taylor: bool) -> list[Element]:
        """Search what is left without the regular leading terms, whose coefficients lie on the component."""
        chart, weights, renamed = balance.chart, balance.weights, balance.chart.offset_symbols()
        regular = [k for k, p in enumerate(weights) if p.denominator == 1 and (p >= 0 or chart.size == 1)]
        moved = [k for k in regular if is_taylor or balance.leading[k]]
        if not moved or balance.matrix is None or self._is_beyond_limits(chart, component):
            self._give_up(balance)
            return []

        offsets = [Offset(k, component.at(chart.field(renamed[k])), int(weights[k])) for k in moved]
        shifted = chart.shifted(component, [o for o in offsets if o.coefficient or not o.power])
        unmoved = [k for k in range(chart.size) if k not in moved and balance.leading[k]]
        same = tuple((k, offset(chart.size, k, weights[k])) for k in unmoved)
        region = Polyhedron(chart.size, same, frozenset(offset(chart.size, k, weights[k]) for k in moved))
        if chart.size > 1:
            return self.search_region(shifted, region)
        return self._search_greater_exponents(shifted, region, int(weights[0]))

    def _is_beyond_limits(self, chart: Chart, component: Component) -> bool:
        is_deep = len(chart.history) > (chart.order + 2 if chart.size == 1 else 1)
        has_many_conjugates = degree_over(component.field, chart.frame.field) > limits.DESCENT_DEGREE.most
        return is_deep or has_many_conjugates or self._descents > limits.DESCENTS.most


def equal_exponents(size: int, power: int) -> Polyhedron:
    return Polyhedron(size, tuple((k, offset(size, k, power)) for k in range(size)))


def _is_degenerate(balance: Balance, is_taylor: bool) -> bool:
    """Whether the linearised dominant terms fail to govern the rest of the series."""
    if not balance.indicial:  # det P(j) = 0 for every j
        return True
    return is_taylor and not balance.fuchsian and not any(balance.leading)


def _generality(balance: Balance) -> tuple[bool, bool, Fraction]:
    """The order in which a family comes before its special cases."""
    return not all(balance.leading), not balance.indicial, sum(balance.weights, Fraction(0))


def _absorbs(wide: Balance, balance: Balance) -> bool:
    """Whether a family holds a balance that lies on the boundary of its cone."""
    is_rival = wide.weights == balance.weights and all(wide.leading)
    return (is_rival and len(wide.component.free) >= len(balance.component.free)) or covers(wide, balance)


def _is_less_singular(balance: Balance, wide: Balance) -> bool:
    """Whether a special case of another family has a lesser singularity, and so is worth showing."""
    has_lesser_pole = any(p < 0 and p < q for p, q in zip(wide.weights, balance.weights))
    return has_lesser_pole and all(balance.leading) and balance.fuchsian and balance.rational


def _is_too_long(equation: Element) -> bool:
    return len(equation.num) > limits.EXCEPTIONAL_LOCUS_TERMS.most


def _holds(value: Element, symbols: Sequence[Symbol]) -> bool:
    return any(s in symbols for s in value.symbols())
