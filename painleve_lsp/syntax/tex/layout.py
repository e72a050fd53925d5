"""Divides a display into its relations, and sets aside labels, prose, domains and side conditions.

Whatever is neither a relation nor recognisably one of those is kept, for the parser to refuse.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from painleve_lsp.syntax.pieces import Piece, is_command, is_group, is_operator, leaves
from painleve_lsp.syntax.vocabulary import VARIABLES

_OPENERS, _CLOSERS = ("(", "[", r"\{"), (")", "]", r"\}")
_EQUALS = ("=", ":=", "!=")
_BINARY = ("+", "-", "±", "∓", "·", "*", "/", *_EQUALS)
_ORDER = "le leq leqslant ge geq geqslant ll gg lesssim gtrsim approx sim simeq propto"
_SETS = "in notin subset subseteq forall exists to rightarrow longrightarrow mapsto lim"
_COMPARISONS = (*_ORDER.split(), *_SETS.split())
_ARROWS = ("Rightarrow", "Longrightarrow", "Leftrightarrow", "Longleftrightarrow", "implies", "iff")
_QUANTIFIERS = ("forall", "exists")
_ELLIPSES = ("dots", "ldots", "cdots", "vdots")
_POINT = re.compile(r"[-+±]?(?:[0-9./]+(?:pi)?(?:\^[-+])?|infty|pi|[A-Za-z]+_[0f]|[abeLRTl]|ell)")
_WORDS = ("in", "on", "at", "as", "if", "or", "and", "for", "with", "where")


@dataclass(slots=True)
class Segment:
    """`after` has the kinds of separator before it. `row` counts the rows above its end."""

    pieces: list[Piece]
    after: set[str]
    row: int

    def has(self, *operators: str) -> bool:
        return any(is_operator(piece, *operators) for piece in outside_brackets(self.pieces))

    @property
    def spelling(self) -> str:
        return "".join(piece.text for piece in leaves(self.pieces))


@dataclass
class Layout:
    """`asides` are what was set aside, and `labels` has the first label or tag of each row."""

    relations: list[Segment] = field(default_factory=list)
    asides: list[Segment] = field(default_factory=list)
    labels: dict[int, str] = field(default_factory=dict)

    @property
    def pieces(self) -> list[Piece]:
        return [piece for segment in self.relations for piece in segment.pieces]


def outside_brackets(pieces: list[Piece]) -> list[Piece]:
    found, depth = [], 0
    for piece in pieces:
        depth += is_operator(piece, *_OPENERS)
        if depth == 0:
            found.append(piece)
        depth = max(depth - is_operator(piece, *_CLOSERS), 0)
    return found


def arrange(pieces: list[Piece]) -> Layout:
    layout = Layout()
    segments = _joined(_joined(_segments(_unwrapped(pieces), layout.labels), True), False)
    for position, segment in enumerate(segments):
        is_first = not layout.relations
        remarks = segments[position + 1 : position + 4]
        aside = _is_remark(segment) or _is_point_value(segment) or (not is_first and _on_boundary(remarks))
        (layout.asides if aside else layout.relations).append(segment)
    return layout


def _unwrapped(pieces: list[Piece]) -> list[Piece]:
    """Without the braces round whole relations, and without empty ones that carry no script."""
    found: list[Piece] = []
    for position, piece in enumerate(pieces):
        is_argument = bool(found) and (is_operator(found[-1], "_", "^") or found[-1].kind == "command")
        if not is_group(piece, "{") or is_argument:
            found.append(piece)
            continue
        inside = _unwrapped(piece.inside)
        if any(each.kind in ("row", "text") or is_operator(each, "=") for each in inside):
            found += inside
        elif inside or is_operator(pieces[min(position + 1, len(pieces) - 1)], "_", "^"):
            found.append(piece)
    return found


def _separator(piece: Piece, following: Piece | None) -> str | None:
    if piece.kind in ("row", "column", "gap"):
        return piece.kind
    if (
        piece.kind == "text"
        or (piece.kind == "word" and piece.text in _WORDS[4:])
        or is_command(piece, *_ARROWS, *_QUANTIFIERS)
    ):
        return "stop"
    is_decimal = (
        piece.text == "." and following is not None and following.kind == "digit" and not following.space
    )
    return "stop" if is_operator(piece, ",", ";", ".", ":") and not is_decimal else None


def _segments(pieces: list[Piece], labels: dict[int, str]) -> list[Segment]:
    """Split at every separator outside brackets. Prose and a label's colon are noted in `after`."""
    segments: list[Segment] = []
    after, depth, row = {"stop"}, 0, 0
    for piece, following in zip(pieces, [*pieces[1:], None]):
        is_implication = "gap" in after and is_command(piece, "to", "rightarrow", "longrightarrow")
        kind = "stop" if is_implication else _separator(piece, following)
        row += kind == "row"
        if piece.kind == "label":
            labels.setdefault(row, piece.text)
        elif kind and depth == 0:
            after |= {kind, *piece.text.split()}
            if is_operator(piece, ":") and segments and not segments[-1].has(*_EQUALS):
                segments.pop()
        elif kind in (None, "stop"):
            if after:
                segments.append(Segment([], after, row))
                after = set()
            segments[-1].pieces.append(piece)
            segments[-1].row = row
            depth = max(depth + is_operator(piece, *_OPENERS) - is_operator(piece, *_CLOSERS), 0)
    return segments


