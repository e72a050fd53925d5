"""Lattices from the literature, integrable and not, and their degrees by a computation of SymPy's."""

import json
import random

import pytest
import sympy as sp
from report_kit import applied, offered, state_of

from painleve_lsp.algebra import limits
from painleve_lsp.analysis.lattice import stage
from painleve_lsp.analysis.lattice.equations import example
from painleve_lsp.analysis.lattice.examination import examine
from painleve_lsp.model.document import read
from painleve_lsp.report.fields import fields
from painleve_lsp.report.full import render_report
from painleve_lsp.report.verdict import judge

slow = pytest.mark.slow
VOLTERRA = "u[n]' = u[n]*(u[n+1] - a*u[n-1])"
CHAIN = "u[n+1]' + u[n]' = u[n]^2 - u[n+1]^2"
SQUARE = "(u - u[n+1,m+1])*(u[n+1,m] - u[n,m+1])"


def examined(text):
    (block,) = read(text)
    return list(stage.test(block.system))[-1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("u[n]' = (a + b*u[n] + c*u[n]^2)*(u[n+1] - u[n-1])", "tame"),  # Yamilov's V1
        ("u[n]' = 1/(u[n+1] - u[n-1])", "tame"),
        ("u[n]' = u[n]*(u[n+2] + u[n+1] - u[n-1] - u[n-2])", "tame"),  # Narita, Itoh and Bogoyavlensky
        ("u[n]' = u[n]*((n + 2)*u[n+1] + u[n] - (n - 1)*u[n-1])", "tame"),  # Volterra's master symmetry
        ("u[n]' = exp(t)*u[n]*(u[n+1] - u[n-1])", "tame"),
        ("u[n]' = u[n]*(u[n+1] - u[n])", "tame"),  # Burgers
        ("u[n]' = u[n]*(u[n+1] - u[n-1]) + v[n-1] - v[n]; v[n]' = v[n]*(u[n+2] - u[n-1])", "tame"),
        ("u[n]' = u[n]^3*(u[n+1] - u[n-1])", "exponential"),
        ("u[n]'' = u[n+1] + u[n-1] - u[n] - u[n]^3", "exponential"),  # φ⁴
        (CHAIN + " + a", "confined"),  # Veselov and Shabat
        ("u[n+1]' - u[n]' = sin(u[n+1] + u[n])", "confined"),
        ("a[n]' = a[n]*(b[n+1] - b[n] + a[n+1] - a[n-1]); b[n]' = b[n]*(a[n] - a[n-1])", "confined"),
        ("u[n]' = u[n+1] - u[n]^2*v[n]; v[n]' = -v[n-1] + u[n]*v[n]^2", "confined"),  # Merola, Ragnisco, Tu
        ("u[n]' = t*exp(t)*u[n]*(u[n+1] - u[n-1])", "confined"),
        pytest.param("u[n]_xy = exp(u[n-1] - u[n]) - exp(u[n] - u[n+1])", "confined", marks=slow),  # Toda
        ("u[n]_xy + u[n]_x = exp(u[n-1] - u[n]) - exp(u[n] - u[n+1])", "exponential"),
        (CHAIN + " + u[n]", "branched"),
        ("u[n+1]' + u[n]' = u[n]*u[n+1]", "one-sided"),
        (SQUARE + " = p[n] - q[m]", "tame"),  # H1 of Adler, Bobenko and Suris
        ("sin(u[n+1,m+1] - u[n+1,m] - u[n,m+1] + u) = p*sin(u[n+1,m+1] + u[n+1,m] + u[n,m+1] + u)", "tame"),
        ("u[n+1,m+1]*u = u[n+1,m]*u[n,m+1] + 1", "tame"),  # Liouville
        ("u[n+1,m+1] + u = 1/u[n+1,m]^2 + 1/u[n,m+1]^2", "exponential"),
        ("u[n+1,m+1]^2 + u^2 = u[n+1,m]^2*u[n,m+1]^2", "no-sweep"),
    ],
)
def test_known_lattices(text, cause):
    assert examine(example(text)).finding.cause == cause


