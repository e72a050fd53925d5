"""Whether a solution has a pole on the real axis. This only ranks its forms, so floating point will do."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.numeric import approximate, complex_zeros, embeddings
from painleve_lsp.analysis.solutions.writing import placeholders

_NEAR = 1e-7


def singular_in_exp(rate: Element, _: Element, below: Element) -> bool:
    poles, (k,) = _numerical_zeros(below, [rate])
    if abs(k.real) < _NEAR and _is_numerical(rate):
        return any(abs(abs(z) - 1) < _NEAR for z in poles)
    return any(abs(z.imag) < _NEAR < z.real for z in poles)


def singular_in_cosh(rate: Element, _: Element, __: Element, below: Element) -> bool:
    t, s = placeholders(rate.field)
    if below.degree(s) or not _is_numerical(below.subs({t: 1})):
        return bool(below.degree(s))
    (pole,), (k,) = _numerical_zeros(below, [rate])
    circular = abs(k.real) < _NEAR and _is_numerical(rate)
    return abs(pole.imag) < _NEAR and (abs(pole.real) < 1 + _NEAR if circular else pole.real > 1 - _NEAR)


def singular_in_wp(g2: Element, g3: Element, above: Element, below: Element) -> bool:
    """On the real axis ℘ takes the values from its largest real branch point up."""
    t, s = placeholders(g2.field)
    if above.degree(s) or above.degree(t) > below.degree(t):
        return True
    z = g2.field(t)
    if not all(_is_numerical(e) for e in (g2, g3, below.subs({t: 1}))):
        return False
    lowest = max(
        (e.real for e in _numerical_zeros(z**3 * 4 - g2 * z - g3)[0] if abs(e.imag) < _NEAR), default=0
    )
    return any(abs(pole.imag) < _NEAR and pole.real > lowest - _NEAR for pole in _numerical_zeros(below)[0])


def _numerical_zeros(poly: Element, others: Sequence[Element] = ()) -> tuple[list[complex], list[complex]]:
    """The zeros of a polynomial in t, and the other values, with symbols at some positive values."""
    t, point = placeholders(poly.field)[0], next(embeddings(poly.field))
    found = []
    for factor in (f for f, _ in poly.factors() if f.degree(t)):
        simple = univariate.square_free(factor.coefficients(t))
        with suppress(ValueError, ZeroDivisionError):
            found += complex_zeros([approximate(c, point) for c in simple])
    return found, [approximate(value, point) for value in others]


def _is_numerical(value: Element) -> bool:
    return not dependencies(value)
