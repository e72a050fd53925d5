"""A document: its text, its blocks, and the analysis of each."""

from __future__ import annotations

import os
from bisect import bisect_right
from collections.abc import Callable
from operator import attrgetter

from pygls.uris import to_fs_path

from painleve_lsp.model.document import Block, read
from painleve_lsp.model.reading import Reading
from painleve_lsp.report.state import State
from painleve_lsp.runtime.engine import Engine
from painleve_lsp.runtime.jobs import Urgency
from painleve_lsp.runtime.keys import essence
from painleve_lsp.server import analyses
from painleve_lsp.server.analyses import Analysis, Wishes
from painleve_lsp.server.positions import Lines
from painleve_lsp.server.settings import Settings


def identity(uri: str) -> str:
    """The same for every spelling of a file's URI: clients differ in escapes and in a drive's case."""
    path = to_fs_path(uri)
    return uri if path is None else os.path.normcase(path)


class Document:
    """`version` is None for a file that is not open. `changed` is told of each new outcome.

    `write` takes a new text and `settle` reads it; until then `blocks` are stale. Handlers get
    documents from `Server.document`, which settles them, so they never see an older text.
    """

    def __init__(
        self, uri: str, encoding: str, engine: Engine, changed: Callable[[Document, Analysis], None]
    ) -> None:
        self.uri = uri
        self.encoding = encoding
        self.version: int | None = None
        self.lines = Lines("", encoding)
        self.blocks: tuple[Block, ...] = ()
        self.settled = True
        self.running: set[Analysis] = set()
        self._engine = engine
        self._changed = changed
        self._analyses: dict[Reading, Analysis] = {}
        self._settings: Settings | None = None
        self._focus: Analysis | None = None

    @property
    def is_open(self) -> bool:
        return self.version is not None

    def write(self, text: str, version: int | None) -> None:
        self.lines, self.version, self.settled = Lines(text, self.encoding), version, False

    def settle(self) -> list[Analysis]:
        """Read the text. Returns the new analyses: one for each block whose mathematics changed."""
        self.blocks, self.settled = read(self.lines.text), True
        old, self._analyses = self._analyses, {}
        for block in self.blocks:
            if block.reading in old:
                self._analyses[block.reading] = old.pop(block.reading)
        edited = bool(old or self._analyses)
        gone = {essence(analysis.system): analysis for analysis in old.values()}
        unused, new = set(old.values()), []
        for block in self.blocks:
            if block.system is None or block.reading in self._analyses:
                continue
            analysis = before = gone.get(essence(block.system)) if gone else None
            if analysis in unused and analysis is not None and analysis.system == block.system:
                unused.remove(analysis)
            else:
                analysis = Analysis(block.system, self._engine, self._hear)
                analysis.wishes = before.wishes if before else Wishes()
                new.append(analysis)
            self._analyses[block.reading] = analysis
        if edited and new:
            self._set_focus(new[0])
        for analysis in new:
            self._start(analysis)
        for analysis in unused:
            analysis.discard()
        self.running -= unused
        return new

    def configure(self, settings: Settings) -> None:
        """No analysis starts before the first call."""
        self._settings = settings
        for analysis in self._analyses.values():
            self._start(analysis)

    def ask(self, analysis: Analysis, wishes: Wishes) -> None:
        analysis.wishes = wishes
        self._set_focus(analysis)
        self._start(analysis, anew=True)
        self._changed(self, analysis)

    def discard(self) -> None:
        for analysis in self._analyses.values():
            analysis.discard()
        self.running.clear()

    def block_at(self, line: int) -> Block | None:
        """The block at or before the line."""
        position = bisect_right(self.blocks, line, key=attrgetter("start"))
        return self.blocks[position - 1] if position else None

    def analysis(self, block: Block) -> Analysis | None:
        return self._analyses.get(block.reading)

    def state(self, block: Block) -> State:
        analysis = self.analysis(block)
        return State(block, analysis.outcome if analysis else None)

    def focus(self, block: Block | None) -> None:
        """The cursor is in this block."""
        self._set_focus(self.analysis(block) if block else None)

    def _set_focus(self, analysis: Analysis | None) -> None:
        old, self._focus = self._focus, analysis
        for moved in (old, analysis) if old is not analysis else ():
            if moved is not None:
                moved.prioritise(self._urgency(moved))

    def _urgency(self, analysis: Analysis) -> Urgency:
        if not self.is_open:
            return Urgency.BACKGROUND
        return Urgency.CURSOR if analysis is self._focus else Urgency.OPEN

    def _start(self, analysis: Analysis, anew: bool = False) -> None:
        if self._settings is not None:
            wanted = analyses.request(analysis.system, analysis.wishes, self._settings, self.is_open)
            if anew or not analysis.follows(wanted):
                analysis.start(wanted, self._urgency(analysis))
        if analysis.running:
            self.running.add(analysis)

    def _hear(self, analysis: Analysis) -> None:
        if not analysis.running:
            self.running.discard(analysis)
        self._changed(self, analysis)
