"""Find every family: those at infinity, and those at finite values where Cauchy's theorem fails.

This is the Newton-Puiseux process. Where a leading term does not settle the local behaviour (its
linearised equation vanishes, or loses its highest derivative at special values of an arbitrary
coefficient), the term is taken off and the search goes on with greater exponents.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import prod

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.polyhedra import Polyhedron, offset
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.painleve import degenerate, invariant, logarithms
from painleve_lsp.analysis.painleve.balance import Balance
from painleve_lsp.analysis.painleve.candidates import at_point, covers, leading_equations, on_cone, placed
from painleve_lsp.analysis.painleve.cones import Cones
from painleve_lsp.analysis.painleve.local import Local, Offset, Relation, localise, lowest
from painleve_lsp.analysis.painleve.mixing import mixed
from painleve_lsp.analysis.reading import Equations

# How often leading terms are taken off; what lies behind further ones is left unresolved.
MAX_DESCENTS = 60
MAX_MIXINGS = 3
MAX_DEGREE = 8  # of the algebraic numbers in those terms


@dataclass(frozen=True)
class Search:
    """`assumed` has the irreducible polynomials that were taken to be nonzero."""

    balances: list[Balance]
    assumed: list[Element]


def find_families(equations: Equations, invariant: bool = False) -> Search:
    local = localise(equations, invariant)
    finder = _Finder(equations)
    assumed = [*finder.explore(local, Polyhedron(local.size)), *finder.bounded(local)]
    return Search(finder.found, list(dict.fromkeys(f for a in assumed for f, _ in a.factors())))


class _Finder:
    """Each method adds to `found`, and returns what it took to be nonzero."""

    def __init__(self, equations: Equations) -> None:
        self.equations = equations
        self.found: list[Balance] = []
        self.descents = 0

    @cached_property
    def singular(self) -> list[Element]:
        return degenerate.singular_equations(self.equations)

    def bounded(self, local: Local) -> list[Element]:
        """The behaviours in which every unknown has a finite limit."""
        assumed: list[Element] = []
        origin = _region(local.size, {}, dict.fromkeys(range(local.size), Fraction(0)))
        dominant = tuple(lowest(relation, origin.sample())[1] for relation in local.relations)
        exponents, symbols = [local.field(0)] * local.size, local.leading_symbols()
        equations = leading_equations(local, dominant, exponents, symbols)
        for component in solve(local.field, equations, symbols[::-1], assumed=assumed):
            assumed += self.settle(at_point(local, component, exponents, symbols, dominant, origin), 0, True)
        if local.size == 1:
            self.add_logs(logarithms.scalar_logs(local, Fraction(0), [1], assumed))
        else:
            self.add_logs(logarithms.system_logs(local, origin, assumed))
        return assumed

    def explore(self, local: Local, region: Polyhedron, combinations: int = 0) -> list[Element]:
        """The behaviours with exponents in the region; without offsets, the unbounded ones only."""
        assumed: list[Element] = []
        if local.size == 1 and not local.offsets:
            region = region.where_positive(offset(1, 0, 0, -1)) or region
        candidates, lost = self.candidates(local, region, assumed)
        kept: list[Balance] = []
        redone = set()
        for balance in sorted(candidates, key=lambda b: (not all(b.leading), not b.indicial, sum(b.weights))):
            if balance.region in redone:
                continue
            if wider := [wide for wide in kept if covers(wide, balance)]:
                if all(_lesser(balance, wide) for wide in wider):
                    kept.append(replace(balance, covered=True))
                    self.found.append(kept[-1])
                continue
            if not balance.indicial and local.size > 1 and all(o.source is not None for o in local.offsets):
                balance = degenerate.lowered(balance) or balance
            kept.append(balance)
            cone = balance.region
            dependent = not balance.indicial and cone and local.size > 1 and combinations <= local.size
            if dependent and cone and (other := degenerate.recombined(balance)):
                redone.add(cone)
                assumed += self.explore(other, cone, combinations + 1)
            else:
                assumed += self.settle(balance, combinations)
        for balance in lost:
            rivals = (b for b in kept if b.weights == balance.weights and all(b.leading))
            if all(len(b.component.free) < len(balance.component.free) for b in rivals):
                self.found.append(balance)
        return assumed

    def candidates(
        self, local: Local, region: Polyhedron, assumed: list[Element]
    ) -> tuple[list[Balance], list[Balance]]:
        """The balances in the region, and those that fall just on the boundary of their cone."""
        inside, lost = [], []
        cones = Cones(local.field, local.relations, local.size)
        for cone in filter(lambda c: _wanted(local, c), cones.within(region)):
            for balance in on_cone(local, local.relations, cone, assumed):
                if (there := placed(balance, cone)) is not None:
                    inside += [there] if local.offsets or not there.rational or min(there.weights) < 0 else []
                elif local.size > 1 and _drifts(balance, cone, region):
                    lost.append(replace(balance, mark="leading-log" if len(cone.free) == 1 else "degenerate"))
            if local.size > 1:
                self.add_logs(logarithms.system_logs(local, cone, assumed))
            elif not cone.free:
                self.add_logs(logarithms.scalar_logs(local, cone.sample()[0], [-1, 1], assumed))
        if local.size == 1 or local.offsets:
            assumed += cones.vertices
        for absent, relations in invariant.subspaces(local):
            for cone in _without(local, region, absent, relations):
                for balance in on_cone(local, relations, cone, assumed, absent):
                    there = placed(balance, cone)
                    if there is not None and (local.offsets or min(there.weights) < 0):
                        inside.append(invariant.completed(there, absent))
        return inside, lost

    def add_logs(self, balances: Iterator[Balance]) -> None:
        self.found += [logarithms.as_potential(b) or b for b in balances]

    def settle(self, balance: Balance, combinations: int, origin: bool = False) -> list[Element]:
        """Keep a balance, or look behind it."""
        local = balance.local
        # Below the order, a Taylor coefficient that a singular solution shares is shared by others too.
        taylor = balance.analytic and not balance.indicial and max(balance.weights) <= local.order
        if not balance.fuchsian and not taylor and any(degenerate.lies_on(balance, e) for e in self.singular):
            if not balance.analytic:
                self.found.append(replace(balance, mark="singular-solution"))
            return []
        if not balance.indicial:
            if (
                origin
                and local.size > 1
                and combinations <= local.size
                and (other := degenerate.recombined(balance))
            ):
                return self.bounded(other)
            if (
                not origin
                and self.descents < MAX_DESCENTS
                and len(local.history) < MAX_MIXINGS
                and (charts := mixed(balance))
            ):
                self.descents += 1
                return [
                    f
                    for chart, region in charts
                    for a in self.explore(chart, region)
                    for f in _factors(a, local)
                ]
            return self.descend(balance, None, origin)
        self.found.append(balance)
        sizes = [balance.indicial[-1], *(() if origin else filter(None, balance.leading))]
        factors = dict.fromkeys(f for value in sizes for f in _factors(value, local))
        arbitrary = set(balance.component.free)
        assumed = [f for f in factors if not arbitrary.intersection(f.symbols())]
        for factor in _factors(balance.indicial[-1], local):
            special = arbitrary.intersection(factor.symbols()) and (origin or len(factor.num) > 1)
            if special and balance.rational and balance.fuchsian:
                assumed += self.descend(balance, factor, origin)
        return assumed

    def descend(self, balance: Balance, special: Element | None, origin: bool) -> list[Element]:
        """Take off the leading terms that are regular, where `special` vanishes if it is given."""
        local, field, weights = balance.local, balance.local.field, balance.weights
        moved = [k for k, p in enumerate(weights) if p.denominator == 1 and (p >= 0 or local.size == 1)]
        moved = [k for k in moved if origin or balance.leading[k]]
        symbols, renamed = local.leading_symbols(), local.offset_symbols()
        names = {s: field(r) for s, r in zip(symbols, renamed)}
        equations = [e.subs(names) for s, e in balance.component.triangle.items() if s in names]
        equations += leading_equations(local, balance.dominant, [field(p) for p in weights], renamed)
        equations += [] if special is None else [special.subs(names)]
        nonzero = [] if origin else [field(r) for r, c in zip(renamed, balance.leading) if c]
        assumed: list[Element] = []
        components = (
            solve(field, equations, renamed[::-1], nonzero, assumed=assumed) if balance.rational else None
        )
        self.descents += 1
        deepest = local.order + 2 if local.size == 1 else 1
        stuck = (
            not moved
            or balance.matrix is None
            or len(local.history) > deepest
            or self.descents > MAX_DESCENTS
        )
        if components is None or (components and stuck):
            self.found.append(replace(balance, mark="degenerate"))
            return []
        pinned = {k: p for k, p in enumerate(weights) if k not in moved and balance.leading[k]}
        region = _region(local.size, {k: weights[k] for k in moved}, pinned)
        seen, generic = set(), components[:] if special is None else []
        envelopes = degenerate.envelopes(balance, self.singular, renamed)
        earlier = [s for component in local.history for s in component.free]
        while components:
            component = components.pop(0)
            if (key := frozenset(component.triangle.values())) in seen:
                continue
            seen.add(key)
            if (
                prod(root.degree for root in component.field.roots[len(local.frame.field.roots) :])
                > MAX_DEGREE
            ):
                self.found.append(replace(balance, mark="degenerate"))
                continue
            offsets = [Offset(k, component.at(field(renamed[k])), int(weights[k])) for k in moved]
            shifted = local.shifted(component, offsets)
            below = self.explore(shifted, region)
            if local.size == 1:
                self.add_logs(logarithms.scalar_logs(shifted, weights[0], [-1], below))
            for factor in dict.fromkeys(f for value in below for f in _factors(value, local)):
                if factor in envelopes:
                    continue
                if _holds(factor, component.free):
                    components += solve(field, [*equations, *key, factor], renamed[::-1], nonzero)
                elif component in generic or not _holds(factor, earlier):
                    assumed.append(factor)  # an exceptional locus is examined at its generic points
        return assumed


def _lesser(balance: Balance, wide: Balance) -> bool:
    """Whether a special case of another family has a lesser singularity, and so is worth showing."""
    lesser = any(p < 0 and p < q for p, q in zip(wide.weights, balance.weights))
    return lesser and all(balance.leading) and balance.fuchsian and balance.rational


def _holds(value: Element, symbols: Sequence[Symbol]) -> bool:
    return any(s in symbols for s in value.symbols())


def _factors(value: Element, local: Local) -> list[Element]:
    """Polynomials over the local field, one of which vanishes where the element is zero or infinite."""
    norm = univariate.norm(value, value.field.roots[len(local.field.roots) :])
    return [local.field(f) for part in (norm, value.denominator()) for f, _ in part.factors()]


def _region(size: int, above: dict[int, Fraction], equal: dict[int, Fraction]) -> Polyhedron:
    zero = tuple((k, offset(size, k, p)) for k, p in equal.items())
    return Polyhedron(size, zero, frozenset(offset(size, k, p) for k, p in above.items()))


def _wanted(local: Local, cone: Polyhedron) -> bool:
    return bool(local.offsets) or any(
        cone.where_positive(offset(cone.size, k, 0, -1)) for k in range(cone.size)
    )


def _without(
    local: Local, region: Polyhedron, absent: Sequence[int], relations: list[Relation]
) -> list[Polyhedron]:
    """The cones of the relations that remain when the absent unknowns vanish."""
    rows = [row for _, row in region.zero]
    if any(row[k] for row in rows for k in absent) or any(f[k] < 0 for f in region.positive for k in absent):
        return []
    zero = (*region.zero, *((k, offset(local.size, k, 0)) for k in absent))
    start = Polyhedron(
        local.size, zero, frozenset(f for f in region.positive if not any(f[k] for k in absent))
    )
    return [c for c in Cones(local.field, relations, local.size).within(start) if _wanted(local, c)]


def _drifts(balance: Balance, cone: Polyhedron, region: Polyhedron) -> bool:
    """Whether further terms, just as large, make an arbitrary leading coefficient drift with log χ."""
    weights, sample = balance.weights, cone.sample()
    if not balance.rational or cone.margin(weights) != 0 or region.margin(weights) <= 0:
        return False
    regular = any(p != q and p >= 0 and p.denominator == 1 for p, q in zip(weights, sample))
    return not regular and (bool(balance.local.offsets) or min(weights) < 0) and balance.fuchsian
