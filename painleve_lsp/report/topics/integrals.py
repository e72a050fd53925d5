"""First integrals."""

from __future__ import annotations

from collections.abc import Iterator

from painleve_lsp.model.plain import claim_text
from painleve_lsp.report.document import (
    Heading,
    Items,
    Line,
    Math,
    Node,
    Paragraph,
    Strong,
    abridged,
    counted,
    joined,
    line,
    nonzero,
    where,
)
from painleve_lsp.report.marks import Diagnostic
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Insertion, Topic
from painleve_lsp.results.integrals import Grading, Integral, Integrals

_IN_HOVER = 6


class FirstIntegrals(Topic):
    def fields(self, state: State) -> dict[str, object]:
        return {"integrals": [{"expr": i.expr, "constraints": list(i.constraints)} for i in _found(state)]}

    def diagnostics(self, state: State) -> Iterator[Diagnostic]:
        if found := _found(state):
            first = min(found, key=lambda integral: len(integral.constraints))
            start = "First integral: " if len(found) == 1 else f"{len(found)} first integrals, among them "
            yield Diagnostic(state.relation(0), "information", "integral", state.line(start, _line(first)))

    def summary(self, state: State) -> Iterator[Node]:
        if found := _found(state):
            yield Paragraph(Strong(counted(len(found), "first integral")))
            yield abridged([_line(integral) for integral in found[:_IN_HOVER]], len(found))

    def terminal(self, state: State) -> Iterator[Node]:
        if (integrals := state.results.integrals) is not None and integrals.found:
            yield Paragraph(Strong(counted(len(integrals.found), "first integral")))
            yield from _account(state, integrals)

    def sections(self, state: State) -> Iterator[Node]:
        if (integrals := state.results.integrals) is not None:
            yield Heading("First integrals")
            yield from _account(state, integrals)

    def insertions(self, state: State) -> Iterator[Insertion]:
        for integral in _found(state):
            claim = claim_text("integral", integral.expr, [f"{e} = 0" for e in integral.constraints])
            yield Insertion(state.line("Insert the first integral ", _line(integral)), (claim,))


def _found(state: State) -> tuple[Integral, ...]:
    return state.results.integrals.found if state.results.integrals else ()


def _line(integral: Integral) -> Line:
    return line(Math(integral.expr), where(integral.constraints))


def _account(state: State, integrals: Integrals) -> Iterator[Node]:
    if integrals.status == "implicit":
        yield Paragraph("None was sought: the relations are not linear in their highest derivatives.")
        return
    if integrals.found:
        yield Items(*map(_line, integrals.found))
    form = Math(f"P*exp(k*{state.system.variables[0]})")
    start = "Sought as " if integrals.found else "None was found of the form "
    bounds = line(", with P ", joined(map(_bound, integrals.gradings), ", or ")) if integrals.gradings else ()
    assumed = line(", for ", nonzero(integrals.assumptions)) if integrals.assumptions else ()
    unfinished = {
        "limited": " Some cases were too large to finish.",
        "running": " The search did not finish.",
    }
    yield Paragraph(
        start, form, bounds, assumed, ".", "" if state.running else unfinished.get(integrals.status, "")
    )


def _bound(grading: Grading) -> Line:
    kind = line("a polynomial", () if grading.divisor == "1" else (" over ", Math(grading.divisor), ","))
    if not grading.singular:
        return line(kind, f" up to degree {grading.bound}")
    weights = line(joined(map(Math, grading.weights)), " having ", ", ".join(grading.weights.values()))
    return line(kind, f" up to singularity degree {grading.bound} (", weights, ")")


TOPIC = FirstIntegrals()
