"""The autonomous ODEs that are solved, and how their solutions give those of the block."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from dataclasses import field as default
from functools import cached_property

from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.model.system import System
from painleve_lsp.results.solutions import Wave


@dataclass(eq=False)
class Setting:
    """`polynomials` are in the `unknowns` and their derivatives by the block's first variable.

    `parameters` are the user's that may be given special values, and `constants` those that a
    reduction brought in. The independent variable stands for the sum of the block's variables times
    their `speeds`. An unknown u stands for exp(k u) if it has k in `rates`, for u^n if `power` is n,
    and for the amplitude of u if it has `phases`, the wave numbers by variable.
    `nonzero` grows as the search divides by things. `lossy` says that the reduction drops solutions.
    """

    system: System
    field: Field
    unknowns: list[Symbol]
    polynomials: list[Element]
    parameters: list[Symbol]
    speeds: list[Element]
    nonzero: list[Element] = default(default_factory=list)
    constants: list[Symbol] = default(default_factory=list)
    rates: dict[str, Element] = default(default_factory=dict)
    phases: dict[str, list[Element]] = default(default_factory=dict)
    power: int = 1
    wave: Wave | None = None
    lossy: bool = False

    @property
    def variable(self) -> str:
        return self.system.variables[0]

    def jet(self, unknown: Symbol, order: int) -> Symbol:
        return self.field.ring.symbol(unknown.base, unknown.depends, [self.variable] * order)

    def jets(self, unknown: Symbol) -> list[Symbol]:
        """The unknown and its derivatives, up to the highest that occurs and at least the first."""
        orders = (len(s.orders) for p in self.polynomials for s in p.symbols() if s.base == unknown.base)
        return [self.jet(unknown, k) for k in range(max([1, *orders]) + 1)]

    def assume(self, values: Iterable[Element]) -> None:
        """Take the factors that hold only the user's symbols and the reduction's to be nonzero."""
        roots = {root.symbol for root in self.field.roots}
        for value in values:
            for factor, _ in self.field(value).factors():
                plain = [s for s in factor.symbols() if s not in roots]
                if plain and factor not in self.nonzero and not any(s.name[0] == "#" for s in plain):
                    self.nonzero.append(factor)

    def doubtful(self, value: Element) -> list[Element]:
        """The factors of the denominator that may vanish."""
        return [f for f, _ in value.denominator().factors() if f not in self.nonzero]

    @cached_property
    def adjustable(self) -> list[Symbol]:
        """The parameters and constants, those first that are best solved for: the least dominant."""
        jets = [s for u in self.unknowns for s in self.jets(u)]
        terms = [(m, c) for p in self.polynomials for m, c in p.terms(jets).items()]

        def weight(constant: Symbol) -> int:
            found = (m for m, c in terms if c.degree(constant))
            return max((sum(k * (len(s.orders) + 1) for s, k in zip(jets, m)) for m in found), default=0)

        ranked = [*sorted(self.constants, key=weight), *sorted(self.parameters, key=weight)]
        return sorted(ranked, key=lambda s: self.field(s) in self.nonzero)

    @property
    def through(self) -> str | None:
        """The function of the first unknown that is solved for, unless it is the unknown itself."""
        name = self.unknowns[0].name
        if name in self.rates:
            return f"exp({self.rates[name] * self.field(self.unknowns[0])})"
        return f"{name}^{self.power}" if self.power > 1 else None

    @property
    def integration(self) -> list[Symbol]:
        """The constants but for the speeds: those that should give way to k, g2 and g3."""
        moving = {s for speed in self.speeds for s in speed.symbols()}
        return [s for s in reversed(self.constants) if s not in moving]

    @property
    def frame(self) -> list[Element]:
        """The speeds, then all the wave numbers: what a solution needs besides its own coefficients."""
        return [*self.speeds, *(k for numbers in self.phases.values() for k in numbers)]
