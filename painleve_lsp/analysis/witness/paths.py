"""Squares in the complex plane that enclose no fixed singularity, and initial data on them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import prod
from random import Random

from flint import acb, acb_poly, arb

from painleve_lsp.analysis.witness.coefficients import Ball
from painleve_lsp.analysis.witness.taylor import Lost, Work
from painleve_lsp.analysis.witness.vector_field import VectorField

# From the centre of a square to its corners and the middles of its sides, anticlockwise.
COMPASS = (1 + 0j, 1 + 1j, 1j, -1 + 1j, -1 + 0j, -1 - 1j, -1j, 1 - 1j)
_SUBDIVISIONS = 3


@dataclass(frozen=True)
class Square:
    """`radius` is half of a side."""

    centre: complex
    radius: float

    def quarters(self) -> Iterator[Square]:
        return (Square(self.centre + corner * self.radius / 2, self.radius / 2) for corner in COMPASS[1::2])

    def boundary(self, start: complex) -> list[complex]:
        """Once round, anticlockwise, from a corner or the middle of a side.

        >>> Square(0j, 1).boundary(1)
        [1, (1+1j), (-1+1j), (-1-1j), (1-1j), 1]
        """
        first = COMPASS.index((start - self.centre) / self.radius)
        corners = (COMPASS[k % 8] for k in range(first + 1, first + 8) if k % 2)
        return [start, *(self.centre + corner * self.radius for corner in corners), start]


def is_regular(field: VectorField, square: Square, work: Work, depth: int = _SUBDIVISIONS) -> bool:
    """Whether ball arithmetic proves that the closed square holds no fixed singularity.

    That is so if at each x of it the vector field is holomorphic for some y: then an open set of
    solutions is holomorphic at x, and by analytic continuation no solution is branched there unless
    the branch point moves with its initial data.
    """
    x = acb(arb(square.centre.real, square.radius), arb(square.centre.imag, square.radius))
    work.spend(1 + sum(c.cost for c in field.coefficients) // 4)
    analytic = all(c.at(x).is_finite() for c in field.coefficients)
    if analytic and all(any(not c.at(x).contains(0) for c in row) for row in field.denominators):
        return all(c.at(acb(square.centre)).contains(0) for c in field.identities)
    return depth > 0 and all(is_regular(field, quarter, work, depth - 1) for quarter in square.quarters())


def drawn(random: Random, size: float) -> complex:
    """A complex number of about this size, with few binary digits. Neither part is zero."""
    real, imaginary = ((2 * int(32 * random.random()) - 31) / 16 for _ in range(2))
    return complex(real, imaginary) * size


def initial_data(field: VectorField, x: complex, size: float, random: Random) -> list[Ball]:
    """Values of the coordinates at x: drawn, or a simple root of their constraint. Raises Lost."""
    values = [acb(drawn(random, size)) for _ in field.coordinates]
    for position, constraint in field.constraints:
        values[position] = acb_poly([0, 1])
        poly: Ball = sum(c.at(acb(x)) * prod(map(pow, values, powers)) for powers, c in constraint.items())
        try:
            roots = acb_poly([c.mid() for c in poly.coeffs()]).roots(tol=1e-30, maxprec=512)
        except ValueError:
            raise Lost from None
        if not roots:
            raise Lost
        roots.sort(key=lambda z: (float(z.real), float(z.imag)))
        values[position] = roots[int(len(roots) * random.random())].mid()
    return values
