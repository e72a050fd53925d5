"""Markdown: typeset between dollars for reports, or in Unicode for hovers, where editors typeset nothing."""

from __future__ import annotations

import re
from base64 import b64encode
from collections.abc import Iterable
from dataclasses import dataclass

from painleve_lsp.report.document import (
    Code,
    Display,
    Figure,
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
    joined,
)
from painleve_lsp.report.render import svg, tex
from painleve_lsp.report.render.text import formula, printable, wrapped_formula

# Neovim shows the backslashes, so only what could be taken for markup is escaped.
_MARKUP = re.compile(r"[\\`*\[\]<|$~#@]|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])|(?<=\w):(?=//)|(?<=www)\.")
_BLOCK_START = re.compile(r"^(\d+(?=[.)](?: |$))|(?=[>+=-]))")
_LINKS = (", ", " ∼ ", " ± ", " = ±", " = ∓")
_HOVER_WIDTH = 84


def escaped(text: str) -> str:
    return _MARKUP.sub(lambda found: "\\" + found[0], printable(text))


def _fence(text: str, shortest: int) -> str:
    return "`" * max([shortest, *(len(run) + 1 for run in re.findall("`+", text))])


def _code(text: str) -> str:
    fence, pad = _fence(text, 1), " " if "`" in text else ""
    return f"{fence}{pad}{printable(text)}{pad}{fence}"


def _fenced(lines: Iterable[str]) -> str:
    text = "\n".join(map(printable, lines))
    return f"{_fence(text, 3)}text\n{text}\n{_fence(text, 3)}"


@dataclass(frozen=True)
class Markdown:
    """`limit` bounds the length of a formula that is not `typeset`."""

    printer: Printer
    typeset: bool = True
    limit: int | None = None

    def render(self, nodes: Iterable[Node]) -> str:
        return "\n\n".join(filter(None, map(self._node, nodes)))

    def _inline(self, item: Inline) -> str:
        match item:
            case Math():
                return f"${tex.formula(item, self.printer)}$"
            case Strong(text):
                return f"**{escaped(text).strip()}**"
            case Code(text):
                return _code(text)
        return escaped(item)

    def _line(self, content: Line) -> str:
        return "".join(map(self._inline, content if self.typeset else self._merged(content)))

    def _merged(self, content: Line) -> list[Inline]:
        """Formulas with only signs between them make one code span, which is easier on the eye."""
        items: list[Inline] = []
        for item in content:
            if isinstance(item, Math):
                text = formula(item, self.printer, self.limit)
                match items[-2:]:
                    case [Code(before), str(sign)] if sign in _LINKS:
                        del items[-2:]
                        text = before + sign + text
                item = Code(text)
            items.append(item)
        return items

    def _paragraph(self, content: Line) -> str:
        return _BLOCK_START.sub(r"\1\\", self._line(content).lstrip())

    def _node(self, node: Node) -> str:
        match node:
            case Heading(text, level):
                return f"{'#' * level} {escaped(text)}" if self.typeset else self._inline(Strong(text))
            case Paragraph():
                return self._paragraph(node.content)
            case Display():
                return self._display(node)
            case Items():
                return "\n".join("- " + self._paragraph(content) for content in node.lines)
            case Table():
                return self._table(node)
            case Listing(text):
                return _fenced(text.splitlines())
            case Figure():
                image = b64encode(svg.draw(node, standalone=True).encode()).decode()
                return f"![figure](data:image/svg+xml;base64,{image})\n\n{self._paragraph(node.caption)}"

    def _display(self, display: Display) -> str:
        if self.typeset:
            return "\n\n".join(
                f"$$\n{tex.broken(tex.formula(f, self.printer))}\n$$" for f in display.formulas
            )
        texts = (formula(math, self.printer, self.limit) for math in display.formulas)
        lines = [row for text in texts for row in wrapped_formula(text, _HOVER_WIDTH - 8)]
        return _fenced(lines) if lines else ""

    def _cell(self, content: Line) -> str:
        return re.sub(r"(?<!\\)\|", r"\\|", self._line(content))

    def _table(self, table: Table) -> str:
        """Columns are padded to look aligned where the source is shown with its markers concealed."""
        rows = [[escaped(head) for head in table.head], *([self._cell(c) for c in row] for row in table.rows)]
        widths = [max(3, *map(_shown, column)) for column in zip(*rows)]
        if not self.typeset and sum(widths) + 3 * len(widths) > _HOVER_WIDTH:
            return self._node(Items(*(joined(record, " · ") for record in table.records())))
        rows.insert(1, ["-" * width for width in widths])
        padded = ((cell + " " * (n - _shown(cell)) for cell, n in zip(row, widths)) for row in rows)
        return "\n".join(f"| {' | '.join(row)} |" for row in padded)


def _shown(cell: str) -> int:
    return len(cell.replace("`", "").replace("**", ""))
