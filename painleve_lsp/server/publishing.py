"""When a document is read again, and when its diagnostics go out."""

from __future__ import annotations

from collections.abc import Callable

import msgspec
from lsprotocol import types

from painleve_lsp.model.document import Block
from painleve_lsp.model.reading import Reading
from painleve_lsp.server.abilities import Abilities
from painleve_lsp.server.analyses import Analysis
from painleve_lsp.server.calm import Calm, Past
from painleve_lsp.server.documents import Document
from painleve_lsp.server.protocol import Protocol
from painleve_lsp.server.settings import Settings
from painleve_lsp.server.timers import Timer
from painleve_lsp.server.views import View

DID_ANALYSE = "painleve/didAnalyse"

_DEBOUNCE_SECONDS = 0.02
_SLICE_SECONDS = 0.03
_PAUSE_SECONDS = 0.003
# After an edit, publication waits this long for the new verdict, so that the marks do not blink.
_VERDICT_SECONDS = 0.15
# Later results are gathered for a while, the longer the larger the file: each publication holds all of it.
_GATHERING_SECONDS = 0.04
_GATHERING_SECONDS_PER_BLOCK = 0.0005


class Publisher:
    """Publishes one document. `published` is called after each publication."""

    def __init__(
        self, document: Document, protocol: Protocol, abilities: Abilities, published: Callable[[], None]
    ) -> None:
        self.document = document
        self._protocol = protocol
        self._abilities = abilities
        self._published = published
        self._reading = Timer(self.settle)
        self._reading_on = Timer(self._read_on)
        self._publishing = Timer(self._publish)
        self._views: dict[Reading, View] = {}
        self._awaited: set[Analysis] = set()
        self._sent: tuple[int | None, bytes] | None = None
        self._calm = Calm(self._gather)
        self._opening = True
        self.summarises = False

    def configure(self, settings: Settings) -> None:
        self.document.configure(settings)
        if not self.document.settled:
            self._reading.after(0)
        if self.summarises != (settings.detail == "summary"):
            self.summarises = not self.summarises
            self._gather()

    def point(self, line: int) -> None:
        """The cursor is on this line."""
        if not self._calm.is_typed(self.document.block_at(line)):
            self._calm.rest()

    def write(self, text: str, version: int | None) -> None:
        self.document.write(text, version)
        self._reading.after(_DEBOUNCE_SECONDS)

    def settle(self) -> None:
        if not self.document.settled:
            self._reading.cancel()
            old = self.document.blocks
            self.document.settle()
            if self.summarises and self.document.is_open and not self._opening:
                self._calm.follow(old, self.document.blocks, self._shown)
            self._opening = False
            self._awaited = {a for a in self._read_on() if not a.has_verdict}
            self._publishing.after(_VERDICT_SECONDS if self._awaited else 0)

    def hear(self, analysis: Analysis) -> None:
        if not self._awaited:
            self._gather()
        elif analysis.has_verdict:
            self._awaited.discard(analysis)
            if not self._awaited:
                self._publishing.within(0)

    def view(self, block: Block) -> View:
        analysis = self.document.analysis(block)
        outcome = analysis.outcome if analysis else None
        view = self._views.get(block.reading)
        past = self._calm.past(block) if self.summarises else None
        if view is None or view.outcome is not outcome or view.past != past:
            view = self._views[block.reading] = View(block, outcome, self.document.uri, self._abilities, past)
        return view

    def _shown(self, block: Block) -> Past | None:
        view = self._views.get(block.reading)
        return view.future if view else None

    def withdraw(self) -> None:
        for timer in (self._reading, self._reading_on, self._publishing):
            timer.cancel()
        self._calm.cancel()
        self.document.discard()
        self._send(None, b"")

    def _read_on(self) -> set[Analysis]:
        """Read a slice of the new blocks. Other messages get their turn before the next."""
        found = self.document.read_on(_SLICE_SECONDS)
        if self.document.backlog:
            self._reading_on.after(_PAUSE_SECONDS)
        self._gather()
        return found

    def _gather(self) -> None:
        document = self.document
        gathering = _GATHERING_SECONDS + _GATHERING_SECONDS_PER_BLOCK * len(document.blocks)
        self._publishing.within(gathering if document.running or document.backlog else 0)

    def _publish(self) -> None:
        document = self.document
        if not document.settled:
            return
        self._awaited.clear()
        blocks = list(filter(document.has_read, document.blocks))
        parts = [self.view(block).encoded(block.start) for block in blocks]
        if len(self._views) > len(blocks):
            self._views = {block.reading: self._views[block.reading] for block in blocks}
        self._send(document.version, b",".join(filter(None, parts)))
        if document.is_open and self._abilities.follows_analysis:
            pending = len(document.running) + document.backlog
            self._protocol.notify_plain(
                DID_ANALYSE, {"uri": document.uri, "version": document.version, "pending": pending}
            )
        self._published()

    def _send(self, version: int | None, diagnostics: bytes) -> None:
        if self._sent != (version, diagnostics):
            self._sent = (version, diagnostics)
            params: dict[str, object] = {"uri": self.document.uri}
            if version is not None:
                params["version"] = version
            params["diagnostics"] = msgspec.Raw(b"[%b]" % diagnostics)
            self._protocol.notify_plain(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params)
