"""The coefficients that confinement selects (Conte and Musette, The Painlevé handbook, 7.3.1).

An unconfined orbit can change its course only if a leading coefficient vanishes: that of a denominator,
or of the numerator of an infinite iterate. Each such condition is imposed in turn, the earliest first,
and the narrower map is examined afresh. Confinement alone does not suffice, so the degrees judge each case.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from heapq import heappop, heappush
from itertools import count, islice

from flint import fmpq_poly

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.errors import GaveUp, Undefined
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.series import Laurent
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.analysis.discrete.confinement import Orbit, described, follow, undecided
from painleve_lsp.analysis.discrete.geometric import closed_forms, on_bases
from painleve_lsp.analysis.discrete.growth import growth
from painleve_lsp.analysis.discrete.maps import Map, Rule, Unsolved
from painleve_lsp.analysis.discrete.orbit import Entry, symbolic
from painleve_lsp.formula.text import factored, power_text, text
from painleve_lsp.results.discrete import Gap, Selected

_SMALL_DEGREE = 150
# An orbit is followed beyond the usual depth while so many terms of its first series have sufficed.
_FEW_TERMS = 2


class Selection:
    """Conditions are taken from the first `depth` iterations; those that were not tried are `gaps`.

    Every condition must hold for all values of the symbols in `arbitrary`. What it asks of the `bases` of
    powers q^n is collected in `on_bases`, and not imposed.
    """

    def __init__(self, generic: Map, arbitrary: Sequence[Symbol], bases: Sequence[Symbol] = ()) -> None:
        self.bases = bases
        self.generic = generic
        self.arbitrary = [*generic.recurrence.state, *arbitrary]
        self.depth = 2 * len(generic.recurrence.state) + 2
        self._gaps: list[Gap] = []
        self._passing: list[tuple[Map, Selected]] = []
        self._rejected: list[tuple[Map, Selected]] = []
        self.on_bases: dict[Element, None] = {}
        # A cost is the number of iterations before each of the conditions arose, added up.
        self._open: list[tuple[int, int, Map | None, Iterator[tuple[int, Map]]]] = []
        self._turns = count()
        self._seen: set[frozenset[str]] = set()

    @property
    def cases(self) -> tuple[Selected, ...]:
        return _widest(self._passing)

    @property
    def rejected(self) -> tuple[Selected, ...]:
        return _widest(self._rejected)

    @property
    def gaps(self) -> tuple[Gap, ...]:
        unjudged = (Gap("unjudged", case.constraints) for case in self.rejected if case.growth.kind is None)
        return tuple(dict.fromkeys((*self._gaps, *unjudged)))

    def search(self, orbits: list[Orbit]) -> Iterator[None]:
        """Pauses after each case that it finds."""
        for orbit in [orbit for orbit in orbits if orbit.outcome == "unconfined"][:1]:
            self._postpone(0, None, self._narrower(self.generic, orbit.entry, 0))
        while self._open:
            cost, _, mapping, siblings = heappop(self._open)
            if (following := next(siblings, None)) is not None:
                self._postpone(*following, siblings)
            if mapping is None or not self._is_new(mapping):
                continue
            if len(self._seen) * max(len(orbits), 4) > limits.ORBITS.most:
                self._gaps.append(Gap("limit", limit=f"more than {limits.ORBITS.most} orbits"))
                return
            log_step("conditions of confinement", mapping.constraints, tried=len(self._seen))
            with self._recording_gaps(mapping), suppress(Undefined):
                if self._examine(mapping, cost):
                    yield None

    def _postpone(self, cost: int, mapping: Map | None, siblings: Iterator[tuple[int, Map]]) -> None:
        heappush(self._open, (cost, next(self._turns), mapping, siblings))

    @contextmanager
    def _recording_gaps(self, mapping: Map) -> Iterator[None]:
        try:
            yield
        except Unsolved as unsolved:
            self._record_unsolved(mapping, unsolved)
        except GaveUp as error:
            self._gaps.append(Gap("limit", _constraints(mapping), limit=str(error)))
        except Undefined:
            self._gaps.append(Gap("limit", _constraints(mapping), limit="an iterate is undefined"))
        except RecursionError:
            self._gaps.append(Gap("limit", _constraints(mapping), limit="the depth of a series"))

    def _record_unsolved(self, mapping: Map, unsolved: Unsolved) -> None:
        self._gaps.append(Gap("unsolved", _constraints(mapping), (text(unsolved.condition),)))

    def _examine(self, mapping: Map, cost: int) -> bool:
        """Whether the map is a case. If a singularity is still unconfined, it is narrowed further."""
        if is_degenerate(mapping):
            return False
        orbits: list[Orbit] = []
        for orbit in follow(mapping, brief=True):
            orbits.append(orbit)
            # A linearisable map has unconfined singularities too, and then its degrees stay small.
            if orbit.outcome == "unconfined" and not growth(mapping, _SMALL_DEGREE).tame:
                self._postpone(cost + 1, None, self._narrower(mapping, orbit.entry, cost))
                return False
        found = growth(mapping, limits.CASE_DEGREE.most)
        patterns = tuple(described(mapping, orbit) for orbit in orbits) if found.tame else ()
        case = Selected(_constraints(mapping), found, patterns, _values(mapping))
        (self._passing if found.tame else self._rejected).append((mapping, case))
        if not found.tame:
            self._gaps += undecided(mapping, orbits, case.constraints)
        return found.tame

    def _narrower(self, mapping: Map, entry: Entry, cost: int) -> Iterator[tuple[int, Map]]:
        """The maps on which the orbit changes its course, with their costs."""
        with self._recording_gaps(mapping):
            for time, conditions in self._conditions(mapping, entry):
                if self.bases and time <= self.depth:
                    shortest = mapping.component.named(min(conditions, key=Element.size))
                    self.on_bases |= dict.fromkeys(
                        on_bases(mapping.recurrence, shortest.numerator(), self.bases)
                    )
                with self._recording_gaps(mapping):
                    for narrower in mapping.imposing(conditions):
                        if isinstance(narrower, Unsolved):
                            self._record_unsolved(mapping, narrower)
                        else:
                            yield cost + time, narrower

    def _is_new(self, mapping: Map) -> bool:
        """Whether it was not met before, and lies within no case."""
        key = frozenset(map(str, mapping.constraints))
        if key in self._seen or any(_contains(case, mapping) for case, _ in self._passing):
            return False
        self._seen.add(key)
        return True

    def _conditions(self, mapping: Map, entry: Entry) -> Iterator[tuple[int, list[Element]]]:
        """Each must hold for all initial data, and on every conjugate of the hypersurface."""
        new_roots = entry.value.field.roots_over(mapping.field)
        arbitrary = [*self.arbitrary, *(root.symbol for root in new_roots)]
        seen = set()
        first: Sequence[Laurent] = ()
        for time, (step, point, images) in enumerate(islice(symbolic(mapping, entry), 2 * self.depth), 1):
            first = first or [*point.coordinates, *images]
            leads = [
                point.factor(function, factor)[0]
                for function, image in zip(step.factored, images)
                for factor, power in function.powers.items()
                if power < 0 or image.start < 0
            ]
            for factor in (f for lead in leads for f, _ in lead.factors() if f not in seen):
                seen.add(factor)
                conditions = [mapping.field(c) for c in factor.terms(arbitrary).values()]
                if min(len(c.num) for c in conditions) > limits.SEQUENCE_RULE_TERMS.most:
                    limit = f"more than {limits.SEQUENCE_RULE_TERMS.most} terms in a condition"
                    self._gaps.append(Gap("limit", _constraints(mapping), limit=limit))
                elif all(c.rational() is None for c in conditions):
                    yield time, conditions
            if time >= self.depth and any(series.computed > _FEW_TERMS for series in first):
                return


def _constraints(mapping: Map) -> tuple[str, ...]:
    return tuple(map(text, mapping.constraints))


def is_degenerate(mapping: Map) -> bool:
    """Whether the map is linear, undefined or not dominant, or an assumption fails."""
    try:
        steps = mapping.forward
        if not all(map(mapping.at, mapping.recurrence.nonzero)) or all(step.linear for step in steps):
            return True
        return not all(step.jacobian.unit for step in steps)
    except Undefined:
        return True


def _contains(wide: Map, narrow: Map) -> bool:
    """False also where it cannot be told, which at worst leaves a redundant case."""
    with suppress(Undefined, Unsolved):
        return not any(map(narrow.at, wide.constraints))
    return False


def _widest(found: list[tuple[Map, Selected]]) -> tuple[Selected, ...]:
    return tuple(
        case
        for k, (mapping, case) in enumerate(found)
        if not any(
            _contains(other, mapping) and (j < k or not _contains(mapping, other))
            for j, (other, _) in enumerate(found)
            if j != k
        )
    )


def _values(mapping: Map) -> dict[str, str]:
    """Empty unless the parameters are rational in the others, and the sequences have closed forms."""
    if mapping.component.names:
        return {}
    values = {symbol.name: factored(value) for symbol, value in mapping.component.values.items()}
    constants = (mapping.field.ring.fresh(f"c{k}") for k in count(1))
    bases = {name: _basis(mapping, rule) for name, rule in sorted(mapping.rules.items())}
    if not all(bases.values()):
        geometric = closed_forms(mapping, constants)
        return values | geometric if geometric else {}
    for name, basis in bases.items():
        values[name] = " + ".join("*".join([next(constants), *factors]) for factors in basis)
    return values


def _basis(mapping: Map, rule: Rule) -> list[list[str]]:
    """The solutions n^k r^n of a linear recurrence with constant coefficients and rational roots r."""
    recurrence, condition = mapping.recurrence, rule.condition
    shifts, n = recurrence.shifts, recurrence.index.name
    poly = fmpq_poly()
    for symbol in condition.symbols():
        number = condition.partial(symbol).rational()
        if number is None or symbol not in shifts or shifts[symbol].name != shifts[rule.last].name:
            return []
        poly += fmpq_poly([0, 1]) ** (shifts[symbol].offset - mapping.origin) * int(number)
    roots = sorted(poly.roots(), reverse=True)
    if sum(k for _, k in roots) < poly.degree() or len(condition.num) > len(condition.symbols()):
        return []
    return [
        [*([power_text(n, k)] if k else []), *([] if r == 1 else [f"({r})^{n}"])]
        for r, times in roots
        for k in range(times)
    ]
