"""Reported series, substituted back into the reported relations with SymPy."""

import pytest
import sympy as sp
from corpus.score import jet, parse
from painleve_kit import system_of

from painleve_lsp.analysis.painleve import stage

chi, x, t = sp.symbols("chi x t")
TERMS = 8


def residual_orders(text, valued):
    """For each family and relation, how many orders beyond its leading one the residual vanishes."""
    system = system_of(f"option terms = {TERMS}\n{text}")
    first, *_, last = stage.run(system)
    normal, names = sp.Symbol(system.variables[0]), [u.name for u in system.unknowns]
    manifold = t**2 + t if len(system.variables) > 1 else sp.Rational(3, 7)
    for family in last.test.families:
        for leading in family.leading:
            values = {sp.Symbol(family.symbols[u]): parse(c) for u, c in leading.items()}
            series = {
                u: specialised(parse(s).xreplace(values), family, manifold, normal)
                for u, s in family.series.items()
            }
            for relation in map(parse, first.relations):
                terms = [
                    substituted(term, series, names, manifold, normal, valued)
                    for term in sp.Add.make_args(relation)
                ]
                lowest = min(order(term) for term in terms)
                yield order(sp.expand(sum(terms))) - lowest


def specialised(series, family, manifold, normal):
    """The series with definite functions for the manifold and the free coefficients."""
    given = {"xi": manifold} | {
        name: (k + 2) * (1 + manifold - manifold.subs(t, 0)) for k, name in enumerate(family.free)
    }
    table = {normal: manifold}
    for symbol in series.free_symbols:
        if found := jet(symbol, given):
            table[symbol] = sp.diff(given[found[0]], t, found[1]["t"])
    return series.xreplace(table)


def substituted(term, series, names, manifold, normal, valued):
    table = {normal: manifold + chi}
    for symbol in term.free_symbols:
        if found := jet(symbol, names):
            value = series[found[0]]
            for letter in found[1].elements():
                across = value.diff(chi)
                value = across if letter == normal.name else value.diff(t) - manifold.diff(t) * across
            table[symbol] = value
    return sp.expand(term.xreplace(table).xreplace({t: 2} | valued))


def order(expr):
    parts = sp.collect(expr, chi, evaluate=False)
    return min((power.as_coeff_exponent(chi)[1] for power, c in parts.items() if c != 0), default=sp.oo)


@pytest.mark.parametrize(
    ("text", "step"),
    [
        ("u'' = 6u^2 + x", 1),
        ("u'' = 2u^3 + x u + a", 1),
        ("u' = u^3 + x", sp.Rational(1, 2)),
        ("u_t + 6 u u_x + u_xxx = 0", 1),
        ("u_t + u_xx + 2 u u_x + x t = 0", 1),
        ("x' = (y - x)/2; y' = -y - x z; z' = x y - z", 1),
    ],
)
def test_the_series_solves_the_equation(text, step):
    gained = list(residual_orders(text, {sp.Symbol("a"): 5}))
    assert gained
    assert min(gained) >= TERMS * step


def test_a_swollen_chart_shows_only_the_terms_that_the_test_needed():
    *_, last = stage.run(system_of("u_t = v_x + 6*u_x^2 + 3*u^2\nv_t = v_xx - u^2 + u*v_x"))
    pole, *branched = last.test.families
    assert pole.leading == ({"u": "4", "v": "32"},)  # 3*v_0 = 6*u_0^2, and 12*v_0 = 3*u_0*v_0
    assert {family.series["u"] for family in branched} == {"u_0*chi^(3/2)"}
