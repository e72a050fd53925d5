"""The shares of work in a search that nobody asked for, and that must therefore end by itself."""

from __future__ import annotations

from contextlib import AbstractContextManager
from dataclasses import dataclass

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.field import Field
from painleve_lsp.analysis.evaluate import base_field
from painleve_lsp.model.system import Options, System

_STEPS = 3
_MILLION = 1_000_000


@dataclass(frozen=True)
class Limits:
    """No step starts after the count of work has passed `end`, and none takes more than `step`.

    Both are in millions of units.
    """

    end: float
    step: float

    @staticmethod
    def starting_now(options: Options) -> Limits:
        limit = limits.SOLVE_WORK_WITH_DEGREE if options.degree else limits.SOLVE_WORK
        millions = limit.most / _MILLION
        return Limits(_now() + millions, millions / _STEPS)

    def spent(self) -> bool:
        return _now() > self.end

    def overtime(self) -> float:
        """What was found is still worked out, for at most a step past `end`."""
        return self.end + self.step - _now()

    def finishing(self) -> float:
        return min(self.step, self.overtime())

    def halved(self) -> Limits:
        return Limits((_now() + self.end) / 2, self.step / 2)


def _now() -> float:
    return work.used() / _MILLION


def metered_field(system: System) -> Field:
    return base_field(system)


def with_deadline_of(field: Field, system: System) -> Field:
    return base_field(system)


def allowed(field: Field, millions: float) -> AbstractContextManager[None]:
    """Give the enclosed work this many million units, whatever was left before."""
    return work.allowed(round(millions * _MILLION))


def apart(field: Field, millions: float) -> AbstractContextManager[None]:
    """As `allowed`, and the work does not count against the enclosing work."""
    return work.apart(round(millions * _MILLION))
