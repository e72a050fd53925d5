"""What the readers of other notations share: nested tokens in, statements of the language out."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from painleve_lsp.syntax import limits


@dataclass(slots=True)
class Piece:
    """A token, or a pair of brackets (of kind `group`) with the pieces inside. Offsets are in the source."""

    kind: str
    text: str
    start: int
    stop: int
    inside: list[Piece] = field(default_factory=list)


class UnreadableError(Exception):
    """The text is ambiguous, or has no counterpart in the language."""

    def __init__(self, first: Piece, message: str, last: Piece | None = None) -> None:
        super().__init__(message)
        self.start, self.stop = first.start, (last or first).stop


class Item(NamedTuple):
    """A statement, and the offset of its source. `kind` is `relation`, `let` or `directive`."""

    kind: str
    text: str
    start: int


@dataclass
class Draft:
    """One block. `signatures` has the arguments with which each function is written."""

    items: list[Item] = field(default_factory=list)
    signatures: dict[str, tuple[str, ...]] = field(default_factory=dict)
    differentiated: dict[str, set[str]] = field(default_factory=dict)
    constants: set[str] = field(default_factory=set)
    conjugated: set[str] = field(default_factory=set)
    index: str | None = None
    errors: list[UnreadableError] = field(default_factory=list)


def nest(tokens: Iterable[Piece], closers: Mapping[str, str]) -> list[Piece]:
    """The tokens, with each pair of brackets as one piece."""
    stack = [Piece("group", "", 0, 0)]
    for token in tokens:
        if token.kind == "operator" and token.text in closers:
            if len(stack) > limits.NESTING:
                raise UnreadableError(token, f"Brackets are nested more than {limits.NESTING} deep.")
            stack.append(Piece("group", token.text, token.start, token.stop))
            stack[-2].inside.append(stack[-1])
        elif token.kind == "operator" and token.text in closers.values():
            if closers.get(stack[-1].text) != token.text:
                raise UnreadableError(token, f"Unbalanced bracket: this '{token.text}' closes nothing.")
            stack.pop().stop = token.stop
        elif len(stack) == 1 or token.kind not in ("newline", "comment"):
            stack[-1].inside.append(token)
    if len(stack) > 1:
        raise UnreadableError(stack[-1], f"Unbalanced bracket: this '{stack[-1].text}' is never closed.")
    return stack[0].inside


def is_operator(piece: Piece | None, *texts: str) -> bool:
    return piece is not None and piece.kind == "operator" and piece.text in texts


def is_group(piece: Piece | None, *openers: str) -> bool:
    return piece is not None and piece.kind == "group" and piece.text in openers


def separate(pieces: list[Piece], *separators: str) -> list[list[Piece]]:
    """The non-empty runs between the separators."""
    parts: list[list[Piece]] = [[]]
    for piece in pieces:
        if is_operator(piece, *separators):
            parts.append([])
        else:
            parts[-1].append(piece)
    return [part for part in parts if part]


def continues(above: list[Piece], row: list[Piece]) -> bool:
    """Whether a row goes on with the statement above it."""
    signs = ("+", "*", "/", "=", "==", "&&", r"\cdot", r"\times")
    if is_operator(above[-1], *signs, "-", ":=", "^", "**") or is_operator(row[0], *signs):
        return True
    complete = (any(is_operator(piece, "=", "==", ":=") for piece in part) for part in (above, row))
    return is_operator(row[0], "-") and not all(complete)


class Stream:
    """A position in a list of pieces."""

    def __init__(self, pieces: list[Piece]) -> None:
        self.pieces = pieces
        self.position = 0

    def peek(self, ahead: int = 0) -> Piece | None:
        position = self.position + ahead
        return self.pieces[position] if position < len(self.pieces) else None

    def take(self) -> Piece:
        piece = self.peek()
        if piece is None:
            raise UnreadableError(self.pieces[-1], "The formula ends too early.")
        self.position += 1
        return piece

    def accept(self, *operators: str) -> bool:
        found = is_operator(self.peek(), *operators)
        self.position += found
        return found


def bracketed(text: str) -> str:
    """The text in brackets, unless it is a single operand."""
    depth = 0
    for character in text:
        depth += (character in "([") - (character in ")]")
        if depth == 0 and character in "+-*/^= ":
            return f"({text})"
    return text


def order_of(piece: Piece, text: str) -> int:
    if not (text.isdigit() and len(text) < 9 and int(text) <= limits.ORDER):
        raise UnreadableError(piece, f"The order of a derivative must be a number up to {limits.ORDER}.")
    return int(text)


def differentiate(operand: str, variables: Iterable[str]) -> str:
    """The text of a derivative, as a subscript where the variables allow."""
    variables = list(variables)
    if not variables:
        return bracketed(operand)
    if any("_" in variable for variable in variables):
        return f"diff({operand}, {', '.join(variables)})"
    return f"{bracketed(operand)}_{''.join(variables)}"
