"""What can be asked of a block. Each command takes a document's URI and any line of the block."""

from __future__ import annotations

from collections.abc import Awaitable, Callable, Iterator
from dataclasses import replace

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from painleve_lsp.model.document import Block
from painleve_lsp.results.block import Stage, applies
from painleve_lsp.server.abilities import SHOW_REPORT
from painleve_lsp.server.analyses import SOLVING
from painleve_lsp.server.core import Server
from painleve_lsp.server.documents import Document
from painleve_lsp.server.features.report import open_report

DEEPEN = "painleve.deepen"
SOLVE = "painleve.solve"
TRUNCATE = "painleve.truncate"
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


COMMANDS: dict[str, Callable[[Server, Document, Block], Awaitable[None]]] = {
    DEEPEN: deepen,
    SOLVE: solve,
    TRUNCATE: truncate,
    OPEN_REPORT: open_report,
}


async def execute(ls: Server, params: types.ExecuteCommandParams) -> None:
    match params.arguments:
        case [str(uri), int(line)] if params.command in COMMANDS:
            document = ls.document(uri)
            if document is None or not document.blocks:
                ls.tell("There is no equation here.")
            else:
                await COMMANDS[params.command](ls, document, document.block_at(line) or document.blocks[0])
        case _:
            raise JsonRpcInvalidParams(f"The commands are {', '.join(COMMANDS)}; each takes [uri, line].")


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


def offers(ls: Server, document: Document, block: Block) -> Iterator[tuple[types.Command, str]]:
    """The commands that would do something for the block: titled for a lens, and a title for an action."""
    analysis = document.analysis(block)
    if analysis is None:
        return

    def command(title: str, name: str) -> types.Command:
        return types.Command(title=title, command=name, arguments=[document.uri, block.line - 1])

    yield command("Report", SHOW_REPORT if ls.abilities.shows_report else OPEN_REPORT), "Show the report"
    outcome = analysis.outcome
    if outcome is None:
        return

    def remains(stage: Stage) -> bool:
        return stage not in outcome.stages and applies(stage, analysis.system, outcome.results)

    if remains("solve"):
        yield command("Solve", SOLVE), "Look for exact solutions and first integrals"
    if remains("truncate"):
        yield command("Truncate", TRUNCATE), "Run the truncation (singular manifold method, Lax pair)"
    if remains("deep") or any(stop.reason in ("time", "cancelled", "crash") for stop in outcome.stops):
        budget = f"{outcome.budget * _DEEPER:g} s"
        yield command(f"Go deeper ({budget})", DEEPEN), f"Go deeper, with a budget of {budget}"
