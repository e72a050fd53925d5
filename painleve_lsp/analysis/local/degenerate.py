"""Causes of a vanishing indicial determinant: dependent or cancelling dominant terms, singular solutions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.jets import leaders
from painleve_lsp.algebra.linear import dependences
from painleve_lsp.algebra.polyhedra import Polyhedron
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.local.balance import Balance, leading_form
from painleve_lsp.analysis.local.chart import Chart, Relation, best_matching, lowest
from painleve_lsp.analysis.local.frame import Jet
from painleve_lsp.analysis.local.leading import at_point, covers, leading_equations
from painleve_lsp.analysis.reading import Equations


def recombined(balance: Balance) -> Chart | None:
    """An equivalent system, if a combination of the relations cancels their dominant terms.

    The multipliers are monomials of degree at most one, over the common factor of each dominant part.
    """
    chart, field, frame = balance.chart, balance.chart.field, balance.chart.frame
    if chart.size == 1 or balance.indicial:
        return None
    chi, forms, wholes = field(frame.chi), [], []
    for relation, polynomial in zip(balance.dominant, chart.polynomials):
        form = field(0)
        for m in relation:
            power = m.weight[-1] + sum(jet.normal for jet in m.factors)
            form += leading_form(field, [m], lambda jet: field(frame.symbol(jet))) * chi**power
        common = Element(field, form.num.term_content())
        scale = field(1)
        for symbol in common.symbols():
            if symbol is frame.chi or (symbol in frame.jets and not frame.jets[symbol].normal):
                scale *= field(symbol) ** common.degree(symbol)
        forms.append(form / scale)
        wholes.append(polynomial / scale)
    unknowns = [field(frame.symbol(Jet(k, 0))) for k in range(chart.size)]
    symbols = [frame.chi, *frame.jets]
    for multipliers in ([field(1)], [field(1), *unknowns]):
        columns = [(r, m) for r in range(chart.size) for m in multipliers]
        for vector in dependences(field, [forms[r] * m for r, m in columns], symbols):
            used = [(r, m * c) for (r, m), c in zip(columns, vector) if c]
            once = [r for r, _ in used if sum(other == r for other, _ in used) == 1]
            combined = sum((wholes[r] * m for r, m in used), field(0)).numerator()
            if once and combined:
                polynomials = tuple(combined if r == once[-1] else p for r, p in enumerate(chart.polynomials))
                return replace(chart, polynomials=polynomials, bound=chart.order)
    return None


def lowered(balance: Balance) -> Balance | None:
    """A Fuchsian family that holds this one, in which some leading coefficients may be zero.

    Where the dominant terms of a relation cancel among themselves, its highest derivative drops out.
    It comes back when the unknown is expanded from the power at which it would have balanced them.
    """
    chart, weights = balance.chart, list(balance.weights)
    matching = best_matching(chart.orders, range(chart.size), range(chart.size))
    for _ in range(chart.size):
        for r, k in matching[1].items() if matching else ():
            tops = [m for m in chart.relations[r] if Jet(k, chart.orders[r][k]) in m.factors]
            if tops:
                weights[k] -= lowest(tops, weights)[0] - lowest(chart.relations[r], weights)[0]
    kept = [k for k, p in enumerate(weights) if p == balance.weights[k]]
    if len(kept) in (0, chart.size) or any(balance.exponents[k].rational() is None for k in kept):
        return None
    dominant = tuple(lowest(relation, weights)[1] for relation in chart.relations)
    exponents, symbols = [chart.field(p) for p in weights], chart.leading_symbols()
    equations = leading_equations(chart, dominant, exponents, symbols)
    for component in solve(chart.field, equations, symbols[::-1], [chart.field(symbols[k]) for k in kept]):
        wide = at_point(chart, component, exponents, symbols, dominant, Polyhedron(chart.size))
        if covers(wide, balance):
            return replace(wide, region=None)
    return None


def singular_equations(equations: Equations) -> list[Element]:
    """The equations of lower order whose solutions solve a scalar ODE and annul its separant."""
    field, polynomial = equations.field, equations.polynomials[0]
    if len(equations.unknowns) > 1 or len(field.ring.variables) > 1:
        return []
    (top,) = leaders([polynomial], equations.unknowns)
    if polynomial.degree(top) < 2:
        return []
    found = []
    for factor, _ in field.fraction(polynomial.num.discriminant(top.slot)).factors():
        if equations.jets(factor):
            derived = factor.diff(field.ring.variables[0])
            (leader,) = leaders([derived], equations.unknowns)
            rest, separant = derived.coefficients(leader)
            reduced = field.with_rules({leader: -rest / separant}).rewritten(polynomial).numerator()
            if (reduced / factor).den is None:
                found.append(factor)
    return found


def envelopes(balance: Balance, singular: Sequence[Element], symbols: Sequence[Symbol]) -> list[Element]:
    """The values of the last Taylor coefficient at which a solution touches a singular one, harmlessly.

    An equation of degree two is G'^2 = G^k H near a singular solution G = 0. For k = 1, G has a double
    zero and the solution is analytic; for greater k, G has no zero.
    """
    chart = balance.chart
    if not singular or balance.weights[0] != chart.order - 1 or chart.order < 2:
        return []
    if chart.polynomials[0].degree(chart.frame.symbol(Jet(0, chart.order))) != 2:
        return []
    dominant = [_dominant(balance, equation) for equation in singular]
    forms = leading_equations(chart, dominant, [chart.field(balance.weights[0])], symbols)
    return [f for form in forms for f, _ in form.factors()]


def _dominant(balance: Balance, equation: Element) -> Relation:
    chart = balance.chart
    return lowest(chart.monomials(chart.translated(equation).numerator()), balance.weights)[1]


def lies_on(balance: Balance, equation: Element) -> bool:
    """Whether the leading behaviour is also one of the other equation."""
    return not leading_form(balance.field, _dominant(balance, equation), balance.values)
