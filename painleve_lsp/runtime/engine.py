"""The one pipeline behind the server, the command line and the Python API."""

from __future__ import annotations

import logging
import queue
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial

from painleve_lsp.results.outcome import Outcome
from painleve_lsp.runtime import jobs
from painleve_lsp.runtime.cache import DiskCache, MemoryCache, Record, default_folder
from painleve_lsp.runtime.jobs import PIPELINE, Job, Request, Task, Urgency
from painleve_lsp.runtime.pool import Pool

log = logging.getLogger(__name__)


class Engine:
    """Runs jobs in worker processes. Its public methods return at once, and may be called from any thread.

    All state belongs to one thread of its own, which takes calls from a queue. `pipeline` names the
    module whose `load` and `run` give the stages.
    """

    def __init__(self, cores: int, *, interactive: bool = False, pipeline: str = PIPELINE) -> None:
        self._calls: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self._pool = Pool(pipeline, cores, interactive, self._calls.put, self._report)
        self._interactive = interactive
        self._tasks: dict[str, Task] = {}
        self._memory = MemoryCache()
        self._open = True
        self._calls.put(self._pool.warm)
        self._thread = threading.Thread(target=self._serve, name="painleve-engine", daemon=True)
        self._thread.start()

    def submit(
        self, request: Request, listener: Callable[[Outcome], None], urgency: Urgency = Urgency.OPEN
    ) -> Job:
        """Start a job. Release it when its results are no longer needed, even if it has ended."""
        job = Job(request, listener, urgency)
        self._calls.put(partial(self._begin, job))
        return job

    def release(self, job: Job) -> None:
        """Forget the job, and stop the work that no other needs. Submit its successor first."""
        self._calls.put(partial(self._release, job))

    def cancel(self, job: Job) -> None:
        """End the job with what it has found so far."""
        self._calls.put(partial(self._cancel, job))

    def prioritise(self, job: Job, urgency: Urgency) -> None:
        self._calls.put(partial(self._prioritise, job, urgency))

    def close(self) -> None:
        """End the workers, and wait until they are gone."""
        self._calls.put(partial(setattr, self, "_open", False))
        self._thread.join()

    @cached_property
    def _disk(self) -> DiskCache:
        return DiskCache(default_folder())

    def _serve(self) -> None:
        timeout: float | None = None
        while self._open:
            try:
                with suppress(queue.Empty):
                    self._calls.get(timeout=timeout)()
                    for _ in range(min(self._calls.qsize(), 64)):
                        self._calls.get()()
                timeout = self._pool.step() if self._open else None
            except Exception:
                log.exception("Internal error in the scheduler")
                timeout = 1.0
        self._pool.close()

    def _begin(self, job: Job) -> None:
        try:
            for task in jobs.plan(job.request):
                self._hold(job, task)
            self._advance(job)
        except Exception as error:
            log.exception("Internal error in the scheduler")
            self._release(job)
            nothing = Outcome(pending=job.request.stages, stages=job.request.stages)
            job.listener(jobs.ended(nothing, "internal", type(error).__name__))

    def _hold(self, job: Job, planned: Task) -> None:
        task = self._tasks.setdefault(planned.key, planned)
        task.holders.add(job)
        job.tasks.append(task)

    def _advance(self, job: Job) -> None:
        """Tell the job's listener what is new, and ask for the next task."""
        outcome, needed = jobs.assess(job)
        while sum(self._recall(task, job.request) for task in needed):
            outcome, needed = jobs.assess(job)
        if outcome.pending and not needed:
            self._hold(job, jobs.figures(job.request, outcome.results))
            self._advance(job)
            return
        following = jobs.following(needed, overlap=self._interactive)
        self._await(job, {t: jobs.allowance(job, outcome, needed[needed.index(t) :]) for t in following})
        self._tell(job, outcome)

    def _recall(self, task: Task, request: Request) -> bool:
        """Look for the task's record in the caches, once."""
        if task.record is not None or task.searched or task.waiters or request.cache == "none":
            return False
        task.searched = True
        task.record = self._memory.get(task.key)
        if task.record is None and request.cache == "disk":
            task.record = self._disk.get(task.key)
        task.recalled = task.record is not None
        return task.recalled

    def _report(self, task: Task, record: Record | None) -> None:
        if record is not None:
            task.record, task.partial = record, None
        for job in list(task.holders):
            if job.outcome is None or job.outcome.pending:
                self._advance(job)
        caches = {job.request.cache for job in task.holders} - {"none"}
        if record is not None and record.repeatable and caches:
            self._memory.put(task.key, record)
            if "disk" in caches:
                self._disk.put(task.key, record)

    def _tell(self, job: Job, outcome: Outcome) -> None:
        if outcome != job.outcome:
            job.outcome = outcome
            job.listener(outcome)

    def _await(self, job: Job, allowances: dict[Task, float]) -> None:
        """From now on the job waits for these tasks, and for no other."""
        before, job.awaited = job.awaited, list(allowances)
        for task in before:
            del task.waiters[job]
        for task, seconds in allowances.items():
            task.waiters[job] = seconds
        for task in (*before, *allowances):
            self._pool.review(task)

    def _release(self, job: Job) -> None:
        self._await(job, {})
        for task in set(job.tasks):
            task.holders.discard(job)
            if not task.holders:
                del self._tasks[task.key]
                self._pool.review(task)
        job.tasks = []

    def _cancel(self, job: Job) -> None:
        self._release(job)
        if job.outcome is not None:
            self._tell(job, jobs.ended(job.outcome, "cancelled"))

    def _prioritise(self, job: Job, urgency: Urgency) -> None:
        job.urgency = urgency
        for task in job.awaited:
            self._pool.review(task)
