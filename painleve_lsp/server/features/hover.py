"""Hovers."""

from __future__ import annotations

from lsprotocol import types

from painleve_lsp.model.document import Block
from painleve_lsp.report import hover as wording
from painleve_lsp.report.document import Heading, Paragraph, Strong
from painleve_lsp.report.render.markdown import escaped
from painleve_lsp.server.core import Server
from painleve_lsp.server.publishing import Publisher
from painleve_lsp.syntax.source import Span


def hover(ls: Server, params: types.HoverParams) -> types.Hover | None:
    if (publisher := ls.publisher(params.text_document.uri)) is None:
        return None
    document, markdown = publisher.document, ls.abilities.markdown
    line, column = document.lines.place(params.position)
    blocks = document.blocks_at(line, column)
    if blocks:
        document.focus(blocks[0])
    found = [
        said for block in blocks if (said := _about(ls, publisher, block, line, column, len(blocks) > 1))
    ]
    if not found and (remark := document.remark_at(line, column)):
        found = [(remark[0], escaped(remark[1]) if markdown else remark[1])]
    if not found:
        return None
    kind = types.MarkupKind.Markdown if markdown else types.MarkupKind.PlainText
    text = "\n\n---\n\n".join(text for _, text in found)
    return types.Hover(contents=types.MarkupContent(kind, text), range=document.lines.range(found[0][0]))


def _about(
    ls: Server, publisher: Publisher, block: Block, line: int, column: int, named: bool
) -> tuple[Span, str] | None:
    markdown, state = ls.abilities.markdown, publisher.document.state(block)
    typeset = ls.abilities.typesets
    if publisher.summarises and (stale := publisher.view(block).stale) and block.span.contains(line, column):
        nodes = [
            Paragraph(Strong("Stale"), ": this is of the text before your edit."),
            *wording.account(stale),
        ]
        return block.span, wording.rendered(stale, nodes, markdown, typeset)
    found = wording.hover(state, line, column, markdown, typeset)
    if found is None or not named:
        return found
    return found[0], f"{wording.rendered(state, [Heading(state.title, 3)], markdown, False)}\n\n{found[1]}"
