"""Travelling waves of differential-difference equations, in tanh and sech of ξ = k n + ω t.

With z = exp(ξ) and κ = exp(k), a shift multiplies z by κ, so that everything is rational in z. The tanh
method (Baldwin, Göktaş and Hereman, Symbolic computation of hyperbolic tangent solutions for nonlinear
differential-difference equations) is widened to poles at two sites, as confined singularities have them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import lcm
from typing import NamedTuple, TypeAlias

from painleve_lsp.algebra import limits, univariate, work
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.errors import Undefined
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import exposed
from painleve_lsp.algebra.linear import solve_linear
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.ansatz import Ansatz, Functions
from painleve_lsp.analysis.lattice.equations import Equations


class Part(NamedTuple):
    """tanh^`power` of ξ + k `site`, or its sech if `power` is None."""

    power: int | None
    site: int = 0


# The parts that an unknown has with nonzero coefficients. Lower powers of tanh are added to them.
Shape: TypeAlias = tuple[Part, ...]
Profile: TypeAlias = dict[Part, Element]


@dataclass(frozen=True)
class Wave:
    """Each unknown is its profile, times the carrier to the power of its weight. All is on `component`."""

    profiles: dict[str, Profile]
    component: Component


class WaveSearch:
    """The carrier is λ^2n exp(β t), or for complex unknowns λ^n exp(iβ t). κ and λ stay generic.

    A conjugate unknown has the conjugate profile: the coefficients are real, but for the constant beside
    a tanh, which is imaginary if there is a carrier.
    """

    def __init__(self, equations: Equations, unit: Element | None) -> None:
        self.equations = equations
        self.field = field = equations.field if unit is None else unit.field
        self.unit = unit
        self.polynomials = [field(relation.numerator()) for relation in equations.relations]
        self.partners = {
            bar: name for name, bar in equations.system.conjugates if name in equations.terms.unknowns
        }
        self.z, self.kappa, self.lam, self._carrier = (
            field.ring.symbol(f"#{s}") for s in ("z", "k", "l", "c")
        )
        self.omega, self.beta = (field.ring.symbol(field.ring.fresh(name)) for name in ("omega", "beta"))
        self.steps = 1 if unit else 2
        self.weights = self._weights()
        self.parameters = exposed(field, self.polynomials, equations.system.parameters)

    def _weights(self) -> dict[str, int]:
        """Those of a scaling of the unknowns that leaves the relations invariant; zero if there is none."""
        equations, names = self.equations, self.equations.terms.unknowns
        rows = [[int(u in pair) for u in names] for pair in self.partners.items()]
        for polynomial in self.polynomials:
            jets = equations.jets(polynomial)
            first, *others = {
                tuple(sum(k for s, k in zip(jets, powers) if equations.term(s).name == u) for u in names)
                for powers in polynomial.terms(jets)
            }
            rows += [[a - b for a, b in zip(first, other)] for other in others]
        matrix = [[self.field(c) for c in row] for row in rows or [[0] * len(names)]]
        vector = next(iter(solve_linear(self.field, matrix).kernel.values()), [])
        numbers = [c.rational() or Fraction(0) for c in vector]
        scale = lcm(*(c.denominator for c in numbers)) * (1 if next(filter(None, numbers), 1) > 0 else -1)
        return dict.fromkeys(names, 0) | {name: int(c * scale) for name, c in zip(names, numbers)}

    def shapes(self) -> Iterator[dict[str, Shape]]:
        """The first pole of the first unknown is at the site 0, and those of the others are next to it."""
        equations = self.equations
        sites = [equations.term(s).site[0] for s in equations.jets(*self.polynomials)]
        gaps = range(1, max(2, max(sites) - min(sites)))

        def at(site: int) -> list[Shape]:
            pairs = [(Part(1, site), Part(1, site + gap)) for gap in gaps]
            return [(Part(1, site),), (Part(None, site),), (Part(2, site),), *pairs]

        names = [u for u in equations.terms.unknowns if u not in self.partners]
        for choice in product(at(0), *([*at(0), *at(-1), *at(1)] for _ in names[1:])):
            yield dict(zip(names, choice))

    def waves(self, shapes: dict[str, Shape]) -> Iterator[Wave]:
        """Those of these shapes for generic parameters, or else for special nonzero ones. Raises GaveUp."""
        field = self.field
        profiles, constants, nonzero = self._profiles(shapes)
        determining = [c for residual in self._residuals(profiles) for c in self._principal_parts(residual)]
        unknowns = [*constants, *[self.beta] * any(self.weights.values()), self.omega]
        nonzero += [*self.equations.nonzero, *map(field, self.parameters)]
        with work.at_most(limits.LATTICE_WAVE_WORK.most):
            components = solve(field, determining, unknowns, nonzero)
            if self.parameters and not components:
                components = solve(field, determining, [*unknowns, *self.parameters], nonzero)
        for component in components:
            if self._is_proper(component):
                yield Wave(profiles, component)

    def _profiles(self, shapes: dict[str, Shape]) -> tuple[dict[str, Profile], list[Symbol], list[Element]]:
        field, profiles, constants, nonzero = self.field, {}, [], []
        for (name, shape), letter in zip(shapes.items(), "abcdefgh" * 4):
            lower = [Part(1, part.site) for part in shape if part.power == 2]
            has_constant = shape[0].power is not None or not self.weights[name]
            parts = [*[Part(0)] * has_constant, *lower, *shape]
            symbols = [
                field.ring.symbol(field.ring.fresh(f"{letter}{k + 1 - has_constant}"))
                for k in range(len(parts))
            ]
            profile = profiles[name] = {part: field(symbol) for part, symbol in zip(parts, symbols)}
            constants += symbols[::-1]
            nonzero += [profile[part] for part in shape]
        for bar, name in self.partners.items():
            profiles[bar] = dict(profiles[name])
            if self.weights[name] and self.unit and len(profiles[name]) == 2:
                profiles[name][Part(0)] *= self.unit
                profiles[bar][Part(0)] *= -self.unit
        return profiles, constants, nonzero

    def _value(self, profile: Profile, site: int) -> Element:
        total = self.field(0)
        for part, coefficient in profile.items():
            z = self.field(self.z) * self.field(self.kappa) ** (site + part.site)
            total += coefficient * (
                z * 2 / (z**2 + 1) if part.power is None else ((z**2 - 1) / (z**2 + 1)) ** part.power
            )
        return total

    def _residuals(self, profiles: dict[str, Profile]) -> list[Element]:
        equations, field = self.equations, self.field
        carrier, rate = field(self._carrier), field(self.beta) * (self.unit or 1)
        functions = Functions({self.z: field(self.omega) * field(self.z), self._carrier: rate * carrier}, {})
        values = {}
        for term in map(equations.term, equations.jets(*self.polynomials)):
            factor = (carrier * field(self.lam) ** (self.steps * term.site[0])) ** self.weights[term.name]
            values[equations.terms.symbol(term)] = self._value(profiles[term.name], term.site[0]) * factor
        ansatz = Ansatz(functions, values)
        return [ansatz(polynomial).subs({self._carrier: 1}) for polynomial in self.polynomials]

    def _principal_parts(self, residual: Element) -> Iterator[Element]:
        """A bounded function of z vanishes if it has no pole and is zero at 0. These equations are sparse."""
        coefficients = residual.numerator().coefficients(self.z)
        poles = [(f.coefficients(self.z), k) for f, k in residual.denominator().factors() if f.degree(self.z)]
        for part in filter(any, (coefficients[0::2], coefficients[1::2])):
            yield part[0]
            for (constant, _, top), order in poles:
                derivative = part
                for _ in range(min(order, len(part))):
                    yield univariate.evaluate(derivative, -constant / top).numerator()
                    derivative = [c * k for k, c in enumerate(derivative)][1:]

    def _is_proper(self, component: Component) -> bool:
        """Whether the lattice stays defined and nonlinear at the parameters of the wave."""
        try:
            special = self.equations.on(component)
        except Undefined:
            return False
        return not (set(component.values).intersection(self.parameters) and special.is_degenerate)


def is_autonomous(equations: Equations, values: Sequence[Element]) -> bool:
    held = {symbol for value in values for symbol in value.symbols()}
    return not any(map(equations.varying, values)) and not held.intersection(
        [*equations.indices, *equations.ratios]
    )
