"""What stands at a symbol in LaTeX: its scripts and primes, its arguments, and the d of a derivative."""

from __future__ import annotations

import re
from typing import NamedTuple

from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.pieces import (
    Piece,
    Stream,
    extent,
    is_command,
    is_group,
    is_operator,
    leaves,
    order_of,
    separate,
)
from painleve_lsp.syntax.source import Fix, InputError, Notice, Span, warning
from painleve_lsp.syntax.vocabulary import VARIABLES

SHIFT = re.compile(r"([a-z])([+-][0-9]{1,2})")
_SIGNS = {"+": "plus", "-": "minus", "*": "star", "infty": "inf", "parallel": "par"}
_NAMED = ("max", "min", "perp", "inf", "sup")
_ROMAN = {"iv": 4, "IV": 4, "vi": 6, "VI": 6, "iii": 3, "III": 3}


class Scripts(NamedTuple):
    lower: Piece | None = None
    primes: int = 0
    upper: Piece | None = None

    @property
    def raised(self) -> str:
        """The superscript as it is spelt, with its round brackets."""
        return spelt(self.upper.inside) if self.upper else ""


def spelt(pieces: list[Piece]) -> str:
    texts = (f"({spelt(p.inside)})" if is_group(p, "(") else spelt(p.inside) or p.text for p in pieces)
    return "".join(texts)


def argument(stream: Stream) -> Piece:
    r"""One argument as TeX takes it, as a group: `\frac12` has the arguments 1 and 2."""
    piece = stream.take()
    return piece if is_group(piece, "{") else Piece("group", "{", piece.span, [piece])


def bare(piece: Piece | None) -> Piece | None:
    """The piece without the braces that print nothing."""
    while piece and is_group(piece, "{") and len(piece.inside) == 1:
        piece = piece.inside[0]
    return piece


def scripts(stream: Stream, notices: list[Notice]) -> Scripts:
    """The subscript, the primes and the superscript, in whichever order they come."""
    lower = upper = None
    primes = 0
    while True:
        if (empty := stream.peek()) and is_group(empty, "{") and not empty.inside:
            stream.take()
        elif stream.accept("'"):
            primes += 1
        elif lower is None and stream.accept("_"):
            lower = _script(stream, notices)
        elif upper is None and stream.accept("^"):
            upper = _script(stream, notices)
            while upper and upper.inside and is_operator(bare(upper.inside[0]), "'"):
                primes += 1
                upper = Piece("group", "{", upper.span, upper.inside[1:]) if upper.inside[1:] else None
        else:
            return Scripts(lower, primes, upper)


def _script(stream: Stream, notices: list[Notice]) -> Piece:
    """TeX takes one character, but whoever types `u_xx` or `u^10` means them all."""
    lowered, start = is_operator(stream.pieces[stream.position - 1], "_"), stream.position
    first = stream.take()
    if is_command(first, "frac", "sqrt", "bar"):
        for _ in range(1 + (first.text == "frac")):
            stream.take()
        return Piece("group", "{", stream.since(start), stream.pieces[start : stream.position])

    def goes_on(piece: Piece | None) -> bool:
        if piece is None or piece.space or piece.span == first.span:
            return False
        if lowered and {first.text, piece.text} <= {*VARIABLES}:
            return not is_operator(stream.peek(1), "_", "'")
        return piece.kind == "digit" and (first.kind == "digit" or (not lowered and first.text == "-"))

    while goes_on(stream.peek()):
        stream.take()
    taken = stream.pieces[start : stream.position]
    if len(taken) == 1:
        return first if is_group(first, "{") else Piece("group", "{", first.span, taken)
    span, text = extent(taken), spelt(taken)
    message = f"'{text}' is read as one script, though TeX takes only its first character."
    fixes = Fix("Add the braces", span, f"{{{text}}}"), Fix("Take one character", first.span.after, " ")
    notices.append(warning(span, message, *fixes))
    return Piece("group", "{", span, taken)


