"""Limits on the work spent, so that a search nobody asked for ends by itself."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from math import inf
from time import monotonic, process_time
from typing import Any

from painleve_lsp.algebra.field import Field
from painleve_lsp.algebra.ring import Poly, Ring, TooLarge
from painleve_lsp.model.system import Options

_MAX_TERMS = 4000
_MAX_DIGITS = 1_000_000
_SECONDS, _SECONDS_WITH_DEGREE, _STEPS = 8.0, 60.0, 4


@dataclass(frozen=True)
class Limits:
    """No step starts after the processor time `end`, and none takes more than `step` seconds."""

    end: float
    step: float

    @staticmethod
    def starting_now(options: Options) -> Limits:
        seconds = options.budget or (_SECONDS_WITH_DEGREE if options.degree else _SECONDS)
        return Limits(process_time() + seconds, seconds / _STEPS)


class MeteredRing(Ring):
    """A Ring that raises TooLarge once its time is spent. All arithmetic comes back to ask for `ctx`."""

    def __init__(self, variables: Sequence[str], taken: Iterable[str]) -> None:
        self.deadline = self.alarm = inf
        super().__init__(variables, taken)

    @property
    def ctx(self) -> Any:
        # The wall clock is the cheaper to read, and never runs slower than the processor's.
        if monotonic() > self.alarm:
            if (left := self.deadline - process_time()) < 0:
                raise TooLarge("the time allowed")
            self.alarm = monotonic() + left
        return self._ctx

    @ctx.setter
    def ctx(self, value: Any) -> None:
        self._ctx = value

    def factor(self, poly: Poly) -> list[tuple[Poly, int]]:
        """FLINT cannot be interrupted, so it is not handed what it may not finish."""
        if self.deadline < inf and (len(poly) > _MAX_TERMS or len(str(poly)) > _MAX_DIGITS):
            raise TooLarge("the size of a polynomial")
        return super().factor(poly)


@contextmanager
def allowed(field: Field, seconds: float) -> Iterator[None]:
    """Give the enclosed work this much processor time, whatever was left before."""
    ring = field.ring
    assert isinstance(ring, MeteredRing)
    before = ring.deadline, ring.alarm
    ring.deadline, ring.alarm = process_time() + seconds, monotonic() + seconds
    try:
        yield
    finally:
        ring.deadline, ring.alarm = before
