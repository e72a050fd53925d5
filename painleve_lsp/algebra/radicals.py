"""Algebraic generators written as radicals, so that a formula needs no side condition."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from painleve_lsp.algebra.elementary import Elementary
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.ring import Symbol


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
        low, *middle, _ = map(embedding, Element(extension, root.minimal).coefficients(root.symbol))
        images = []
        if root.degree == 2:
            radical = functions.power(middle[0] ** 2 / 4 - low, Fraction(1, 2))
            images = [radical - middle[0] / 2, -radical - middle[0] / 2]
        elif not any(middle):
            images = [functions.power(-low, Fraction(1, root.degree))]
        for image in images:
            yield from extended(Embedding(functions.field, {**embedding.images, root.symbol: image}))

    return extended(Embedding(base, {}))
