"""One cancellable progress report, for all the work that lasts."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from uuid import uuid4

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.progress import Progress

from painleve_lsp.report.faults import STAGES
from painleve_lsp.server.analyses import Analysis

_PATIENCE_SECONDS = 0.5
_UPDATE_SECONDS = 0.2


async def follow(progress: Progress, running: Callable[[], list[Analysis]]) -> None:
    """Report until nothing runs. Work that ends soon is not reported."""
    await asyncio.sleep(_PATIENCE_SECONDS)
    while running():
        token = str(uuid4())
        try:
            await progress.create_async(token)
        except JsonRpcException:
            return
        await _report(progress, token, running)
        await asyncio.sleep(_PATIENCE_SECONDS)


async def _report(progress: Progress, token: str, running: Callable[[], list[Analysis]]) -> None:
    cancellation, message = progress.tokens[token], _describe(running())
    progress.begin(token, types.WorkDoneProgressBegin(title="Painlevé", cancellable=True, message=message))
    while (analyses := running()) and not cancellation.cancelled():
        if message != (message := _describe(analyses)):
            progress.report(token, types.WorkDoneProgressReport(cancellable=True, message=message))
        await asyncio.sleep(_UPDATE_SECONDS)
    for analysis in analyses:
        analysis.cancel()
    progress.end(token, types.WorkDoneProgressEnd())


def _describe(analyses: list[Analysis]) -> str:
    if len(analyses) == 1 and (outcome := analyses[0].outcome) and outcome.pending:
        return STAGES[outcome.pending[0]].removeprefix("the ")
    return f"{len(analyses)} block{'s' * (len(analyses) != 1)} to go"
