"""Warm worker processes: giving them tasks, holding them to their limits, and replacing them."""

from __future__ import annotations

import logging
import math
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import count

from painleve_lsp.model.plain import Printer
from painleve_lsp.results.block import Results, Stage
from painleve_lsp.results.outcome import StopReason
from painleve_lsp.runtime import wire
from painleve_lsp.runtime.cache import Record
from painleve_lsp.runtime.clock import Clock
from painleve_lsp.runtime.jobs import Task
from painleve_lsp.runtime.process import Process
from painleve_lsp.runtime.queueing import Backlog, Tier, competes, tier_of

log = logging.getLogger(__name__)
step_log = logging.getLogger("painleve_lsp.steps")

_TICK_SECONDS = 0.05
_SLOW_SECONDS = 0.1
# An interrupted worker that has not answered by then is inside FLINT, and is killed.
_GRACE_SECONDS = 0.5
_IMPORT_SECONDS = 120.0
_FAILURES_TO_GIVE_UP = 3
# Python and FLINT give little memory back, so a worker that has grown is replaced.
_RETIRING_MEGABYTES = 120
_RETIRING_TASKS = 2000
_OUT_OF_TIME = "signal SIGPROF"
_LOGGED_CHARACTERS = 80


@dataclass(eq=False, slots=True)
class _Run:
    """A task in a worker. It may take `seconds` of a block's `budget`.

    `lost` is what the clock had lost to suspensions when the run was ordered.
    """

    task: Task
    number: int
    ordered: float
    lost: float
    suspended: bool = False
    started: float | None = None
    seconds: float = math.inf
    budget: float = math.inf
    memory: int = sys.maxsize

    def tighten(self) -> None:
        """Take the limits of the most generous waiter, if lower. A higher one gets a run of its own."""
        if waiters := self.task.waiters:
            job = max(waiters, key=lambda job: job.request.budget)
            if job.request.budget < self.budget:
                self.budget, self.seconds = job.request.budget, waiters[job]
            self.memory = min(self.memory, max(job.request.memory for job in waiters))


@dataclass(eq=False, slots=True)
class _Worker:
    """Booting until `ready`; then idle, or `busy` with `run`, or `busy` unwinding a run that was dropped."""

    process: Process = field(init=False)
    kill_at: float
    ready: bool = False
    busy: bool = False
    importing: bool = False
    run: _Run | None = None
    loaded: set[Stage] = field(default_factory=lambda: {"test"})
    megabytes: float = 0.0
    tasks: int = 0


