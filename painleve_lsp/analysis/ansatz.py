"""Travelling waves: substitute functions of tanh, ℘, sn and their like, and collect what must vanish.

This is the one ansatz behind the truncations, the real forms and the particular solutions of the singular
manifold method (Conte and Musette, The Painlevé Handbook, 3.2.2 to 3.2.4).
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.field import Derivation, Element, Field, deepest
from painleve_lsp.algebra.ring import Symbol


def along_wave(polynomial: Element, unknowns: Sequence[str], speeds: Mapping[str, Element]) -> Element:
    """The polynomial for unknowns that depend only on the sum of the variables times their speeds.

    That sum takes the name of the first variable, whose speed must be 1.

    >>> from painleve_lsp.algebra.ring import Ring
    >>> K = Field(Ring(["x", "t"]))
    >>> c, u = K.symbol("c"), K.symbol("u", ["x", "t"])
    >>> along_wave(u.diff("t") + u * u.diff("x"), ["u"], {"x": K(1), "t": -c})
    -c*u_x + u*u_x
    """
    field, first, table = polynomial.field, next(iter(speeds)), {}
    for jet in (s for s in polynomial.symbols() if s.base in unknowns):
        table[jet] = field(field.ring.symbol(jet.base, jet.depends, [first] * len(jet.orders)))
        for variable in jet.orders:
            table[jet] *= speeds[variable]
    return polynomial.subs(table)


@dataclass(frozen=True)
class Functions:
    """Functions of one variable, closed under differentiation.

    Each has its derivative in `slopes`. One that is algebraic over the others has its square in `squares`,
    and must not occur in a denominator.
    """

    slopes: Mapping[Symbol, Element]
    squares: Mapping[Symbol, Element]

    @cached_property
    def field(self) -> Field:
        return deepest(self.slopes.values())

    @cached_property
    def _derivation(self) -> Derivation:
        return Derivation(self.field, self.slopes.get)

    def reduced(self, value: Element) -> Element:
        for function, square in self.squares.items():
            if value.degree(function) > 1:
                value = univariate.with_square(value, function, square)
        return value

    def derivative(self, value: Element) -> Element:
        return self.reduced(self._derivation(value))


class Ansatz:
    """Values for some unknowns, as rational functions of the `functions`."""

    def __init__(self, functions: Functions, values: Mapping[Symbol, Element]) -> None:
        self.functions = functions
        self._derivatives = {unknown.base: [value] for unknown, value in values.items()}

    def __call__(self, value: Element) -> Element:
        """A differential polynomial at these values."""
        table = {jet: self._derivative(jet) for jet in value.symbols() if jet.base in self._derivatives}
        return self.functions.reduced(self.functions.field(value).subs(table))

    def _derivative(self, jet: Symbol) -> Element:
        known = self._derivatives[jet.base]
        while len(known) <= len(jet.orders):
            known.append(self.functions.derivative(known[-1]))
        return known[len(jet.orders)]

    def coefficients(self, polynomial: Element) -> dict[tuple[int, ...], Element]:
        """The determining equations that one equation gives, by the powers of the functions.

        u = a tanh(x) solves u' + u² = 1 if a - 1 = 0 and a² - a = 0:

        >>> from painleve_lsp.algebra.ring import Ring
        >>> K = Field(Ring(["x"]))
        >>> a, t, u = K.symbol("a"), K.symbol("t"), K.symbol("u", ["x"])
        >>> tanh = Functions({t.symbols()[0]: 1 - t**2}, {})
        >>> Ansatz(tanh, {u.symbols()[0]: a * t}).coefficients(u.diff("x") + u**2 - 1)
        {(0,): a - 1, (2,): a^2 - a}
        """
        return self(polynomial).numerator().terms(list(self.functions.slopes))

    def determining(self, polynomials: Iterable[Element]) -> list[Element]:
        return [c for polynomial in polynomials for c in self.coefficients(polynomial).values()]


def hyperbolic(t: Symbol, s: Symbol, square: Element) -> Functions:
    """t = k tanh(kx) and s = k sech(kx), with k² = `square`. Where that is zero, t = 1/x."""
    tanh, sech = square.field(t), square.field(s)
    return Functions({t: square - tanh**2, s: -tanh * sech}, {s: square - tanh**2})


def on_curve(t: Symbol, s: Symbol, square: Element) -> Functions:
    """t'² = `square`, a polynomial in t, and s = t'."""
    return Functions({t: square.field(s), s: square.partial(t) / 2}, {s: square})


def weierstrass(t: Symbol, s: Symbol, g2: Element, g3: Element) -> Functions:
    wp = deepest([g2, g3])(t)
    return on_curve(t, s, wp**3 * 4 - g2 * wp - g3)


def jacobi(t: Symbol, s: Symbol, d: Symbol, rate: Element, m: Element) -> Functions:
    """t = sn, s = cn and d = dn, of `rate` times x."""
    sn, cn, dn = map(deepest([rate, m]), (t, s, d))
    slopes = {t: rate * cn * dn, s: -rate * sn * dn, d: -rate * m * sn * cn}
    return Functions(slopes, {s: 1 - sn**2, d: 1 - m * sn**2})
