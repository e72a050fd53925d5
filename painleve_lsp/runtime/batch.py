"""Blocking analysis of many blocks, for the command line and the Python API."""

from __future__ import annotations

import atexit
import os
import queue
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import TypeVar

from painleve_lsp.model.system import System
from painleve_lsp.results.block import CHECK, Stage
from painleve_lsp.results.outcome import Outcome
from painleve_lsp.runtime.engine import Engine
from painleve_lsp.runtime.jobs import DEFAULT_MEMORY, Request

T = TypeVar("T")

DEFAULT_BUDGET = 60.0
_MOST_CORES = 4

# By process id: a forked child inherits its parent's engine, but neither its threads nor its workers.
_engines: dict[int, Engine] = {}
_locks: dict[int, threading.Lock] = {}


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def warm() -> Engine:
    """This process's engine. The first call starts a worker, without waiting for it."""
    pid = os.getpid()
    with _locks.setdefault(pid, threading.Lock()):
        if pid not in _engines:
            _engines[pid] = Engine(min(available_cores(), _MOST_CORES))
        return _engines[pid]


@atexit.register
def _close() -> None:
    if engine := _engines.pop(os.getpid(), None):
        engine.close()


def run(
    systems: Sequence[System],
    stages: tuple[Stage, ...] = CHECK,
    *,
    budget: float | None = None,
    memory: int | None = None,
    cache: bool = True,
    on_update: Callable[[int, Outcome], None] | None = None,
) -> list[Outcome]:
    """The outcome of each system. `on_update` hears of each step, in the caller's thread.

    A system's own `option budget` comes before `budget`. An exception, such as Ctrl-C, stops the work.
    """
    engine = warm()
    news: queue.SimpleQueue[tuple[int, Outcome]] = queue.SimpleQueue()
    outcomes = [Outcome()] * len(systems)
    started = []

    def listen(position: int, outcome: Outcome) -> None:
        news.put((position, outcome))

    try:
        for position, system in enumerate(systems):
            seconds = system.options.budget or budget or DEFAULT_BUDGET
            request = Request(system, stages, seconds, memory or DEFAULT_MEMORY, "disk" if cache else "none")
            started.append(engine.submit(request, partial(listen, position)))
        unfinished = len(systems)
        while unfinished:
            position, outcomes[position] = take(news)
            unfinished -= not outcomes[position].pending
            if on_update is not None:
                on_update(position, outcomes[position])
    finally:
        for job in started:
            engine.release(job)
    return outcomes


def take(news: queue.SimpleQueue[T]) -> T:
    """Windows does not deliver Ctrl-C to a wait without a timeout."""
    while True:
        with suppress(queue.Empty):
            return news.get(timeout=0.5)
