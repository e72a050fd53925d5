"""Which documents are papers, what they include, and the features that are left to other servers."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable
from functools import partial, wraps
from pathlib import Path
from typing import Any

from pygls.uris import to_fs_path

from painleve_lsp.runtime.inclusions import Inclusions
from painleve_lsp.server.core import Server
from painleve_lsp.server.documents import Document, identity
from painleve_lsp.server.papers import CELL, LANGUAGES, CellDocument, PaperDocument


def kind_of(ls: Server, uri: str, language: str) -> Callable[..., Document]:
    if language not in LANGUAGES:
        return CellDocument if uri.startswith(CELL) else Document
    path = _path(uri)
    uris = [folder.uri for folder in ls.workspace.folders.values()] + ([ls.root] if ls.root else [])
    inclusions = (
        Inclusions(path, list(filter(None, map(_path, uris))), partial(_open_text, ls)) if path else None
    )
    return partial(PaperDocument, LANGUAGES[language], inclusions)


def _path(uri: str) -> Path | None:
    path = to_fs_path(uri)
    return Path(path) if path and os.path.isabs(path) and "\0" not in path else None


def _open_text(ls: Server, path: Path) -> str | None:
    publisher = ls.publishers.get(identity(path.as_uri()))
    return publisher.document.lines.text if publisher and publisher.document.is_open else None


def refresh(ls: Server, edited: str | None = None) -> None:
    """Read again the papers that include the edited document, or a file that has changed on disk."""
    path = _path(edited) if edited else None
    for publisher in ls.publishers.values():
        paper = publisher.document
        if isinstance(paper, PaperDocument) and paper.inclusions:
            is_stale = path is not None and paper.includes(path) if edited else paper.inclusions.has_changed()
            if is_stale:
                publisher.write(paper.lines.text, paper.version)


def outside_papers(handler: Callable[..., Any]) -> Callable[..., Any]:
    """In a paper the handler's feature belongs to the server of that language."""

    def is_paper(ls: Server, params: Any) -> bool:
        publisher = ls.publishers.get(identity(params.text_document.uri))
        return publisher is not None and isinstance(publisher.document, PaperDocument)

    @wraps(handler)
    def at_once(ls: Server, params: Any) -> Any:
        return None if is_paper(ls, params) else handler(ls, params)

    @wraps(handler)
    async def awaited(ls: Server, params: Any) -> Any:
        return None if is_paper(ls, params) else await handler(ls, params)

    return awaited if inspect.iscoroutinefunction(handler) else at_once
