"""Completion of keywords, options, the block's own names and built-in functions."""

from __future__ import annotations

import re
from collections.abc import Iterator

from lsprotocol import types

from painleve_lsp.model.document import Block
from painleve_lsp.server.core import Server
from painleve_lsp.syntax import vocabulary
from painleve_lsp.syntax.source import Span

_Kind = types.CompletionItemKind
_Item = tuple[str, _Kind, str]

STATEMENTS = {
    "equation": "equation NAME: open a block",
    "unknowns": "unknowns u(x, t): the dependent variables",
    "complex": "complex A(x, t): an unknown or parameter with a conjugate",
    "functions": "functions g(x): arbitrary coefficients",
    "sequences": "sequences a(n): arbitrary coefficients of a difference equation",
    "parameters": "parameters a, b: then any other name is an error",
    "pairs": "pairs (q, p): the canonical pairs of a Hamiltonian",
    "hamiltonian": "hamiltonian EXPR: stands for its equations of motion",
    "let": "let G = EXPR: an abbreviation, or a value",
    "assume": "assume EXPR != 0: a genericity assumption",
    "option": "option NAME = VALUE: for this block",
    "solution": "solution u = EXPR where EQ: a claim, checked by substitution",
    "subequation": "subequation EXPR = 0 where EQ: a claim that it implies the ODE",
    "integral": "integral EXPR where EQ: a claimed first integral",
    "transformation": "transformation U(X) with u = EXPR, X = EXPR gives EXPR = 0: a change of variables",
    "family": "family u = u_0/chi^2: test only the families with these leading terms",
    "without": "without u = 2/chi: set aside the families with these leading terms",
    "manifold": "manifold x = c*t: the form of the singular manifold",
    "lax": "lax psi_xx = EXPR, psi_t = EXPR: a claimed Lax pair",
}
OPTIONS = {
    "perturbation": "the highest perturbation order",
    "degree": "the highest degree of subequations",
    "terms": "how many terms of a series are shown",
    "budget": "seconds for this block",
    "expansion": "the expansion variable of a PDE",
    "witness": "how many solutions are continued numerically; 0 for none",
}
_EXPANSIONS = {"kruskal": "χ = x − ξ(t)", "invariant": "χ with the invariants S and C"}
_ROLES = {
    "unknown": (_Kind.Variable, "unknown"),
    "function": (_Kind.Function, "arbitrary function"),
    "variable": (_Kind.TypeParameter, "independent variable"),
    "parameter": (_Kind.Constant, "parameter"),
    "abbreviation": (_Kind.Reference, "abbreviation"),
    "constant": (_Kind.Constant, "constant of a claim"),
}


def complete(ls: Server, params: types.CompletionParams) -> list[types.CompletionItem]:
    document = ls.document(params.text_document.uri)
    if document is None:
        return []
    line, column = document.lines.place(params.position)
    before = document.lines.line(line)[:column]
    if "#" in before:
        return []
    tail = re.match(r"\w*[^\W\d]", before[::-1])
    word = Span(line, column - (tail.end() if tail else 0), line, column)
    items: dict[str, tuple[_Kind, str]] = {}
    for label, kind, detail in _candidates(document.block_at(line), word, before[: word.column].split()):
        items.setdefault(label, (kind, detail))
    place = document.lines.range(word)
    return [
        types.CompletionItem(
            label=label,
            kind=kind if kind <= _Kind.Reference or ls.abilities.later_completion_kinds else _Kind.Variable,
            detail=detail,
            sort_text=f"{rank:04}",
            text_edit=types.TextEdit(range=place, new_text=label),
        )
        for rank, (label, (kind, detail)) in enumerate(items.items())
    ]


def _candidates(block: Block | None, word: Span, preceding: list[str]) -> Iterator[_Item]:
    """`preceding` are the words before `word` on its line."""
    if preceding == ["option"]:
        yield from ((name, _Kind.Property, detail) for name, detail in OPTIONS.items())
    elif "".join(preceding) == "optionexpansion=":
        yield from ((name, _Kind.EnumMember, detail) for name, detail in _EXPANSIONS.items())
    if preceding[:1] in (["option"], ["equation"]):
        return
    keyword = preceding[0] if preceding else None
    if block is not None:
        inside = (s.keyword for s in block.statements if s.span.line < word.line <= s.span.end_line)
        keyword = next(inside, keyword)
        for name, role, span, _ in block.occurrences:
            if role in _ROLES and not span.contains(word.line, word.end_column):
                yield name, *_ROLES[role]
    if keyword is None:
        yield from ((name, _Kind.Keyword, detail) for name, detail in STATEMENTS.items())
    if keyword in vocabulary.CLAIMS:
        yield "where", _Kind.Keyword, "the constraints under which the claim holds"
    if keyword not in vocabulary.DECLARATIONS:
        yield "diff", _Kind.Function, "diff(u, x, 3): a derivative"
        for name in vocabulary.ARITY:
            if name not in vocabulary.ELLIPTIC or keyword in vocabulary.CLAIMS:
                yield name, _Kind.Function, "built-in function"
    yield from ((name, _Kind.Text, letter) for name, letter in vocabulary.GREEK.items())
