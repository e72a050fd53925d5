"""Darboux polynomials: P' = cP with a polynomial cofactor c, so that P = 0 is invariant.

With a constant cofactor, P exp(-ct) is a first integral, and is listed among those. A derivative raises the
weight by one, so c has weight one at most. Conte, The Painlevé approach to nonlinear ordinary differential
equations, section 6.7.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.field import Element, normalised
from painleve_lsp.algebra.linear import solve_linear
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.analysis.integrals.candidates import monomials
from painleve_lsp.analysis.integrals.dynamics import Dynamics, Weights


@dataclass(frozen=True)
class Invariant:
    """The derivative of `value` is `cofactor` times it, where the `constraints` vanish."""

    value: Element
    cofactor: Element
    constraints: list[Element]


def applies(system: Dynamics) -> bool:
    """Whether the vector field is an autonomous polynomial of two or more state variables."""
    is_autonomous = not system.time_degree and system.generators == [*system.slopes, system.time]
    return is_autonomous and system.poles == 1 and len(system.slopes) > 1 and not system.equations.rates


def bound(weights: Weights) -> Fraction:
    """The greatest weight that is tried: that of a quadric in the lightest variable, or of any one."""
    return max(*weights.of.values(), 2 * min(weights.of.values()))


def polynomials(system: Dynamics, weights: Weights, nonzero: list[Element]) -> Iterator[Invariant]:
    """The irreducible ones whose cofactor is not constant. Raises GaveUp.

    >>> from painleve_lsp.analysis.integrals.dynamics import dynamics, gradings
    >>> from painleve_lsp.analysis.reading import read
    >>> from painleve_lsp.model import document
    >>> flow = dynamics(read(document.read("x' = x*(1 - y)\\ny' = y*(x - 2)")[0].system))
    >>> [(p.value, p.cofactor) for p in polynomials(flow, gradings(flow)[0], [])]
    [(x, -y + 1), (y, x - 2)]
    """
    field, state = system.field, list(system.slopes)
    generators = [(weights.of[s], field(s)) for s in state]
    rise = max(system.weight(slope, weights) - weights.of[s] for s, slope in system.slopes.items() if slope)
    basis, factors = ([m for _, m in monomials(generators, top)] for top in (bound(weights), rise))
    if len(factors) < 2:
        return
    limits.DARBOUX_MONOMIALS.require(len(basis) + len(factors))
    unknowns = [field.ring.symbol(f"#darboux{k}") for k in range(len(basis) + len(factors))]
    cofactor = field.dot(zip(map(field, unknowns[len(basis) :]), factors))
    for position, leading in enumerate(basis[1:], 1):
        value = leading + field.dot(zip(map(field, unknowns), basis[:position]))
        equations = list((system.derivative(value) - cofactor * value).terms(state).values())
        log_step("Darboux polynomial", equations)
        sought = [*unknowns[len(basis) :], *unknowns[:position], *system.parameters]
        for case in solve(
            field, equations, sought, [*nonzero, cofactor - field(unknowns[len(basis)])], ordered=True
        ):
            if _is_irreducible(case.at(value), system):
                yield _named(system, case, unknowns, value, cofactor)


def _is_irreducible(value: Element, system: Dynamics) -> bool:
    """A quadric of rank two splits over an extension, and its factors are found there."""
    field, state = value.field, list(system.slopes)
    if sum(power for f, power in value.factors() if {*state} & {*f.symbols()}) > 1:
        return False
    if max(map(sum, value.terms(state))) != 2:
        return True
    origin = dict.fromkeys(state, 0)
    gradient = [value.partial(s).subs(origin) for s in state]
    rows = [[*(value.partial(s).partial(r) for r in state), slope] for s, slope in zip(state, gradient)]
    return len(solve_linear(field, [*rows, [*gradient, value.subs(origin) * 2]]).pivots) > 2


def _named(
    system: Dynamics, case: Component, unknowns: list[Symbol], value: Element, cofactor: Element
) -> Invariant:
    """The coefficients that are left, being free or algebraic, are called c1, c2..."""
    parts = [case.named(case.at(e)) for e in (value, cofactor)]
    needed = {*system.parameters, *(s for part in parts for s in part.symbols())}
    for constant, equation in reversed(case.triangle.items()):
        if constant in needed:
            parts.append(equation)
            needed.update(equation.symbols())
    field, left = system.field, (s for s in unknowns if s in needed)
    names = {s: field.symbol(field.ring.fresh(f"c{k}")) for k, s in enumerate(left, 1)}
    value, cofactor, *constraints = (part.subs(names) for part in parts)
    return Invariant(normalised(value), cofactor, constraints)
