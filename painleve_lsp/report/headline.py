"""The verdict as a researcher would say it. The JSON keeps the bare word."""

from __future__ import annotations

from painleve_lsp.report import families, gaps, roots
from painleve_lsp.report.document import Line, Strong, joined, line, zero
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Judgement
from painleve_lsp.report.verdict import word
from painleve_lsp.results.painleve import Test

_MOST_ALTERNATIVES = 3
_CASES_STATED = 4


def passes_only_if_degenerate(state: State, judgement: Judgement) -> bool:
    """Whether each case that passes is another equation, such as Kuramoto-Sivashinsky with ν = 0."""
    cases = state.results.test.cases if state.results.test else ()
    return judgement.verdict == "conditional" and bool(cases) and all(case.exception for case in cases)


def headline(state: State, judgement: Judgement) -> Line:
    """`fails unless` says that all other values fail, so it needs a search that left nothing out."""
    test = state.results.test
    if test is not None and test.restrictions and not test.proof:
        return (word(judgement), " (restricted)")
    if test is None or not passes_only_if_degenerate(state, judgement):
        return (word(judgement),)
    if not _has_every_case(state, test):
        return (Strong("fails generically", "bad"),)
    others = [case for case in (*test.cases, *test.special) if case.verdict != "fail"]
    shared = [c for c in others[0].constraints if all(c in case.constraints for case in others)]
    if shared:
        return line(Strong("fails unless", "bad"), " ", joined(map(zero, shared), " and "))
    alternatives = list(dict.fromkeys(families.case_line(case.constraints, case.values) for case in others))
    if len(alternatives) > _MOST_ALTERNATIVES:
        return (Strong("fails unless it degenerates", "bad"),)
    return line(Strong("fails unless", "bad"), " ", joined(alternatives, "; or "))


def statement(state: State, judgement: Judgement) -> Line:
    """The headline, the cases that a conditional verdict needs, and the reason."""
    cases = [] if passes_only_if_degenerate(state, judgement) else judgement.case_lines()
    more = "; or … " if len(cases) > _CASES_STATED else ". "
    needs = line("needs ", joined(cases[:_CASES_STATED], "; or "), more) if cases else ()
    return line(headline(state, judgement), ": ", needs, judgement.reason)


def _has_every_case(state: State, test: Test) -> bool:
    searched = test.cause.kind == "cases" and test.search != "bounded" and not test.refinable
    return searched and not any(gap.search == "test" for gap in gaps.gaps(state))


def indices(state: State) -> list[Line]:
    """Each different set of Fuchs indices."""
    test = state.results.test
    sets = (
        roots.listed(family.indices) + ((", …",) if family.unsolved else ())
        for family in (test.families if test else ())
        if family.indices
    )
    return list(dict.fromkeys(sets))
