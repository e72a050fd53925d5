"""One display to its relations, as trees."""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import takewhile

from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.excerpts import Excerpt, Formula
from painleve_lsp.syntax.pieces import Piece, extent, is_group, is_operator, leaves
from painleve_lsp.syntax.source import InputError
from painleve_lsp.syntax.tex.expressions import Parser, bracketed
from painleve_lsp.syntax.tex.layout import Layout, Segment
from painleve_lsp.syntax.tex.names import Names
from painleve_lsp.syntax.vocabulary import ALIASES, ARITY

# A display with any other command may hide a derivative in it.
_STANDARD = """frac sum prod int iint oint lim infty in to le leq ge geq dots ldots cdots mathbb mathbf
bar hat tilde det max min sup inf langle rangle otimes oplus wedge circ cup cap subset forall exists
rightarrow mapsto sim approx binom over vec boldsymbol dagger Rightarrow Leftrightarrow
implies iff perp Re Im |"""
STANDARD = frozenset((*_STANDARD.split(), *ARITY, *ALIASES))


def has_double_sign(pieces: list[Piece]) -> bool:
    return any(is_operator(piece, "±", "∓") for piece in leaves(pieces))


def excerpt(layout: Layout, lines: list[str], known: Collection[str], sign: int = 1) -> Excerpt:
    """`sign` is what ± stands for."""
    names = Names(layout.pieces, known)
    found = Excerpt(variables=_remarked_variables(layout.asides))
    above = -1
    for segment in layout.relations:
        label = next(
            (layout.labels[row] for row in range(above + 1, segment.row + 1) if row in layout.labels), None
        )
        parser = Parser(names, lines, sign)
        keyword = "assume" if segment.has("!=") else "relation"
        try:
            found.formulas.append(Formula(keyword, equality(segment.pieces, parser), parser.notices, label))
        except InputError as error:
            if keyword == "relation":
                left = takewhile(lambda piece: piece.text != "=", leaves(segment.pieces))
                found.formulas.append(
                    Formula(keyword, None, [error.notice], label, frozenset(p.text for p in left))
                )
        above = segment.row
    if names.is_complex:
        found.conjugated = names.barred & names.plain
    return found


def equality(pieces: list[Piece], parser: Parser) -> t.Equality:
    """Of `E := u_t + u u_x = 0` the name goes, and of `p' = -∂H/∂q = q^2` the middle."""
    span = extent(pieces)
    members: list[list[Piece]] = [[]]
    for piece in bracketed(pieces):
        if is_operator(piece, "=", ":=", "!="):
            members.append([])
        else:
            members[-1].append(piece)
    if len(members) == 3 and (titles := [k for k, member in enumerate(members) if _is_title(member, k)]):
        del members[titles[0]]
    if (
        len(members) == 3
        and re.search(r"partial|\\\{|delta", _spelling(members[1]))
        and "H" in _spelling(members[1])
    ):
        del members[1]
    if len(members) > 2:
        raise InputError(span, "A chain of equalities is not read as one equation.")
    left, *right = (parser.formula(member, span) for member in members)
    return t.Equality(span, left, right[0] if right else None)


def _spelling(pieces: list[Piece]) -> str:
    return "".join(piece.text + _spelling(piece.inside) for piece in pieces)


def _is_title(member: list[Piece], position: int) -> bool:
    """A capital or a word, perhaps with a subscript and arguments. After the first member, a function."""
    if position:
        return len(member) == 2 and member[0].text in ("f", "g", "F", "G") and is_group(member[1], "(")
    rest = (
        member[3:]
        if len(member) > 2 and is_operator(member[1], "_") and member[2].text not in "xyzt"
        else member[1:]
    )
    is_name = bool(member) and (member[0].kind == "word" or member[0].text[0].isupper())
    return is_name and len(rest) <= 1 and all(piece.kind == "group" for piece in rest)


def _remarked_variables(asides: list[Segment]) -> tuple[str, ...]:
    r"""From `(x, y) \in \Omega`, `x \in \mathbb{R}` and `' = d/dz`."""
    for aside in asides:
        text = aside.spelling
        if found := re.match(
            r"\((?:t,)?(x,y(?:,z)?)(?:,t)?\)in|(x)inmathbbR$|':?=(?:frac)?d/?d([a-z]+)$", text
        ):
            return tuple(found[found.lastindex or 0].split(","))
    return ()
