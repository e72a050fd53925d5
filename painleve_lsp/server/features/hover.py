"""Hovers."""

from __future__ import annotations

from lsprotocol import types

from painleve_lsp.report import hover as wording
from painleve_lsp.server.core import Server


def hover(ls: Server, params: types.HoverParams) -> types.Hover | None:
    document = ls.document(params.text_document.uri)
    if document is None or (block := document.block_at(params.position.line)) is None:
        return None
    document.focus(block)
    line, column = document.lines.place(params.position)
    found = wording.hover(document.state(block), line, column, ls.abilities.markdown)
    if found is None:
        return None
    kind = types.MarkupKind.Markdown if ls.abilities.markdown else types.MarkupKind.PlainText
    return types.Hover(contents=types.MarkupContent(kind, found[1]), range=document.lines.range(found[0]))
