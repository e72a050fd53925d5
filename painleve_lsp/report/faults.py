"""Why a block has no result, or not all of it: faults of the input, budgets and internal errors."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from painleve_lsp.report.marks import Diagnostic
from painleve_lsp.report.render.text import shortened
from painleve_lsp.report.state import State
from painleve_lsp.results.block import Problem, Stage
from painleve_lsp.results.outcome import Outcome, Stop
from painleve_lsp.syntax.source import Notice, Span
from painleve_lsp.syntax.vocabulary import DIRECTIVE

STAGES: dict[Stage, str] = {
    "test": "the Painlevé test",
    "discrete": "the discrete test",
    "claims": "the check of the claims",
    "deep": "the deeper part of the test",
    "identify": "the identification of the equation",
    "name": "the identification of the equation",
    "witness": "the numerical continuation",
    "solve": "the search for solutions",
    "integrals": "the search for first integrals",
    "truncate": "the truncation",
    "figures": "the computation of the figures",
}
NOTATION_NAMES = {"latex": "LaTeX", "mathematica": "Mathematica", "maple": "Maple", "sympy": "SymPy"}
_ADVICE_LENGTH = 300
_PROBLEMS = {
    "division-by-zero": "Division by zero: a denominator here vanishes identically.",
    "not-rational": "The relation is not rational in {name}, nor in an exponential of it.",
    "unsupported": "The function {name} is not supported here.",
    "trivial": "This relation holds identically: its terms cancel.",
    "contradiction": "No unknown is left in this relation once it is simplified.",
    "lattice": "This analysis does not cover differential-difference equations.",
    "too-large": "This expression is too large to expand.",
}


def syntax_diagnostic(notice: Notice) -> Diagnostic:
    return Diagnostic(notice.span, notice.severity, "syntax", notice.message)


def input_faults(state: State) -> Iterator[Diagnostic]:
    block = state.block
    rows = block.text.split("\n")
    faulty = {
        notice.span.line
        for notice in block.problems
        if notice.severity == "error" and block.reading.notation == "deq"
    }
    foreign = {number: _foreign(number, rows[number - block.start]) for number in faulty}
    notices = (foreign.get(notice.span.line) or notice for notice in block.problems)
    yield from map(syntax_diagnostic, dict.fromkeys(notices))
    if (problem := state.results.problem) is not None:
        yield _problem(state, problem)


def _foreign(number: int, row: str) -> Notice | None:
    """What to say of a faulty line in place of its syntax errors, if it is in another notation."""
    # Imported here, so that a file without errors does not wait for four more parsers to load.
    from painleve_lsp.notation.pasted import rewrite_line

    if (rewrite := rewrite_line(row)) is None:
        return None
    advice = rewrite.problem or "In an equation file, write: " + "; ".join(
        map(str.strip, (rewrite.text or "").splitlines())
    )
    message = (
        f"This line is in {NOTATION_NAMES[rewrite.notation]} notation. {shortened(advice, _ADVICE_LENGTH)}"
    )
    span = Span(number, len(row) - len(row.lstrip()), number, len(row.rstrip()))
    return Notice(span, "error", message, ())


def _problem(state: State, problem: Problem) -> Diagnostic:
    span = state.anchor
    if problem.term is not None:
        span = state.term(problem.term)
    elif problem.relation is not None:
        span = state.relation(problem.relation)
    return Diagnostic(
        span, "error", "syntax", _PROBLEMS[problem.kind].format(name=problem.name or "an unknown")
    )


def is_internal(stop: Stop) -> bool:
    return stop.reason in ("crash", "internal")


def stopped(outcome: Outcome, stops: Sequence[Stop]) -> str:
    """A clause that says which stages stopped, and why the first did."""
    stop = stops[0]
    why = {
        "time": f"the budget of {outcome.budget:g} s ran out",
        "memory": f"the memory budget of {outcome.memory} MB ran out",
        "cancelled": "the analysis was cancelled",
        "crash": "the worker process died",
        "internal": "an internal error occurred",
    }[stop.reason]
    detail = f" ({stop.detail})" if stop.detail and is_internal(stop) else ""
    return f"{why}{detail} during {' and '.join(STAGES[s.stage] for s in stops)}"


def sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."


def _known(state: State) -> str:
    test = state.results.test
    if test is not None and test.cause.kind == "pending":
        return "The families and indices found so far are shown, but not all their conditions."
    if test is not None or state.results.discrete is not None or state.results.lattice is not None:
        return "What is shown holds, but may be incomplete."
    return "Nothing is known yet."


def stop_diagnostics(state: State) -> Iterator[Diagnostic]:
    if (outcome := state.outcome) is None:
        return
    if internal := [stop for stop in outcome.stops if is_internal(stop)]:
        message = f"{sentence(stopped(outcome, internal))} This is a fault of painleve-lsp, not of the input."
        yield Diagnostic(state.anchor, "error", "internal", message)
    if limited := [stop for stop in outcome.stops if not is_internal(stop)]:
        option = f"option budget = {max(1.0, 4 * outcome.budget):g}"
        if comment := state.block.reading.comment:
            option = comment.format(f"{DIRECTIVE} {option}")
        advice = {
            "time": f"To go on, add the line: {option}",
            "memory": "To go on, give values to some parameters with let, or allow more memory.",
        }.get(limited[0].reason, "To go on, run the analysis again.")
        message = f"{sentence(stopped(outcome, limited))} {_known(state)} {advice}"
        yield Diagnostic(state.anchor, "information", "budget", message)
