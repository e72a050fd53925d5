"""Polynomial systems that a scaling of the unknowns leaves as they are.

If each equation is homogeneous for weights that give v the weight 1, then every solution with v ≠ 0 is
a scaled copy of one with v = 1. That takes one dimension off the system, and again for each other scaling.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpz_mat

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.polyhedra import minus
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve


def solve_scaled(
    field: Field, equations: Sequence[Element], unknowns: Sequence[Symbol], nonzero: Sequence[Element] = ()
) -> list[Component]:
    """As `solve`, but a component may lie inside another."""
    equations = [field(e).numerator() for e in equations if e]
    if sum(e.size() for e in equations) <= limits.UNSCALED_TERMS.most:
        return solve(field, equations, unknowns, nonzero)
    if (scaling := _scaling(equations, unknowns, nonzero)) is None:
        return solve(field, equations, unknowns, nonzero)
    v, weights = scaling
    others = [s for s in unknowns if s is not v]

    found = []
    for value in (1, 0) if field(v) not in nonzero else (1,):
        # Where v = 1, only what is a single unknown is known to scale with the solutions.
        kept = [e.subs({v: value}) for e in nonzero if not value or len(e.num) == 1]
        table = {s: field(s) / field(v) ** k for s, k in weights.items() if value and s is not v}
        for component in solve_scaled(field, [e.subs({v: value}) for e in equations], others, kept):
            triangle = [e.subs(table) for e in component.triangle.values()]
            initials = [e.coefficients(s)[-1].subs(table) for s, e in component.triangle.items()]
            if value:
                found += solve(field, triangle, unknowns, [*nonzero, *initials, field(v)])
            else:
                found += solve(field, [*triangle, field(v)], unknowns, [*nonzero, *initials])
    return found


def _scaling(
    equations: Sequence[Element], unknowns: Sequence[Symbol], nonzero: Sequence[Element]
) -> tuple[Symbol, dict[Symbol, int]] | None:
    """An unknown and the weights in which it has weight 1; by preference one that is not zero.

    >>> from painleve_lsp.algebra.ring import Ring
    >>> K = Field(Ring(["x"]))
    >>> a, b = K.symbol("a"), K.symbol("b")
    >>> _scaling([a**2 - 3 * b], [*b.symbols(), *a.symbols()], [])
    (a, {b: 2, a: 1})
    """
    held = [s for s in unknowns if any(s in e.symbols() for e in equations)]
    supports = [list(e.terms(held)) for e in equations]
    steps = [minus(powers, support[0]) for support in supports for powers in support]
    if not held:
        return None
    kernel, count = fmpz_mat(steps).nullspace()
    options = []
    for column in range(count):
        weights = [int(kernel[row, column]) for row in range(len(held))]
        for v, unit in zip(held, weights):
            if unit and all(k % unit == 0 for k in weights):
                options.append((v, {s: k // unit for s, k in zip(held, weights)}))
    field = equations[0].field
    return max(
        options, key=lambda o: (field(o[0]) in nonzero, max(e.degree(o[0]) for e in equations)), default=None
    )
