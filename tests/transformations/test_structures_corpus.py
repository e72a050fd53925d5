"""The corpus's names, reductions and Lax pairs, through the JSON report and its scorer."""

import json
import tomllib
from pathlib import Path

import pytest
from corpus import score
from report_kit import state_of

from painleve_lsp.report.fields import fields
from painleve_lsp.results.block import CHECK, TRUNCATE

CASES = tomllib.loads(
    (Path(__file__).parent.parent / "corpus" / "structures.toml").read_text(encoding="utf-8")
)["case"]


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_case(case):
    state = state_of(case["source"], stages=TRUNCATE if case["stage"] == "truncate" else CHECK)
    assert list(score.faults(case, json.loads(json.dumps(fields(state))))) == []
