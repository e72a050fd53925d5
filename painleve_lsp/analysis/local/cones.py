"""The regions of exponents in which dominant terms may cancel in every relation at once.

For a scalar equation these are the edges and vertices of the Newton polygon. For a system they are
the intersections of normal cones of the relations' Newton polyhedra.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import lcm, prod
from typing import TypeVar

from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.polyhedra import Form, Polyhedron, minus, offset
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.local.chart import Monomial, Relation

Number = TypeVar("Number", Element, Fraction)

# A hyperplane is thickened by this much to meet the cones that it only touches. A cone that comes within
# this distance without touching it costs time, and no more: its balances are found to lie outside it.
SLACK = Fraction(1, 1000)


def falling(p: Number, order: int) -> Number:
    """p (p - 1) ... (p - order + 1): what `order` derivatives bring down from χ^p."""
    if isinstance(p, Fraction):
        above, below = p.as_integer_ratio()
        return Fraction(prod(range(above, above - order * below, -below)), below**order)
    total = p if order else p.field(1)
    for k in range(1, order):
        total *= p - k
    return total


def exponent_symbols(field: Field, size: int) -> list[Symbol]:
    names = ["p"] if size == 1 else [f"p{k + 1}" for k in range(size)]
    return [field.ring.symbol(field.ring.fresh(name)) for name in names]


class Cones:
    """`vertices` collects the coefficients whose vanishing would change the regions.

    If `closed`, a cone counts also when the terms cancel only on its boundary.
    """

    def __init__(self, field: Field, relations: Sequence[Relation], size: int, closed: bool = False) -> None:
        self._meet = _near if closed else _union
        self.field = field
        self.symbols = exponent_symbols(field, size)
        self.vertices: list[Element] = []
        self._groups = sorted((_groups(r) for r in relations), key=len)
        self._roots: dict[tuple[int, Form], list[Form] | None] = {}

    def within(self, region: Polyhedron, level: int = 0) -> Iterator[Polyhedron]:
        if level == len(self._groups):
            yield region
            return
        for face, tied in _faces(list(self._groups[level]), region):
            roots = None if len(tied) > 1 else self._vertex(level, tied[0])
            for part in [face] if roots is None else self._meet(face, roots):
                yield from self.within(part, level + 1)

    def _vertex(self, level: int, weight: Form) -> list[Form] | None:
        """The hyperplanes on which monomials of one weight cancel, or None if that is no linear condition."""
        if (level, weight) not in self._roots:
            self._roots[level, weight] = self._hyperplanes(self._groups[level][weight])
        return self._roots[level, weight]

    def _hyperplanes(self, group: Sequence[Monomial]) -> list[Form] | None:
        if any(jet.along for m in group for jet in m.factors):
            return None
        if len(group) == 1:
            self.vertices.append(group[0].coefficient)
            zeros = dict.fromkeys((jet.unknown, k) for jet in group[0].factors for k in range(jet.normal))
            return [offset(len(self.symbols), i, k) for i, k in zeros]
        total = self.field(0)
        for monomial in group:
            term = monomial.coefficient
            for jet in monomial.factors:
                term *= falling(self.field(self.symbols[jet.unknown]), jet.normal)
            total += term
        factors = [f for f, _ in total.factors()]
        varying = [f for f in factors if set(f.symbols()) & set(self.symbols)]
        self.vertices += [f for f in factors if f not in varying]
        forms = [form for f in varying if (form := self._linear(f))]
        return forms if total and len(forms) == len(varying) else None

    def _linear(self, factor: Element) -> Form | None:
        parts = [*(factor.partial(s) for s in self.symbols), factor.subs(dict.fromkeys(self.symbols, 0))]
        numbers = [n for part in parts if (n := part.rational()) is not None]
        scale = lcm(*(n.denominator for n in numbers))
        return tuple(int(n * scale) for n in numbers) if len(numbers) == len(parts) else None


def _groups(relation: Relation) -> dict[Form, list[Monomial]]:
    """The monomials by weight, without those that another of the same degrees always dominates."""
    least: dict[Form, int] = {}
    for m in relation:
        least[m.weight[:-1]] = min(m.weight[-1], least.get(m.weight[:-1], m.weight[-1]))
    return {w: [m for m in relation if m.weight == w] for w in ((*d, k) for d, k in sorted(least.items()))}


def _faces(weights: list[Form], region: Polyhedron) -> Iterator[tuple[Polyhedron, list[Form]]]:
    """The parts of the region on which the same weights are least."""

    def decide(part: Polyhedron | None, tied: list[Form], k: int) -> Iterator[tuple[Polyhedron, list[Form]]]:
        if part is None:
            return
        if k == len(weights):
            yield part, tied
            return
        gap = minus(weights[k], tied[0])
        yield from decide(part.where_zero(gap), [*tied, weights[k]], k + 1)
        yield from decide(part.where_positive(gap), tied, k + 1)

    for k, first in enumerate(weights):
        yield from decide(region.where_positive(*(minus(w, first) for w in weights[:k])), [first], k + 1)


def _union(region: Polyhedron, hyperplanes: list[Form]) -> list[Polyhedron]:
    parts = [part for form in hyperplanes if (part := region.where_zero(form))]
    return [region] if region in parts else list(dict.fromkeys(parts))


def _near(region: Polyhedron, hyperplanes: list[Form]) -> list[Polyhedron]:
    parts = []
    for *normal, constant in hyperplanes:
        scale = SLACK.denominator
        sides = ((*(sign * scale * a for a in normal), sign * scale * constant + 1) for sign in (1, -1))
        parts.append(region.where_positive(*sides))
    return list(dict.fromkeys(filter(None, parts)))
