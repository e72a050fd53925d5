"""The inlay hint with a block's verdict and indices."""

from __future__ import annotations

from lsprotocol import types

from painleve_lsp.model.document import Block
from painleve_lsp.server.core import Server
from painleve_lsp.server.positions import Lines


def _place(block: Block, lines: Lines) -> types.Position:
    """In a paper, punctuation and labels follow the equation, and the hint comes after them."""
    line, whole = block.anchor.end_line, block.reading.display
    whole = whole.moved(block.start) if whole else block.anchor
    if whole.end_line > line:
        return types.Position(line, lines.character(line, len(lines.line(line))))
    return lines.range(whole).end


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
            position = _place(block, publisher.document.lines)
            hints.append(types.InlayHint(position=position, label=label, padding_left=True))
    return hints
