"""The balances in a region of exponents: solve the leading equations on each cone."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.balls import Conjugate, conjugates
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.field import Element, Field, deepest
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.polyhedra import Polyhedron
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.local.balance import Balance, leading_form, power_values
from painleve_lsp.analysis.local.chart import Chart, Relation, lowest
from painleve_lsp.analysis.local.cones import exponent_symbols


def cone_exponents(chart: Chart, cone: Polyhedron) -> list[Element]:
    """The exponents on the cone, linear in symbols for those that it leaves free."""
    field, pivots = chart.field, dict(cone.zero)
    symbols = [field(s) for s in exponent_symbols(field, chart.size)]

    def solved(k: int) -> Element:
        row = pivots[k]
        return -sum((symbols[i] * row[i] for i in cone.free if row[i]), field(row[-1])) / row[k]

    return [solved(k) if k in pivots else symbols[k] for k in range(chart.size)]


def leading_equations(
    chart: Chart, dominant: Sequence[Relation], exponents: Sequence[Element], symbols: Sequence[Symbol]
) -> list[Element]:
    """Terms with derivatives along the manifold make them differential, and then they are left out."""
    values = power_values(exponents, [chart.field(s) for s in symbols])
    return [
        leading_form(chart.field, relation, values)
        for relation in dominant
        if not any(
            leading_form(chart.field, [m], values) for m in relation if any(j.along for j in m.factors)
        )
    ]


def on_cone(
    chart: Chart,
    relations: Sequence[Relation],
    cone: Polyhedron,
    assumed: list[Element],
    absent: Sequence[int] = (),
) -> Iterator[Balance]:
    """The solutions of the leading equations, wherever their exponents fall. `absent` unknowns are zero."""
    field, sample = chart.field, cone.sample()
    dominant = tuple(lowest(relation, sample)[1] for relation in relations)
    exponents, symbols = cone_exponents(chart, cone), chart.leading_symbols()
    present = [s for k, s in enumerate(symbols) if k not in absent]
    open_exponents = [exponent_symbols(field, chart.size)[k] for k in cone.free]
    equations = [
        *leading_equations(chart, dominant, exponents, symbols),
        *(field(symbols[k]) for k in absent),
    ]
    unknowns = [*open_exponents, *reversed(symbols)]
    for component in solve(field, equations, unknowns, map(field, present), assumed=assumed):
        yield at_point(chart, component, exponents, symbols, dominant, cone)


def at_point(
    chart: Chart,
    component: Component,
    exponents: Sequence[Element],
    symbols: Sequence[Symbol],
    dominant: tuple[Relation, ...],
    cone: Polyhedron,
) -> Balance:
    p = tuple(component.at(e) for e in exponents)
    leading = tuple(component.at(chart.field(s)) for s in symbols)
    numbers = tuple(n for e in p if (n := e.rational()) is not None)
    weights = numbers if len(numbers) == len(p) else cone.sample()
    return Balance(chart, component, p, leading, weights, dominant, power_values(p, leading), cone)


def is_reached(exponents: Sequence[Element], cone: Polyhedron) -> bool:
    """Whether some conjugate of the exponents orders the terms as the cone does, on some way to χ = 0.

    Along the spiral χ = exp((1 + it)s), the power χ^p has the order Re p - t Im p. So a form of the cone
    with a complex value bounds t on one side, and only the real ones must be positive as they stand.

    >>> from painleve_lsp.analysis.reading import example
    >>> equations = example("u' = I u^2")
    >>> unit = equations.field(equations.field.roots[0].symbol)
    >>> is_reached([unit], Polyhedron(1).where_positive((-1, 0)))
    True
    """
    field = deepest(exponents)
    values = [sum((p * a for p, a in zip(exponents, form)), field(form[-1])) for form in cone.positive]
    return any(_lie_in_half_plane(values, conjugate) for conjugate in conjugates(field))


def _lie_in_half_plane(values: Sequence[Element], conjugate: Conjugate) -> bool:
    """Whether the numbers lie in an open half-plane that holds the positive axis."""
    above, real, below = ([z for z in values if conjugate.imaginary_sign(z) == sign] for sign in (1, 0, -1))
    if any(conjugate.real_sign(z) <= 0 for z in real):
        return False
    return all(conjugate.imaginary_sign(a / b) > 0 for a in above for b in below)


def placed(balance: Balance, cone: Polyhedron) -> Balance | None:
    """The balance, if its exponents can lie in the cone. Those that depend on something always can."""
    if balance.rational:
        return balance if cone.margin(balance.weights) > 0 else None
    if any(dependencies(p) for p in balance.exponents):
        return balance
    return balance if is_reached(balance.exponents, cone) else None


def covers(wide: Balance, narrow: Balance) -> bool:
    """Whether `narrow` is `wide` with some arbitrary leading coefficients set to zero."""
    if wide.chart is not narrow.chart or wide.mark or not wide.rational or not wide.fuchsian:
        return False
    if any(p.rational() is None and not dependencies(p) for p in narrow.exponents):
        return False
    leading = []
    for k, c in enumerate(narrow.leading):
        gap = narrow.weights[k] - wide.weights[k]
        if c and gap <= 0 and narrow.exponents[k] != wide.weights[k]:
            return False
        leading.append(c if gap == 0 else narrow.field(0))
    symbols = wide.chart.leading_symbols()
    point = dict(zip(symbols, leading))
    if any(narrow.field(e).subs(point) for s, e in wide.component.triangle.items() if s in point):
        return False
    exponents = tuple(narrow.field(p) for p in wide.weights)
    values = power_values(exponents, leading)
    there = replace(narrow, exponents=exponents, dominant=wide.dominant, values=values)
    return not any(leading_form(narrow.field, r, values) for r in wide.dominant) and there.fuchsian


def base_factors(values: Iterable[Element], field: Field) -> list[Element]:
    """Polynomials over the field, one of which vanishes where some element is zero or infinite."""
    found: dict[Element, None] = {}
    for value in dict.fromkeys(v for v in values if v.rational() is None):
        norm = univariate.norm(value, value.field.roots_over(field))
        found |= {field(f): None for part in (norm, value.denominator()) for f, _ in part.factors()}
    return list(found)
