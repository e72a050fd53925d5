"""Symbols and folding."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from lsprotocol import types

from painleve_lsp.model.document import Block
from painleve_lsp.server.core import Server
from painleve_lsp.server.positions import Lines
from painleve_lsp.syntax.source import Span, excerpt, shorten
from painleve_lsp.syntax.vocabulary import CLAIMS

_Kind = types.SymbolKind
_KINDS = {
    "unknown": _Kind.Variable,
    "function": _Kind.Function,
    "parameter": _Kind.Constant,
    "abbreviation": _Kind.Constant,
}


async def symbols(
    ls: Server, params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    document = await ls.whole_document(params.text_document.uri)
    if document is None:
        return []
    blocks = [_block(block, document.lines) for block in document.blocks]
    if ls.abilities.nested_symbols:
        return blocks
    return [
        types.SymbolInformation(
            name=symbol.name,
            kind=symbol.kind,
            location=types.Location(uri=document.uri, range=symbol.range),
            container_name=None if symbol is block else block.name,
        )
        for block in blocks
        for symbol in (block, *(block.children or ()))
    ]


def _block(block: Block, lines: Lines) -> types.DocumentSymbol:
    return types.DocumentSymbol(
        name=block.name or _quote(lines, block.anchor),
        kind=_Kind.Namespace,
        range=lines.range(block.span),
        selection_range=lines.range(block.anchor),
        children=[
            types.DocumentSymbol(
                name=name,
                detail=detail,
                kind=kind,
                range=lines.range(span),
                selection_range=lines.range(span),
            )
            for span, name, detail, kind in sorted(_members(block, lines))
        ],
    )


def _members(block: Block, lines: Lines) -> Iterator[tuple[Span, str, str, _Kind]]:
    seen = set()
    for name, role, span, _ in sorted(block.occurrences, key=lambda item: not item.declaration):
        if role in _KINDS and name not in seen:
            seen.add(name)
            yield span, name, role, _KINDS[role]
    for statement in block.statements:
        if statement.keyword in CLAIMS:
            yield statement.span, _quote(lines, statement.span), "claim", _Kind.Boolean


def _quote(lines: Lines, span: Span) -> str:
    """VS Code refuses a symbol with an empty name."""
    return shorten(excerpt(lines.all, span)) or "equation"


async def folding_ranges(ls: Server, params: types.FoldingRangeParams) -> list[types.FoldingRange]:
    """Blocks, statements of several lines within them, and runs of comments."""
    document = await ls.whole_document(params.text_document.uri)
    if document is None:
        return []
    ends: dict[int, int] = {}
    for block in document.blocks:
        for span in (block.span, *(statement.span for statement in block.statements)):
            ends.setdefault(span.line, span.end_line)
    ranges = [
        types.FoldingRange(start_line=start, end_line=end) for start, end in ends.items() if end > start
    ]
    start = 0
    for is_comment, run in groupby(line.lstrip().startswith("#") for line in document.lines.all):
        length = sum(1 for _ in run)
        if is_comment and length > 1:
            kind = types.FoldingRangeKind.Comment
            ranges.append(types.FoldingRange(start_line=start, end_line=start + length - 1, kind=kind))
        start += length
    return ranges
