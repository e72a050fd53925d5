"""Difference equations from the literature, beyond those of the corpus."""

from functools import cache
from math import log, sqrt

import pytest
from report_kit import applied, offered, state_of

from painleve_lsp.algebra import limits
from painleve_lsp.analysis.discrete import stage
from painleve_lsp.analysis.discrete.continuum import expanded
from painleve_lsp.analysis.discrete.growth import law
from painleve_lsp.analysis.discrete.perturbation import perturbed
from painleve_lsp.model.document import read
from painleve_lsp.report.fields import fields
from painleve_lsp.report.full import render_report
from painleve_lsp.report.state import State
from painleve_lsp.report.verdict import judge
from painleve_lsp.results.discrete import Continuum
from painleve_lsp.results.outcome import Outcome

DP1 = "sequences a(n), b(n)\nu[n+1] + u[n] + u[n-1] = a[n] + b[n]/u[n]\n"
HIETARINTA_VIALLET = "u[n+1] + u[n-1] = u[n] + a/u[n]^2"


@cache
def examined(text):
    return state_of(text).results.discrete


def pattern(singularity):
    return [limit.value or limit.order for (limit,) in singularity.pattern]


@pytest.mark.parametrize(
    ("text", "verdict", "power", "confined"),
    [
        ("u[n+1]*u[n-1] = 1 + u[n]", "pass", 0, True),  # Lyness, of period five
        ("u[n+1]*u[n-1] = a + u[n]", "pass", 2, True),
        ("u[n+3]*u[n] = a + u[n+1] + u[n+2]", "pass", 2, True),  # Todd
        ("u[n+4]*u[n] = u[n+3]*u[n+1] + u[n+2]^2", "pass", 2, True),  # Somos
        ("u[n+1] + u[n-1] = 2*a*u[n]/(1 + u[n]^2)", "pass", 2, True),  # McMillan
        ("u[n+1] + u[n-1] = ((a*n + b)*u[n] + c)/(1 - u[n]^2)", "pass", 2, True),  # d-P2
        ("u[n+1]*u[n-1] = q^n*(u[n] + 1)/u[n]^2", "pass", 2, True),  # q-P1
        ("u[n+1] + u[n-1] = n^2/u[n]", "pass", 1, False),  # linear in u[n] u[n-1]
        ("u[n+1]*u[n-1] = u[n]^2", "pass", 1, None),
        ("u[n+1] = u[n] + u[n-1]", "pass", 0, True),
        ("u[n+1]*u[n-1] = u[n]^3", "fail", None, None),
        ("u[n+1] + u[n-1] = I*u[n] + sqrt(2)/u[n]", "fail", None, False),
        ("x[n+1] = 1 - a*x[n]^2 + y[n]\ny[n+1] = b*x[n]", "fail", None, True),  # Hénon
        ("x[n+1] = x[n] + y[n+1]\ny[n] = y[n-1] - 3*x[n-1] + 1/x[n-1]", "pass", 2, True),  # d-P1
    ],
)
def test_verdict(text, verdict, power, confined):
    found = examined(text)
    assert (judge(state_of(text)).verdict, found.growth.power, found.confined) == (verdict, power, confined)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("u[n+1]^2 = u[n] + 1", "not-a-map"),
        ("u[n+1] = u[n] + log(n)", "coefficients"),
        ("u[n+1]*u[n-1] = 0", "undecided"),
        ("u[n+1] = u[n]^1000 + u[n-1]", "undecided"),
    ],
)
def test_inconclusive(text, cause):
    assert (judge(state_of(text)).verdict, examined(text).cause) == ("inconclusive", cause)


def test_a_transcendental_map_is_an_error():
    assert state_of("u[n+1] = sin(u[n])").results.problem.kind == "not-rational"


def test_a_confined_map_may_be_chaotic():
    found = examined(HIETARINTA_VIALLET)
    assert [pattern(s) for s in found.singularities] == [[1, -2, -2, 1]]
    assert found.growth.entropy == pytest.approx(log((3 + sqrt(5)) / 2))
    assert (found.growth.factor, found.assumptions) == ((1, -3, 1), ("a",))


def test_the_patterns_of_the_second_equation():
    found = examined("u[n+1] + u[n-1] = ((a*n + b)*u[n] + c)/(1 - u[n]^2)")
    assert sorted(map(pattern, found.singularities)) == [["-1", -1, "1"], ["1", -1, "-1"]]


