"""Systems of equations for constants and for functions, split into irreducible cases.

Derivatives count as unknowns of their own, ranked by order. A component whose equations do not agree
with one another's derivatives is solved again with those derivatives added, as in the
Rosenfeld-Gröbner algorithm (Boulier, Lazard, Ollivier and Petitot, Representation for the radical of a
finitely generated differential ideal).
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.jets import beyond, is_derivative
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.algebra.systems.scaling import solve_scaled


@dataclass(frozen=True, eq=False)
class Locus:
    """An irreducible case. In `field`, its constants and functions are as general as it allows."""

    component: Component

    @cached_property
    def leaders(self) -> list[Symbol]:
        solved = self.component.values
        return [s for s in solved if not any(is_derivative(s, other) for other in solved)]

    @cached_property
    def field(self) -> Field:
        return self.component.field.with_rules({s: self.component.values[s] for s in self.leaders})

    @cached_property
    def constraints(self) -> list[Element]:
        if len(self.leaders) == len(self.component.values):
            return self.component.equations
        return [self.component.triangle[s] for s in self.leaders]

    def at(self, value: Element) -> Element:
        return self.field.rewritten(self.field(value))

    def contains(self, other: Locus) -> bool:
        return not any(other.at(e) for e in self.constraints)


def loci(
    field: Field, equations: Sequence[Element], names: Collection[str], nonzero: Sequence[Element] = ()
) -> list[Locus]:
    """Solve for the constants and functions with these names; none of the cases lies inside another.

    Cases on which an element of `nonzero` vanishes may be left out.
    """
    return outermost(
        list(_closed(field, [e for e in equations if e], names, nonzero, limits.PROLONGATIONS.most))
    )


def outermost(found: Sequence[Locus]) -> list[Locus]:
    kept: list[Locus] = []
    for locus in found:
        if not any(other.contains(locus) for other in kept):
            kept = [*(other for other in kept if not locus.contains(other)), locus]
    return kept


def _closed(
    field: Field, equations: list[Element], names: Collection[str], nonzero: Sequence[Element], rounds: int
) -> Iterator[Locus]:
    present = {s for e in equations for s in e.symbols() if s.base in names}
    ranked = sorted(
        present,
        key=lambda s: (not s.depends, -len(s.orders), -s.slot if not s.depends else 0, s.base, s.orders),
    )
    if any(s.depends for s in ranked):
        components = solve(field, equations, ranked, nonzero, ordered=True)
    else:
        components = solve_scaled(field, equations, ranked, nonzero)
    for component in components:
        locus = Locus(component)
        derived = list(_derived(locus, ranked))
        if not any(locus.at(e) for e in (*derived, *component.triangle.values())):
            yield locus
        elif rounds:
            yield from _closed(
                field, [*equations, *component.equations, *derived], names, nonzero, rounds - 1
            )
        else:
            raise GaveUp("the differential conditions do not close")


def _derived(locus: Locus, present: Sequence[Symbol]) -> Iterator[Element]:
    """The derivatives of the leading equations that may say something new."""
    for leader in locus.leaders:
        equation = locus.component.triangle[leader]
        routes = [[v] for v in equation.field.ring.variables if v not in leader.depends]
        routes += [beyond(s, leader) for s in present if is_derivative(s, leader)]
        for other in locus.leaders:
            if other is not leader and other.base == leader.base:
                routes.append(beyond(other, leader))
        for route in routes:
            yield from (e for k in range(len(route)) if (e := equation.diff(*route[: k + 1])))
