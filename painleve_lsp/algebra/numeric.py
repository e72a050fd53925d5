"""Approximate values of elements, for ordering and for pictures. Nothing is decided here: see `balls`."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence

from flint import acb, acb_poly

from painleve_lsp.algebra.balls import conjugates, generic_value
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import is_pi
from painleve_lsp.algebra.ring import Poly, Symbol, evaluated

Point = Mapping[Symbol, complex]


def embeddings(field: Field) -> Iterator[Point]:
    """Each consistent choice of conjugates, the other symbols being at fixed positive values."""
    for conjugate in conjugates(field):
        yield {root.symbol: conjugate.approximate(field(root.symbol)) for root in field.roots}


def approximate(value: Element, point: Point) -> complex:
    def generator(slot: int) -> complex:
        symbol = value.field.at(slot)
        if symbol in point:
            return point[symbol]
        return math.pi if is_pi(value.field, symbol) else generic_value(symbol)

    def of(poly: Poly) -> complex:
        return complex(evaluated(poly, lambda c: int(c.p) / int(c.q), generator))

    return of(value.num) if value.den is None else of(value.num) / of(value.den)


def complex_zeros(coefficients: Sequence[complex]) -> list[complex]:
    """The zeros of a square-free polynomial, given from the constant term up."""
    if len(coefficients) == 2:
        return [-coefficients[0] / coefficients[1]]
    if len(coefficients) == 3:
        c, b, a = coefficients
        return [(-b + sign * cmath.sqrt(b * b - 4 * a * c)) / (2 * a) for sign in (1, -1)]
    poly = acb_poly([acb(c.real, c.imag) for c in coefficients])
    return [complex(z) for z in poly.roots(tol=1e-13, maxprec=2000)]
