"""Primitives of closed forms: the phase of a chirped wave, and a potential from its slope."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.elementary import split_power
from painleve_lsp.algebra.errors import BrokenInvariant, GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.linear import dependences, solve_linear
from painleve_lsp.analysis import real_points
from painleve_lsp.analysis.solutions.families import (
    COSH,
    RATIONAL,
    WEIERSTRASS,
    Family,
    Quotient,
    Trigonometric,
)
from painleve_lsp.analysis.solutions.real_axis import real_factors
from painleve_lsp.analysis.solutions.writer import Writer, direction
from painleve_lsp.analysis.solutions.writing import call, compact, placeholders, quotient, scaled
from painleve_lsp.model import build
from painleve_lsp.model.expr import Expr


@dataclass(frozen=True)
class Primitive:
    """`slope` times the argument, and the `rest`."""

    slope: Element
    rest: Expr


def primitive(
    family: Family, value: Quotient, moduli: Sequence[Element], point: Component, writer: Writer
) -> Primitive:
    """For a value and moduli in the point's field. Raises GaveUp if it needs σ or roots of a cubic."""
    t, s = placeholders(point.field)
    above, below = value
    ratio = above.terms([t, s]).get(max(terms := below.terms([t, s])), point.field(0)) / terms[max(terms)]
    if above == below * ratio:
        return Primitive(point.named(ratio), build.ZERO)
    if family is WEIERSTRASS and list(terms) == [(0, 0)]:
        return _of_polynomial_in_wp(above / below, moduli, point, writer)
    if family is RATIONAL:
        return _Quadrature(point, writer, None).of(value)
    if family is COSH and (found := _of_logarithm(value, moduli[0], point, writer)):
        return found
    if isinstance(family, Trigonometric):
        value, rate = family.in_tanh(value, moduli[0])
        return _Quadrature(point, writer, rate).of(value)
    raise GaveUp("an elliptic integral of the third kind")


def _of_logarithm(value: Quotient, rate: Element, point: Component, writer: Writer) -> Primitive | None:
    """If the primitive is a log(cosh + d) + b x, which tanh of half the argument would spell out."""
    field, (t, s) = point.field, placeholders(point.field)
    pieces = [] if value.below.degree(s) else univariate.factor(field, value.below.coefficients(t))
    if len(pieces) != 1 or len(pieces[0][0]) != 2:
        return None
    inner, reduced = univariate.evaluate(pieces[0][0], field(t)), COSH.functions(field, rate).reduced
    columns = (value.below * inner, value.below * rate * field(s), value.above * inner)
    for b, a, scale in dependences(field, [reduced(field(e)) for e in columns], [t, s]):
        logarithm = call("log", writer.in_cosh(point.named(inner), point.base(1), point.named(rate)))
        return Primitive(point.named(-b / scale), scaled(point.named(-a / scale), logarithm))
    return None


def _of_polynomial_in_wp(
    value: Element, moduli: Sequence[Element], point: Component, writer: Writer
) -> Primitive:
    """Derivatives of monomials remove the highest pole until a℘ + b is left, which gives -aζ + bx."""
    field, (t, s) = point.field, placeholders(point.field)
    functions, exact = WEIERSTRASS.functions(field, *moduli), field(0)
    while (top := max(value.terms([t, s]), key=lambda m: 2 * m[0] + 3 * m[1], default=(0, 0))) not in (
        (0, 0),
        (1, 0),
    ):
        monomial = field(t) ** (top[0] + 1) if top[1] else field(t) ** (top[0] - 2) * field(s)
        slope = functions.derivative(monomial)
        times = value.terms([t, s])[top] / slope.terms([t, s])[top]
        value, exact = value - slope * times, exact + monomial * times
    wp, wpp, zeta = writer.weierstrass(point.named(moduli[0]), point.named(moduli[1]), "wp", "wpp", "zeta")
    rest = quotient(point.named(exact), point.base(1), wp, wpp)
    return Primitive(
        point.named(value.subs({t: 0})), build.add(scaled(-point.named(value.partial(t)), zeta), rest)
    )


