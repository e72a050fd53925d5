"""Random values modulo a prime for the coefficients and the data of a lattice."""

from __future__ import annotations

import random
from typing import Any

from flint import nmod

from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.modular import Reduction
from painleve_lsp.analysis.lattice.equations import Equations, Site


class Numbers:
    """The values are seeded, so that a result never changes from run to run. (-1)^n is 1 at the origin."""

    def __init__(self, equations: Equations, field: Field) -> None:
        self.equations = equations
        self._reduction = Reduction(field)
        self.prime = self._reduction.prime
        self._signs = {s: 1 for s, ratios in equations.ratios.items() if all(r in (1, -1) for r in ratios)}
        self._known: dict[int, tuple[Element, Any]] = {}

    def random(self, *label: object) -> Any:
        return nmod(random.Random(repr(label)).randrange(1, self.prime), self.prime)

    def __call__(self, value: Element, site: Site = ()) -> Any:
        """The element at the site."""
        if id(value) in self._known:
            return self._known[id(value)][1]
        moved = self.equations.moved(value, site)
        number = nmod(self._reduction(moved.subs(self._signs) if self._signs else moved), self.prime)
        if moved is value and any(site):
            self._known[id(value)] = value, number
        return number
