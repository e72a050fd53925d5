"""Approximate values of elements, for ordering and for pictures. Zero is never decided here."""

from __future__ import annotations

import cmath
import random
from collections.abc import Iterator, Mapping, Sequence

from flint import acb, acb_poly

from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.ring import Poly, Symbol, evaluated

Point = Mapping[Symbol, complex]


def embeddings(field: Field) -> Iterator[Point]:
    """Each consistent choice of conjugates, the other symbols being at fixed positive values."""

    def extend(point: Point, depth: int) -> Iterator[Point]:
        if depth == len(field.roots):
            yield point
            return
        root = field.roots[depth]
        coefficients = field.minimal(root)
        found = complex_zeros([approximate(c, point) for c in coefficients])
        if (wanted := root.value) is not None:
            found = [min(found, key=lambda z: abs(z - wanted))]
        for value in found:
            yield from extend({**point, root.symbol: value}, depth + 1)

    return extend({}, 0)


def approximate(value: Element, point: Point) -> complex:
    def of(poly: Poly) -> complex:
        return complex(
            evaluated(poly, lambda c: int(c.p) / int(c.q), lambda slot: _value(value.field.at(slot), point))
        )

    return of(value.num) if value.den is None else of(value.num) / of(value.den)


def _value(symbol: Symbol, point: Point) -> complex:
    return point[symbol] if symbol in point else random.Random(symbol.name).uniform(1, 2)


def complex_zeros(coefficients: Sequence[complex]) -> list[complex]:
    """The zeros of a square-free polynomial, given from the constant term up."""
    if len(coefficients) == 2:
        return [-coefficients[0] / coefficients[1]]
    if len(coefficients) == 3:
        c, b, a = coefficients
        return [(-b + sign * cmath.sqrt(b * b - 4 * a * c)) / (2 * a) for sign in (1, -1)]
    poly = acb_poly([acb(c.real, c.imag) for c in coefficients])
    return [complex(z) for z in poly.roots(tol=1e-13, maxprec=2000)]
