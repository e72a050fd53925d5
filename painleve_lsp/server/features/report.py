"""The full report of a block, for a client that shows it itself, and as a file for any other."""

from __future__ import annotations

import os
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from painleve_lsp.model.document import Block
from painleve_lsp.report.full import FORMATS, render_report
from painleve_lsp.server.core import Server
from painleve_lsp.server.documents import Document


def report(ls: Server, params: Any) -> dict[str, object] | None:
    """Answers at once with what is known. The pictures are ordered now, and come with a later answer."""
    form = getattr(params, "format", None)
    if form not in FORMATS:
        raise JsonRpcInvalidParams(f"The format must be one of {', '.join(FORMATS)}.")
    document = ls.document(params.textDocument.uri)
    if document is None or not document.blocks:
        return None
    position = getattr(params, "position", None)
    blocks = (document.block_at(position.line) or document.blocks[0],) if position else document.blocks
    analyses = [analysis for block in blocks if (analysis := document.analysis(block))]
    for analysis in analyses if form != "text" else ():
        if "figures" not in analysis.wishes.stages:
            document.ask(analysis, replace(analysis.wishes, stages=analysis.wishes.stages | {"figures"}))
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
