"""The kernel of a matrix with parameters, and the values of the parameters that give it one.

Fraction-free elimination on the columns. A pivot that may vanish splits the search: either it does not,
or one of its factors does, and then that factor is used to simplify every entry.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from heapq import nsmallest

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.ring import Symbol

# The rows that record which combination a column is: all of it, and the part that must not vanish.
WHOLE, TOP = -1, -2
_PIVOTS_TRIED = 3

Column = dict[int, Element]
Size = tuple[bool, int, int, int]


def _simplest(column: Column) -> list[Size]:
    """The best pivots of a column: whether each is a sum, its degree, its length and its row."""
    sizes = ((len(e.num) > 1, int(e.num.total_degree()), len(e.num), row) for row, e in column.items())
    return nsmallest(_PIVOTS_TRIED, (size for size in sizes if size[-1] >= 0))


@dataclass(frozen=True)
class Branch:
    """The `equations` were solved for the symbols in `solved`, in order, but for the `nonlinear` ones."""

    columns: list[Column]
    nonzero: frozenset[Element]
    equations: tuple[Element, ...] = ()
    solved: tuple[Symbol, ...] = ()
    nonlinear: int = 0


class Elimination:
    """`work` is spent as entries are computed. `limited` tells whether a branch was given up."""

    def __init__(self, unknowns: Sequence[Symbol], work: int) -> None:
        self.unknowns = list(unknowns)
        self.work = work
        self.limited = False
        self._simplest: dict[int, tuple[Column, list[Size]]] = {}

    def kernel(self, branch: Branch) -> Iterator[tuple[Element, Branch]]:
        """Combinations that vanish in every row, each with the branch on which it does."""
        later: list[tuple[Branch, Element]] = []
        while True:
            yield from ((c[WHOLE], branch) for c in branch.columns if TOP in c and max(c) < 0)
            branch = replace(branch, columns=[c for c in branch.columns if max(c) >= 0])
            if not any(TOP in column for column in branch.columns):
                break
            position, row, unsure = self._pivot(branch)
            if self.work < 0 or (
                unsure and len(branch.columns[position][row].num) > limits.INTEGRAL_ENTRY_TERMS.most
            ):
                self.limited = True
                break
            for factor in unsure:
                later.append((branch, factor))
                branch = replace(branch, nonzero=branch.nonzero | {factor})
            branch = replace(branch, columns=self._eliminated(branch.columns, position, row))
        for earlier, factor in later:
            for special in self._vanishing(earlier, factor):
                yield from self.kernel(special)

    def factors(self, value: Element) -> list[Element]:
        """Those that may vanish."""
        return [f for f, _ in value.factors() if any(s in self.unknowns for s in f.symbols())]

    def _pivot(self, branch: Branch) -> tuple[int, int, list[Element]]:
        """The simplest entry, preferring a monomial that cannot vanish; and its factors that can."""
        self._simplest = {id(c): self._simplest.get(id(c)) or (c, _simplest(c)) for c in branch.columns}
        entries = sorted(
            (*size, TOP in column, position)
            for position, column in enumerate(branch.columns)
            for size in self._simplest[id(column)][1]
        )
        self.work -= len(entries)
        first = None
        for is_sum, _, _, row, _, position in entries:
            if first is not None and is_sum:
                break
            entry = branch.columns[position][row]
            unsure = [f for f in self.factors(entry) if f not in branch.nonzero]
            if not unsure:
                return position, row, []
            first = first or (position, row, unsure)
            self.work -= 4
        assert first is not None
        return first

    def _eliminated(self, columns: list[Column], position: int, row: int) -> list[Column]:
        pivot, found = columns[position], []
        for column in columns[:position] + columns[position + 1 :]:
            if row in column:
                ratio, zero = -column[row] / pivot[row], pivot[row].field(0)
                above, below = ratio.numerator(), ratio.denominator()
                scaled = column if ratio.den is None else {k: e * below for k, e in column.items()}
                column = scaled | {k: scaled.get(k, zero) + e * above for k, e in pivot.items()}
                column = self._tidy(column, ratio.den is not None)
            found.append(column)
        return found

    def _tidy(self, column: Mapping[int, Element], divide: bool = True) -> Column:
        """Without zeros and common factors. Those cannot vanish, as the combination itself never does."""
        column = {k: e for k, e in column.items() if e}
        self.work -= sum(2 + len(e.num) // 2 for e in column.values())
        if not divide or max(column, default=WHOLE) < 0:
            return column
        first, *others = sorted(column.values(), key=lambda e: len(e.num))
        ring = first.field.ring
        common = ring.fit(first.num)
        for entry in others:
            if (common := common.gcd(ring.fit(entry.num))).is_constant():
                return column
        return {k: Element(e.field, ring.fit(e.num) / common) for k, e in column.items()}

    def _vanishing(self, branch: Branch, factor: Element) -> Iterator[Branch]:
        if self.work < 0:
            self.limited = True
            return
        equations = (*branch.equations, factor)
        linear = [s for s in self.unknowns if factor.degree(s) == 1]
        unsure = {s: [f for f in self.factors(factor.partial(s)) if f not in branch.nonzero] for s in linear}
        symbol = min(linear, key=lambda s: len(unsure[s]), default=None)
        if symbol is None:
            if branch.nonlinear == limits.INTEGRAL_NONLINEAR_CONDITIONS.most:
                self.limited = True
            else:
                columns = [self._modulo(column, factor) for column in branch.columns]
                columns = [c for c in columns if WHOLE in c]
                yield replace(branch, columns=columns, equations=equations, nonlinear=branch.nonlinear + 1)
            return
        rest, top = factor.coefficients(symbol)
        nonzero = branch.nonzero.union(unsure[symbol])
        yield from self._substituted(
            replace(branch, nonzero=nonzero, equations=equations), symbol, -rest / top
        )
        for part in unsure[symbol]:
            # The factor is still to vanish: it is met again among the entries.
            yield from self._vanishing(replace(branch, equations=equations), part)

    def _substituted(self, branch: Branch, symbol: Symbol, value: Element) -> Iterator[Branch]:
        size = len(value.num) + len(value.denominator().num)
        entries = [*branch.nonzero, *(e for column in branch.columns for e in column.values())]
        cost = sum(4 + (len(e.num) + 10) * (size * e.degree(symbol)) ** 2 // 16 for e in entries)
        if cost > self.work // 4:
            self.limited = True
            return
        self.work -= cost
        images = [e.subs({symbol: value}) for e in branch.nonzero]
        if not all(images):
            return
        columns, below = [], value.denominator()
        for column in branch.columns:
            scale = below ** max(e.degree(symbol) for e in column.values())
            columns.append(self._tidy({k: e.subs({symbol: value}) * scale for k, e in column.items()}))
        nonzero = frozenset(f for image in images for f in self.factors(image))
        yield replace(
            branch,
            columns=[c for c in columns if WHOLE in c],
            nonzero=nonzero,
            solved=(*branch.solved, symbol),
        )

    def _modulo(self, column: Column, factor: Element) -> Column:
        ring = factor.field.ring
        rests = {k: e.field.fraction(ring.fit(e.num) % ring.fit(factor.num)) for k, e in column.items()}
        return self._tidy(rests, divide=False)
