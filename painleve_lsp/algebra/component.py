"""An irreducible algebraic set: its generic point and its equations."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from flint import fmpz_mpoly_ctx, fmpz_mpoly_vec

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, Field, normalised
from painleve_lsp.algebra.ring import Symbol, context, primitive, slots
from painleve_lsp.algebra.univariate import Zero, evaluate


@dataclass(frozen=True, eq=False)
class Component:
    """The unknowns in `free` are arbitrary, and the others take `values` in `field`.

    `triangle` has the irreducible polynomial over `base` that defines each value, in the unknowns.
    `names` writes each new algebraic generator in the unknowns.
    """

    base: Field
    field: Field
    values: dict[Symbol, Element]
    free: tuple[Symbol, ...]
    triangle: dict[Symbol, Element]
    names: dict[Symbol, Element]

    def at(self, value: Element) -> Element:
        """The value at the generic point of an element of `base`."""
        return self.field(self.field(value).subs(self.values))

    def named(self, value: Element) -> Element:
        """An element of `field`, written over `base` in the unknowns."""
        return self.base(value.subs(self.names) if self.names else value)

    def extended(self, symbol: Symbol, zero: Zero) -> Component:
        """With one more unknown fixed, at a zero of a polynomial over `field`."""
        unknown, names = self.base(symbol), dict(self.names)
        if zero.field is not self.field:
            names[zero.field.roots[-1].symbol] = self.named(zero.scale) * unknown
        defining = normalised(evaluate([self.named(c) for c in zero.monic], unknown))
        values, triangle = {**self.values, symbol: zero.value}, {**self.triangle, symbol: defining}
        return Component(self.base, zero.field, values, self.free, triangle, names)

    def contains(self, other: Component) -> bool:
        """Raises GaveUp as `equations` does."""
        if len(other.free) > len(self.free) or any(other.at(e) for e in self.triangle.values()):
            return False
        if all(other.at(top) for top in self._initials):
            return True
        return not any(other.at(e) for e in self.equations)

    @property
    def equations(self) -> list[Element]:
        """Polynomials in the unknowns whose common zeros are the component.

        Those of `triangle` may have further zeros, where a leading coefficient vanishes.
        Raises GaveUp if the Gröbner basis that removes these outgrows its limits.
        """
        if self._ideal is None:
            raise GaveUp("the equations of a component")
        return self._ideal

    @cached_property
    def _initials(self) -> list[Element]:
        unknowns = {*self.free, *self.values}
        tops = (e.coefficients(symbol)[-1] for symbol, e in self.triangle.items())
        return [f for top in tops for f, _ in top.factors() if unknowns.intersection(f.symbols())]

    @cached_property
    def _ideal(self) -> list[Element] | None:
        """The triangular set, saturated by its leading coefficients."""
        triangle = list(self.triangle.values())
        if not self._initials or len(triangle) == 1:
            return triangle
        ring, product = self.base.ring, self.base(1)
        for top in set(self._initials):
            product *= top
        polys = [primitive(ring.fit(p)) for p in (product.num, *(e.num for e in triangle))]
        polys += [primitive(ring.fit(root.minimal)) for root in self.base.roots]
        order = [s.slot for s in reversed(self.values)]
        order += sorted({slot for p in polys for slot in slots(p)} - {*order}, reverse=True)
        ctx = fmpz_mpoly_ctx.get(("g", len(order) + 1), "lex")
        small = [ctx.from_dict({(0, *(m[s] for s in order)): c.p for m, c in p.terms()}) for p in polys]
        small[0] = small[0] * ctx.gen(0) - 1
        most = (limits.BASIS_POLYNOMIALS.most, limits.BASIS_TERMS.most, limits.BASIS_BITS.most)
        basis, complete = fmpz_mpoly_vec(small, ctx).buchberger_naive(limits=most)
        if not complete:
            return None
        rational, back = context(len(order) + 1), dict(enumerate(order, 1))
        kept = (rational.from_dict(p.to_dict()) for p in basis.autoreduction() if p.degrees()[0] <= 0)
        found = (self.base.fraction(p.project_to_context(ring.ctx, mapping=back)) for p in kept)
        return sorted((e for e in found if e), key=lambda e: len(e.num))
