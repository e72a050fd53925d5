"""All the diagnostics of a block."""

from __future__ import annotations

from collections.abc import Iterator

from painleve_lsp.report import faults
from painleve_lsp.report.document import joined
from painleve_lsp.report.marks import Diagnostic
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Judgement
from painleve_lsp.report.topics import TOPICS
from painleve_lsp.report.verdict import judge

_CASES_IN_MESSAGE = 4


def diagnostics(state: State) -> list[Diagnostic]:
    return [*faults.input_faults(state), *_findings(state), *faults.stop_diagnostics(state)]


def _findings(state: State) -> Iterator[Diagnostic]:
    if not state.readable:
        return
    if (judgement := judge(state)) is not None:
        yield _verdict(state, judgement)
    for topic in TOPICS:
        yield from topic.diagnostics(state)


def _verdict(state: State, judgement: Judgement) -> Diagnostic:
    message = f"{judgement.verdict}: {judgement.reason}"
    if cases := judgement.case_lines()[:_CASES_IN_MESSAGE]:
        more = "; or …" if len(judgement.cases) > len(cases) else "."
        message = state.line(
            f"{judgement.verdict}: needs ", joined(cases, "; or "), more, " ", judgement.reason
        )
    failed = judgement.verdict == "fail"
    data = {"verdict": str(judgement.verdict)}
    return Diagnostic(state.anchor, "warning" if failed else "information", "verdict", message, data=data)
