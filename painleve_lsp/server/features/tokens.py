"""Semantic tokens: what each name was taken to be."""

from __future__ import annotations

from collections.abc import Iterator

from lsprotocol import types

from painleve_lsp.model.document import Block
from painleve_lsp.server.core import Server
from painleve_lsp.server.positions import Lines
from painleve_lsp.syntax.source import Span

_TYPES = ("variable", "typeParameter", "parameter", "function", "macro", "namespace", "keyword", "number")
LEGEND = types.SemanticTokensLegend(
    token_types=list(_TYPES), token_modifiers=["declaration", "defaultLibrary"]
)
_DECLARATION, _DEFAULT_LIBRARY = 1, 2
_ROLES = {
    "unknown": "variable",
    "variable": "typeParameter",
    "parameter": "parameter",
    "constant": "parameter",
    "function": "function",
    "abbreviation": "macro",
}


async def semantic_tokens(ls: Server, params: types.SemanticTokensParams) -> types.SemanticTokens:
    data: list[int] = []
    line = start = end = 0
    document = await ls.whole_document(params.text_document.uri)
    if document is None:
        return types.SemanticTokens(data=data)
    for block in document.blocks:
        for span, kind, modifiers in sorted(_tokens(block, document.lines)):
            span = document.lines.measured(span)
            if span.line == span.end_line and (line, end) <= span[:2] < span[2:]:
                step = span.column - start if span.line == line else span.column
                data += (span.line - line, step, span.end_column - span.column, _TYPES.index(kind), modifiers)
                line, start, end = span.line, span.column, span.end_column
    return types.SemanticTokens(data=data)


def _tokens(block: Block, lines: Lines) -> Iterator[tuple[Span, str, int]]:
    if span := _header_name(block, lines):
        yield span, "namespace", _DECLARATION
    for statement in block.statements:
        if statement.keyword_span is not None:
            yield statement.keyword_span, "keyword", 0
    for name, role, span, declaration in block.occurrences:
        if role == "builtin":
            yield span, "number" if name == "I" else "function", _DEFAULT_LIBRARY
        else:
            yield span, _ROLES[role], _DECLARATION * declaration


def _header_name(block: Block, lines: Lines) -> Span | None:
    if block.header is None or not block.name:
        return None
    line, first, _, last = block.header
    column = lines.line(line).rfind(block.name, first, last)
    return Span(line, column, line, column + len(block.name)) if column >= 0 else None
