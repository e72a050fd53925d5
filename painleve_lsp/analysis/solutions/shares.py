"""The shares of work in a search that nobody asked for, and that must therefore end by itself."""

from __future__ import annotations

from contextlib import AbstractContextManager
from dataclasses import dataclass

from painleve_lsp.algebra import limits, work
from painleve_lsp.model.system import Options

_STEPS = 3


@dataclass(frozen=True)
class Shares:
    """No step starts after the count of work has passed `end`, and none takes more than `size`."""

    end: float
    size: float

    @staticmethod
    def starting_now(options: Options) -> Shares:
        units = (limits.SOLVE_WORK_WITH_DEGREE if options.degree else limits.SOLVE_WORK).most
        return Shares(work.used() + units, units / _STEPS)

    def spent(self) -> bool:
        return work.used() > self.end

    def step(self, part: float = 1) -> AbstractContextManager[None]:
        return work.allowed(self.size * part)

    def overtime(self) -> AbstractContextManager[None]:
        """What was found is still worked out, for at most a step past `end`."""
        return work.allowed(self._left())

    def finishing(self, part: float = 1) -> AbstractContextManager[None]:
        return work.allowed(min(self.size, self._left()) * part)

    def finishing_apart(self, part: float = 1) -> AbstractContextManager[None]:
        """As `finishing`, without charge to the step that it interrupts."""
        return work.apart(min(self.size, self._left()) * part)

    def portion(self, part: float) -> Shares:
        """For a search that gets this part of what is left."""
        return Shares(work.used() + (self.end - work.used()) * part, self.size * part)

    def _left(self) -> float:
        return self.end + self.size - work.used()
