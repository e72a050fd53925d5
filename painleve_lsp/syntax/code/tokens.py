"""A script to its statements, as pieces. An unbalanced bracket costs only its own statement."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from painleve_lsp.syntax.lexer import plain_characters
from painleve_lsp.syntax.pieces import Piece, is_operator
from painleve_lsp.syntax.source import Offsets, Span
from painleve_lsp.syntax.vocabulary import DIRECTIVE

CLOSERS = {"(": ")", "[": "]", "{": "}"}

_DECIMAL = r"(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)"
_SIGNS = (
    "Equal|LongEqual|Rule|RuleDelayed|NotEqual|And|Times|Prime|DoublePrime|PartialD|IndentingNewLine|NewLine"
)
_LETTER = rf"(?:[^\W\d_]|\$|\\\[(?!(?:{_SIGNS})\])[A-Za-z]+\])"
_NUMBER = rf"{_DECIMAL}(?:[eE][+-]?[0-9]+)?"
_TOKENS = {
    "mathematica": rf"""(?P<prompt>^[ \t]*(?:In\[[0-9]*\]\s*:=|Out\[[0-9]*\]\S*=.*)) | \\\n | (?P<nested>\(\*)
        | (?P<number>{_DECIMAL}(?:`[0-9.]*)?(?:\*\^-?[0-9]+)?) | (?P<name>{_LETTER}(?:{_LETTER}|[0-9]|`)*)
        | (?P<string>"(?:[^"\\]|\\(?s:.)){{0,5000}}+"|".*) | (?P<newline>\n)
        | (?P<operator>\\\[[A-Za-z]+\]|===?|:=|:>|[!<>]=|&&|\|\||@@|/@|->|//?\.(?![0-9])|//|/;|<<|_+|\S)""",
    "maple": rf"""(?P<prompt>^[ \t]*>) | \\\n | (?P<comment>\#.*) | (?P<nested>\(\*) | (?P<number>{_NUMBER})
        | (?P<name>[^\W\d]\w*|`[^`\n]{{1,200}}`) | (?P<string>"[^"\n]{{0,5000}}+") | (?P<newline>\n)
        | (?P<operator>\*\*|:=|:-|::|<>|[<>]=|@@|->|\.\.|\S)""",
    "sympy": rf"""(?P<prompt>^[ \t]*(?:>>>|\.\.\.:?(?=\s)|In\ \[[0-9 ]*\]:|Out\[[0-9]*\]:.*|[%!].*)) | \\\n
        | (?P<comment>\#.*) | (?P<number>{_NUMBER}[jJ]?)
        | (?P<string>[rfu]?(?:"{{3}}(?s:.*?)(?:"{{3}}|\Z)|'{{3}}(?s:.*?)(?:'{{3}}|\Z)
            |"[^"\n]{{0,5000}}+"|'[^'\n]{{0,5000}}+'))
        | (?P<name>[^\W\d]\w*) | (?P<newline>\n) | (?P<operator>\*\*|[-+*/=!<>]=|\S)""",
}
_SAME = {
    r"\[Equal]": "==",
    r"\[LongEqual]": "==",
    "\uf431": "==",
    r"\[Rule]": "->",
    "\uf522": "->",
    "→": "->",
}
_SAME |= {r"\[RuleDelayed]": ":>", r"\[NotEqual]": "!=", "<>": "!=", r"\[And]": "&&", r"\[Times]": "*"}
_SAME |= {"**": "^", ":-": ".", r"\[Prime]": "'", "===": "=="}
_COMMENT_MARK = re.compile(r"\(\*|\*\)")
_TRAILING = ("+", "-", "*", "/", "^", "=", "==", ":=", "&&", "->", "/.", "//", ",")
_LEADING = ("+", "*", "/", "=", "==", "&&", "/.", "//")
_BLOCK_OPENERS = ("proc", "module", "do", "if", "try")


class Statement(NamedTuple):
    """A directive is a statement of one piece. `paragraph` counts the blank lines above."""

    pieces: list[Piece]
    paragraph: int


