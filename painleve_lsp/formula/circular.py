"""Sines and cosines in the place of imaginary exponentials."""

from __future__ import annotations

from collections.abc import Mapping

from painleve_lsp.algebra.field import Element, normalised
from painleve_lsp.algebra.generators import angle_of, imaginary_unit


def circular(value: Element) -> Element:
    """With cos(k a) + I sin(k a) for each exp(I a)^k. The new symbols only serve for writing."""
    field = value.field
    if not field.chains or (unit := imaginary_unit(field)) is None:
        return value
    for symbol in value.symbols():
        if (angle := angle_of(field, symbol)) is not None:
            above, below = (part.terms([symbol]) for part in (value.numerator(), value.denominator()))
            centre = _centre(below)
            value = _waves(above, centre, angle, unit) / _waves(below, centre, angle, unit)
    return value


def equation(value: Element) -> Element:
    """The element to write for `value = 0`: normalised, and real if it is so but for a factor."""
    field, value = value.field, value.numerator()
    if value and field.chains and (unit := imaginary_unit(field)) is not None:
        for symbol in value.symbols():
            if angle_of(field, symbol) is not None:
                value /= field(symbol) ** _centre(value.terms([symbol]))
        value = circular(value)
        value = value if value.subs({unit.symbols()[0]: 0}) else value / unit
    return normalised(value)


def _centre(terms: Mapping[tuple[int, ...], Element]) -> int:
    return (min(terms)[0] + max(terms)[0]) // 2


def _waves(terms: Mapping[tuple[int, ...], Element], centre: int, angle: Element, unit: Element) -> Element:
    field = angle.field
    total = field(0)
    for (power,), c in terms.items():
        if k := power - centre:
            cos, sin = (field.applied(function, angle * abs(k)) for function in ("cos", "sin"))
            c *= cos + unit * sin * (1 if k > 0 else -1)
        total += c
    return total
