"""Renaming within a block. It is refused unless the block then reads as the same mathematics."""

from __future__ import annotations

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from painleve_lsp.model.assembly import read_block
from painleve_lsp.model.reading import Reading
from painleve_lsp.server.core import Server
from painleve_lsp.server.features.edits import workspace_edit
from painleve_lsp.server.features.navigation import Symbol, symbol_at
from painleve_lsp.syntax.lexer import tokenize
from painleve_lsp.syntax.source import shorten


class Refusal(JsonRpcException):
    CODE = types.LSPErrorCodes.RequestFailed.value
    MESSAGE = "The name cannot be changed."


def prepare(ls: Server, params: types.PrepareRenameParams) -> types.Range | None:
    symbol = symbol_at(ls, params.text_document.uri, params.position)
    return symbol.document.lines.range(symbol.here.span) if symbol else None


def rename(ls: Server, params: types.RenameParams) -> types.WorkspaceEdit | None:
    symbol = symbol_at(ls, params.text_document.uri, params.position)
    if symbol is None:
        return None
    spelling = params.new_name.strip()
    _check(symbol, spelling)
    spans = sorted({item.span for item in symbol.everywhere})
    return workspace_edit(ls, symbol.document, [(span, spelling) for span in spans])


def _check(symbol: Symbol, spelling: str) -> None:
    before, old = symbol.block.reading, symbol.here.name
    if len(tokenize(spelling)) != 1 or not spelling[:1].isalpha():
        raise Refusal(f"'{shorten(spelling)}' is not a name.")
    if any(notice.severity == "error" for notice in before.problems):
        raise Refusal("Mend the errors in this block first: they may hide uses of the name.")
    lines = symbol.block.text.split("\n")
    for line, column, _, end in sorted({i.span.moved(-symbol.block.start) for i in symbol.everywhere})[::-1]:
        lines[line] = lines[line][:column] + spelling + lines[line][end:]
    after = read_block("\n".join(lines))
    pairs = {(a.name, b.name) for a, b in zip(before.occurrences, after.occurrences)}
    new = next((b for a, b in pairs if a == old), old)
    if new != old and any(item.name == new for item in before.occurrences):
        raise Refusal(f"The block already has a name '{spelling}'.")
    if _shape(before, {old: new}) != _shape(after, {}):
        subscripts = " Subscripts and primes do not follow the renaming of a variable."
        why = subscripts if symbol.here.role == "variable" else ""
        raise Refusal(f"With '{spelling}' for '{old}' the block would mean something else.{why}")


def _shape(reading: Reading, renamed: dict[str, str]) -> object:
    """What each name is and how the block divides: the same only if nothing but spelling changed."""
    system = reading.system
    return (
        [(renamed.get(item.name, item.name), item.role) for item in reading.occurrences],
        [statement.keyword for statement in reading.statements],
        system and [renamed.get(variable, variable) for variable in system.variables],
        [notice for notice in reading.problems if notice.severity == "error"],
    )