@pytest.mark.parametrize(
    ("text", "values"),
    [
        (VOLTERRA, [{"a": "1"}]),
        (CHAIN + " + c*u[n]", [{"c": "0"}]),
        ("u[n]' = u[n]*(2^n*u[n+1] - a*2^n*u[n-1])", [{"a": "1/4"}]),  # Volterra in 2^n u
        pytest.param("u[n+1,m+1] - u = a/u[n+1,m] - 1/u[n,m+1]", [{"a": "1"}], marks=slow),
        pytest.param(
            "I*u[n]' + (1 + |u[n]|^2)*(u[n+1] + u[n-1]) + g*|u[n]|^2*u[n] = 0", [{"g": "0"}], marks=slow
        ),
        pytest.param("u[n]'' + a*u[n]' = exp(u[n-1] - u[n]) - exp(u[n] - u[n+1])", [{"a": "0"}], marks=slow),
        ("u[n]' = (1 + a*u[n] + u[n]^3)*(u[n+1] - u[n-1])", []),
    ],
)
def test_confinement_selects_the_integrable_cases(text, values):
    found = examined(text)
    assert found.generic.fails and found.complete
    assert [case.values for case in found.cases] == values


@slow
def test_a_periodic_solution_shows_that_fermi_pasta_ulam_fails():
    found = examined("u[n]'' = u[n+1] + u[n-1] - 2*u[n] + u[n+1]^2 + u[n-1]^2 - 2*u[n]^2")
    assert found.generic.cause == "ring"
    assert (found.rings[-1].period, found.rings[-1].verdict) == (3, "fail")


@slow
@pytest.mark.parametrize(
    ("text", "constraint"),
    [
        (SQUARE + " = z[n,m]", "z[n,m] - z[n+1,m] - z[n,m+1] + z[n+1,m+1]"),  # z = p[n] - q[m]
        ("u[n]'' + g(t)*u[n]' = exp(u[n-1] - u[n]) - exp(u[n] - u[n+1])", "g^2 + g_t"),  # cylindrical Toda
        ("u[n]' = u[n]*(u[n+1] - u[n-1]) + g(t)", "g"),
        (CHAIN + " + g(t)", "g_t"),
    ],
)
def test_confinement_selects_functions_and_sequences(text, constraint):
    assert judge(state_of(text)).cases == ((constraint,),)


def test_a_limit_leaves_a_gap(monkeypatch):
    monkeypatch.setattr(limits.LATTICE_CASES, "base", 0)
    found = examined(VOLTERRA)
    assert not found.cases and not found.complete


def test_the_result_reaches_the_json_the_report_and_an_action():
    state = state_of(VOLTERRA)
    entry = json.loads(json.dumps(fields(state)))
    assert (entry["verdict"], entry["discrete"]["growth"], entry["discrete"]["confined"]) == (
        "conditional",
        "exponential",
        False,
    )
    (singularity,) = entry["cases"][0]["discrete"]["singularities"]
    assert [mark["order"] for (mark,) in singularity["pattern"]] == [-1, -1, 1]
    assert "From site to site" in render_report([state], "markdown")
    (action,) = offered(VOLTERRA, "Make it pass")
    assert judge(state_of(applied(VOLTERRA, action))).verdict == "pass"


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(k, marks=slow) for k in range(2, 16))])
def test_degrees_agree_with_a_computation_over_the_rationals(seed):
    chance = random.Random(seed)
    a, b, c, d = (
        chance.choice([-1, 0, 1, 1]),
        chance.choice([0, 0, 1]),
        chance.choice([1, 1, 2]),
        chance.choice([0, 1]),
    )
    found = examine(example(f"u[n]' = (u[n] + ({a})*u[n]^2 + {d})*(u[n+1] + {b}*u[n] - {c}*u[n-1])")).finding
    _, t = sp.field("t", sp.QQ)
    before, u = ((chance.randrange(9, 999) * t + chance.randrange(9, 999)) / (t + 1009) for _ in range(2))
    degrees = [1]
    for _ in range(4):
        before, u = u, u.diff(t) / (u + a * u**2 + d) - b * u + c * before
        degrees.append(max(u.numer.degree(), u.denom.degree()))
    assert list(found.directions[0].growth.degrees[:5]) == degrees
    if a and (b, c) != (0, 1):  # outside Yamilov's list
        assert found.cause == "exponential"
