"""Plain text, for terminals and for editors that show no Markdown."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from painleve_lsp.notation.export import printable as printable
from painleve_lsp.report.document import (
    Code,
    Display,
    Heading,
    Inline,
    Items,
    Line,
    Listing,
    Math,
    Node,
    Paragraph,
    Printer,
    Strong,
    Table,
    Tone,
)

_STYLES: dict[Tone | None, str] = {None: "1", "good": "1;32", "doubtful": "1;33", "bad": "1;31"}
_ESCAPES = re.compile(r"\x1b\[[0-9;]*m")
# Stands for a space at which a line must not be broken.
_TIE = "\x00"


def shortened(text: str, limit: int | None) -> str:
    """The text, cut at a space to about `limit` characters, with an ellipsis for what is missing."""
    if limit is None or len(text) <= limit:
        return text
    ending = next((end for end in (" = 0", " ≠ 0") if text.endswith(end)), "")
    start = text[: limit - len(ending) - 2]
    start = start.rpartition(" ")[0] or start
    return f"{start} …{')' * (start.count('(') - start.count(')'))}{ending}"


def formula(math: Math, printer: Printer, limit: int | None = None) -> str:
    plain = math.plain if limit is None else beginning(math.plain, 4 * limit)
    text = printer.unicode(plain)
    if plain != math.plain and limit is not None:
        limit = min(limit, len(text) - 1)
    return shortened(text + (" + …" if math.tail else ""), limit)


def beginning(plain: str, length: int) -> str:
    """The first terms of a long formula, with its brackets closed: the rest need not even be read."""
    starts = [plain[: sign.start()] for sign in re.finditer(" [-+] ", plain[:length])]
    if len(plain) <= length or not starts:
        return plain
    # A cut inside brackets loses what multiplies them, so it is the last resort.
    start = max(starts, key=lambda text: (text.count("(") == text.count(")"), len(text)))
    ending = next((end for end in (" = 0", " != 0") if plain.endswith(end)), "")
    return start + ")" * (start.count("(") - start.count(")")) + ending


def paint(text: str, tone: Tone | None) -> str:
    return f"\x1b[{_STYLES[tone]}m{text}\x1b[0m"


def wrapped(text: str, width: int, first: str = "", rest: str = "") -> list[str]:
    """Lines of at most `width` visible characters, unless a word is longer."""
    head, *words = text.split(" ")
    lines = [first + head]
    for word in words:
        if _length(lines[-1]) + 1 + _length(word) > width:
            lines.append(rest + word)
        else:
            lines[-1] += " " + word
    return [row.replace(_TIE, " ") for row in lines]


def wrapped_formula(text: str, width: int, indent: str = "") -> list[str]:
    """A formula on several lines, each further one starting with its operator."""
    return wrapped(_tied(text), width, indent, indent + "    ")


def _tied(formula: str) -> str:
    """The formula, to be broken only before a sign."""
    return re.sub(r" (?![+−] |= (?!0$))", _TIE, formula)


def _length(text: str) -> int:
    return len(_ESCAPES.sub("", text))


@dataclass(frozen=True)
class Text:
    """`limit` bounds the length of a formula; a `compact` text has no empty line between its nodes."""

    printer: Printer
    width: int = 100
    colour: bool = False
    limit: int | None = None
    compact: bool = False

    def render(self, nodes: Iterable[Node]) -> str:
        parts = ("\n".join(self._lines(node)) for node in nodes)
        return ("\n" if self.compact else "\n\n").join(filter(None, parts))

    def line(self, content: Line) -> str:
        return "".join(map(self._inline, content)).replace(_TIE, " ")

    def _inline(self, item: Inline) -> str:
        match item:
            case Math():
                text = formula(item, self.printer, self.limit)
                return text.replace(" ", _TIE) if len(text) < self.width // 2 else _tied(text)
            case Strong(text, tone):
                return paint(printable(text), tone) if self.colour else printable(text)
            case Code(text):
                return f"`{printable(text)}`".replace(" ", _TIE)
        return printable(item)

    def _wrapped(self, content: Line, first: str = "", rest: str = "") -> list[str]:
        return wrapped("".join(map(self._inline, content)), self.width, first, rest)

    def _lines(self, node: Node) -> Iterator[str]:
        match node:
            case Heading(text, level):
                yield self._inline(Strong(text))
                if level < 3 and not self.compact:
                    yield "=-"[level - 1] * len(text)
            case Paragraph():
                yield from self._wrapped(node.content)
            case Display():
                for math in node.formulas:
                    yield from wrapped_formula(formula(math, self.printer, self.limit), self.width, "    ")
            case Items():
                for content in node.lines:
                    yield from self._wrapped(content, "  - ", "    ")
            case Table():
                yield from self._table(node)
            case Listing(text):
                yield from ("    " + printable(row) for row in text.splitlines())

    def _table(self, table: Table) -> Iterator[str]:
        rows = [list(map(printable, table.head)), *([self.line(cell) for cell in row] for row in table.rows)]
        widths = [max(map(_length, column)) for column in zip(*rows)]
        if sum(widths) + 2 * len(widths) > self.width:
            for first, *others in table.records():
                yield from self._wrapped(first, "  - ", " " * 6)
                yield from (row for cell in others for row in self._wrapped(cell, "    ", " " * 6))
            return
        for row in rows:
            yield "".join("  " + cell + " " * (n - _length(cell)) for cell, n in zip(row, widths)).rstrip()
