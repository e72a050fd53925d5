"""How far the analysis of one block has got."""

from __future__ import annotations

from typing import Literal, TypeAlias

from msgspec import Struct

from painleve_lsp.results.block import Results, Stage

StopReason: TypeAlias = Literal["time", "memory", "crash", "internal", "cancelled"]


class Stop(Struct, frozen=True):
    """A stage that ended early. `detail` names the exception of an internal error, or how a worker died."""

    stage: Stage
    reason: StopReason
    detail: str = ""


class Outcome(Struct, frozen=True):
    """The results of `stages` so far, those of stopped and running stages included.

    `pending` are the stages still to end; while `claims` is among them, an undecided claim may yet be
    decided. `seconds` is the time that the results took to compute, even if they came from the cache.
    `budget` is in seconds and `memory` in megabytes.
    """

    results: Results = Results()
    pending: tuple[Stage, ...] = ()
    stops: tuple[Stop, ...] = ()
    stages: tuple[Stage, ...] = ()
    seconds: float = 0.0
    budget: float = 0.0
    memory: int = 0
