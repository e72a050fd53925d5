"""Slow behaviours, such as log χ and 1/log χ, at a balance on the boundary of its cone.

There, terms that the cone counts as smaller have the same power of χ as the dominant ones. Scaling
the leading coefficients by μ^s, with s pointing into the cone, makes them a perturbation in μ. If the
leading equations then have no solution as a series in μ, the coefficients drift with log χ, and by
Poincaré's theorem the general solution has a logarithm (Conte, The Painlevé approach to nonlinear
ordinary differential equations, section 5.5: the α-method).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import lcm
from operator import mul

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.linear import solve_linear
from painleve_lsp.algebra.polyhedra import Polyhedron, form_value
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.local.balance import Balance, NoLog, leading_form, power_values
from painleve_lsp.analysis.local.chart import Relation, lowest
from painleve_lsp.analysis.local.leading import leading_equations


def drifting(balance: Balance, cone: Polyhedron) -> Balance | None:
    """The balance with its no-log conditions at index 0, or None if it is a limit of ordinary families.

    It must be Fuchsian, with rational exponents on the boundary of the cone.

    Where v ~ χ, the term 1 of v u' = 1 is smaller than v u' for large u, and yet makes u ~ log χ:

    >>> from painleve_lsp.analysis.local.resolution import Resolution
    >>> from painleve_lsp.analysis.reading import example
    >>> slow = next(b for b in Resolution.of(example("u' = 1/v; v' = 1")) if b.drift)
    >>> slow.exponents, slow.drift[0].index
    ((0, 1), Fraction(0, 1))
    """
    chart, zero = balance.chart, Fraction(0)
    tied = [lowest(relation, balance.weights)[1] for relation in chart.relations]
    if any(jet.along for relation in tied for m in relation for jet in m.factors):
        return _drifting_along_manifold(balance, cone)
    if balance.indices.get(zero, 0) > len(balance.arbitrary):
        # At a multiple root the coefficients approach their limits as a power of 1/log χ.
        return replace(balance, mark="leading-log")

    field, mu = balance.field, chart.field.ring.symbol("#mu")
    direction, jacobian = _inward(cone, balance), balance.matrix_at(zero)
    scaled = [_scaled(relation, direction, field(mu)) for relation in tied]
    leading = list(balance.leading)
    for _ in range(limits.DRIFT_ORDERS.most):
        values = power_values(balance.exponents, leading)
        residuals = [leading_form(field, relation, values).terms([mu]) for relation in scaled]
        if not any(residuals):
            return None
        order = min(power for residual in residuals for power in residual)
        right = [-residual.get(order, field(0)) for residual in residuals]
        step = solve_linear(field, jacobian, right)
        if step.residuals:
            return replace(balance, drift=tuple(NoLog(zero, 0, value, right) for value in step.residuals))
        leading = [c + correction * field(mu) ** order[0] for c, correction in zip(leading, step.particular)]
    return None if _has_wider_family(balance, tied) else replace(balance, mark="degenerate")


def _drifting_along_manifold(balance: Balance, cone: Polyhedron) -> Balance | None:
    """The tied terms differentiate an arbitrary coefficient, so that they do not vanish for all of them."""
    moved = (p for p, q in zip(balance.weights, cone.sample()) if p != q)
    if any(p >= 0 and p.denominator == 1 for p in moved):  # a Taylor coefficient of the same family
        return None
    return replace(balance, mark="leading-log" if len(cone.free) == 1 else "degenerate")


def _inward(cone: Polyhedron, balance: Balance) -> list[int]:
    """A short integer vector that points from the exponents into the cone."""
    tangent: Polyhedron | None = Polyhedron(cone.size)
    for _, form in cone.zero:
        tangent = tangent and tangent.where_zero((*form[:-1], 0))
    active = [(*form[:-1], 0) for form in cone.positive if not form_value(form, balance.weights)]
    tangent = tangent and tangent.where_positive(*active)
    assert tangent is not None
    point = tangent.sample()
    scale = lcm(*(entry.denominator for entry in point))
    return [int(entry * scale) for entry in point]


def _scaled(relation: Relation, direction: list[int], mu: Element) -> Relation:
    degrees = [sum(map(mul, m.weight, direction)) for m in relation]
    return [
        replace(m, coefficient=m.coefficient * mu ** (d - min(degrees))) for m, d in zip(relation, degrees)
    ]


def _has_wider_family(balance: Balance, tied: Sequence[Relation]) -> bool:
    """Whether all the tied terms balance, with as many arbitrary coefficients."""
    chart, symbols = balance.chart, balance.chart.leading_symbols()
    equations = leading_equations(chart, tied, [chart.field(p) for p in balance.weights], symbols)
    found = solve(chart.field, equations, symbols[::-1], map(chart.field, symbols))
    return any(len(component.free) >= len(balance.arbitrary) for component in found)
