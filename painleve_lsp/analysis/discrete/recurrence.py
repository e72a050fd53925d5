"""A difference equation as a rational map of its state: the terms that determine the next ones."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import dependencies, exponent_of, inner_symbols
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.evaluate import base_field
from painleve_lsp.analysis.reading import Unreadable, blaming
from painleve_lsp.analysis.sequences import SequenceEvaluator, offsets
from painleve_lsp.model.calculus import shifted
from painleve_lsp.model.expr import Shift
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Problem
from painleve_lsp.results.discrete import Cause

_MAX_ALIGNED = 4


class NoMap(Exception):
    def __init__(self, cause: Cause) -> None:
        super().__init__(cause)
        self.cause = cause


@dataclass(frozen=True, eq=False)
class Recurrence:
    """`forward` has the images of the `state` at n, for each parity of n if the map holds (-1)^n.

    `backward` has those of the inverse map, if that is rational. `newest` is the position in the state
    of the last term of each unknown. `ratios` has c for each generator c^n. `term` gives the symbol of
    name[n + offset], and enters it in `shifts`.
    """

    system: System
    field: Field
    shifts: dict[Symbol, Shift]
    term: Callable[[str, int], Symbol]
    state: list[Symbol]
    newest: list[int]
    forward: list[list[Element]]
    backward: list[list[Element]] | None
    ratios: dict[Symbol, Element]
    nonzero: list[Element]

    @property
    def index(self) -> Symbol:
        return self.field.ring.symbol(self.system.variables[0])

    def sequences(self, value: Element) -> list[Symbol]:
        """The terms of arbitrary sequences in the element."""
        arbitrary = {f.name for f in self.system.functions}
        return [s for s in value.symbols() if s in self.shifts and self.shifts[s].name in arbitrary]

    def shifted(self, value: Element, by: int) -> Element:
        """A coefficient at n + by."""
        if not by:
            return value
        field = value.field
        table = {
            s: field(self.term(self.shifts[s].name, self.shifts[s].offset + by))
            for s in self.sequences(value)
        }
        table |= {s: field(s) * self.ratios[s] ** by for s in value.symbols() if s in self.ratios}
        return value.subs(table | {self.index: field(self.index) + by})


def read_recurrence(system: System) -> Recurrence:
    """Raises Unreadable and NoMap."""
    for lags in _alignments(system):
        if (found := _Reader(system, lags).recurrence()) is not None:
            return found
    raise NoMap("not-a-map")


def _spans(system: System, lags: Sequence[int]) -> dict[str, range]:
    """The shifts of each unknown, when each relation is taken at n + its lag."""
    spans = {}
    for unknown in system.unknowns:
        rows = zip(system.relations, lags)
        used = [k + lag for relation, lag in rows for k in offsets(relation.terms, unknown.name)] or [0]
        spans[unknown.name] = range(min(used), max(used) + 1)
    return spans


def _alignments(system: System) -> list[tuple[int, ...]]:
    """The ways to shift the relations against each other that give the lowest order."""
    others = len(system.relations) - 1
    choices = [
        (0, *lags) for lags in product((0, 1, -1, 2, -2) if others < _MAX_ALIGNED else (0,), repeat=others)
    ]
    orders = {lags: sum(map(len, _spans(system, lags).values())) for lags in choices}
    return [lags for lags in choices if orders[lags] == min(orders.values())]


class _Reader:
    def __init__(self, system: System, lags: Sequence[int]) -> None:
        self.system = system
        self.lags = lags
        self.spans = _spans(system, lags)
        self.evaluator = SequenceEvaluator(system, base_field(system))

    def recurrence(self) -> Recurrence | None:
        systems, ratios, nonzero = self.evaluator.settled(self._evaluated)
        terms = {u: [self.evaluator.term(u, k) for k in span] for u, span in self.spans.items()}
        state = [symbol for row in terms.values() for symbol in row[:-1]]
        following = [symbol for row in terms.values() for symbol in row[1:]]
        forward = self._solved(systems, [row[-1] for row in terms.values()], following)
        if forward is None or not state:
            return None
        field = self.evaluator.field
        renamed = {later: field(earlier) for earlier, later in zip(state, following)}
        backward = self._solved(systems, [row[0] for row in terms.values()], state)
        backward = backward and [[image.subs(renamed) for image in images] for images in backward]
        newest = [state.index(row[-2]) for row in terms.values() if len(row) > 1]
        shifts, term = self.evaluator.shifts, self.evaluator.term
        return Recurrence(self.system, field, shifts, term, state, newest, forward, backward, ratios, nonzero)

    def _evaluated(self) -> tuple[list[list[Element]], dict[Symbol, Element], list[Element]]:
        systems = [list(self._relations(0))]
        if self.evaluator.alternates:
            systems.append(list(self._relations(1)))
        generators = dict.fromkeys(s for relations in systems for e in relations for s in e.symbols())
        ratios = {s: ratio for s in generators if (ratio := self._ratio(s)) is not None}
        with blaming(None):
            return systems, ratios, [self.evaluator(a) for a in self.system.assumptions]

    def _relations(self, parity: int) -> Iterator[Element]:
        evaluator = self.evaluator
        evaluator.choose(parity)
        for r, (relation, lag) in enumerate(zip(self.system.relations, self.lags)):
            total = evaluator.field(0)
            for t, term in enumerate(relation.terms):
                with blaming((r, t)):
                    value = evaluator(shifted(term, evaluator.index, lag))
                if inside := self._unknowns(inner_symbols(evaluator.field, [value])):
                    raise Unreadable(Problem("not-rational", r, (r, t), min(inside)))
                total += value
            if not self._unknowns(total.numerator().symbols()):
                raise Unreadable(Problem("contradiction" if total else "trivial", r))
            yield total

    def _unknowns(self, symbols: Iterable[Symbol]) -> set[str]:
        shifts = self.evaluator.shifts
        return {shifts[s].name for s in symbols if s in shifts} & self.spans.keys()

    def _ratio(self, generator: Symbol) -> Element | None:
        """c, if the generator is c^n. Raises NoMap if it depends on n in another way."""
        evaluator, field = self.evaluator, self.evaluator.field
        n = field.ring.symbol(evaluator.index)
        inner = dependencies(field(generator)) - {generator}
        if n not in inner and not inner.intersection(evaluator.shifts):
            return None
        exponent = exponent_of(field, generator)
        if exponent is None or dependencies(exponent / field(n)).intersection([n, *evaluator.shifts]):
            raise NoMap("coefficients")
        return evaluator.functions.exp(exponent / field(n))

    def _solved(
        self, systems: list[list[Element]], unknowns: list[Symbol], wanted: list[Symbol]
    ) -> list[list[Element]] | None:
        """The wanted terms, if each system has one solution for the unknowns, and that is rational."""
        field, found = self.evaluator.field, []
        for relations in systems:
            components = solve(field, relations, unknowns, [e.denominator() for e in relations])
            if len(components) != 1 or components[0].free or components[0].names:
                return None
            found.append([components[0].at(field(symbol)) for symbol in wanted])
        return found
