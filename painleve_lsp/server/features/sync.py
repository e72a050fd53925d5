"""The text of open documents, and where the cursor is."""

from __future__ import annotations

from typing import Any

from lsprotocol import types

from painleve_lsp.server.core import Server
from painleve_lsp.server.documents import identity
from painleve_lsp.server.features import papers


def did_open(ls: Server, params: types.DidOpenTextDocumentParams) -> None:
    item = params.text_document
    ls.add(item.uri, item.text, item.version, papers.kind_of(ls, item.uri, item.language_id))
    papers.refresh(ls, item.uri)


def did_change(ls: Server, params: types.DidChangeTextDocumentParams) -> None:
    publisher = ls.publishers.get(identity(params.text_document.uri))
    if publisher is None or not publisher.document.is_open:
        return
    for change in params.content_changes:
        text = change.text
        # The server asks for whole texts, but some clients send ranges all the same.
        if isinstance(change, types.TextDocumentContentChangePartial):
            text = publisher.document.lines.replaced(change.range, text)
        publisher.write(text, params.text_document.version)
    papers.refresh(ls, params.text_document.uri)


def did_close(ls: Server, params: types.DidCloseTextDocumentParams) -> None:
    ls.remove(identity(params.text_document.uri))
    papers.refresh(ls, params.text_document.uri)
    ls.files_changed.set()


def did_move_cursor(ls: Server, params: Any) -> None:
    if document := ls.document(params.textDocument.uri):
        document.focus(document.block_at(params.position.line))
