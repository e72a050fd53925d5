"""Code actions: quick fixes of the input, insertions of results, and the block's commands."""

from __future__ import annotations

from collections.abc import Iterator

from lsprotocol import types

from painleve_lsp.model.document import Block
from painleve_lsp.notation.pasted import rewrite_line
from painleve_lsp.report.actions import actions
from painleve_lsp.report.faults import NOTATION_NAMES
from painleve_lsp.server.core import Server
from painleve_lsp.server.documents import Document
from painleve_lsp.server.features.commands import offers
from painleve_lsp.server.features.edits import workspace_edit
from painleve_lsp.syntax.source import Span

_Kind = types.CodeActionKind
OPTIONS = types.CodeActionOptions(code_action_kinds=[_Kind.QuickFix, _Kind.RefactorRewrite])
_MOST_PASTED_LINES = 20


def code_actions(ls: Server, params: types.CodeActionParams) -> list[types.CodeAction] | list[types.Command]:
    document = ls.document(params.text_document.uri)
    if document is None:
        return []
    block = document.block_at(params.range.start.line) or document.block_at(params.range.end.line)
    if block is None:
        return []
    document.focus(block)
    commands = [
        types.Command(title=title, command=command.command, arguments=command.arguments)
        for command, title in offers(ls, document, block)
    ]
    if not ls.abilities.action_literals:
        return commands
    found = [
        *_pasted(ls, document, params),
        *_fixes(ls, document, block, params),
        *_results(ls, document, block),
        *(types.CodeAction(title=c.title, kind=_Kind.QuickFix, command=c) for c in commands),
    ]
    return [action for action in found if _is_wanted(action, params.context)]


def _is_wanted(action: types.CodeAction, context: types.CodeActionContext) -> bool:
    kind = _Kind(action.kind).value
    return not context.only or any(kind == only or kind.startswith(only + ".") for only in context.only)


def _pasted(ls: Server, document: Document, params: types.CodeActionParams) -> Iterator[types.CodeAction]:
    """A line in another notation is rewritten. Where that would be a guess, the action says why not."""
    for number in range(params.range.start.line, params.range.end.line + 1)[:_MOST_PASTED_LINES]:
        line = document.lines.line(number)
        if (rewrite := rewrite_line(line)) is None:
            continue
        which = "this line" if params.range.start.line == params.range.end.line else f"line {number + 1}"
        action = types.CodeAction(
            title=f"Rewrite {which} from {NOTATION_NAMES[rewrite.notation]}",
            kind=_Kind.QuickFix,
            diagnostics=[
                d for d in params.context.diagnostics if (d.code, d.range.start.line) == ("syntax", number)
            ],
        )
        if rewrite.text is not None:
            action.edit = workspace_edit(ls, document, [(Span(number, 0, number, len(line)), rewrite.text)])
            action.is_preferred = True
            yield action
        elif ls.abilities.disabled_actions:
            action.disabled = types.CodeActionDisabled(reason=rewrite.problem or "")
            yield action


def _fixes(
    ls: Server, document: Document, block: Block, params: types.CodeActionParams
) -> Iterator[types.CodeAction]:
    for notice in block.problems:
        if notice.span.line <= params.range.end.line and params.range.start.line <= notice.span.end_line:
            place = document.lines.range(notice.span)
            for fix in notice.fixes:
                yield types.CodeAction(
                    title=fix.title,
                    kind=_Kind.QuickFix,
                    diagnostics=[
                        d for d in params.context.diagnostics if (d.code, d.range) == ("syntax", place)
                    ],
                    is_preferred=len(notice.fixes) == 1,
                    edit=workspace_edit(ls, document, [(fix.span, fix.text)]),
                )


def _results(ls: Server, document: Document, block: Block) -> Iterator[types.CodeAction]:
    """Insertions count as quick fixes, so that they are offered on the diagnostics that announce them."""
    for action in actions(document.state(block), document.lines.text):
        yield types.CodeAction(
            title=action.title,
            kind=_Kind.QuickFix if action.kind == "insert" else _Kind.RefactorRewrite,
            edit=workspace_edit(ls, document, [(edit.span, edit.text) for edit in action.edits]),
        )
