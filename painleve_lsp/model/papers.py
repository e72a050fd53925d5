"""A paper in LaTeX or Markdown as its passages. After an edit, only those that it touched are read again."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, TypeAlias

from painleve_lsp.model.document import Block
from painleve_lsp.model.passages import Fence, Passage
from painleve_lsp.syntax import limits, markdown
from painleve_lsp.syntax.source import LINE_END, Notice, Offsets, Span
from painleve_lsp.syntax.tex.displays import Files, scan

Language: TypeAlias = Literal["latex", "markdown"]
COMMENTS = {"latex": "% {}", "markdown": "<!-- {} -->"}
_NEAR = 600  # characters between the displays of one system


class Paper:
    """`files` gives the texts that it includes, and `preamble` is a text whose macros it may use."""

    def __init__(
        self,
        text: str,
        language: Language,
        files: Files | None = None,
        preamble: str = "",
        previous: Paper | None = None,
    ) -> None:
        self.passages: list[Passage | Fence] = []
        self.refusal: Notice | None = None
        if len(text) > limits.FILE_CHARACTERS:
            self._refuse(f"{limits.FILE_CHARACTERS:,} characters")
            return
        text = LINE_END.sub("\n", text) if "\r" in text else text
        offsets = Offsets(text)
        if language == "markdown":
            text, fences = markdown.prose(text)
            self.passages += [Fence(first, "\n".join(offsets.lines[first:stop])) for first, stop in fences]
        found = scan(text, files, preamble, prose_has_comments=language == "latex")
        if len(found.displays) > limits.BLOCKS:
            self._refuse(f"{limits.BLOCKS:,} displays")
            return
        for position, display in enumerate(found.displays):
            passage = Passage.of(display, text, offsets, found.macros, COMMENTS[language])
            near = found.displays[max(position - 2, 0) : position + 3]
            passage.adjoin(
                each for each in near if each is not display and abs(each.start - display.start) < _NEAR
            )
            self.passages.append(passage)
        self.passages.sort(key=lambda passage: passage.start)
        known = {passage.source: passage.content for passage in previous.passages} if previous else {}
        for each in self.passages if known else ():
            each.inherit(known.get(each.source))

    def _refuse(self, limit: str) -> None:
        self.passages = []
        self.refusal = Notice(Span(0, 0, 0, 0), "error", f"The file has more than {limit}: split it.")

    def blocks(self) -> tuple[Block, ...]:
        return tuple(block for passage in self.passages for block in passage.blocks())

    def remarks(self) -> Iterator[Notice]:
        """Why each display that seems to hold a differential equation has no verdict."""
        for passage in self.passages:
            for notice in passage.remarks():
                yield Notice(notice.span, "hint", f"Not read: {notice.message}")
