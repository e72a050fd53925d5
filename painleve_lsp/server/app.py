"""Which handler answers which message."""

from __future__ import annotations

import logging
from collections.abc import Callable

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from painleve_lsp.runtime.engine import Engine
from painleve_lsp.server import messages
from painleve_lsp.server.core import Server
from painleve_lsp.server.features import (
    actions,
    commands,
    completion,
    hints,
    hover,
    insertions,
    lenses,
    lifecycle,
    navigation,
    outline,
    panel,
    papers,
    rename,
    report,
    sync,
    tokens,
    watching,
)


def _did_move_cursor(ls: Server, params: messages.Place) -> None:
    sync.did_move_cursor(ls, params)
    if publisher := ls.publisher(params.textDocument.uri):
        publisher.point(params.position.line)


_HANDLERS: dict[str, Callable[..., object]] = {
    types.INITIALIZE: lifecycle.initialize,
    types.INITIALIZED: lifecycle.initialized,
    types.WORKSPACE_DID_CHANGE_CONFIGURATION: lifecycle.did_change_configuration,
    types.WORKSPACE_DID_CHANGE_WATCHED_FILES: watching.did_change_files,
    types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS: watching.did_change_folders,
    types.WORKSPACE_EXECUTE_COMMAND: commands.execute,
    types.TEXT_DOCUMENT_DID_OPEN: sync.did_open,
    types.TEXT_DOCUMENT_DID_CHANGE: sync.did_change,
    types.TEXT_DOCUMENT_DID_CLOSE: sync.did_close,
    types.TEXT_DOCUMENT_HOVER: hover.hover,
    types.TEXT_DOCUMENT_INLAY_HINT: hints.inlay_hints,
    types.TEXT_DOCUMENT_CODE_LENS: lenses.code_lenses,
    types.TEXT_DOCUMENT_CODE_ACTION: actions.code_actions,
    types.TEXT_DOCUMENT_COMPLETION: papers.outside_papers(completion.complete),
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL: papers.outside_papers(tokens.semantic_tokens),
    types.TEXT_DOCUMENT_DOCUMENT_SYMBOL: papers.outside_papers(outline.symbols),
    types.TEXT_DOCUMENT_FOLDING_RANGE: papers.outside_papers(outline.folding_ranges),
    types.TEXT_DOCUMENT_DEFINITION: papers.outside_papers(navigation.definition),
    types.TEXT_DOCUMENT_REFERENCES: papers.outside_papers(navigation.references),
    types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT: papers.outside_papers(navigation.highlights),
    types.TEXT_DOCUMENT_PREPARE_RENAME: papers.outside_papers(rename.prepare),
    types.TEXT_DOCUMENT_RENAME: papers.outside_papers(rename.rename),
    messages.CURSOR: _did_move_cursor,
    messages.REPORT: report.report,
    messages.PANEL: panel.panel,
    messages.PLOT: panel.plot,
    messages.EXCERPT: panel.excerpt,
    messages.RESULTS: insertions.results,
}
_OPTIONS = {
    types.TEXT_DOCUMENT_CODE_ACTION: actions.OPTIONS,
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL: tokens.LEGEND,
}


def _is_fault(record: logging.LogRecord) -> bool:
    """pygls also logs a refusal that a handler made on purpose, and a cancellation that came late."""
    refusal = isinstance(record.exc_info, tuple) and isinstance(record.exc_info[1], JsonRpcException)
    return record.levelno >= logging.ERROR and not refusal


def create(engine: Engine) -> Server:
    logging.getLogger("pygls.protocol.json_rpc").addFilter(_is_fault)
    server = Server(engine)
    for method, handler in _HANDLERS.items():
        server.feature(method, _OPTIONS.get(method))(handler)
    for name, command in commands.COMMANDS.items():
        server.command(name)(command)
    return server
