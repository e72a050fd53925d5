"""Whether an integral is a function of those already found, by the rank of their gradients.

The rank is taken at a random point modulo a prime of 30 bits. It can only come out too low, with a chance of
about the degree of a minor in 10⁹.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import nmod_mat

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.errors import Undefined
from painleve_lsp.algebra.field import Derivation, Element
from painleve_lsp.algebra.modular import Reduction
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.integrals.dynamics import Dynamics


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
    case, rows = candidate.case, []
    for other in known:
        if other.case.contains(case):
            with suppress(Undefined):  # its formula fails in this case
                rows += _gradients(system, other, case, only_autonomous=candidate.autonomous)
    image = Reduction(case.field)

    def rank(vectors: list[list[Element]]) -> int:
        return int(nmod_mat([[*map(image, row)] for row in vectors], image.prime).rank()) if vectors else 0

    return rank([*rows, *_gradients(system, candidate, case, only_autonomous=False)]) > rank(rows)


def shortened(system: Dynamics, found: Found, known: Sequence[Found]) -> Element:
    """The value less multiples of known integrals, and of the energy's square, where terms cancel."""
    case, value = found.case, found.value
    if not found.autonomous:
        return value

    def terms(integral: Element) -> dict[tuple[int, ...], Element]:
        return (integral * system.divisor).terms(system.generators)

    others = [case.named(case.at(f.value)) for f in known if f.autonomous and f.case.contains(case)]
    for lower in (*(e**2 for e in others[:1]), *others, system.field(1)):
        if system.slopes.keys() & (lower * system.divisor).denominator().symbols():
            continue
        own, theirs = terms(value), terms(lower)
        tried = [value - lower * own[m] / theirs[m] for m in theirs if m in own]
        value = min([value, *tried], key=lambda v: (len(terms(v)), len(v.num)))
    return value


def _gradients(system: Dynamics, found: Found, case: Component, only_autonomous: bool) -> list[list[Element]]:
    """By the state variables alone: the derivative by time follows from them.

    The gradients for the conjugate values of k span what their coefficients in powers of k do.
    """
    field, zero = system.field, case.field(0)
    fixing = case.at(found.fixing).coefficients(found.rate)
    if len(fixing) < 2 or (only_autonomous and fixing[0]):
        return []
    modulus = [zero, zero + 1] if only_autonomous else univariate.square_free(fixing)
    jets = [s for s in system.slopes if s.base in system.equations.unknowns]
    slopes = (case.at(Derivation(field, {jet: field(1)}.get)(found.value)) for jet in jets)
    rests = [univariate.divide(slope.coefficients(found.rate), modulus)[1] for slope in slopes]
    return [[rest[k] if k < len(rest) else zero for rest in rests] for k in range(len(modulus) - 1)]
