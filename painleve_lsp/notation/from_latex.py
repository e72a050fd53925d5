"""The equations of a LaTeX text: its displays, or else its lines."""

from __future__ import annotations

import re
from collections.abc import Iterator

from painleve_lsp.notation.export import DIRECTIVE
from painleve_lsp.notation.foreign import (
    Draft,
    Item,
    Piece,
    UnreadableError,
    continues,
    is_operator,
    nest,
    separate,
)
from painleve_lsp.notation.latex_expressions import LatexTranslator
from painleve_lsp.syntax.lexer import plain_characters
from painleve_lsp.syntax.vocabulary import DECLARATIONS, GREEK, ascii_name

_ENVIRONMENTS = r"(?:equation|align|alignat|gather|multline|eqnarray|displaymath|flalign)\*?"
_DISPLAY = re.compile(
    rf"\\begin\{{{_ENVIRONMENTS}\}}(?:\{{[0-9]\}})?(.*?)(?:\\end\{{{_ENVIRONMENTS}\}}|\Z)"
    r"|(?<!\\)\\\[(.*?)(?:\\\]|\Z)|\$\$(.*?)(?:\$\$|\Z)",
    re.DOTALL,
)
_INLINE = re.compile(r"\$(.*?)(?:\$|\Z)|\\\((.*?)(?:\\\)|\Z)", re.DOTALL)
_PARAGRAPH = re.compile(r"(\S.*(?:\n[^\S\n]*\S.*)*)")
_COMMENT = re.compile(r"(?<!\\)%.*")
_TOKEN = re.compile(
    r"""\\(?:label|tag\*?|hspace\*?|phantom)\{[^{}]*\} | \\begin\{(?:array|alignedat)\}\{[^{}]*\}
    | \\(?:begin|end)\{[a-zA-Z*]+\} | \\left\\\{(?=\s*\\begin) | \\(?:left|right)\.
    | \\q?quad\s*\([0-9]+(?:\.[0-9]+)*[a-z]?\)(?=\s*(?:\\\\|$))
    | \\(?:[bB]igg?[lr]?|nonumber|notag|displaystyle|q?quad|limits)(?![a-zA-Z]) | \\[,;:!\ ] | [&~\0] | \{\}
    | (?P<word>\\(?:mathrm|mathit|text|textrm|operatorname)\s*\{\s*\w+\s*\} | \{\\rm\s+\w+\s*\}
        | (?:(?:arc)?(?:sin|cos|tan|cot|sec|csc)h?|exp|log|ln)(?=\s*(?:\(|\\left)))
    | (?P<bars>\\(?:left|right)\s*\|) | \\(?:left|right)(?![a-zA-Z])
    | (?P<row>\\\\(?:\[[^\]\n]*\])?) | (?P<newline>\n)
    | (?P<command>\\[a-zA-Z]+) | (?P<number>[0-9]+(?:\.[0-9]+)?)
    | (?P<letter>[A-Za-zΑ-ω]) | (?P<operator>\\.|\S)""",
    re.VERBOSE | re.MULTILINE,
)
_CLOSERS = {"(": ")", "[": "]", "{": "}", "\\{": "\\}", "\\lvert": "\\rvert"}
_OPERATORS = {"prime": "'", "ast": "*", "mid": "|", "vert": "|", "neq": "!=", "ne": "!="}
_OPERATORS |= {name: "\\" + name for name in ("cdot", "times", "lvert", "rvert")}
_SYNONYMS = {"dfrac": "frac", "tfrac": "frac", "cfrac": "frac", "∂": "partial"}


def _tokens(text: str, start: int, stop: int) -> Iterator[Piece]:
    for match in _TOKEN.finditer(text, start, stop):
        kind, found = match.lastgroup, match[0]
        if kind == "word":
            found = ascii_name(re.findall(r"\w+", found)[-1])
        elif kind == "bars":
            kind, found = "operator", "\\lvert" if "left" in found else "\\rvert"
        elif kind == "command" or found == "∂":
            kind, found = _command(found.removeprefix("\\"), text)
        elif kind == "letter":
            found = ascii_name(found)
        elif found == "″":
            yield Piece("operator", "'", *match.span())
            found = "'"
        if kind is not None:
            yield Piece(kind, found, *match.span())


def _command(name: str, text: str) -> tuple[str, str]:
    """`\\varphi` is phi, unless the text has `\\phi` too."""
    plain = name.removeprefix("var")
    if plain in GREEK:
        return "letter", name if plain != name and "\\" + plain in text else plain
    if name in ("ell", "hbar", "imath"):
        return "letter", name.removesuffix("math")
    return ("operator", _OPERATORS[name]) if name in _OPERATORS else ("command", _SYNONYMS.get(name, name))


def _rows(pieces: list[Piece], lines_are_rows: bool) -> list[list[Piece]]:
    """The relations of a display, without the punctuation of the sentence around them."""
    lines: list[list[Piece]] = [[]]
    for piece in pieces:
        if piece.kind == "row" or (piece.kind == "newline" and lines_are_rows):
            lines.append([])
        elif piece.kind != "newline":
            lines[-1].append(piece)
    rows: list[list[Piece]] = []
    for line in filter(None, lines):
        if rows and not is_operator(rows[-1][-1], ",", ";") and continues(rows[-1], line):
            rows[-1] += line
        else:
            rows.append(line)
    rows = [row[:-1] if is_operator(row[-1], ".") else row for row in rows]
    return [part for row in rows for part in separate(row, ",", ";")]


def _without_breaks(pieces: list[Piece]) -> list[Piece]:
    """A line may break inside brackets."""
    for piece in pieces:
        piece.inside = [inner for inner in _without_breaks(piece.inside) if inner.kind != "row"]
    return pieces


def drafts(text: str) -> list[Draft]:
    """Each display is a block. Without displays, each inline equation; without those, each paragraph."""
    directives = [
        Item("directive", comment[0].lstrip("% ").removeprefix(DIRECTIVE).strip(), comment.start())
        for comment in _COMMENT.finditer(text)
        if comment[0].lstrip("% ").startswith(DIRECTIVE)
    ][::-1]
    text = _COMMENT.sub(lambda comment: "\0" * len(comment[0]), plain_characters(text))
    inline = [match for match in _INLINE.finditer(text) if "=" in match[0] or match[0] == text.strip()]
    regions = list(_DISPLAY.finditer(text)) or inline
    found = [Draft()]
    for match in regions or _PARAGRAPH.finditer(text):
        draft = found[-1]
        start, stop = match.span(match.lastindex or 0)
        while directives and directives[-1].start < stop:
            draft.items.append(directives.pop())
        lists = [item.text for item in draft.items if item.text.startswith(DECLARATIONS)]
        translator = LatexTranslator(draft, (name for text in lists for name in re.findall(r"\w+", text)[1:]))
        try:
            rows = _rows(_without_breaks(nest(_tokens(text, start, stop), _CLOSERS)), not regions)
            for row in rows:
                relation = translator.text(row)
                kind, keyword = ("directive", "assume ") if "!=" in relation else ("relation", "")
                draft.items.append(
                    Item(kind, keyword + relation + " = 0" * ("=" not in relation), row[0].start)
                )
        except UnreadableError as error:
            draft.errors.append(error)
        if draft.errors or any(item.kind == "relation" for item in draft.items):
            found.append(Draft())
    return found[:-1]
