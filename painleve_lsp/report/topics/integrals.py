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
from painleve_lsp.report.topic import Insertion, Topic, Unexamined
from painleve_lsp.results.integrals import Darboux, Grading, Integral, Integrals

_IN_HOVER = 6
_GAPS = {
    "limited": "some weights or some values of the parameters were too large to finish",
    "implicit": "none was sought, as the relations are not rational and linear in their top derivatives",
}


class FirstIntegrals(Topic):
    def fields(self, state: State) -> dict[str, object]:
        return {
            "integrals": [
                {"expr": i.expr, "constraints": list(i.constraints), "hamiltonian": i.is_hamiltonian}
                for i in _found(state)
            ],
            "darboux_polynomials": [
                {"expr": p.expr, "cofactor": p.cofactor, "constraints": list(p.constraints)}
                for p in (state.results.integrals or Integrals()).darboux
            ],
        }

    def gaps(self, state: State) -> Iterator[Unexamined]:
        if (integrals := state.results.integrals) is None:
            return
        if integrals.status in _GAPS:
            yield Unexamined("integrals", integrals.status, (f"First integrals: {_GAPS[integrals.status]}.",))
        if integrals.generic:
            names = joined(map(Math, integrals.generic))
            yield Unexamined("integrals", "generic", line("First integrals: special values of ", names, "."))

    def diagnostics(self, state: State) -> Iterator[Diagnostic]:
        if found := _found(state):
            first = min(found, key=lambda integral: len(integral.constraints))
            start = "First integral: " if len(found) == 1 else f"{len(found)} first integrals, among them "
            yield Diagnostic(state.relation(0), "information", "integral", state.line(start, _line(first)))

    def summary(self, state: State) -> Iterator[Node]:
        if found := _found(state):
            yield Paragraph(Strong(counted(len(found), "first integral")))
            yield abridged([_line(integral) for integral in found[:_IN_HOVER]], len(found))
        if found_too := (state.results.integrals or Integrals()).darboux:
            yield Paragraph(Strong(counted(len(found_too), "Darboux polynomial")))
            yield abridged([_darboux_line(p) for p in found_too[:_IN_HOVER]], len(found_too))

    def terminal(self, state: State) -> Iterator[Node]:
        if (integrals := state.results.integrals) is not None and integrals.found:
            yield Paragraph(Strong(counted(len(integrals.found), "first integral")))
            yield from _account(state, integrals)
        if integrals is not None and integrals.darboux:
            yield from _darboux(integrals)

    def sections(self, state: State) -> Iterator[Node]:
        if (integrals := state.results.integrals) is not None:
            yield Heading("First integrals")
            yield from _account(state, integrals)
            yield from _darboux(integrals)

    def insertions(self, state: State) -> Iterator[Insertion]:
        for integral in _found(state):
            claim = claim_text("integral", integral.expr, [f"{e} = 0" for e in integral.constraints])
            yield Insertion(state.line("Insert the first integral ", _line(integral)), (claim,))


def _found(state: State) -> tuple[Integral, ...]:
    return state.results.integrals.found if state.results.integrals else ()


def _line(integral: Integral) -> Line:
    name = " (the Hamiltonian)" if integral.is_hamiltonian else ()
    return line(Math(integral.expr), name, where(integral.constraints))


def _darboux_line(found: Darboux) -> Line:
    return line(Math(found.expr), ", with cofactor ", Math(found.cofactor), where(found.constraints))


def _darboux(integrals: Integrals) -> Iterator[Node]:
    bound = f", sought up to weight {integrals.darboux_bound}" if integrals.darboux_bound else ""
    if integrals.darboux:
        yield Paragraph(Strong(counted(len(integrals.darboux), "Darboux polynomial")), bound)
        yield Items(*map(_darboux_line, integrals.darboux))
    elif bound:
        yield Paragraph(f"No further Darboux polynomial was found up to weight {integrals.darboux_bound}.")


def _account(state: State, integrals: Integrals) -> Iterator[Node]:
    if integrals.found:
        yield Items(*map(_line, integrals.found))
    if integrals.status == "implicit":
        yield Paragraph(
            "None was sought: the relations are not rational, or not linear in their highest derivatives."
        )
        return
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