class _Quadrature:
    """In t = tanh(rate x), where dx = dt/(rate (1 - t²)), or in t = tan or t = x.

    The primitive of P/Q is N/Q₁ plus those of fractions over the irreducible factors of Q, where Q₁ has
    each of these once less than Q. The coefficients solve a linear system (Ostrogradsky and Horowitz).
    """

    def __init__(self, point: Component, writer: Writer, rate: Element | None) -> None:
        self.point, self.writer, self.field = point, writer, point.field
        self.symbol = placeholders(self.field)[0]
        self.t = self.field(self.symbol)
        self.turn = self.field(1) if rate is None else direction(self.field(rate))[0]
        self.rate = None if rate is None else rate / self.turn
        self.sign = -(self.turn**2)

    def of(self, value: Quotient) -> Primitive:
        field, t, symbol = self.field, self.t, self.symbol
        above, below = (field(e).subs({symbol: self.turn * t}) for e in value)
        below *= field(1) if self.rate is None else self.rate * (1 + self.sign * t**2)
        common = univariate.gcd(above.coefficients(symbol), below.coefficients(symbol))
        top, bottom = (univariate.divide(e.coefficients(symbol), common)[0] for e in (above, below))
        pieces = [(univariate.evaluate(f, t), k) for f, k in real_factors(field, bottom)]
        if any(f.degree(symbol) > 2 for f, _ in pieces):
            raise GaveUp("the poles of a phase")
        simple = prod((f for f, _ in pieces), start=field(1))
        repeated = prod((f ** (k - 1) for f, k in pieces), start=field(1))
        logarithmic = field.dot((f.partial(symbol) * (k - 1), self._over(simple, f)) for f, k in pieces)
        powers = [t**k for k in range(repeated.degree(symbol) + 1 + max(len(top) - len(bottom) + 1, 0))]
        del powers[repeated.degree(symbol)]  # the constant of integration
        columns = [power.partial(symbol) * simple - power * logarithmic for power in powers]
        columns += [
            t**j * repeated * self._over(simple, f) for f, _ in pieces for j in range(f.degree(symbol))
        ]
        *tables, right = (e.terms([symbol]) for e in (*columns, univariate.evaluate(top, t) / bottom[-1]))
        rows = sorted({m for table in (*tables, right) for m in table})
        matrix = [[table.get(m, field(0)) for table in tables] for m in rows]
        found = solve_linear(field, matrix, [right.get(m, field(0)) for m in rows])
        if found.residuals:
            raise BrokenInvariant("a rational function has no primitive")
        numerators = iter(found.particular[len(powers) :])
        fractions = [(f, [next(numerators) for _ in range(f.degree(symbol))]) for f, _ in pieces]
        rational = self._written(field.dot(zip(found.particular, powers)), repeated)
        return self._with_logarithms(rational, fractions)

    def _over(self, value: Element, factor: Element) -> Element:
        parts = univariate.divide(value.coefficients(self.symbol), factor.coefficients(self.symbol))[0]
        return univariate.evaluate(parts, self.t)

    def _written(self, above: Element, below: Element | None = None) -> Expr:
        """A fraction in t."""
        named, writer = self.point.named, self.writer
        parts = [above, self.field(1) if below is None else below]
        if self.rate is None:
            return writer.in_x(*map(named, parts))
        top, bottom = (named(e.subs({self.symbol: self.t / self.turn})) for e in parts)
        return writer.in_tanh(top, bottom, named(self.rate * self.turn))

    def _with_logarithms(self, rational: Expr, fractions: list[tuple[Element, list[Element]]]) -> Primitive:
        """log(1 ± tanh z) is ±z - log cosh z, and log(1 + tan² z) is -2 log cos z."""
        field, t, named = self.field, self.t, self.point.named
        slope, of_cosh, terms = field(0), field(0), [rational]
        for factor, numerator in fractions:
            constant, *others = factor.coefficients(self.symbol)
            times = numerator[-1] / len(numerator)
            rest = numerator[0] - times * others[0]
            if self.rate is not None and self.sign == -1 and factor in (t + 1, t - 1):
                slope, of_cosh = slope + times * constant * self.rate, of_cosh - times
            elif self.rate is not None and self.sign == 1 and factor == t**2 + 1:
                slope, of_cosh = slope + rest * self.rate, of_cosh - times * 2
            else:
                terms.append(scaled(named(times), call("log", self._written(factor / (constant or 1)))))
                terms += [self._arc(rest, t + others[0] / 2, constant - others[0] ** 2 / 4)] if rest else []
        if self.rate is not None:
            cosh = call("cosh" if self.sign == -1 else "cos", self.writer.times(named(self.rate)))
            terms.insert(1, scaled(named(of_cosh), call("log", cosh)))
        return Primitive(named(slope), build.add(*terms))

    def _arc(self, times: Element, y: Element, square: Element) -> Expr:
        """The primitive of times/(y² + h²) is times atan(y/h)/h, or with atanh where h² is negative."""
        named, name = self.point.named, "atan"
        if real_points.reduced([named(square)]) is None:
            times, square, name = -times, -square, "atanh"
        (piece, _), *_ = univariate.factor(self.field, [-square, self.field(0), self.field(1)])
        if len(piece) == 2:
            return scaled(named(times / piece[0]), call(name, self._written(y / piece[0])))
        outside, inside = split_power(named(square), 2)
        if inside.rational() is not None and square.rational() is None:
            outside, inside = self.point.base(1), named(square)
        over = build.power(call("sqrt", compact(inside)), build.number(Fraction(-1)))
        argument = build.multiply(self._written(y / self.point.at(outside)), over)
        return scaled(named(times) / outside, call(name, argument), over)
