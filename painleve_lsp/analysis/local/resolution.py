"""Every way in which a solution of y' = F(x, y) can leave the domain of Cauchy's theorem.

A solution that does so makes some coordinate infinite, or some denominator zero. The search follows
the orders of magnitude of the coordinates:

1. On each cone of exponents, solve the leading equations (`leading.py`).
2. A Fuchsian balance inside its cone is a family. On the boundary it may drift with log χ (`drift.py`).
   Outside, it solves a simplified system, which must be single valued too.
3. A degenerate balance is a member of a wider family, or is blown up (`blowup.py`) and step 1 repeated.
4. Each invariant divisor (`divisors.py`) is searched likewise, for essential singularities (`essential.py`).

What none of these explains is a gap.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.polyhedra import Polyhedron, offset
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.analysis.local import blowup, degenerate
from painleve_lsp.analysis.local.balance import Balance, Essential, Exponential, leading_form
from painleve_lsp.analysis.local.chart import lowest
from painleve_lsp.analysis.local.cones import SLACK, Cones
from painleve_lsp.analysis.local.divisors import divisor, invariant_directions
from painleve_lsp.analysis.local.drift import drifting
from painleve_lsp.analysis.local.essential import essential, polar_part
from painleve_lsp.analysis.local.flow import Flow, flow_of
from painleve_lsp.analysis.local.leading import base_factors, covers, on_cone, placed
from painleve_lsp.analysis.local.reach import may_be_reached
from painleve_lsp.analysis.reading import Equations

_WORK_OF_CONE = 300


@dataclass(frozen=True, eq=False)
class _Patch:
    """Coordinates, and the exponents to search in them; None for a search of invariant divisors alone.

    On a divisor, `exponentials` are the functions that vanish there. `depends` says that one of them was
    lost from sight, its rate depending on another. `small` is the coordinate of the last blow-up.
    """

    flow: Flow
    region: Polyhedron | None
    exponentials: tuple[Exponential, ...] = ()
    depends: bool = False
    depth: int = 0
    small: int | None = None


class Resolution:
    """Iterating gives the families, the simplest first. Those that stay unresolved are among them.

    `simplified` collects the balances of simplified systems, which need not be behaviours of solutions,
    and `assumed` what was taken to be nonzero.
    """

    def __init__(self, flow: Flow) -> None:
        self.simplified: list[Balance] = []
        self.assumed: list[Element] = []
        self._queue = deque([_Patch(flow, Polyhedron(flow.size))])
        self._divisors: set[tuple[Element, ...]] = set()

    @staticmethod
    def of(equations: Equations) -> Resolution | None:
        flow = flow_of(equations)
        return None if flow is None else Resolution(flow)

    def __iter__(self) -> Iterator[Balance]:
        while self._queue:
            patch = self._queue.popleft()
            log_step("chart", patch.flow.rates, dimension=patch.flow.size, blow_ups=patch.depth)
            if patch.region is not None:
                yield from self._power_behaviours(patch, patch.region)
            self._queue_divisors(patch)

    def _power_behaviours(self, patch: _Patch, region: Polyhedron) -> Iterator[Balance]:
        chart = patch.flow.chart
        families: list[Balance] = []
        boundary, degenerates = [], []
        assumed: list[Element] = []
        for cone in Cones(chart.field, chart.relations, chart.size, closed=True).within(region):
            work.spend(_WORK_OF_CONE * chart.size)
            if _is_polynomial(patch) and not _reaches_infinity(cone):
                continue
            for balance in on_cone(chart, chart.relations, cone, assumed):
                if _is_cauchy(patch, balance):
                    continue
                if not balance.fuchsian:
                    degenerates += [(balance, cone)] if may_be_reached(balance, cone) else []
                elif (inside := placed(balance, cone)) is not None:
                    families.append(inside)
                elif balance.rational and cone.margin(balance.weights) == 0:
                    boundary.append((balance, cone))
                else:
                    self.simplified.append(_alone(balance))

        self.assumed += base_factors(assumed, chart.equations.field)

        wide: list[Balance] = []
        for balance in sorted(families, key=lambda b: sum(b.weights)):
            if not any(covers(other, balance) for other in wide):
                wide.append(balance)
                yield from self._family(patch, balance)
        for balance, cone in boundary:
            if not any(covers(other, balance) for other in wide) and (slow := drifting(balance, cone)):
                yield from self._family(patch, slow)
        blown: set[tuple[Polyhedron, Element]] = set()
        for balance, cone in degenerates:
            if any(covers(other, balance) for other in wide):
                continue
            if (lower := degenerate.lowered(balance)) is not None:
                wide.append(lower)
                yield from self._family(patch, lower)
            else:
                yield from self._blow_up(patch, balance, cone, blown)

    def _family(self, patch: _Patch, balance: Balance) -> Iterator[Balance]:
        """On a divisor, only an essential singularity is a behaviour that the search would else miss."""
        if not patch.exponentials or balance.mark == "degenerate":
            yield balance
        elif balance.mark or balance.drift or not balance.rational:
            self.simplified.append(balance)
        else:
            found = [essential(balance, exponential) for exponential in patch.exponentials]
            for singularity in found:
                if singularity.is_essential:
                    yield replace(balance, essential=singularity)
                else:
                    self.simplified.append(replace(balance, essential=singularity))
            if patch.depends and any(singularity.is_essential for singularity in found):
                yield replace(balance, mark="degenerate")

    def _blow_up(
        self, patch: _Patch, balance: Balance, cone: Polyhedron, blown: set[tuple[Polyhedron, Element]]
    ) -> Iterator[Balance]:
        flow = patch.flow
        wronskian = _wronskian(flow, balance, cone) if patch.depth >= limits.IRREGULAR_BLOW_UPS.most else None
        if wronskian is not None and wronskian.is_essential:
            yield replace(balance, essential=wronskian)
            return
        for centre in blowup.centres(flow, balance, cone) if patch.depth < limits.BLOW_UPS.most else ():
            if (cone, centre.form) in blown:
                return
            if (patches := blowup.straightened(flow, centre, cone)) is not None:
                blown.add((cone, centre.form))
                self._queue += [_moved(patch, near, region, k) for (near, region), k in patches]
                return
        has_series = balance.rational and bool(balance.indicial) and cone.margin(balance.weights) > 0
        yield balance if has_series else replace(balance, mark="degenerate")

    def _queue_divisors(self, patch: _Patch) -> None:
        flow = patch.flow
        if patch.small is None:
            self._queue_poles(patch)
        for direction in invariant_directions(flow):
            if patch.small is not None and not direction[patch.small]:
                continue
            found = divisor(flow, direction, [e.rate for e in patch.exponentials])
            outer = [replace(e, rate=a) for e, a in zip(patch.exponentials, found.outer) if a is not None]
            exponentials = tuple(e for e in (*outer, found.exponential) if found.flow.holds(e.rate))
            key = (*found.flow.rates, *(e.rate for e in exponentials))
            if exponentials and key not in self._divisors:
                self._divisors.add(key)
                depends = patch.depends or len(outer) < len(patch.exponentials)
                self._queue.append(_Patch(found.flow, Polyhedron(found.flow.size), exponentials, depends))

    def _queue_poles(self, patch: _Patch) -> None:
        """A hypersurface on which a denominator vanishes may be invariant, or hold a pole of a rate."""
        flow = patch.flow
        for pole in dict.fromkeys(f for Q in _denominators(patch) for f, _ in Q.factors()):
            if len(pole.terms(flow.symbols)) == 1:
                continue
            tie = _tie(flow, pole)
            is_regular = all(pole != f for _, Q in flow.quotients for f, _ in Q.factors())
            for (near, _), k in blowup.straightened(flow, blowup.Centre(pole, pole), tie) or ():
                crossing = Polyhedron(flow.size).where_positive(offset(flow.size, k, 0))
                self._queue.append(_moved(patch, near, crossing if is_regular else None, k))


def _tie(flow: Flow, polynomial: Element) -> Polyhedron:
    """The exponents for which all the terms have one size."""
    first, *others = polynomial.terms(flow.symbols)
    region = Polyhedron(flow.size)
    for powers in others:
        region = region.where_zero((*(a - b for a, b in zip(powers, first)), 0)) or region
    return region


def _moved(patch: _Patch, flow: Flow, region: Polyhedron | None, small: int) -> _Patch:
    """The patch after the changes of coordinates that lead to the flow."""
    exponentials = tuple(replace(e, rate=flow.carried(e.rate, patch.flow)) for e in patch.exponentials)
    return _Patch(flow, region, exponentials, patch.depends, patch.depth + 1, small)


def _denominators(patch: _Patch) -> list[Element]:
    flow = patch.flow
    quotients = (*flow.quotients, *(flow.quotient(e.rate) for e in patch.exponentials))
    return [Q for _, Q in quotients if flow.holds(Q)]


def _is_polynomial(patch: _Patch) -> bool:
    return not patch.depth and not _denominators(patch)


def _reaches_infinity(cone: Polyhedron) -> bool:
    return any(cone.where_positive(offset(cone.size, k, -SLACK, -1)) for k in range(cone.size))


def _is_cauchy(patch: _Patch, balance: Balance) -> bool:
    """Whether the user's coordinates stay finite and no denominator vanishes."""
    if patch.depth or not balance.rational or min(balance.weights) < 0:
        return False
    for Q in _denominators(patch):
        order, dominant = lowest(balance.chart.monomials(Q), balance.weights)
        if order or not leading_form(balance.field, dominant, balance.values):
            return False
    return True


def _alone(balance: Balance) -> Balance:
    """The balance as an exact solution of its dominant terms."""
    chart = balance.chart
    polynomials = tuple(
        leading_form(chart.field, relation, lambda jet: chart.field(chart.frame.symbol(jet)))
        for relation in balance.dominant
    )
    return replace(balance, chart=replace(chart, polynomials=polynomials), region=None)


def _wronskian(flow: Flow, balance: Balance, cone: Polyhedron) -> Essential | None:
    """The determinant of the linearised system along the series, by Liouville's formula W'/W = div F."""
    if not balance.rational or not balance.indicial or cone.margin(balance.weights) <= 0:
        return None
    divergence = sum((rate.partial(y) for rate, y in zip(flow.rates, flow.symbols)), flow.field(0))
    return Essential(None, polar_part(balance, divergence))
