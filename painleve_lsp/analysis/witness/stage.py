"""The stage that continues solutions of an ODE round closed paths, to see whether they come back."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import floor, log2
from random import Random

from msgspec import structs

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.errors import GaveUp, Undefined
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.analysis.rationalising import rationalised
from painleve_lsp.analysis.witness.coefficients import Ball, NoContinuation, working_precision
from painleve_lsp.analysis.witness.paths import COMPASS, Square, drawn, initial_data, is_regular
from painleve_lsp.analysis.witness.taylor import (
    FLINT,
    FLOATS,
    QUICK_FLINT,
    Integrator,
    Lost,
    Series,
    Value,
    Work,
    convergence_radius,
)
from painleve_lsp.analysis.witness.vector_field import VectorField, vector_field
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results
from painleve_lsp.results.witness import Obstacle, Point, Witness

_SOLUTIONS = 8
_ATTEMPTS_FOR_EACH_SOLUTION = 3
_LARGEST_RADIUS = 64

# In turn: the size of the initial data, and that of the square in radii of convergence.
_SIZES = (1, 1, 0.5, 2, 0.25, 1, 4)
_REACHES = (0.75, 2, 1.5, 2.5)

# A solution has come back if its relative distance from the start is below _CLOSED. That it has not is
# believed if two checks err by less than _AGREEMENT times that distance.
_CLOSED = 1e-7
_AGREEMENT = 1e-3


@dataclass(frozen=True)
class Loop:
    """A closed path, and the initial data of a solution at its start."""

    path: list[complex]
    initial: list[Ball]


def run(system: System) -> Iterator[Results]:
    equations = rationalised(system)
    wanted = system.options.witness or _SOLUTIONS
    with working_precision():
        try:
            with work.at_most(limits.WITNESS_ALGEBRA_WORK.most):
                field = vector_field(equations)
            found = Monodromy(field, wanted).witness()
        except NoContinuation as error:
            found = Witness("undecided", obstacle=error.obstacle)
        except (GaveUp, Undefined) as error:
            found = Witness("undecided", obstacle="work" if isinstance(error, GaveUp) else "not-solved")
    yield Results(witness=structs.replace(found, changes=equations.changes))


class Monodromy:
    """Looks for a solution that is not single-valued. Nothing in it depends on the time or the process."""

    def __init__(self, field: VectorField, solutions: int) -> None:
        self.field, self.solutions = field, solutions
        self.work = Work(limits.WITNESS_PRODUCTS.most * max(solutions, _SOLUTIONS))
        self.rough = Integrator(field, FLOATS, self.work)
        self.work_on_flint = Work(limits.WITNESS_FLINT_PRODUCTS.most)
        self.fine = Integrator(field, FLINT, self.work_on_flint)
        self.random = Random(0)

    def witness(self) -> Witness:
        """The first solution that does not come back; or else one of those that do.

        1. Draw initial data, and a square from there round the nearest singularity of their solution.
        2. Follow the solution round in machine floats.
        3. If it does not come back, follow it backwards, and forwards again on FLINT's numbers.
        """
        closed: list[Loop] = []
        obstacle: Obstacle = "fixed-singularities"
        reach = 1.0
        for attempt in range(self.solutions * _ATTEMPTS_FOR_EACH_SOLUTION):
            try:
                size = _SIZES[attempt % len(_SIZES)]
                if (loop := self._loop(size, reach * _REACHES[attempt % len(_REACHES)])) is None:
                    continue
                if (found := self._branching(loop)) is not None:
                    return structs.replace(found, solutions=len(closed) + 1)
                closed.append(loop)
                reach *= 1.2
            except Lost:
                obstacle, reach = "lost", reach / 2
            except GaveUp:
                obstacle = "lost" if obstacle == "lost" else "work"
                break
            if len(closed) == self.solutions:
                break
        for loop in closed:
            if (found := self._closure(loop)) is not None:
                return structs.replace(found, solutions=len(closed))
        return Witness("undecided", obstacle="work" if closed else obstacle)

    def _loop(self, size: float, reach: float) -> Loop | None:
        start = 2 + 2j + drawn(self.random, 0.5)
        if not is_regular(self.field, Square(start, 2**-12), self.work, 0):
            return None
        initial = initial_data(self.field, start, size, self.random)
        expansions = self.rough.expand(start, initial)
        radius = _rounded(min(reach * convergence_radius(expansions), _LARGEST_RADIUS))
        directions = _towards_singularity(expansions)[:3]
        for halvings in range(8):
            for direction in directions:
                square = Square(start + direction * radius / 2**halvings, radius / 2**halvings)
                if is_regular(self.field, square, self.work):
                    return Loop(square.boundary(start), initial)
        return None

    def _branching(self, loop: Loop) -> Witness | None:
        """None if the solution comes back. Raises Lost if the computations disagree."""
        rough = self.rough.follow(loop.path, loop.initial, limits.WITNESS_STEPS.most)
        distance = _distance(loop.initial, rough)
        log_step("continuation round a square", distance=f"{distance:.1e}")
        if distance < _CLOSED:
            return None
        back = self.rough.follow(loop.path[::-1], rough, limits.WITNESS_STEPS.most)
        if _distance(loop.initial, back) > _AGREEMENT * min(distance, 1):
            raise Lost
        final = self.fine.follow(loop.path, loop.initial, 2 * limits.WITNESS_STEPS.most)
        if _distance(final, rough) > _AGREEMENT * min(_distance(final, loop.initial), 1):
            raise Lost
        turns = self._turns(loop, final)
        return self._described(loop, final, turns)

    def _turns(self, loop: Loop, after_one: Sequence[Value]) -> int | None:
        """The number of turns after which the solution is seen to come back."""

        def first_return(integrator: Integrator, most: int) -> int | None:
            values = after_one
            for turns in range(2, most + 1):
                values = integrator.follow(loop.path, values, 2 * limits.WITNESS_STEPS.most)
                if _distance(loop.initial, values) < _CLOSED * min(_distance(loop.initial, after_one), 1):
                    return turns
            return None

        try:
            turns = first_return(self.rough, limits.WITNESS_TURNS.most)
            return turns and first_return(self.fine, turns)
        except (Lost, GaveUp):
            return None

    def _closure(self, loop: Loop) -> Witness | None:
        """The solution that came back in machine floats, if it does on FLINT's numbers."""
        for integrator in (Integrator(self.field, QUICK_FLINT, self.work_on_flint), self.fine):
            with suppress(Lost, GaveUp):
                final = integrator.follow(loop.path, loop.initial, 2 * limits.WITNESS_STEPS.most)
                if _distance(loop.initial, final) < _CLOSED:
                    return self._described(loop, final, 1)
        return None

    def _described(self, loop: Loop, final: Sequence[Value], turns: int | None) -> Witness:
        names = self.field.coordinates
        return Witness(
            "open" if turns is None else "closed" if turns == 1 else "closed-after-turns",
            turns=turns,
            path=tuple((z.real, z.imag) for z in loop.path),
            initial=dict(zip(names, (_point(z, 15) for z in loop.initial))),
            final=dict(zip(names, (_point(z, 10) for z in final))),
            distance=float(f"{_distance(loop.initial, final):.2g}"),
            parameters=self.field.parameters,
        )


def _towards_singularity(expansions: Sequence[Series]) -> list[complex]:
    """The points of the compass, by their angle with the ratio of the last coefficients of a series."""
    series = min(expansions, key=lambda series: convergence_radius([series]))
    way = series[-2] * series[-1].conjugate()
    return sorted(COMPASS, key=lambda direction: -(way / direction).real * abs(direction))


def _rounded(length: float) -> float:
    """Down to three binary digits."""
    unit = 2.0 ** (floor(log2(length)) - 2)
    return floor(length / unit) * unit


def _distance(values: Sequence[Value], others: Sequence[Value]) -> float:
    return max(abs(complex(a - b)) / (1 + abs(complex(a))) for a, b in zip(values, others))


def _point(value: Value, digits: int) -> Point:
    z = complex(value)
    return float(f"{z.real:.{digits}g}"), float(f"{z.imag:.{digits}g}")
