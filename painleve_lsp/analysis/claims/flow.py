"""Differential polynomials reduced modulo ordinary differential equations."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.errors import Undefined
from painleve_lsp.algebra.field import Element, Field, deepest
from painleve_lsp.algebra.generators import dependencies, inner_symbols
from painleve_lsp.algebra.jets import is_derivative, leaders
from painleve_lsp.algebra.linear import dependences
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.claims.settled import Settled

# Up to this many derivatives, fractions cost less than inverting the separant modulo the curve.
_FEW = 3


def on_curve(value: Element, curve: Element, u: Symbol, variable: str) -> Element:
    """The value on the general solution of `curve = 0`, a square-free equation of any order for u.

    It is zero exactly if the equation implies `value = 0` away from its singular solutions, on which
    the separant vanishes (Ritt, Differential algebra). Raises Undefined, and Settled.
    """
    field = deepest([value, curve])
    curve = field(curve).numerator()
    (top,) = leaders([curve], [u.base])
    if any(s is top or is_derivative(s, top) for s in inner_symbols(field, [value, curve])):
        raise Settled("implicit")
    poly = univariate.monic(curve.coefficients(top))
    if len(poly) == 2:
        rules = {top: -poly[0]}
    else:
        (highest,) = leaders([value, curve], [u.base])
        rules = _derivatives(curve, poly, top, variable, len(highest.orders) - len(top.orders))
    value = field(field.with_rules(rules).rewritten(value))
    if not _remainder(value.denominator(), poly, top):
        raise Undefined
    return _remainder(value.numerator(), poly, top) / value.denominator()


def _derivatives(
    curve: Element, poly: list[Element], top: Symbol, variable: str, count: int
) -> dict[Symbol, Element]:
    """Rules for `count` derivatives of `top`. Remainders by `poly`, the monic curve, keep many small."""
    ring = curve.field.ring
    above = ring.symbol(top.base, top.depends, (*top.orders, variable))
    rest, separant = curve.diff(variable).coefficients(above)
    if count <= _FEW:
        return {above: -rest / separant}
    found = {above: univariate.evaluate(_quotient(-rest, separant, poly, top), curve.field(top))}
    for _ in range(count - 1):
        slope = found[above].diff(variable).subs(found)
        above = ring.symbol(top.base, top.depends, (*above.orders, variable))
        found[above] = _remainder(slope, poly, top)
    return found


def _quotient(above: Element, below: Element, poly: list[Element], symbol: Symbol) -> list[Element]:
    """The coefficients of above/below modulo `poly`. Raises Undefined."""
    products = (*(below * above.field(symbol) ** k for k in range(len(poly) - 1)), above)
    relation, *others = dependences(above.field, [_remainder(e, poly, symbol) for e in products], [symbol])
    if others:
        raise Undefined
    return [-c for c in univariate.monic(relation)[:-1]]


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
