"""Algebraic leading coefficients and indices written with square roots, for display."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.elementary import Elementary
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.ring import Symbol, TooLarge

MAX_CONJUGATES = 8

Conjugate = dict[Symbol, Element]


def explicit_zeros(field: Field, poly: Sequence[Element]) -> list[Element] | None:
    """The zeros of a polynomial of degree at most two, or quadratic in the square; else None.

    Each lies in an extension of the field of its own.
    """
    poly = univariate.monic([field(c) for c in poly])
    if len(poly) == 2:
        return [-poly[0]]
    if len(poly) == 3:
        gap = Elementary(field).power(poly[1] ** 2 - poly[0] * 4, Fraction(1, 2))
        return [(gap * sign - poly[1]) / 2 for sign in (-1, 1)][:: 1 if poly[1] else -1]
    if len(poly) == 5 and not poly[1] and not poly[3]:
        squares = explicit_zeros(field, poly[::2]) or []
        return [z for s in squares for z in explicit_zeros(s.field, [-s, field(0), field(1)]) or []]
    return None


def conjugates(field: Field, triangle: Mapping[Symbol, Element]) -> list[Conjugate]:
    """Every solution of a triangular set, or none if square roots cannot write them briefly."""
    found: list[tuple[Field, Conjugate]] = [(field, {})]
    for symbol, equation in triangle.items():
        longer = []
        for within, known in found:
            try:
                zeros = explicit_zeros(within, [within(c).subs(known) for c in equation.coefficients(symbol)])
            except (TooLarge, ZeroDivisionError):
                zeros = None
            if zeros is None:
                return []
            longer += [(z.field, {**known, symbol: z}) for z in zeros]
        if len(found := longer) > MAX_CONJUGATES:
            return []
    return [known for _, known in found]
