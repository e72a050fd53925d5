"""Integrate a subequation: find the function of ℘ or of one exponential that its Laurent series is.

The curve has degree m in u', so u takes each value m times in a period. Its Hermite decomposition
(Conte, Ng and Wu, Meromorphic solutions of differential equations, section 2.4) is found over a
common denominator, which is a linear problem once k² or the invariants g2, g3 are known.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.extension import coordinates, degree_over
from painleve_lsp.algebra.field import Derivation, Element
from painleve_lsp.algebra.jets import isolated
from painleve_lsp.algebra.linear import determinant, solve_linear
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.series import Series, one, product
from painleve_lsp.analysis.solutions import modular
from painleve_lsp.analysis.solutions.places import EXPONENTIAL, POLE, POLYNOMIAL, Place, Places
from painleve_lsp.analysis.solutions.weierstrass import invariants, weierstrass
from painleve_lsp.analysis.solutions.writing import symbol

_DETERMINANTS = 6


@dataclass(frozen=True)
class Hyperbolic:
    """u = above(T)/below(T) with T = k coth(kx) and k² = `square`; T is 1/x where that is zero."""

    point: Component
    square: Element
    above: list[Element]
    below: list[Element]


@dataclass(frozen=True)
class Entire:
    """u = above(E)/below(E) with E = exp(rate x), or E = x where `rate` is zero."""

    point: Component
    rate: Element
    above: list[Element]
    below: list[Element]


@dataclass(frozen=True)
class Elliptic:
    """u = (even(℘) + odd(℘) ℘')/below(℘)."""

    point: Component
    g2: Element
    g3: Element
    even: list[Element]
    odd: list[Element]
    below: list[Element]


class Integration:
    """For an irreducible curve, monic in y = u', with coefficients in the point's field."""

    def __init__(self, point: Component, curve: Element, u: Symbol, y: Symbol) -> None:
        self.point, self.curve, self.jets = point, curve, (u, y)
        self.degree = curve.degree(y)
        self.branched = modular.is_branched(curve, u, y)

    @cached_property
    def _poles(self) -> list[Place]:
        return [] if self.branched else self._places(self.point, POLE, "p")

    @cached_property
    def pole(self) -> Place | None:
        """The one that needs the smallest extension."""
        return min(
            self._poles, key=lambda p: (degree_over(p.field, self.point.field), -p.order), default=None
        )

    @property
    def _all_poles(self) -> bool:
        return self.degree == sum(p.order * degree_over(p.field, self.point.field) for p in self._poles)

    def _ramified_value(self) -> Element | None:
        """For u'^m = P(u) with m > 2, a value e that u takes only m-fold, if its poles are not so.

        P then has the factor (u - e)^(m - 1) (Briot and Bouquet).
        """
        (u, y), m = self.jets, self.degree
        rest, *middle, _ = self.curve.coefficients(y)
        if m < 3 or any(middle) or rest.degree(u) == m + 1:
            return None
        lines = (f for f, times in rest.factors() if f.degree(u) == 1 and times == m - 1)
        return next((isolated(line, u) for line in lines), None)

    def inverted(self, value: Element) -> Integration:
        """For 1/(u - value)."""
        field, terms = self.point.field, self.curve.terms(self.jets)
        v, w = map(field, self.jets)
        moved = (
            (c, (v * value + 1) ** j * (-w) ** k * v ** (2 * self.degree - j - 2 * k))
            for (j, k), c in terms.items()
        )
        return Integration(self.point, field.dot(moved) * (-1) ** self.degree, *self.jets)

    def _about(self, value: Element) -> Elliptic | None:
        """From the form of 1/(u - value), which has a single pole."""
        form = self.inverted(value).closed_form()
        if not isinstance(form, Elliptic):
            return None
        field, t = form.point.field, symbol(form.point.field, "t")
        even, odd, below = (
            univariate.evaluate([*poly, field(0)], field(t)) for poly in (form.even, form.odd, form.below)
        )
        partner = even if odd else field(1)
        norm = even * partner - odd**2 * (field(t) ** 3 * 4 - form.g2 * field(t) - form.g3)
        parts = (norm * value + below * partner, -below * odd, norm)
        return Elliptic(form.point, form.g2, form.g3, *(e.coefficients(t) for e in parts))

    def _places(self, point: Component, shift: int, prefix: str) -> list[Place]:
        finder = Places(point, point.field(self.curve), self.jets, prefix)
        found = (place for order in range(1, self.degree + 1) for place in finder.of_order(order, shift))
        return [place for place in found if place.primitive and not place.conditions(0)]

    def closed_form(self) -> Hyperbolic | Entire | Elliptic | None:
        """None if the general solution is branched, or else none was found."""
        if self.branched:
            return None
        if (value := self._ramified_value()) is not None and (form := self._about(value)):
            return form
        if self.pole is None:
            return self._entire()
        return self._hyperbolic(self.pole) or self._elliptic(self.pole)

    def _solves(self, above: Element, below: Element, variable: Symbol, slope: Element) -> bool:
        """Whether above/below lies on the curve, the variable having this derivative."""
        rise = (above.partial(variable) * below - above * below.partial(variable)) * slope
        return self._satisfied(above, below, rise)

    def _satisfied(self, above: Element, below: Element, rise: Element) -> bool:
        """For u = above/below and u' = rise/below²."""
        terms = self.curve.terms(self.jets)
        top = max(j + 2 * k for j, k in terms)
        return not above.field.dot(
            (c, above**j * rise**k * below ** (top - j - 2 * k)) for (j, k), c in terms.items()
        )

    def lies_on(self, form: Elliptic) -> bool:
        """Whether the elliptic function is on the curve. The other forms are checked when found."""
        field = form.point.field
        t = field(symbol(field, "t"))
        slope = univariate.adjoin(field, [form.g3 + form.g2 * t - t**3 * 4, field(0), field(1)], "#s")
        derivation = Derivation(slope.field, {t.symbols()[0]: slope.value}.get)
        even, odd, below = (
            univariate.evaluate([*poly, field(0)], t) for poly in (form.even, form.odd, form.below)
        )
        above = even + odd * slope.value
        return self._satisfied(above, below, derivation(above) * below - above * derivation(below))

    def _entire(self) -> Entire | None:
        """The series at an end, if it stops: a polynomial in x, or in an exponential and its inverse."""
        for shift in (EXPONENTIAL, POLYNOMIAL):
            for place in self._places(self.point, shift, "p"):
                field, t = place.field, symbol(place.field, "t")
                above = [place.coefficient(self.degree - j) for j in range(self.degree + 1)]
                below = [*[field(0)] * (self.degree - place.order), field(1)]
                rate = field(0) if shift else -place.rate
                top, bottom = (univariate.evaluate(poly, field(t)) for poly in (above, below))
                if not place.free and self._solves(top, bottom, t, rate * field(t) or field(1)):
                    return Entire(place.point, rate, above, below)
        return None

    def _hankel(self, pole: Place, square: Element) -> Iterator[Element]:
        """What must vanish if u is a fraction of degree m in T: determinants, at every conjugate pole."""
        size = self.degree - pole.order + 1
        series = _in_tanh(pole, square)
        for first in range(self.degree + 1, self.degree + 1 + _DETERMINANTS):
            rows = [
                [series.at(0, n - i) or pole.field(0) for i in range(size)]
                for n in range(first, first + size)
            ]
            yield from coordinates(determinant(pole.field, rows), self.point.field).values()

    def _hyperbolic(self, pole: Place) -> Hyperbolic | None:
        field, unknown = pole.field, symbol(pole.field, "K")
        reduction = modular.Reduction(self.point.field)
        needed: list[Element] = []
        shared = reduction.poly([])
        for value in self._hankel(pole, field(unknown)):
            if (less := shared.gcd(reduction.poly(value.coefficients(unknown)))) != shared:
                shared, needed = less, [*needed, value]
            if 0 <= shared.degree() <= 1:
                break
        common: list[Element] = []
        for value in needed if shared.degree() > 0 else ():
            common = _gcd(common, value, unknown)
        lines = (piece for piece, _ in univariate.factor(self.point.field, common) if len(piece) == 2)
        return next((found for line in lines if (found := self._fraction(pole, -line[0]))), None)

    def _fraction(self, pole: Place, square: Element) -> Hyperbolic | None:
        field, others, t = pole.field, self.degree - pole.order, symbol(pole.field, "t")
        series = _in_tanh(pole, square)
        c = [series.at(0, n) or field(0) for n in range(self.degree + others + 2)]
        rows = range(self.degree + 1, len(c))
        found = solve_linear(
            field, [[c[n - i] for i in range(1, others + 1)] for n in rows], [-c[n] for n in rows]
        )
        below = [field(1), *found.particular]
        above = [field.dot(zip(below, c[n::-1])) for n in range(self.degree + 1)]
        top, bottom = (univariate.evaluate(poly[::-1], field(t)) for poly in (above, below))
        if found.residuals or not self._solves(top, bottom, t, square - field(t) ** 2):
            return None
        return Hyperbolic(pole.point, field(square), above[::-1], below[::-1])

    def unbranched(self) -> list[Element]:
        """What must vanish for the solutions to be single-valued: u'' is then integral over u."""
        field, (u, y) = self.point.field, self.jets
        z = symbol(field, "t")
        polys = (field.ring.fit(e.num) for e in (self.curve, *map(field, (y, u, z))))
        polynomial, discriminant = map(field.fraction, modular.branching(*polys))
        divisor = univariate.monic(discriminant.coefficients(u))
        rests = (univariate.divide(c.coefficients(u), divisor)[1] for c in polynomial.coefficients(z)[:-1])
        return [c for rest in rests for c in rest if c]

    def _elliptic(self, pole: Place) -> Elliptic | None:
        """The residue criterion comes first: the curve's term in u' is the sum of dx/du over a period."""
        if not self._all_poles or self.curve.coefficients(self.jets[1])[1]:
            return None
        field = pole.field
        others = self._places(pole.point, POLE, "q")
        same = (p for p in others if p.field is field and p.order == pole.order)
        depth = range((self.degree + 1) ** 2)
        rivals = list(same)
        for n in depth:
            rivals = [p for p in rivals if p.coefficient(n) == pole.coefficient(n)] if rivals[1:] else rivals
        g2, g3 = invariants([rivals[0], *(p for p in others if p is not rivals[0])])
        for size in range(self.degree - pole.order + 1):
            if found := self._in_weierstrass(pole, g2, g3, size):
                return found
        return None

    def even_form(self, g2: Element, g3: Element) -> Elliptic | None:
        """The form without ℘' about a pole that needs no new constant, if there is one."""
        if self.pole is None or self.pole.field is not self.point.field or self.pole.order % 2:
            return None
        found = self._in_weierstrass(self.pole, g2, g3, (self.degree - self.pole.order) // 2)
        return found if found and not any(found.odd) else None

    def _in_weierstrass(self, pole: Place, g2: Element, g3: Element, size: int) -> Elliptic | None:
        """u times a polynomial in ℘ has m - p poles off the lattice at most, which bounds the terms."""
        field, top = pole.field, pole.order + 2 * size
        wp = weierstrass(field, g2, g3)
        powers = [one(field)]
        for _ in range(top // 2):
            powers.append(product(field, powers[-1], wp))
        slope = Series(lambda _, n: (c := wp.at(0, n)) and c * (n - 2))
        even = [(2 * k, power) for k, power in enumerate(powers)]
        odd = [(k + 3, product(field, power, slope)) for k, power in even if k + 3 <= top]
        times = [(k + pole.order, product(field, power, pole.derivative(0))) for k, power in even[: size + 1]]
        rows = [
            [
                (n + order >= 0 and series.at(0, n + order)) or field(0)
                for order, series in (*even, *odd, *times)
            ]
            for n in range(-top, self.degree - pole.order + 3)
        ]
        found = solve_linear(field, [row[:-1] for row in rows], [row[-1] for row in rows])
        if found.residuals:
            return None
        c, split = found.particular, len(even) + len(odd)
        return Elliptic(
            pole.point, g2, g3, c[: len(even)], c[len(even) : split], [*(-e for e in c[split:]), field(1)]
        )


def _gcd(common: list[Element], value: Element, unknown: Symbol) -> list[Element]:
    field = value.field
    if not common:
        return univariate.monic(value.coefficients(unknown))
    other = univariate.evaluate(common, field(unknown))
    if any(e.degree(r.symbol) for e in (value, other) for r in field.roots):
        return univariate.gcd(value.coefficients(unknown), common)
    shared = field.ring.fit(value.num).gcd(field.ring.fit(other.num))
    return univariate.monic(Element(field, shared).coefficients(unknown))


@cache
def _artanh_power(exponent: int, n: int) -> Fraction:
    """The coefficient of w^(2n) in (artanh(w)/w)^exponent."""
    earlier = (
        Fraction(exponent * i - n + i, 2 * i + 1) * _artanh_power(exponent, n - i) for i in range(1, n + 1)
    )
    return sum(earlier, Fraction(0)) / n if n else Fraction(1)


def _in_tanh(pole: Place, square: Element) -> Series:
    """The Laurent series in the variable 1/T = tanh(kx)/k."""
    return Series(
        lambda _, n: pole.field.dot(
            (pole.coefficient(n - 2 * i), square**i * _artanh_power(n - 2 * i - pole.order, i))
            for i in range(n // 2 + 1)
        )
    )