@pytest.mark.parametrize(
    ("text", "constraints"),
    [
        (DP1, ("a[n] - a[n+1]", "b[n] - b[n+1] - b[n+2] + b[n+3]")),
        ("sequences a(n)\nu[n+1]*u[n-1] = a[n]*(u[n] + 1)/u[n]^2", ("a[n]*a[n+2] - a[n+1]^2",)),
        ("sequences a(n)\nu[n+1] + u[n-1] = a[n]/u[n] + 1/u[n]^2", ("a[n] - 2*a[n+1] + a[n+2]",)),
        ("u[n+1] + u[n] + u[n-1] = 1 + (a*n^2 + n)/u[n]", ("a",)),
        # Lyness: log a is linear in n, plus a term of period six.
        ("sequences a(n)\nu[n+1]*u[n-1] = a[n] + u[n]", ("a[n]*a[n+7] - a[n+1]*a[n+6]",)),
    ],
)
def test_confinement_selects_the_coefficients(text, constraints):
    assert judge(state_of(text)).verdict == "conditional"
    assert [case.constraints for case in examined(text).cases] == [constraints]


def test_make_it_pass():
    (action,) = offered(DP1, "Make it pass")
    assert judge(state_of(applied(DP1, action))).verdict == "pass"


def test_the_law_of_a_sequence():
    fibonacci = law([1, 2, 3, 5, 8, 13, 21])
    assert (fibonacci.recurrence, fibonacci.kind) == ((1, 1), "exponential")
    assert law([k**3 + 1 for k in range(12)]).power == 3
    assert law([1, 2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31]).kind is None


def test_the_euler_scheme_has_a_logarithm_and_the_riccati_scheme_none():
    euler = examined("(u[n+1] - u[n])/h + u[n]^2 = 0").continuum
    assert euler.equations == ("u^2 + u_x",)
    assert [(c.index, c.order) for c in euler.conditions][:1] == [("-1", 1)]
    riccati = examined("(u[n+1] - u[n])/h + u[n]*u[n+1] = n*h").continuum
    assert (riccati.order, riccati.conditions) == (6, ())


def test_the_perturbation_selects_the_three_weights_of_the_first_equation():
    """Conte and Musette, The Painlevé handbook, (7.60)."""
    text = (
        "(u[n+1] - 2*u[n] + u[n-1])/h^2"
        " = 3*a*(u[n+1] + u[n-1])*u[n] + 6*b*u[n]^2 + 6*(1 - a - b)*u[n+1]*u[n-1] + n*h"
    )
    found = perturbed(expanded(read(text)[0].system, 6), Continuum("h", "x", ("u_xx - 6*u^2 - x",)))
    weights = [{"a - 1", "b"}, {"3*a - 2", "3*b - 1"}, {"2*a - 1", "4*b - 1"}]
    assert all(case in map(set, found.cases) for case in weights)


def test_a_parameter_h_is_not_always_a_step():
    assert examined("u[n+1] + u[n-1] = h/u[n]").continuum is None


def test_the_report_says_that_it_is_evidence():
    state = state_of(HIETARINTA_VIALLET)
    report = " ".join(render_report([state], "text").split())
    assert "0, ∞², ∞², 0: confined" in report
    assert "evidence, not proof" in report
    assert fields(state)["discrete"]["recurrence"] == [3, 0, -3, 1]


def test_a_search_that_was_cut_short_is_in_the_reason(monkeypatch):
    monkeypatch.setattr(limits.ORBITS, "base", 0)
    (block,) = read(
        "sequences a(n), b(n)\nu[n+1] + u[n] + u[n-1] = a[n] + b[n]/u[n]"
    )  # it has a case that passes
    *_, results = stage.run(block.system)
    entry = fields(State(block, Outcome(results)))
    assert entry["verdict"] == "inconclusive" and "cut short" in entry["reason"]
    assert [gap["kind"] for gap in entry["gaps"]] == ["limit", "depth"]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("u[n+1] = a u[n]^2 + 1", "not-sought"),
        ("u[n+1] + u[n-1] = (q^n + u[n]^3)/u[n]^2", "algebraic"),
        ("u[n+1] + u[n-1] = (sqrt(a) + u[n]^3)/u[n]^2", "generic"),
        ("(u[n+1] - u[n])/h + u[n]^3 = 0", "perturbation"),
        ("u[n+1] - u[n] + (exp(h) - 1) u[n]^2 = 0", "continuum"),
    ],
)
def test_what_was_not_examined_is_a_gap(text, kind):
    (block,) = read(text)
    *_, results = stage.run(block.system)
    assert kind in [gap["kind"] for gap in fields(State(block, Outcome(results)))["gaps"]]
