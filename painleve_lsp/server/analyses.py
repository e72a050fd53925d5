"""The analysis of one block's mathematics, as the event loop sees it."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from painleve_lsp.model.system import System
from painleve_lsp.results.block import CHECK, QUICK, REPORT, SOLVE, Stage
from painleve_lsp.results.outcome import Outcome
from painleve_lsp.runtime.engine import Engine
from painleve_lsp.runtime.jobs import Job, Request, Urgency
from painleve_lsp.server.settings import Settings

SOLVING = tuple(stage for stage in SOLVE if stage not in CHECK)


@dataclass(frozen=True, slots=True)
class Wishes:
    """What the user asked of a block beyond the settings: stages, and a multiple of the budget."""

    stages: frozenset[Stage] = frozenset()
    patience: int = 1


def request(system: System, wishes: Wishes, settings: Settings, is_open: bool) -> Request:
    """After the check come the stages that were asked for, so that they get most of the budget."""
    stages = [stage for stage in CHECK if stage != "deep" or settings.deep or stage in wishes.stages]
    stages += [stage for stage in REPORT if stage in wishes.stages]
    if is_open and settings.solve:
        stages += SOLVING
    if is_open and settings.truncate:
        stages.append("truncate")
    budget = (system.options.budget or settings.budget) * wishes.patience
    once = tuple(dict.fromkeys(stages))
    return Request(system, once, budget, settings.memory, "disk" if settings.cache else "memory")


class Analysis:
    """`changed` is called when `outcome` or `running` changes."""

    def __init__(self, system: System, engine: Engine, changed: Callable[[Analysis], None]) -> None:
        self.system = system
        self.wishes = Wishes()
        self.outcome: Outcome | None = None
        self._engine = engine
        self._changed = changed
        self._job: Job | None = None
        self._runs = 0
        self._ended = asyncio.Event()

    @property
    def running(self) -> bool:
        return not self._ended.is_set()

    @property
    def has_verdict(self) -> bool:
        """Whether the stages that answer a keystroke have ended."""
        return self.outcome is not None and {*QUICK}.isdisjoint(self.outcome.pending)

    def follows(self, wanted: Request) -> bool:
        return self._job is not None and self._job.request == wanted

    def start(self, wanted: Request, urgency: Urgency) -> None:
        """Replace the job. What the old one found or began is not lost, since the new one comes first."""
        self._runs += 1
        listener = partial(self._relay, asyncio.get_running_loop(), self._runs)
        old, self._job = self._job, self._engine.submit(wanted, listener, urgency)
        if old is not None:
            self._engine.release(old)
        self._ended.clear()

    def prioritise(self, urgency: Urgency) -> None:
        if self._job is not None and self.running:
            self._engine.prioritise(self._job, urgency)

    def cancel(self) -> None:
        if self._job is not None and self.running:
            self._engine.cancel(self._job)

    def discard(self) -> None:
        if self._job is not None:
            self._engine.release(self._job)
        self._job = None
        self._runs += 1
        self._ended.set()

    async def finish(self) -> None:
        """Wait for the end. Cancelling the wait cancels the work."""
        try:
            await self._ended.wait()
        except asyncio.CancelledError:
            self.cancel()
            raise

    def _relay(self, loop: asyncio.AbstractEventLoop, run: int, outcome: Outcome) -> None:
        # The loop closes before the engine does.
        with suppress(RuntimeError):
            loop.call_soon_threadsafe(self._receive, run, outcome)

    def _receive(self, run: int, outcome: Outcome) -> None:
        if run == self._runs:
            self.outcome = outcome
            if not outcome.pending:
                self._ended.set()
            self._changed(self)
