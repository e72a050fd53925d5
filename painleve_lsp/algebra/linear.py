"""Linear systems and determinants over a Field."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from painleve_lsp.algebra.field import Element, Field, deepest
from painleve_lsp.algebra.ring import Symbol

Matrix = Sequence[Sequence[Element]]


@dataclass(frozen=True)
class LinearSolution:
    """`particular` plus any combination of `kernel` solves the system if every residual is zero.

    `kernel` has a vector for each free column, with 1 there. `pivots` are what was divided by.
    """

    particular: list[Element]
    kernel: dict[int, list[Element]]
    residuals: list[Element]
    pivots: list[Element]


def solve_linear(field: Field, matrix: Matrix, right: Sequence[Element] | None = None) -> LinearSolution:
    """Gauss-Jordan elimination that takes the simplest pivot, and the later column among equals."""
    width = len(matrix[0]) if matrix else 0
    if right and len(matrix) == width == 1 and matrix[0][0]:
        return LinearSolution([right[0] / matrix[0][0]], {}, [], [matrix[0][0]])
    rows = [[*row, right[k] if right else field(0)] for k, row in enumerate(matrix)]
    done: dict[int, list[Element]] = {}
    pivots = []
    best = [_simplest(row) for row in rows]
    while entries := [(entry, r) for r, entry in enumerate(best) if entry]:
        (*_, negated), r = min(entries)
        column, row = -negated, rows.pop(r)
        del best[r]
        pivots.append(row[column])
        inverse = row[column].inverse()
        row = [c and c * inverse for c in row]
        used = [(k, -c) for k, c in enumerate(row) if c]
        for r, other in enumerate((*rows, *done.values())):
            if times := other[column]:
                for k, c in used:
                    other[k] += times * c
                if r < len(rows):
                    best[r] = _simplest(other)
        done[column] = row
    kernel = {
        free: [-done[k][free] if k in done else field(int(k == free)) for k in range(width)]
        for free in range(width)
        if free not in done
    }
    particular = [done[k][-1] if k in done else field(0) for k in range(width)]
    return LinearSolution(particular, kernel, [row[-1] for row in rows if row[-1]], pivots)


def dependences(field: Field, values: Sequence[Element], symbols: Sequence[Symbol]) -> list[list[Element]]:
    """A basis of the linear relations between polynomials in the symbols, with coefficients free of these."""
    columns = [value.terms(symbols) for value in values]
    keys = dict.fromkeys(key for column in columns for key in column)
    matrix = [[column.get(key, field(0)) for column in columns] for key in keys]
    return list(solve_linear(field, matrix).kernel.values())


def constant_combination(
    target: Element, values: Sequence[Element], symbols: Sequence[Symbol]
) -> list[Element] | None:
    """Coefficients free of the symbols with which polynomials in these sum to the target, or None."""
    field = deepest([target, *values])
    right, *columns = (value.terms(symbols) for value in (target, *values))
    keys = list(dict.fromkeys(key for column in (right, *columns) for key in column))
    matrix = [[column.get(key, field(0)) for column in columns] for key in keys]
    found = solve_linear(field, matrix, [right.get(key, field(0)) for key in keys])
    return None if found.residuals else found.particular


def _simplest(row: Sequence[Element]) -> tuple[int, int, int] | None:
    """The terms, the degree and the negated column of the best pivot in a row with its right side."""
    sizes = ((len(c.num), int(c.num.total_degree()), -k) for k, c in enumerate(row[:-1]) if c)
    return min(sizes, default=None)


def determinant(field: Field, matrix: Matrix) -> Element:
    """By minors, which divides by nothing and suits small sparse matrices."""

    @cache
    def minor(columns: tuple[int, ...]) -> Element:
        if not columns:
            return field(1)
        row = matrix[len(matrix) - len(columns)]
        return field.dot(
            (-row[c] if k % 2 else row[c], minor(columns[:k] + columns[k + 1 :]))
            for k, c in enumerate(columns)
            if row[c]
        )

    return minor(tuple(range(len(matrix))))
