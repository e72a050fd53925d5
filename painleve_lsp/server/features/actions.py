"""Code actions: quick fixes of the input, insertions of results, and the block's commands."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from lsprotocol import types

from painleve_lsp.model.document import Block
from painleve_lsp.notation.pasted import rewrite_line
from painleve_lsp.report import menu
from painleve_lsp.report.actions import Action, actions
from painleve_lsp.report.faults import NOTATION_NAMES
from painleve_lsp.server.abilities import PICK
from painleve_lsp.server.core import Server
from painleve_lsp.server.documents import Document
from painleve_lsp.server.features.commands import called, offers, report_offer
from painleve_lsp.server.features.edits import workspace_edit
from painleve_lsp.server.features.insertions import INSERT
from painleve_lsp.syntax.source import Span

_Kind = types.CodeActionKind
OPTIONS = types.CodeActionOptions(code_action_kinds=[_Kind.QuickFix, _Kind.RefactorRewrite])
_MOST_PASTED_LINES = 20
_MOST_IN_SUMMARY = 8
_MOST_OF_A_KIND = {"let": 2, "solution": 2}


def code_actions(ls: Server, params: types.CodeActionParams) -> list[types.CodeAction] | list[types.Command]:
    if (publisher := ls.publisher(params.text_document.uri)) is None:
        return []
    document = publisher.document
    block = document.block_at(params.range.start.line) or document.block_at(params.range.end.line)
    if block is None:
        return []
    document.focus(block)
    state = document.state(block)
    offered = (report_offer(ls), *offers(state)) if document.analysis(block) else ()
    commands = [called(offer.title, offer.command, document, block) for offer in offered]
    if not ls.abilities.action_literals:
        return commands

    def wanted(found: Iterable[types.CodeAction]) -> list[types.CodeAction]:
        return [action for action in found if _is_wanted(action, params.context)]

    pasted = _pasted(ls, document, params) if document.language == "painleve" else ()
    fixes = wanted([*pasted, *_fixes(ls, document, block, params)])
    results = actions(state, document.lines.text)
    if not publisher.summarises:
        return [*fixes, *wanted([*(_result(ls, document, r) for r in results), *map(_running, commands)])]
    fixes = fixes[: _MOST_IN_SUMMARY - 1]
    last = wanted(map(_running, [*commands[1:], *commands[:1]]))[: _MOST_IN_SUMMARY - 1 - len(fixes)]
    room = _MOST_IN_SUMMARY - len(fixes) - len(last)
    return [*fixes, *wanted(_likeliest(ls, document, block, results, room)), *last]


def _running(command: types.Command) -> types.CodeAction:
    return types.CodeAction(title=command.title, kind=_Kind.QuickFix, command=command)


def _likeliest(
    ls: Server, document: Document, block: Block, results: list[Action], room: int
) -> list[types.CodeAction]:
    """Many results of a kind make one choice. A client that has no picker gets each after the one before."""
    picker = PICK if ls.abilities.picks else INSERT if ls.abilities.asks_and_edits else None
    found = []
    for kind, group in menu.by_kind(results).items():
        if len(group) <= _MOST_OF_A_KIND.get(kind, 1):
            found += [_result(ls, document, action) for action in group]
        elif picker:
            found.append(_running(called(menu.invitation(kind, len(group)), picker, document, block, kind)))
        else:
            found.append(_result(ls, document, group[0]))
    for action in found:
        action.kind = _Kind.QuickFix  # Editors sort by kind, which would undo the order.
    if len(found) > room and picker:
        found[room - 1] = _running(called("Insert another result…", picker, document, block, "all"))
    return found[:room]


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


def _result(ls: Server, document: Document, action: Action) -> types.CodeAction:
    """Insertions count as quick fixes, so that they are offered on the diagnostics that announce them."""
    return types.CodeAction(
        title=action.title,
        kind=_Kind.QuickFix if action.kind == "insert" else _Kind.RefactorRewrite,
        edit=workspace_edit(ls, document, action.edits),
    )
