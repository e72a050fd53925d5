"""Singularity confinement (Grammaticos, Ramani and Papageorgiou, Do integrable mappings have the
Painlevé property?).

A birational map either is a local isomorphism along a hypersurface, or contracts it. So the information
on the initial data is lost exactly while the Jacobian of the iterate vanishes with ε, an infinite
coordinate being replaced by its reciprocal. That order is computed in a prime field.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Literal

from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, normalised
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.series import Laurent
from painleve_lsp.analysis.discrete.maps import Map
from painleve_lsp.analysis.discrete.modular import Sample, sampled
from painleve_lsp.analysis.discrete.orbit import Entry, Point, entries, start, symbolic
from painleve_lsp.formula.text import factored, text
from painleve_lsp.results.discrete import Gap, Limit, Singularity

# How many terms of a pattern without end are shown.
_SHOWN = 9
_LONGEST_VALUE = 48


@dataclass(frozen=True)
class Orbit:
    """`orders` has the order in ε of the state's coordinates, from the entry on."""

    entry: Entry
    outcome: Literal["confined", "unconfined", "anticonfined", "undecided"]
    orders: list[list[int]]


def follow(mapping: Map, brief: bool = False) -> Iterator[Orbit]:
    """The singularities at finite values, each followed for an even number of iterations."""
    limit = 2 * (3 + 2 * len(mapping.recurrence.state)) * (1 if brief else 2)
    for entry in entries(mapping):
        if (found := sampled(mapping, partial(_follow, mapping, entry, limit))) is not None:
            yield found


def _follow(mapping: Map, entry: Entry, limit: int, sample: Sample) -> Orbit | None:
    dimension = len(mapping.recurrence.state)
    orders: list[list[int]] = []
    lost = False
    for state, excess in _orbit(mapping, entry, sample, limit, 1):
        orders.append(state)
        if lost and not excess:
            return Orbit(entry, "confined", orders)
        lost = excess > 0
        if not lost and len(orders) > 1 and min(state) >= 0:
            return None
    if not lost and len(orders) > limit:
        return None
    if len(orders) <= 2 * dimension + 3:
        return Orbit(entry, "undecided", orders)
    past = [excess for _, excess in _orbit(mapping, entry, sample, 4 * dimension + 6, -1)]
    endless = len(past) > 2 * dimension and all(past[len(past) // 2 :])
    return Orbit(entry, "anticonfined" if endless else "unconfined", orders)


def _orbit(
    mapping: Map, entry: Entry, sample: Sample, limit: int, direction: int
) -> Iterator[tuple[list[int], int]]:
    """The orders of the coordinates and of the Jacobian, for `limit` steps or while the series suffice."""
    steps = mapping.forward if direction > 0 else mapping.backward
    time, order = limit + entry.parity, 0
    coordinates = start(mapping, entry, partial(sample, time=time))
    yield [c.start for c in coordinates], 0
    with suppress(GaveUp, RecursionError):
        for _ in range(limit):
            then = min(time, time + direction)
            point = Point(coordinates, partial(sample, time=then), sample(mapping.field(1), 0))
            step = steps[then % len(steps)]
            order += point.order(step.jacobian)
            coordinates, time = point.images(step), time + direction
            yield [c.start for c in coordinates], order - 2 * sum(min(c.start, 0) for c in coordinates)


def undecided(mapping: Map, orbits: Iterable[Orbit], constraints: tuple[str, ...] = ()) -> list[Gap]:
    """The gaps that orbits leave which could not be followed far enough."""
    entries = (_hypersurface(mapping, orbit.entry) for orbit in orbits if orbit.outcome == "undecided")
    return [Gap("singularity", constraints, (entry,)) for entry in entries]


def _hypersurface(mapping: Map, entry: Entry) -> str:
    return text(normalised(mapping.component.named(entry.factor)))


def described(mapping: Map, followed: Orbit) -> Singularity:
    """The finite values of the pattern are computed exactly, as far as they stay short."""
    recurrence, entry = mapping.recurrence, followed.entry
    rows = followed.orders[:-1] if followed.outcome == "confined" else followed.orders[:_SHOWN]
    exact: list[list[Laurent]] = [start(mapping, entry, lambda value: value)]
    with suppress(GaveUp, RecursionError):
        for _, _, images in islice(symbolic(mapping, entry), len(rows) - 1):
            exact.append(images)

    def limit(time: int, position: int) -> Limit:
        if rows[time][position] or time >= len(exact):
            return Limit(rows[time][position])
        return Limit(0, _fixed(mapping, entry, exact[time][position][0]))

    earlier = range(entry.position, recurrence.newest[0]) if len(recurrence.newest) == 1 else ()
    pattern = (
        *((limit(0, k),) for k in earlier),
        *(tuple(limit(time, k) for k in recurrence.newest) for time in range(len(rows))),
    )
    parity = entry.parity if len(mapping.forward) > 1 else None
    return Singularity(
        _hypersurface(mapping, entry), pattern, followed.outcome, len(followed.orders) - 1, parity
    )


def _fixed(mapping: Map, entry: Entry, value: Element) -> str | None:
    """None if it is long or depends on the initial data. An algebraic entry is named by its variable."""
    state = mapping.recurrence.state
    if dependencies(value).intersection(state) or len(value.num) > _LONGEST_VALUE:
        return None
    names = dict(mapping.component.names)
    for root in entry.value.field.roots_over(mapping.field):
        names[root.symbol] = mapping.field(state[entry.position]) * (
            entry.value.field(root.symbol) / entry.value
        )
    written = factored(value.subs(names))
    return written if len(written) <= _LONGEST_VALUE else None