def subscripts(group: Piece) -> list[str]:
    """The parts of a subscript between its commas."""
    parts = []
    for pieces in separate(group.inside, ",", ";"):
        texts = [piece.text for piece in leaves(pieces) if not is_operator(piece, "_")]
        part = "".join(texts)
        if not SHIFT.fullmatch(part):
            part = "".join(_SIGNS.get(text, text) for text in texts)
        unknown = any(
            piece.kind == "command" and piece.text not in (*_SIGNS, *_NAMED) for piece in leaves(pieces)
        )
        is_sum = not SHIFT.fullmatch(part) and any(text in "+-" for text in texts[1:-1])
        if unknown or is_sum or not (part.isalnum() or SHIFT.fullmatch(part)) or not part.isascii():
            raise InputError(group.span, "A subscript holds only letters and digits, or a shift such as n+1.")
        parts.append(part)
    if not parts:
        raise InputError(group.span, "This subscript is empty.")
    return parts


def variable(stream: Stream) -> t.Word | None:
    """A letter, with its accent or its subscript: `x`, `x_1`."""
    start, accent = stream.position, ""
    if is_command(stream.peek(), "tilde", "hat", "bar") and stream.peek(1):
        accent = stream.take().text
    piece = bare(stream.peek())
    if piece and is_group(piece, "{") and piece.inside and not accent:
        inner = Stream(piece.inside)
        if (found := variable(inner)) and inner.peek() is None:
            stream.take()
            return found
    if piece is None or piece.kind not in ("letter", "word"):
        stream.position = start
        return None
    stream.take()
    parts = subscripts(argument(stream)) if stream.accept("_") else []
    return t.Word(stream.since(start), "_".join([piece.text + accent, *parts]))


def variables(group: Piece) -> list[tuple[t.Word, int]]:
    """The subscript of a ∂, such as `x`, `xt`, `x^2` or `x_1 x_2`, with the order of each variable."""
    found = []
    stream = Stream([piece for piece in group.inside if not is_operator(piece, ",")] or [group])
    while stream.peek():
        if (word := variable(stream)) is None:
            raise InputError(group.span, "Expected the variables of the derivative here.")
        found.append((word, order(stream)))
    return found


def order(stream: Stream) -> int:
    if not stream.accept("^"):
        return 1
    group = argument(stream)
    return order_of(group.span, spelt(group.inside).strip("()"))


def bracketed_orders(raised: str, span: Span) -> list[int]:
    """The orders of `u^{(4)}`, `u^{(iv)}` and `u^{(1,2)}`; none for any other superscript."""
    if raised.strip("()") in _ROMAN:
        return [_ROMAN[raised.strip("()")]]
    if re.fullmatch(r"\([0-9]+(,[0-9]+)*\)", raised):
        return [order_of(span, text) for text in raised[1:-1].split(",")]
    return []


def is_differential(piece: Piece | None) -> bool:
    piece = bare(piece)
    return piece is not None and (is_command(piece, "partial") or piece.text == "d")


def differentials(stream: Stream, most: int | None = None) -> list[tuple[t.Word, int]]:
    r"""Takes `dx^2` or `\partial x \partial t`, up to the total order `most`."""
    found: list[tuple[t.Word, int]] = []
    while is_differential(stream.peek()) and (most is None or sum(k for _, k in found) < most):
        start = stream.position
        stream.take()
        early = order(stream)
        if (inner := stream.peek()) and is_group(inner, "{") and any(p.text == "^" for p in inner.inside):
            found += variables(stream.take())
        elif word := variable(stream):
            found.append((word, early * order(stream)))
        else:
            stream.position = start
            break
    return found


def plain_arguments(piece: Piece | None) -> list[t.Word]:
    """The names in `(x, t)`; none for any other piece."""
    piece = bare(piece)
    if piece is None or not is_group(piece, "("):
        return []
    streams = [Stream(part) for part in separate(piece.inside, ",", ";")]
    words = [word for stream in streams if (word := variable(stream)) and stream.peek() is None]
    return words if len(words) == len(streams) else []
