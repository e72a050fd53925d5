"""Rows on this machine's cores."""

from __future__ import annotations

import queue
from collections.abc import Generator, Iterable
from contextlib import closing
from functools import partial

from painleve_lsp.model.document import Block
from painleve_lsp.results.outcome import Outcome
from painleve_lsp.runtime.batch import take
from painleve_lsp.runtime.engine import Engine
from painleve_lsp.runtime.jobs import Job
from painleve_lsp.scan.entries import Entry, Method, entry

_ROWS_PER_CORE = 3


def on_cores(texts: Iterable[str], method: Method, cores: int) -> Generator[Entry, None, None]:
    """The entries in the order in which they end. Only a few rows are under way at a time."""
    ended: queue.SimpleQueue[tuple[Block, Outcome]] = queue.SimpleQueue()
    jobs: dict[Block, Job] = {}

    def listen(block: Block, outcome: Outcome) -> None:
        if not outcome.pending:
            ended.put((block, outcome))

    def next_entry() -> Entry:
        block, outcome = take(ended)
        while block not in jobs:
            block, outcome = take(ended)
        engine.release(jobs.pop(block))
        return entry(block, outcome)

    with closing(Engine(cores)) as engine:
        for block in (Block(0, text) for text in texts):
            if block.system is None:
                yield entry(block, None)
                continue
            jobs[block] = engine.submit(method.request(block.system), partial(listen, block))
            if len(jobs) >= _ROWS_PER_CORE * cores:
                yield next_entry()
        while jobs:
            yield next_entry()
