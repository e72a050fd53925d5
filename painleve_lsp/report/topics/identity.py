"""The name of an equation that passes."""

from __future__ import annotations

from collections.abc import Iterator

from msgspec import to_builtins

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
from painleve_lsp.report.topic import Topic
from painleve_lsp.results.identity import Identity

_NAMES = {"Riccati": "a Riccati equation", "elliptic": "an equation of elliptic functions"}


class Identification(Topic):
    def fields(self, state: State) -> dict[str, object]:
        return {"identity": to_builtins(state.results.identity)}

    def diagnostics(self, state: State) -> Iterator[Diagnostic]:
        if (identity := state.results.identity) is not None:
            message = state.line(_sentence(identity))
            yield Diagnostic(
                state.relation(0), "information", "identity", message, data={"name": identity.name}
            )

    def summary(self, state: State) -> Iterator[Node]:
        if (identity := state.results.identity) is not None:
            yield Paragraph(_sentence(identity))

    def sections(self, state: State) -> Iterator[Node]:
        if (identity := state.results.identity) is not None:
            yield Heading("Identification")
            yield Paragraph(_sentence(identity), " It reads")
            yield Display(zero(identity.equation))


def _sentence(identity: Identity) -> Line:
    name = _NAMES.get(identity.name, f"the Painlevé equation {identity.name}")
    change = line(" after the change ", equalities(identity.change)) if identity.change else ()
    standard = identity.name != "elliptic" or "g2" in identity.parameters
    renamed = any(name != value for name, value in identity.parameters.items())
    parameters = identity.parameters if standard and renamed else {}
    values = line("; its parameters are ", equalities(parameters)) if parameters else ()
    return line("This is ", Strong(name), change, where(identity.constraints), values, ".")


TOPIC = Identification()
