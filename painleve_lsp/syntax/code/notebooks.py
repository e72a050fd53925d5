"""The input cells of a Mathematica notebook as the text that was typed, on the lines of the file."""

from __future__ import annotations

import re

from painleve_lsp.syntax import limits
from painleve_lsp.syntax.code.tokens import CLOSERS, tokens
from painleve_lsp.syntax.pieces import Piece, is_group, is_operator, separate
from painleve_lsp.syntax.source import Offsets

_HEAD = re.compile(r"^Notebook\[\{|\A\s*(?:Cell\[BoxData|RowBox)\[", re.MULTILINE)
_WRAPPERS = ("BoxData", "RowBox", "StyleBox", "TagBox", "FormBox", "InterpretationBox", "AdjustmentBox")
_TEMPLATES = {"FractionBox": "((#)/(#))", "SqrtBox": "Sqrt[#]", "RadicalBox": "((#)^(1/(#)))"}
_TEMPLATES |= {
    "SuperscriptBox": "#^(#)",
    "SubscriptBox": "Subscript[#,#]",
    "SubsuperscriptBox": "Subscript[#,#]^(#)",
}
_BREAKS = (r"\[IndentingNewLine]", r"\n", r"\[NewLine]")
# This stands for a box that is not read, and is in no grammar.
_NOT_READ = "?"


def is_notebook(text: str) -> bool:
    return _HEAD.search(text) is not None


def typed(text: str) -> str:
    """A text with the lines of the notebook. A line that goes on ends with a backslash."""
    writer = _Writer()
    roots = _nested(list(tokens(text, "mathematica", Offsets(text))))
    stack = [roots]
    cells = []
    while stack:
        pieces = stack.pop()
        for head, group in zip([None, *pieces], pieces):
            arguments = separate(group.inside, ",") if head is not None and head.text == "Cell" else []
            if len(arguments) > 1 and arguments[1][0].text in ("Input", "Code"):
                cells.append(arguments[0])
            elif group.kind == "group":
                stack.append(group.inside)
    for cell in sorted(cells, key=lambda cell: cell[0].span) or [roots] * (not text.count("Cell[")):
        writer.cell(cell)
    return "".join(writer.parts)


def _nested(pieces: list[Piece]) -> list[Piece]:
    """Boxes nest far deeper than the formulas that they show."""
    stack: list[list[Piece]] = [[]]
    for piece in pieces:
        if is_operator(piece, *CLOSERS):
            stack[-1].append(Piece("group", piece.text, piece.span))
            stack.append(stack[-1][-1].inside)
        elif is_operator(piece, *CLOSERS.values()) and len(stack) > 1:
            stack.pop()
        elif piece.kind not in ("newline", "comment"):
            stack[-1].append(piece)
    return stack[0]


class _Writer:
    def __init__(self) -> None:
        self.parts: list[str] = []
        self.line = 0

    def cell(self, pieces: list[Piece]) -> None:
        if pieces:
            self.parts.append(";" + "\n" * max(pieces[0].span.line - self.line, 0))
            self.line = max(self.line, pieces[0].span.line)
            self.box(pieces, 0)

    def box(self, pieces: list[Piece], depth: int) -> None:
        first, last = pieces[0], pieces[-1]
        arguments = separate(last.inside, ",")
        if depth > 4 * limits.NESTING:
            self.parts.append(_NOT_READ)
        elif first.kind == "string":
            self.token(first)
        elif is_group(first, "{"):
            self.row(arguments, depth)
        elif first.text in _WRAPPERS and arguments:
            self.box(arguments[0], depth + 1)
        elif first.text == "SuperscriptBox" and len(arguments) > 1 and "Prime]" in arguments[1][0].text:
            self.box(arguments[0], depth + 1)
            marks = arguments[1][0].text
            self.parts.append("'" * (marks.count("Prime]") + marks.count("Double")))
        elif first.text == "SuperscriptBox" and len(arguments) > 1 and _is_order(arguments[1]):
            self.fill("Derivative[#][#]", [_orders(arguments[1]), arguments[0]], depth)
        else:
            self.fill(_TEMPLATES.get(first.text, _NOT_READ), arguments, depth)

    def row(self, boxes: list[list[Piece]], depth: int) -> None:
        subscripted = (
            separate(boxes[0][-1].inside, ",") if boxes and boxes[0][0].text == "SubscriptBox" else []
        )
        if len(subscripted) == 2 and subscripted[0][0].text == r"\[PartialD]" and len(boxes) > 1:
            self.fill("D[#,#]", [boxes[-1], subscripted[1]], depth)
            return
        for each in boxes:
            self.box(each, depth + 1)

    def fill(self, template: str, arguments: list[list[Piece]], depth: int) -> None:
        first, *others = template.split("#")
        self.parts.append(" " + first if len(others) <= len(arguments) else _NOT_READ)
        for argument, text in zip(arguments, others):
            self.box(argument, depth + 1)
            self.parts.append(text)

    def token(self, piece: Piece) -> None:
        if piece.span.line > self.line:
            self.parts.append("\\\n" * (piece.span.line - self.line))
            self.line = piece.span.line
        text = piece.text.replace("\\\n", "").replace("\n", " ")
        if text in _BREAKS:
            self.parts.append(_BREAKS[0])
        else:
            self.parts.append('""' if text.startswith('\\"') else " " * text[:1].isalnum() + text)


def _is_order(box: list[Piece]) -> bool:
    return box[0].text == "TagBox" and any(piece.text == "Derivative" for piece in box[-1].inside)


def _orders(tag: list[Piece]) -> list[Piece]:
    """The box between the brackets of `TagBox[RowBox[{"(", box, ")"}], Derivative]`."""
    row = separate(tag[-1].inside, ",")[0][-1].inside
    boxes = separate(row[0].inside, ",") if row else []
    return boxes[1] if len(boxes) == 3 else tag[:1]
