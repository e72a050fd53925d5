"""The parts that open and close every account of a block: verdict, assumptions, what was inferred."""

from __future__ import annotations

import re
from collections.abc import Iterator

from painleve_lsp.report import faults, headline
from painleve_lsp.report.document import Node, Paragraph, Strong, joined, nonzero
from painleve_lsp.report.state import State
from painleve_lsp.report.verdict import judge
from painleve_lsp.syntax.vocabulary import GREEK


def verdict(state: State) -> Paragraph:
    if (judgement := judge(state)) is None:
        return Paragraph("The test is running…")
    return Paragraph(headline.headline(state, judgement), ": ", judgement.reason)


def answer(state: State) -> Iterator[Node]:
    """The verdict, its reason and the indices."""
    judgement = judge(state)
    yield Paragraph(headline.statement(state, judgement)) if judgement else verdict(state)
    if sets := headline.indices(state):
        yield Paragraph(Strong("Fuchs indices"), " ", joined(sets, "; "))


def premises(state: State, greek: bool = False) -> Iterator[Node]:
    """With `greek`, the inferred names are shown as in formulas, and not as they are declared."""
    if (judgement := judge(state)) is not None and judgement.assumptions:
        scope = " in the generic case" if judgement.cases else ""
        yield Paragraph(Strong("Assumed"), scope, ": ", nonzero(judgement.assumptions))
    if inferred := str(state.block.inferred):
        lettered = re.sub(r"[A-Za-z]+", lambda name: GREEK.get(name[0], name[0]), inferred)
        yield Paragraph(Strong("Inferred"), ": ", lettered if greek else inferred)


def stops(state: State) -> Iterator[Node]:
    return (Paragraph(diagnostic.message) for diagnostic in faults.stop_diagnostics(state))


def progress(state: State) -> Iterator[Node]:
    """The stages that stopped early, and the one that is running."""
    yield from stops(state)
    if state.outcome and state.outcome.pending and judge(state):
        yield Paragraph(f"Still running: {faults.STAGES[state.outcome.pending[0]]}…")
