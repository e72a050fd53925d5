"""A singularity of a lattice in two continuous variables, on a generic curve x = φ(y).

The series are in τ = x - φ(y), as in Kruskal's ansatz, so that ∂x = ∂τ and ∂y gains -φ' ∂τ. Their
coefficients are functions of y, which are kept as random Taylor series modulo a prime.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from flint import nmod_poly

from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.series import Laurent
from painleve_lsp.analysis.lattice.entries import Entry
from painleve_lsp.analysis.lattice.equations import Site, Term, plus
from painleve_lsp.analysis.lattice.numbers import Numbers
from painleve_lsp.analysis.lattice.orbit import Orbit
from painleve_lsp.analysis.lattice.riccati import at, derivative
from painleve_lsp.analysis.lattice.sweep import Sweep

_TERMS = 32


@dataclass(frozen=True, slots=True)
class Taylor:
    """A function of y, of which `known` terms are known. It counts as zero if all these are."""

    poly: Any
    known: int = _TERMS

    def __bool__(self) -> bool:
        return not self.poly.truncate(self.known).is_zero()

    def __add__(self, other: Taylor | int) -> Taylor:
        if isinstance(other, int):
            return Taylor(self.poly + other, self.known)
        return Taylor(self.poly + other.poly, min(self.known, other.known))

    __radd__ = __add__

    def __sub__(self, other: Taylor | int) -> Taylor:
        return self + other * -1

    def __mul__(self, other: Taylor | int) -> Taylor:
        if isinstance(other, int):
            return Taylor(self.poly * other, self.known)
        known = min(self.known, other.known)
        return Taylor(self.poly.mul_low(other.poly, known), known)

    def __rtruediv__(self, other: int) -> Taylor:
        if not self.poly[0]:
            raise GaveUp("an unlucky point")
        return Taylor(self.poly.inverse_series_trunc(self.known) * other, self.known)

    def derivative(self) -> Taylor:
        if self.known < 2:
            raise GaveUp(f"more than {_TERMS} derivatives")
        return Taylor(self.poly.derivative(), self.known - 1)


class PlaneOrbit(Orbit):
    """It needs constant coefficients, and an entry that is linear in a term without derivatives."""

    def __init__(self, sweep: Sweep, entry: Entry, numbers: Numbers) -> None:
        self._numbers = numbers
        super().__init__(sweep, entry, numbers)
        self._slope = self._random("slope")
        self._derivatives: dict[tuple[Term, tuple[str, ...]], Laurent] = {}

    def _random(self, *label: object) -> Taylor:
        return Taylor(
            nmod_poly([self._numbers.random(j, *label) for j in range(_TERMS)], self._numbers.prime)
        )

    def _coefficient(self, value: Element, site: Site = ()) -> Taylor:
        return Taylor(nmod_poly([self._numbers(value, site)], self._numbers.prime))

    def _datum(self, term: Term, k: int) -> Taylor:
        symbol, value = self.entry.symbol, self.entry.value
        if k or value is None or term != self.equations.term(symbol):
            return self._random(term, k)
        is_explicit = not symbol.orders and all(s.base != symbol.base for s in value.symbols())
        if not is_explicit or value.field.roots_over(self.equations.field):
            raise GaveUp("an entry that is a differential or algebraic equation")
        if not value:
            return self._coefficient(value)
        function = self.sweep.function(value)
        found: Taylor = at(self._point(function, self.sweep.position(0)).value(function.factored), 0)
        return found

    def _coordinate(self, symbol: Symbol, position: Site) -> Laurent:
        if not self.equations.is_unknown(symbol):
            raise GaveUp("a coefficient that varies")
        name, site = self.equations.term(symbol)
        return self._derivative(Term(name, plus(position, site)), symbol.orders)

    def _derivative(self, term: Term, orders: tuple[str, ...]) -> Laurent:
        if not orders:
            return self.series(term)
        if (term, orders) not in self._derivatives:
            lower = self._derivative(term, orders[:-1])
            found = normal = derivative(lower)
            if orders[-1] != self.equations.terms.variables[0]:
                found = Laurent(
                    normal.start, lambda k: at(lower, normal.start + k).derivative() - normal[k] * self._slope
                )
            self._derivatives[term, orders] = found
        return self._derivatives[term, orders]
