"""Which task goes next, and whether there is room for it."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from enum import IntEnum
from itertools import count

from painleve_lsp.results.block import QUICK
from painleve_lsp.runtime.jobs import Task, Urgency


class Tier(IntEnum):
    """Verdicts and claims are quick, all else is dear. Lower tiers go first."""

    CURSOR_QUICK = 0
    OPEN_QUICK = 1
    CURSOR_DEAR = 2
    OPEN_DEAR = 3
    BACKGROUND_QUICK = 4
    BACKGROUND_DEAR = 5


_TIERS = {
    Urgency.CURSOR: (Tier.CURSOR_DEAR, Tier.CURSOR_QUICK),
    Urgency.OPEN: (Tier.OPEN_DEAR, Tier.OPEN_QUICK),
    Urgency.BACKGROUND: (Tier.BACKGROUND_DEAR, Tier.BACKGROUND_QUICK),
}


def tier_of(task: Task) -> Tier:
    urgency = min((job.urgency for job in task.waiters or task.holders), default=Urgency.BACKGROUND)
    return _TIERS[urgency][task.stage in QUICK]


def competes(tier: Tier, running: Tier, slow: bool) -> bool:
    """Whether a task waits for a running one, when there are no more cores.

    It never waits for a less urgent one, and a quick task not for one that has turned out slow.
    """
    if tier <= Tier.OPEN_QUICK:
        return running <= tier and not slow
    if tier == Tier.CURSOR_DEAR:
        return running == tier
    return running <= tier


class Backlog:
    """Tasks that wait for a worker. Within a tier, a verdict's refinement precedes the other stages."""

    def __init__(self) -> None:
        self._heaps: dict[Tier, list[tuple[bool, int, str]]] = {tier: [] for tier in Tier}
        self._entries: dict[str, tuple[Tier, int, Task]] = {}
        self._tickets = count()

    def __bool__(self) -> bool:
        return bool(self._entries)

    def put(self, task: Task) -> None:
        """Add the task, or move it to the tier that it now has."""
        tier, entry = tier_of(task), self._entries.get(task.key)
        if entry is None or entry[0] != tier:
            ticket = next(self._tickets)
            self._entries[task.key] = (tier, ticket, task)
            heapq.heappush(self._heaps[tier], (task.stage not in ("test", "deep"), ticket, task.key))

    def discard(self, task: Task) -> None:
        self._entries.pop(task.key, None)

    def heads(self) -> Iterator[tuple[Tier, Task]]:
        """The first task of each tier."""
        for tier, heap in self._heaps.items():
            while heap:
                _, ticket, key = heap[0]
                entry = self._entries.get(key)
                if entry is not None and entry[1] == ticket:
                    yield tier, entry[2]
                    break
                heapq.heappop(heap)
