"""A measurement with its target, and the baseline that most targets refer to."""

from __future__ import annotations

import json
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from statistics import median

from benchmarks import baseline


class WrongAnswer(Exception):
    """The product did not do the work that was to be timed."""


@dataclass(frozen=True)
class Figure:
    what: str
    measured: str
    ratio: str
    target: str
    met: bool

    def row(self) -> str:
        cells = (self.what, self.measured, self.ratio, self.target, "met" if self.met else "**missed**")
        return f"| {' | '.join(cells)} |"


HEADER = "| figure | measured | ratio | target | |\n| --- | --- | --- | --- | --- |"


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.1f} ms"


def within(what: str, seconds: float, reference: float, name: str, most: float) -> Figure:
    """A time that may be at most `most` times the reference called `name`."""
    ratio = seconds / reference
    return Figure(what, duration(seconds), f"{ratio:.3g} × {name}", f"≤ {most:g}", ratio <= most)


def failed(what: str, error: WrongAnswer) -> Figure:
    return Figure(what, str(error), "", "a complete answer", False)


def time_baseline(names: Iterable[str]) -> dict[str, float]:
    """Seconds for each equation. Every sample has a new process, since SymPy remembers its work."""
    seconds: dict[str, float] = json.loads(
        subprocess.check_output([sys.executable, baseline.__file__, *names])
    )
    return seconds


@dataclass
class Run:
    """What the sections of one run share. `repeats` is the number of samples behind a median."""

    repeats: int

    @cached_property
    def baseline(self) -> dict[str, float]:
        samples = [time_baseline(baseline.SUITE) for _ in range(self.repeats)]
        return {name: median(sample[name] for sample in samples) for name in baseline.SUITE}

    def within_sawada_kotera(self, what: str, seconds: float, most: float = 1) -> Figure:
        return within(what, seconds, self.baseline["sawada-kotera"], "baseline Sawada-Kotera", most)

    def within_total(self, what: str, seconds: float, most: float) -> Figure:
        return within(what, seconds, sum(self.baseline.values()), "baseline total", most)
