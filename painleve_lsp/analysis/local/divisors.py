"""The invariant divisors of a vector field: the places that a solution can only approach exponentially.

Give the coordinates the weights e. If no y'/y has negative weight, then after a monomial change the
system reads t' = t (a(z) + O(t)), z' = F(z) + O(t). So t = 0 is invariant, and t = exp(∫a) tends to it
faster than any power of χ where a has a multiple pole.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product
from math import gcd
from operator import mul

from painleve_lsp.algebra import work
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.polyhedra import minus
from painleve_lsp.analysis.local.balance import Exponential
from painleve_lsp.analysis.local.blowup import sheared
from painleve_lsp.analysis.local.flow import Change, Flow

Vector = tuple[int, ...]


@dataclass(frozen=True)
class Divisor:
    """`flow` is the system for z on t = 0. `outer` has, for each function asked about, its value there."""

    flow: Flow
    exponential: Exponential
    outer: list[Element | None]


def invariant_directions(flow: Flow) -> list[Vector]:
    """The extreme weights e for which no y'/y has negative weight; a scaling symmetry alone, if there is one.

    >>> from painleve_lsp.analysis.local.flow import flow_of
    >>> from painleve_lsp.analysis.reading import example
    >>> invariant_directions(flow_of(example("u' = u (1 - v); v' = v (u - 2)")))
    [(0, 1), (1, 0)]
    """
    supports = []
    for k, (P, Q) in enumerate(flow.quotients):
        unit = tuple(int(i == k) for i in range(flow.size))
        supports.append(
            ([minus(m, unit) for m in P.terms(flow.symbols)], tuple(sorted(Q.terms(flow.symbols))))
        )
    denominators = list(dict.fromkeys(below for _, below in supports))
    found: set[Vector] = set()
    for choice in product(*denominators):
        dominant = dict(zip(denominators, choice))
        normals = {minus(m, dominant[below]) for above, below in supports for m in (*above, *below)}
        lines, rays = _generators(sorted(normals), flow.size)
        if lines:
            return lines[:1]
        found.update(rays)
    return sorted(found)


def _generators(normals: Sequence[Vector], size: int) -> tuple[list[Vector], list[Vector]]:
    """The lines and extreme rays of the cone where each normal·e ≥ 0, by Motzkin's double description."""
    lines = [tuple(int(i == k) for i in range(size)) for k in range(size)]
    rays: list[Vector] = []
    for count, normal in enumerate(normals):
        work.spend(10 * len(rays) ** 2 + 20)
        if (line := next((v for v in lines if _dot(normal, v)), None)) is not None:
            lines.remove(line)
            line = line if _dot(normal, line) > 0 else tuple(-a for a in line)
            lines = [_meeting(normal, line, v) for v in lines]
            rays = [*(_meeting(normal, line, v) for v in rays), line]
            continue
        active = {v: frozenset(n for n in normals[:count] if not _dot(n, v)) for v in rays}
        crossings = []
        for a, b in combinations(rays, 2):
            are_adjacent = not any(active[a] & active[b] <= active[v] for v in rays if v not in (a, b))
            if _dot(normal, a) * _dot(normal, b) < 0 and are_adjacent:
                crossings.append(_meeting(normal, a, b) if _dot(normal, a) > 0 else _meeting(normal, b, a))
        rays = [*(v for v in rays if _dot(normal, v) >= 0), *crossings]
    return lines, rays


def _dot(a: Sequence[int], b: Sequence[int]) -> int:
    return sum(map(mul, a, b))


def _meeting(normal: Vector, positive: Vector, other: Vector) -> Vector:
    """The other vector, moved along the first into the hyperplane."""
    moved = [_dot(normal, positive) * b - _dot(normal, other) * a for a, b in zip(positive, other)]
    return tuple(entry // gcd(*moved) for entry in moved)


def _aligned(flow: Flow, direction: Vector) -> tuple[Flow, int]:
    """Monomial coordinates in which only one has a weight, a positive one; and its position."""
    e = list(direction)
    while len(moving := sorted((k for k, entry in enumerate(e) if entry), key=lambda k: abs(e[k]))) > 1:
        k, i = moving[:2]
        power = e[i] // e[k]
        flow = flow.changed(sheared(flow, i, k, -power))
        e[i] -= power * e[k]
    (k,) = moving
    return flow if e[k] > 0 else flow.changed(Change(k, 1 / flow.y(k), 1 / flow.y(k))), k


def divisor(earlier: Flow, direction: Vector, outer: Sequence[Element]) -> Divisor:
    """The system on the divisor with these weights. A function of `outer` that depends on t has no value."""
    flow, k = _aligned(earlier, direction)
    functions = [flow.carried(f, earlier) for f in outer]
    t, kept = flow.symbols[k], [i for i in range(flow.size) if i != k]
    renamed = {flow.symbols[i]: flow.y(n) for n, i in enumerate(kept)}

    def restricted(value: Element) -> Element:
        return flow.field(value.subs({t: 0}).subs(renamed))

    inner = replace(
        flow,
        coordinates=tuple(flow.coordinates[i] for i in kept),
        rates=tuple(restricted(flow.rates[i]) for i in kept),
    )
    exponential = Exponential(flow.coordinates[k].function, restricted(flow.rates[k] / flow.y(k)))
    return Divisor(inner, exponential, [None if k in flow.holds(f) else restricted(f) for f in functions])
