"""The Painlevé test of a differential equation."""

from __future__ import annotations

from collections.abc import Iterator

from painleve_lsp.report import families, rewrites, steps
from painleve_lsp.report.document import Display, Node, Paragraph, Strong, abridged, line, zero
from painleve_lsp.report.marks import Diagnostic, on_spans
from painleve_lsp.report.plain_text import is_sum, mentions
from painleve_lsp.report.reason import deciding, reason
from painleve_lsp.report.render.text import wrapped
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Insertion, Judgement, Topic, Unexamined
from painleve_lsp.report.unexamined import unexamined
from painleve_lsp.results.painleve import Case, Condition, Family, Test

# A family's later conditions mostly follow from its first ones. The report and the JSON hold them all.
_CONDITIONS_SHOWN = 3
_SERIES_IN_HOVER = 4
_SERIES_LENGTH = 110
_SPECIAL_IN_HOVER = 3
_COMMENT_WIDTH = 100


class Painleve(Topic):
    def judgement(self, state: State) -> Judgement | None:
        if (test := state.results.test) is None:
            return None
        if test.cause.kind == "pending" and state.running:
            return None
        if test.verdict == "inconclusive" and _proof(state, test):
            known = "A verified change of variables leads to an equation that has the Painlevé property."
            return Judgement("pass", known, assumptions=test.assumptions)
        cases = deciding(test)
        constraints, values = tuple(c.constraints for c in cases), tuple(c.values for c in cases)
        return Judgement(test.verdict, reason(test), constraints, test.assumptions, values)

    def gaps(self, state: State) -> Iterator[Unexamined]:
        if (test := state.results.test) is not None and not _proof(state, test):
            yield from unexamined(test, is_running=state.running)

    def fields(self, state: State) -> dict[str, object]:
        if (test := state.results.test) is None:
            return {
                "families": [],
                "special": [],
                "search": None,
                "changes": {},
                "proof": None,
                "restrictions": [],
            }
        return {
            "families": [_family(family) for family in test.families],
            "cases": [_case(case) for case in test.cases],
            "special": [_case(case) for case in test.special],
            "search": test.search and {"kind": test.search, "bound": test.bound},
            "changes": test.changes,
            "restrictions": [{"kind": r.kind, "values": r.values} for r in test.restrictions],
            "proof": _proof(state, test),
        }

    def diagnostics(self, state: State) -> Iterator[Diagnostic]:
        if (test := state.results.test) is None:
            return
        for number, family in enumerate(test.families, 1):
            label = f"Family {number}" if len(test.families) > 1 else "Family"
            yield _family_diagnostic(state, test, family, label)
            for condition in family.conditions[:_CONDITIONS_SHOWN]:
                yield _condition_diagnostic(state, family, condition, families.numbers(test, [number]))

    def summary(self, state: State) -> Iterator[Node]:
        if (test := state.results.test) is None:
            return
        yield from steps.cases(test)
        if test.families:
            yield families.table(test, test.families)
        yield from _conditions(test)
        yield from steps.special(test, _SPECIAL_IN_HOVER)
        yield from _series(state, test)
        yield from steps.changes(test)

    def sections(self, state: State) -> Iterator[Node]:
        if (test := state.results.test) is not None:
            yield from steps.sections(state, test)

    def insertions(self, state: State) -> Iterator[Insertion]:
        if (test := state.results.test) is None:
            return
        for case in test.cases:
            for values in case.values:
                yield from rewrites.passing(state, values, weak=case.verdict == "weak")
        yield from rewrites.powers(state, test)
        for number, family in enumerate(test.families, 1):
            if family.series:
                title = f"{steps.series_name(family)}{families.numbers(test, [number])}"
                yield Insertion(f"Insert the {title} as a comment", _comment(state, test, family, title))


def _proof(state: State, test: Test) -> str | None:
    """Why the equation has the Painlevé property, if it does more than pass the test."""
    identity = state.results.identity
    return test.proof or ("identity" if identity is not None and identity.proved else None)


