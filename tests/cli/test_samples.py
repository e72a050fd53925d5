"""Every sample is analysed and can be shown, and the examples of the Python page are true."""

import doctest
from functools import partial
from pathlib import Path

import pytest
from report_kit import state_of

import painleve_lsp
from painleve_lsp.model.document import read
from painleve_lsp.report.fields import fields
from painleve_lsp.report.full import render_report

ROOT = Path(__file__).parents[2]
# The server's tests run the dearer stages on the samples.
QUICK = ("test", "discrete", "claims")


@pytest.mark.parametrize("path", sorted((ROOT / "samples").glob("*.deq")), ids=lambda path: path.name)
def test_sample(path):
    text = path.read_text(encoding="utf-8")
    states = [state_of(text, position, QUICK) for position in range(len(read(text)))]
    assert states
    for block in map(fields, states):
        assert [d for d in block["diagnostics"] if d["severity"] == "error"] == []
    assert r"\text{" not in render_report(states, "latex"), "a formula of a result could not be read"


def test_the_python_page(monkeypatch):
    monkeypatch.setattr(painleve_lsp, "analyse", partial(painleve_lsp.analyse, cache=False))
    outcome = doctest.testfile(str(ROOT / "docs" / "python.md"), module_relative=False, encoding="utf-8")
    assert outcome.attempted
    assert not outcome.failed
