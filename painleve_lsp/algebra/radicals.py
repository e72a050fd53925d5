"""Algebraic numbers written as radicals, so that a formula needs no side condition."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from painleve_lsp.algebra import limits, univariate
from painleve_lsp.algebra.elementary import Elementary
from painleve_lsp.algebra.errors import GaveUp, Undefined
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.ring import Symbol

Conjugate = dict[Symbol, Element]


@dataclass(frozen=True, slots=True)
class Embedding:
    """Takes the elements of one extension into `field`, where its generators have the `images`."""

    field: Field
    images: dict[Symbol, Element]

    def __call__(self, value: Element) -> Element:
        total = self.field(0)
        for powers, coefficient in value.terms(list(self.images)).items():
            term = self.field(coefficient)
            for image, power in zip(self.images.values(), powers):
                term *= image**power
            total += term
        return self.field(total)


def in_radicals(base: Field, extension: Field) -> Embedding | None:
    """One embedding of the extension in radicals over `base`, if each step is quadratic or binomial."""
    return next(conjugates(base, extension), None)


def conjugates(base: Field, extension: Field) -> Iterator[Embedding]:
    """The embeddings for each sign of each square root. A higher radical takes its principal value."""

    def extended(embedding: Embedding) -> Iterator[Embedding]:
        position = len(base.roots) + len(embedding.images)
        if position == len(extension.roots):
            yield embedding
            return
        root, functions = extension.roots[position], Elementary(embedding.field)
        low, *middle, _ = map(embedding, extension.minimal(root))
        images = []
        if root.degree == 2:
            images = _quadratic_zeros(functions, low, middle[0])
        elif not any(middle):
            images = [functions.power(-low, Fraction(1, root.degree))]
        for image in images:
            yield from extended(Embedding(functions.field, {**embedding.images, root.symbol: image}))

    return extended(Embedding(base, {}))


def explicit_zeros(field: Field, poly: Sequence[Element]) -> list[Element] | None:
    """The zeros of a polynomial of degree at most two, or quadratic in the square; else None.

    Each lies in an extension of the field of its own.
    """
    poly = univariate.monic([field(c) for c in poly])
    if len(poly) == 2:
        return [-poly[0]]
    if len(poly) == 3:
        return _quadratic_zeros(Elementary(field), poly[0], poly[1])[:: -1 if poly[1] else 1]
    if len(poly) == 5 and not poly[1] and not poly[3]:
        squares = explicit_zeros(field, poly[::2]) or []
        return [z for s in squares for z in explicit_zeros(s.field, [-s, field(0), field(1)]) or []]
    return None


def explicit_solutions(field: Field, triangle: Mapping[Symbol, Element]) -> list[Conjugate]:
    """Every solution of a triangular set, or none if square roots cannot write them briefly."""
    found: list[tuple[Field, Conjugate]] = [(field, {})]
    for symbol, equation in triangle.items():
        longer = []
        for within, known in found:
            try:
                zeros = explicit_zeros(within, [within(c).subs(known) for c in equation.coefficients(symbol)])
            except (GaveUp, Undefined):
                zeros = None
            if zeros is None:
                return []
            longer += [(z.field, {**known, symbol: z}) for z in zeros]
        if len(found := longer) > limits.EXPLICIT_CONJUGATES.most:
            return []
    return [known for _, known in found]


def _quadratic_zeros(functions: Elementary, constant: Element, slope: Element) -> list[Element]:
    """Of z² + slope z + constant, the one with the principal root first."""
    gap = functions.power(slope**2 - constant * 4, Fraction(1, 2))
    return [(gap - slope) / 2, (-gap - slope) / 2]