def _family(family: Family) -> dict[str, object]:
    return {
        "chart": family.chart,
        "exponents": family.exponents,
        "balance": list(family.balance),
        "symbols": family.symbols,
        "leading": list(family.leading),
        "indicial": list(family.indicial),
        "indices": list(family.indices),
        "unsolved": list(family.unsolved),
        "conditions": [
            {
                "index": c.index,
                "order": c.order,
                "expr": c.expr,
                "logarithm": c.logarithm,
                "at_infinity": c.at_infinity,
            }
            for c in family.conditions
        ],
        "series": family.series,
        "free": list(family.free),
        "status": family.status,
        "order": family.order,
        "coordinates": family.coordinates,
        "essential": family.essential
        and {"function": family.essential.function, "rate": family.essential.rate},
        "simplified": family.simplified,
    }


def _case(case: Case) -> dict[str, object]:
    return {
        "constraints": list(case.constraints),
        "values": list(case.values),
        "verdict": case.verdict,
        "exception": case.exception,
        "proof": case.proof,
        "assumptions": list(case.assumptions),
        "families": [_family(family) for family in case.families],
    }


def _family_diagnostic(state: State, test: Test, family: Family, label: str) -> Diagnostic:
    indices = families.indices(family)
    message = line(
        f"{label}: ", families.behaviour(test, family), ("; Fuchs indices ", indices) if indices else ()
    )
    spans = [state.term(ref) for ref in family.dominant] or [state.relation(0)]
    return on_spans(spans, "information", "family", state.line(message), "also dominant")


def _condition_diagnostic(state: State, family: Family, condition: Condition, whose: str) -> Diagnostic:
    equation = families.equation(condition, first=condition is family.conditions[0])
    message = line(f"No-log condition{whose} at ", families.place(condition), ": ", equation)
    spans = [state.term(ref) for ref in condition.terms] or [state.relation(0)]
    return on_spans(spans, "warning", "no-log", state.line(message), "also enters the condition")


def _conditions(test: Test) -> Iterator[Node]:
    failing = [(number, family) for number, family in enumerate(test.families, 1) if family.conditions]
    if not failing:
        return
    each = _CONDITIONS_SHOWN if len(failing) == 1 else 1
    shown = [families.condition_line(test, n, c) for n, family in failing for c in family.conditions[:each]]
    total = sum(len(family.conditions) for family in test.families)
    yield Paragraph(Strong("No-log conditions" if total > 1 else "No-log condition"))
    yield abridged(shown, total)
    number, family = failing[0]
    if terms := families.first_logarithms(test, family):
        yield Paragraph(Strong("First logarithm"), families.numbers(test, [number]), ": ", terms[0])


def _series(state: State, test: Test) -> Iterator[Node]:
    """The first few series that say more than the table of leading terms."""
    numbered = [(n, f) for n, f in enumerate(test.families, 1) if any(map(is_sum, f.series.values()))]
    if shown := numbered[: max(1, _SERIES_IN_HOVER // len(state.system.unknowns))]:
        which = families.numbers(test, [number for number, _ in shown])
        yield Paragraph(Strong("Series"), which, ", with ", steps.variable(state, test))
        yield Display(*(formula for _, f in shown for formula in families.series(test, f, _SERIES_LENGTH)))


def _comment(state: State, test: Test, family: Family, title: str) -> tuple[str, ...]:
    """The series in the plain form, so that it can be pasted back."""
    balance = ((", ", zero(expr)) for expr in steps.unwritten_balance(family))
    heading = state.plain(title, ", with ", steps.variable(state, test), balance)
    free = [name for name in family.free if any(mentions(s, name) for s in family.series.values())]
    heading += f"; arbitrary: {', '.join(free)}" if free else ""
    rows = (f"{formula.plain} + ..." for formula in families.series(test, family))
    return (
        f"# {heading}",
        *(part for row in rows for part in wrapped(row, _COMMENT_WIDTH, "#   ", "#       ")),
    )


TOPIC = Painleve()
