"""Every case of the reference corpus, through the workers and the JSON report, judged by its scorer."""

import json
import tomllib
from pathlib import Path

import pytest
from corpus import score

from painleve_lsp import runtime
from painleve_lsp.model.document import read
from painleve_lsp.report.fields import fields
from painleve_lsp.report.state import State
from painleve_lsp.results.block import CHECK, SOLVE, TRUNCATE

FILES = sorted((Path(__file__).parent / "corpus").glob("*.toml"))
CASES = [case for path in FILES for case in tomllib.loads(path.read_text(encoding="utf-8"))["case"]]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_case(case):
    (block,) = read(case["source"])
    stages = {"solve": SOLVE, "truncate": TRUNCATE}.get(case["stage"], CHECK)
    (outcome,) = runtime.run([block.system], stages, budget=300)
    assert not outcome.stops
    assert list(score.faults(case, json.loads(json.dumps(fields(State(block, outcome)))))) == []
