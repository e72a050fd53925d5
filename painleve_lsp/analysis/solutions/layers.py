"""The determining equations of an ansatz, solved from the highest order of pole downwards.

Once the leading coefficients are known, each lower order is linear in the next coefficients, as in a
Laurent series. Substituting these first leaves few unknowns to the nonlinear equations at the end.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from painleve_lsp.algebra import work
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve


@dataclass
class LayeredSystem:
    """`is_finished` turns false when a branch is given up. The other branches go on.

    >>> from painleve_lsp.algebra.ring import Ring
    >>> K = Field(Ring(["x"]))
    >>> a, b = K.symbol("a"), K.symbol("b")
    >>> system = LayeredSystem(K, [[a**2 - a], [a * b - 2]], (a + b).symbols(), [])
    >>> [(point.at(a), point.at(b)) for point in system.components(10**6)]
    [(1, 2)]
    """

    field: Field
    layers: list[list[Element]]
    unknowns: list[Symbol]
    nonzero: list[Element]
    other_order: list[Symbol] | None = None
    is_finished: bool = True

    @cached_property
    def _least(self) -> int:
        """No component has a lower dimension (Krull), so a smaller case lies within another branch."""
        return len(self.unknowns) - sum(map(len, self.layers))

    def components(self, units: float) -> Iterator[Component]:
        """The largest first. No branch takes more than so many `units` of work at one layer."""
        starts = solve(self.field, self.layers[0], self.unknowns, self.nonzero)
        todo: list[tuple[Component, list[Element], int]] = [(point, [], 0) for point in starts]
        found: list[Component] = []
        while todo:
            todo.sort(key=lambda branch: len(branch[0].free))
            point, earlier, depth = todo.pop()
            try:
                with work.at_most(units):
                    if any(wider.contains(point) for wider in found):
                        continue
                    branches = self._next(point, earlier, depth)
            except GaveUp:
                work.spend(0)  # raises if it is the caller's allowance that has run out
                if self.is_finished and (others := self._from_below(found, units * 2)) is not None:
                    yield from others
                    return
                self.is_finished = False
                continue
            if branches is None:
                found.append(point)
                yield point
            else:
                todo += branches

    def _from_below(self, found: list[Component], units: float) -> list[Component] | None:
        """The other components by the opposite order, or None if that is given up too.

        The lowest layers hold the equilibria of a reaction term, and so may factor where the others swell.
        """
        equations = [e for layer in reversed(self.layers) for e in reversed(layer)]
        try:
            with work.at_most(units):
                points = solve(self.field, equations, self.other_order or self.unknowns, self.nonzero)
                return [point for point in points if not any(wider.contains(point) for wider in found)]
        except GaveUp:
            work.spend(0)
            return None

    def _next(
        self, point: Component, earlier: list[Element], depth: int
    ) -> list[tuple[Component, list[Element], int]] | None:
        """The cases of the first layer that does not vanish at the point, or None if all do.

        A triangular set has spurious zeros where a leading coefficient vanishes. A layer up to `depth` fails
        only there, and is then imposed as it stands.
        """
        for position, layer in enumerate(self.layers):
            if reduced := [point.named(value).numerator() for e in layer if (value := point.at(e))]:
                kept = [*earlier, *layer] if position <= depth else earlier
                cases = solve(
                    self.field, [*point.triangle.values(), *reduced, *kept], self.unknowns, self.nonzero
                )
                return [(case, kept, max(position, depth)) for case in cases if len(case.free) >= self._least]
        return None
