"""Factors and plane curves modulo a prime, which proves "irreducible", and all but proves the opposite."""

from __future__ import annotations

import random
from collections.abc import Sequence
from math import prod
from typing import Any

from flint import nmod_mpoly_ctx, nmod_poly

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.modular import Reduction as Reduction
from painleve_lsp.algebra.modular import proves_irreducible
from painleve_lsp.algebra.ring import Symbol

_MAX_NORM = 64
_POINTS_TRIED = 200


def factors(field: Field, poly: Sequence[Element]) -> list[list[Element]]:
    """The distinct monic irreducible factors. A norm is taken only if no prime shows there is but one."""
    tall = any(root.degree > 2 for root in field.roots) + len(field.roots) > 1
    if len(poly) > 2 and tall and not univariate.needs_no_norm(field, poly):
        if proves_irreducible(field, poly):
            return [univariate.monic([field(c) for c in poly])]
        if _norm_is_large(field, poly):
            raise GaveUp("the degree of a norm")
    return [piece for piece, _ in univariate.factor(field, poly)]


def _norm_is_large(field: Field, poly: Sequence[Element]) -> bool:
    """FLINT cannot be interrupted, and takes minutes over a norm of high degree in several symbols."""
    degrees = [root.degree for root in field.roots]
    symbols = {
        s for c in (*poly, *(field(root.symbol) for root in field.roots)) for s in dependencies(field(c))
    }
    size = prod(degrees) * (len(poly) - 1)
    return size * max(min(len(symbols), 1), 2 * (len(symbols) - 1) * len(degrees)) > _MAX_NORM


def branching(curve: Any, y: Any, u: Any, z: Any) -> tuple[Any, Any]:
    """The characteristic polynomial in z of u'' on a curve F(u, y), and the discriminant that it is over.

    u'' is -y F_u/F_y. The arguments are a FLINT polynomial and three of its generators.
    """
    position, other = (next(k for k, n in enumerate(g.degrees()) if n) for g in (y, u))
    separant = curve.derivative(position)
    return curve.resultant(z * separant + y * curve.derivative(other), position), curve.resultant(
        separant, position
    )


def is_branched(curve: Element, u: Symbol, y: Symbol) -> bool:
    """Whether u'' is infinite at some finite u, so that the solutions are not single-valued (Fuchs)."""
    reduction = Reduction(curve.field)
    ring = nmod_mpoly_ctx.get(("y", "u", "z"), modulus=reduction.prime)
    image = ring.from_dict({(*m, 0): reduction(c) for m, c in curve.numerator().terms([y, u]).items()})
    polynomial, discriminant = branching(image, *ring.gens())
    return bool(polynomial % discriminant)


def seems_to_imply(curve: Element, equation: Element, jets: Sequence[Symbol]) -> bool:
    """Whether the equation holds on the irreducible curve F(u, u'). Only False is proved."""
    reduction = Reduction(curve.field)
    ring = nmod_mpoly_ctx.get(("u", "y"), modulus=reduction.prime)
    image = ring.from_dict({m: reduction(c) for m, c in curve.terms(jets[:2]).items()})
    (u, y), separant = ring.gens(), image.derivative(1)

    def along(value: Any) -> Any:
        """The derivative by x, times the separant."""
        return y * (value.derivative(0) * separant - value.derivative(1) * image.derivative(0))

    values = [(u, 0), (y, 0)]
    for _ in jets[2:]:
        top, power = values[-1]
        values.append((along(top) * separant - top * along(separant) * power, power + 2))
    point = _smooth_point({m[::-1]: int(c) for m, c in image.terms()}, reduction.prime)
    if point is None:
        return False
    numbers = [
        int(top(*point)) * pow(int(separant(*point)), -power, reduction.prime) for top, power in values
    ]
    terms = equation.terms(jets).items()
    return sum(reduction(c) * prod(n**k for n, k in zip(numbers, m)) for m, c in terms) % reduction.prime == 0


def _smooth_point(terms: dict[tuple[int, ...], int], prime: int) -> tuple[int, int] | None:
    """A point (u, y) at which y is a simple root, on the curve with these terms in y and u."""
    chance = random.Random(0)
    for _ in range(_POINTS_TRIED):
        at, fibre = chance.randrange(prime), [0] * (max(terms)[0] + 1)
        for (k, j), c in terms.items():
            fibre[k] += c * pow(at, j, prime)
        for root, times in nmod_poly([c % prime for c in fibre], prime).roots():
            if times == 1:
                return at, int(root)
    return None


def is_irreducible(curve: Element, u: Symbol, y: Symbol) -> bool:
    """Whether a plane curve that is monic in y is irreducible over the complex numbers.

    An irreducible curve with a smooth rational point stays so in every extension.
    """
    if curve.degree(y) == 1:
        return True
    reduction = Reduction(curve.field)
    prime, terms = reduction.prime, {m: reduction(c) for m, c in curve.numerator().terms([y, u]).items()}
    _, pieces = nmod_mpoly_ctx.get(("y", "u"), modulus=prime).from_dict(terms).factor()
    return len(pieces) == 1 == pieces[0][1] and _smooth_point(terms, prime) is not None
