"""A document: its text, its blocks, and the analysis of each."""

from __future__ import annotations

import os
import time
import unicodedata
from bisect import bisect_right
from collections import deque
from collections.abc import Callable
from operator import attrgetter

from pygls.uris import to_fs_path

from painleve_lsp.model.document import Block, read
from painleve_lsp.model.system import System
from painleve_lsp.report.state import State
from painleve_lsp.runtime.engine import Engine
from painleve_lsp.runtime.jobs import Urgency
from painleve_lsp.runtime.keys import essence
from painleve_lsp.server import analyses
from painleve_lsp.server.analyses import Analysis, Wishes
from painleve_lsp.server.positions import Lines
from painleve_lsp.server.settings import Settings
from painleve_lsp.syntax.source import Span


def identity(uri: str) -> str:
    """The same for every spelling of a file's URI: clients differ in escapes, a drive's case and accents."""
    path = to_fs_path(uri)
    return uri if path is None else os.path.normcase(unicodedata.normalize("NFC", path))


class Document:
    """`version` is None for a file that is not open. `changed` is told of each new outcome.

    `write` takes a new text and `settle` divides it into blocks; until then `blocks` are stale. Handlers
    get documents from `Server.document`, which settles them, so they never see an older text. New blocks
    are read by `read_on`, a few at a time, or when a handler asks for their analysis.
    """

    def __init__(
        self, uri: str, encoding: str, engine: Engine, changed: Callable[[Document, Analysis], None]
    ) -> None:
        self.uri = uri
        self.encoding = encoding
        self.version: int | None = None
        self.language = "painleve"
        self.lines = Lines("", encoding)
        self.blocks: tuple[Block, ...] = ()
        self.settled = True
        self.unread: deque[Block] = deque()
        self.running: set[Analysis] = set()
        self._engine = engine
        self._changed = changed
        # By the key of each block that has been read; None for one with errors.
        self._analyses: dict[object, Analysis | None] = {}
        # Those of blocks that are gone, by essence, until the blocks that may succeed them are read.
        self._orphans: dict[System, list[Analysis]] = {}
        self._settings: Settings | None = None
        self._focus: Analysis | None = None

    @property
    def is_open(self) -> bool:
        return self.version is not None

    @property
    def backlog(self) -> int:
        """How much is still to be read."""
        return len(self.unread)

    def divide(self) -> tuple[Block, ...]:
        return read(self.lines.text)

    def write(self, text: str, version: int | None) -> None:
        self.lines, self.version, self.settled = Lines(text, self.encoding), version, False

    def settle(self) -> None:
        edited = bool(self.blocks)
        self.blocks, self.settled = self.divide(), True
        for key in self._analyses.keys() - {block.key for block in self.blocks}:
            if orphan := self._analyses.pop(key):
                self._orphans.setdefault(essence(orphan.system), []).append(orphan)
        self.unread = deque(block for block in self.blocks if not self.has_read(block))
        if edited and self.unread:
            self.focus(self.unread[0])

    def read_on(self, seconds: float) -> set[Analysis]:
        """Read new blocks for about this long. Returns their analyses."""
        deadline, found = time.monotonic() + seconds, set()
        while self.unread and time.monotonic() < deadline:
            if analysis := self.analysis(self.unread.popleft()):
                found.add(analysis)
        if not self.backlog:
            self._discard_orphans()
        return found

    def has_read(self, block: Block) -> bool:
        return block.key in self._analyses

    def analysis(self, block: Block) -> Analysis | None:
        if not self.has_read(block):
            self._analyses[block.key] = self._analyse(block.system) if block.system else None
        return self._analyses[block.key]

    def state(self, block: Block) -> State:
        analysis = self.analysis(block)
        return State(block, analysis.outcome if analysis else None)

    def block_at(self, line: int) -> Block | None:
        """The block at or before the line."""
        position = bisect_right(self.blocks, line, key=attrgetter("start"))
        return self.blocks[position - 1] if position else None

    def blocks_at(self, line: int, column: int) -> list[Block]:
        """The blocks that a hover there speaks of."""
        return [block] if (block := self.block_at(line)) else []

    def remark_at(self, line: int, column: int) -> tuple[Span, str] | None:
        """Why the display there has no verdict."""
        return None

    def focus(self, block: Block | None) -> None:
        """The cursor is in this block."""
        self._set_focus(self.analysis(block) if block else None)

    def configure(self, settings: Settings) -> None:
        """No analysis starts before the first call."""
        self._settings = settings
        for analysis in filter(None, self._analyses.values()):
            self._start(analysis)

    def ask(self, analysis: Analysis, wishes: Wishes) -> None:
        analysis.wishes = wishes
        self._set_focus(analysis)
        self._start(analysis, anew=True)
        self._changed(self, analysis)

    def discard(self) -> None:
        self._discard_orphans()
        for analysis in filter(None, self._analyses.values()):
            analysis.discard()
        self._analyses.clear()
        self.blocks = ()
        self.unread.clear()
        self.running.clear()

    def _analyse(self, system: System) -> Analysis:
        """An edit of layout keeps the block's analysis, and an edit of claims what the user asked of it."""
        forebears = self._orphans.get(essence(system), []) if self._orphans else []
        analysis = next((orphan for orphan in forebears if orphan.system == system), None)
        if analysis is not None:
            forebears.remove(analysis)
        else:
            analysis = Analysis(system, self._engine, self._hear)
            analysis.wishes = forebears[0].wishes if forebears else Wishes()
        self._start(analysis)
        return analysis

    def _discard_orphans(self) -> None:
        while self._orphans:
            for orphan in self._orphans.popitem()[1]:
                orphan.discard()
                self.running.discard(orphan)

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
