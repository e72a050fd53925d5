"""What can be asked of a block. Each command takes a document's URI and any line of the block."""

from __future__ import annotations

from collections.abc import Awaitable, Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from painleve_lsp.model.document import Block
from painleve_lsp.report.state import State
from painleve_lsp.results.block import Stage, applies
from painleve_lsp.server.abilities import SHOW_REPORT
from painleve_lsp.server.analyses import SOLVING
from painleve_lsp.server.core import Server
from painleve_lsp.server.documents import Document
from painleve_lsp.server.features.insertions import INSERT, insert
from painleve_lsp.server.features.report import block_near, open_report

DEEPEN = "painleve.deepen"
SOLVE = "painleve.solve"
TRUNCATE = "painleve.truncate"
CANCEL = "painleve.cancel"
OPEN_REPORT = "painleve.openReport"

_DEEPER = 4
_MOST_PATIENCE = _DEEPER**8


async def deepen(ls: Server, document: Document, block: Block) -> None:
    await _ask(ls, document, block, ("deep",), _DEEPER)


async def solve(ls: Server, document: Document, block: Block) -> None:
    await _ask(ls, document, block, SOLVING)


async def truncate(ls: Server, document: Document, block: Block) -> None:
    if block.system is not None and len(block.system.variables) == 1:
        ls.tell("The singular manifold method is for partial differential equations.")
    else:
        await _ask(ls, document, block, ("truncate",))


async def cancel(ls: Server, document: Document, block: Block) -> None:
    if (analysis := document.analysis(block)) is not None:
        analysis.cancel()


COMMANDS: dict[str, Callable[..., Awaitable[None]]] = {
    DEEPEN: deepen,
    SOLVE: solve,
    TRUNCATE: truncate,
    CANCEL: cancel,
    OPEN_REPORT: open_report,
    INSERT: insert,
}


async def execute(ls: Server, params: types.ExecuteCommandParams) -> None:
    match params.arguments:
        case [str(uri), int(line), str(choice)] if params.command == INSERT:
            more = [choice]
        case [str(uri), int(line)] if params.command in COMMANDS and params.command != INSERT:
            more = []
        case _:
            raise JsonRpcInvalidParams(
                f"The commands are {', '.join(COMMANDS)}; each takes [uri, line], and the last a choice too."
            )
    document = ls.document(uri)
    if document is None or (block := block_near(document, line)) is None:
        ls.tell("There is no equation here.")
    else:
        await COMMANDS[params.command](ls, document, block, *more)


async def _ask(
    ls: Server, document: Document, block: Block, stages: tuple[Stage, ...], factor: int = 1
) -> None:
    analysis = document.analysis(block)
    if analysis is None:
        ls.tell("This block has an error, and cannot be analysed.")
        return
    wishes = analysis.wishes
    patience = min(wishes.patience * factor, _MOST_PATIENCE)
    document.ask(analysis, replace(wishes, stages=wishes.stages.union(stages), patience=patience))
    await analysis.finish()


class Offer(NamedTuple):
    """`label` is short, for a lens or a button; `title` is for a menu."""

    command: str
    label: str
    title: str


def called(title: str, command: str, document: Document, block: Block, *more: str) -> types.Command:
    return types.Command(title=title, command=command, arguments=[document.uri, block.line - 1, *more])


def report_offer(ls: Server) -> Offer:
    return Offer(SHOW_REPORT if ls.abilities.shows_report else OPEN_REPORT, "Report", "Show the report")


def offers(state: State) -> Iterator[Offer]:
    """The commands that would find more about the block."""
    if (outcome := state.outcome) is None:
        return

    def remains(stage: Stage) -> bool:
        return stage not in outcome.stages and applies(stage, state.system, outcome.results)

    if remains("solve"):
        yield Offer(SOLVE, "Solve", "Look for exact solutions and first integrals")
    if remains("truncate"):
        yield Offer(TRUNCATE, "Truncate", "Run the truncation (singular manifold method, Lax pair)")
    if remains("deep") or any(stop.reason in ("time", "cancelled", "crash") for stop in outcome.stops):
        budget = f"{outcome.budget * _DEEPER:g} s"
        yield Offer(DEEPEN, f"Go deeper ({budget})", f"Go deeper, with a budget of {budget}")
