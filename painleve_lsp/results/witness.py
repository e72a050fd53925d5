"""What happened to solutions that were continued numerically round closed paths."""

from __future__ import annotations

from typing import Literal, TypeAlias

from msgspec import Struct

# A complex number, as (real, imaginary).
Point: TypeAlias = tuple[float, float]

Closure: TypeAlias = Literal["closed", "closed-after-turns", "open", "undecided"]

# Why no solution was followed round.
Obstacle: TypeAlias = Literal["function", "not-solved", "fixed-singularities", "lost", "work"]


class Witness(Struct, frozen=True):
    """The most telling of the `solutions` that were followed round their paths.

    `path` has the corners of a polygon, which ends where it starts. `initial` and `final` have the unknowns
    and their derivatives there, before and after one turn, and `distance` is their largest relative
    difference. The solution came back after `turns` turns, or None. `parameters` has formulas for the
    parameters and functions. An unknown in `changes` stands for that function of it.
    """

    outcome: Closure
    solutions: int = 0
    turns: int | None = None
    path: tuple[Point, ...] = ()
    initial: dict[str, Point] = {}
    final: dict[str, Point] = {}
    distance: float | None = None
    parameters: dict[str, str] = {}
    changes: dict[str, str] = {}
    obstacle: Obstacle | None = None

    @property
    def branched(self) -> bool:
        return self.outcome in ("closed-after-turns", "open")
