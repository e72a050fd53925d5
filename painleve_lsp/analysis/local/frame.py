"""The expansion variable χ, and derivatives split into those across and along the singular manifold.

Kruskal's χ is x - ξ(t, ...). The invariant χ obeys χ_x = 1 + Sχ²/2 and
χ_t = -C + C_x χ - (CS + C_xx)χ²/2, with one C for each further variable
(Conte, The Painlevé approach to nonlinear ordinary differential equations, sections 6.3 and 6.4).
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from painleve_lsp.algebra.field import Derivation, Element, Field
from painleve_lsp.algebra.ring import Symbol


class Jet(NamedTuple):
    """A derivative of an unknown: `normal` times by χ, and at fixed χ by the variables `along`."""

    unknown: int
    normal: int
    along: tuple[str, ...] = ()


class Frame:
    """`gradient` has the derivative of χ by each variable. Series coefficients depend on `along`."""

    def __init__(self, field: Field, invariant: bool = False) -> None:
        ring = field.ring
        self.invariant = invariant
        self.normal, *others = ring.variables
        self.along = ring.variables if invariant else tuple(others)
        self.chi = ring.symbol(ring.fresh("chi"))
        self.xi = ring.fresh("xi") if others and not invariant else None
        self.field = field
        self.gradient = self._invariant(others) if invariant else {self.normal: field(1)}
        if self.xi is not None:
            self.gradient |= {v: -field.symbol(self.xi, others).diff(v) for v in others}
        self.jets: dict[Symbol, Jet] = {}

    def _invariant(self, others: Sequence[str]) -> dict[str, Element]:
        field, x, chi = self.field, self.normal, self.field(self.chi)
        s = field.symbol(field.ring.fresh("S"), self.along)
        names = ["C"] if len(others) == 1 else [f"C{v}" for v in others]
        speeds = {v: field.symbol(field.ring.fresh(name), self.along) for v, name in zip(others, names)}
        gradient, rules = {x: s * chi**2 / 2 + 1}, {}
        for v, c in speeds.items():
            gradient[v] = c.diff(x) * chi - c - (c * s + c.diff(x, x)) * chi**2 / 2
            rules[s.diff(v).symbols()[0]] = -c.diff(x, x, x) - c.diff(x) * s * 2 - c * s.diff(x)
        for (v, c), (w, k) in combinations(speeds.items(), 2):
            rules[c.diff(w).symbols()[0]] = k.diff(v) + c * k.diff(x) - k * c.diff(x)
        self.field = field.with_rules(rules)
        return gradient

    def symbol(self, jet: Jet) -> Symbol:
        found = self.field.ring.symbol(f"#{jet.unknown}.{jet.normal}.{'.'.join(jet.along)}")
        self.jets[found] = jet
        return found

    def coefficient(self, name: str) -> Symbol:
        """The symbol for an arbitrary coefficient of a series."""
        return self.field.ring.symbol(self.field.ring.fresh(name), self.along)

    def partial(self, field: Field, variable: str | None) -> Derivation:
        """The derivative by χ (for None), or at fixed χ by a variable of `along`."""

        def of(symbol: Symbol) -> Element | None:
            if symbol is self.chi:
                return field(int(variable is None))
            if (jet := self.jets.get(symbol)) is not None:
                along = jet.along if variable is None else tuple(sorted((*jet.along, variable)))
                return field(self.symbol(Jet(jet.unknown, jet.normal + (variable is None), along)))
            if self.invariant or (symbol.name != self.normal and self.normal not in symbol.depends):
                return None if variable is None else field(symbol).diff(variable)
            across = field(symbol).diff(self.normal)  # x is χ + ξ
            return (
                across
                if variable is None
                else field(symbol).diff(variable) - self.gradient[variable] * across
            )

        return Derivation(field, of)

    def total(self, field: Field, variable: str) -> Derivation:
        """The total derivative of expressions in χ and the jets."""
        across = self.partial(field, None)
        along = self.partial(field, variable) if variable in self.along else None

        def of(symbol: Symbol) -> Element:
            image = across(field(symbol))
            image = image * self.gradient[variable] if image else image
            return image if along is None else image + along(field(symbol))

        return Derivation(field, of)
