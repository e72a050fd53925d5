"""The full report of a block, for a client that shows it itself, and as a file for any other."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from lsprotocol import types

from painleve_lsp.model.document import Block
from painleve_lsp.report.full import render_report
from painleve_lsp.server.core import Server
from painleve_lsp.server.documents import Document
from painleve_lsp.server.messages import ReportParams


def block_near(document: Document, line: int) -> Block | None:
    """Above the first block of an equation file, that block. A paper's prose belongs to none."""
    first = document.blocks[0] if document.blocks and not document.blocks[0].embedded else None
    return document.block_at(line) or first


def order_figures(document: Document, blocks: Iterable[Block]) -> None:
    for analysis in filter(None, map(document.analysis, blocks)):
        if "figures" not in analysis.wishes.stages:
            document.ask(analysis, replace(analysis.wishes, stages=analysis.wishes.stages | {"figures"}))


def report(ls: Server, params: ReportParams) -> dict[str, object] | None:
    """Answers at once with what is known. The pictures are ordered now, and come with a later answer."""
    if (document := ls.document(params.textDocument.uri)) is None:
        return None
    position, form = params.position, params.format
    blocks = list(filter(None, [block_near(document, position.line)] if position else document.blocks))
    if not blocks:
        return None
    if form != "text":
        order_figures(document, blocks)
    analyses = filter(None, map(document.analysis, blocks))
    return {
        "content": render_report([document.state(block) for block in blocks], form),
        "name": blocks[0].name if position else None,
        "line": blocks[0].line - 1,
        "version": document.version,
        "pending": any(analysis.running for analysis in analyses),
    }


async def open_report(ls: Server, document: Document, block: Block) -> None:
    handle, name = tempfile.mkstemp(prefix="painleve-report-", suffix=".txt")
    with os.fdopen(handle, "w", encoding="utf-8") as file:
        file.write(render_report([document.state(block)], "text"))
    if ls.abilities.shows_documents:
        await ls.window_show_document_async(
            types.ShowDocumentParams(uri=Path(name).as_uri(), take_focus=True)
        )
    else:
        ls.tell(f"The report is in {name}")
