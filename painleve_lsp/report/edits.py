"""Edits of one block that keep the user's indentation, comments and line endings."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from painleve_lsp.model.document import Block
from painleve_lsp.syntax.source import LINE_END, Span
from painleve_lsp.syntax.vocabulary import DECLARATIONS


class Edit(NamedTuple):
    span: Span
    text: str


def _squeezed(line: str) -> str:
    return "".join(line.split())


def _indent(line: str) -> str:
    return line[: len(line) - len(line.lstrip(" \t"))]


class Layout:
    """Where things go in a block. `text` is the whole document."""

    def __init__(self, block: Block, text: str) -> None:
        self.block, self.text = block, text
        self._lines = LINE_END.split(text)
        self._own = self._lines[block.start : block.start + block.text.count("\n") + 1]
        found = LINE_END.search(text)
        self.newline = found[0] if found else "\n"
        self.indent = _indent(self._lines[min(block.relations).line])

    @property
    def _fenced(self) -> range | None:
        """The lines inside the fence, for a block in Markdown."""
        display = self.block.reading.display
        return display and range(self.block.start + display.line, self.block.start + display.end_line + 1)

    @property
    def fence(self) -> str:
        return "\n".join(self._lines[number] for number in self._fenced or ())

    def holds(self, lines: Iterable[str]) -> bool:
        """Whether the block has all these lines, spaces aside."""
        present = set(map(_squeezed, self._own))
        return all(_squeezed(line) in present for line in lines)

    @property
    def _last(self) -> int:
        """The last line of the statements, or of the comments that are attached below them."""
        last = self.block.span.end_line
        below = last + 1
        while below < len(self._lines) and self._lines[below].lstrip().startswith("#"):
            below += 1
        introduce_next = below < len(self._lines) and bool(self._lines[below].strip())
        while last + 1 < below and (not introduce_next or (self.indent and _indent(self._lines[last + 1]))):
            last += 1
        return last

    def _after(self, number: int, lines: Iterable[str]) -> Edit:
        end = len(self._lines[number])
        return Edit(Span(number, end, number, end), "".join(self.newline + line for line in lines))

    def appending(self, lines: Sequence[str]) -> Edit:
        """New lines at the end of the block."""
        return self._after(self._last, (self.indent + line for line in lines if line.strip()))

    def preceding(self, lines: Sequence[str]) -> Edit:
        """New statements below the header and the declarations that open the block."""
        opening = ("equation", *DECLARATIONS)
        number = next(s.span.line for s in self.block.statements if s.keyword not in opening)
        while number > self.block.start and self._lines[number - 1].lstrip().startswith("#"):
            number -= 1
        column = int(self._lines[number].startswith("\ufeff"))
        text = "".join(self.indent + line + self.newline for line in lines)
        return Edit(Span(number, column, number, column), text)

    def following(self, lines: Sequence[str]) -> Edit:
        """A new block. Below an unnamed block, its header would take in the paragraphs that follow."""
        last = self._last
        if self.block.header is None:
            last = max(n for n in self._fenced or range(len(self._lines)) if self._lines[n].strip())
        return self._after(last, ["", *lines])

    def edited(self, edit: Edit, without_claims: bool = False) -> str:
        """The block's own text after an insertion. Claims can be long to read, and affect nothing else."""
        start, rows = self.block.start, list(self._own)
        if without_claims:
            for span in self.block.claims:
                alone = (
                    not rows[span.line - start][: span.column].strip()
                    and ";" not in rows[span.end_line - start]
                )
                for number in range(span.line, span.end_line + 1) if alone else ():
                    rows[number - start] = "#" * len(rows[number - start])
        number, column = edit.span.line - start, edit.span.column
        rows[number] = rows[number][:column] + edit.text + rows[number][column:]
        return LINE_END.sub("\n", "\n".join(rows))
