"""Lenses above each block: its report, and what has not been run yet."""

from __future__ import annotations

from lsprotocol import types

from painleve_lsp.server.core import Server
from painleve_lsp.server.features.commands import offers


async def code_lenses(ls: Server, params: types.CodeLensParams) -> list[types.CodeLens]:
    document = await ls.whole_document(params.text_document.uri)
    if document is None:
        return []
    return [
        types.CodeLens(range=document.lines.range(block.span.before), command=command)
        for block in document.blocks
        for command, _ in offers(ls, document, block)
    ]
