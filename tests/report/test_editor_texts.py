"""Diagnostics, hovers and hints. Indices and conditions are those of Conte and Musette's Handbook."""

import pytest
from report_kit import covered, hover_at, state_of

from painleve_lsp.model.document import read
from painleve_lsp.report.diagnostics import diagnostics
from painleve_lsp.report.fields import fields
from painleve_lsp.report.hover import hint
from painleve_lsp.report.state import State
from painleve_lsp.results.outcome import Outcome, Stop

LORENZ = "equation lorenz\n  x' = sigma*(y - x)\n  y' = r*x - y - x*z\n  z' = x*y - b*z\n"


def by_code(state):
    return {diagnostic.code: diagnostic for diagnostic in reversed(diagnostics(state))}


def test_a_failure_is_marked_where_it_arises():
    text = "u'' = 6u^2 + x^2"
    found = by_code(state_of(text))
    assert (found["verdict"].severity, found["verdict"].data) == ("warning", {"verdict": "fail"})
    assert covered(text, found["verdict"].span) == text
    assert found["family"].message == "Family: u ∼ χ⁻²; Fuchs indices −1, 6"
    assert covered(text, found["family"].span) == "u''"
    assert [covered(text, span) for span, _ in found["family"].related] == ["6u^2"]
    assert found["no-log"].severity == "warning"
    assert "index 6" in found["no-log"].message
    assert covered(text, found["no-log"].span) == "x^2"


def test_a_pass_has_no_warning():
    assert {d.severity for d in diagnostics(state_of("u'' = 6u^2 + x"))} == {"information"}


def test_the_verdict_is_on_the_header_and_every_message_is_one_line():
    found = diagnostics(state_of(LORENZ))
    assert found[0].data == {"verdict": "conditional"}
    assert found[0].span.line == 0
    assert all(d.message.isprintable() and "`" not in d.message for d in found)


@pytest.mark.parametrize(
    ("text", "place"),
    [("u'' = (u^2 + 1", None), ("u'' = u^2 + u/((a + 1)^2 - a^2 - 2a - 1)", "u/((a + 1)^2 - a^2 - 2a - 1)")],
)
def test_an_input_error_is_the_only_diagnostic(text, place):
    state = state_of(text)
    (error,) = diagnostics(state)
    assert (error.code, error.severity) == ("syntax", "error")
    assert place is None or covered(text, error.span) in place
    assert (fields(state)["verdict"], fields(state)["reason"]) == ("error", error.message)
    assert hint(state) is None


def test_nothing_is_said_before_the_first_result():
    (block,) = read("u'' = 6u^2")
    assert diagnostics(State(block)) == diagnostics(State(block, Outcome(pending=("test",)))) == []


@pytest.mark.parametrize(
    ("stop", "code", "words"),
    [
        (Stop("test", "time"), "budget", ["2 s", "the Painlevé test", "option budget = 8"]),
        (Stop("test", "memory"), "budget", ["64 MB"]),
        (Stop("test", "internal", "KeyError: 'u'"), "internal", ["KeyError: 'u'"]),
    ],
)
def test_a_stopped_test_is_inconclusive_and_says_why(stop, code, words):
    state = State(read("u'' = 6u^2")[0], Outcome(stops=(stop,), budget=2, memory=64))
    assert fields(state)["verdict"] == "inconclusive"
    assert words[0] in fields(state)["reason"]
    assert all(word in by_code(state)[code].message for word in words)


def test_the_hover_of_a_relation_has_the_whole_account():
    text = hover_at("a u'' =¦ 6u^2 + x^2".replace("=¦", "¦="))
    for part in ["**fail**", "`−1, 6`", "index `6`", "**Series**", "`a ≠ 0`", "**Inferred**: unknowns u"]:
        assert part in text


def test_the_hover_of_a_term_names_its_families():
    assert "dominant in the only family" in hover_at("u'' = 6u¦^2 + x")
    assert "dominant in no family" in hover_at("u'' = 6u^2 + ¦x")
    assert "dominant in families 1, 2." in hover_at("u'' + 3u u' + u¦^3 = 0")


def test_the_hover_of_a_parameter_lists_its_conditions():
    assert "No-log condition" in hover_at("u'' = 6u^2 + ¦a x^2 + b x")
    assert "enters no condition" in hover_at("u'' = 6u^2 + a x^2 + ¦b x")
    assert "`g″ = 0`" in hover_at("functions g(x)\nu'' = 6u^2 + ¦g")


def test_a_plain_hover_has_no_markup():
    text = hover_at("equation ¦p1\n  u'' = 6u^2 + x", markdown=False)
    assert text.startswith("pass: ")
    assert not set(text) & set("`*|")


def test_the_hover_of_a_claim_says_whether_it_holds():
    assert "**holds**" in hover_at("u'' = 6u^2\nsolution u = 1/x\nsol¦ution u = 1/x^2")


def test_a_comment_has_no_hover():
    assert hover_at("u'' = 6u^2  # P1, ¦almost") is None


def test_a_family_at_an_exceptional_point_names_its_chart():
    text = "(u - 1) u'' = u'^2 + 1"
    assert any(d.code == "family" and "u − 1 ∼" in d.message for d in diagnostics(state_of(text)))


def test_a_logarithm_is_part_of_the_leading_term():
    assert "u ∼ −log(χ)" in by_code(state_of("u'' = u'^2"))["family"].message


def test_conjugate_indices_are_written_once():
    assert hint(state_of("u''' + u' + u^2/2 = 1")) == "fail · indices −1, 13/2 ± i √71/2"


def test_a_leading_coefficient_is_not_taken_for_the_users_parameter():
    assert "u₀ =" not in by_code(state_of("u'' = u^3 + u_0"))["family"].message


def test_conjugate_leading_coefficients_share_a_line():
    assert "; u₀ = ±i √2;" in by_code(state_of("u'' + u^3 = 0"))["family"].message


@pytest.mark.parametrize(
    ("text", "words"),
    [("u''[z] == 6 u[z]^2 + z", "Mathematica notation. In an equation file"), (r"\ddot{x} = x^{3}", "LaTeX")],
)
def test_a_pasted_line_gets_one_error_that_names_its_notation(text, words):
    (error,) = diagnostics(state_of(text))
    assert words in error.message
    assert covered(text, error.span) == text


def test_the_hint_has_verdict_and_indices():
    assert hint(state_of("u_t + 6 u u_x + u_xxx = 0")) == "pass · indices −1, 4, 6"
