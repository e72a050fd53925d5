"""The one series engine: Laurent and Puiseux series of a family, and their Fuchsian perturbation.

The unknowns are the sum of ε^n u_j^(n) χ^(p + j). Each coefficient solves P(j) u_j^(n) + Q_j^(n) = 0,
where Q holds earlier coefficients only. At a Fuchs index this gives a no-log condition, and the
series goes on as if it held (Conte, Fordy and Pickering, A perturbative Painlevé approach to nonlinear
differential equations). Row n of each series starts at n times the lowest index.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property, partial
from math import lcm, prod

from painleve_lsp.algebra import work
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.linear import solve_linear
from painleve_lsp.algebra.polyhedra import form_value, minus
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.series import Series, one, product
from painleve_lsp.analysis.local.balance import Balance, NoLog
from painleve_lsp.analysis.local.chart import Relation, lowest
from painleve_lsp.analysis.local.frame import Jet


@dataclass(frozen=True)
class _Term:
    """A series times a coefficient, whose Taylor series in χ is known as far as `taylor` goes."""

    taylor: list[Element]
    series: Series
    start: int


class Expansion:
    """For a balance with rational exponents and a nonzero indicial polynomial.

    Powers of χ advance by 1/`steps`. `conditions` and `free` hold what has been met so far. `choose`
    gives a value to each free coefficient after the leading ones, which else stay symbols. The
    polynomials of `also` can be expanded along the series.

    The Weierstrass function is 1/χ² + g₂χ²/20 + ...:

    >>> from painleve_lsp.analysis.local.search import find_families
    >>> from painleve_lsp.analysis.reading import example
    >>> series = Expansion(find_families(example("u'' = 6u^2 - g/2")).balances[0])
    >>> [series.coefficient(0, step) for step in range(7)]
    [1, 0, 0, 0, g/20, 0, u_6]
    """

    def __init__(
        self,
        balance: Balance,
        choose: Callable[[Symbol], Element] | None = None,
        also: Sequence[Relation] = (),
    ) -> None:
        self.balance = balance
        self.field = field = balance.field
        self.frame = frame = balance.chart.frame
        self._choose = choose or field
        self.conditions: list[NoLog] = []
        self.free = list(balance.arbitrary)
        gaps = [
            [form_value(minus(m.weight, top[0].weight), balance.weights) for m in relation]
            for relation, top in zip(balance.chart.relations, balance.dominant)
        ]
        rows = (balance.indices, *gaps, *map(self._gaps, also))
        self.steps = lcm(*(n.denominator for row in rows for n in row))
        self._scale = -self.steps if balance.closed else self.steps
        self._exponents = [p.as_integer_ratio() for p in balance.weights]
        self._tangential = {v: frame.partial(field, v) for v in frame.along}
        self._solved: list[list[list[Element | None]]] = [[[c or None for c in balance.leading]]]
        self._nodes: dict[tuple[Jet, ...], Series] = {}
        self._jets: list[tuple[Series, Jet]] = []
        self._products: list[tuple[Series, Series, Series]] = []  # each after its two factors
        self._terms = [
            [
                _Term([m.coefficient], self._node(m.factors), int(g * self._scale))
                for m, g in zip(relation, row)
            ]
            for relation, row in zip(balance.chart.relations, gaps)
        ]

    def coefficient(self, unknown: int, step: int) -> Element:
        """The coefficient of χ^(p + step/steps) at order zero."""
        self._extend(0, step)
        return self._solved[0][step][unknown] or self.field(0)

    def series_of(self, polynomial: Relation) -> Callable[[int], Element]:
        """The coefficient at each step of a polynomial of `also`, from the order of its dominant terms on."""
        gaps = zip(polynomial, self._gaps(polynomial))
        terms = [_Term([m.coefficient], self._node(m.factors), int(g * self._scale)) for m, g in gaps]

        @cache
        def coefficient(step: int) -> Element:
            self._extend(0, step)
            return self._residual(terms, 0, step)

        return coefficient

    def _gaps(self, polynomial: Relation) -> list[Fraction]:
        least = lowest(polynomial, self.balance.weights)[0]
        return [form_value(m.weight, self.balance.weights) - least for m in polynomial]

    @property
    def known(self) -> int:
        """How many steps of order zero have been computed."""
        return len(self._solved[0])

    def reach(self, order: int, index: Fraction | None = None) -> None:
        """Compute every no-log condition of this perturbation order, or those up to the index."""
        top = max((int(j * self._scale) for j in self.balance.indices), default=0)
        last = max(top, 0) if index is None else int(index * self._scale)
        self._extend(order, last - (order and order * self._low))

    @cached_property
    def missing(self) -> dict[Fraction, dict[int, list[Element]]]:
        """The directions, by index, of the arbitrary constants that order zero cannot hold."""
        balance, found = self.balance, {}
        for index in balance.indices:
            held = index > 0 or (index == 0 and balance.indices[index] <= len(balance.arbitrary))
            if held and not balance.closed:
                continue
            kernel = dict(solve_linear(self.field, balance.matrix_at(index)).kernel)
            if index == -1 and not any(o.power for o in balance.chart.offsets):
                # One direction only moves the singularity.
                logged = {o.unknown for o in balance.chart.offsets if o.power is None}
                moving = [k for k in kernel if k in logged or balance.leading[k] * balance.weights[k]]
                kernel = {k: vector for k, vector in kernel.items() if k not in moving[:1]}
            if kernel:
                found[index] = kernel
        return found

    @cached_property
    def _low(self) -> int:
        return min((min(int(j * self._scale), 0) for j in self.missing), default=0)

    def _index(self, row: int, column: int) -> Fraction:
        return Fraction(column + (row and row * self._low), self._scale)

    def _node(self, factors: tuple[Jet, ...]) -> Series:
        if factors not in self._nodes:
            if len(factors) > 1:
                sides = self._node(factors[:-1]), self._node(factors[-1:])
                series = product(self.field, *sides)
                self._products.append((series, *sides))
            elif factors:
                series = Series(partial(self._jet, factors[0]))
                self._jets.append((series, factors[0]))
            else:
                series = one(self.field)
            self._nodes[factors] = series
        return self._nodes[factors]

    def _jet(self, jet: Jet, row: int, column: int) -> Element | None:
        known = self._solved[row]
        value = known[column][jet.unknown] if column < len(known) else None
        if value is None:
            return None
        numerator, denominator = self._exponents[jet.unknown]  # the power of χ is above/below
        below = denominator * self._scale
        above = numerator * self._scale + denominator * (column + (row and row * self._low))
        times = prod(range(above, above - jet.normal * below, -below))
        for variable in jet.along if times else ():
            value = self._tangential[variable](value)
        if times == 1 and below == 1:
            return value
        return value * (times if below == 1 else Fraction(times, below**jet.normal))

    def _extend(self, order: int, column: int) -> None:
        for row in range(order + 1):
            if row == len(self._solved):
                self._solved.append([])
            while len(self._solved[row]) <= column:
                self._step(row, len(self._solved[row]))

    def _step(self, row: int, column: int) -> None:
        """Find Q with the new coefficients taken as zero, solve for them, and correct what used them."""
        index = self._index(row, column)
        if self.balance.closed and not row:
            powers = (p + index for p in self.balance.weights)
            self._solved[0].append(
                [None if p.denominator > 1 else s.get(int(p)) for s, p in zip(self.balance.closed, powers)]
            )
            return
        right = [-self._residual(terms, row, column) for terms in self._terms]
        if not any(right) and index not in self.balance.indices:
            self._solved[row].append([None] * len(right))
            return
        # The arithmetic counts terms alone, and a PDE's have very many symbols.
        work.spend(sum(len(q.num) for q in right) * len(self.field.ring.symbols) * column // 32)
        found = solve_linear(self.field, self.balance.matrix_at(index), right)
        self.conditions += [NoLog(index, row, value, right) for value in found.residuals]
        values = found.particular
        kernel = found.kernel if row == 0 else self.missing.get(index, {}) if row == 1 else {}
        for k, vector in kernel.items():
            label = str(index).replace("-", "m").replace("/", "o") if index else "e0"
            self.free.append(self.frame.coefficient(f"{self.balance.chart.coordinates[k].stem}_{label}"))
            values = [a + b * self._choose(self.free[-1]) for a, b in zip(values, vector)]
        self._solved[row].append([self.field(value) or None for value in values])
        self._correct(row, column)

    def _residual(self, terms: list[_Term], row: int, column: int) -> Element:
        pairs = []
        for term in terms:
            taylor = term.taylor
            if column < term.start:
                continue
            for k, position in enumerate(range(column - term.start, -1, -self.steps)):
                if k == len(taylor):
                    constant = self.frame.invariant or bool(self.balance.closed)
                    taylor.append(
                        self.field(0) if constant else self.field(taylor[-1]).diff(self.frame.normal) / k
                    )
                if not taylor[k].num:
                    break
                if (value := term.series.row(row, position)[position]) is not None:
                    pairs.append((taylor[k], value))
        return self.field.dot(pairs)

    def _correct(self, row: int, column: int) -> None:
        """The new coefficient enters a product linearly, times the first coefficient of the other factor."""
        changes: dict[Series, Element] = {}
        for series, jet in self._jets:
            if series.knows(row, column) and (change := self._jet(jet, row, column)):
                changes[series] = change
        for series, left, right in self._products:
            if series.knows(row, column):
                sides = (changes.get(left), right.rows[0][0]), (changes.get(right), left.rows[0][0])
                if pairs := [(a, b) for a, b in sides if a is not None and b is not None]:
                    changes[series] = self.field.dot(pairs)
        for series, change in changes.items():
            series.add(row, column, change)
