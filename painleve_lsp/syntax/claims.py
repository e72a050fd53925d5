"""Claims whose formulas are in LaTeX, Mathematica, Maple or SymPy."""

from __future__ import annotations

import re
from collections.abc import Collection

from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.code import scripts, tokens
from painleve_lsp.syntax.pieces import separate
from painleve_lsp.syntax.source import InputError, Notice, Offsets, Span
from painleve_lsp.syntax.tex import macros, relations
from painleve_lsp.syntax.tex.expressions import Parser, bracketed
from painleve_lsp.syntax.tex.names import Names
from painleve_lsp.syntax.tex.symbols import symbols

_WHERE = re.compile(r"(?<![\w{])where\b|\\(?:text|mbox)\{\s*(?:where|with)\s*\}")


def read(
    rows: dict[int, str], notation: str, lines: list[str], known: Collection[str], notices: list[Notice]
) -> t.Clause:
    """`rows` are the lines of the claim by their numbers, and `known` the names of its block."""
    first, last = min(rows), max(rows)
    text = "\n" * first + "\n".join(rows.get(number, "") for number in range(first, last + 1))
    keyword = text.split(None, 1)[0]
    start, offsets = text.index(keyword), Offsets(text)
    body = start + len(keyword)
    span = offsets.span(start, len(text.rstrip()))
    clause = t.Clause(keyword, span, offsets.span(start, body), [], [], [])
    where = _WHERE.search(text, body)
    parts = [(body, where.start()), (where.end(), len(text))] if where else [(body, len(text))]
    try:
        for (begin, end), found in zip(parts, (clause.equalities, clause.where)):
            if notation == "latex":
                found += _latex(text[begin:end], offsets.place(begin), lines, known, notices)
            elif pieces := [
                p for p in tokens.tokens(text[:end], notation, offsets, begin) if p.kind != "newline"
            ]:
                found += scripts.equalities(pieces, notation)
        _check(clause, span)
    except InputError as error:
        notices.append(error.notice)
        clause.broken = True
    return clause


def _check(clause: t.Clause, span: Span) -> None:
    if clause.keyword == "transformation":
        raise InputError(span, "A transformation is written in the language itself, not in another notation.")
    needs_value = clause.keyword in ("solution", "lax")
    if not clause.equalities or (needs_value and any(each.right is None for each in clause.equalities)):
        raise InputError(span, "Expected '=' and a value.")


def _latex(
    source: str, place: tuple[int, int], lines: list[str], known: Collection[str], notices: list[Notice]
) -> list[t.Equality]:
    pieces = symbols(macros.tokenize(source.rstrip(" ."), *place), lambda _: None)
    parser = Parser(Names(pieces, known), lines)
    if relations.has_double_sign(pieces):
        raise InputError(pieces[0].span, "Write a claim for each sign of ±.")
    found = [relations.equality(part, parser) for part in separate(bracketed(pieces), ",", ";")]
    notices += parser.notices
    return found
