"""The analysis of one row, wherever it runs."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import NamedTuple

from painleve_lsp import runtime
from painleve_lsp.model.document import Block
from painleve_lsp.model.system import System
from painleve_lsp.report.fields import fields
from painleve_lsp.report.state import State
from painleve_lsp.results.block import Stage
from painleve_lsp.results.outcome import Outcome
from painleve_lsp.runtime.jobs import Request


@dataclass(frozen=True)
class Method:
    """What is done with each row."""

    stages: tuple[Stage, ...]
    budget: float
    cache: bool

    def request(self, system: System) -> Request:
        budget = system.options.budget or self.budget
        return Request(system, self.stages, budget, cache="disk" if self.cache else "none")


class Entry(NamedTuple):
    """The JSON report of a row's block, and whether a stage ended early."""

    text: str
    report: str
    stopped: bool


def entry(block: Block, outcome: Outcome | None) -> Entry:
    stopped = list(dict.fromkeys(stop.reason for stop in outcome.stops)) if outcome else []
    return Entry(block.text, json.dumps(fields(State(block, outcome)) | {"stopped": stopped}), bool(stopped))


def analysed(text: str, method: Method) -> Entry:
    """The task of a cluster's worker. There too the analysis has its own process, and so its budget."""
    block = Block(0, text)
    if block.system is None:
        return entry(block, None)
    return entry(
        block, runtime.run([block.system], method.stages, budget=method.budget, cache=method.cache)[0]
    )
