"""The parts that open and close every account of a block: verdict, assumptions, what was inferred."""

from __future__ import annotations

from collections.abc import Iterator

from painleve_lsp.report import faults
from painleve_lsp.report.document import Node, Paragraph, Strong, nonzero
from painleve_lsp.report.state import State
from painleve_lsp.report.verdict import judge, word


def verdict(state: State) -> Paragraph:
    if (judgement := judge(state)) is None:
        return Paragraph("The test is running…")
    return Paragraph(word(judgement), ": ", judgement.reason)


def premises(state: State) -> Iterator[Node]:
    if (judgement := judge(state)) is not None and judgement.assumptions:
        scope = " in the generic case" if judgement.cases else ""
        yield Paragraph(Strong("Assumed"), scope, ": ", nonzero(judgement.assumptions))
    if inferred := str(state.block.inferred):
        yield Paragraph(Strong("Inferred"), ": ", inferred)


def progress(state: State) -> Iterator[Node]:
    """The stages that stopped early, and the one that is running."""
    yield from (Paragraph(diagnostic.message) for diagnostic in faults.stop_diagnostics(state))
    if state.outcome and state.outcome.pending and judge(state):
        yield Paragraph(f"Still running: {faults.STAGES[state.outcome.pending[0]]}…")
