"""A branch of Wang's method with numerical coefficients, simplified by a Gröbner basis."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Sequence
from dataclasses import replace
from math import prod
from typing import Any

from flint import fmpz_mpoly_ctx

from painleve_lsp.algebra.field import Element, Field, Root
from painleve_lsp.algebra.generators import reached
from painleve_lsp.algebra.ring import Symbol, context, primitive
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.algebra.systems.groebner import IntegerPoly, basis_steps
from painleve_lsp.algebra.systems.wang import Branch
from painleve_lsp.algebra.systems.zero_dimensional import (
    Terms,
    TriangularSet,
    is_zero_dimensional,
    triangular_sets,
)

# An inequation is only used to saturate if it is this short. All are checked at the end.
_SATURATING_TERMS = 4
# Pseudo-division may bring back the factor that a basis split off, so bases must not follow for ever.
_RESTARTS = 8


def is_numerical(field: Field, branch: Branch, unknowns: Sequence[Symbol]) -> bool:
    """Whether there are several equations, which hold nothing but unknowns and algebraic numbers."""
    if len(branch.equations) < 2:
        return False
    allowed = {*unknowns, *(root.symbol for root in _algebraic_numbers(field))}
    return all(allowed.issuperset(e.symbols()) for e in branch.equations)


def _algebraic_numbers(field: Field) -> list[Root]:
    generators = {root.symbol for root in field.roots}
    return [root for root in field.roots if reached(field(root.symbol)) <= generators]


class NumericalSystem:
    """The equations over Z. Algebraic numbers are the last variables, with their minimal polynomials."""

    def __init__(self, field: Field, branch: Branch, unknowns: Sequence[Symbol]) -> None:
        self.field, self.branch = field, branch
        present = {s for e in branch.equations for s in e.symbols()}
        present |= {s for root in field.roots if root.symbol in present for s in reached(field(root.symbol))}
        self.unknowns = [s for s in unknowns if s in present]
        self.roots = [root for root in reversed(field.roots) if root.symbol in present]
        self.symbols = [*self.unknowns, *(root.symbol for root in self.roots)]

    def steps(self) -> Generator[None, None, list[Branch] | None]:
        """Returns simpler branches with the same zeros, or None if the basis shows nothing new."""
        ctx = fmpz_mpoly_ctx.get(("g", len(self.symbols)), "degrevlex")
        given = [*self.branch.equations, *(Element(self.field, root.minimal) for root in self.roots)]
        basis = yield from basis_steps([self._integral(e, ctx) for e in given if e], ctx)
        if is_zero_dimensional(basis, len(self.symbols)):
            return self._finished(triangular_sets(basis, ctx))

        equations = [e for poly in basis if (e := self._element(poly.to_dict()))]
        if self.branch.restarts < _RESTARTS and any(map(self._splits, equations)):
            return [
                replace(self.branch, equations=equations, current=None, restarts=self.branch.restarts + 1)
            ]
        return (yield from self._saturated(basis))

    def _splits(self, equation: Element) -> bool:
        """Whether it is a product or a power of polynomials in the unknowns."""
        return sum(k for f, k in equation.factors() if set(f.symbols()).intersection(self.unknowns)) > 1

    def _saturated(self, basis: Iterable[IntegerPoly]) -> Generator[None, None, list[Branch] | None]:
        """The points off the inequations g, by a first variable z with z g = 1, if they are finitely many."""
        short = (g for g in self.branch.nonzero if len(g.num) <= _SATURATING_TERMS)
        factors = [g for g in short if set(g.symbols()) <= set(self.symbols)]
        if not factors:
            return None
        ctx = fmpz_mpoly_ctx.get(("g", len(self.symbols) + 1), "degrevlex")
        polys = [ctx.from_dict({(0, *m): c for m, c in poly.terms()}) for poly in basis]
        inverse = prod((self._integral(g, ctx) for g in factors), start=ctx.gen(0)) - 1
        saturated = yield from basis_steps([*polys, inverse], ctx)
        if not is_zero_dimensional(saturated, ctx.nvars()):
            return None
        sets = triangular_sets(saturated, ctx)
        return self._finished([[{m[1:]: c for m, c in terms.items()} for terms in s[1:]] for s in sets])

    def _finished(self, sets: Sequence[TriangularSet]) -> list[Branch]:
        log_step("zero-dimensional system", unknowns=len(self.unknowns), components=len(sets))
        # Over an algebraic number that took no part, a link may split further.
        irreducible = len(self.unknowns) if len(self.roots) == len(self.field.roots) else 0
        chains = ((*self.branch.chain, *zip(self.unknowns, map(self._element, found))) for found in sets)
        return [replace(self.branch, equations=[], chain=chain, irreducible=irreducible) for chain in chains]

    def _integral(self, value: Element, ctx: Any) -> IntegerPoly:
        """The numerator, in the last variables of the context."""
        size = ctx.nvars()
        positions = {s.slot: k for k, s in enumerate(self.symbols, size - len(self.symbols))}
        small = primitive(self.field.ring.fit(value.num)).project_to_context(context(size), mapping=positions)
        return ctx.from_dict({m: c.p for m, c in small.terms()})

    def _element(self, terms: Terms) -> Element:
        back = {k: symbol.slot for k, symbol in enumerate(self.symbols)}
        small = context(len(self.symbols)).from_dict(terms)
        return self.field.fraction(small.project_to_context(self.field.ring.ctx, mapping=back))
