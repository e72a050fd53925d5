"""A map with conditions imposed on its parameters and sequences."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.errors import Undefined
from painleve_lsp.algebra.field import Element, Field, normalised
from painleve_lsp.algebra.jets import isolated
from painleve_lsp.algebra.linear import determinant
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.discrete.recurrence import Recurrence

Terms = dict[tuple[int, ...], Element]


class Unsolved(Exception):
    """A condition on sequences does not give its last term as a rational function of the others."""

    def __init__(self, condition: Element) -> None:
        super().__init__(condition)
        self.condition = condition


@dataclass(frozen=True)
class Factored:
    """A function of the state: `unit`, which is free of it, times powers of irreducible polynomials."""

    unit: Element
    powers: dict[Element, int]
    terms: dict[Element, Terms]

    @staticmethod
    def of(value: Element, state: Sequence[Symbol]) -> Factored:
        signed = [*value.factors(), *((f, -k) for f, k in value.denominator().factors())]
        powers = {f: k for f, k in signed if any(f.degree(s) for s in state)}
        for factor, power in powers.items():
            value /= factor**power
        return Factored(value, powers, {f: f.terms(state) for f in powers})


@dataclass(frozen=True)
class Step:
    """One iteration, at one parity of n."""

    images: list[Element]
    state: Sequence[Symbol]

    @cached_property
    def factored(self) -> list[Factored]:
        return [Factored.of(image, self.state) for image in self.images]

    @cached_property
    def jacobian(self) -> Factored:
        matrix = [[image.partial(s) for s in self.state] for image in self.images]
        return Factored.of(determinant(self.images[0].field, matrix), self.state)

    @property
    def linear(self) -> bool:
        return all(
            k > 0 and sum(k * max(map(sum, f.terms[p])) for p, k in f.powers.items()) <= 1
            for f in self.factored
            for k in f.powers.values()
        )


@dataclass(frozen=True)
class Rule:
    """`condition = 0` for all n. It holds the terms of its sequence from `first` to `last`."""

    condition: Element
    first: Symbol
    last: Symbol

    def solved(self, symbol: Symbol) -> Element:
        if (value := isolated(self.condition, symbol)) is None:
            raise Unsolved(self.condition)
        return value


@dataclass(frozen=True, eq=False)
class Map:
    """The parameters are on `component`, and each sequence in `rules` obeys its recurrence.

    A rule may hold other sequences that come earlier in the alphabet. It starts at `origin`, the earliest
    shift in the map, and the terms from there to before its last one are free.
    """

    recurrence: Recurrence
    parameters: tuple[Symbol, ...]
    component: Component
    rules: dict[str, Rule]

    @staticmethod
    def generic(recurrence: Recurrence, parameters: Sequence[Symbol]) -> Map:
        return Map(recurrence, tuple(parameters), solve(recurrence.field, [], parameters)[0], {})

    @property
    def field(self) -> Field:
        return self.component.field

    @cached_property
    def origin(self) -> int:
        recurrence = self.recurrence
        used = (s for images in recurrence.forward for e in images for s in recurrence.sequences(e))
        return min((recurrence.shifts[s].offset for s in used), default=0)

    @cached_property
    def forward(self) -> list[Step]:
        """Raises Undefined."""
        return [self._step(images) for images in self.recurrence.forward]

    @cached_property
    def backward(self) -> list[Step]:
        return [self._step(images) for images in self.recurrence.backward or ()]

    @property
    def constraints(self) -> list[Element]:
        conditions = (self.component.named(rule.condition) for _, rule in sorted(self.rules.items()))
        return [*self.component.equations, *conditions]

    def at(self, value: Element) -> Element:
        """An element of the generic map, under the conditions."""
        return self.reduced(self.component.at(value))

    def shifted(self, value: Element, by: int) -> Element:
        return self.reduced(self.recurrence.shifted(value, by)) if by else value

    def source(self, symbol: Symbol) -> tuple[Element, int] | None:
        """For a term that is not free, a value and the shift to give it. Raises Unsolved."""
        shifts = self.recurrence.shifts
        if (rule := self.rules.get(shifts[symbol].name)) is None:
            return None
        after, before = (shifts[symbol].offset - shifts[end].offset for end in (rule.last, rule.first))
        if after >= 0:
            return rule.solved(rule.last), after
        return (rule.solved(rule.first), before) if before < 0 else None

    def reduced(self, value: Element) -> Element:
        table = {s: term for s in self.recurrence.sequences(value) if (term := self._term(s)) is not None}
        return value.subs(table) if table else value

    def imposing(self, conditions: Sequence[Element]) -> Iterator[Map | Unsolved]:
        """The ways to make elements of `field` vanish for all n, and the branches that were not solved."""
        try:
            conditions = [e for condition in conditions if (e := self.reduced(condition).numerator())]
        except Undefined:
            return  # the rules imposed so far leave no such sequence
        except Unsolved as unsolved:
            yield unsolved
            return
        if not conditions:
            yield self
            return
        first, *rest = sorted(conditions, key=lambda e: len(e.num))
        for factor, _ in first.factors():
            if self.recurrence.sequences(factor):
                yield from self._with_rule(factor, rest)
            else:
                yield from self._with_parameters(factor, rest)

    def _step(self, images: list[Element]) -> Step:
        return Step([self.at(image) for image in images], self.recurrence.state)

    @cached_property
    def _terms(self) -> dict[Symbol, Element | None]:
        return {}

    def _term(self, symbol: Symbol) -> Element | None:
        if symbol not in self._terms:
            source = self.source(symbol)
            self._terms[symbol] = source and self.reduced(self.recurrence.shifted(*source))
        return self._terms[symbol]

    def _with_rule(self, factor: Element, rest: list[Element]) -> Iterator[Map | Unsolved]:
        """The rules that may hold the same sequence are imposed anew, and so reduced by this one."""
        recurrence, shifts = self.recurrence, self.recurrence.shifts
        name = max(shifts[s].name for s in recurrence.sequences(factor))
        own = sorted(
            (s for s in recurrence.sequences(factor) if shifts[s].name == name),
            key=lambda s: shifts[s].offset,
        )
        if lag := shifts[own[0]].offset - self.origin:
            yield from self.imposing([recurrence.shifted(factor, -lag), *rest])
            return
        if (
            factor.degree(own[-1]) > 1
            or len(recurrence.forward) > 1
            or len(factor.num) > limits.SEQUENCE_RULE_TERMS.most
        ):
            yield Unsolved(factor)
            return
        kept = {other: rule for other, rule in self.rules.items() if other < name}
        redone = [rule.condition for other, rule in self.rules.items() if other >= name]
        narrower = replace(self, rules=kept | {name: Rule(normalised(factor), own[0], own[-1])})
        yield from narrower.imposing([*redone, *rest])

    def _with_parameters(self, factor: Element, rest: list[Element]) -> Iterator[Map | Unsolved]:
        recurrence, named = self.recurrence, self.component.named
        equations = map(named, factor.terms([recurrence.index, *recurrence.ratios]).values())
        later = [named(e) for e in (*(rule.condition for rule in self.rules.values()), *rest)]
        for component in solve(recurrence.field, [*self.component.equations, *equations], self.parameters):
            narrower = Map(recurrence, self.parameters, component, {})
            yield from narrower.imposing([component.at(e.numerator()) for e in later])
