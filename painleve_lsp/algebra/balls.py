"""Certified answers about the complex values of elements: signs, reality and principal roots.

A value is enclosed in one of FLINT's balls, at a precision that is doubled until the ball decides.
No ball proves that a number is zero or real: the algebra does, or the answer is GaveUp.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias, TypeVar

from flint import acb, acb_poly, ctx, fmpq, fmpq_poly

from painleve_lsp.algebra import limits, univariate
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, Field, Root
from painleve_lsp.algebra.generators import dependencies, exponent_of, is_pi, logarithm_of, reached
from painleve_lsp.algebra.ring import Poly, Symbol, evaluated
from painleve_lsp.algebra.work import spend

T = TypeVar("T")
Ball: TypeAlias = Any  # flint.acb

_FIRST_BITS = 64
_FLOAT_EXPONENT = 500


def generic_value(symbol: Symbol) -> float:
    """A number between 1 and 2, which is the same on every run."""
    return random.Random(symbol.name).uniform(1, 2)


class Conjugate:
    """An embedding of a Field in the complex numbers. `isolating` has a ball round each algebraic generator.

    π, and the exponentials and logarithms of numbers, have their values. Any other symbol has its
    `generic_value`, so an answer holds for all values only if the element has no `dependencies`.

    The zeros of z⁴ - 2 are two real numbers and two imaginary ones:

    >>> from painleve_lsp.algebra.ring import Ring
    >>> K = Field(Ring(["x"]))
    >>> z = univariate.adjoin(K, [K(c) for c in (-2, 0, 0, 0, 1)], "z").value
    >>> sorted((c.real_sign(z), c.is_real(z)) for c in conjugates(z.field))
    [(-1, True), (0, False), (0, False), (1, True)]
    """

    def __init__(self, field: Field, isolating: dict[Symbol, Ball]) -> None:
        self.field = field
        self.isolating = isolating
        self._known: dict[tuple[Symbol, int], Ball] = {}

    def is_real(self, value: Element) -> bool:
        value = self.field(value)
        annihilator = cache(lambda: self._annihilator(value))

        def attempt() -> bool | None:
            ball = self._ball(value)
            if not ball.is_finite():
                return None
            if ball.imag.is_zero() or not ball.imag.contains(0):
                return bool(ball.imag.is_zero())
            # FLINT gives a real zero an imaginary part of exactly 0.
            near = [zero for zero, _ in annihilator().complex_roots() if zero.overlaps(ball)]
            return bool(near[0].imag.is_zero()) if len(near) == 1 else None

        return _decided(attempt)

    def real_sign(self, value: Element) -> int:
        """The sign of the real part: 1, 0 or -1."""
        if (number := value.rational()) is not None:
            return (number > 0) - (number < 0)
        value = self.field(value)

        def attempt() -> int | None:
            ball = self._ball(value)
            if not ball.real.contains(0):
                return 1 if ball.real > 0 else -1
            is_imaginary = (
                not ball.imag.contains(0) and (ball * ball).real < 0 and self.is_real(value * value)
            )
            return 0 if is_imaginary else None

        return _decided(attempt)

    def imaginary_sign(self, value: Element) -> int:
        """The sign of the imaginary part: 1, 0 or -1."""
        if self.is_real(value):
            return 0

        def attempt() -> int | None:
            part = self._ball(self.field(value)).imag
            return None if part.contains(0) else 1 if part > 0 else -1

        return _decided(attempt)

    def real_part(self, value: Element, denominator: int = 10**6) -> Fraction:
        """The fraction nearest to the real part. `real_sign` of the difference says if it is exact."""
        return Fraction(self.approximate(value).real).limit_denominator(denominator)

    def approximate(self, value: Element) -> complex:
        value = self.field(value)

        def attempt() -> complex | None:
            ball = self._ball(value)
            return complex(ball.mid()) if ball.rel_accuracy_bits() >= 53 else None

        return _decided(attempt)

    def principal_root(self, value: Element, index: int) -> tuple[list[Element], complex]:
        """The irreducible factor of z^index - value that the principal root is a zero of, and that root.

        A root beyond the range of floats is given by its direction, which tells it from the others.

        >>> from painleve_lsp.algebra.ring import Ring
        >>> K = Field(Ring(["x"]))
        >>> next(conjugates(K)).principal_root(K(-8), 3)[0]
        [4, -2, 1]
        """
        field, value = self.field, self.field(value)
        factors = [f for f, _ in univariate.factor(field, [-value, *[field(0)] * (index - 1), field(1)])]

        def attempt() -> tuple[list[Element], complex] | None:
            ball = self._ball(value)
            if ball.real < 0 and ball.imag.contains(0):  # on the cut, or too near to tell
                if not self.is_real(value):
                    return None
                ball = acb(ball.real)
            root = ball.root(index)
            vanishing = [f for f in factors if acb_poly([self._ball(c) for c in f])(root).contains(0)]
            if len(vanishing) != 1 or root.rel_accuracy_bits() < 53:
                return None
            in_range = abs(abs(root).log()) < _FLOAT_EXPONENT
            return vanishing[0], complex((root if in_range else root / abs(root)).mid())

        return _decided(attempt)

    def extended(self, root: Root) -> list[Conjugate]:
        """The embeddings that also give the next algebraic generator a value."""
        zeros: list[Ball] = _decided(lambda: self._zeros(root))
        if root.value is not None:
            label = acb(root.value.real, -root.value.imag)
            # The conjugates of a radical have one modulus, so its direction singles it out.
            zeros = [max(zeros, key=lambda z: (z * label / abs(z)).real.mid())]
        return [Conjugate(self.field, {**self.isolating, root.symbol: zero}) for zero in zeros]

    def _ball(self, value: Element) -> Ball:
        def of(poly: Poly) -> Ball:
            spend(20 * len(poly) * (1 + ctx.prec // 1024))
            return evaluated(poly, acb, lambda slot: self._generator(self.field.at(slot)))

        return of(value.num) if value.den is None else of(value.num) / of(value.den)

    def _generator(self, symbol: Symbol) -> Ball:
        if (symbol, ctx.prec) not in self._known:
            self._known[symbol, ctx.prec] = self._enclosed(symbol)
        return self._known[symbol, ctx.prec]

    def _enclosed(self, symbol: Symbol) -> Ball:
        field = self.field
        if symbol in self.isolating:
            root = next(root for root in field.roots if root.symbol is symbol)
            near = [zero for zero in self._zeros(root) or () if zero.overlaps(self.isolating[symbol])]
            return near[0] if len(near) == 1 else self.isolating[symbol]
        if not self._is_transcendental(symbol):
            return acb(generic_value(symbol))
        if (exponent := exponent_of(field, symbol)) is not None:
            return self._ball(exponent).exp()
        if (argument := logarithm_of(field, symbol)) is not None:
            return self._ball(argument).log()
        return acb.pi()

    def _is_transcendental(self, symbol: Symbol) -> bool:
        field = self.field
        if symbol not in field.chains or dependencies(field(symbol)):
            return False
        is_elementary = exponent_of(field, symbol) is not None or logarithm_of(field, symbol) is not None
        return is_elementary or is_pi(field, symbol)

    def _zeros(self, root: Root) -> list[Ball] | None:
        return isolated_zeros([self._ball(c) for c in self.field.minimal(root)])

    def _annihilator(self, value: Element) -> Any:
        """A square-free polynomial over Q that vanishes at the value; 1 if that may be transcendental."""
        field = self.field
        if any(map(self._is_transcendental, reached(value))):
            return fmpq_poly([1])
        z = field.ring.symbol("#z")
        norm = univariate.norm(field(z) - value)
        point = {s: Fraction(generic_value(s)) for s in norm.symbols() if s is not z}
        poly = fmpq_poly(
            [c.num.leading_coefficient() if c else fmpq(0) for c in norm.subs(point).coefficients(z)]
        )
        return poly / poly.gcd(poly.derivative())


def conjugates(field: Field) -> Iterator[Conjugate]:
    """Each embedding of the Field. A generator with a `value`, such as I, has one image."""

    def completed(partial: Conjugate, roots: Sequence[Root]) -> Iterator[Conjugate]:
        if not roots:
            yield partial
            return
        for longer in partial.extended(roots[0]):
            yield from completed(longer, roots[1:])

    return completed(Conjugate(field, {}), field.roots)


def isolated_zeros(monic: Sequence[Ball]) -> list[Ball] | None:
    """Disjoint balls round the zeros, or None if the working precision does not tell them apart."""
    if len(monic) == 3:
        middle = -monic[1] / 2
        square = middle * middle - monic[0]
        radius = (
            acb(0, 1) * (-square).sqrt() if square.real < 0 and square.imag.contains(0) else square.sqrt()
        )
        first, second = middle + radius, middle - radius
        return None if first.overlaps(second) else [first, second]
    spend(100 * len(monic) ** 2 * (1 + ctx.prec // 256))
    try:
        return list(acb_poly(list(monic)).roots(tol=acb(2).real ** (-ctx.prec // 2), maxprec=2 * ctx.prec))
    except ValueError:
        return None


def _decided(attempt: Callable[[], T | None]) -> T:
    bits = _FIRST_BITS
    while bits <= limits.BALL_BITS.most:
        with ctx.workprec(bits):
            if (answer := attempt()) is not None:
                return answer
        bits *= 2
    raise GaveUp(f"a number that {limits.BALL_BITS.most} bits do not decide")
