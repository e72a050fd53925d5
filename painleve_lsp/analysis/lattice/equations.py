"""The relations of a lattice, as rational functions of its terms and their derivatives."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm, prod
from operator import add, sub
from typing import NamedTuple, TypeAlias

from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import dependencies, exponent_of, inner_symbols, varying
from painleve_lsp.algebra.jets import isolated
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.evaluate import Evaluator, base_field
from painleve_lsp.analysis.reading import Unreadable, blaming
from painleve_lsp.model import document
from painleve_lsp.model.expr import Expr, Name, Shift
from painleve_lsp.model.plain import plain
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Problem

Site: TypeAlias = tuple[int, ...]


class UnsupportedCoefficient(Exception):
    """It depends on an index otherwise than rationally or through c^n."""


class Term(NamedTuple):
    """An unknown or a sequence, at a site that is counted from (n) or (n, m)."""

    name: str
    site: Site


def plus(a: Site, b: Site) -> Site:
    return tuple(map(add, a, b))


def minus(a: Site, b: Site) -> Site:
    return tuple(map(sub, a, b))


class Terms(Evaluator):
    """Evaluates a term to a symbol, which is a function of the continuous variables."""

    def __init__(self, system: System) -> None:
        super().__init__(system, base_field(system))
        self.system = system
        self.indices = (system.lattice,) if system.lattice else system.variables
        self.variables = system.variables if system.lattice else ()
        self.unknowns = tuple(u.name for u in system.unknowns)
        self.by_base: dict[str, Term] = {}
        self._own = {f.name: f.variables for f in system.functions if system.discrete}

    def text(self, term: Term) -> str:
        own = self._own.get(term.name, self.indices)
        return plain(Shift(term.name, *(term.site[self.indices.index(n)] for n in own)), self.system)

    def own(self, term: Term) -> Term:
        """The same term, at 0 in an index that its sequence lacks."""
        own = self._own.get(term.name, self.indices)
        return Term(term.name, tuple(k * (index in own) for k, index in zip(term.site, self.indices)))

    def symbol(self, term: Term, orders: Sequence[str] = ()) -> Symbol:
        base = self.text(term)
        self.by_base.setdefault(base, self.own(term))
        return self.field.ring.symbol(base, self.variables, orders)

    def _value(self, expr: Expr) -> Element:
        if isinstance(expr, Name) and expr.name in self.unknowns:
            expr = Shift(expr.name, 0)
        if isinstance(expr, Shift):
            offsets = dict(zip(self._own.get(expr.name, self.indices), (expr.offset, expr.across or 0)))
            return self.field(self.symbol(Term(expr.name, tuple(offsets.get(n, 0) for n in self.indices))))
        return super()._value(expr)


@dataclass(frozen=True, eq=False)
class Equations:
    """Where `rates` has k for an unknown u, its terms stand for those of exp(k*u).

    `ratios` has, for each generator such as c^n, the factors by which a step in each index multiplies it.
    `rule` gives the last term of a sequence from earlier ones.
    """

    terms: Terms
    field: Field
    relations: list[Element]
    nonzero: list[Element]
    rates: dict[str, Element]
    ratios: dict[Symbol, list[Element]]
    rule: tuple[Term, Element] | None = None

    @property
    def system(self) -> System:
        return self.terms.system

    @cached_property
    def indices(self) -> list[Symbol]:
        return [self.field.ring.symbol(name) for name in self.terms.indices]

    def term(self, symbol: Symbol) -> Term:
        return self.terms.by_base[symbol.base]

    def is_unknown(self, symbol: Symbol) -> bool:
        return symbol.base in self.terms.by_base and self.term(symbol).name in self.terms.unknowns

    def jets(self, *values: Element) -> list[Symbol]:
        """The terms of the unknowns that occur, and their derivatives."""
        return list(dict.fromkeys(s for value in values for s in value.symbols() if self.is_unknown(s)))

    def varying(self, value: Element) -> list[Symbol]:
        """The other generators that depend on a continuous variable."""
        return [s for s in varying(value) if not self.is_unknown(s)] if self.terms.variables else []

    def moved(self, value: Element, by: Site) -> Element:
        """The element at another site."""
        if not any(by):
            return value
        field, table = value.field, {}
        for symbol in value.symbols():
            if symbol.base in self.terms.by_base:
                name, site = self.term(symbol)
                table[symbol] = field(self.terms.symbol(Term(name, plus(site, by)), symbol.orders))
            elif symbol in self.ratios:
                table[symbol] = prod(map(pow, self.ratios[symbol], by), start=field(symbol))
            elif symbol in self.indices:
                table[symbol] = field(symbol) + by[self.indices.index(symbol)]
        return value.subs(table) if table else value

    def on(self, component: Component) -> Equations:
        """For special values of the parameters. Raises Undefined."""
        return replace(
            self,
            field=component.field,
            relations=[component.at(relation) for relation in self.relations],
            nonzero=[component.at(value) for value in self.nonzero],
        )

    def obeying(self, condition: Element) -> Equations | None:
        """With a condition on functions or sequences. None unless it gives its last derivative or term."""
        terms = [s for s in condition.symbols() if s.base in self.terms.by_base]
        if terms:
            last = max(terms, key=lambda s: self.term(s)[::-1])
            value = isolated(condition, last)
            has_both = self.terms.own(Term(self.term(last).name, (1, 1))).site == (1, 1)
            is_alone = len({self.term(s).name for s in terms}) == 1
            return (
                None
                if value is None or not (has_both or is_alone)
                else replace(self, rule=(self.term(last), value))
            )
        highest = max(condition.symbols(), key=lambda s: (len(s.orders), len(s.depends), s.name))
        if not highest.depends or (value := isolated(condition, highest)) is None:
            return None
        field = self.field.with_rules({highest: value})
        return replace(self, field=field, relations=[field.rewritten(e) for e in self.relations])

    @property
    def is_degenerate(self) -> bool:
        """Whether it is linear, an assumption fails, or its sites are not coupled."""
        numerators = [relation.numerator() for relation in self.relations]
        if not all(self.nonzero) or not all(self.jets(p) for p in numerators):
            return True
        essential = [
            prod((f for f, _ in p.factors() if len(self.jets(f)) > 1), start=p.field(1)) for p in numerators
        ]
        if len({self.term(s).site for s in self.jets(*essential)}) < 2:
            return True
        return not self.rates and all(sum(powers) <= 1 for p in essential for powers in p.terms(self.jets(p)))

    def restored(self, value: Element) -> Element:
        """For writing only: the element with exp(k*u) wherever a term of u stands for that."""
        table = {}
        for jet in self.jets(value):
            if (rate := self.rates.get(self.term(jet).name)) is not None:
                exponent = rate * self.field(self.terms.symbol(self.term(jet)))
                ratio = self.field(1)
                for variable in jet.orders:
                    ratio = ratio.diff(variable) + ratio * exponent.diff(variable)
                table[jet] = ratio * self.field.applied("exp", exponent)
        return value.subs(table)


def read(system: System) -> Equations:
    """Raises Unreadable and UnsupportedCoefficient."""
    terms = Terms(system)

    def everything() -> tuple[list[Element], list[Element], dict[Symbol, list[Element]]]:
        relations = [terms.field(0) for _ in system.relations]
        for r, relation in enumerate(system.relations):
            for t, term in enumerate(relation.terms):
                with blaming((r, t)):
                    relations[r] += terms(term)
        with blaming(None):
            return relations, [terms(a) for a in system.assumptions], _ratios(terms, relations)

    relations, nonzero, ratios = terms.settled(everything)
    field = terms.field
    equations = Equations(terms, field, [field(relation) for relation in relations], nonzero, {}, ratios)
    for name in terms.unknowns:
        equations = _in_exponential(equations, name)
    for r, relation in enumerate(equations.relations):
        if inside := sorted(
            equations.term(s).name for s in inner_symbols(field, [relation]) if equations.is_unknown(s)
        ):
            raise Unreadable(Problem("not-rational", r, None, inside[0]))
        if not equations.jets(relation.numerator()):
            raise Unreadable(Problem("contradiction" if relation else "trivial", r))
    return equations


def example(text: str) -> Equations:
    """The equations of one block of text, for the examples in docstrings."""
    (block,) = document.read(text)
    assert block.system is not None
    return read(block.system)


def _ratios(terms: Terms, relations: list[Element]) -> dict[Symbol, list[Element]]:
    field = terms.field
    indices = [field.ring.symbol(name) for name in terms.indices]
    ratios = {}
    for generator in dict.fromkeys(s for relation in relations for s in relation.symbols()):
        inner = dependencies(field(generator)) - {generator}
        held = {terms.by_base[s.base].name for s in inner if s.base in terms.by_base}
        if held & set(terms.unknowns) or not (held or inner.intersection(indices)):
            continue
        exponent = exponent_of(field, generator)
        if exponent is None or held:
            raise UnsupportedCoefficient
        slopes = [exponent.partial(index) for index in indices]
        if any(varying(slope) or dependencies(slope).intersection(indices) for slope in slopes):
            raise UnsupportedCoefficient
        if exponent != field.dot(zip(slopes, map(field, indices))):
            raise UnsupportedCoefficient
        ratios[generator] = [terms.functions.exp(slope) for slope in slopes]
    return ratios


def _in_exponential(equations: Equations, name: str) -> Equations:
    """With exp(k*u) for an unknown u that occurs only so and differentiated, k being as large as it can be.

    >>> example("u[n]'' = exp(2*u[n-1] - 2*u[n]) - exp(2*u[n] - 2*u[n+1])").rates
    {'u': 2}
    """
    field, terms = equations.field, equations.terms
    own = [s for s in equations.jets(*equations.relations) if equations.term(s).name == name]
    waves: dict[Symbol, tuple[Symbol, Element]] = {}
    for generator in dict.fromkeys(s for relation in equations.relations for s in relation.symbols()):
        exponent = exponent_of(field, generator)
        inside = equations.jets(exponent) if exponent else []
        if exponent and inside and equations.term(inside[0]).name == name:
            waves[generator] = inside[0], exponent / field(inside[0])
    if not waves or not all(s.orders for s in own):
        return equations
    unit = next(iter(waves.values()))[1]
    multiples = {wave: (rate / unit).rational() or Fraction(0) for wave, (_, rate) in waves.items()}
    is_constant = not varying(unit) and not dependencies(unit).intersection(equations.indices)
    if not is_constant or not all(multiples.values()) or any(u.orders for u, _ in waves.values()):
        return equations

    rows = [_exponents(relation.numerator(), multiples) for relation in equations.relations]
    step = _common_measure(k for row in rows for powers in row for k in powers)
    rate, symbols = unit * step, [field(u) for u, _ in waves.values()]
    table = {}
    for jet in own:
        w = field(terms.symbol(equations.term(jet)))
        table[jet] = (w.diff(jet.orders[0]) / (w * rate)).diff(*jet.orders[1:])
    relations = [
        field.dot(
            (c.subs(table), prod((w ** int(k / step) for w, k in zip(symbols, powers)), start=field(1)))
            for powers, c in row.items()
        )
        for row in rows
    ]
    nonzero = [*equations.nonzero, rate, *_constant_divisors(equations)]
    return replace(equations, relations=relations, nonzero=nonzero, rates=equations.rates | {name: rate})


def _constant_divisors(equations: Equations) -> list[Element]:
    divisors = (f for relation in equations.relations for f, _ in relation.denominator().factors())
    return [f for f in divisors if not any(map(equations.is_unknown, dependencies(f)))]


def _exponents(polynomial: Element, multiples: dict[Symbol, Fraction]) -> dict[tuple[Fraction, ...], Element]:
    """The coefficients by the exponents of the generators, which are counted from their least values."""
    found = polynomial.terms(list(multiples))
    least = [min(column) for column in zip(*found)]
    return {
        tuple((k - low) * multiple for k, low, multiple in zip(powers, least, multiples.values())): c
        for powers, c in found.items()
    }


def _common_measure(numbers: Iterable[Fraction]) -> Fraction:
    pairs = [number.as_integer_ratio() for number in numbers]
    return Fraction(gcd(*(p for p, _ in pairs)) or 1, lcm(*(q for _, q in pairs)))
