"""The solutions of y' = c + b y + a y² as series in τ, where a, b and c are Laurent series."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from painleve_lsp.algebra.series import Laurent, combination
from painleve_lsp.results.lattice import Outcome

_LARGEST_DIFFERENCE, _LARGEST_DENOMINATOR = 400, 12


class Branched(Exception):
    """The general solution is not meromorphic, unless `value` vanishes.

    For a power, `value` is the square of the difference of the exponents, and must be that of an integer.
    """

    def __init__(self, outcome: Outcome, value: Any) -> None:
        super().__init__(outcome)
        self.outcome = outcome
        self.value = value


class Riccati:
    """`coefficients` are c, b and a, each trimmed, or None if it is zero. `watch` may limit sizes."""

    def __init__(self, coefficients: Sequence[Laurent | None], one: Any, watch: Callable[[Any], Any]) -> None:
        self.c, self.b, self.a = coefficients
        self.one = one
        self.watch = watch

    def solution(self, constant: Any) -> Laurent:
        """The general solution. At a regular point, `constant` is its value. Raises Branched."""
        if all(part is None or part.start >= 0 for part in (self.a, self.b, self.c)):
            return self._taylor(constant)
        unit = Laurent.polynomial([self.one])
        if self.a is not None:
            return self._frobenius(self.a, constant)
        if self.c is not None:
            return unit / self._reciprocal().solution(constant).trimmed
        moved = Riccati([self.b, self.b, None], self.one, self.watch)  # for y - 1
        return self._sum((1, unit), (1, moved.solution(constant)))

    def with_pole(self) -> Laurent:
        """The solution that has a pole at a regular point."""
        return Laurent.polynomial([self.one]) / self._reciprocal()._taylor(self.one * 0).trimmed

    def _reciprocal(self) -> Riccati:
        """The equation of 1/y."""
        negated = [part and self._sum((-1, part)) for part in (self.a, self.b, self.c)]
        return Riccati(negated, self.one, self.watch)

    def _sum(self, *terms: tuple[Any, Laurent | None]) -> Laurent:
        present = [(self.one * k, series) for k, series in terms if series is not None]
        return combination(present, self.watch) if present else Laurent.polynomial([self.one * 0])

    def _taylor(self, value: Any) -> Laurent:
        y = Laurent(0, lambda k: at(slope, k - 1) / k if k else value)
        slope: Laurent = self._sum((1, self.c), (1, self.b and self.b * y), (1, self.a and self.a * (y * y)))
        return y

    def _frobenius(self, a: Laurent, constant: Any) -> Laurent:
        """y = -(W'/W + p)/a, where p = (b + a'/a)/2 and W'' = (p² - p' - a c) W.

        y is meromorphic if the point is regular singular, the exponents of W differ by an integer d > 0,
        and no logarithm enters at d (Ince, Ordinary differential equations, 16.4).
        """
        half = self.one / 2
        p = self._sum((half, self.b), (half, derivative(a) / a))
        potential = self._sum((1, p * p), (-1, derivative(p)), (-1, self.c and a * self.c))
        for power in range(potential.start, -2):
            if value := at(potential, power):
                raise Branched("essential", value)
        d = _difference(at(potential, -2) * 4 + 1, self.one)

        def right(k: int) -> Any:
            return self.watch(sum(at(potential, j - 2) * w[k - j] for j in range(1, k + 1)))

        w: Laurent = Laurent(
            0, lambda k: self.one if not k else constant if k == d else right(k) / (k * (k - d))
        )
        if value := right(d):
            raise Branched("logarithm", value)
        slope = Laurent(-1, lambda k: w[k] * (1 - d + 2 * k) * half)
        return self._sum((-1, slope / w), (-1, p)) / a


def at(series: Laurent, power: int) -> Any:
    """The coefficient of τ^power."""
    return series[power - series.start] if power >= series.start else series[0] * 0


def derivative(series: Laurent) -> Laurent:
    start = series.start or 1
    return Laurent(start - 1, lambda k: at(series, start + k) * (start + k))


def _difference(square: Any, one: Any) -> int:
    """The positive integer with this square. Modulo a prime, small fractions alone are recognised."""
    if not square:
        raise Branched("logarithm", one)
    for denominator in range(1, _LARGEST_DENOMINATOR + 1):
        scaled = square * denominator**2
        if (d := next((d for d in range(1, _LARGEST_DIFFERENCE) if scaled == d * d), None)) is not None:
            if denominator > 1:
                raise Branched("fractional", square)
            return d
    raise Branched("irrational", square)
