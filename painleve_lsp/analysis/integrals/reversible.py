"""Integrals with inverse powers of the coordinates, as those of the Hénon-Heiles Hamiltonians.

A potential c/q² weighs as much as the kinetic energy p², which gives 1/q its weight. An integral of a
reversible system is a sum of integrals that each of its changes of signs takes to ± themselves, so each such
class of monomials is searched alone. Conte and Musette, The Painlevé Handbook, 6.2.1 and 6.3.1.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from math import prod

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.field import Element, common_denominator
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.integrals.candidates import Weighted, monomials
from painleve_lsp.analysis.integrals.dynamics import Dynamics, Weights

# An integral may be quartic in the momenta, with coefficients of weight two.
_DEGREE_IN_MOMENTA, _WEIGHT_OF_COEFFICIENTS = 4, 2

Signs = dict[Symbol, int]


@dataclass(frozen=True)
class Classes:
    """Monomials over the divisor of `system`, by their behaviour under the changes of signs."""

    system: Dynamics
    weights: Weights
    bases: list[list[Weighted]]


def classes(system: Dynamics, gradings: list[Weights]) -> Classes | None:
    """None unless the system is autonomous and reversible, and has poles only where a coordinate vanishes."""
    field, state = system.field, list(system.slopes)
    is_plain = not system.time_degree and system.generators == [*state, system.time] and not field.chains
    if not is_plain or system.poles == 1 or len(system.poles.num) > 1:
        return None
    symmetries = list(_symmetries(system))
    if all(time > 0 for time, _ in symmetries):
        return None

    weights = max(gradings, key=lambda w: sum(w.of.values()))
    weights = replace(weights, bound=_DEGREE_IN_MOMENTA * max(weights.of.values()) + _WEIGHT_OF_COEFFICIENTS)
    inverses = {
        q: weights.of[p] * 2 / max(order - 1, 1)
        for p, slope in system.slopes.items()
        for q in state
        if (order := slope.denominator().degree(q))
    }
    generators = [
        *((weights.of[s], field(s)) for s in state),
        *((w, 1 / field(q)) for q, w in inverses.items()),
    ]
    lightest: dict[Element, Fraction] = {}
    for weight, monomial in monomials(generators, weights.bound):
        limits.REVERSIBLE_MONOMIALS.require(len(lightest))
        lightest.setdefault(monomial, weight)

    divisor = common_denominator(field, lightest)
    bases: dict[tuple[int, ...], list[Weighted]] = {}
    for monomial, weight in lightest.items():
        character = tuple(_sign(monomial, signs) for _, signs in symmetries)
        bases.setdefault(character, []).append((weight, monomial * divisor))
    return Classes(replace(system, divisor=divisor), weights, list(bases.values()))


def _symmetries(system: Dynamics) -> Iterator[tuple[int, Signs]]:
    """The changes of the signs of time and of the state variables that leave the vector field as it is."""
    field, names = system.field, system.equations.unknowns
    if len(names) > limits.REVERSIBLE_UNKNOWNS.most:
        return
    for time, *own in product((1, -1), repeat=1 + len(names)):
        signs = {s: own[names.index(s.base)] * time ** len(s.orders) for s in system.slopes}
        table = {s: -field(s) for s, sign in signs.items() if sign < 0}
        if all(slope.subs(table) == slope * signs[s] * time for s, slope in system.slopes.items()):
            yield time, signs


def _sign(monomial: Element, signs: Signs) -> int:
    above, below = monomial.numerator(), monomial.denominator()
    return prod(sign for s, sign in signs.items() if sign < 0 and (above.degree(s) + below.degree(s)) % 2)
