"""The degrees of the iterates of a lattice.

With two indices the data lie on a staircase, and on a random line (Tremblay, Grammaticos and Ramani,
Integrable lattice equations and their growth properties; Viallet, Algebraic entropy for lattice equations).
With a continuous variable they are random rational functions of it (Demskoi and Viallet, Algebraic entropy
for semi-discrete equations).
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import count
from math import prod
from typing import Any

from flint import nmod_poly

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.errors import Undefined
from painleve_lsp.algebra.generators import exponent_of
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.discrete.growth import Quotient, law, quotient_at, suffices
from painleve_lsp.analysis.lattice.equations import Site, Term, minus, plus
from painleve_lsp.analysis.lattice.numbers import Numbers
from painleve_lsp.analysis.lattice.sweep import Sweep
from painleve_lsp.results.discrete import Growth

# The terms that are computed although fewer confirm a recurrence, by the number of indices.
_LEAST_TERMS = {1: 18, 2: 13}
# The degree of the rational function that stands for an arbitrary one.
_ARBITRARY_DEGREE = 3


def growth(sweep: Sweep, max_degree: int | None = None) -> Growth | None:
    """None unless the steps are rational, and their coefficients rational in t or in one exp(k*t).

    An arbitrary function must obey no condition. In several variables the
    coefficients must be constant, and the degrees are those of the plane waves.

    The lattice potential KdV equation has the degrees (k² + k + 2)/2:

    >>> from painleve_lsp.analysis.lattice.equations import example
    >>> from painleve_lsp.analysis.lattice.sweep import sweeps
    >>> h1 = example("(u[n+1,m+1] - u[n,m])*(u[n+1,m] - u[n,m+1]) = a")
    >>> growth(next(sweeps(h1))).degrees[:6]
    (1, 2, 4, 7, 11, 16)
    """
    equations = sweep.equations
    is_plane = len(equations.terms.variables) > 1
    if (
        not sweep.is_rational
        or equations.field.rules
        or (is_plane and any(equations.varying(f.value) for f in sweep.functions))
    ):
        return None
    iterates = _Iterates(sweep)
    if iterates.slope is None:
        return None
    least, found = _LEAST_TERMS[len(sweep.direction)] + 2 * sweep.span, []
    try:
        for degree in iterates.degrees():
            found.append(degree)
            if suffices(found, sweep.span, max_degree or limits.LATTICE_DEGREE.most, least):
                break
    except Undefined:
        return Growth(tuple(found), None)
    return law(found)


class _Iterates:
    """Rational functions of z. That is t, or exp(k*t), or the parameter of the line; `slope` is dz/dt."""

    def __init__(self, sweep: Sweep) -> None:
        self.sweep = sweep
        self.equations = equations = sweep.equations
        self.numbers = Numbers(equations, equations.field)
        self._known: dict[tuple[Term, int], Quotient] = {}
        self._parts = {
            name: (f.symbols, f.value.numerator().terms(f.symbols), f.value.denominator().terms(f.symbols))
            for name, update in sweep.updates.items()
            for f in update.parts
        }
        # The data must have more free coefficients than a step takes derivatives.
        self._degree = max([1, *((len(s.orders) + 1) // 2 for s in sweep.state)])
        self.slope = self._slope(
            {s for f in sweep.functions for s in f.symbols if not s.depends and s not in sweep.state}
        )

    def _slope(self, explicit: set[Symbol]) -> Any | None:
        field, variables = self.equations.field, self.equations.terms.variables
        if all(symbol.name in variables for symbol in explicit):
            return self._polynomial([1])
        exponent = exponent_of(field, explicit.pop())
        if explicit or exponent is None or self.equations.varying(rate := exponent.diff(*variables)):
            return None
        return self._polynomial([0, self.numbers(rate)])

    def degrees(self) -> Iterator[int]:
        for level in count(-1):
            position = self.sweep.position(level)
            terms = (Term(name, plus(position, u.term.site)) for name, u in self.sweep.updates.items())
            yield max(int(part.degree()) for term in terms for part in self._value(term, 0))

    def _polynomial(self, coefficients: list[Any]) -> Any:
        return nmod_poly(coefficients, self.numbers.prime)

    def _random(self, degree: int, *label: object) -> Any:
        return self._polynomial([self.numbers.random(k, *label) for k in range(degree + 1)])

    def _value(self, term: Term, order: int) -> Quotient:
        if (term, order) not in self._known:
            self._known[term, order] = (
                self._derivative(self._value(term, order - 1)) if order else self._new(term)
            )
        return self._known[term, order]

    def _new(self, term: Term) -> Quotient:
        if term.name not in self.sweep.updates:
            return self._random(_ARBITRARY_DEGREE, term), self._random(_ARBITRARY_DEGREE, "below", term)
        position = minus(term.site, self.sweep.updates[term.name].term.site)
        if self.sweep.level(position) < 0:
            return self._random(self._degree, term), self._random(self._degree, "below")
        symbols, above, below = self._parts[term.name]
        point = [self._coordinate(symbol, position) for symbol in symbols]
        if not point:
            return self._polynomial(
                [self.numbers(self.sweep.updates[term.name].parts[0].value, position)]
            ), self._polynomial([1])
        return quotient_at(above, below, point, partial(self.numbers, site=position), self.numbers.prime)

    def _coordinate(self, symbol: Symbol, position: Site) -> Quotient:
        if self.equations.is_unknown(symbol):
            name, site = self.equations.term(symbol)
            num, den = self._value(Term(name, plus(position, site)), len(symbol.orders))
            return prod(
                (self.numbers.random(v) for v in symbol.orders if v != symbol.depends[0]), start=num
            ), den
        if symbol.depends:
            return self._value(Term(symbol.base, ()), len(symbol.orders))
        return self._polynomial([0, 1]), self._polynomial([1])

    def _derivative(self, value: Quotient) -> Quotient:
        num, den = value
        num, den = (num.derivative() * den - num * den.derivative()) * self.slope, den * den
        common = num.gcd(den)
        return num // common, den // common
