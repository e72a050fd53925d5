"""A map with conditions imposed on its parameters and sequences."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.linear import determinant
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.algebra.text import normalised
from painleve_lsp.analysis.discrete.recurrence import Recurrence

Terms = dict[tuple[int, ...], Element]


class Unsolved(Exception):
    """A condition on sequences does not give its last term as a rational function of the others."""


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
    """The term `top` of a sequence is `value`, for all n."""

    top: Symbol
    value: Element

    @property
    def condition(self) -> Element:
        return normalised(self.value.field(self.top) - self.value)


@dataclass(frozen=True, eq=False)
class Setting:
    """The parameters are on `component`, and each sequence in `rules` obeys its recurrence.

    A rule holds no term before `origin`, the earliest in the map; those that it gives no value are free.
    """

    recurrence: Recurrence
    parameters: tuple[Symbol, ...]
    component: Component
    rules: dict[str, Rule]

    @staticmethod
    def generic(recurrence: Recurrence, parameters: Sequence[Symbol]) -> Setting:
        return Setting(recurrence, tuple(parameters), solve(recurrence.field, [], parameters)[0], {})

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
        """Raises ZeroDivisionError."""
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

    def lag(self, symbol: Symbol) -> int | None:
        """By how much the term of a sequence follows the top of its rule, if it does."""
        shifts = self.recurrence.shifts
        rule = self.rules.get(shifts[symbol].name)
        lag = -1 if rule is None else shifts[symbol].offset - shifts[rule.top].offset
        return lag if lag >= 0 else None

    def reduced(self, value: Element) -> Element:
        table = {s: self._term(s) for s in self.recurrence.sequences(value) if self.lag(s) is not None}
        return value.subs(table) if table else value

    def imposing(self, conditions: Sequence[Element]) -> Iterator[Setting]:
        """The ways to make elements of `field` vanish for all n. Raises Unsolved and ZeroDivisionError."""
        conditions = [e for condition in conditions if (e := self._earliest(condition))]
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
    def _terms(self) -> dict[Symbol, Element]:
        return {}

    def _term(self, symbol: Symbol) -> Element:
        if symbol not in self._terms:
            rule = self.rules[self.recurrence.shifts[symbol].name]
            self._terms[symbol] = self.reduced(self.recurrence.shifted(rule.value, self.lag(symbol) or 0))
        return self._terms[symbol]

    def _earliest(self, condition: Element) -> Element:
        """The condition reduced, and shifted back as far as the origin."""
        recurrence = self.recurrence
        condition = self.reduced(condition).numerator()
        first = min(
            (recurrence.shifts[s].offset for s in recurrence.sequences(condition)), default=self.origin
        )
        return (
            self._earliest(recurrence.shifted(condition, self.origin - first))
            if first > self.origin
            else condition
        )

    def _with_rule(self, factor: Element, rest: list[Element]) -> Iterator[Setting]:
        shifts = self.recurrence.shifts
        if (earlier := self._earliest(factor)) != factor:
            yield from self.imposing([earlier, *rest])
            return
        top = max(self.recurrence.sequences(factor), key=lambda s: (shifts[s].offset, shifts[s].name))
        if factor.degree(top) > 1 or len(self.recurrence.forward) > 1:
            raise Unsolved
        low, high = factor.coefficients(top)
        name = shifts[top].name
        others = {other: rule for other, rule in self.rules.items() if other != name}
        replaced = [self.rules[name].condition] if name in self.rules else []
        narrower = replace(self, rules=others | {name: Rule(top, -low / high)})
        rules = {key: Rule(rule.top, narrower.reduced(rule.value)) for key, rule in narrower.rules.items()}
        yield from replace(self, rules=rules).imposing([*replaced, *rest])

    def _with_parameters(self, factor: Element, rest: list[Element]) -> Iterator[Setting]:
        recurrence, named = self.recurrence, self.component.named
        equations = map(named, factor.terms([recurrence.index, *recurrence.ratios]).values())
        later = [named(e) for e in (*(rule.condition for rule in self.rules.values()), *rest)]
        for component in solve(recurrence.field, [*self.component.equations, *equations], self.parameters):
            narrower = Setting(recurrence, self.parameters, component, {})
            yield from narrower.imposing([component.at(e.numerator()) for e in later])
