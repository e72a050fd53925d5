"""Polynomial systems and polyhedra, on which every classification rests."""

from __future__ import annotations

import random
import time
from collections.abc import Callable, Iterator, Sequence
from math import prod
from statistics import median

from benchmarks.figures import Figure, Run, WrongAnswer
from painleve_lsp.algebra.extension import degree_over
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.polyhedra import Polyhedron
from painleve_lsp.algebra.ring import Ring
from painleve_lsp.algebra.solve import solve


def cyclic(u: Sequence[Element]) -> list[Element]:
    n = len(u)
    sums = [sum(prod(u[(i + j) % n] for j in range(k)) for i in range(n)) for k in range(1, n)]
    return [*sums, prod(u) - 1]


def katsura(u: Sequence[Element]) -> list[Element]:
    """Katsura-n has n + 1 unknowns."""
    n = len(u) - 1
    spin = {k: u[abs(k)] for k in range(-n, n + 1)}
    sums = [sum(spin[k] * spin[m - k] for k in spin if m - k in spin) - u[m] for m in range(n)]
    return [*sums, sum(spin.values()) - 1]


def solved(system: Callable[[Sequence[Element]], list[Element]], size: int, points: int) -> None:
    field = Field(Ring(["x"]))
    u = [field.symbol(f"u{k}") for k in range(size)]
    found = solve(field, system(u), sum(u).symbols())
    if sum(degree_over(point.field, field) for point in found) != points:
        raise WrongAnswer(f"not {points} solutions")


def cut() -> None:
    """Twenty random inequalities that hold at the origin, then the facets and a point inside."""
    chance = random.Random(0)
    forms = [(*(chance.randint(-3, 3) for _ in range(6)), chance.randint(1, 3)) for _ in range(20)]
    region = Polyhedron(6).where_positive(*forms)
    if region is None or region.margin(region.sample()) <= 0:
        raise WrongAnswer("no point inside")


def algebra(run: Run) -> Iterator[Figure]:
    def seconds(compute: Callable[[], None]) -> float:
        start = time.perf_counter()
        compute()
        return time.perf_counter() - start

    for what, compute, most in (
        ("cyclic-5, with its 70 points", lambda: solved(cyclic, 5, 70), 2),
        ("katsura-6, with its 64 points", lambda: solved(katsura, 7, 64), 2),
        ("A polyhedron of 20 inequalities in six unknowns", cut, 0.1),
    ):
        yield run.within_sawada_kotera(what, median(seconds(compute) for _ in range(run.repeats)), most)
