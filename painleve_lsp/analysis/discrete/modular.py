"""Random values for the coefficients of a map, in a large prime field."""

from __future__ import annotations

import random
from collections.abc import Callable
from itertools import count
from math import prod
from typing import Any, TypeVar

from flint import fmpz, nmod, nmod_poly

from painleve_lsp.algebra.errors import GaveUp, Undefined
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.ring import ROOT_SLOTS, Symbol, sparse_terms
from painleve_lsp.analysis.discrete.maps import Map

T = TypeVar("T")
Terms = list[tuple[Any, list[tuple[Symbol, int]]]]

_SMALLEST_PRIME = 1 << 40
_TRIES = 200


class _NoRoot(Exception):
    """An algebraic generator has no value in this prime field."""


class Sample:
    """The values are seeded, so that a result never changes from run to run."""

    def __init__(self, mapping: Map, prime: int) -> None:
        self.mapping = mapping
        self.prime = prime
        self._read: dict[int, tuple[Element, Terms, Terms]] = {}
        self._known: dict[tuple[Symbol, int], Any] = {}

    def number(self, label: str) -> Any:
        return nmod(random.Random(f"{label} {self.prime}").randrange(1, self.prime), self.prime)

    def __call__(self, value: Element, time: int) -> Any:
        """The element at n + time. Raises Undefined."""
        if id(value) not in self._read:
            self._read[id(value)] = value, self._terms(value), self._terms(value.denominator())
        above, below = (
            sum(prod((self._symbol(value, s, time) ** k for s, k in powers), start=c) for c, powers in terms)
            for terms in self._read[id(value)][1:]
        )
        if not below:
            raise Undefined
        return above / below

    def _terms(self, value: Element) -> Terms:
        return [
            (nmod(c.p, self.prime) / c.q, [(value.field.at(slot), k) for slot, k in powers])
            for c, powers in sparse_terms(value.num)
        ]

    def _symbol(self, value: Element, symbol: Symbol, time: int) -> Any:
        recurrence = self.mapping.recurrence
        if time and symbol in recurrence.shifts and symbol not in recurrence.state:
            shift = recurrence.shifts[symbol]
            symbol, time = recurrence.term(shift.name, shift.offset + time), 0
        if (symbol, time) not in self._known:
            self._known[symbol, time] = self._chosen(value, symbol, time)
        return self._known[symbol, time]

    def _chosen(self, value: Element, symbol: Symbol, time: int) -> Any:
        mapping, recurrence, field = self.mapping, self.mapping.recurrence, value.field
        if symbol.slot < ROOT_SLOTS:
            minimal = field.minimal(field.roots[ROOT_SLOTS - 1 - symbol.slot])
            roots = nmod_poly([self(c, time) for c in minimal], self.prime).roots()
            if not roots:
                raise _NoRoot
            return min((root for root, _ in roots), key=int)
        if symbol in recurrence.shifts and (source := mapping.source(symbol)):
            return self(*source)
        if symbol in recurrence.ratios:
            return self.number(symbol.name) * self(recurrence.ratios[symbol], 0) ** time
        return self.number(symbol.name) + (time if symbol is recurrence.index else 0)


def sampled(mapping: Map, compute: Callable[[Sample], T]) -> T:
    """Run the computation in the first prime field that has the algebraic numbers it meets."""
    primes = (p for p in count(_SMALLEST_PRIME + 1, 2) if fmpz(p).is_probable_prime())
    for _, prime in zip(range(_TRIES), primes):
        try:
            return compute(Sample(mapping, prime))
        except _NoRoot:
            continue
    raise GaveUp("the algebraic numbers of the map")
