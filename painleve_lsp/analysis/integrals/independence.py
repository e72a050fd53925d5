"""Whether an integral is a function of those already found, by the rank of their gradients at a point.

This only shortens the list, so floating point will do.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.field import Derivation, Element
from painleve_lsp.algebra.numeric import Point, approximate, complex_zeros, embeddings
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.integrals.dynamics import Dynamics

_TOLERANCE = 1e-8


@dataclass(frozen=True)
class Found:
    """`value` times exp(kt) is an integral on `case`, with k a zero of the polynomial `fixing`."""

    value: Element
    rate: Symbol
    fixing: Element
    case: Component

    @property
    def autonomous(self) -> bool:
        return self.fixing == self.fixing.field(self.rate)


def is_new(system: Dynamics, candidate: Found, known: Sequence[Found]) -> bool:
    """An integral without exp(kt) is worth having even if it is a quotient of others with it."""
    case = candidate.case
    embedding = next(embeddings(case.field))
    point = {**embedding, **{s: approximate(value, embedding) for s, value in case.values.items()}}
    basis: list[list[complex]] = []
    for other in known:
        if other.case.contains(case):
            with suppress(ZeroDivisionError, ValueError):
                for rate, gradient in _gradients(system, other, point):
                    if abs(rate) < _TOLERANCE or not candidate.autonomous:
                        _extend(basis, gradient)
    return any(_extend(basis, gradient) for _, gradient in _gradients(system, candidate, point))


def shortened(system: Dynamics, found: Found, known: Sequence[Found]) -> Element:
    """The value less multiples of known integrals, such as the energy, where that cancels terms."""
    case, value = found.case, found.value
    if not found.autonomous:
        return value

    def terms(integral: Element) -> dict[tuple[int, ...], Element]:
        return (integral * system.divisor).terms(system.generators)

    others = (case.named(case.at(f.value)) for f in known if f.autonomous and f.case.contains(case))
    for lower in (*others, system.field(1)):
        own, theirs = terms(value), terms(lower)
        tried = [value - lower * own[m] / theirs[m] for m in theirs if m in own]
        value = min([value, *tried], key=lambda v: (len(terms(v)), len(v.num)))
    return value


def _gradients(system: Dynamics, found: Found, point: Point) -> Iterator[tuple[complex, list[complex]]]:
    """By the state variables alone: the derivative by time follows from them."""
    field = system.field
    jets = [s for s in system.slopes if s.base in system.equations.unknowns]
    poly = [approximate(c, point) for c in found.fixing.coefficients(found.rate)]
    slopes = [Derivation(field, {jet: field(1)}.get)(found.value) for jet in jets]
    for rate in complex_zeros(poly):
        yield rate, [approximate(slope, {**point, found.rate: rate}) for slope in slopes]


def _extend(basis: list[list[complex]], vector: list[complex]) -> bool:
    """Add the vector to an orthonormal basis, unless it lies in its span."""
    size = _length(vector)
    for unit in basis:
        shadow = sum(a * b.conjugate() for a, b in zip(vector, unit))
        vector = [a - shadow * b for a, b in zip(vector, unit)]
    if (left := _length(vector)) <= _TOLERANCE * size:
        return False
    basis.append([a / left for a in vector])
    return True


def _length(vector: Sequence[complex]) -> float:
    return float(sum(abs(a) ** 2 for a in vector) ** 0.5)
