"""A leading behaviour u ~ u_0 χ^p, its linearised equation and its Fuchs indices."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.linear import determinant
from painleve_lsp.algebra.polyhedra import Polyhedron
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.local.chart import Chart, Relation
from painleve_lsp.analysis.local.cones import falling
from painleve_lsp.analysis.local.frame import Jet

Values = Callable[[Jet], Element]


def power_values(exponents: Sequence[Element], leading: Sequence[Element]) -> Values:
    """The leading coefficient of each jet, for u = u_0 χ^p."""
    known: dict[Jet, Element] = {}

    def value(jet: Jet) -> Element:
        if jet not in known:
            p, c = exponents[jet.unknown], leading[jet.unknown]
            number = p.rational()
            known[jet] = c * (falling(p, jet.normal) if number is None else falling(number, jet.normal))
        return known[jet]

    return value


def leading_form(field: Field, dominant: Relation, values: Values) -> Element:
    total = field(0)
    for monomial in dominant:
        term = monomial.coefficient
        for jet in monomial.factors:
            term *= values(jet)
        total += term
    return total


def _on_power(q: Element, operator: Mapping[int, Element]) -> Element:
    """The sum of c_n q (q - 1) ... (q - n + 1), by Horner's rule: what Σ c_n χ^n ∂^n makes of χ^q."""
    total = q.field(0)
    for n in reversed(range(max(operator, default=-1) + 1)):
        total = total * (q - n) if total else total
        total = total + operator[n] if n in operator else total
    return total


@dataclass(frozen=True)
class NoLog:
    """`value` must vanish. `right` is -Q at that index, or empty for a condition met at χ = ∞."""

    index: Fraction
    order: int
    value: Element
    right: list[Element]


@dataclass(frozen=True)
class Exponential:
    """A `function` of the user's unknowns, whose logarithmic derivative is `rate` in a chart's jets."""

    function: Element
    rate: Element


@dataclass(frozen=True)
class Essential:
    """`polar` has the terms up to 1/χ of a function's logarithmic derivative, by exponent.

    Without a `function`, it is the Wronskian of the linearised system.
    """

    function: Element | None
    polar: dict[Fraction, Element]

    @property
    def is_essential(self) -> bool:
        return min(self.polar, default=0) < -1


@dataclass(frozen=True, eq=False)
class Balance:
    """A family with its conjugates, to leading order.

    `weights` are the exponents where these are rational, and else a point that orders the terms as
    they do. `logs` has the power of log χ in the leading term of an unknown, if any. For an expansion
    at χ = ∞, `closed` has the Laurent polynomial of each unknown. `mark` is a finding of the search that
    the indices do not show. A `covered` family is a special case of another, whose series holds all
    its perturbations. `drift` has the conditions for the leading coefficients not to vary with log χ, and
    `essential` the behaviour of a function that is no power of χ.
    """

    chart: Chart
    component: Component
    exponents: tuple[Element, ...]
    leading: tuple[Element, ...]
    weights: tuple[Fraction, ...]
    dominant: tuple[Relation, ...]
    values: Values
    region: Polyhedron | None = None
    logs: tuple[tuple[int, Fraction], ...] = ()
    closed: tuple[dict[int, Element], ...] = ()
    covered: bool = False
    mark: Literal["degenerate", "singular-solution", "leading-log"] | None = None
    drift: tuple[NoLog, ...] = ()
    essential: Essential | None = None

    @property
    def field(self) -> Field:
        return self.component.field

    @property
    def index_symbol(self) -> Symbol:
        return self.field.ring.symbol(self.field.ring.fresh("j"))

    @cached_property
    def arbitrary(self) -> list[Symbol]:
        """The leading coefficients that are free."""
        components = (*self.chart.history[-1:], self.component)
        return [s for s in self.chart.leading_symbols() if any(s in c.free for c in components)]

    @cached_property
    def rational(self) -> bool:
        return all(p.rational() is not None for p in self.exponents)

    @property
    def integral(self) -> bool:
        return self.rational and all(p.denominator == 1 for p in self.weights)

    @property
    def analytic(self) -> bool:
        """Whether the leading terms themselves show no singularity."""
        polar = any(o.power is None or o.power < 0 for o in self.chart.offsets)
        return self.integral and min(self.weights) >= 0 and not polar and not self.logs and not self.essential

    @property
    def is_pole(self) -> bool:
        plain = not (self.chart.offsets or self.chart.given or self.logs or self.mark or self.drift)
        return plain and self.integral and min(self.weights) < 0

    @cached_property
    def matrix(self) -> list[list[Element]] | None:
        """P(j): the linearised dominant terms on χ^(p + j). None if it is a differential operator."""
        j = self.field(self.index_symbol)
        rows = []
        for relation in self.dominant:
            slopes: dict[Jet, Element] = {}
            for monomial in relation:
                for jet in dict.fromkeys(monomial.factors):
                    others = list(monomial.factors)
                    others.remove(jet)
                    term = monomial.coefficient * monomial.factors.count(jet)
                    for other in others:
                        term *= self.values(other)
                    if term and any(f.along for f in monomial.factors):
                        return None
                    slopes[jet] = slopes[jet] + term if jet in slopes else term
            rows.append(
                [
                    _on_power(p + j, {jet.normal: c for jet, c in slopes.items() if jet.unknown == k and c})
                    for k, p in enumerate(self.exponents)
                ]
            )
        return rows

    @cached_property
    def indicial(self) -> list[Element]:
        """det P(j), from the constant term up; empty if it vanishes. Its zeros are the Fuchs indices.

        For P1 it is (j + 1)(j - 6):

        >>> from painleve_lsp.analysis.local.search import find_families
        >>> from painleve_lsp.analysis.reading import example
        >>> find_families(example("u'' = 6u^2 + x")).balances[0].indicial
        [-6, -5, 1]
        """
        if self.matrix is None:
            return []
        return determinant(self.field, self.matrix).coefficients(self.index_symbol)

    @property
    def fuchsian(self) -> bool:
        return len(self.indicial) > self.chart.order

    @cached_property
    def factors(self) -> list[tuple[list[Element], int]]:
        if len(self.indicial) == 2 and self.indicial[0] == self.indicial[1]:  # spares an inverse
            return [([self.field(1), self.field(1)], 1)]
        return univariate.factor(self.field, self.indicial)

    @cached_property
    def indices(self) -> dict[Fraction, int]:
        """The rational Fuchs indices in increasing order, with their multiplicities."""
        found = ((f[0].rational(), k) for f, k in self.factors if len(f) == 2)
        return dict(sorted((-r, k) for r, k in found if r is not None))

    @cached_property
    def other_factors(self) -> list[tuple[list[Element], int]]:
        return [(f, k) for f, k in self.factors if len(f) > 2 or f[0].rational() is None]

    @cached_property
    def _entries(self) -> list[list[list[Element]]]:
        return [[e.coefficients(self.index_symbol) or [e] for e in row] for row in self.matrix or []]

    def matrix_at(self, index: Fraction) -> list[list[Element]]:
        return [[univariate.evaluate(e, index) for e in row] for row in self._entries]

    def named(self, value: Element) -> Element:
        """The element with its algebraic generators written in the leading coefficients."""
        for component in reversed((*self.chart.history, self.component)):
            value = component.named(value)
        return value
