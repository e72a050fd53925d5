"""Analytic continuation along a polygon, by Taylor series.

The same recurrences run on machine floats, to find a path worth following, and on FLINT's numbers.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import floor, inf, isfinite
from operator import mul
from typing import Any, TypeAlias

from flint import acb

from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.analysis.witness.coefficients import Coefficient
from painleve_lsp.analysis.witness.vector_field import Polynomial, VectorField

Value: TypeAlias = Any  # complex or flint.acb
Series: TypeAlias = list[Value]

# A step is a whole number of these parts of a side, so that its ends are exact in binary.
_PARTS = 2**14
_NEGLIGIBLE = 1e-9


class Lost(Exception):
    """The path runs into a singularity of the solution, or along a wall of them."""


@dataclass(frozen=True)
class Arithmetic:
    """Series to this `order` with a relative error of `tolerance` in each step. A product has this `cost`."""

    number: Callable[[Any], Value]
    order: int
    tolerance: float
    cost: int


FLOATS = Arithmetic(complex, 20, 1e-13, 1)
FLINT = Arithmetic(lambda z: acb(z).mid(), 22, 1e-16, 6)
QUICK_FLINT = Arithmetic(FLINT.number, 12, 1e-10, 2)


@dataclass
class Work:
    """What may still be spent, in products of two series."""

    left: int

    def spend(self, products: int) -> None:
        self.left -= products
        if self.left < 0:
            raise GaveUp("the work allowed to the witness")


class Integrator:
    """Solves y' = f(x, y) in series.

    f is a list of sums of products Σ a·b of earlier series, each perhaps divided by another. The coefficient
    of order k of each needs those of y up to k, and gives that of order k + 1 (Jorba and Zou, A software
    package for the numerical integration of ODEs by means of high-order Taylor methods).
    """

    def __init__(self, field: VectorField, arithmetic: Arithmetic, work: Work) -> None:
        self._arithmetic, self._work = arithmetic, work
        self._y: list[Series] = [[] for _ in field.coordinates]
        self._powers = [[y] for y in self._y]
        self._varying: list[tuple[Series, Coefficient]] = []
        self._sums: list[tuple[Series, list[tuple[Series, Series]], Series | None]] = []
        self._one = self._sum([])
        self._rates = [
            self._y[rate] if isinstance(rate, int) else self._quotient(*rate) for rate in field.rates
        ]
        products = sum(len(pairs) + 1 for _, pairs, _ in self._sums) + len(self._y)
        self._cost = products * arithmetic.cost + sum(c.cost for _, c in self._varying)

    def _sum(self, pairs: list[tuple[Series, Series]], divisor: Series | None = None) -> Series:
        series: Series = []
        if pairs:
            self._sums.append((series, pairs, divisor))
        return series

    def _power(self, position: int, exponent: int) -> Series:
        powers = self._powers[position]
        while len(powers) < exponent:
            powers.append(self._sum([(powers[0], powers[-1])]))
        return powers[exponent - 1] if exponent else self._one

    def _coefficient(self, coefficient: Coefficient) -> Series:
        if coefficient.constant:
            return [self._arithmetic.number(coefficient.at(acb(0)))]
        self._varying.append(([], coefficient))
        return self._varying[-1][0]

    def _pairs(self, polynomial: Polynomial) -> list[tuple[Series, Series]]:
        """The polynomial as Σ a·y^k, in the coordinate y of least degree."""
        held = [k for k in range(len(self._y)) if any(powers[k] for powers in polynomial)]
        position = min(held, key=lambda k: max(powers[k] for powers in polynomial), default=0)
        groups: dict[int, Polynomial] = defaultdict(dict)
        for powers, c in polynomial.items():
            groups[powers[position]][(*powers[:position], 0, *powers[position + 1 :])] = c
        pairs = []
        for exponent, group in groups.items():
            if not any(map(any, group)):
                pairs.append((self._coefficient(*group.values()), self._power(position, exponent)))
            elif exponent:
                pairs.append((self._sum(self._pairs(group)), self._power(position, exponent)))
            else:
                pairs += self._pairs(group)
        return pairs

    def _quotient(self, numerator: Polynomial, denominator: Polynomial) -> Series:
        pairs = self._pairs(numerator) or [([self._arithmetic.number(0)], self._one)]
        if all(c.constant and not any(powers) for powers, c in denominator.items()):
            return self._sum(pairs)  # a denominator is monic
        return self._sum(pairs, self._sum(self._pairs(denominator)))

    def expand(self, x: complex, values: Sequence[Value]) -> list[Series]:
        """The Taylor series at x of the solution with these values. They last until the next call."""
        self._work.spend(self._cost)
        number, order = self._arithmetic.number, self._arithmetic.order
        for series, coefficient in self._varying:
            series[:] = map(number, coefficient.series(acb(x), order))
        for series, value in zip(self._y, values):
            series[:] = [number(value)]
        for series in (self._one, *(series for series, _, _ in self._sums)):
            series.clear()
        for k in range(order):
            self._one.append(0 if k else 1)
            for series, pairs, divisor in self._sums:
                total: Value = 0
                for a, b in pairs:
                    total = sum(map(mul, a, reversed(b)), total)
                if divisor is not None:
                    if divisor[0] == 0:
                        raise Lost
                    total = (total - sum(map(mul, series, reversed(divisor)))) / divisor[0]
                series.append(total)
            for series, rate in zip(self._y, self._rates):
                series.append(rate[k] / (k + 1))
        return self._y

    def follow(self, path: Sequence[complex], values: Sequence[Value], most_steps: int) -> list[Value]:
        """The values at the end of the path. Raises Lost."""
        number, order = self._arithmetic.number, self._arithmetic.order
        share = self._arithmetic.tolerance ** (1 / order)
        for start, end in pairwise(path):
            part, done = (end - start) / _PARTS, 0
            while done < _PARTS:
                expansions = self.expand(start + part * done, values)
                parts = floor(min(share * convergence_radius(expansions) / abs(part), _PARTS - done))
                most_steps -= 1
                if not parts or most_steps < 0:
                    raise Lost
                values = [_summed(series, number(part * parts)) for series in expansions]
                done += parts
        return [number(value) for value in values]


def convergence_radius(expansions: Sequence[Series]) -> float:
    """The distance at which one of the last terms of a series grows as large as the first. Raises Lost.

    >>> round(convergence_radius([[2**k for k in range(9)]]), 6)
    0.5
    """
    radius = inf
    for series in expansions:
        first = _size(series[0]) + _NEGLIGIBLE
        for k in range(len(series) - 3, len(series)):
            if last := _size(series[k]):
                radius = min(radius, (first / last) ** (1 / k))
    return radius


def _size(value: Value) -> float:
    z = complex(value)
    if not isfinite(size := abs(z.real) + abs(z.imag)):
        raise Lost
    return size


def _summed(series: Series, step: Value) -> Value:
    total = 0
    for c in reversed(series):
        total = total * step + c
    return total
