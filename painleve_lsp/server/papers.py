"""Papers, Markdown files and notebook cells: documents whose equations stand in someone else's text."""

from __future__ import annotations

import time
from bisect import bisect_right
from collections import deque
from collections.abc import Callable
from operator import attrgetter
from pathlib import Path

from painleve_lsp.model.document import Block, read
from painleve_lsp.model.papers import Language, Paper
from painleve_lsp.model.passages import Fence, Passage
from painleve_lsp.runtime.engine import Engine
from painleve_lsp.runtime.inclusions import Inclusions
from painleve_lsp.server.analyses import Analysis
from painleve_lsp.server.documents import Document
from painleve_lsp.server.settings import Settings
from painleve_lsp.syntax.source import Span

LANGUAGES: dict[str, Language] = dict.fromkeys(("latex", "tex", "plaintex"), "latex")
LANGUAGES |= dict.fromkeys(("markdown", "quarto", "rmd"), "markdown")
CELL = "vscode-notebook-cell:"

_FIRST_SLICE_SECONDS = 0.02


class _Optional(Document):
    """A document that a setting can turn off."""

    is_enabled = True

    def configure(self, settings: Settings) -> None:
        switches = {"latex": settings.latex, "markdown": settings.markdown}
        wanted = settings.notebook if self.uri.startswith(CELL) else switches[self.language]
        if wanted != self.is_enabled:
            self.is_enabled, self.settled = wanted, False
        super().configure(settings)


class CellDocument(_Optional):
    """A notebook's cell in the equation language."""

    def divide(self) -> tuple[Block, ...]:
        return read(self.lines.text) if self.is_enabled else ()


class PaperDocument(_Optional):
    """`blocks` are the nonlinear equations of the passages that have been read so far."""

    def __init__(
        self,
        language: Language,
        inclusions: Inclusions | None,
        uri: str,
        encoding: str,
        engine: Engine,
        changed: Callable[[Document, Analysis], None],
    ) -> None:
        super().__init__(uri, encoding, engine, changed)
        self.language = self._language = language
        self.inclusions = inclusions
        self._paper = Paper("", language)
        self._waiting: deque[Passage | Fence] = deque()

    @property
    def backlog(self) -> int:
        return len(self.unread) + len(self._waiting)

    def includes(self, path: Path) -> bool:
        return self.inclusions is not None and self.inclusions.has_asked(path)

    def divide(self) -> tuple[Block, ...]:
        text, files = self.lines.text * self.is_enabled, self.inclusions
        self._paper = Paper(
            text, self._language, files, files.preamble(text) if files and text else "", self._paper
        )
        self._waiting = deque(passage for passage in self._paper.passages if passage.content is None)
        deadline = time.monotonic() + _FIRST_SLICE_SECONDS
        while self._waiting and time.monotonic() < deadline:
            self._waiting.popleft().read()
        return self._known_blocks()

    def read_on(self, seconds: float) -> set[Analysis]:
        deadline, was_waiting = time.monotonic() + seconds, bool(self._waiting)
        while self._waiting and time.monotonic() < deadline:
            self.unread += self._waiting.popleft().blocks()
        if was_waiting:
            self.blocks = self._known_blocks()
        return super().read_on(seconds)

    def _known_blocks(self) -> tuple[Block, ...]:
        return tuple(
            block for each in self._paper.passages if each.content is not None for block in each.blocks()
        )

    def _passages_at(self, line: int) -> list[Passage | Fence]:
        stop = bisect_right(self._paper.passages, line, key=attrgetter("start"))
        near = self._paper.passages[max(stop - 20, 0) : stop]
        return [passage for passage in near if line <= passage.start + passage.span.end_line]

    def block_at(self, line: int) -> Block | None:
        """That of the display on the line. One that could not be read has no system, but may have fixes."""
        near = [
            block for passage in self._passages_at(line) for block in (*passage.blocks(), *passage.unread())
        ]
        return min(near, key=lambda block: _distance(block.span, line), default=None)

    def blocks_at(self, line: int, column: int) -> list[Block]:
        near = (block for passage in self._passages_at(line) for block in passage.blocks())
        return [block for block in near if block.span.contains(line, column)]

    def remark_at(self, line: int, column: int) -> tuple[Span, str] | None:
        for passage in self._passages_at(line):
            span = passage.span.moved(passage.start)
            if span.contains(line, column) and (remarks := passage.remarks()):
                nearest = min(remarks, key=lambda notice: _distance(notice.span, line))
                if not passage.blocks() or _distance(nearest.span, line) == 0:
                    return span, f"Not read as an equation: {nearest.message}"
        return None

    def discard(self) -> None:
        self._waiting.clear()
        super().discard()


def _distance(span: Span, line: int) -> int:
    return max(span.line - line, line - span.end_line, 0)
