"""Random values modulo a prime for the coefficients and the data of a lattice."""

from __future__ import annotations

import random
from math import prod
from typing import Any, NamedTuple

from flint import nmod

from painleve_lsp.algebra.errors import Undefined
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.modular import Reduction
from painleve_lsp.analysis.lattice.equations import Equations, Site, Term, minus, plus

# A sequence that obeys a rule is arbitrary at the sites that lie so far before the origin.
_BOUNDARY = -24


class _Split(NamedTuple):
    """The numerator and the denominator of an element, by the powers of the terms of its sequences."""

    value: Element
    terms: list[Term]
    parts: list[dict[tuple[int, ...], Element]]


class Numbers:
    """The values are seeded, so that a result never changes from run to run. (-1)^n is 1 at the origin."""

    def __init__(self, equations: Equations, field: Field) -> None:
        self.equations = equations
        self._reduction = Reduction(field)
        self.prime = self._reduction.prime
        self._signs = {s: 1 for s, ratios in equations.ratios.items() if all(r in (1, -1) for r in ratios)}
        self._terms: dict[Term, Any] = {}
        self._splits: dict[int, _Split] = {}
        self._known: dict[int, tuple[Element, Any]] = {}

    def random(self, *label: object) -> Any:
        return nmod(random.Random(repr(label)).randrange(1, self.prime), self.prime)

    def __call__(self, value: Element, site: Site = ()) -> Any:
        """The element at the site. Raises Undefined."""
        if id(value) in self._known:
            return self._known[id(value)][1]
        if self.equations.rule and (ruled := self._split(value)).terms:
            return self._with_sequences(ruled, site or (0, 0))
        moved = self.equations.moved(value, site)
        number = nmod(self._reduction(moved.subs(self._signs) if self._signs else moved), self.prime)
        if moved is value and any(site):
            self._known[id(value)] = value, number
        return number

    def _split(self, value: Element) -> _Split:
        if id(value) not in self._splits:
            equations = self.equations
            symbols = [
                s
                for s in value.symbols()
                if s.base in equations.terms.by_base and not equations.is_unknown(s)
            ]
            parts = [part.terms(symbols) for part in (value.numerator(), value.denominator())]
            self._splits[id(value)] = _Split(value, list(map(equations.term, symbols)), parts)
        return self._splits[id(value)]

    def _with_sequences(self, value: _Split, site: Site) -> Any:
        numbers = [self._term(self._at(term, site)) for term in value.terms]
        above, below = (
            sum(prod(map(pow, numbers, powers), start=self(c, site)) for powers, c in part.items())
            for part in value.parts
        )
        if not below:
            raise Undefined
        return above / below

    def _at(self, term: Term, site: Site) -> Term:
        return self.equations.terms.own(Term(term.name, plus(term.site, site)))

    def _term(self, term: Term) -> Any:
        if term not in self._terms:
            assert self.equations.rule is not None
            last, value = self.equations.rule
            rule, by = self._split(value), minus(term.site, last.site)
            is_free = term.name != last.name or any(min(self._at(t, by).site) < _BOUNDARY for t in rule.terms)
            self._terms[term] = self.random(term) if is_free else self._with_sequences(rule, by)
        return self._terms[term]
