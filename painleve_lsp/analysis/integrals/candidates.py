"""The linear system for P: its columns are the monomials m, and its rows those of (d/dt + k)(m/divisor)."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby, islice

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.integrals.dynamics import Dynamics, Weights
from painleve_lsp.analysis.integrals.kernel import TOP, WHOLE, Column

# Rows count down, so that those of heavy monomials go first: they soon tell whether there is a kernel.
_FIRST_ROW = 1 << 30


def levels(system: Dynamics, weights: Weights, rate: Symbol) -> Iterator[tuple[Fraction, list[Column]]]:
    """For each weight of P/divisor in turn, the columns of all monomials up to it.

    It stops before the bound if the system grows too large.
    """
    field, divisor = system.field, system.divisor
    shift = system.weight(divisor, weights)
    times = [field(system.time) ** k for k in range(system.time_degree + 1)]
    scale = system.denominator * divisor**2
    lower: list[Column] = []
    rows: dict[tuple[int, ...], int] = {}

    def column(monomial: Element) -> Column:
        candidate = monomial / divisor
        image = (system.derivative(candidate) + candidate * field(rate)) * scale
        terms = image.terms(system.generators).items()
        return {WHOLE: monomial} | {rows.setdefault(powers, _FIRST_ROW - len(rows)): c for powers, c in terms}

    ordered = islice(_monomials(system, weights, weights.bound + shift), limits.INTEGRAL_MONOMIALS.most + 1)
    for weight, group in groupby(ordered, key=lambda pair: pair[0]):
        monomials = [m * t for _, m in group for t in times]
        if not weight and not system.time_degree:
            # A constant force has an integral such as u' - a t.
            monomials.append(field(system.time) * divisor)
        if (
            len(lower) + len(monomials) > limits.INTEGRAL_MONOMIALS.most
            or sum(map(len, lower)) > limits.INTEGRAL_ENTRIES.most
        ):
            return
        top = list(map(column, monomials))
        if weight:
            yield weight - shift, [*lower, *(c | {TOP: c[WHOLE]} for c in top)]
        lower += top


def _monomials(system: Dynamics, weights: Weights, bound: Fraction) -> Iterator[tuple[Fraction, Element]]:
    """In order of weight."""
    state = list(system.slopes)
    waiting = [(Fraction(0), 0, system.field(1))]
    while waiting:
        waiting.sort(key=lambda item: item[:2], reverse=True)
        weight, first, monomial = waiting.pop()
        yield weight, monomial
        for k, symbol in enumerate(state[first:], first):
            if weight + weights.of[symbol] <= bound:
                waiting.append((weight + weights.of[symbol], k, monomial * system.field(symbol)))
