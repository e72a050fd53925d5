"""The non-Fuchsian perturbative method, around a series that terminates.

The linearised equation around a Laurent polynomial is singular at χ = 0 and χ = ∞ only, so a
logarithm at one is a logarithm at the other. If ∞ is Fuchsian, the test can be done there (Musette and
Conte, Non-Fuchsian extension to the Painlevé test).
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.polyhedra import form_value
from painleve_lsp.analysis.local.balance import Balance, leading_form, power_values
from painleve_lsp.analysis.local.expansion import Expansion
from painleve_lsp.analysis.local.frame import Jet
from painleve_lsp.analysis.reading import Equations

# The series is tried for a closed form up to this many terms past its last index.
LOOKAHEAD = 12


def at_infinity(expansion: Expansion) -> Balance | None:
    """The behaviour at χ = ∞ of a terminating series of an autonomous ODE, if it is Fuchsian.

    Chazy's class III has the solution u_0/χ² - 6/χ, with two indices at 0 and three at ∞:

    >>> from painleve_lsp.analysis.local.search import find_families
    >>> from painleve_lsp.analysis.reading import example
    >>> families = find_families(example("u''' = 2 u u'' - 3 u'^2")).balances
    >>> near = next(b for b in families if not b.fuchsian)
    >>> [[int(j) for j in b.indices] for b in (near, at_infinity(Expansion(near)))]
    [[-1, 0], [-3, -2, -1]]
    """
    balance, chart = expansion.balance, expansion.balance.chart
    coefficients = (m.coefficient for relation in chart.relations for m in relation)
    if chart.frame.along or any(c.diff(chart.frame.normal) for c in coefficients):
        return None
    if not balance.integral or expansion.steps > 1 or expansion.conditions:
        return None
    plain = Expansion(balance, lambda symbol: balance.field(0))
    length = int(max(balance.indices, default=0)) + LOOKAHEAD
    terms = [
        {int(p) + k: c for k in range(length) if (c := plain.coefficient(unknown, k))}
        for unknown, p in enumerate(balance.weights)
    ]
    if not all(terms) or not _solves(balance, terms):
        return None
    weights = tuple(Fraction(max(series)) for series in terms)
    exponents, leading = tuple(map(balance.field, weights)), tuple(s[max(s)] for s in terms)
    tops = [max(form_value(m.weight, weights) for m in relation) for relation in chart.relations]
    dominant = tuple(
        [m for m in r if form_value(m.weight, weights) == top] for r, top in zip(chart.relations, tops)
    )
    far = replace(
        balance,
        exponents=exponents,
        leading=leading,
        weights=weights,
        dominant=dominant,
        values=power_values(exponents, leading),
        closed=tuple(terms),
    )
    return far if far.fuchsian else None


def simplified_system(pole: Balance) -> Equations | None:
    """The dominant terms of an ODE's pole at a generic point; None if they are the whole system."""
    chart, equations = pole.chart, pole.chart.equations
    field, x = equations.field, chart.frame.normal
    if not equations.is_ode or all(len(a) == len(b) for a, b in zip(pole.dominant, chart.relations)):
        return None
    point = {field.ring.symbol(x): field.symbol(field.ring.fresh(f"{x}_0"))}
    frozen = [[replace(m, coefficient=m.coefficient.subs(point)) for m in row] for row in pole.dominant]
    if any(m.coefficient.diff(x) for row in frozen for m in row):
        return None

    def derivative(jet: Jet) -> Element:
        return equations.unknown(equations.unknowns[jet.unknown]).diff(*[x] * jet.normal)

    return replace(equations, polynomials=[leading_form(field, row, derivative) for row in frozen])


def _solves(balance: Balance, terms: list[dict[int, Element]]) -> bool:
    field, chart = balance.field, balance.chart
    chi = field(chart.frame.chi)
    table = {}
    for symbol, jet in chart.frame.jets.items():
        table[symbol] = field.dot((c, chi**power) for power, c in terms[jet.unknown].items())
        for _ in range(jet.normal):
            table[symbol] = table[symbol].partial(chart.frame.chi)
    return not any(field(polynomial).subs(table) for polynomial in chart.polynomials)
