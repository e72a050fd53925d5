"""What a worker process and its parent say to each other, in frames that start with their length."""

from __future__ import annotations

from typing import IO, Literal, TypeAlias

from msgspec import Struct

from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results, Stage

# The worker's first line. What Python's start-up printed before it is ignored.
GREETING = b"painleve worker\n"


class Order(Struct, frozen=True):
    """Run a stage, which the parent will stop after `seconds`. Sent pickled; an empty frame stops it."""

    stage: Stage
    system: System
    known: Results
    seconds: float
    verbose: bool = False


class Ready(Struct, frozen=True, tag=True):
    """The worker is warm. On Windows `pid` is not that of the process that was started."""

    pid: int


class Started(Struct, frozen=True, tag=True):
    """The stage is imported, and its time begins to count."""


class Found(Struct, frozen=True, tag=True):
    results: Results


class Logged(Struct, frozen=True, tag=True):
    """A step of a verbose order, and the units of work done before it."""

    step: str
    work: int


class Ended(Struct, frozen=True, tag=True):
    """The last reply to every order."""

    seconds: float
    reason: Literal["memory", "internal", "cancelled"] | None = None
    detail: str = ""
    traceback: str = ""


Reply: TypeAlias = Ready | Started | Found | Logged | Ended


def write_frame(stream: IO[bytes], payload: bytes) -> None:
    stream.write(len(payload).to_bytes(4, "big") + payload)
    stream.flush()


def read_frame(stream: IO[bytes]) -> bytes | None:
    """The next frame, or None once the other side has gone."""
    header = stream.read(4)
    size = int.from_bytes(header, "big")
    payload = stream.read(size)
    return payload if len(header) == 4 and len(payload) == size else None
