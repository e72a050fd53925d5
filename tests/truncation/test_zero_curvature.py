"""Pairs by zero curvature. The corpus's scorer takes their cross derivatives with SymPy."""

import json

import pytest
import sympy as sp
from corpus import score
from report_kit import state_of
from truncation.truncation_support import at_point, formula, truncated

from painleve_lsp.analysis.truncation.search import find_commuting_pair
from painleve_lsp.analysis.truncation.setting import Setting
from painleve_lsp.report.fields import fields

NLS = "i q_t + q_xx + 2 |q|^2 q = 0"
slow = pytest.mark.slow


@pytest.mark.parametrize(
    ("text", "kind", "order"),
    [
        (NLS, "zakharov-shabat", 2),
        ("u_t + 6 u u_x + u_xxx + a (2 u + x u_x) = 0", "scalar", 2),
        ("u_y = R_x; R_y + (u_xxx + u_t)/3 + (u^2)_x = 0", "heat", 2),
        ("u_t + 2 k u_x - u_xxt + 3 u u_x = 2 u_x u_xx + u u_xxx", "string", 2),
        pytest.param("u_t - u_xxt + 4 u u_x = 3 u_x u_xx + u u_xxx", "string", 3, marks=slow),
        pytest.param("u_xt = exp(u) - exp(-2 u)", "scalar", 3, marks=slow),
        pytest.param("u_xt + 4 u_x u_xy + 2 u_xx u_y + u_xxxy = 0", "scalar", 2, marks=slow),
        pytest.param(
            "u_t = (u_xxx + 6 u u_x)/2 - 6 v v_x; v_t + v_xxx + 3 u v_x = 0", "scalar", 4, marks=slow
        ),
        pytest.param("u_t + u u_x + v_x = 0; v_t + (u v)_x + u_xxx = 0", "energy-dependent", 2, marks=slow),
        pytest.param("u_t = u_xxx + 6 u u_x + 2 v v_x; v_t = 2 (u v)_x", "energy-dependent", 2, marks=slow),
        pytest.param("i q_t + q_xx + i (|q|^2 q)_x = 0", "kaup-newell", 2, marks=slow),
        pytest.param("i q_t + q_xx + 2 |q|^2 q + x q = 0", "zakharov-shabat", 2, marks=slow),
        pytest.param("q_t + q_xxx + 6 |q|^2 q_x + 3 q (|q|^2)_x = 0", "zakharov-shabat", 3, marks=slow),
    ],
)
def test_the_pair_commutes(text, kind, order):
    state = state_of(text, stages=("test",))
    pair, _ = find_commuting_pair(Setting.of(state.system))
    assert (pair.problem.kind, pair.problem.order) == (kind, order)
    block = json.loads(json.dumps(fields(state)))
    if kind == "heat":  # the scorer would solve both relations for derivatives of u
        assert formula(pair.rules["psi_y"]) == formula("psi_xx + u*psi")
        assert (
            sp.expand(formula(pair.rules["psi_t"]) + formula("4*psi_xxx + 6*u*psi_x + 3*(u_x + R)*psi")) == 0
        )
    else:
        assert score.commutes(block, {"rules": pair.rules, "spectral": "lam"})


@pytest.mark.parametrize(
    "text",
    [
        "i q_t + q_xx + |q|^2 q + i q = 0",
        pytest.param("u_t + 6 u u_x + u_xxx = 0; v_t + v v_x + v_xxxxx = 0", marks=slow),
    ],
)
def test_no_pair_of_an_equation_or_a_part_that_has_none(text):
    assert find_commuting_pair(Setting.of(state_of(text, stages=()).system))[0] is None


@slow
def test_what_follows_for_the_nonlinear_schrodinger_equation():
    found = truncated(NLS)
    (pair,), (soliton,) = found.lax_pairs, found.solutions
    assert pair.darboux.adjoint and len(pair.backlund.equations) == 4
    values = {name: formula(value) for name, value in soliton.values.items()}
    assert values["q"].has(sp.sech)
    assert abs(at_point("I*q_t + q_xx + 2*q^2*qbar", values)) < 1e-25
    # Conte and Musette, The Painlevé Handbook, (E.24).
    operators = [(sp.expand(formula(e.operator)), formula(e.right)) for e in found.bilinear.equations]
    assert (formula("I*Dt + Dx^2"), 0) in operators
    assert (formula("Dx^2"), formula("2*tau1*tau2")) in operators


@slow
def test_the_pair_of_kadomtsev_and_petviashvili_is_that_of_the_potential():
    pair = truncated("(u_t + 6*u*u_x + u_xxx)_x + 3*u_yy = 0").potential.pair
    assert (pair.link, pair.spectral) == ("heat", None)
    assert pair.darboux.values == {"v": "2*(log(tau))_x + V"}
