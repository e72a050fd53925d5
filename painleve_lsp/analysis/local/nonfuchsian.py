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
from painleve_lsp.analysis.local.balance import Balance, power_values
from painleve_lsp.analysis.local.expansion import Expansion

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


def _solves(balance: Balance, terms: list[dict[int, Element]]) -> bool:
    field, chart = balance.field, balance.chart
    chi = field(chart.frame.chi)
    table = {}
    for symbol, jet in chart.frame.jets.items():
        table[symbol] = field.dot((c, chi**power) for power, c in terms[jet.unknown].items())
        for _ in range(jet.normal):
            table[symbol] = table[symbol].partial(chart.frame.chi)
    return not any(field(polynomial).subs(table) for polynomial in chart.polynomials)
