"""The count of the work done, which takes the place of a clock in every search.

The arithmetic charges each operation by the size of its operands, so the count is the same on every
machine. The weights make a unit about a microsecond. A process runs one analysis at a time.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import inf

from painleve_lsp.algebra.errors import GaveUp


@dataclass(eq=False, slots=True)
class _Allowance:
    end: float


class Meter:
    """`used` only grows. Arithmetic gives up once it passes `end`, which the innermost allowance sets."""

    __slots__ = ("allowances", "end", "used")

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.used = 0
        self.end = inf
        self.allowances: list[_Allowance] = []


METER = Meter()


def spend(units: int) -> None:
    """Charge work that is about to be done. Raises GaveUp if it is more than is left."""
    METER.used += units
    if METER.used > METER.end:
        # What is refused is not done, and costs the enclosing work nothing.
        METER.used = max(METER.used - units, int(METER.end) + 1)
        raise GaveUp("the work allowed")


def used() -> int:
    return METER.used


def left() -> float:
    return METER.end - METER.used


def is_limited() -> bool:
    return METER.end < inf


@contextmanager
def allowed(units: float) -> Iterator[None]:
    """Give the enclosed work this many units, whatever was left before."""
    allowance = _Allowance(METER.used + units)
    METER.allowances.append(allowance)
    METER.end = allowance.end
    try:
        yield
    finally:
        # An abandoned generator leaves out of turn, perhaps during a later stage.
        if allowance in METER.allowances:
            METER.allowances.remove(allowance)
            METER.end = METER.allowances[-1].end if METER.allowances else inf


@contextmanager
def at_most(units: float) -> Iterator[None]:
    """Give the enclosed work this many units, or what is left if that is less.

    >>> with at_most(100), at_most(1000):
    ...     spend(101)
    Traceback (most recent call last):
    painleve_lsp.algebra.errors.GaveUp: the work allowed
    """
    with allowed(min(units, left())):
        yield


@contextmanager
def apart(units: float) -> Iterator[None]:
    """As `allowed`, and the work does not count against the allowance around it."""
    start, outer = METER.used, METER.allowances[-1:]
    with allowed(units):
        try:
            yield
        finally:
            for allowance in outer:
                allowance.end += METER.used - start
