"""Exponentials, logarithms, radicals and elliptic functions as generators of a Field.

Exponentials are split over the monomials of their argument, and logarithms over the factors of
theirs, so that the usual identities hold by construction. Elliptic functions of different arguments
count as independent: a nonzero element that holds them may still be the zero function.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import gcd, lcm
from typing import TypeVar

from flint import fmpz

from painleve_lsp.algebra import limits, univariate
from painleve_lsp.algebra.balls import conjugates
from painleve_lsp.algebra.errors import GaveUp, Undefined
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import exponent_of, imaginary_unit, is_pi
from painleve_lsp.algebra.ring import Application, content

T = TypeVar("T")


class UnknownFunction(Exception):
    """A function that has no exact representation here; its name is the argument."""


class _Refined(Exception):
    """An exponential turned out to be a power of a smaller one."""


class Elementary:
    """Extends `field` as functions are met. Use it inside `settled`."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self._units: dict[str, Fraction] = {}
        self._logs: dict[Element, Element] = {}

    def settled(self, compute: Callable[[], T]) -> T:
        """Run a computation, and again whenever it meets exp(a/2) after exp(a)."""
        start = self.field
        while True:
            try:
                return compute()
            except _Refined:
                self.field, self._logs = start, {}

    def call(self, name: str, *arguments: Element) -> Element:
        z = arguments[0]
        if name in ("wp", "wpp") and len(arguments) == 3:
            return self._weierstrass(*arguments)[name == "wpp"]
        if name in ("zeta", "sigma") and len(arguments) == 3:
            return self._quasiperiodic(*arguments)[name == "sigma"]
        if name in ("sn", "cn", "dn") and len(arguments) == 2:
            return self._jacobi(*arguments)[("sn", "cn", "dn").index(name)]
        if name in ("exp", "log"):
            return self.exp(z) if name == "exp" else self.log(z)
        if name == "sqrt":
            return self.power(z, Fraction(1, 2))
        if name in _INVERSES:
            return self._inverse(name, z)
        if name in ("Ai", "Aip"):
            return self._airy(z)[name == "Aip"]
        if name == "erf":
            return self._error_function(z)
        if name == "besselj" and len(arguments) == 2:
            return self._bessel(*arguments)
        if name not in _QUOTIENTS:
            raise UnknownFunction(name)
        circular, above, below = _QUOTIENTS[name]
        unit = self.imaginary() if circular else self.field(1)
        if {above, below} == {"s", "c"}:
            square = self.exp(z * unit * 2)
            parts = {"s": (square - 1) / unit, "c": square + 1}
        else:
            wave = self.exp(z * unit)
            parts = {"s": (wave - 1 / wave) / (unit * 2), "c": (wave + 1 / wave) / 2, "1": self.field(1)}
        return parts[above] / parts[below]

    def imaginary(self) -> Element:
        return imaginary_unit(self.field) or self._principal(self.field(-1), 2, Application("I"))

    def pi(self) -> Element:
        """A transcendental number. As a function of nothing it is never taken for a parameter."""
        symbol = self.field.ring.symbol("pi")
        if symbol not in self.field.chains:
            self.field = self.field.with_chain(symbol, self.field(0), self.field(0))
        return self.field(symbol)

    def _is_half_turn(self, monomial: Element) -> bool:
        """Whether it is Iπ."""
        has_pi = any(is_pi(self.field, s) for s in monomial.symbols())
        return has_pi and (unit := imaginary_unit(self.field)) is not None and monomial == unit * self.pi()

    def exp(self, exponent: Element) -> Element:
        total = self.field(1)
        for number, monomial in _monomials(exponent):
            if self._is_half_turn(monomial):
                total *= self.power(self.field(-1), number % 2)
                continue
            if monomial in self._logs:
                total *= self.power(self._logs[monomial], number)
                continue
            unit = self._units.setdefault(str(monomial), abs(number))
            if (number / unit).denominator > 1:
                self._units[str(monomial)] = Fraction(
                    gcd(unit.numerator, number.numerator), lcm(unit.denominator, number.denominator)
                )
                raise _Refined
            symbol = self.field.ring.applied("exp", monomial * unit)
            self.field = self.field.with_chain(symbol, self.field(symbol), monomial * unit)
            total *= self.power(self.field(symbol), number / unit)
        return total

    def log(self, value: Element) -> Element:
        if not value:
            raise Undefined
        total = self.field(0)
        for part, power in _prime_powers(value):
            symbols = part.symbols()
            inner = exponent_of(self.field, symbols[0]) if len(part.num) == len(symbols) == 1 else None
            if inner is None:
                symbol = self.field.ring.applied("log", part)
                self.field = self.field.with_chain(symbol, 1 / part, part)
                inner = self.field(symbol)
                self._logs[inner] = part
            total += inner * power
        return total

    def power(self, base: Element, exponent: Element | Fraction) -> Element:
        if isinstance(exponent, Element):
            number = exponent.rational()
            return self.exp(exponent * self.log(base)) if number is None else self.power(base, number)
        if abs(exponent.numerator) > limits.EXPONENT.most or exponent.denominator > limits.RADICAL_INDEX.most:
            raise GaveUp(f"the exponent {exponent}")
        if exponent.denominator > 1 and base:
            base = self._radical(base, exponent.denominator)
        return base**exponent.numerator

    def _radical(self, value: Element, degree: int) -> Element:
        outside, inside = split_power(value, degree)
        plain = inside.rational() is not None or len(inside.num) > 1
        if degree == 2 and plain and all(c < 0 for c in inside.num.coeffs()):
            outside, inside = outside * self.imaginary(), -inside
        name = (
            Application("sqrt", (inside,))
            if degree == 2
            else Application("^", (inside, self.field(Fraction(1, degree))))
        )
        return outside if inside == 1 else outside * self._principal(inside, degree, name)

    def _principal(self, value: Element, degree: int, name: Application) -> Element:
        """The root that is the principal one where all symbols are positive."""
        field = self.field
        poly, wanted = next(conjugates(field)).principal_root(value, degree)
        zero = univariate.adjoin(field, poly, name, wanted)
        self.field = zero.field
        return zero.value

    def _inverse(self, name: str, z: Element) -> Element:
        sign, constant, square, power = _INVERSES[name]
        slope = self.power(z * z * square + constant, power) * sign
        symbol = self.field.ring.applied(name, z)
        self.field = self.field.with_chain(symbol, slope, z)
        return self.field(symbol)

    def _airy(self, z: Element) -> tuple[Element, Element]:
        """Ai and its derivative, with Ai'' = z Ai."""
        value, slope = (self.field.ring.applied(name, z) for name in ("Ai", "Aip"))
        self.field = self.field.with_chain(value, self.field(slope), z)
        self.field = self.field.with_chain(slope, self.field(value) * z, z)
        return self.field(value), self.field(slope)

    def _error_function(self, z: Element) -> Element:
        slope = self.exp(-z * z) * 2
        slope = self.power(self.pi(), Fraction(-1, 2)) * slope
        symbol = self.field.ring.applied("erf", z)
        self.field = self.field.with_chain(symbol, slope, z)
        return self.field(symbol)

    def _bessel(self, order: Element, z: Element) -> Element:
        """J of a whole order in J₀ and J₁, which are independent, by J(n+1) = 2n J(n)/z - J(n-1)."""
        n = order.rational()
        if n is None or n.denominator != 1 or abs(n) > limits.RADICAL_INDEX.most or not z:
            raise UnknownFunction("besselj")
        j0, j1 = (self.field.ring.applied("besselj", self.field(k), z) for k in (0, 1))
        self.field = self.field.with_chain(j0, -self.field(j1), z)
        self.field = self.field.with_chain(j1, self.field(j0) - self.field(j1) / z, z)
        value, following = self.field(j0), self.field(j1)
        for k in range(1, abs(int(n)) + 1):
            value, following = following, following * (2 * k) / z - value
        return -value if n < 0 and n % 2 else value

    def _weierstrass(self, z: Element, g2: Element, g3: Element) -> tuple[Element, Element]:
        p = self.field.applied("wp", z, g2, g3)
        slope = self._principal(p**3 * 4 - g2 * p - g3, 2, Application("wpp", (z, g2, g3)))
        self.field = self.field.with_chain(p.symbols()[0], slope, z)
        return self.field(p), self.field(slope)

    def _quasiperiodic(self, z: Element, g2: Element, g3: Element) -> tuple[Element, Element]:
        """ζ and σ, with ζ' = -℘ and σ' = ζσ."""
        slope = -self.call("wp", z, g2, g3)
        zeta, sigma = (self.field.ring.applied(name, z, g2, g3) for name in ("zeta", "sigma"))
        self.field = self.field.with_chain(zeta, slope, z)
        self.field = self.field.with_chain(sigma, self.field(zeta) * self.field(sigma), z)
        return self.field(zeta), self.field(sigma)

    def _jacobi(self, z: Element, m: Element) -> tuple[Element, Element, Element]:
        sn = self.field.applied("sn", z, m)
        cn = self._principal(1 - sn**2, 2, Application("cn", (z, m)))
        dn = self._principal(1 - m * sn**2, 2, Application("dn", (z, m)))
        self.field = self.field.with_chain(sn.symbols()[0], cn * dn, z)
        return self.field(sn), self.field(cn), self.field(dn)


