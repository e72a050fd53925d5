"""Polynomials in one variable over a Field, as lists of coefficients from the constant term up."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from math import prod

from flint import fmpq_poly
from flint.utils.flint_exceptions import DomainError

from painleve_lsp.algebra import modular
from painleve_lsp.algebra.field import Element, Field, Root, Scalar, deepest
from painleve_lsp.algebra.ring import Application, Meaning, Symbol, bulk, is_number
from painleve_lsp.algebra.work import spend


@dataclass(frozen=True)
class Zero:
    """A zero of the irreducible `monic`. If `field` is a new one, its generator is `scale * value`."""

    field: Field
    value: Element
    monic: list[Element]
    multiplicity: int
    scale: Element


def evaluate(poly: Sequence[Element], point: Scalar) -> Element:
    if isinstance(point, Fraction) and point.denominator == 1:
        point = point.numerator
    total = poly[-1]
    if isinstance(point, int):
        value = total.ctx.constant(0)
        for c in reversed(poly):
            if c.den is not None or c.ctx is not total.ctx or c.field is not total.field:
                break
            value = value * point + c.num
        else:
            return Element(total.field, value)
    for coefficient in reversed(poly[:-1]):
        total = total * point + coefficient
    return total


def monic(poly: Sequence[Element]) -> list[Element]:
    inverse = poly[-1].inverse()
    return [c * inverse for c in poly]


def divide(poly: Sequence[Element], by: Sequence[Element]) -> tuple[list[Element], list[Element]]:
    """Quotient and remainder by a monic polynomial."""
    rest, quotient = list(poly), []
    while len(rest) >= len(by):
        top = rest.pop()
        quotient.append(top)
        for k, coefficient in enumerate(by[:-1], len(rest) - len(by) + 1):
            rest[k] -= top * coefficient
    while rest and not rest[-1]:
        rest.pop()
    return quotient[::-1], rest


def gcd(a: Sequence[Element], b: Sequence[Element]) -> list[Element]:
    while b:
        b = monic(b)
        a, b = b, divide(a, b)[1]
    return monic(a)


def square_free(poly: Sequence[Element]) -> list[Element]:
    """The monic polynomial with the same zeros, each once."""
    return divide(monic(poly), gcd(poly, [c * k for k, c in enumerate(poly)][1:]))[0]


def truncated(value: Element, symbol: Symbol, size: int) -> Element:
    """Without the powers of the symbol from `size` on. The denominator must not hold it."""
    value.refit()
    return value.field.fraction(value.num % value.ctx.gen(symbol.slot) ** size, value.den)


def with_square(value: Element, symbol: Symbol, square: Element) -> Element:
    """A polynomial in the symbol, brought down to degree one by symbol² = `square`."""
    field, parts = deepest([value, square]), enumerate(value.coefficients(symbol))
    return field.dot((c, square ** (k // 2) * field(symbol) ** (k % 2)) for k, c in parts)


def norm(value: Element, roots: Iterable[Root] | None = None) -> Element:
    """The numerator's product with its conjugates over the roots (by default all), up to powers."""
    field, poly = value.field, value.field.ring.fit(value.num)
    for root in reversed(field.roots if roots is None else list(roots)):
        if poly.degrees()[root.symbol.slot] > 0:
            spend(50 + bulk(poly) ** 2 * root.degree**2 // 8)
            poly = field.reduced(field.ring.fit(root.minimal).resultant(poly, root.symbol.slot))
    return Element(field, poly)


def factor(field: Field, poly: Sequence[Element]) -> list[tuple[list[Element], int]]:
    """The monic irreducible factors over the Field, with their multiplicities."""
    found: list[tuple[list[Element], int]] = []
    for rest, power in _over_rationals(field, poly) if poly else ():
        if len(rest) == 2 and not field.roots:
            found.append((rest, power))
            continue
        for piece in _irreducible(field, rest):
            times = 0
            while not (step := divide(rest, piece))[1]:
                rest, times = step[0], times + 1
            earlier = sum(k for f, k in found if f == piece)
            found = [*((f, k) for f, k in found if f != piece), (piece, earlier + times * power)]
    return found


def _over_rationals(field: Field, poly: Sequence[Element]) -> list[tuple[list[Element], int]]:
    """The monic factors when algebraic generators count as variables."""
    if zeros := next(k for k, c in enumerate(poly) if c):
        return [([field(0), field(1)], zeros), *_over_rationals(field, poly[zeros:])]
    if len(poly) <= 2:
        return [(monic([field(c) for c in poly]), 1)] if len(poly) == 2 else []
    if all(c.den is None and is_number(c.num) for c in poly):
        parts = fmpq_poly([c.num.leading_coefficient() for c in poly]).factor()[1]
        ctx = field.ring.ctx
        return [
            ([Element(field, ctx.constant(c / f[f.degree()])) for c in f.coeffs()], int(k)) for f, k in parts
        ]
    z = field.ring.symbol("#z")
    return [(monic(f.coefficients(z)), k) for f, k in evaluate(poly, field(z)).factors() if f.degree(z)]


def _irreducible(field: Field, poly: list[Element]) -> list[list[Element]]:
    """The distinct factors of a monic polynomial that is irreducible over Q.

    Trager, Algebraic factoring and rational function integration: shift until the norm is square-free;
    its factors then have irreducible greatest common divisors with the polynomial.
    """
    if len(poly) <= 2 or not field.roots:
        return [poly] if poly else []
    if needs_no_norm(field, poly):
        return _by_square_roots(field, poly)
    if modular.proves_irreducible(field, poly):
        return [poly]
    if not modular.proves_square_free(field, poly):
        poly = square_free(poly)
    z, expected = field.ring.symbol("#z"), (len(poly) - 1) * prod(root.degree for root in field.roots)
    for step in count(1):
        shift = field.dot((field(r.symbol), field(step**k + step - 1)) for k, r in enumerate(field.roots))
        parts = [f for f, _ in norm(evaluate(poly, field(z) - shift)).factors() if f.degree(z)]
        if sum(f.degree(z) for f in parts) == expected:
            break
    if len(parts) == 1:
        return [poly]
    return [gcd(f.subs({z: field(z) + shift}).coefficients(z), poly) for f in parts]


def needs_no_norm(field: Field, poly: Sequence[Element]) -> bool:
    """Whether square roots factor it: a quadratic in z or in z², over a tower of quadratic extensions."""
    quadratic = len(poly) == 3 or (len(poly) == 5 and not poly[1] and not poly[3])
    return quadratic and all(root.degree == 2 for root in field.roots)


def _by_square_roots(field: Field, poly: list[Element]) -> list[list[Element]]:
    """z⁴ + p z² + q splits in z², or as (z² + s z + t)(z² - s z + t), or not at all."""

    def roots(square: Element) -> list[Element]:
        root = _square_root(field(square), field.roots)
        return [] if root is None else list(dict.fromkeys((root, -root)))

    q, p, one = poly[0], poly[len(poly) // 2], field(1)
    constants = [(p + gap) / 2 for gap in roots(p * p - q * 4)]
    if len(poly) == 3:
        return [[c, one] for c in constants] or [poly]
    halves = [[c, field(0), one] for c in constants]
    for t in () if halves else roots(q):
        halves = halves or [[t, s, one] for s in roots(t * 2 - p)]
    pieces = (tuple(piece) for half in halves for piece in _by_square_roots(field, half))
    return [list(piece) for piece in dict.fromkeys(pieces)] or [poly]


def _square_root(value: Element, roots: Sequence[Root]) -> Element | None:
    """A square root in a tower of quadratic extensions, where a norm would double in size at each level."""
    field = value.field
    if not roots:
        try:
            return Element(field, (value * value.denominator() ** 2).num.sqrt()) / value.denominator()
        except DomainError:
            return None
    *lower, root = roots
    constant, slope, _ = field.minimal(root)
    radical, radicand = field(root.symbol) + slope / 2, slope**2 / 4 - constant
    b = value.partial(root.symbol)
    a = value - b * radical
    if not b:
        if (plain := _square_root(a, lower)) is not None:
            return plain
        return (times := _square_root(a / radicand, lower)) and times * radical
    modulus = _square_root(a * a - b * b * radicand, lower)
    for signed in () if modulus is None else (modulus, -modulus):
        if part := _square_root((a + signed) / 2, lower):
            return part + b * radical / (part * 2)
    return None


def adjoin(field: Field, poly: list[Element], name: Meaning, value: complex | None = None) -> Zero:
    """A zero of a monic irreducible polynomial, which prints as `name`, in an extension if need be."""
    degree, scale = len(poly) - 1, field(1)
    if degree == 1:
        return Zero(field, field(-poly[0]), poly, 1, scale)
    for k in reversed(range(degree)):
        for part, power in (poly[k] * scale ** (degree - k)).denominator().factors():
            scale *= part ** -(-power // (degree - k))
    if scale != 1:
        name = Application("*", (scale, name))
    child = field.adjoin([c * scale ** (degree - k) for k, c in enumerate(poly)], name, value)
    return Zero(child, child(child.roots[-1].symbol) / scale, poly, 1, scale)


def zeros(field: Field, poly: Sequence[Element], name: Meaning) -> list[Zero]:
    """One zero of each irreducible factor."""
    found = ((adjoin(field, piece, name), times) for piece, times in factor(field, poly))
    return [Zero(z.field, z.value, z.monic, times, z.scale) for z, times in found]
