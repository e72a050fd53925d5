"""A stage that one table lacks fails only if it is running at the moment when that table is read."""

from typing import get_args

from painleve_lsp.analysis import pipeline
from painleve_lsp.report.faults import STAGES
from painleve_lsp.results.block import Stage


def test_every_stage_has_words_and_a_function():
    assert set(STAGES) == set(get_args(Stage))
    assert all(callable(pipeline.load(stage)) for stage in get_args(Stage))
