"""What is shown on one block. It is worded once, and only moved when lines are added above the block."""

from __future__ import annotations

import logging
from dataclasses import replace

import msgspec

from painleve_lsp.model.document import Block
from painleve_lsp.report.diagnostics import diagnostics
from painleve_lsp.report.digest import at_most_five, digest, stale_results
from painleve_lsp.report.hover import hint
from painleve_lsp.report.marks import Diagnostic, Severity
from painleve_lsp.report.state import State
from painleve_lsp.results.outcome import Outcome
from painleve_lsp.server.abilities import Abilities
from painleve_lsp.server.calm import Past
from painleve_lsp.server.positions import Lines
from painleve_lsp.syntax.source import Span

log = logging.getLogger(__name__)

SOURCE = "painleve"
_SEVERITIES = {"error": 1, "warning": 2, "information": 3, "hint": 4}


class View:
    """`past` is None for the full detail. `stale` is the state that is shown until there is a new verdict."""

    def __init__(
        self, block: Block, outcome: Outcome | None, uri: str, abilities: Abilities, past: Past | None = None
    ) -> None:
        self.outcome = outcome
        self.past = past
        self.stale: State | None = None
        self._uri = uri
        self._related = abilities.related_information
        self._lines = Lines(block.text, abilities.encoding)
        self._encoded: tuple[int, bytes] | None = None
        self._state = state = State(Block(0, block.text, block.reading), outcome)
        try:
            self._diagnostics, self.hint = diagnostics(state), hint(state)
            if past is not None:
                self._summarise(state, past)
        except Exception as error:
            log.exception("Internal error in wording the block at line %d of %s", block.line, uri)
            message = f"Internal error in showing the results ({type(error).__name__}); see the server's log."
            severity: Severity = "warning" if block.embedded else "error"
            self._diagnostics, self.hint = [Diagnostic(state.anchor, severity, "internal", message)], None

    @property
    def future(self) -> Past:
        """What the next text of the block inherits."""
        errors = frozenset(d.message for d in self._diagnostics if d.severity == "error")
        return Past(self.stale or (self._state if self.hint else None), errors)

    def _summarise(self, state: State, past: Past) -> None:
        found = digest(state, self._diagnostics)
        if past.errors is not None:
            found = [
                replace(d, span=d.span.after, severity="hint")
                if d.severity == "error" and d.message not in past.errors
                else d
                for d in found
            ]
        if self.hint is None and past.last is not None and not (state.block.embedded and not state.readable):
            self.stale, self.hint = past.last, f"stale: {hint(past.last)}"
            if not state.readable:
                found = at_most_five([*found, *stale_results(past.last, state.anchor.after)])
        self._diagnostics = found

    def encoded(self, start: int) -> bytes:
        """The diagnostics as JSON, without the brackets of their list, for a block that starts there."""
        if self._encoded is None or self._encoded[0] != start:
            plain = [self._plain(diagnostic, start) for diagnostic in self._diagnostics]
            self._encoded = (start, msgspec.json.encode(plain)[1:-1])
        return self._encoded[1]

    def _plain(self, diagnostic: Diagnostic, start: int) -> dict[str, object]:
        fields: dict[str, object] = {
            "range": self._range(diagnostic.span, start),
            "severity": _SEVERITIES[diagnostic.severity],
            "code": diagnostic.code,
            "source": SOURCE,
            # A client may send half of a surrogate pair, which a message quotes and UTF-8 cannot hold.
            "message": diagnostic.message.encode(errors="replace").decode(),
        }
        if diagnostic.data:
            fields["data"] = diagnostic.data
        if diagnostic.related and self._related:
            fields["relatedInformation"] = [
                {"location": {"uri": self._uri, "range": self._range(span, start)}, "message": message}
                for span, message in diagnostic.related
            ]
        return fields

    def _range(self, span: Span, start: int) -> dict[str, dict[str, int]]:
        line, character, end_line, end_character = self._lines.measured(span).moved(start)
        return {
            "start": {"line": line, "character": character},
            "end": {"line": end_line, "character": end_character},
        }
