"""Singularity confinement (Grammaticos, Ramani and Papageorgiou, Do integrable mappings have the
Painlevé property?).

A birational map either is a local isomorphism along a hypersurface, or contracts it. So the information
on the initial data is lost exactly while the Jacobian of the iterate vanishes with ε, an infinite
coordinate being replaced by its reciprocal. That order is computed in a prime field.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Literal

from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.text import factored, normalised, text
from painleve_lsp.analysis.discrete.laurent import Laurent
from painleve_lsp.analysis.discrete.modular import Sample, sampled
from painleve_lsp.analysis.discrete.orbit import Entry, Point, entries, start, symbolic
from painleve_lsp.analysis.discrete.setting import Setting
from painleve_lsp.results.discrete import Limit, Singularity

# How many terms of a pattern without end are shown.
_SHOWN = 9
_LONGEST_VALUE = 48


@dataclass(frozen=True)
class Followed:
    """`orders` has the order in ε of the state's coordinates, from the entry on."""

    entry: Entry
    outcome: Literal["confined", "unconfined", "anticonfined", "undecided"]
    orders: list[list[int]]


def follow(setting: Setting, brief: bool = False) -> Iterator[Followed]:
    """The singularities at finite values, each followed for an even number of iterations."""
    limit = 2 * (3 + 2 * len(setting.recurrence.state)) * (1 if brief else 2)
    for entry in entries(setting):
        if (found := sampled(setting, partial(_follow, setting, entry, limit))) is not None:
            yield found


def _follow(setting: Setting, entry: Entry, limit: int, sample: Sample) -> Followed | None:
    dimension = len(setting.recurrence.state)
    orders: list[list[int]] = []
    lost = False
    for state, excess in _orbit(setting, entry, sample, limit, 1):
        orders.append(state)
        if lost and not excess:
            return Followed(entry, "confined", orders)
        lost = excess > 0
        if not lost and len(orders) > 1 and min(state) >= 0:
            return None
    if not lost and len(orders) > limit:
        return None
    if len(orders) <= 2 * dimension + 3:
        return Followed(entry, "undecided", orders)
    past = [excess for _, excess in _orbit(setting, entry, sample, 4 * dimension + 6, -1)]
    endless = len(past) > 2 * dimension and all(past[len(past) // 2 :])
    return Followed(entry, "anticonfined" if endless else "unconfined", orders)


def _orbit(
    setting: Setting, entry: Entry, sample: Sample, limit: int, direction: int
) -> Iterator[tuple[list[int], int]]:
    """The orders of the coordinates and of the Jacobian, for `limit` steps or while the series suffice."""
    steps = setting.forward if direction > 0 else setting.backward
    time, order = limit + entry.parity, 0
    coordinates = start(setting, entry, partial(sample, time=time))
    yield [c.start for c in coordinates], 0
    with suppress(GaveUp, RecursionError):
        for _ in range(limit):
            then = min(time, time + direction)
            point = Point(coordinates, partial(sample, time=then), sample(setting.field(1), 0))
            step = steps[then % len(steps)]
            order += point.order(step.jacobian)
            coordinates, time = point.images(step), time + direction
            yield [c.start for c in coordinates], order - 2 * sum(min(c.start, 0) for c in coordinates)


def described(setting: Setting, followed: Followed) -> Singularity:
    """The finite values of the pattern are computed exactly, as far as they stay short."""
    recurrence, entry = setting.recurrence, followed.entry
    rows = followed.orders[:-1] if followed.outcome == "confined" else followed.orders[:_SHOWN]
    exact: list[list[Laurent]] = [start(setting, entry, lambda value: value)]
    with suppress(GaveUp, RecursionError):
        for _, _, images in islice(symbolic(setting, entry), len(rows) - 1):
            exact.append(images)

    def limit(time: int, position: int) -> Limit:
        if rows[time][position] or time >= len(exact):
            return Limit(rows[time][position])
        return Limit(0, _fixed(setting, entry, exact[time][position][0]))

    earlier = range(entry.position, recurrence.newest[0]) if len(recurrence.newest) == 1 else ()
    pattern = (
        *((limit(0, k),) for k in earlier),
        *(tuple(limit(time, k) for k in recurrence.newest) for time in range(len(rows))),
    )
    parity = entry.parity if len(setting.forward) > 1 else None
    where = text(normalised(setting.component.named(entry.factor)))
    return Singularity(where, pattern, followed.outcome, len(followed.orders) - 1, parity)


def _fixed(setting: Setting, entry: Entry, value: Element) -> str | None:
    """None if it is long or depends on the initial data. An algebraic entry is named by its variable."""
    state = setting.recurrence.state
    if dependencies(value).intersection(state) or len(value.num) > _LONGEST_VALUE:
        return None
    names = dict(setting.component.names)
    for root in entry.value.field.roots_over(setting.field):
        names[root.symbol] = setting.field(state[entry.position]) * (
            entry.value.field(root.symbol) / entry.value
        )
    written = factored(value.subs(names))
    return written if len(written) <= _LONGEST_VALUE else None