# name: (s, a, b, k), for the derivative s (a + b z^2)^k
_INVERSES = {
    "asin": (1, 1, -1, Fraction(-1, 2)),
    "acos": (-1, 1, -1, Fraction(-1, 2)),
    "atan": (1, 1, 1, Fraction(-1)),
    "asinh": (1, 1, 1, Fraction(-1, 2)),
    "acosh": (1, -1, 1, Fraction(-1, 2)),
    "atanh": (1, 1, -1, Fraction(-1)),
}

# name: (circular, numerator, denominator), with s for the sine and c for the cosine
_QUOTIENTS = {
    name + suffix: (not suffix, above, below)
    for name, above, below in (
        ("sin", "s", "1"),
        ("cos", "c", "1"),
        ("tan", "s", "c"),
        ("cot", "c", "s"),
        ("sec", "1", "c"),
        ("csc", "1", "s"),
    )
    for suffix in ("", "h")
}


def split_power(value: Element, degree: int) -> tuple[Element, Element]:
    """(a, b) with value = a^degree * b, and b a polynomial with its evident powers taken out."""
    outside = inside = value.field(1)
    for part, power in _prime_powers(value):
        outside, inside = outside * part ** (power // degree), inside * part ** (power % degree)
    return outside, inside


def _prime_powers(value: Element) -> Iterator[tuple[Element, int]]:
    """Factors whose product is the element: -1, small primes, a cofactor, irreducible polynomials."""
    number = content(value.num) / content(value.denominator().num)
    if number < 0:
        yield value.field(-1), 1
    for part, whole, sign in (
        (value, abs(number.numerator), 1),
        (value.denominator(), number.denominator, -1),
    ):
        yield from ((value.field(int(p)), sign * int(k)) for p, k in fmpz(whole).factor_smooth(20))
        yield from ((f, sign * k) for f, k in part.factors())


def _monomials(value: Element) -> Iterator[tuple[Fraction, Element]]:
    """The element as a sum of rational multiples of monomials, and of monomials over its denominator."""
    whole, rest = (value.num, None) if value.den is None else divmod(value.num, value.den)
    for poly, den in ((whole, None), (rest, value.den)):
        for powers, c in poly.terms() if poly else ():
            yield Fraction(int(c.p), int(c.q)), value.field.fraction(value.ctx.term(1, powers), den)
