"""The linear system for P: its columns are the monomials m, and its rows those of (d/dt + k)(m/divisor)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby, islice
from typing import TypeAlias

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.analysis.integrals.dynamics import Dynamics, Weights
from painleve_lsp.analysis.integrals.kernel import TOP, WHOLE, Column

Weighted: TypeAlias = tuple[Fraction, Element]
Level: TypeAlias = tuple[Fraction, list[Column]]

# Rows count down, so that those of heavy monomials go first: they soon tell whether there is a kernel.
_FIRST_ROW = 1 << 30


def polynomials(system: Dynamics, weights: Weights) -> Iterator[Weighted]:
    """The monomials of P, with the weights of their quotients by the divisor."""
    field, shift = system.field, system.weight(system.divisor, weights)
    times = [field(system.time) ** k for k in range(system.time_degree + 1)]
    generators = [(weights.of[s], field(s)) for s in system.slopes]
    for weight, monomial in monomials(generators, weights.bound + shift):
        yield from ((weight - shift, monomial * t) for t in times)
        if not weight and not system.time_degree:
            yield -shift, field(system.time) * system.divisor  # a constant force has an integral u' - a t


def monomials(generators: Sequence[Weighted], bound: Fraction) -> Iterator[Weighted]:
    """The products of generators of positive weights, in order of weight.

    >>> from painleve_lsp.algebra.field import Field, Ring
    >>> u, v = map(Field(Ring(["t"])).symbol, "uv")
    >>> [m for _, m in monomials([(Fraction(2), u), (Fraction(3), v)], Fraction(5))]
    [1, u, v, u^2, u*v]
    """
    waiting = [(Fraction(0), 0, generators[0][1].field(1))]
    while waiting:
        waiting.sort(key=lambda item: item[:2], reverse=True)
        weight, first, monomial = waiting.pop()
        yield weight, monomial
        for k, (own, generator) in enumerate(generators[first:], first):
            if weight + own <= bound:
                waiting.append((weight + own, k, monomial * generator))


def levels(system: Dynamics, basis: Iterable[Weighted], rate: Element) -> Iterator[Level]:
    """For each weight in turn, the columns of all monomials up to it. Raises GaveUp if they are too many."""
    scale = system.denominator * system.divisor**2
    lower: list[Column] = []
    rows: dict[tuple[int, ...], int] = {}

    def column(monomial: Element) -> Column:
        candidate = monomial / system.divisor
        image = (system.derivative(candidate) + candidate * rate) * scale
        terms = image.terms(system.generators).items()
        return {WHOLE: monomial} | {rows.setdefault(powers, _FIRST_ROW - len(rows)): c for powers, c in terms}

    most = limits.INTEGRAL_MONOMIALS.most
    for weight, group in groupby(islice(basis, most + 1), key=lambda pair: pair[0]):
        heaviest = [monomial for _, monomial in group]
        if len(lower) + len(heaviest) > most or sum(map(len, lower)) > limits.INTEGRAL_ENTRIES.most:
            raise GaveUp("the number of monomials")
        top = list(map(column, heaviest))
        if lower or 1 not in heaviest:
            yield weight, [*lower, *(c | {TOP: c[WHOLE]} for c in top)]
        lower += top
