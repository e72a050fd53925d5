"""What the fronts show and insert."""

import pytest
from report_kit import applied, offered, state_of

from painleve_lsp.model.document import read
from painleve_lsp.report.diagnostics import diagnostics
from painleve_lsp.report.fields import fields
from painleve_lsp.report.full import render_report

STAGES = ("test", "solve")


@pytest.mark.parametrize(
    "text",
    ["u'' = a*u + b*u^3\n", "u_t = u_xx + u*(1 - u)\n", "I*A_t + A_xx + q*|A|^2*A = 0\n", "u_xt = sin(u)\n"],
)
def test_inserted_results_hold_as_claims(text):
    actions = [*offered(text, " solution", stages=STAGES), *offered(text, "subequation", stages=STAGES)]
    assert len(actions) > 2
    for action in actions:
        (claim,) = state_of(applied(text, action), stages=("claims",)).results.claims
        assert claim.holds is True, action.title


def test_the_travelling_wave_block_is_the_integrated_equation():
    text = "equation kdv\n  u_t + 6*u*u_x + u_xxx = 0\n"
    (action,) = offered(text, "travelling-wave", stages=STAGES)
    _, wave = read(applied(text, action))
    assert wave.name == "kdv_wave"
    assert wave.system.relations == read("u'' + 3*u^2 - c*u + K1 = 0")[0].system.relations


def test_the_subequations_of_a_pde_are_those_of_its_waves():
    entry = fields(state_of("u_t + u*u_x = u_xx", stages=STAGES))
    assert entry["subequations"] == []
    assert entry["travelling_wave"]["argument"] == "x - c*t"
    assert [s["degree"] for s in entry["travelling_wave"]["subequations"]] == [1]


def test_constraints_are_in_the_diagnostics_and_completeness_in_the_report():
    state = state_of("u''' + b*u'' + u' + u^2/2 + A = 0", stages=STAGES)
    messages = [d.message for d in diagnostics(state) if d.code == "subequation"]
    assert all(any(n in m for m in messages) for n in ("b = 4", "144/47", "256/73"))
    assert "every non-constant meromorphic solution" in render_report([state], "text")


def test_a_gap_reaches_the_json_and_the_report_and_forbids_completeness():
    state = state_of("u*u'' = u'^2 + u", stages=STAGES)
    entry = fields(state)
    assert ("solutions", "top-degree") in {(gap["search"], gap["kind"]) for gap in entry["gaps"]}
    assert not entry["completeness"]["complete"]
    assert "Clunie" in render_report([state], "text")


def test_constraints_are_shown_as_ratios_and_inserted_as_polynomials():
    text = "nu*u''' + b*u'' + mu*u' + u^2/2 + A = 0\n"
    assert "b²/(μ ν) = 144/47" in render_report([state_of(text, stages=STAGES)], "text")
    assert any("mu = 47*b^2/(144*nu)" in applied(text, a) for a in offered(text, " solution", stages=STAGES))
