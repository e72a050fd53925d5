"""An algebraic extension as a vector space over a Field below it."""

from __future__ import annotations

from math import prod

from painleve_lsp.algebra.field import Element, Field, power_sums


def degree_over(field: Field, base: Field) -> int:
    return prod(root.degree for root in field.roots_over(base))


def coordinates(value: Element, base: Field) -> dict[tuple[int, ...], Element]:
    """The nonzero ones, by the powers of the generators."""
    terms = value.terms([root.symbol for root in value.field.roots_over(base)])
    return {powers: base(c) for powers, c in terms.items()}


def trace(value: Element, base: Field) -> Element:
    """The sum of the conjugates."""
    field = value.field
    for root in reversed(field.roots_over(base)):
        value = field.dot(zip(value.coefficients(root.symbol), power_sums(field, root)))
    return base(value)
