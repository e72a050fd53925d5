"""Places in the text, and what is said about them."""

from __future__ import annotations

import re
from bisect import bisect_right
from itertools import accumulate
from typing import Literal, NamedTuple

# As LSP has them: a form feed or U+2028 ends no line.
LINE_END = re.compile(r"\r\n?|\n")


class Span(NamedTuple):
    """Lines and columns count from 0, columns in code points; the end is exclusive."""

    line: int
    column: int
    end_line: int
    end_column: int

    def through(self, other: Span) -> Span:
        return Span(self.line, self.column, other.end_line, other.end_column)

    def moved(self, lines: int) -> Span:
        return Span(self.line + lines, self.column, self.end_line + lines, self.end_column)

    def contains(self, line: int, column: int) -> bool:
        """Whether a cursor there touches the span."""
        return (self.line, self.column) <= (line, column) <= (self.end_line, self.end_column)

    def part(self, start: int, stop: int) -> Span:
        """A slice of a span that lies on one line."""
        end = self.end_column
        return Span(self.line, min(self.column + start, end), self.line, min(self.column + stop, end))

    @property
    def before(self) -> Span:
        return Span(self.line, self.column, self.line, self.column)

    @property
    def after(self) -> Span:
        return Span(self.end_line, self.end_column, self.end_line, self.end_column)


class Fix(NamedTuple):
    """Replace `span` by `text`."""

    title: str
    span: Span
    text: str


class Notice(NamedTuple):
    """An error in the input, a warning that it has another reading, or a hint about how it was read."""

    span: Span
    severity: Literal["error", "warning", "hint"]
    message: str
    fixes: tuple[Fix, ...] = ()

    def moved(self, lines: int) -> Notice:
        fixes = tuple(fix._replace(span=fix.span.moved(lines)) for fix in self.fixes)
        return Notice(self.span.moved(lines), self.severity, self.message, fixes)


class InputError(Exception):
    """Abandons one statement. Whoever reads statements turns it into a Notice."""

    def __init__(self, span: Span, message: str, *fixes: Fix) -> None:
        super().__init__(message)
        self.notice = Notice(span, "error", message, fixes)


def hint(span: Span, message: str, *fixes: Fix) -> Notice:
    return Notice(span, "hint", message, fixes)


def warning(span: Span, message: str, *fixes: Fix) -> Notice:
    """The text has two readings. The message says which was taken, and a fix gives the other."""
    return Notice(span, "warning", message, fixes)


def cover(*spans: Span) -> Span:
    """The least span that holds them all."""
    return Span(*min(spans)[:2], *max(span[2:] for span in spans))


class Offsets:
    """From offsets in a text to lines and columns."""

    def __init__(self, text: str) -> None:
        self.lines = text.split("\n")
        self.starts = list(accumulate((len(line) + 1 for line in self.lines), initial=0))

    def place(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self.starts, offset) - 1
        return line, offset - self.starts[line]

    def span(self, start: int, stop: int) -> Span:
        return Span(*self.place(start), *self.place(stop))


def write(span: Span, text: str) -> Fix:
    return Fix(f"Write {shorten(text)}", span, text)


def shorten(text: str) -> str:
    """The user's text, fit to be quoted in a message of one line."""
    text = " ".join(text.split())
    return text if len(text) <= 40 else text[:37] + "..."


def excerpt(lines: list[str], span: Span) -> str:
    """The text of a span, on one line and without comments."""
    if span.line == span.end_line:
        return lines[span.line][span.column : span.end_column]
    inner = lines[span.line + 1 : span.end_line]
    parts = [lines[span.line][span.column :], *inner, lines[span.end_line][: span.end_column]]
    return " ".join(part.partition("#")[0].strip().removesuffix("\\") for part in parts)
