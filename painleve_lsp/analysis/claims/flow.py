"""Differential polynomials reduced modulo ordinary differential equations."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.field import Element, Field, deepest
from painleve_lsp.algebra.generators import dependencies, inner_symbols
from painleve_lsp.algebra.jets import leaders
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.claims.settled import Settled


def on_curve(value: Element, curve: Element, u: Symbol, variable: str) -> Element:
    """The value on the general solution of `curve = 0`, a square-free equation of any order for u.

    It is zero exactly if the equation implies `value = 0` away from its singular solutions, on which
    the separant vanishes (Ritt, Differential algebra). Raises ZeroDivisionError, and Settled.
    """
    field = deepest([value, curve])
    curve = field(curve).numerator()
    (top,) = leaders([curve], [u.base])
    poly = univariate.monic(curve.coefficients(top))
    if len(poly) == 2:
        ruled = field.with_rules({top: -poly[0]})
    else:
        above = field.ring.symbol(top.base, top.depends, (*top.orders, variable))
        rest, separant = curve.diff(variable).coefficients(above)
        ruled = field.with_rules({above: -rest / separant})
    if any(
        s.base == top.base and len(s.orders) >= len(top.orders) for s in inner_symbols(field, [value, curve])
    ):
        raise Settled("implicit")
    value = field(ruled.rewritten(value))
    if not _remainder(value.denominator(), poly, top):
        raise ZeroDivisionError
    return _remainder(value.numerator(), poly, top) / value.denominator()


def _remainder(value: Element, poly: list[Element], symbol: Symbol) -> Element:
    rest = univariate.divide(value.coefficients(symbol), poly)[1]
    return univariate.evaluate(rest, value.field(symbol)) if rest else value.field(0)


def curves(equation: Element, name: str, variable: str) -> list[Element]:
    """The square-free factors of a scalar equation, but for those that only give constant solutions."""
    field = equation.field
    found: list[Element] = []
    constant: list[Element] = []
    for factor, _ in equation.factors():
        for top in leaders([factor], [name]):
            if top in inner_symbols(field, [factor]):
                raise Settled("implicit")
            if factor.degree(top) > 1 and any(factor.degree(r.symbol) for r in field.roots):
                poly = univariate.square_free(factor.coefficients(top))
                factor = univariate.evaluate(poly, field(top)).numerator()
            moves = top.orders or any(s.name == variable or s.depends for s in dependencies(factor) - {top})
            (found if moves else constant).append(factor)
    return found or constant


def flows(field: Field, relations: Sequence[Element], unknowns: Collection[str]) -> list[Field]:
    """For each way to solve the relations for their highest derivatives, the Field with those rules."""
    relations = [field(e) for e in relations]
    tops = leaders(relations, unknowns)
    if inner_symbols(field, relations).intersection(tops):
        raise Settled("implicit")
    components = solve(field, relations, tops, [e.denominator() for e in relations])
    if not components or any(c.free for c in components):
        raise Settled("implicit")
    return [c.field.with_rules(c.values) for c in components]


def on_flow(value: Element, flow: Field) -> Element:
    if any(flow.rewritten(flow(s)) != flow(s) for s in inner_symbols(flow, [value])):
        raise Settled("implicit")
    return flow.rewritten(flow(value))
