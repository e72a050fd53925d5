"""Power series in two variables, computed one coefficient at a time and remembered.

A coefficient is addressed by (row, column), and is None where it is zero.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from painleve_lsp.algebra.field import Element, Field


class Series:
    def __init__(self, compute: Callable[[int, int], Element | None]) -> None:
        self._compute = compute
        self.rows: list[list[Element | None]] = []

    def row(self, row: int, column: int) -> list[Element | None]:
        """The row, known at least up to the column."""
        while len(self.rows) <= row:
            self.rows.append([])
        known = self.rows[row]
        while len(known) <= column:
            known.append(self._compute(row, len(known)) or None)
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
