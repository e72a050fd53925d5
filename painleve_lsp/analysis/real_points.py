"""Real values of constants: the inequalities that they need, and a point that meets them.

A point is a proof that a region is not empty, as its signs are read from FLINT's balls. `reduced` proves
some regions empty. A region with neither proof is undecided.
"""

from __future__ import annotations

import random
from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction
from math import prod

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from painleve_lsp.algebra.field import Element, Field, Root
from painleve_lsp.algebra.generators import dependencies, exponent_of, is_pi
from painleve_lsp.algebra.ring import Poly, Symbol, content, evaluated, sparse_terms

_BITS = 128
_DIGITS = 25
_TRIALS, _FEW_TRIALS = 160, 24
_SIMPLE = tuple(map(Fraction, ("1", "2", "1/2")))
_WIDER = tuple(map(Fraction, ("1", "2", "3", "1/2", "3/2", "1/3", "5", "1/5", "3/4", "10", "1/10", "30")))
_IN_UNIT_INTERVAL = tuple(map(Fraction, ("1/2", "3/4", "1/4", "9/10", "1/10")))


class Sample:
    """Rational values of the plain symbols of a Field, and with them balls for its other generators.

    An algebraic generator that stands for all its conjugates takes a real value if it has one. The symbols
    in `moduli` lie between 0 and 1.
    """

    def __init__(self, field: Field, seed: int, moduli: Collection[Symbol] = ()) -> None:
        self.field, self._seed = field, seed
        self._moduli = moduli
        self._chance = random.Random(seed)
        self._rational: dict[Symbol, Fraction] = {}
        self._balls: dict[Symbol, acb] = {}

    def __call__(self, value: Element) -> acb:
        """The value's ball, which is not finite where the value is undefined."""
        with ctx.workprec(_BITS):
            above = self._polynomial(value.num)
            return above if value.den is None else above / self._polynomial(value.den)

    def is_real(self, value: Element) -> bool:
        ball = self(value)
        return bool(ball.is_finite() and ball.imag.is_zero())

    def is_imaginary(self, value: Element) -> bool:
        ball = self(value)
        return bool(ball.is_finite() and ball.real.is_zero())

    def is_positive(self, value: Element) -> bool:
        ball = self(value)
        return bool(ball.imag.is_zero() and ball.real > 0)

    def is_nonzero(self, value: Element) -> bool:
        ball = self(value)
        return bool(ball.is_finite() and not ball.contains(0))

    def number(self, value: Element) -> Fraction:
        """A real value: exactly if it is rational, and else to 25 decimals."""
        ball = self(value)
        if (exact := value.subs(self._rational).rational()) is not None:
            return exact
        mantissa, exponent = ball.real.mid().man_exp()
        return round(int(mantissa) * Fraction(2) ** int(exponent), _DIGITS)

    def _polynomial(self, poly: Poly) -> acb:
        total: acb = evaluated(poly, acb, lambda slot: self._generator(self.field.at(slot)))
        return total

    def _generator(self, symbol: Symbol) -> acb:
        if symbol not in self._balls:
            self._balls[symbol] = self._new(symbol)
        return self._balls[symbol]

    def _new(self, symbol: Symbol) -> acb:
        field = self.field
        if root := next((root for root in field.roots if root.symbol is symbol), None):
            return self._zero(root)
        if is_pi(field, symbol):
            return acb.pi()
        if (exponent := exponent_of(field, symbol)) is not None:
            return self(exponent).exp()
        if symbol in field.chains:
            slope, argument = field.chains[symbol]
            if slope * argument == 1:
                return self(argument).log()
        # An elliptic function takes all values, so it is drawn as a constant is.
        self._rational[symbol] = value = self._drawn(symbol)
        return acb(fmpq(value.numerator, value.denominator))

    def _drawn(self, symbol: Symbol) -> Fraction:
        """Simple values come first, as they serve as examples."""
        if symbol in self._moduli:
            return self._chance.choice(_IN_UNIT_INTERVAL[: 1 + self._seed // 4])
        sizes = _SIMPLE[:1] if self._seed < 8 else _SIMPLE if self._seed < 32 else _WIDER
        return self._chance.choice(sizes) * self._chance.choice((1, -1) if self._seed else (1,))

    def _zero(self, root: Root) -> acb:
        zeros = _zeros([self(c) for c in self.field.minimal(root)])
        if not zeros:
            return acb(arb.nan())
        if root.value is None:
            return self._chance.choice([z for z in zeros if z.imag.is_zero()] or zeros)
        if dependencies(self.field(root.symbol)):
            return max(zeros, key=lambda z: (float(z.real.mid()), float(z.imag.mid())))
        wanted = root.value
        return min(zeros, key=lambda z: abs(complex(z.mid()) - wanted))


def _zeros(monic: list[acb]) -> list[acb]:
    """The zeros, if they can be told apart. One that is proved real has an imaginary part of exactly 0."""
    if len(monic) == 3:
        middle = -monic[1] / 2
        radius = (middle * middle - monic[0]).sqrt()
        return [middle + radius, middle - radius]
    try:
        zeros = acb_poly(monic).roots(tol=2.0 ** (32 - _BITS), maxprec=2 * _BITS)
    except ValueError:
        return []
    if not all(c.imag.is_zero() for c in monic):
        return list(zeros)

    def is_own_conjugate(zero: acb) -> bool:
        return zero.imag.contains(0) and sum(zero.conjugate().overlaps(other) for other in zeros) == 1

    return [acb(z.real) if is_own_conjugate(z) else z for z in zeros]


def samples(field: Field, moduli: Collection[Symbol] = (), few: bool = False) -> Iterator[Sample]:
    """The same points on every run. A `few` are enough where only the choice among conjugates matters."""
    return (Sample(field, seed, moduli) for seed in range(_FEW_TRIALS if few else _TRIALS))


def discriminants(equations: Iterable[tuple[Symbol, Element]]) -> Iterator[Element]:
    """What must be positive for each constant to be real, if its equation is quadratic in it."""
    for constant, equation in equations:
        if equation.degree(constant) == 2:
            c, b, a = equation.coefficients(constant)
            yield b * b - a * c * 4


def reduced(positive: Iterable[Element], moduli: Collection[Symbol] = ()) -> list[Element] | None:
    """The same inequalities, without factors of known sign; None if they contradict each other.

    All symbols are real. A product is positive if an even number of its factors is negative, so the
    inequalities are linear equations modulo 2 for the signs of the factors.

    >>> from painleve_lsp.algebra.ring import Ring
    >>> K = Field(Ring(["x"]))
    >>> a, b = K.symbol("a"), K.symbol("b")
    >>> reduced([a / (1 + b**2), -2 * a / b])
    [a, -b]
    >>> reduced([a * b, a, -b]) is None
    True
    """
    rows: list[tuple[list[Element], int]] = []
    signed = [_signed_factors(value, moduli) for value in positive]
    for factors, sign in sorted(signed, key=lambda row: len(row[0])):
        for earlier, its_sign in rows:
            if all(f in factors for f in earlier):
                factors, sign = [f for f in factors if f not in earlier], sign * its_sign
        if factors:
            rows.append((factors, sign))
        elif sign <= 0:
            return None
    if _is_inconsistent(rows):
        return None
    return [prod(factors[1:], start=factors[0] * sign) for factors, sign in rows]


def _is_inconsistent(rows: list[tuple[list[Element], int]]) -> bool:
    echelon: list[tuple[Element, set[Element], int]] = []
    for factors, sign in rows:
        left = set(factors)
        for pivot, others, its_sign in echelon:
            if pivot in left:
                left, sign = left ^ others, sign * its_sign
        if left:
            echelon.append((next(iter(left)), left, sign))
        elif sign < 0:
            return True
    return False


def _signed_factors(value: Element, moduli: Collection[Symbol]) -> tuple[list[Element], int]:
    """The factors whose sign varies, and the sign of all the rest."""
    if not value:
        return [], 0
    sign, varying = 1 if content(value.num) * content(value.denominator().num) > 0 else -1, []
    for factor, power in (*value.factors(), *value.denominator().factors()):
        known = _sign(factor, moduli)
        if known is None and power % 2:
            varying.append(factor)
        sign *= (known or 1) ** power
    return varying, sign


def _sign(factor: Element, moduli: Collection[Symbol]) -> int | None:
    """The sign of a polynomial, if it evidently never changes."""
    field, symbols = factor.field, factor.symbols()
    if not dependencies(factor):
        sample = Sample(field, 0)
        return 1 if sample.is_positive(factor) else -1 if sample.is_positive(-factor) else None
    radicals = {r.symbol for r in field.roots if r.value is not None and r.value.real > 0 == r.value.imag}
    positive = {*moduli, *radicals, *(s for s in symbols if exponent_of(field, s) is not None)}
    terms = sparse_terms(factor.num)
    if all(k % 2 == 0 or field.at(slot) in positive for _, powers in terms for slot, k in powers):
        signs = {1 if c > 0 else -1 for c, _ in terms}
        if len(signs) == 1:
            return signs.pop()
    if len(symbols) > 1:
        return None
    poly = fmpq_poly([c.num.leading_coefficient() for c in factor.coefficients(symbols[0])])
    zeros = [z.real for z, _ in poly.complex_roots() if z.imag.is_zero()]
    if symbols[0] in positive:
        zeros = [z for z in zeros if not z <= 0 and not (symbols[0] in moduli and z >= 1)]
    return None if zeros else 1 if poly(fmpq(1, 2)) > 0 else -1
