"""The relations between elliptic functions of different arguments, and their degenerations.

The formulas are those of Whittaker and Watson, A course of modern analysis, chapters 20 and 22.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import lcm

from flint import fmpz_mat

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, common_denominator, deepest
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.claims.functions import WEIERSTRASS, EllipticPoint, Functions

Values = tuple[Element, ...]


def related(value: Element, functions: Functions) -> Element:
    """The value in functions of arguments that are independent over the integers."""
    groups: dict[Values, list[EllipticPoint]] = {}
    for point in functions.points.values():
        groups.setdefault(point.moduli, []).append(point)
    table: dict[Symbol, Element] = {}
    for points in groups.values():
        for point, images in zip(points, list(_images(points, functions))):
            primitives = functions.primitives.get((point.argument, *point.moduli))
            for old, new in zip((*point.values, *(primitives.values[:1] if primitives else ())), images):
                symbol = old.symbols()[0]
                table[symbol] = new * functions.field(symbol) / old
    return functions.field(value).subs(table)


def _images(points: Sequence[EllipticPoint], functions: Functions) -> Iterator[Values]:
    """The values of sn, cn and dn at each point; or of ℘ and ℘', and of ζ if the claim has it."""
    names, moduli = points[0].names, points[0].moduli
    if names == WEIERSTRASS and moduli[0] ** 3 == moduli[1] ** 2 * 27:
        yield from (_degenerate(point.argument, moduli, functions) for point in points)
        return
    basis, rows = _lattice([point.argument for point in points])
    generators = [functions.point(names, z, moduli).values for z in basis]
    if names == WEIERSTRASS and functions.primitives:
        generators = [(*values, functions.call("zeta", z, *moduli)) for values, z in zip(generators, basis)]
    for row in rows:
        if sum(map(abs, row)) > limits.ADDED_ARGUMENTS.most:
            raise GaveUp(f"a sum of more than {limits.ADDED_ARGUMENTS.most} arguments")
        total, *others = (
            _opposite(values, names) if count < 0 else values
            for count, values in zip(row, generators)
            for _ in range(abs(count))
        )
        for other in others:
            total = (_weierstrass_sum if names == WEIERSTRASS else _jacobi_sum)(total, other, moduli[0])
        yield total


def _lattice(arguments: Sequence[Element]) -> tuple[list[Element], list[list[int]]]:
    """A basis of the integer combinations of the arguments, and the coordinates of each."""
    field = deepest(arguments)
    common = common_denominator(field, arguments)
    polys = [field.ring.fit((z * common).num).to_dict() for z in arguments]
    monomials = sorted({m for poly in polys for m in poly})
    scale = lcm(*(int(c.q) for poly in polys for c in poly.values()))
    rows = [[int(poly.get(m, 0) * scale) for m in monomials] for poly in polys]
    echelon = [[int(c) for c in row] for row in fmpz_mat(rows).hnf().tolist() if any(row)]
    coordinates: list[list[int]] = []
    for row in rows:
        coordinates.append([])
        for vector in echelon:
            pivot = next(k for k, c in enumerate(vector) if c)
            count = row[pivot] // vector[pivot]
            row = [a - count * b for a, b in zip(row, vector)]
            coordinates[-1].append(count)
    polys = [field.ring.ctx.from_dict(dict(zip(monomials, vector))) for vector in echelon]
    return [field.fraction(poly) / (common * scale) for poly in polys], coordinates


def _opposite(values: Values, names: tuple[str, ...]) -> Values:
    first, *others = values
    return (first, *(-e for e in others)) if names == WEIERSTRASS else (-first, *others)


def _weierstrass_sum(a: Values, b: Values, g2: Element) -> Values:
    slope = (a[0] ** 2 * 6 - g2 / 2) / a[1] if a == b else (a[1] - b[1]) / (a[0] - b[0])
    p = slope**2 / 4 - a[0] - b[0]
    return p, -a[1] - slope * (p - a[0]), *(za + zb + slope / 2 for za, zb in zip(a[2:], b[2:]))


def _jacobi_sum(a: Values, b: Values, m: Element) -> Values:
    (s, c, d), (t, e, f) = a, b
    below = 1 - m * (s * t) ** 2
    return (
        (s * e * f + t * c * d) / below,
        (c * e - s * d * t * f) / below,
        (d * f - m * s * c * t * e) / below,
    )


def _degenerate(z: Element, moduli: Values, functions: Functions) -> Values:
    """With a double root e of the cubic, wp = e + 3e csch²(z √(3e))."""
    e = moduli[1] * -3 / (moduli[0] * 2)
    k = functions.call("sqrt", e * 3)
    coth = functions.call("coth", k * z)
    return e + e * 3 * (coth**2 - 1), e * k * coth * (1 - coth**2) * 6, k * coth - e * z
