"""A singularity of a lattice, followed from site to site as Laurent series.

The series are in τ = t - t0, or with two indices in the distance ε of one datum from its singular value
(Ramani, Grammaticos and Tamizhmani, An integrability test for differential-difference systems; Grammaticos,
Ramani and Papageorgiou, Do integrable mappings have the Painlevé property?).
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from functools import partial
from itertools import count
from math import factorial
from typing import Any

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import dependencies, inner_symbols
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.series import Laurent
from painleve_lsp.analysis.discrete.orbit import Point, small
from painleve_lsp.analysis.lattice.entries import Entry
from painleve_lsp.analysis.lattice.equations import Site, Term, minus, plus
from painleve_lsp.analysis.lattice.numbers import Numbers
from painleve_lsp.analysis.lattice.riccati import Riccati, derivative
from painleve_lsp.analysis.lattice.sweep import Function, Sweep


class Orbit:
    """The steps begin at level 0. But for the entry, the data are arbitrary, and named by their symbols.

    The coefficients of the series are exact, or with `numbers` random ones modulo a prime. With a
    `line`, the data lie on a random line that has this parameter, which keeps exact coefficients short.
    """

    def __init__(
        self, sweep: Sweep, entry: Entry, numbers: Numbers | None = None, line: Symbol | None = None
    ) -> None:
        self.sweep = sweep
        self.equations = sweep.equations
        self.entry = entry
        self.numbers = numbers
        self.line = line
        self._watch = small if line is None else _moderate
        self.field = sweep.equations.field if entry.value is None else entry.value.field
        self.one = self._coefficient(self.field(1))
        held = dependencies(entry.value) if entry.value else ()
        # The data on which the entry depends keep the numbers of their symbols.
        self._named = {(self.equations.term(s), len(s.orders)) for s in held if self.equations.is_unknown(s)}
        self._known: dict[tuple[Term, int], Laurent] = {}
        self._varying: dict[Symbol, Laurent] = {}
        self._points: dict[tuple[Function, Site], Point] = {}

    def levels(self) -> Iterator[list[Site]]:
        """For each level from 0, the positions of the steps that the entry reaches."""
        sweep, reached = self.sweep, {(0,) * len(self.sweep.direction)}
        reached.update(self._readers(self.equations.term(self.entry.symbol)))
        for level in count():
            positions = sorted(position for position in reached if sweep.level(position) == level)
            yield positions
            for position in positions:
                reached.update(p for term in self.terms(position) for p in self._readers(term))

    def _readers(self, term: Term) -> Iterator[Site]:
        read = map(self.equations.term, self.sweep.state)
        return (minus(term.site, site) for name, site in read if name == term.name)

    def terms(self, position: Site) -> list[Term]:
        """Those that the step at the position gives."""
        return [Term(name, plus(position, update.term.site)) for name, update in self.sweep.updates.items()]

    def series(self, term: Term, order: int = 0) -> Laurent:
        """Raises GaveUp and Branched."""
        if (term, order) not in self._known:
            found = derivative(self.series(term, order - 1)) if order else self._new(term).trimmed
            self._known[term, order] = found
        return self._known[term, order]

    def factor(self, function: Function, factor: Element, position: Site) -> Laurent:
        """One factor of a function, at the step at the position."""
        return self._point(function, position).factor(function.factored, factor)

    def order(self, function: Function, position: Site) -> int:
        return self._point(function, position).order(function.factored)

    def _new(self, term: Term) -> Laurent:
        update = self.sweep.updates[term.name]
        position = minus(term.site, update.term.site)
        if self.sweep.level(position) < 0:
            return Laurent(0, partial(self._datum, term))
        parts = [self._point(f, position).value(f.factored) if f.value else None for f in update.parts]
        if not update.is_riccati:
            return parts[0] or Laurent.polynomial([self.one * 0])
        equation = Riccati(parts, self.one, self._watch)
        if self.entry.value is None and term == self.equations.term(self.entry.symbol):
            return equation.with_pole()
        return equation.solution(self._datum(term, 0))

    def _datum(self, term: Term, k: int) -> Any:
        """The coefficient of τ^k or ε^k."""
        entry, variables = self.entry, self.equations.terms.variables
        is_entry = term == self.equations.term(entry.symbol) and entry.value is not None
        if is_entry and entry.value is not None and k == len(entry.symbol.orders):
            return self._coefficient(self._on_line(entry.value)) / factorial(k)
        if k and not variables:
            return self.one * int(is_entry and k == 1)
        if self.numbers and (term, k) not in self._named:
            return self.numbers.random(term, k)
        datum = self.field(self.equations.terms.symbol(term, variables * k))
        return self._coefficient(self._on_line(datum)) / factorial(k)

    def _on_line(self, value: Element) -> Element:
        if self.line is None:
            return value
        kept = inner_symbols(self.field, [self.entry.value or self.field(0)])
        chances = {s: random.Random(s.name) for s in self.equations.jets(value) if s not in kept}
        z = self.field(self.line)
        return value.subs({s: z * r.randrange(1, 1000) + r.randrange(1, 1000) for s, r in chances.items()})

    def _coefficient(self, value: Element, site: Site = ()) -> Any:
        return self.numbers(value, site) if self.numbers else self.field(self.equations.moved(value, site))

    def _point(self, function: Function, position: Site) -> Point:
        if (function, position) not in self._points:
            coordinates = [self._coordinate(symbol, position) for symbol in function.symbols]
            point = Point(coordinates, partial(self._coefficient, site=position), self.one, self._watch)
            self._points[function, position] = point
        return self._points[function, position]

    def _coordinate(self, symbol: Symbol, position: Site) -> Laurent:
        if self.equations.is_unknown(symbol):
            name, site = self.equations.term(symbol)
            return self.series(Term(name, plus(position, site)), len(symbol.orders))
        if symbol not in self._varying:
            taylor = [self.equations.field(symbol)]

            def coefficient(k: int) -> Any:
                if k:
                    taylor.append(taylor[-1].diff(*self.equations.terms.variables) / k)
                return self._coefficient(taylor[k])

            self._varying[symbol] = Laurent(0, coefficient)
        return self._varying[symbol]


def _moderate(value: Element) -> Element:
    limits.LATTICE_LINE_TERMS.require(value.size())
    return value
