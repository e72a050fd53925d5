"""The gaps of the Painlevé test, in words that say what to examine by hand."""

from __future__ import annotations

from collections.abc import Iterator

from painleve_lsp.report import families
from painleve_lsp.report.document import Line, joined, line, zero
from painleve_lsp.report.reason import finding, unfinished
from painleve_lsp.report.topic import Unexamined
from painleve_lsp.results.painleve import Gap, Test

_ADVICE = {
    "non-fuchsian": "seek logarithms in the equation linearised around it",
    "degenerate": "subtract its leading terms, or take a combination that they cancel in as a new unknown",
    "multiple-root": "raise `option perturbation`",
    "too-large": "raise `option budget` to reach it",
}


def unexamined(test: Test, is_running: bool) -> Iterator[Unexamined]:
    for gap in test.gaps:
        if not (is_running and (gap.kind == "pending" or test.refinable)):
            yield Unexamined("test", gap.kind, _words(test, gap))


def _words(test: Test, gap: Gap) -> Line:
    if gap.kind == "family":
        return _family(test, gap.family)
    if gap.kind in ("case", "exception"):
        outcome = "were not tested" if gap.detail else "are undecided"
        values = joined(map(zero, gap.constraints))
        return line("The values with ", values, f" {outcome}: put them in a block of their own with `let`.")
    if gap.kind == "integer-indices":
        return line(f"Values that make an index or exponent an integer beyond ±{gap.detail} were not sought.")
    if gap.kind == "conditions":
        return line(f"Special values may be missing: {gap.detail}. Solve the conditions by hand.")
    if gap.kind == "characteristic":
        return line(
            "Where the manifold is characteristic for the solution, only travelling waves were examined: "
            "other singularities may be carried along it."
        )
    if gap.kind == "pending":
        return line("The test was stopped before its end: raise `option budget`.")
    words = unfinished(gap) or ""
    advice = "; look for singularities that are not powers, or integrate" if gap.kind == "no-family" else ""
    return line(words[:1].upper(), words[1:], advice, ".")


def _family(test: Test, position: int | None) -> Line:
    if position is None:
        return line("A family is unresolved.")
    family = test.families[position]
    behaviour = families.behaviour(test, family)
    return line(f"Family {position + 1} (", behaviour, f"): {finding(family)}; {_ADVICE[family.status]}.")
