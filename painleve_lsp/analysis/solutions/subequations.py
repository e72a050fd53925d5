"""The subequation method (Conte and Musette, Elliptic general analytic solutions, section 5).

A set of places of total order m fixes a curve F(u, u') = 0 of degree m in u', whose branches at
infinity they are. The method's linear system is solved here in closed form. The power sums of the m
values of u' are series in 1/u whose coefficients are minus the summed residues of u^n u'^k du. Those
with n < 0 give F by Newton's identities; those with n ≥ 0 must vanish, and are the constraints.
Residues add over places, so each series is treated once, and conjugates sum to a trace.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.errors import GaveUp, Undefined
from painleve_lsp.algebra.extension import coordinates, degree_over, trace
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.solutions.locus import everywhere, zeros
from painleve_lsp.analysis.solutions.modular import is_irreducible, seems_to_imply
from painleve_lsp.analysis.solutions.places import POLE, Place
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.writing import symbol

_BATCH = 3


@dataclass(frozen=True, eq=False)
class Pole:
    """One copy of a place, whose constants are those of `table`; or with None, all its conjugates."""

    place: Place
    table: dict[Symbol, Element] | None

    def sum(self, value: Element) -> Element:
        point = self.place.point
        return trace(value, point.base) if self.table is None else point.named(value).subs(self.table)

    def each(self, value: Element) -> list[Element]:
        """What must vanish for the value to vanish at every series of the member."""
        return (
            [*coordinates(value, self.place.point.base).values()] if self.table is None else [self.sum(value)]
        )

    @property
    def free(self) -> list[Symbol]:
        return [self.table[s].symbols()[0] for s in self.place.free] if self.table else []

    @property
    def size(self) -> int:
        return conjugates(self.place) if self.table is None else 1

    @property
    def leading(self) -> list[Element]:
        """What must not vanish for the series to begin as they do."""
        return self.each(self.place.coefficient(0) * self.place.rate) if self.table else []


@dataclass(frozen=True, eq=False)
class ConjugatePoles(Pole):
    """Several series of a family with one free coefficient, whose values are the zeros of a polynomial.

    Its coefficients are the `unknowns`, which rids the constraints of their symmetry.
    """

    unknowns: list[Symbol]

    @staticmethod
    def of(place: Place, size: int, position: int) -> ConjugatePoles:
        base = place.point.base
        unknowns = [symbol(base, f"{position}e{k}") for k in range(size)]
        field = base.adjoin([*map(base, unknowns), base(1)], "#y")
        return ConjugatePoles(place, {place.free[0]: field(field.roots[-1].symbol)}, unknowns)

    def _at_zero(self, value: Element) -> Element:
        assert self.table is not None
        return self.table[self.place.free[0]].field(value).subs(self.table)

    def sum(self, value: Element) -> Element:
        return trace(self._at_zero(value), self.place.point.base)

    def each(self, value: Element) -> list[Element]:
        return [*coordinates(self._at_zero(value.numerator()), self.place.point.base).values()]

    @property
    def free(self) -> list[Symbol]:
        return self.unknowns

    @property
    def size(self) -> int:
        return len(self.unknowns)

    @property
    def leading(self) -> list[Element]:
        return [self.sum(1 / (self.place.coefficient(0) * self.place.rate)).denominator()]


def conjugates(place: Place) -> int:
    return degree_over(place.field, place.point.base)


class Selection:
    """A set of series. `point` has their algebraic constants."""

    def __init__(
        self, setting: Setting, point: Component, members: Sequence[Pole], avoided: Sequence[Element]
    ) -> None:
        self.setting, self.point, self.members, self.avoided = setting, point, members, avoided
        self.degree = sum(m.place.order * m.size for m in members)
        self.constants = [*(s for m in members for s in reversed(m.free)), *reversed(point.triangle)]
        self.enough = self._depth(0, self.degree)  # how many terms are matched before F is tried
        self._sums: dict[tuple[int, int], Element] = {}

    def residue(self, n: int, k: int) -> Element:
        if (n, k) not in self._sums:
            parts = (member.sum(member.place.field(member.place.residue(n, k))) for member in self.members)
            self._sums[n, k] = self.point.named(sum(parts, self.point.field(0)))
        return self._sums[n, k]

    def _depth(self, n: int, k: int) -> int:
        return max(member.place.depth(n, k) for member in self.members)

    def matching(self, depth: int) -> list[Element]:
        """The constraints that first need this coefficient of the series."""
        pairs = ((n, k) for k in range(1, self.degree + 1) for n in range(depth + 1))
        return [self.residue(n, k) for n, k in pairs if self._depth(n, k) == depth]

    def _constraints(self, depth: int) -> list[Element]:
        found = self.matching(depth)
        for member in self.members:
            known = len(member.place.conditions(depth - 1)) if depth else 0
            new = member.place.conditions(depth)[known:]
            found += [self.point.named(e) for value in new for e in member.each(member.place.field(value))]
        return [e for e in found if e]

    def curve(self, point: Component) -> Element:
        """F on a set of constants, monic in u'."""
        u, y = map(point.field, self.setting.jets(self.setting.unknowns[0])[:2])
        sums, symmetric = [point.field(0)], [point.field(1)]
        for k in range(1, self.degree + 1):
            sums.append(univariate.evaluate([point.at(self.residue(-j - 1, k)) for j in range(2 * k + 1)], u))
            symmetric.append(point.field.dot((symmetric[k - i], sums[i]) for i in range(1, k + 1)) / k)
        return point.field(univariate.evaluate(symmetric[::-1], y))

    @cached_property
    def _nonzero(self) -> list[Element]:
        leading = (self.point.named(e) for member in self.members for e in member.leading)
        return [*self.setting.nonzero, *self.avoided, *leading]

    def elliptic_constraints(self) -> list[Element] | None:
        """The residue criterion for u and u², or None if it cannot be met."""
        found = [e for n in (1, 2) if (e := self.residue(n, -1))]
        finite = all(member.place.shift == POLE for member in self.members)
        possible = all(any(f not in self._nonzero for f, _ in e.factors()) for e in found)
        return found if finite and possible else None

    def subequations(self, given: Sequence[Element] = ()) -> Iterator[tuple[Component, Element]]:
        """Each largest irreducible set of constants on which F is irreducible and seems to imply the ODE."""
        start = [*self.point.triangle.values(), *given]
        todo = [(point, start, 0) for point in self._solved(start)]
        settled: list[Component] = []
        while todo:
            todo.sort(key=lambda entry: len(entry[0].free))
            point, equations, depth = todo.pop()
            if any(wider.contains(point) for wider in settled):
                continue
            try:
                new, depth, curve = self._examined(point, depth)
            except Undefined:
                continue  # an index is an integer here, so the series is not the one that was computed
            if new:
                equations = [*point.triangle.values(), *equations, *new]
                todo += [(found, equations, depth) for found in self._solved(equations)]
                continue
            settled.append(point)
            if curve is not None:
                yield point, curve

    def _solved(self, equations: list[Element]) -> list[Component]:
        unknowns = [*self.constants, *self.setting.adjustable]
        return solve(self.setting.field, equations, unknowns, self._nonzero)

    def _examined(self, point: Component, start: int) -> tuple[list[Element], int, Element | None]:
        """The next constraints that do not hold there and the depth reached, or else F if irreducible."""
        u, y = self.setting.jets(self.setting.unknowns[0])[:2]
        enough, new, tested = self.enough, [], False
        limit = (
            enough
            + (self.degree + 1) ** 2
            + max((j for m in self.members for j in m.place.indices), default=0)
        )
        for depth in count(start):
            new += [e for e in self._constraints(depth) if point.at(e)]
            if new and (len(new) >= min(_BATCH, len(point.free)) or depth >= enough):
                break
            if depth >= enough and not tested:
                curve, tested = self.curve(point), True
                if not is_irreducible(curve, u, y):
                    return [], depth, None
                if seems_to_imply(
                    curve, point.at(self.setting.polynomials[0]), self.setting.jets(self.setting.unknowns[0])
                ):
                    return [], depth, curve
            if depth > limit:
                raise GaveUp("the number of terms")
        return new, depth + 1, None


