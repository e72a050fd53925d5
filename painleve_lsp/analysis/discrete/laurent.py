"""Lazy Laurent series in ε, with coefficients in a prime field or in a Field."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from operator import mul
from typing import Any

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.errors import GaveUp


class Laurent:
    """The sum of self[k] ε^(start + k). `compute` is called once for each k, in order."""

    def __init__(self, start: int, compute: Callable[[int], Any]) -> None:
        self.start = start
        self._compute = compute
        self._known: list[Any] = []

    @staticmethod
    def polynomial(coefficients: Sequence[Any]) -> Laurent:
        return Laurent(0, lambda k: coefficients[k] if k < len(coefficients) else coefficients[0] * 0)

    def __getitem__(self, k: int) -> Any:
        while len(self._known) <= k:
            if k >= limits.CONFINEMENT_SERIES_TERMS.most:
                raise GaveUp(f"more than {limits.CONFINEMENT_SERIES_TERMS.most} terms of a series")
            self._known.append(self._compute(len(self._known)))
        return self._known[k]

    @property
    def computed(self) -> int:
        return len(self._known)

    def _through(self, k: int) -> list[Any]:
        last = self[k]
        return [*self._known[:k], last]

    @cached_property
    def trimmed(self) -> Laurent:
        """The same series, starting at its first nonzero term."""
        skipped = 0
        while not self[skipped]:
            skipped += 1
        return Laurent(self.start + skipped, lambda k: self[k + skipped]) if skipped else self

    def __mul__(self, other: Laurent) -> Laurent:
        def coefficient(k: int) -> Any:
            return sum(map(mul, self._through(k), reversed(other._through(k))))

        return Laurent(self.start + other.start, coefficient)

    def __truediv__(self, other: Laurent) -> Laurent:
        """The divisor must be trimmed."""
        inverse = 1 / other[0]

        def coefficient(k: int) -> Any:
            return (self[k] - sum(map(mul, quotient._known, reversed(other._through(k))))) * inverse

        quotient = Laurent(self.start - other.start, coefficient)
        return quotient


def combination(terms: Sequence[tuple[Any, Laurent]], watch: Callable[[Any], Any]) -> Laurent:
    """The sum of multiples of series. Each coefficient passes through `watch`, which may limit its size."""
    start = min(series.start for _, series in terms)

    def coefficient(k: int) -> Any:
        total = terms[0][0] * 0
        for factor, series in terms:
            if series.start <= start + k:
                total += factor * series[start + k - series.start]
        return watch(total)

    return Laurent(start, coefficient)
