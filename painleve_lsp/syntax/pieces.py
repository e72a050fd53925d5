"""Tokens nested by their brackets: what the readers of LaTeX and of scripts parse."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from painleve_lsp.syntax import limits
from painleve_lsp.syntax.source import InputError, Span, cover

TOO_DEEP = f"Brackets and powers are nested more than {limits.NESTING} deep."


@dataclass(slots=True)
class Piece:
    """A token, or a pair of brackets (of kind `group`) with the pieces inside.

    `space` says what precedes it: 0 nothing, 1 white space, 2 a space that is printed.
    """

    kind: str
    text: str
    span: Span
    inside: list[Piece] = field(default_factory=list)
    space: int = 0


def extent(pieces: Iterable[Piece]) -> Span:
    return cover(*(piece.span for piece in pieces))


def nest(pieces: Iterable[Piece], closers: Mapping[str, str]) -> list[Piece]:
    """The pieces, with each pair of these brackets as one piece."""
    top: list[Piece] = []
    stack: list[Piece] = []
    for piece in pieces:
        current = stack[-1].inside if stack else top
        if piece.kind == "operator" and piece.text in closers:
            if len(stack) >= limits.NESTING:
                raise InputError(piece.span, TOO_DEEP)
            stack.append(Piece("group", piece.text, piece.span, [], piece.space))
            current.append(stack[-1])
        elif piece.kind == "operator" and piece.text in closers.values():
            if not stack or closers[stack[-1].text] != piece.text:
                raise InputError(piece.span, f"Unbalanced bracket: this '{piece.text}' closes nothing.")
            group = stack.pop()
            group.span = cover(group.span, piece.span)
        else:
            current.append(piece)
    if stack:
        raise InputError(stack[-1].span, f"Unbalanced bracket: this '{stack[-1].text}' is never closed.")
    return top


def leaves(pieces: Iterable[Piece]) -> Iterator[Piece]:
    for piece in pieces:
        if piece.kind == "group":
            yield from leaves(piece.inside)
        else:
            yield piece


def is_operator(piece: Piece | None, *texts: str) -> bool:
    return piece is not None and piece.kind == "operator" and piece.text in texts


def is_command(piece: Piece | None, *names: str) -> bool:
    return piece is not None and piece.kind == "command" and piece.text in names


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


class Stream:
    """A position in a list of pieces that is not empty."""

    def __init__(self, pieces: list[Piece]) -> None:
        self.pieces = pieces
        self.position = 0

    def peek(self, ahead: int = 0) -> Piece | None:
        position = self.position + ahead
        return self.pieces[position] if position < len(self.pieces) else None

    def take(self) -> Piece:
        piece = self.peek()
        if piece is None:
            raise InputError(self.pieces[-1].span, "The formula ends too early.")
        self.position += 1
        return piece

    def accept(self, *operators: str) -> bool:
        found = is_operator(self.peek(), *operators)
        self.position += found
        return found

    def since(self, position: int) -> Span:
        """The span of what was taken from that position on."""
        return extent(self.pieces[position : max(self.position, position + 1)])


def order_of(span: Span, text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 9 and int(text) <= limits.ORDER):
        raise InputError(span, f"The order of a derivative must be a number up to {limits.ORDER}.")
    return int(text)
