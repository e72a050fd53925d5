"""The verdict of a block, whichever topic gives it."""

from __future__ import annotations

from dataclasses import replace

from painleve_lsp.report import faults
from painleve_lsp.report.document import Strong, Tone
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Judgement
from painleve_lsp.report.topics import TOPICS
from painleve_lsp.report.topics.witness import reviewed

_TONES: dict[str, Tone] = {"pass": "good", "fail": "bad", "error": "bad"}


def judge(state: State) -> Judgement | None:
    """None while the analysis is running and has no verdict yet."""
    if not state.readable:
        errors = (d.message for d in faults.input_faults(state) if d.severity == "error")
        return Judgement("error", next(errors, "The block could not be read."))
    found = next(filter(None, (topic.judgement(state) for topic in TOPICS)), None)
    if found is None and state.running:
        return None
    found = reviewed(state, found or Judgement("inconclusive", "The test gave no result."))
    stops = [stop for stop in state.stops if stop.stage in ("test", "discrete", "deep")]
    if found.verdict != "inconclusive" or not stops or state.outcome is None:
        return found
    clause = faults.stopped(state.outcome, stops[:1])
    if stops[0].stage == "deep":
        return replace(found, reason=f"{found.reason.rstrip('.')}; {clause}.")
    return replace(found, reason=faults.sentence(clause))


def word(judgement: Judgement) -> Strong:
    return Strong(judgement.verdict, _TONES.get(judgement.verdict, "doubtful"))
