"""Real forms, chirped waves, systems and invariants: the cases of tests/corpus/waves.toml."""

from __future__ import annotations

from collections.abc import Iterator

from benchmarks.analysis import corpus
from benchmarks.figures import Figure, Run
from painleve_lsp.results.block import SOLVE


def waves(run: Run) -> Iterator[Figure]:
    yield from corpus("solve", SOLVE, lambda what, seconds: run.within_total(what, seconds, 2), "waves.toml")
