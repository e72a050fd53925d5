"""Markdown for the hovers of an editor that typesets nothing, but shows pictures.

A formula that gains from typesetting becomes MathML inside an SVG image. The browser lays it out, but the
image's size must be given beforehand, so it is estimated, generously, from the LaTeX.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote

from painleve_lsp.report.document import Display, Inline, Line, Math
from painleve_lsp.report.render import html, tex
from painleve_lsp.report.render.markdown import Markdown, escaped
from painleve_lsp.report.render.text import Text, beginning

# Legible on any background. A client may replace it by its theme's colour.
COLOUR = "#808080"

_WIDTH = 460
_CHARACTER = 8.2
_INDENT = 16
_ROW, _STOREY = 24, 20
_LONGEST_FORMULA = 300
# VS Code cuts a hover off at 100,000 characters.
_MOST_CHARACTERS = 70_000
_STYLE = (
    f"div{{color:{COLOUR};font:13px system-ui,sans-serif;white-space:pre;display:flex;align-items:center}}"
    "math{font-family:'Latin Modern Math','STIX Two Math','Cambria Math',math,serif;"
    "font-size:15px;math-style:normal}"
)
_TWO_DIMENSIONAL = re.compile(r"\\frac|\\sqrt")


class _Source(NamedTuple):
    text: str
    is_latex: bool


@dataclass(frozen=True, slots=True)
class _Piece:
    markup: str
    width: float
    height: int


@dataclass(frozen=True)
class Pictorial(Markdown):
    _sizes: list[int] = field(default_factory=list)

    def _display(self, display: Display) -> str:
        pictures = [self._picture((math,)) for math in display.formulas]
        return "  \n".join(pictures) if all(pictures) else super()._display(display)

    def _paragraph(self, content: Line) -> str:
        """What follows a colon is typeset, on a line of its own, if it has a fraction or a root."""
        for position, item in enumerate(content[:-1], 1):
            if isinstance(item, str) and item.endswith(": ") and isinstance(content[position], Math):
                if self._is_two_dimensional(content[position]) and (
                    picture := self._picture(content[position:])
                ):
                    return f"{super()._paragraph(content[:position]).rstrip()}  \n  {picture}"
                break
        return super()._paragraph(content)

    def _is_two_dimensional(self, item: Inline) -> bool:
        return isinstance(item, Math) and bool(_TWO_DIMENSIONAL.search(self._latex(item)))

    def _latex(self, math: Math) -> str:
        plain = beginning(math.plain, _LONGEST_FORMULA)
        if plain == math.plain:
            return tex.formula(math, self.printer)
        ending = next((end for end in (" = 0", " != 0") if plain.endswith(end)), "")
        start = self.printer.latex(plain.removesuffix(ending))
        return rf"{start} \; \cdots" + {"": "", " = 0": " = 0", " != 0": r" \neq 0"}[ending]

    def _picture(self, content: Line) -> str:
        """Empty once the hover is full."""
        address = _address(tuple(map(self._source, content)))
        self._sizes.append(len(address))
        if sum(self._sizes) > _MOST_CHARACTERS:
            return ""
        words = escaped(Text(self.printer, limit=self.limit).line(content))
        return f"![{words}](data:image/svg+xml,{address})"

    def _source(self, item: Inline) -> _Source:
        if isinstance(item, Math):
            return _Source(self._latex(item), True)
        return _Source(item if isinstance(item, str) else item.text, False)


@lru_cache(maxsize=256)
def _address(sources: tuple[_Source, ...]) -> str:
    rows = _rows(_pieces(sources))
    heights = [max(piece.height for piece in row) for row in rows]
    widest = max(sum(piece.width for piece in row) for row in rows)
    width, height = round(max(_WIDTH, widest) + 3 * _INDENT), sum(heights)
    body = "".join(
        f"<div style='height:{tall}px;padding-left:{_INDENT * bool(number)}px'>"
        f"<span>{''.join(piece.markup for piece in row)}</span></div>"
        for number, (row, tall) in enumerate(zip(rows, heights))
    )
    image = (
        f"<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}'>"
        f"<foreignObject width='{width}' height='{height}'>"
        f"<section xmlns='http://www.w3.org/1999/xhtml'><style>{_STYLE}</style>{body}</section>"
        "</foreignObject></svg>"
    )
    return quote(image, safe="/=:;,'")


def _pieces(sources: Iterable[_Source]) -> Iterator[_Piece]:
    for text, is_latex in sources:
        if not is_latex:
            for word in re.findall(r"\s*\S+\s*|\s+", text):
                yield _Piece(html.escape(word), 7.0 * len(word), _ROW)
            continue
        for position, latex in enumerate(tex.pieces(text, _WIDTH // 10)):
            markup = html.element("{}" * bool(position) + latex)
            yield _Piece(markup, _CHARACTER * tex.width(latex), _ROW + _STOREY * tex.storeys(latex))


def _rows(pieces: Iterable[_Piece]) -> list[list[_Piece]]:
    rows: list[list[_Piece]] = [[]]
    for piece in pieces:
        if rows[-1] and sum(each.width for each in (*rows[-1], piece)) > _WIDTH:
            rows.append([])
        rows[-1].append(piece)
    return rows
