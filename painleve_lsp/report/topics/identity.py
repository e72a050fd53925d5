"""The name of an equation that passes."""

from __future__ import annotations

from collections.abc import Iterator

from msgspec import to_builtins

from painleve_lsp.model.plain import claim_statement, deq
from painleve_lsp.report.document import (
    Display,
    Heading,
    Line,
    Node,
    Paragraph,
    Strong,
    equalities,
    line,
    where,
    zero,
)
from painleve_lsp.report.marks import Diagnostic
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Insertion, Topic, Unexamined
from painleve_lsp.results.identity import Identity, Unnamed
from painleve_lsp.results.transformation import Transformation

_PAINLEVE = {4: "P1", 9: "P2", 13: "P3", 31: "P4", 39: "P5", 50: "P6"}
_NAMES = {"Riccati": "a Riccati equation", "elliptic": "an equation of elliptic functions"}
_INTEGRATORS = {"elliptic": "elliptic functions", "linear": "linear equations and quadratures"}
# Their solutions are elliptic functions themselves, and not just rational in some.
_ELLIPTIC = (2, 3, 7, 8, 12, 18, 19, 21, 23, 29, 30, 33, 38, 41, 43, 44, 49)
_UNNAMED: dict[Unnamed, str] = {
    "work": "The search for the name of the equation reached a limit on work.",
    "unmatched": "The equation's class in Gambier's list: no canonical form was matched and confirmed.",
}


class Identification(Topic):
    def fields(self, state: State) -> dict[str, object]:
        return {"identity": to_builtins(state.results.identity)}

    def gaps(self, state: State) -> Iterator[Unexamined]:
        passes = state.results.test is not None and state.results.test.verdict != "inconclusive"
        if passes and (unnamed := state.results.unnamed) is not None:
            yield Unexamined("identity", unnamed, (_UNNAMED[unnamed],))

    def diagnostics(self, state: State) -> Iterator[Diagnostic]:
        if (identity := state.results.identity) is not None:
            message = state.line(sentence(identity))
            yield Diagnostic(
                state.relation(0), "information", "identity", message, data={"name": identity.name}
            )

    def summary(self, state: State) -> Iterator[Node]:
        if (identity := state.results.identity) is not None:
            yield Paragraph(sentence(identity))
            if identity.solution:
                yield Paragraph("Its general solution is ", equalities(identity.solution), ".")

    def sections(self, state: State) -> Iterator[Node]:
        if (identity := state.results.identity) is not None:
            yield Heading("Identification")
            yield Paragraph(sentence(identity), " It reads")
            several = identity.transformation.relations if identity.transformation and identity.change else ()
            yield Display(*map(zero, several if len(several) > 1 else [identity.equation]))
            if identity.gambier in _PAINLEVE:
                yield Paragraph(f"That is class {identity.gambier} of Gambier's list, as Ince numbers it.")
            if identity.solution:
                yield Paragraph("Its general solution is ", equalities(identity.solution), ".")

    def insertions(self, state: State) -> Iterator[Insertion]:
        identity = state.results.identity
        if identity is None or identity.transformation is None or not identity.change:
            return
        found = identity.transformation
        claim = claim_statement(found.claim(state.system), state.system)
        yield Insertion("Insert the change to the standard form as a claim", (claim,))
        if identity.gambier is None or identity.gambier in _PAINLEVE:
            yield Insertion(
                "Insert the standard form as a new block", new_block(state, found, "standard"), "after"
            )


def new_block(state: State, found: Transformation, label: str) -> tuple[str, ...]:
    """The new equation, with the change of variables in a comment."""
    name = f"{state.block.name}_{label}" if state.block.name else label
    header, *body = deq(found.target(state.system), name).splitlines()
    return header, f"  # {state.plain(equalities(found.values), where(found.constraints))}", *body


def noun(identity: Identity) -> Line:
    """What the equation is, in a few words."""
    name, number = identity.name, identity.gambier
    if number in _PAINLEVE:
        return line(Strong(f"the Painlevé equation {name}"))
    if number is None:
        return line(Strong(_NAMES.get(name, f"the {name} equation")))
    if number in _ELLIPTIC and name == "elliptic":
        return line(Strong(_NAMES[name]), f" (Gambier's class {number})")
    return line(Strong(f"Gambier's class {number}"), f" (integrated by {_INTEGRATORS.get(name, name)})")


def sentence(identity: Identity) -> Line:
    change = line(" after the change ", equalities(identity.change)) if identity.change else ()
    standard = identity.gambier in _PAINLEVE or "g2" in identity.parameters
    renamed = any(name != value for name, value in identity.parameters.items())
    parameters = identity.parameters if standard and renamed else {}
    values = line("; its parameters are ", equalities(parameters)) if parameters else ()
    return line("This is ", noun(identity), change, where(identity.constraints), values, ".")


TOPIC = Identification()
