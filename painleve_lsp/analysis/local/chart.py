"""A system near a movable point: polynomials in χ and the jets, after known first terms are taken off."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from math import factorial

from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.polyhedra import Form, least_forms
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.local.frame import Frame, Jet
from painleve_lsp.analysis.reading import Equations


@dataclass(frozen=True, eq=False, slots=True)
class Monomial:
    """`coefficient` times a power of χ and the factors. It is of order χ^w, w being `weight` at p."""

    coefficient: Element
    factors: tuple[Jet, ...]
    weight: Form


Relation = Sequence[Monomial]


@dataclass(frozen=True)
class Offset:
    """A known term of an unknown: `coefficient` times χ^power, or times log χ if `power` is None.

    With a `source`, it is instead a multiple of that other unknown.
    """

    unknown: int
    coefficient: Element
    power: int | None
    source: int | None = None


@dataclass(frozen=True)
class Coordinate:
    """A `function` of the user's unknowns that is expanded under this `name`, its coefficients by `stem`."""

    name: str
    stem: str
    function: Element


@dataclass(frozen=True, eq=False)
class Chart:
    """The unknowns are the sum of their `offsets` and of what the jets describe.

    `history` has the components on which the offsets' coefficients lie, `shifts` the substitutions
    that took them off, and `bound` an upper bound for the order of the system. Coordinates are `given`
    where they are not the user's unknowns.
    """

    equations: Equations
    frame: Frame
    field: Field
    polynomials: tuple[Element, ...]
    offsets: tuple[Offset, ...] = ()
    history: tuple[Component, ...] = ()
    shifts: tuple[tuple[Field, tuple[Offset, ...]], ...] = ()
    bound: int | None = None
    given: tuple[Coordinate, ...] = ()

    @cached_property
    def coordinates(self) -> tuple[Coordinate, ...]:
        equations = self.equations
        return self.given or tuple(Coordinate(u, u, equations.unknown(u)) for u in equations.unknowns)

    @property
    def names(self) -> list[str]:
        return [coordinate.name for coordinate in self.coordinates]

    @property
    def size(self) -> int:
        return len(self.polynomials)

    @cached_property
    def relations(self) -> list[list[Monomial]]:
        return [self.monomials(p) for p in self.polynomials]

    @cached_property
    def order(self) -> int:
        """Jacobi's bound, which is the order of the system unless its highest derivatives are dependent."""
        found = best_matching(self.orders, range(self.size), range(self.size))
        total = found[0] if found else 0
        return total if self.bound is None else min(total, self.bound)

    @cached_property
    def orders(self) -> list[dict[int, int]]:
        """For each relation, the highest derivative by χ of each unknown in it."""
        return [
            {jet.unknown: jet.normal for jet in sorted(j for m in relation for j in m.factors)}
            for relation in self.relations
        ]

    def monomials(self, polynomial: Element) -> list[Monomial]:
        jets = sorted((self.frame.jets[s], s) for s in polynomial.symbols() if s in self.frame.jets)
        found = []
        for (*powers, chi), coefficient in polynomial.terms([*(s for _, s in jets), self.frame.chi]).items():
            factors = tuple(jet for (jet, _), power in zip(jets, powers) for _ in range(power))
            degrees = (sum(jet.unknown == k for jet in factors) for k in range(self.size))
            weight = (*degrees, chi - sum(jet.normal for jet in factors))
            found.append(Monomial(self.field(coefficient), factors, weight))
        return found

    def translated(self, value: Element) -> Element:
        """An element in the user's unknowns, written in χ and the jets."""
        value = _in_jets(self.equations, self.frame, [value])[0]
        for field, offsets in self.shifts:
            value = _shifted(self.frame, field, value, offsets)
        return value

    def weights(self, polynomial: Element) -> list[Form]:
        """The weights of the monomials of a polynomial in the user's unknowns."""
        if self.shifts:
            moved = self.translated(polynomial)
            pole = moved.denominator().degree(self.frame.chi)
            return [(*m.weight[:-1], m.weight[-1] - pole) for m in self.monomials(moved.numerator())]
        jets = [
            (s.slot, (*(s.base == u for u in self.equations.unknowns), -len(s.orders)))
            for s in self.equations.jets(polynomial)
        ]
        monomials = [polynomial.degrees()] if len(polynomial.num) == 1 else polynomial.num.monoms()
        found = []
        for powers in monomials:
            weight = [0] * (self.size + 1)
            for slot, form in jets:
                if power := int(powers[slot]):
                    weight = [w + power * f for w, f in zip(weight, form)]
            found.append(tuple(weight))
        return found

    def shifted(self, component: Component, offsets: Sequence[Offset]) -> Chart:
        field = component.field
        return replace(
            self,
            field=field,
            polynomials=tuple(_shifted(self.frame, field, p, offsets).numerator() for p in self.polynomials),
            offsets=(*self.offsets, *offsets),
            history=(*self.history, component),
            shifts=(*self.shifts, (field, tuple(offsets))),
        )

    def leading_symbols(self) -> list[Symbol]:
        return [self.frame.coefficient(f"{c.stem}_0") for c in self.coordinates]

    def offset_symbols(self) -> list[Symbol]:
        return [self.frame.coefficient(f"{c.stem}_c{len(self.history)}") for c in self.coordinates]


