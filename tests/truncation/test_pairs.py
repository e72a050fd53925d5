import re

import pytest
import sympy as sp
from corpus import score
from truncation.truncation_support import (
    BOUSSINESQ,
    FISHER,
    KAUP_KUPERSHMIDT,
    KDV,
    KURAMOTO_SIVASHINSKY,
    MKDV,
    SAWADA_KOTERA,
    SINE_GORDON,
    assert_solves,
    at_point,
    formula,
    t,
    truncated,
    x,
)

CLASSICAL = [
    (KDV, 2, "one-family"),
    (MKDV, 2, "two-family"),
    (SINE_GORDON, 2, "two-family"),
    (BOUSSINESQ, 3, "one-family"),
    (SAWADA_KOTERA, 3, "one-family"),
    (KAUP_KUPERSHMIDT, 3, "quadratic"),
]
OTHERS = [
    ("u_t + u_xxxxx + 10*u*u_xxx + 20*u_x*u_xx + 30*u^2*u_x", 2, "one-family"),
    ("u_t + 6*u*u_x + 6*u^2*u_x + u_xxx", 2, "two-family"),
    ("u_t + p*u^2*u_x + q*u_xxx", 2, "two-family"),
    ("u_t + 2*u_x^3 + u_xxx", 2, "two-family"),
    ("u_xt - 3*sinh(2*u)", 2, "two-family"),
    ("u_xxxt + 4*u_x*u_xt + 2*u_xx*u_t", 2, "one-family"),
]


def commutes(relation, pair, unknown="u"):
    block = {"unknowns": [unknown], "relations": [relation], "variables": ["x", "t"]}
    return score.commutes(block, {"rules": pair.rules, "spectral": pair.spectral})


@pytest.mark.parametrize(("relation", "order", "link"), CLASSICAL + OTHERS)
def test_the_pair_commutes_on_the_equation(relation, order, link):
    (pair,) = truncated(relation).lax_pairs
    assert (pair.order, pair.link) == (order, link)
    assert commutes(relation, pair)


@pytest.mark.parametrize("relation", [case[0] for case in CLASSICAL + OTHERS])
def test_the_solitons_solve_the_equation(relation):
    one, two = truncated(relation).solutions
    assert (one.kind, two.kind) == ("one-soliton", "two-soliton")
    assert {"k1", "k2"} <= {s.name for s in formula(two.values["u"]).free_symbols}
    assert_solves(relation, one.values)
    assert_solves(relation, two.values)


@pytest.mark.parametrize("relation", [case[0] for case in CLASSICAL])
def test_the_transformations_lead_from_the_vacuum_to_a_solution(relation):
    (pair,) = truncated(relation).lax_pairs
    k, lam = sp.Symbol("k"), {sp.Symbol("lam"): sp.Rational(1, 64)}
    wave = {"u": 0, "psi": sp.exp(k * x)}
    across, along = (
        sp.expand(formula(rule, wave) / wave["psi"]).xreplace(lam) for rule in pair.rules.values()
    )
    rates = [sp.N(rate, 90) for rate in sp.solve(k**pair.order - across, k)]
    psi = sum(n * sp.exp(r * x + sp.expand(along.subs(k, r)) * t) for n, r in enumerate(rates, 1))
    taus = {
        name: sp.expand(formula(tau, {"psi": psi, "U": 0}).xreplace(lam), power_exp=False)
        for name, tau in pair.darboux.taus.items()
    }
    new = pair.darboux.values["u"]
    functions = {"u": formula(new, {**taus, "U": 0}), "U": 0, "V": 0}
    assert abs(at_point(relation, functions)) < 1e-25
    if pair.backlund.potentials:
        integrated = re.sub(r"\)_x(x?)", lambda found: ")_x" if found[1] else ")", new)
        functions["v"] = formula(integrated, {**taus, "U": 0})
    for equation in pair.backlund.equations:
        assert abs(at_point(re.sub(r"\((\w) - \w\)_", r"\1_", equation), functions, lam)) < 1e-20


