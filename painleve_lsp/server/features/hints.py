"""The inlay hint with a block's verdict and indices."""

from __future__ import annotations

from lsprotocol import types

from painleve_lsp.server.core import Server


async def inlay_hints(ls: Server, params: types.InlayHintParams) -> list[types.InlayHint]:
    await ls.whole_document(params.text_document.uri)
    publisher = ls.publisher(params.text_document.uri)
    if publisher is None:
        return []
    hints = []
    for block in publisher.document.blocks:
        anchor = block.anchor
        visible = params.range.start.line <= anchor.end_line <= params.range.end.line
        if visible and (label := publisher.view(block).hint):
            position = publisher.document.lines.range(anchor).end
            hints.append(types.InlayHint(position=position, label=label, padding_left=True))
    return hints
