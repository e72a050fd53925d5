"""An ODE as a rational vector field, and the polynomials among which its integrals are sought."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import prod

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.field import Element, Field, common_denominator
from painleve_lsp.algebra.generators import dependencies, exposed, inner_symbols
from painleve_lsp.algebra.jets import leaders
from painleve_lsp.algebra.linear import solve_linear
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.local.search import find_families
from painleve_lsp.analysis.reading import Equations


@dataclass(frozen=True)
class Weights:
    """The weight of each state variable, and the greatest weight of an integral."""

    of: dict[Symbol, Fraction]
    bound: Fraction
    singular: bool


@dataclass(frozen=True)
class Dynamics:
    """`slopes` has the derivative of each state variable: the lower derivatives, and exp(u) if it occurs.

    The integrals sought are polynomials over `divisor`.
    """

    equations: Equations
    slopes: dict[Symbol, Element]
    flow: Field
    divisor: Element

    @property
    def field(self) -> Field:
        return self.equations.field

    @property
    def time(self) -> Symbol:
        return self.field.ring.symbol(self.equations.system.variables[0])

    def derivative(self, value: Element) -> Element:
        return self.field(self.flow(value).diff(self.time.name))

    @cached_property
    def generators(self) -> list[Symbol]:
        """The state variables, and all that depends on time."""
        used = dict.fromkeys(s for slope in self.slopes.values() for s in slope.symbols())
        return list(dict.fromkeys([*self.slopes, self.time, *filter(self.varies, used)]))

    def varies(self, symbol: Symbol) -> bool:
        return bool(self.field(symbol).diff(self.time.name))

    @cached_property
    def parameters(self) -> list[Symbol]:
        """Those that may take special values: the others stand under a radical or in an argument."""
        return exposed(self.field, self.slopes.values(), self.equations.system.parameters)

    @cached_property
    def denominator(self) -> Element:
        return common_denominator(self.field, self.slopes.values())

    @cached_property
    def poles(self) -> Element:
        """Integrals may have poles where the vector field has: double, or quadruple if that is cheap."""
        factors = (f for f, _ in self.denominator.factors() if self.slopes.keys() & f.symbols())
        poles = prod(factors, start=self.field(1))
        return poles ** (4 if len(poles.num) == 1 and len(self.slopes) == 2 else 2)

    @cached_property
    def time_degree(self) -> int:
        """The greatest power of the independent variable in an integral."""
        degree = max((slope * self.denominator).degree(self.time) for slope in self.slopes.values())
        degree = max(degree, self.denominator.degree(self.time))
        return min(degree + 1, limits.INTEGRAL_TIME_DEGREE.most) if degree else 0

    def weight(self, value: Element, weights: Weights) -> Fraction:
        return max(self.monomials(value, weights), key=lambda term: term[0])[0]

    def monomials(self, value: Element, weights: Weights) -> Iterator[tuple[Fraction, Element]]:
        for powers, c in value.numerator().terms(list(self.slopes)).items():
            yield sum((weights.of[s] * k for s, k in zip(self.slopes, powers)), Fraction(0)), c

    def essential(self, weights: Weights) -> Iterator[Element]:
        """The factors of each coefficient that alone makes the dominant part of a derivative."""
        for slope in self.slopes.values() if weights.singular else ():
            terms = list(self.monomials(slope, weights))
            top = [c for weight, c in terms if weight == max(w for w, _ in terms)]
            if len(top) == 1:
                yield from (f for f, _ in top[0].factors() if len(f.num) == 1)


def dynamics(equations: Equations) -> Dynamics | None:
    """None unless the relations are linear in the highest derivatives, and determine them."""
    field, variable = equations.field, equations.system.variables[0]
    relations = [e.numerator() for e in equations.written] if equations.rates else equations.polynomials
    tops = leaders(relations, equations.unknowns)
    rows = [e.terms(tops) for e in relations]
    if any(sum(powers) > 1 for row in rows for powers in row) or not any(top.orders for top in tops):
        return None
    matrix = [[e.partial(top) for top in tops] for e in relations]
    found = solve_linear(field, matrix, [-row.get((0,) * len(tops), field(0)) for row in rows])
    if found.kernel or found.residuals or inner_symbols(field, relations).intersection(tops):
        return None
    flow = field.with_rules(dict(zip(tops, found.particular)))
    state = [field.ring.symbol(s.base, s.depends, s.orders[:k]) for s in tops for k in range(len(s.orders))]
    used = dict.fromkeys(s for value in found.particular for s in value.symbols())
    state += [s for s in used if s not in state and dependencies(field(s)).intersection(state)]
    return Dynamics(equations, {s: field(flow(s).diff(variable)) for s in state}, flow, field(1))


def gradings(system: Dynamics) -> list[Weights]:
    """An integral is finite at a movable singularity, so its weight is a Fuchs index there.

    Conte and Musette, The Painlevé handbook, 3.1.1; Yoshida, Necessary condition for the existence of
    algebraic first integrals. Where the indices do not bound it, the bound is four times the greatest
    weight.
    """
    equations, state = system.equations, list(system.slopes)
    bounds: dict[tuple[Fraction, ...], Fraction] = {}
    for balance in (
        () if equations.rates or equations.linear else find_families(equations, bounded=False).balances
    ):
        plain = balance.rational and not balance.chart.offsets and not balance.logs
        if plain and max(balance.weights) < 0:
            exponents = dict(zip(equations.unknowns, balance.weights))
            weights = tuple(len(s.orders) - exponents[s.base] for s in state)
            fixed = balance.fuchsian and not any(
                set(system.parameters).intersection(dependencies(c)) for f, _ in balance.factors for c in f
            )
            bound = max([max(weights), *balance.indices]) if fixed else 4 * max(weights)
            bounds[weights] = max(bound, bounds.get(weights, bound))
    found = [Weights(dict(zip(state, weights)), bound, True) for weights, bound in sorted(bounds.items())]
    plain_degree = Weights(dict.fromkeys(state, Fraction(1)), Fraction(2 if equations.linear else 4), False)
    return found or [_scaling(system) or plain_degree]


def _scaling(system: Dynamics) -> Weights | None:
    """The weights under which the system is homogeneous, d/dt having weight 1, if they are positive."""
    field, state = system.field, list(system.slopes)
    if system.poles != 1:
        return None
    matrix = [
        [field(power - (s is symbol)) for s, power in zip(state, powers)]
        for symbol, slope in system.slopes.items()
        for powers in slope.terms(state)
    ]
    found = solve_linear(field, matrix, [field(1)] * len(matrix))
    weights = [w.rational() or Fraction(0) for w in found.particular]
    if found.kernel or found.residuals or min(weights, default=0) <= 0:
        return None
    return Weights(dict(zip(state, weights)), 4 * max(weights), True)
