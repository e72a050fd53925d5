"""Series that are computed one coefficient at a time, and remembered.

`Series` is for solving a recurrence: it has two indices, and its newest coefficient can be corrected.
`Laurent` is for iterating a map: it divides, finds its own first term, and also works modulo a prime.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from operator import mul
from typing import Any

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.field import Element, Field


class Series:
    """A coefficient is addressed by (row, column), and is None where it is zero."""

    def __init__(self, compute: Callable[[int, int], Element | None]) -> None:
        self._compute = compute
        self.rows: list[list[Element | None]] = []

    def row(self, row: int, column: int) -> list[Element | None]:
        """The row, known at least up to the column."""
        rows = self.rows
        while len(rows) <= row:
            rows.append([])
        known = rows[row]
        while len(known) <= column:
            value = self._compute(row, len(known))
            known.append(value if value is not None and value.num else None)
        return known

    def at(self, row: int, column: int) -> Element | None:
        return self.row(row, column)[column]

    def knows(self, row: int, column: int) -> bool:
        return row < len(self.rows) and column < len(self.rows[row])

    def add(self, row: int, column: int, change: Element) -> None:
        """Correct a coefficient on which no later one has been built."""
        old = self.rows[row][column]
        self.rows[row][column] = (change if old is None else old + change) or None


def one(field: Field) -> Series:
    return Series(lambda row, column: None if row or column else field(1))


def product_at(field: Field, left: Series, right: Series, row: int, column: int) -> Element | None:
    """One coefficient of the product."""
    pairs = [
        (a, b)
        for m in range(row + 1)
        for a, b in zip(left.row(m, column), right.row(row - m, column)[column::-1])
        if a is not None and b is not None
    ]
    return field.dot(pairs) if pairs else None


def product(field: Field, left: Series, right: Series) -> Series:
    return Series(partial(product_at, field, left, right))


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
            limits.CONFINEMENT_SERIES_TERMS.require(k + 1)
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
