"""Differential polynomials reduced modulo ordinary differential equations."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.elementary import dependencies
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.claims.settled import Settled


def hidden(field: Field, values: Iterable[Element]) -> set[Symbol]:
    """The symbols under a radical or in an argument, which substitution does not reach."""
    generators = {s for value in values for s in value.symbols()}
    return {inner for s in generators for inner in dependencies(field(s)) if inner is not s}


def leaders(values: Iterable[Element], unknowns: Collection[str]) -> list[Symbol]:
    """The highest derivative of each unknown that occurs."""
    jets = (s for value in values for s in dependencies(value) if s.base in unknowns)
    return list({s.base: s for s in sorted(jets, key=lambda s: (len(s.orders), s.slot))}.values())


def on_curve(value: Element, curve: Element, u: Symbol, variable: str) -> Element:
    """The value on the general solution of `curve = 0`, a square-free equation of any order for u.

    It is zero exactly if the equation implies `value = 0` away from its singular solutions, on which
    the separant vanishes (Ritt, Differential algebra). Raises ZeroDivisionError, and Settled.
    """
    field = max(value.field, curve.field, key=lambda f: f.depth)
    curve = field(curve).numerator()
    (top,) = leaders([curve], [u.base])
    poly = univariate.monic(curve.coefficients(top))
    if len(poly) == 2:
        ruled = field.with_rules({top: -poly[0]})
    else:
        above = field.ring.symbol(top.base, top.depends, (*top.orders, variable))
        rest, separant = curve.diff(variable).coefficients(above)
        ruled = field.with_rules({above: -rest / separant})
    if any(s.base == top.base and len(s.orders) >= len(top.orders) for s in hidden(field, [value, curve])):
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
            if top in hidden(field, [factor]):
                raise Settled("implicit")
            if factor.degree(top) > 1 and any(factor.degree(r.symbol) for r in field.roots):
                poly = univariate.monic(factor.coefficients(top))
                repeated = univariate.gcd(poly, factor.partial(top).coefficients(top))
                factor = univariate.evaluate(univariate.divide(poly, repeated)[0], field(top)).numerator()
            moves = top.orders or any(s.name == variable or s.depends for s in dependencies(factor) - {top})
            (found if moves else constant).append(factor)
    return found or constant


def flows(field: Field, relations: Sequence[Element], unknowns: Collection[str]) -> list[Field]:
    """For each way to solve the relations for their highest derivatives, the Field with those rules."""
    relations = [field(e) for e in relations]
    tops = leaders(relations, unknowns)
    if hidden(field, relations).intersection(tops):
        raise Settled("implicit")
    components = solve(field, relations, tops, [e.denominator() for e in relations])
    if not components or any(c.free for c in components):
        raise Settled("implicit")
    return [c.field.with_rules(c.values) for c in components]


def on_flow(value: Element, flow: Field) -> Element:
    if any(flow.rewritten(flow(s)) != flow(s) for s in hidden(flow, [value])):
        raise Settled("implicit")
    return flow.rewritten(flow(value))