def tokens(text: str, notation: str, offsets: Offsets, start: int = 0) -> Iterator[Piece]:
    plain = "".join('"' if c == '"' else p for c, p in zip(text, plain_characters(text)))
    pattern = re.compile(_TOKENS[notation], re.VERBOSE | re.MULTILINE)
    position = start
    while match := pattern.search(plain, position):
        kind, found, space = match.lastgroup, match[0], int(match.start() > position)
        first, position = match.span()
        if kind == "nested":
            position = _comment_end(plain, first)
        if kind in ("nested", "comment"):
            yield _comment(text, first, position, offsets)
        elif found in (r"\[IndentingNewLine]", r"\[NewLine]"):
            yield Piece("newline", "\n", offsets.span(first, position))
        elif kind == "string":
            yield Piece(kind, found.lstrip("rfu").strip("'\""), offsets.span(first, position))
        elif kind == "name":
            yield Piece(kind, found.strip("`"), offsets.span(first, position), [], space)
        elif kind not in (None, "prompt"):
            yield Piece(kind or "", _SAME.get(found, found), offsets.span(first, position), [], space)


def _comment_end(text: str, start: int) -> int:
    depth = 0
    for mark in _COMMENT_MARK.finditer(text, start):
        depth += 1 if mark[0] == "(*" else -1
        if depth == 0:
            return mark.end()
    return len(text)


def _comment(text: str, start: int, stop: int, offsets: Offsets) -> Piece:
    inside = text[start:stop].removeprefix("(*").lstrip("# \t")
    if not inside.startswith(DIRECTIVE) or "\n" in inside:
        return Piece("comment", "", offsets.span(start, stop))
    closer = 2 * (text[start] == "(")
    return Piece("directive", "", offsets.span(stop - len(inside) + len(DIRECTIVE), stop - closer))


def _paired(pieces: list[Piece]) -> dict[int, int]:
    """For each opening bracket that is closed, the position of its partner."""
    partners: dict[int, int] = {}
    opened: list[int] = []
    for position, piece in enumerate(pieces):
        if is_operator(piece, *CLOSERS):
            opened.append(position)
        elif opened and is_operator(piece, *CLOSERS.values()):
            first = opened.pop()
            if CLOSERS[pieces[first].text] == piece.text:
                partners[first] = position
    return partners


def statements(text: str, notation: str, offsets: Offsets) -> list[Statement]:
    pieces = [*tokens(text, notation, offsets), Piece("newline", "\n", Span(0, 0, 0, 0))]
    partners = _paired(pieces)
    terminators = (";", ":") if notation == "maple" else (";",)
    found: list[Statement] = []
    row: list[Piece] = []
    paragraph, reach, blocks, is_open = 0, -1, 0, False
    for position, piece in enumerate(pieces):
        reach = max(reach, partners.get(position, -1))
        before = pieces[position - 1]
        if notation == "maple" and piece.kind == "name":
            blocks += (piece.text in _BLOCK_OPENERS and before.text != "end") - (
                piece.text in ("end", "od", "fi")
            )
            blocks = max(blocks, 0)
        is_inside = position < reach or (blocks > 0 and position < len(pieces) - 1)
        if piece.kind == "directive":
            found.append(Statement([piece], paragraph))
        elif not is_inside and (piece.kind == "newline" or is_operator(piece, *terminators)):
            if row and is_open and _continues(found[-1].pieces, row):
                found[-1].pieces.extend(row)
            elif row:
                found.append(Statement(row, paragraph))
            paragraph += piece.kind == before.kind == "newline"
            is_open, row = piece.kind == "newline" and bool(row), []
        elif piece.kind not in ("comment", "newline"):
            row.append(piece)
    return found


def _continues(above: list[Piece], row: list[Piece]) -> bool:
    if above[0].kind == "directive":
        return False
    if is_operator(above[-1], *_TRAILING) or is_operator(row[0], *_LEADING):
        return True
    if above[0].text == "def" and row[0].text == "return":
        return is_operator(above[-1], ":")
    if not is_operator(row[0], "-"):
        return False
    return not all(any(is_operator(piece, "=", "==", ":=") for piece in part) for part in (row, above))
