"""Edits for the client to apply."""

from __future__ import annotations

from collections.abc import Iterable

from lsprotocol import types

from painleve_lsp.server.core import Server
from painleve_lsp.server.documents import Document
from painleve_lsp.syntax.source import Span


def workspace_edit(ls: Server, document: Document, edits: Iterable[tuple[Span, str]]) -> types.WorkspaceEdit:
    """It keeps the file's line endings, and names the version, so that the client refuses it on another."""
    lines = document.lines
    changes = [
        types.TextEdit(range=lines.range(span), new_text=lines.with_endings(text)) for span, text in edits
    ]
    if not ls.abilities.versioned_edits:
        return types.WorkspaceEdit(changes={document.uri: changes})
    target = types.OptionalVersionedTextDocumentIdentifier(uri=document.uri, version=document.version)
    return types.WorkspaceEdit(document_changes=[types.TextDocumentEdit(text_document=target, edits=changes)])
