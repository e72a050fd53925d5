"""All the diagnostics of a block."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from painleve_lsp.report import faults
from painleve_lsp.report.headline import statement
from painleve_lsp.report.marks import Diagnostic
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Judgement
from painleve_lsp.report.topics import TOPICS
from painleve_lsp.report.verdict import judge


def diagnostics(state: State) -> list[Diagnostic]:
    if state.block.embedded:
        return list(_in_a_paper(state))
    return [*faults.input_faults(state), *_findings(state), *faults.stop_diagnostics(state)]


def _in_a_paper(state: State) -> Iterator[Diagnostic]:
    """The text is not ours, so nothing in it is an error. The hover says what could not be read."""
    yield from (fault for fault in faults.input_faults(state) if fault.severity != "error")
    for found in (*_findings(state), *faults.stop_diagnostics(state)):
        yield replace(found, severity="warning") if found.severity == "error" else found


def _findings(state: State) -> Iterator[Diagnostic]:
    if not state.readable:
        return
    if (judgement := judge(state)) is not None:
        yield _verdict(state, judgement)
    for topic in TOPICS:
        yield from topic.diagnostics(state)


def _verdict(state: State, judgement: Judgement) -> Diagnostic:
    message = state.line(statement(state, judgement))
    failed = judgement.verdict == "fail"
    data = {"verdict": str(judgement.verdict)}
    return Diagnostic(state.anchor, "warning" if failed else "information", "verdict", message, data=data)
