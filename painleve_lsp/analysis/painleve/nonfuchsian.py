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
from painleve_lsp.analysis.painleve.balance import Balance, power_values
from painleve_lsp.analysis.painleve.expansion import Expansion

# The series is tried for a closed form up to this many terms past its last index.
LOOKAHEAD = 12


def at_infinity(expansion: Expansion) -> Balance | None:
    """The behaviour at χ = ∞ of a terminating series of an autonomous ODE, if it is Fuchsian."""
    balance, local = expansion.balance, expansion.balance.local
    coefficients = (m.coefficient for relation in local.relations for m in relation)
    if local.frame.along or any(c.diff(local.frame.normal) for c in coefficients):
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
    tops = [max(form_value(m.weight, weights) for m in relation) for relation in local.relations]
    dominant = tuple(
        [m for m in r if form_value(m.weight, weights) == top] for r, top in zip(local.relations, tops)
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
    field, local = balance.field, balance.local
    chi = field(local.frame.chi)
    table = {}
    for symbol, jet in local.frame.jets.items():
        table[symbol] = field.dot((c, chi**power) for power, c in terms[jet.unknown].items())
        for _ in range(jet.normal):
            table[symbol] = table[symbol].partial(local.frame.chi)
    return not any(field(polynomial).subs(table) for polynomial in local.polynomials)