def _joined(segments: list[Segment], at_equals: bool) -> list[Segment]:
    """Rejoin what alignment and line breaks divided: first at the signs of relations, then at the rest."""
    joined: list[Segment] = []
    complete = False
    for segment in segments:
        first, has_equals = segment.pieces[0], segment.has(*_EQUALS)
        if not joined or "stop" in segment.after:
            goes_on = False
        elif at_equals:
            goes_on = is_operator(first, *_EQUALS) or _compares(first)
        else:
            goes_on = _continues(joined[-1], segment, complete and has_equals)
        if goes_on:
            if _repeats_sign(joined[-1].pieces[-1], segment):
                joined[-1].pieces.pop()
            first.space = 2
            joined[-1].pieces += segment.pieces
            joined[-1].row = segment.row
        else:
            joined.append(segment)
        complete = has_equals or (goes_on and complete)
    return joined


def _repeats_sign(last: Piece, segment: Segment) -> bool:
    """Some typographers end a line with the sign that starts the next."""
    return (
        "row" in segment.after and is_operator(last, *_BINARY) and is_operator(segment.pieces[0], last.text)
    )


def _continues(above: Segment, segment: Segment, both_complete: bool) -> bool:
    first, last = segment.pieces[0], above.pieces[-1]
    is_star = len(above.pieces) > 1 and is_operator(above.pieces[-2], "^", "_")
    if is_operator(last, *_BINARY) and not is_star:
        return True
    if is_operator(first, *_BINARY):
        is_sign = is_operator(first, "-", "±", "∓")
        return not (is_sign and (both_complete or any(map(_compares, segment.pieces))))
    if both_complete or _is_remark(segment) or (len(above.pieces) < 30 and _is_remark(above)):
        return False
    return "\n" not in segment.after and not ("row" in segment.after and segment.has(*_EQUALS))


def _compares(piece: Piece) -> bool:
    return is_operator(piece, "<", ">") or is_command(piece, *_COMPARISONS)


def _is_remark(segment: Segment) -> bool:
    r"""A domain, an inequality, a label, or an item of a list such as `n = 1, 2, \dots`."""
    pieces = segment.pieces
    printed = list(leaves(pieces))
    if any(map(_compares, outside_brackets(pieces))) and not is_command(pieces[0], "lim"):
        equals = next((k for k, piece in enumerate(pieces) if is_operator(piece, "=")), len(pieces))
        return equals <= 3 or any(map(_compares, pieces[:equals])) or equals == len(pieces)
    if re.fullmatch(r"[xyztr]=[-+±]?\w+|[ijkn]=[-+±]?[0-9]+|'(=|:=).*", segment.spelling):
        return True
    if is_command(pieces[0], "lim"):
        return True
    if segment.has(*_EQUALS):
        return False
    if is_operator(pieces[0], "(", "[") and not outside_brackets(pieces):
        is_formula = any(is_operator(piece, "+", "-", "^") for piece in printed)
        is_note = any(
            p.kind in ("text", "word") or _compares(p) or is_operator(p, "=", "!=", ",") for p in printed
        )
        return (is_note or not is_formula) and ("stop" in segment.after or not is_formula or is_note)
    if any(is_command(piece, "mathbb", *_ELLIPSES) or piece.text in ("Omega", "Gamma") for piece in printed):
        return "stop" in segment.after or len(printed) == 1
    is_name = re.fullmatch(r"[-±]?[\w.]+", segment.spelling) and (
        len(printed) < 5 or printed[0].kind == "word"
    )
    if is_name and segment.after == {"gap"} and printed[0].text.isupper():
        return True
    has_word = any(piece.kind == "word" for piece in printed)
    return (
        bool(is_name and (has_word or "stop" in segment.after))
        or segment.after & {*_WORDS[:5], "for", *_QUANTIFIERS} != set()
    )


def _is_point_value(segment: Segment) -> bool:
    r"""`u(0) = 1`, `u_x(L, t) = 0` or `u|_{t=0} = f`."""
    pieces = segment.pieces
    left = pieces[: next((k for k, piece in enumerate(pieces) if is_operator(piece, "=")), 0)]
    opened = 0
    for position, piece in enumerate(left):
        if is_operator(piece, "_") and position and is_operator(left[position - 1], "|", r"\rvert"):
            return True
        if is_operator(piece, "("):
            opened = position * (left[position - 1].kind != "command")
        elif is_operator(piece, ")") and opened and not is_operator(left[opened - 1], *_BINARY, *_OPENERS):
            arguments = "".join(each.text for each in leaves(left[opened + 1 : position])).split(",")
            others = [text for text in arguments if not _POINT.fullmatch(text.removeprefix("t="))]
            is_last = position == len(left) - 1 and len(left) < 14
            plain = all(text.isalpha() or text == "·" for text in others) and len(others) < len(arguments)
            named = all(text.isalpha() and text != "infty" for text in arguments)
            if plain and (not named or (is_last and not _recurs(arguments, pieces[len(left) :]))):
                return True
    return False


def _recurs(arguments: list[str], right: list[Piece]) -> bool:
    """Whether the right side has these arguments too, so that they are the variables."""
    return f"({','.join(arguments)})" in "".join(piece.text for piece in leaves(right))


def _on_boundary(following: list[Segment]) -> bool:
    r"""Whether a relation is qualified by `on \partial\Omega`, `at x = 0` or the like."""
    for segment in following:
        if "row" in segment.after or not _is_remark(segment):
            return False
        at_point = segment.spelling[:2] in (variable + "=" for variable in (*VARIABLES, "r"))
        if at_point or segment.after & {"at", "as"} or re.search("partial|Gamma", segment.spelling):
            return True
    return False
