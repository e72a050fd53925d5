"""Choosing among a block's results, and inserting one: what the pickers and the panel's buttons call."""

from __future__ import annotations

from lsprotocol import types

from painleve_lsp.model.document import Block
from painleve_lsp.report import menu
from painleve_lsp.report.actions import Action, actions
from painleve_lsp.server.core import Server
from painleve_lsp.server.documents import Document
from painleve_lsp.server.features.edits import workspace_edit
from painleve_lsp.server.messages import ResultsParams

INSERT = "painleve.insert"


def _chosen(document: Document, block: Block, choice: str) -> list[Action]:
    return menu.chosen(actions(document.state(block), document.lines.text), choice)


def results(ls: Server, params: ResultsParams) -> list[dict[str, object]]:
    document = ls.document(params.textDocument.uri)
    if document is None or (block := document.block_at(params.position.line)) is None:
        return []
    return [
        {
            "key": menu.key(action.insertion),
            "kind": menu.kind(action.insertion),
            "title": action.title,
            "text": "".join(edit.text for edit in action.edits).strip("\r\n"),
        }
        for action in _chosen(document, block, params.choice)
    ]


async def insert(ls: Server, document: Document, block: Block, choice: str) -> None:
    """Where the choice leaves several results, the user is asked."""
    found = _chosen(document, block, choice)
    edits = {
        f"{number}. {action.title}": workspace_edit(ls, document, action.edits)
        for number, action in enumerate(found, 1)
    }
    title = next(iter(edits), None)
    if title is None:
        ls.tell("There is nothing to insert: the block has it already, or has changed.")
        return
    if len(edits) > 1:
        version, items = document.version, [types.MessageActionItem(title) for title in edits]
        question = types.ShowMessageRequestParams(types.MessageType.Info, "Insert which result?", items)
        answer = await ls.window_show_message_request_async(question)
        if answer is None or answer.title not in edits or document.version != version:
            return
        title = answer.title
    await ls.workspace_apply_edit_async(types.ApplyWorkspaceEditParams(edits[title], "Insert a result"))
