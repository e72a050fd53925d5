"""Definition, references and highlights. A name reaches no further than its block."""

from __future__ import annotations

from typing import NamedTuple

from lsprotocol import types

from painleve_lsp.model.document import Block
from painleve_lsp.model.reading import Occurrence
from painleve_lsp.server.core import Server
from painleve_lsp.server.documents import Document


class Symbol(NamedTuple):
    """The name under the cursor, and all its occurrences in the order of the text."""

    document: Document
    block: Block
    here: Occurrence
    everywhere: list[Occurrence]


def symbol_at(ls: Server, uri: str, position: types.Position) -> Symbol | None:
    document = ls.document(uri)
    if document is None or (block := document.block_at(position.line)) is None:
        return None
    names = [item for item in dict.fromkeys(block.occurrences) if item.role != "builtin"]
    touched = [item for item in names if item.span.contains(*document.lines.place(position))]
    if not touched:
        return None
    here = touched[-1]
    return Symbol(document, block, here, [item for item in names if item.name == here.name])


def _location(symbol: Symbol, occurrence: Occurrence) -> types.Location:
    return types.Location(uri=symbol.document.uri, range=symbol.document.lines.range(occurrence.span))


def definition(ls: Server, params: types.DefinitionParams) -> list[types.Location] | None:
    """The declarations of the name, or where it was inferred, its first use."""
    symbol = symbol_at(ls, params.text_document.uri, params.position)
    if symbol is None:
        return None
    declarations = [item for item in symbol.everywhere if item.declaration]
    return [_location(symbol, item) for item in declarations or symbol.everywhere[:1]]


def references(ls: Server, params: types.ReferenceParams) -> list[types.Location] | None:
    symbol = symbol_at(ls, params.text_document.uri, params.position)
    if symbol is None:
        return None
    everything = params.context.include_declaration
    return [_location(symbol, item) for item in symbol.everywhere if everything or not item.declaration]


def highlights(ls: Server, params: types.DocumentHighlightParams) -> list[types.DocumentHighlight] | None:
    symbol = symbol_at(ls, params.text_document.uri, params.position)
    if symbol is None:
        return None
    return [types.DocumentHighlight(range=_location(symbol, item).range) for item in symbol.everywhere]
