"""First integrals from the literature. The corpus has the Lorenz model's and those of travelling waves."""

import pytest
import sympy as sp
from corpus.score import located, parse, spanned, substitution
from report_kit import applied, offered, state_of

from painleve_lsp.analysis.integrals.stage import run
from painleve_lsp.model.document import read
from painleve_lsp.report.fields import fields
from painleve_lsp.report.full import render_report

LORENZ = "x' = sigma*(y - x)\ny' = r*x - y - x*z\nz' = x*y - b*z\n"
HENON_HEILES = "unknowns p(t), q(t)\np'' + c1*p + b*p^2 - a*q^2 = 0\nq'' + c2*q - 2*a*p*q = 0"
STAGES = ("test", "claims", "integrals")


def sought(text):
    return list(run(read(text)[0].system))[-1].integrals


@pytest.mark.parametrize(
    ("text", "at", "expected"),
    [
        ("u'' + sin(u) = 0", {}, "u_x^2/2 - cos(u)"),
        ("u'' + u = 1/u^3", {}, "u_x^2 + u^2 + 1/u^2"),
        ("u''' = 12*u*u' + 1", {}, "u_xx - 6*u^2 - x"),
        ("u''' = 6*u*u' + x*u' + u", {}, "u_xx - 3*u^2 - x*u"),
        ("u'' + I*u = u^2", {}, "u_x^2/2 + I*u^2/2 - u^3/3"),
        ("u'' + k*u' = u^3 + a*u", {"k": "3", "a": "-2"}, "((u_x + u)^2 - u^4/2)*exp(4*x)"),
        ("x' = x*(a - y)\ny' = y*(x - d)", {"a": "2", "d": "-2"}, "(x + y)*exp(-2*t)"),
        ("x' = a*y*z\ny' = b*x*z\nz' = c*x*y", {"a": "1", "b": "2", "c": "3"}, "3*y^2 - 2*z^2"),
        # Llibre and Zhang, Darboux integrability for the Rössler system
        ("x' = -y - z\ny' = x + a*y\nz' = x*z - c*z", {"a": "0", "c": "0"}, "x^2 + y^2 + 2*z"),
    ],
)
def test_known_integral(text, at, expected):
    results = [{"expr": i.expr, "constraints": i.constraints} for i in sought(text).found]
    found = [parse(r["expr"]).xreplace(point) for r, point in located(results, at)]
    assert spanned(parse(expected).xreplace(substitution(at)), found)


def test_the_lorenz_model_has_six_and_no_more():
    integrals = sought(LORENZ)
    assert (len(integrals.found), integrals.status, integrals.assumptions) == (6, "complete", ("sigma",))


def test_the_three_henon_heiles_cases_are_found_with_the_energy():
    cases = {frozenset(map(parse, i.constraints)) for i in sought(HENON_HEILES).found}
    expected = [[], ["a + b", "c1 - c2"], ["6*a + b"], ["16*a + b", "c1 - 16*c2"]]
    assert cases == {frozenset(map(parse, case)) for case in expected}


@pytest.mark.parametrize(
    "text", ["u'' = 6*u^2 + x", "x' = 10*(y - x)\ny' = 28*x - y - x*z\nz' = x*y - 8*z/3"]
)
def test_none(text):
    assert (sought(text).found, sought(text).status) == ((), "complete")


def test_an_implicit_equation_says_that_it_was_not_searched():
    assert sought("u''^2 = u^3").status == "implicit"
    assert "None was sought" in render_report([state_of("u''^2 = u^3", stages=STAGES)], "text")


def test_an_inserted_integral_holds_and_is_not_offered_again():
    actions = offered(LORENZ, "first integral", stages=STAGES)
    text = applied(LORENZ, actions[0])
    assert [claim["holds"] for claim in fields(state_of(text, stages=STAGES))["claims"]] == [True]
    assert len(offered(text, "first integral", stages=STAGES)) == len(actions) - 1


def test_a_search_with_too_many_cases_ends_and_says_so():
    assert sought("u'''' + a*u''' + b*u'' + c*u' + d*u = 0").status == "limited"


def test_a_polynomial_integral_of_a_field_with_poles():
    found = sought("unknowns x(t), y(t)\nx'' = -x/(x^2 + y^2)\ny'' = -y/(x^2 + y^2)").found
    assert spanned(parse("x*y_t - y*x_t"), [parse(i.expr) for i in found])


def is_conserved(hamiltonian, integral):
    """By the Poisson bracket, in SymPy."""
    h, k = parse(hamiltonian), parse(integral)
    pairs = sp.symbols("q1 p1"), sp.symbols("q2 p2")
    return sp.expand(sum(h.diff(p) * k.diff(q) - h.diff(q) * k.diff(p) for q, p in pairs)) == 0


def test_the_hamiltonian_comes_first_as_it_was_written():
    first, *others = sought("hamiltonian H = p^2/2 + q^4/4 + 3/q^2").found
    assert first.is_hamiltonian and parse(first.expr) == parse("p^2/2 + q^4/4 + 3/q^2")
    assert others == []


# Conte and Musette, The Painlevé Handbook, (6.1) to (6.3) and (6.46) to (6.49)
@pytest.mark.slow
@pytest.mark.parametrize(
    ("frequencies", "potential"),
    [
        ((1, 1), "q1*q2^2 + q1^3/3 + 5/q2^2"),
        ((2, 3), "q1*q2^2 + 2*q1^3 + 5/q2^2"),
        ((16, 1), "q1*q2^2 + 16*q1^3/3 + 5/q2^2"),
        ((2, 3), "(q1^2 + q2^2)^2 + 3/q1^2 + 5/q2^2"),
        ((1, 1), "q1^4 + 6*q1^2*q2^2 + q2^4 + 3/q1^2 + 5/q2^2"),
        ((4, 1), "8*q1^4 + 6*q1^2*q2^2 + q2^4 + 3*q1 + 5/q2^2"),
        ((4, 1), "16*q1^4 + 12*q1^2*q2^2 + q2^4 + 3/q1^2 + 5/q2^2"),
    ],
)
def test_the_seven_henon_heiles_cases_have_a_second_invariant(frequencies, potential):
    energy = "(p1^2 + p2^2 + {}*q1^2 + {}*q2^2)/2 + ".format(*frequencies) + potential
    _, second = sought(f"hamiltonian H = {energy}").found
    assert is_conserved(energy, second.expr)
    assert not spanned(parse(second.expr), [parse(energy)])


def test_darboux_polynomials_of_the_predator_and_its_prey():
    found = sought("x' = x*(a - y)\ny' = y*(x - d)").darboux
    assert {(parse(p.expr), parse(p.cofactor)) for p in found} == {
        (parse("x"), parse("a - y")),
        (parse("y"), parse("x - d")),
    }


def test_a_parameter_under_a_root_takes_special_values():
    found = sought("u'' + sqrt(k)*u' = u^3 - 2*u").found
    assert any(parse(c).subs("k", 9) == 0 for integral in found for c in integral.constraints)


def test_an_unfinished_search_is_a_gap():
    gaps = fields(state_of("u''^2 = u^3", stages=STAGES))["gaps"]
    assert ("integrals", "implicit") in {(gap["search"], gap["kind"]) for gap in gaps}
