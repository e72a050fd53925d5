"""A job is the analysis of one block. It is made of tasks, which blocks with the same mathematics share."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Literal

from msgspec import structs

from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results, Stage, applies
from painleve_lsp.results.claims import ClaimResult
from painleve_lsp.results.outcome import Outcome, Stop
from painleve_lsp.runtime.cache import Record
from painleve_lsp.runtime.keys import digest, essence

DEFAULT_MEMORY = 2048
PIPELINE = "painleve_lsp.analysis.pipeline"

# A task leaves this share of the remaining time to each later one, and half of it at most.
_SHARE_OF_LATER_TASK = 0.1
# However slow the earlier tasks were, a task gets this share of the budget.
_LEAST_SHARE = 0.02
_LEAST_SHARE_OF_FIGURES = 0.2
_NOTHING = Results()


class Urgency(IntEnum):
    CURSOR = 0
    OPEN = 1
    BACKGROUND = 2


@dataclass(frozen=True, slots=True)
class Request:
    """`stages` run in the order given, within `budget` seconds together and `memory` megabytes each."""

    system: System
    stages: tuple[Stage, ...]
    budget: float
    memory: int = DEFAULT_MEMORY
    cache: Literal["disk", "memory", "none"] = "disk"


@dataclass(eq=False, slots=True)
class Task:
    """One stage on one system, or one claim. It lives as long as a job holds it.

    `waiters` are the jobs that cannot go on before it ends, with the seconds that each allows it.
    `partial` is what a run in progress has yielded; `searched` says that the caches were asked,
    and `recalled` that the record is theirs.
    """

    key: str
    stage: Stage
    system: System
    known: Results = _NOTHING
    holders: set[Job] = field(default_factory=set)
    waiters: dict[Job, float] = field(default_factory=dict)
    record: Record | None = None
    partial: Results | None = None
    searched: bool = False
    recalled: bool = False

    @property
    def results(self) -> Results:
        return self.partial or (self.record.results if self.record else _NOTHING)


@dataclass(eq=False, slots=True)
class Job:
    """`listener` is called in the engine's thread with each new outcome, the last with nothing pending."""

    request: Request
    listener: Callable[[Outcome], None]
    urgency: Urgency
    tasks: list[Task] = field(default_factory=list)
    awaited: list[Task] = field(default_factory=list)
    outcome: Outcome | None = None


def plan(request: Request) -> Iterator[Task]:
    """The tasks that the request may need. Each claim is one, so editing it recomputes nothing else."""
    system = essence(request.system, request.budget)
    key = digest(system)
    for stage in request.stages:
        if stage == "claims":
            for claim in request.system.claims:
                yield Task(digest(key, claim), stage, replace(system, claims=(claim,)))
        elif stage != "figures":
            yield Task(f"{key} {stage}", stage, system)


def figures(request: Request, results: Results) -> Task:
    """The last task. It draws what the others found, so that it cannot be planned before they end."""
    system, known = essence(request.system, request.budget), structs.replace(results, claims=None)
    return Task(digest(system, known), "figures", system, known)


def assess(job: Job) -> tuple[Outcome, list[Task]]:
    """What is known of the job's block, and the tasks that it still needs, in order."""
    request = job.request
    results, seconds = Results(), 0.0
    claims: list[ClaimResult] = []
    stops: list[Stop] = []
    needed: list[Task] = []
    for task in job.tasks:
        if not applies(task.stage, request.system, results):
            continue
        results = results.updated(task.results)
        if task.stage == "claims":
            claims += task.results.claims or [ClaimResult(None)]
        record = task.record
        if record is None or not record.answers(request.budget, request.memory):
            needed.append(task)
            continue
        seconds += record.seconds
        if record.reason is not None:
            stops.append(Stop(task.stage, record.reason, record.detail))
    if claims:
        claims += [ClaimResult(None)] * (len(request.system.claims) - len(claims))
        results = structs.replace(results, claims=tuple(claims))
    pending = tuple(dict.fromkeys(task.stage for task in needed))
    drawn = any(task.stage == "figures" for task in job.tasks)
    if "figures" in request.stages and not drawn and applies("figures", request.system, results):
        pending += ("figures",)
    outcome = Outcome(
        results, pending, tuple(dict.fromkeys(stops)), request.stages, seconds, request.budget, request.memory
    )
    return outcome, needed


def following(needed: list[Task], overlap: bool) -> list[Task]:
    """The tasks to run now. With `overlap`, a claim waits only until the test has read the relations."""
    first = needed[:1]
    if overlap and first and first[0].stage in ("test", "discrete") and first[0].partial is not None:
        return first + [task for task in needed if task.stage == "claims"][:1]
    return first


def allowance(job: Job, outcome: Outcome, needed: list[Task]) -> float:
    """The seconds for the first of `needed`: what those before it left, less a reserve for those after it.

    What later tasks spent before an edit does not count, or a new claim would get nothing.
    Nor does what was spent in another run, perhaps on a busier machine.
    """
    earlier = job.tasks[: job.tasks.index(needed[0])]
    left = outcome.budget - sum(task.record.seconds for task in earlier if task.record and not task.recalled)
    later = len(needed) - 1 + ("figures" in outcome.pending[1:])
    least = _LEAST_SHARE_OF_FIGURES if needed[0].stage == "figures" else _LEAST_SHARE
    return max(left * max(0.5, 1 - _SHARE_OF_LATER_TASK * later), outcome.budget * least)


def ended(outcome: Outcome, reason: Literal["cancelled", "internal"], detail: str = "") -> Outcome:
    """The outcome of a job that goes no further."""
    stops = [Stop(stage, reason, detail) for stage in outcome.pending[:1]]
    return structs.replace(outcome, pending=(), stops=(*outcome.stops, *stops))