class Pool:
    """Up to `cores` tasks of one tier run at once.

    An `interactive` pool has two more workers, so that urgent work need not wait, and keeps one idle.
    All methods run in the engine's thread; `post` brings a call there. `report` is told of a task that
    has yielded, or with a record, ended.
    """

    def __init__(
        self,
        pipeline: str,
        cores: int,
        interactive: bool,
        post: Callable[[Callable[[], None]], None],
        report: Callable[[Task, Record | None], None],
    ) -> None:
        self._pipeline = pipeline
        self._cores = cores
        self._interactive = interactive
        self._size = cores + 2 * interactive
        self._post = post
        self._report = report
        self._backlog = Backlog()
        self._workers: list[_Worker] = []
        self._failures = 0
        self._clock = Clock()
        self._measured = 0.0
        self._numbers = count(1)

    def review(self, task: Task) -> None:
        """Queue, move or stop the task, after a change in the jobs that hold it or wait for it."""
        worker = next((w for w in self._workers if w.run and w.run.task is task), None)
        if worker is not None:
            if not task.holders:
                self._drop(worker)
        elif task.waiters:
            self._backlog.put(task)
        else:
            self._backlog.discard(task)

    def warm(self) -> None:
        if not self._workers:
            self._spawn()

    def step(self) -> float | None:
        """Enforce limits and start what can start. Returns the seconds until the next step is due."""
        now = self._clock.now()
        if (elapsed := now - self._measured) >= _TICK_SECONDS:
            self._measured = now
            for worker in self._workers:
                self._measure(worker, now, elapsed)
        for worker in list(self._workers):
            self._supervise(worker, now)
        while any(self._try(tier, task, now) for tier, task in self._backlog.heads()):
            pass
        if self._interactive and not self._failures and all(w.busy for w in self._workers):
            self._spawn()
        working = self._backlog or any(w.busy or not w.ready for w in self._workers)
        return _TICK_SECONDS if working else None

    def close(self) -> None:
        workers, self._workers = self._workers, []
        for worker in workers:
            worker.process.kill()
        for worker in workers:
            worker.process.wait()

    def _try(self, tier: Tier, task: Task, now: float) -> bool:
        """Start the task and return True, or prepare for it."""
        running = [(tier_of(w.run.task), w.run.ordered, w) for w in self._workers if w.run]
        if (
            sum(competes(tier, other, now - since > _SLOW_SECONDS) for other, since, _ in running)
            >= self._cores
        ):
            return False
        if len(running) >= self._size - (self._interactive and tier > Tier.OPEN_QUICK):
            worst, _, victim = max(running, key=lambda entry: entry[:2])
            if worst > tier and self._interactive:
                self._drop(victim)
                return True
            return False
        if idle := [w for w in self._workers if w.ready and not w.busy]:
            # Dear stages gather in the workers that have already imported them.
            sign = -1 if task.stage == "test" else 1
            self._start(max(idle, key=lambda w: (task.stage in w.loaded, sign * len(w.loaded))), task, now)
            return True
        if all(w.ready for w in self._workers):
            self._spawn()
        return False

    def _start(self, worker: _Worker, task: Task, now: float) -> None:
        self._backlog.discard(task)
        worker.busy = worker.importing = True
        worker.run = _Run(task, next(self._numbers), now, self._clock.lost)
        worker.run.tighten()
        worker.kill_at = now + _IMPORT_SECONDS
        worker.tasks += 1
        worker.loaded.add(task.stage)
        verbose = step_log.isEnabledFor(logging.DEBUG)
        try:
            if verbose:
                self._log(worker.run, wire.Logged(f"begun on {_abridged(task)}", 0))
            worker.process.order(wire.Order(task.stage, task.system, task.known, worker.run.seconds, verbose))
        except RecursionError:
            worker.busy = False
            self._finish(worker, "internal", "RecursionError: the equation is nested too deeply")

    def _measure(self, worker: _Worker, now: float, elapsed: float) -> None:
        """Read the memory of a worker that has been busy a while, and spare it any time suspended."""
        run = worker.run
        if run is None or run.started is None or now - run.started <= _TICK_SECONDS:
            return
        worker.megabytes, suspended = worker.process.measure()
        if suspended:
            run.started, run.suspended = min(now, run.started + elapsed), True

    def _supervise(self, worker: _Worker, now: float) -> None:
        run = worker.run
        if (worker.busy or not worker.ready) and now > worker.kill_at:
            self._lose(worker, "no answer")
        elif run is not None and run.started is not None:
            run.tighten()
            if worker.megabytes > run.memory:
                self._retire(worker)
                self._finish(worker, "memory")
            elif now - run.started > run.seconds:
                self._interrupt(worker)
                self._finish(worker, "time")

    def _receive(self, worker: _Worker, reply: wire.Reply | None) -> None:
        if worker not in self._workers:
            return
        run = worker.run
        match reply:
            case None:
                self._lose(worker, worker.process.epitaph())
            case wire.Ready():
                worker.ready, worker.process.pid = True, reply.pid
            case wire.Started():
                self._failures, worker.importing = 0, False
                worker.kill_at = math.inf if run else self._clock.now() + _GRACE_SECONDS
                if run:
                    run.started = self._clock.now()
            case wire.Found() if run:
                run.task.partial = (run.task.partial or Results()).updated(reply.results)
                self._report(run.task, None)
            case wire.Logged() if run:
                self._log(run, reply)
            case wire.Ended():
                worker.busy = False
                grown = worker.megabytes > _RETIRING_MEGABYTES or worker.tasks >= _RETIRING_TASKS
                if grown or reply.reason == "memory":
                    self._retire(worker)
                if run and reply.traceback:
                    log.error("Internal error in the stage '%s':\n%s", run.task.stage, reply.traceback)
                self._finish(worker, reply.reason, reply.detail, reply.seconds)

    def _finish(
        self, worker: _Worker, reason: StopReason | None, detail: str = "", seconds: float | None = None
    ) -> None:
        run, worker.run = worker.run, None
        if run is None:
            return
        awake = self._awake(run)
        if seconds is None:
            seconds = awake
        elif run.suspended or self._clock.lost > run.lost:  # the worker's own clock ran on
            seconds = min(seconds, awake)
        if reason is not None:
            step_log.debug("[%d %s] stopped: %s", run.number, run.task.stage, reason)
        results = (run.task.partial or Results()) if reason is None else run.task.results
        log.debug("Ran '%s' for %.3f s: %s", run.task.stage, seconds, reason or "done")
        self._report(run.task, Record(results, seconds, reason, detail, run.budget, run.memory))

    def _awake(self, run: _Run) -> float:
        return 0.0 if run.started is None else self._clock.now() - run.started

    def _log(self, run: _Run, logged: wire.Logged) -> None:
        where = f"[{run.number} {run.task.stage}]"
        step_log.debug("%-15s %7.3f s %10d work  %s", where, self._awake(run), logged.work, logged.step)

    def _drop(self, worker: _Worker) -> None:
        """Stop the worker's run without a record. Its task starts anew if a job still waits for it."""
        run, worker.run = worker.run, None
        self._interrupt(worker)
        if run is not None:
            self.review(run.task)

    def _interrupt(self, worker: _Worker) -> None:
        worker.process.interrupt()
        if not worker.importing:
            worker.kill_at = self._clock.now() + _GRACE_SECONDS

    def _spawn(self) -> None:
        if len(self._workers) >= self._size:
            return
        worker = _Worker(kill_at=self._clock.now() + _IMPORT_SECONDS)
        try:
            worker.process = Process(self._pipeline, lambda r: self._post(partial(self._receive, worker, r)))
        except (OSError, RuntimeError) as error:
            self._count_failure(str(error))
        else:
            self._workers.append(worker)

    def _retire(self, worker: _Worker) -> None:
        self._workers.remove(worker)
        worker.process.kill()

    def _lose(self, worker: _Worker, cause: str) -> None:
        """The worker died or hangs. A task that had not begun is not to blame, and goes to another."""
        self._retire(worker)
        run = worker.run
        if run is not None and cause == _OUT_OF_TIME:
            self._finish(worker, "time")
        elif run is not None and run.started is not None:
            log.error("A worker ended in the stage '%s': %s", run.task.stage, cause)
            self._finish(worker, "crash", cause)
        elif run is not None or not worker.ready:
            if run is not None:
                self.review(run.task)
            self._count_failure(cause)

    def _count_failure(self, cause: str) -> None:
        """When workers keep dying before they begin, the next task fails, and is not left waiting."""
        log.error("A worker could not start: %s", cause)
        self._failures += 1
        if self._failures >= _FAILURES_TO_GIVE_UP and (head := next(self._backlog.heads(), None)):
            task = head[1]
            self._backlog.discard(task)
            self._report(task, Record(task.results, 0.0, "crash", cause, math.inf, sys.maxsize))


def _abridged(task: Task) -> str:
    printer = Printer(task.system)
    text = ", ".join(f"{printer.terms(relation.terms)} = 0" for relation in task.system.relations)
    return text if len(text) <= _LOGGED_CHARACTERS else text[:_LOGGED_CHARACTERS] + "..."
