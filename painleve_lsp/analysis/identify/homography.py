"""The homography in u that sends the poles of A, in u'' = A u'² + B u' + C, to ∞, 0 and 1."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.radicals import explicit_zeros
from painleve_lsp.algebra.ring import Symbol

_MOST_POLES = 4


@dataclass(frozen=True)
class Pole:
    """`place` is None at infinity."""

    place: Element | None
    residue: Fraction


@dataclass(frozen=True)
class NormalisedEquation:
    """w'' = `right` where u = `old`, both in the symbol of u for w. `modulus` is the fourth pole."""

    old: Element
    right: Element
    modulus: Element | None


def poles(A: Element, u: Symbol) -> tuple[Field, list[Pole]] | None:
    """The poles of A du on the sphere, in a field that holds them, if all are simple with rational residues.

    The residues sum to 2, because u'' is no tensor: at infinity there is none if A ~ 2/u.

    >>> from painleve_lsp.algebra.ring import Ring
    >>> u = Field(Ring(["x"])).symbol("u")
    >>> [(pole.place, str(pole.residue)) for pole in poles(1 / (2 * u) + 1 / (u - 1), *u.symbols())[1]]
    [(None, '1/2'), (0, '1/2'), (1, '1')]

    Conte, The Painlevé approach to nonlinear ordinary differential equations, section 5.5.2.
    """
    field = A.field
    above, below = A.numerator().coefficients(u), A.denominator().coefficients(u)
    if field.roots and A:  # a denominator is rationalised, so it may have factors that cancel
        common = univariate.gcd(above, below)
        above, below = univariate.divide(above, common)[0], univariate.divide(below, common)[0]
    if len(below) - 1 > _MOST_POLES or (A and len(above) >= len(below)):
        return None

    slope = [c * k for k, c in enumerate(below)][1:]
    field, places = _all_zeros(field, below)
    finite = []
    for place in places:
        divisor = univariate.evaluate(slope, place)
        residue = (univariate.evaluate(above, place) / divisor).rational() if divisor else None
        if residue is None:
            return None
        finite.append(Pole(field(place), residue))
    at_infinity = 2 - sum((pole.residue for pole in finite), Fraction(0))
    return field, [Pole(None, at_infinity), *finite] if at_infinity else finite


def _all_zeros(field: Field, poly: Sequence[Element]) -> tuple[Field, list[Element]]:
    """With square roots where these do, and named roots e1, e2 otherwise."""
    zeros: list[Element] = []
    while len(poly) > 1:
        piece = min((piece for piece, _ in univariate.factor(field, poly)), key=len)
        if len(piece) <= 3 and (explicit := explicit_zeros(field, piece)):
            zero = explicit[0]
        else:
            zero = univariate.adjoin(field, piece, field.ring.fresh(f"e{len(zeros) + 1}")).value
        field = zero.field if zero.field.depth > field.depth else field
        zeros.append(zero)
        poly = univariate.divide([field(c) for c in poly], [-zero, field(1)])[0]
    return field, zeros


def arrangements(found: Sequence[Pole], residues: Sequence[Fraction]) -> Iterator[tuple[Pole, ...]]:
    """The orders of the poles that have these residues. Those that move the fewest poles come first."""

    def moved(order: tuple[Pole, ...]) -> tuple[bool, ...]:
        return tuple(pole.place != place for pole, place in zip(order, (None, 0, 1)))

    fitting = (o for o in permutations(found) if all(p.residue == r for p, r in zip(o, residues)))
    return iter(sorted(fitting, key=lambda order: (sum(moved(order)), moved(order))))


def normalised_equation(field: Field, right: Element, u: Symbol, order: Sequence[Pole]) -> NormalisedEquation:
    """The equation for w, which is ∞, 0 and 1 at the first poles of u'' = `right`."""
    (x,), w = u.depends, field(u)
    infinity = order[0].place

    def inverted(pole: Pole) -> Element:
        if infinity is None:
            assert pole.place is not None
            return pole.place
        return field(0) if pole.place is None else 1 / (pole.place - infinity)

    places = [inverted(pole) for pole in order[1:]]
    origin = places[0] if places else field(0)
    unit = places[1] - origin if len(places) > 1 else origin if origin and infinity is not None else field(1)
    affine = origin + unit * w
    old = field(affine if infinity is None else infinity + 1 / affine)
    modulus = (places[2] - origin) / unit if len(places) > 2 else None
    if old == w:
        return NormalisedEquation(old, field(right), modulus)

    (slope,), (curvature,) = w.diff(x).symbols(), w.diff(x, x).symbols()
    new = field(right).subs({u: old, slope: old.diff(x)})
    return NormalisedEquation(old, (new - old.diff(x, x).subs({curvature: 0})) / old.partial(u), modulus)
