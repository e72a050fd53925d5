"""Special values of the bases of powers q^n. Each is put into the equation, which is then tested afresh."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from msgspec import structs

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.elementary import UnknownFunction
from painleve_lsp.algebra.errors import GaveUp, Undefined
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.jets import isolated
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.discrete.recurrence import NoMap, Recurrence
from painleve_lsp.analysis.evaluate import Evaluator
from painleve_lsp.analysis.reading import Unreadable
from painleve_lsp.formula import trees
from painleve_lsp.formula.text import factored, text
from painleve_lsp.model import build
from painleve_lsp.model.formula import read_formula
from painleve_lsp.model.system import Relation, System
from painleve_lsp.model.walk import substitute
from painleve_lsp.results.discrete import Discrete, Gap, Selected


class SpecialBases:
    """`test` gives the last result for a system, or None if its map is linear or degenerate."""

    def __init__(
        self, recurrence: Recurrence, bases: Sequence[Symbol], test: Callable[[System], Discrete | None]
    ) -> None:
        self.recurrence = recurrence
        self.bases = bases
        self.test = test
        self.gaps: list[Gap] = []
        self._cases: list[Selected] = []

    def search(self, conditions: Sequence[Element]) -> Iterator[None]:
        """Pauses after each condition. The simplest come first, and roots of unity but ±1 are left out."""
        solved = [(condition, pair) for condition in conditions if (pair := self._solved(condition))]
        solved.sort(key=lambda pair: (pair[0].num.total_degree(), -len(pair[0].symbols())))
        if len(solved) > limits.SPECIAL_BASES.most:
            self.gaps.append(
                Gap("limit", limit=f"more than {limits.SPECIAL_BASES.most} conditions on the bases")
            )
        if len(solved) < len(conditions):
            self.gaps.append(Gap("algebraic", formulas=tuple(s.name for s in self.bases)))
        for condition, (base, value) in solved[: limits.SPECIAL_BASES.most]:
            constraint = text(condition)
            try:
                found = self.test(_with_value(self.recurrence.system, base, value))
            except (Unreadable, Undefined):
                continue
            except (NoMap, GaveUp):
                self.gaps.append(Gap("untested", (constraint,)))
                continue
            if found is not None:
                self._record(constraint, {base.name: factored(value)}, found)
                yield None

    def _solved(self, condition: Element) -> tuple[Symbol, Element] | None:
        values = ((base, isolated(condition, base)) for base in self.bases if condition.degree(base) == 1)
        return next(((base, value) for base, value in values if value), None)

    def _record(self, constraint: str, values: dict[str, str], found: Discrete) -> None:
        if found.growth is None or found.growth.kind is None:
            self.gaps.append(Gap("unjudged", (constraint,)))
        elif found.growth.tame:
            self._cases.append(Selected((constraint,), found.growth, found.singularities or (), values))
        for case in found.cases:
            known = values | case.values if case.values else {}
            self._cases.append(
                structs.replace(case, constraints=(constraint, *case.constraints), values=known)
            )
        hiding = (gap for gap in found.gaps if gap.may_hide_case)
        self.gaps += [structs.replace(gap, constraints=(constraint, *gap.constraints)) for gap in hiding]

    def beside(self, others: Sequence[Selected]) -> tuple[Selected, ...]:
        """The other cases, and those found here that lie in no other."""
        kept = list(others)
        for case in sorted(self._cases, key=lambda case: len(case.constraints)):
            if not any(self._implies(case, other) for other in kept):
                kept.append(case)
        return tuple(kept)

    def _implies(self, narrow: Selected, wide: Selected) -> bool:
        system, field = self.recurrence.system, self.recurrence.field
        evaluator, parameters = Evaluator(system, field), [field.ring.symbol(p) for p in system.parameters]

        def on_parameters(constraint: str) -> Element | None:
            try:
                return evaluator(read_formula(constraint, system))
            except UnknownFunction:
                return None

        given = [value for value in map(on_parameters, narrow.constraints) if value is not None]
        wanted = [on_parameters(c) for c in wide.constraints if c not in narrow.constraints]
        if evaluator.field is not field:
            return False
        components = solve(field, given, parameters)
        return all(value is not None and not c.at(value) for value in wanted for c in components)


def _with_value(system: System, base: Symbol, value: Element) -> System:
    table = {base.name: trees.factored(value)}
    sums = (build.add(*(substitute(term, table) for term in relation.terms)) for relation in system.relations)
    return replace(
        system,
        relations=tuple(Relation(tuple(build.summands(total))) for total in sums),
        parameters=tuple(name for name in system.parameters if name != base.name),
        assumptions=tuple(substitute(a, table) for a in system.assumptions),
        reserved=(*system.reserved, base.name),
    )
