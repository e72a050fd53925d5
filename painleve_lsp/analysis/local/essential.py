"""Essential singularities: a function t whose logarithmic derivative has a multiple pole.

If t'/t = ... + a_2/χ² + ρ/χ + ..., then t behaves as χ^ρ exp(... - a_2/χ). It is single valued only if
every power of χ is an integer, and ρ too (Conte and Musette, The Painlevé handbook, chapter 8).
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.jets import leaders
from painleve_lsp.algebra.polyhedra import Polyhedron, offset
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.local.balance import Balance, Essential, Exponential, leading_form
from painleve_lsp.analysis.local.chart import Chart, Coordinate, Offset, localise, lowest
from painleve_lsp.analysis.local.expansion import Expansion
from painleve_lsp.analysis.local.frame import Jet
from painleve_lsp.analysis.local.sweep import sweep
from painleve_lsp.analysis.reading import Equations


def polar_part(balance: Balance, rate: Element) -> dict[Fraction, Element]:
    """The terms up to 1/χ of a rational function of the chart's jets, along the series of the balance.

    The exponents must be rational and the indicial polynomial nonzero.
    """
    if not rate:
        return {}
    chart = balance.chart
    above, below = chart.monomials(rate.numerator()), chart.monomials(rate.denominator())
    (top, _), (bottom, dominant) = lowest(above, balance.weights), lowest(below, balance.weights)
    if top - bottom > -1 and leading_form(balance.field, dominant, balance.values):
        return {}
    expansion = Expansion(balance, also=(above, below))
    P, Q = expansion.series_of(above), expansion.series_of(below)
    cancelled = next((n for n in range(limits.CANCELLED_TERMS.most * expansion.steps) if Q(n)), None)
    if cancelled is None:
        raise GaveUp(limits.CANCELLED_TERMS.counted)
    first = top - bottom - Fraction(cancelled, expansion.steps)
    terms: list[Element] = []
    for n in range(int((-1 - first) * expansion.steps) + 1 if first <= -1 else 0):
        known = balance.field.dot((c, Q(cancelled + n - k)) for k, c in enumerate(terms))
        terms.append((P(n) - known) / Q(cancelled))
    return {first + Fraction(n, expansion.steps): c for n, c in enumerate(terms) if c}


def essential(balance: Balance, exponential: Exponential) -> Essential:
    return Essential(exponential.function, polar_part(balance, exponential.rate))


def scalar_essentials(equations: Equations) -> Iterator[Balance]:
    """The families of a scalar ODE on which u tends exponentially to ∞, or to a value where it is singular.

    Near such a value only the terms of extreme degree count. They are homogeneous, and so give an equation
    for h = u'/u, whose multiple poles are sought. Painlevé's example has the solution b exp(1/(x - a)):

    >>> from painleve_lsp.analysis.reading import example
    >>> [b.essential.polar for b in scalar_essentials(example("(u u'' - u'^2)^2 + 4 u u'^3 = 0"))]
    [{Fraction(-2, 1): -1}]
    """
    chart = localise(equations)
    field, frame, (polynomial,) = chart.field, chart.frame, chart.polynomials
    u, unknown = frame.symbol(Jet(0, 0)), chart.equations.unknown(chart.equations.unknowns[0])
    degrees = {m.weight[0] for m in chart.relations[0]}
    yield from _multiple_poles(chart, unknown, max(degrees))
    if len(degrees) == 1:
        return
    (top,) = leaders(chart.equations.polynomials, chart.equations.unknowns)
    initial = polynomial.coefficients(frame.symbol(Jet(0, len(top.orders))))[-1]
    values = [f for f, _ in initial.factors() if [s for s in f.symbols() if s in frame.jets] == [u]]
    (name,) = chart.offset_symbols()
    for value in values:
        for component in solve(field, [value.subs({u: field(name)})], [name]):
            c = component.at(field(name))
            near = chart.shifted(component, [Offset(0, c, 0)])
            yield from _multiple_poles(near, unknown - c, min(m.weight[0] for m in near.relations[0]))


def _multiple_poles(chart: Chart, function: Element, degree: int) -> Iterator[Balance]:
    field, frame = chart.field, chart.frame
    terms = [m for m in chart.relations[0] if m.weight[0] == degree]
    order = max((jet.normal for m in terms for jet in m.factors), default=0)
    if degree < 2 or order < 2:
        return
    h, derivative = field(frame.symbol(Jet(0, 0))), frame.partial(field, None)
    ratios = [field(1)]  # u^(k)/u
    for _ in range(order):
        ratios.append(derivative(ratios[-1]) + h * ratios[-1])
    equation = leading_form(field, terms, lambda jet: ratios[jet.normal]).numerator()
    if not equation:
        return
    name = chart.equations.unknowns[0]
    coordinate = Coordinate(name, name, function.diff(frame.normal) / function)
    reduced = Chart(chart.equations, frame, field, (equation,), history=chart.history, given=(coordinate,))
    steep = Polyhedron(1, (), frozenset([offset(1, 0, -1, -1)]))
    swept = sweep(reduced, steep)
    if swept.gaps:
        raise GaveUp(swept.gaps[0])
    for balance in swept.inside:
        if balance.fuchsian and balance.rational:
            yield replace(balance, essential=essential(balance, Exponential(function, h)))
        elif balance.fuchsian:
            yield balance
