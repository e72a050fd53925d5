import json

import pytest
from truncation.truncation_support import FISHER, KDV, KURAMOTO_SIVASHINSKY, SINE_GORDON, truncated

from painleve_lsp.analysis import pipeline
from painleve_lsp.model.document import read
from painleve_lsp.report.actions import actions
from painleve_lsp.report.diagnostics import diagnostics
from painleve_lsp.report.fields import fields
from painleve_lsp.report.full import render_report
from painleve_lsp.report.hover import hover
from painleve_lsp.report.state import State
from painleve_lsp.results.block import Results
from painleve_lsp.results.outcome import Outcome

BOUSSINESQ = "u_tt - u_xx - 3*(u^2)_xx - u_xxxx"


def state_of(relation, text=None):
    return State(read(text or relation)[0], Outcome(results=Results(truncation=truncated(relation))))


def applied(text, action):
    (edit,) = action.edits
    lines = text.split("\n")
    row = lines[edit.span.line]
    lines[edit.span.line] = row[: edit.span.column] + edit.text + row[edit.span.end_column :]
    return "\n".join(lines)


def insertions(relation, text=None):
    found = actions(state_of(relation, text), text or relation)
    return {action.title: action for action in found if action.kind == "insert"}


@pytest.mark.parametrize("relation", [KDV, SINE_GORDON, KURAMOTO_SIVASHINSKY, BOUSSINESQ])
def test_whatever_is_inserted_holds_as_a_claim(relation):
    verdicts = []
    for action in insertions(relation).values():
        for block in read(applied(relation, action)):
            assert not [notice for notice in block.problems if notice.severity == "error"]
            if block.system.claims:
                *_, last = pipeline.run("claims", block.system, Results())
                verdicts += [claim.holds for claim in last.claims]
    found = truncated(relation)
    assert verdicts == [True] * (len(found.solutions) + 2 * len(found.lax_pairs) + bool(found.potential))


def test_one_action_inserts_the_transformation_the_manifold_equation_and_the_pair():
    title = "Insert the truncation and its Lax pair"
    text = applied(KDV, insertions(KDV)[title])
    assert "# Singular part transformation: u = -2*a*(log(tau))_xx + U" in text
    assert "# Singular manifold equation: " in text
    assert [claim.kind for claim in read(text)[0].system.claims] == ["lax"]
    assert not {title, "Insert the Lax pair"} & set(insertions(KDV, text))


def test_the_json_report():
    entry = json.loads(json.dumps(fields(state_of(KDV))))
    (pair,) = entry["lax_pairs"]
    assert (pair["order"], pair["spectral"], list(pair["rules"])) == (2, "lam", ["psi_xx", "psi_t"])
    (family,) = entry["truncation"]["families"]
    assert [e["index"] for e in family["invariant"]["equations"]] == [2, 3, 4, 5]
    assert family["wtc"]["equations"]
    assert fields(State(read(KDV)[0]))["truncation"] is None


def test_the_hover_and_the_diagnostic_give_the_pair():
    state = state_of(KDV)
    assert "Lax pair" in hover(state, 0, 3)[1]
    (message,) = [d.message for d in diagnostics(state) if d.code == "truncation"]
    assert message.startswith("Lax pair of order 2: ψ_xx = ")


@pytest.mark.parametrize("format", ["text", "markdown", "html", "latex"])
def test_a_truncation_alone_is_not_called_a_backlund_transformation(format):
    report = render_report([state_of(FISHER)], format)
    assert "Determining equations" in report
    assert "does not prove that there is none" in " ".join(report.split())
    assert "cklund" not in report
    assert "cklund transformation" in render_report([state_of(KDV)], format)
