"""The reference corpus, through the workers and the JSON report, judged by its scorer.

These are the cases of the Painlevé test and of the discrete tests. `make score` runs all the files.
"""

import json
import tomllib
from pathlib import Path

import pytest
from corpus import score

from painleve_lsp import runtime
from painleve_lsp.model.document import read
from painleve_lsp.report.fields import fields
from painleve_lsp.report.state import State
from painleve_lsp.results.block import CHECK, TRUNCATE

FILES = [
    Path(__file__).parent / "corpus" / f"{name}.toml"
    for name in ("painleve-test", "sound", "discrete", "lattices")
]
CASES = [case for path in FILES for case in tomllib.loads(path.read_text(encoding="utf-8"))["case"]]


@pytest.mark.parametrize(
    "case",
    [
        pytest.param(c, marks=[pytest.mark.slow] * c["id"].startswith("qp3"))
        for c in CASES
        if c["stage"] != "solve"
    ],
    ids=lambda case: case["id"],
)
def test_case(case):
    (block,) = read(case["source"])
    stages = TRUNCATE if case["stage"] == "truncate" else CHECK
    (outcome,) = runtime.run([block.system], stages, budget=300)
    assert not outcome.stops
    assert list(score.faults(case, json.loads(json.dumps(fields(State(block, outcome)))))) == []
