"""Limits on the work spent, so that a search nobody asked for ends by itself."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from math import inf, prod
from time import monotonic, process_time

from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.ring import Poly, Ring
from painleve_lsp.analysis.evaluate import base_field
from painleve_lsp.model.system import Options, System

_MAX_TERMS = 4000
_MAX_ROOT_DEGREE = 20
_MAX_DIGITS = 1_000_000
_SECONDS, _SECONDS_WITH_DEGREE, _STEPS = 6.0, 60.0, 3


@dataclass(frozen=True)
class Limits:
    """No step starts after the processor time `end`, and none takes more than `step` seconds."""

    end: float
    step: float

    @staticmethod
    def starting_now(options: Options) -> Limits:
        seconds = (_SECONDS_WITH_DEGREE if options.degree else _SECONDS) * options.patience
        return Limits(process_time() + seconds, seconds / _STEPS)

    def spent(self) -> bool:
        return process_time() > self.end

    def overtime(self) -> float:
        """What was found is still worked out, for at most a step past `end`."""
        return self.end + self.step - process_time()

    def finishing(self) -> float:
        return min(self.step, self.overtime())

    def halved(self) -> Limits:
        return Limits((process_time() + self.end) / 2, self.step / 2)


class MeteredRing(Ring):
    """A Ring with a deadline, in processor time. `alarm` is the earliest wall time at which it can fall."""

    deadline = alarm = inf

    def check(self) -> None:
        if monotonic() > self.alarm:  # the wall clock is the cheaper to read
            if (left := self.deadline - process_time()) < 0:
                raise GaveUp("the time allowed")
            self.alarm = monotonic() + left

    def admit(self, terms: int, characters: int) -> None:
        """FLINT cannot be interrupted, so it is not handed what it may not finish."""
        if self.deadline < inf and (terms > _MAX_TERMS or characters > _MAX_DIGITS):
            raise GaveUp("the size of a polynomial")
        self.check()


class MeteredField(Field):
    """A Field whose products raise GaveUp once the time is spent."""

    ring: MeteredRing

    def adjoin(self, monic: Sequence[Element], name: str, value: complex | None = None) -> Field:
        """Factoring over a large extension is one long call to FLINT, so none is built."""
        if (len(monic) - 1) * prod(root.degree**0.5 for root in self.roots) > _MAX_ROOT_DEGREE:
            raise GaveUp("the degree of an algebraic number")
        return super().adjoin(monic, name, value)

    def fraction(self, num: Poly, den: Poly | None = None) -> Element:
        self.ring.check()
        return super().fraction(num, den)


def metered_field(system: System) -> Field:
    return base_field(system, MeteredField(MeteredRing(system.variables, system.names)))


def with_deadline_of(field: Field, system: System) -> Field:
    """A new field for the system, in which time runs out when it does in the given one."""
    new = metered_field(system)
    assert isinstance(field.ring, MeteredRing) and isinstance(new.ring, MeteredRing)
    new.ring.deadline, new.ring.alarm = field.ring.deadline, field.ring.alarm
    return new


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


@contextmanager
def apart(field: Field, seconds: float) -> Iterator[None]:
    """As `allowed`, and the time taken does not count against the enclosing work."""
    ring, start = field.ring, process_time()
    assert isinstance(ring, MeteredRing)
    with allowed(field, seconds):
        yield
    ring.deadline += process_time() - start