def test_the_new_eigenfunction_solves_the_new_pair():
    (pair,) = truncated(KDV).lax_pairs
    b, nu = sp.Symbol("b"), {sp.Symbol("lam"): 4}
    old = {"psi": sp.cosh(x - 4 * t / b), "theta": sp.exp(2 * x - 32 * t / b), "U": 0}
    new = {
        "u": formula(pair.darboux.values["u"], {**old, "tau": old["psi"]}),
        "psi": formula(pair.darboux.eigenfunction, old),
    }
    for head, value in pair.rules.items():
        assert abs(at_point(f"{head} - ({value})", new, nu)) < 1e-25


def test_kdv_has_the_results_of_the_handbook():
    """Conte and Musette, The Painlevé Handbook, (5.85), (5.92), (5.94) and (5.101)."""
    (pair,) = truncated(KDV).lax_pairs
    v, w = (sp.Function(name)(x, t) for name in "vw")
    assert pair.darboux.values == {"u": "-2*a*(log(tau))_xx + U"}
    assert sp.expand(formula(pair.manifold) - formula("b*C - S - 6*lam")) == 0
    assert sp.expand(formula(pair.rules["psi_xx"]) - formula("(u/a + lam)*psi")) == 0
    assert sp.expand(formula(pair.rules["psi_t"]) - formula("((2*u/a - 4*lam)*psi_x - u_x/a*psi)/b")) == 0
    found, known = (
        formula(text, {"v": v, "V": w})
        for text in (pair.backlund.equations[0], "a*(v + V)_x + 2*a^2*lam - (v - V)^2/2")
    )
    assert sp.cancel(found / known).is_Rational


def test_two_families_give_the_singular_manifold_equation_of_sine_gordon():
    """The Handbook's (5.163)."""
    (pair,) = truncated(SINE_GORDON).lax_pairs
    known = formula("S + C_xx/C - C_x^2/(2*C^2) + 2*lam^2")
    assert sp.cancel(formula(pair.manifold) / known / sp.Symbol("C") ** 2).is_Rational


def test_a_coefficient_may_depend_on_time():
    relation = "u_t + 6*u*u_x + u_xxx + u/(2*t)"
    assert commutes(relation, truncated(relation).lax_pairs[0])


def test_introduced_names_avoid_those_of_the_user():
    (pair,) = truncated("S_t + lam*S*S_x + psi*S_xxx").lax_pairs
    assert pair.spectral not in ("lam", "psi")
    assert "psi_xx" not in pair.rules
    assert pair.darboux.old != ("S",)


def test_time_may_be_declared_first():
    (pair,) = truncated("unknowns q(s, r)\nq_s + 6*q*q_r + q_rrr = 0").lax_pairs
    assert list(pair.rules) == ["psi_rr", "psi_s"]


def test_the_pair_of_boussinesq_is_local_only_for_the_potential():
    found = truncated("u_tt - u_xx - 3*(u^2)_xx - u_xxxx")
    assert not found.lax_pairs
    assert found.potential.change == {"u": "v_x"}
    assert sp.expand(formula(found.potential.relation) - formula("v_tt - v_xx - 6*v_x*v_xx - v_xxxx")) == 0
    assert commutes(found.potential.relation, found.potential.pair, "v")


@pytest.mark.parametrize(
    "relation",
    [
        FISHER,
        KURAMOTO_SIVASHINSKY,
        "u_t + 6*u*u_x + u_xxx + u",
        "u_t + u_xxxxx + 10*u*u_xxx + 21*u_x*u_xx + 30*u^2*u_x",
    ],
)
def test_an_equation_that_fails_the_test_gets_no_pair(relation):
    found = truncated(relation)
    assert (found.lax_pairs, found.potential, found.search) == ((), None, "not-found")