def localise(equations: Equations, invariant: bool = False) -> Chart:
    frame = Frame(equations.field, invariant)
    return Chart(equations, frame, frame.field, tuple(_in_jets(equations, frame, equations.polynomials)))


def lowest(relation: Relation, exponents: Sequence[Fraction]) -> tuple[Fraction, list[Monomial]]:
    """The least weight, and the monomials that have it."""
    least, forms = least_forms((m.weight for m in relation), exponents)
    return least, [m for m in relation if m.weight in forms]


def best_matching(
    orders: Sequence[Mapping[int, int]], rows: Sequence[int], columns: Sequence[int]
) -> tuple[int, dict[int, int]] | None:
    """The assignment of an unknown to each relation with the greatest sum of orders."""

    @cache
    def best(left: frozenset[int]) -> tuple[int, dict[int, int]] | None:
        if not left:
            return 0, {}
        row = rows[len(left) - 1]
        options = [
            (rest[0] + orders[row][k], {**rest[1], row: k})
            for k in left
            if k in orders[row] and (rest := best(left - {k}))
        ]
        return max(options, key=lambda option: option[0], default=None)

    return best(frozenset(columns))


def _in_jets(equations: Equations, frame: Frame, values: Sequence[Element]) -> list[Element]:
    field = frame.field
    totals = {v: frame.total(field, v) for v in field.ring.variables}

    @cache
    def image(name: str, orders: tuple[str, ...]) -> Element:
        if orders and (frame.invariant or orders[-1] != frame.normal):
            return totals[orders[-1]](image(name, orders[:-1]))
        return field(frame.symbol(Jet(equations.unknowns.index(name), len(orders))))

    return [field(e.subs({s: image(s.base, s.orders) for s in equations.jets(e)})) for e in values]


def _shifted(frame: Frame, field: Field, value: Element, offsets: Sequence[Offset]) -> Element:
    chi = field(frame.chi)
    table: dict[Symbol, Element] = {}
    for symbol in value.symbols():
        jet = frame.jets.get(symbol)
        for offset in offsets:
            if jet is not None and offset.unknown == jet.unknown:
                table[symbol] = field(symbol) + _offset_jet(frame, field, offset, jet, chi)
    return field(field(value).subs(table))


def _offset_jet(frame: Frame, field: Field, offset: Offset, jet: Jet, chi: Element) -> Element:
    n = jet.normal
    if offset.power is None:  # a constant times log χ, in an unknown that only occurs differentiated
        return (
            offset.coefficient * chi**-n * (-1) ** (n - 1) * factorial(n - 1)
            if n and not jet.along
            else chi * 0
        )
    term = field(offset.coefficient) * chi**offset.power
    if offset.source is not None:
        term *= field(frame.symbol(Jet(offset.source, 0)))
    for variable in (*[None] * n, *jet.along):
        term = frame.partial(field, variable)(term)
    return term
