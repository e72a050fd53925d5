"""The orbit of a point at a distance ε from a hypersurface of the state space."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from painleve_lsp.algebra import limits, univariate
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.series import Laurent, combination
from painleve_lsp.analysis.discrete.maps import Factored, Map, Step


@dataclass(frozen=True)
class Entry:
    """The state variable at `position` has `value` on the hypersurface `factor = 0`, at n of this parity."""

    factor: Element
    position: int
    value: Element
    parity: int


def entries(mapping: Map) -> Iterator[Entry]:
    """Where the map has a pole, or its Jacobian a zero. Conjugate hypersurfaces are one entry."""
    state = mapping.recurrence.state
    for parity, step in enumerate(mapping.forward):
        poles = (f for image in step.factored for f, k in image.powers.items() if k < 0)
        for factor in dict.fromkeys((*poles, *step.jacobian.powers)):
            used = [k for k, symbol in enumerate(state) if factor.degree(symbol)]
            position = min(reversed(used), key=lambda k: factor.degree(state[k]))
            symbol = state[position]
            for zero in univariate.zeros(mapping.field, factor.coefficients(symbol), symbol.name):
                irreducible = univariate.evaluate(zero.monic, mapping.field(symbol))
                yield Entry(irreducible, position, zero.value, parity)


class Point:
    """A state whose coordinates are series. `coefficient` gives the values of the map's coefficients."""

    def __init__(
        self,
        coordinates: Sequence[Laurent],
        coefficient: Callable[[Element], Any],
        one: Any,
        watch: Callable[[Any], Any] | None = None,
    ) -> None:
        self.coordinates = coordinates
        self.coefficient = coefficient
        self._watch = watch or small
        self._one = Laurent.polynomial([one])
        self._monomials: dict[tuple[int, ...], Laurent] = {(0,) * len(coordinates): self._one}
        self._factors: dict[Element, Laurent] = {}

    def images(self, step: Step) -> list[Laurent]:
        return [self.value(function) for function in step.factored]

    def order(self, function: Factored) -> int:
        return sum(power * self.factor(function, f).start for f, power in function.powers.items())

    def factor(self, function: Factored, factor: Element) -> Laurent:
        if factor not in self._factors:
            terms = function.terms[factor]
            if len(factor.num) == 1:
                series = self._monomial(next(iter(terms)))
            else:
                series = combination(
                    [(self.coefficient(c), self._monomial(m)) for m, c in terms.items()], self._watch
                )
            self._factors[factor] = series.trimmed
        return self._factors[factor]

    def _monomial(self, powers: tuple[int, ...]) -> Laurent:
        if powers not in self._monomials:
            k = next(k for k, power in enumerate(powers) if power)
            lower = self._monomial((*powers[:k], powers[k] - 1, *powers[k + 1 :]))
            self._monomials[powers] = (
                self.coordinates[k] if lower is self._one else lower * self.coordinates[k]
            )
        return self._monomials[powers]

    def value(self, function: Factored) -> Laurent:
        total = self._one if function.unit == 1 else Laurent.polynomial([self.coefficient(function.unit)])
        for factor, power in function.powers.items():
            series = self.factor(function, factor)
            for _ in range(abs(power)):
                total = total / series if power < 0 else series if total is self._one else total * series
        return total


def small(value: Any) -> Any:
    """The coefficient of a series, unless it is too large."""
    if isinstance(value, Element) and len(value.num) + len(value.denominator().num) > limits.ORBIT_TERMS.most:
        raise GaveUp(f"a coefficient of more than {limits.ORBIT_TERMS.most} terms")
    return value


def start(mapping: Map, entry: Entry, coefficient: Callable[[Element], Any]) -> list[Laurent]:
    """The other state variables stand for their own arbitrary values."""
    field = entry.value.field
    rows = [[field(symbol)] for symbol in mapping.recurrence.state]
    rows[entry.position] = [entry.value, field(1)]
    return [Laurent.polynomial([coefficient(c) for c in row]).trimmed for row in rows]


def symbolic(mapping: Map, entry: Entry) -> Iterator[tuple[Step, Point, list[Laurent]]]:
    """Each iteration with the point that it starts from, and its image. Raises GaveUp."""
    coordinates, time = start(mapping, entry, lambda value: value), 0
    while True:
        step = mapping.forward[(entry.parity + time) % len(mapping.forward)]
        point = Point(coordinates, partial(mapping.shifted, by=time), mapping.field(1))
        coordinates, time = point.images(step), time + 1
        yield step, point, coordinates
