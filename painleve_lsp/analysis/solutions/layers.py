"""The determining equations of an ansatz, solved from the highest order of pole downwards.

Once the leading coefficients are known, each lower order is linear in the next coefficients, as in a
Laurent series. Substituting these first leaves few unknowns to the nonlinear equations at the end.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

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
    is_finished: bool = True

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
                self.is_finished = False
                continue
            if branches is None:
                found.append(point)
                yield point
            else:
                todo += branches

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
                return [(case, kept, max(position, depth)) for case in cases]
        return None