def selections(setting: Setting, counts: dict[Place, int], avoided: Sequence[Element]) -> Iterator[Selection]:
    """The ways to take so many series from each place, up to conjugation. Nothing `avoided` may vanish."""
    partial: list[tuple[Component, list[Pole]]] = [(everywhere(setting.field), [])]
    for place, number in counts.items():
        if not place.free and number == conjugates(place):
            partial = [(point, [*members, Pole(place, None)]) for point, members in partial]
            continue
        if len(place.free) == 1 and not place.point.triangle and number > 1 + bool(place.indices):
            partial = [
                (point, [*members, ConjugatePoles.of(place, number, len(members))])
                for point, members in partial
            ]
            continue
        for _ in range(number):
            longer = (entry for point, members in partial for entry in _copies(point, members, place))
            partial = list({_signature(*entry): entry for entry in longer}.values())
    return (Selection(setting, point, members, avoided) for point, members in partial)


def _copies(point: Component, members: list[Pole], place: Place) -> Iterator[tuple[Component, list[Pole]]]:
    def own(constant: Symbol) -> Symbol:
        return symbol(point.base, f"{len(members)}{constant.name}")

    found = [(point, {s: point.base(own(s)) for s in place.free})]
    for constant, equation in place.point.triangle.items():
        found = [
            (wider, {**table, constant: value})
            for at, table in found
            for wider, value in zeros(at, own(constant), equation.subs(table).coefficients(constant))
        ]
    for wider, table in found:
        if not any(m.place is place and m.table == table for m in members):
            yield wider, [*members, Pole(place, table)]


def _signature(point: Component, members: list[Pole]) -> frozenset[Element]:
    """The same for two sets of series that differ only by order or conjugation."""
    total = point.field(symbol(point.base, "j"))
    places = [member.place for member in members]
    for member in (m for m in members if m.table):
        assert member.table is not None
        values = [member.table[s] for s in member.place.point.triangle]
        mixed = univariate.evaluate([point.field(places.index(member.place) + 2), *values], 3)
        total += mixed**2 + mixed
    norm = univariate.norm(total, point.field.roots_over(point.base))
    return frozenset(f for f, _ in norm.factors())
