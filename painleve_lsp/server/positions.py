"""Between spans, whose columns are code points, and positions in the client's encoding."""

from __future__ import annotations

from functools import cached_property

from lsprotocol import types

from painleve_lsp.syntax.source import LINE_END, Span

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Lines:
    """A text by lines."""

    def __init__(self, text: str, encoding: str) -> None:
        self.text = text
        self._codec, self._unit = _CODECS[encoding]

    @cached_property
    def all(self) -> list[str]:
        return LINE_END.split(self.text) if "\r" in self.text else self.text.split("\n")

    def with_endings(self, insertion: str) -> str:
        """Another text, with the line endings of this one."""
        found = LINE_END.search(self.text)
        return LINE_END.sub(found[0] if found else "\n", insertion)

    def replaced(self, part: types.Range, insertion: str) -> str:
        starts = [0, *(found.end() for found in LINE_END.finditer(self.text))]
        start, end = (
            starts[line] + column if line < len(starts) else len(self.text)
            for line, column in map(self.place, (part.start, part.end))
        )
        return self.text[:start] + insertion + self.text[end:]

    def line(self, number: int) -> str:
        return self.all[number] if number < len(self.all) else ""

    def character(self, line: int, column: int) -> int:
        before = self.line(line)[:column]
        return column if before.isascii() else self._units(before) + column - len(before)

    def place(self, position: types.Position) -> tuple[int, int]:
        """The line and column of a position. One past the end of its line is at that end."""
        text = self.line(position.line)
        if text.isascii():
            return position.line, min(position.character, len(text))
        units = 0
        for column, character in enumerate(text):
            units += self._units(character)
            if units > position.character:
                return position.line, column
        return position.line, len(text)

    def measured(self, span: Span) -> Span:
        """The span with its columns in the client's units."""
        line, column, end_line, end_column = span
        return Span(line, self.character(line, column), end_line, self.character(end_line, end_column))

    def range(self, span: Span) -> types.Range:
        line, character, end_line, end_character = self.measured(span)
        return types.Range(types.Position(line, character), types.Position(end_line, end_character))

    def _units(self, text: str) -> int:
        return len(text.encode(self._codec, "surrogatepass")) // self._unit
