"""Lenses above each block: its report, and what has not been run yet."""

from __future__ import annotations

from collections.abc import Iterator

from lsprotocol import types

from painleve_lsp.model.document import Block
from painleve_lsp.report.document import counted
from painleve_lsp.server.abilities import PICK
from painleve_lsp.server.core import Server
from painleve_lsp.server.features.commands import called, offers, report_offer
from painleve_lsp.server.publishing import Publisher


async def code_lenses(ls: Server, params: types.CodeLensParams) -> list[types.CodeLens]:
    await ls.whole_document(params.text_document.uri)
    publisher = ls.publisher(params.text_document.uri)
    if publisher is None:
        return []
    document = publisher.document
    return [
        types.CodeLens(range=document.lines.range(block.span.before), command=command)
        for block in document.blocks
        for command in (_steady if publisher.summarises else _plain)(ls, publisher, block)
    ]


def _plain(ls: Server, publisher: Publisher, block: Block) -> Iterator[types.Command]:
    document = publisher.document
    if document.analysis(block) is not None:
        for offer in (report_offer(ls), *offers(document.state(block))):
            yield called(offer.label, offer.command, document, block)


def _steady(ls: Server, publisher: Publisher, block: Block) -> Iterator[types.Command]:
    """A lens that came and went would move the line being typed. So every block has one, and no paper."""
    if block.embedded:
        return
    document, stale = publisher.document, publisher.view(block).stale
    state = stale or document.state(block)
    yield called("Report (stale)" if stale else "Report", report_offer(ls).command, document, block)
    if ls.abilities.picks and (found := state.results.solutions) and found.solutions:
        yield called(counted(len(found.solutions), "solution"), PICK, document, block, "solution")
    for offer in offers(state):
        yield called(offer.label, offer.command, document, block)
