"""A block's diagnostics cut down to five, for the setting `detail: summary`.

Editors list all but hints among the problems, and show a diagnostic's related information above the hover.
So whatever is not a fault becomes a hint at the end of the header, and the long lists hang from those.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from painleve_lsp.report.diagnostics import diagnostics
from painleve_lsp.report.headline import passes_only_if_degenerate
from painleve_lsp.report.marks import Diagnostic
from painleve_lsp.report.state import State
from painleve_lsp.report.verdict import judge
from painleve_lsp.syntax.source import Span

MOST = 5

_FAULTS = ("syntax", "claim", "internal")
_URGENCY = {"error": 0, "warning": 1, "information": 2, "hint": 3}
# The diagnostic that stands for each code. Every other finding counts among the solutions.
_SPEAKERS = {
    "verdict": "verdict",
    "identity": "verdict",
    "witness": "verdict",
    "budget": "verdict",
    "no-log": "no-log",
    "family": "family",
    "subequation": "subequation",
    "solution": "solution",
}
_ORDER = ("verdict", "no-log", "family", "subequation", "solution")


def digest(state: State, found: Sequence[Diagnostic]) -> list[Diagnostic]:
    """The verdict, then the faults of the text, then the findings. What finds no room is related."""
    faults = sorted((d for d in found if d.code in _FAULTS), key=lambda d: _URGENCY[d.severity])
    groups: dict[str, list[Diagnostic]] = {code: [] for code in _ORDER}
    for diagnostic in found:
        if diagnostic.code not in _FAULTS:
            groups[_SPEAKERS.get(diagnostic.code, "solution")].append(diagnostic)
    passes = any(d.data.get("verdict") == "pass" for d in groups["verdict"])
    speakers = [_speaker(state, code, group, passes) for code, group in groups.items() if group]
    first = bool(groups["verdict"])
    return at_most_five([*speakers[:first], *faults, *speakers[first:]])


def stale_results(last: State, span: Span) -> list[Diagnostic]:
    """The findings on an earlier text, whose own places are gone. None is a warning any more."""
    return [
        Diagnostic(
            span,
            "hint" if d.severity == "hint" else "information",
            d.code,
            f"Stale: {d.message}",
            data={**d.data, "stale": "true"},
        )
        for d in digest(last, [d for d in diagnostics(last) if d.code not in _FAULTS])
    ]


def at_most_five(found: Sequence[Diagnostic]) -> list[Diagnostic]:
    if len(found) <= MOST:
        return list(found)
    last = _with(found[MOST - 1], found[MOST:])
    theirs = (entry for other in found[MOST:] for entry in other.related)
    return [*found[: MOST - 1], replace(last, related=(*last.related, *theirs))]


def _speaker(state: State, code: str, group: list[Diagnostic], passes: bool) -> Diagnostic:
    first, *others = sorted(group, key=lambda diagnostic: diagnostic.code != code)
    if code == "verdict":
        speaker = replace(first, related=tuple(_related(others)))
        if (judgement := judge(state)) and passes_only_if_degenerate(state, judgement):
            speaker = replace(speaker, severity="warning")
    else:
        speaker = _with(replace(first, related=()), others)
    if passes or code not in ("verdict", "no-log"):
        return replace(speaker, span=state.anchor.after, severity="hint")
    return speaker


def _with(diagnostic: Diagnostic, others: Sequence[Diagnostic]) -> Diagnostic:
    if not others:
        return diagnostic
    return replace(
        diagnostic,
        message=f"{diagnostic.message} (and {len(others)} more)",
        related=(*diagnostic.related, *_related(others)),
    )


def _related(others: Iterable[Diagnostic]) -> list[tuple[Span, str]]:
    return [(other.span, other.message) for other in others]
