"""Travelling waves of lattices, substituted by SymPy, and claims about lattices."""

import random
import re

import pytest
import sympy as sp
from corpus.score import parse
from report_kit import applied, offered, state_of

from painleve_lsp.report.fields import fields
from painleve_lsp.report.full import render_report

slow = pytest.mark.slow
n, t = sp.symbols("n t")
SOLVE = ("solve",)
VOLTERRA = "u[n]' = u[n]*(u[n+1] - u[n-1])"


def toda(u):
    return u(0).diff(t, 2) - sp.exp(u(-1) - u(0)) + sp.exp(u(0) - u(1))


def ablowitz_ladik(sign):
    return lambda u, ubar: sp.I * u(0).diff(t) + (1 + sign * u(0) * ubar(0)) * (u(1) + u(-1))


@pytest.mark.parametrize(
    ("text", "residual", "written"),
    [
        ("u[n]'' = exp(u[n-1] - u[n]) - exp(u[n] - u[n+1])", toda, r"log\(.*tanh"),
        (VOLTERRA, lambda u: u(0).diff(t) - u(0) * (u(1) - u(-1)), r"tanh.*tanh"),
        (
            "u[n]' = (1 + u[n]^2)*(u[n+1] - u[n-1])",
            lambda u: u(0).diff(t) - (1 + u(0) ** 2) * (u(1) - u(-1)),
            "sech",
        ),
        pytest.param("I*u[n]' + (1 + |u[n]|^2)*(u[n+1] + u[n-1]) = 0", ablowitz_ladik(1), "sech", marks=slow),
        pytest.param(
            "I*u[n]' + (1 - |u[n]|^2)*(u[n+1] + u[n-1]) = 0", ablowitz_ladik(-1), "tanh", marks=slow
        ),
        pytest.param(
            "a[n]' = a[n]*(b[n] - b[n+1]); b[n]' = a[n-1] - a[n]",
            lambda a, b: abs(a(0).diff(t) - a(0) * (b(0) - b(1))) + abs(b(0).diff(t) - a(-1) + a(0)),
            r"\)\^2",
            marks=slow,
        ),
    ],
)
def test_known_solitons_are_found_and_every_wave_solves_the_lattice(text, residual, written):
    entry = fields(state_of(text, stages=SOLVE))
    assert any(re.search(written, str(solution["values"])) for solution in entry["solutions"])
    assert [gap["kind"] for gap in entry["gaps"]] == ["lattice"]
    assert not entry["completeness"]["complete"]
    chance = random.Random(0)
    for solution in entry["solutions"]:
        values = [parse(value) for value in solution["values"].values()]
        left = residual(*(lambda k, value=value: value.subs(n, n + k) for value in values))
        symbols = sorted(set().union(*(value.free_symbols for value in values)), key=str)
        point = {symbol: sp.Float(chance.uniform(0.2, 0.8), 40) for symbol in symbols}
        assert abs(left.xreplace(point).evalf(40)) < 1e-25
        assert abs(values[0].diff(n).xreplace(point).evalf(40)) > 1e-6
        if "ubar" in solution["values"]:
            assert abs((values[0].xreplace(point).conjugate() - values[1].xreplace(point)).evalf(40)) < 1e-25


def test_the_discrete_nls_has_no_such_wave():
    entry = fields(state_of("I*u[n]' + u[n+1] + u[n-1] + |u[n]|^2*u[n] = 0", stages=SOLVE))
    assert entry["solutions"] == [] and not entry["completeness"]["complete"]


def test_a_wave_is_inserted_as_a_claim_that_holds():
    assert r"\tanh" in render_report([state_of(VOLTERRA, stages=SOLVE)], "latex")
    (action,) = offered(VOLTERRA, "Insert trigonometric", stages=SOLVE)
    (claim,) = state_of(applied(VOLTERRA, action), stages=("claims",)).results.claims
    assert claim.holds


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        (VOLTERRA + "\nsolution u = -n/(2*t)\nsolution u = n/(2*t)\nintegral u", [True, False, None]),
        (
            "(u - u[n+1,m+1])*(u[n+1,m] - u[n,m+1]) = q^2 - p^2\nsolution u = p*n + q*m\nsolution u = p*n",
            [True, False],
        ),
    ],
)
def test_claims(text, holds):
    assert [claim.holds for claim in state_of(text, stages=("claims",)).results.claims] == holds
