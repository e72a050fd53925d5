"""Where a closed form is real and bounded, and what kind of wave it then is."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from flint import fmpq_poly

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import imaginary_unit
from painleve_lsp.analysis.real_points import Sample
from painleve_lsp.analysis.solutions.families import Course, Quotient
from painleve_lsp.analysis.solutions.writing import placeholders
from painleve_lsp.results.solutions import WaveType

# What is "nonnegative" may vanish only as x goes to infinity, and what is "positive" not even there.
Need = Literal["bounded", "nonnegative", "positive"]


@dataclass(frozen=True)
class _Definite:
    """A polynomial has the sign of `sign` between the ends, wherever all of `positive` are so."""

    sign: Element
    positive: list[Element]


def inequalities(course: Course, need: Need) -> list[Element] | None:
    """What is to be positive for the function to be as needed. None if no such conditions are found.

    They are also necessary if each factor is linear in t or in t², and t is not dn.
    """
    above, below = lowest_terms(course.value)
    t = placeholders(below.field)[0]
    if course.ends is None and above.degree(t) > below.degree(t):
        return None
    if (bottom := _definite(below, course, closed=True)) is None:
        return None
    if need == "bounded":
        return bottom.positive
    vanishes_at_infinity = course.ends is None and above.degree(t) < below.degree(t)
    closed = need == "positive" or course.is_periodic
    top = _definite(above, course, closed)
    if top is None or (closed and vanishes_at_infinity):
        return None
    return [*bottom.positive, *top.positive, top.sign * bottom.sign]


def lowest_terms(value: Quotient) -> Quotient:
    field = value.below.field
    t = placeholders(field)[0]
    if not value.above or not value.below.degree(t):
        return value
    polys = [field(e).coefficients(t) for e in value]
    common = univariate.gcd(*polys)
    above, below = (univariate.evaluate(univariate.divide(poly, common)[0], field(t)) for poly in polys)
    return Quotient(above, below)


def _definite(value: Element, course: Course, closed: bool) -> _Definite | None:
    """Unless `closed`, it may vanish at the ends."""
    if not value:
        return None
    t = placeholders(value.field)[0]
    poly = value.coefficients(t)
    positive: list[Element] = []
    sign = poly[-1]
    if course.ends is not None and poly[0] and (len(poly) == 2 or (len(poly) == 3 and not poly[1])):
        return _definite_factor(poly, course.ends, closed)  # as it stands, it gives the simplest inequality
    for piece, power in _factors(poly):
        if (found := _definite_factor(piece, course.ends, closed)) is None:
            return None
        sign, positive = sign * found.sign**power, positive + found.positive
    return _Definite(sign, positive)


def real_factors(field: Field, poly: Sequence[Element]) -> list[tuple[list[Element], int]]:
    """The monic factors, of which complex conjugates stay together."""
    pieces, unit = univariate.factor(field, poly), imaginary_unit(field)
    if unit is None:
        return pieces
    t = placeholders(field)[0]
    found = {univariate.evaluate(piece, field(t)): power for piece, power in pieces}
    for factor in list(found):
        partner = factor.subs({unit.symbols()[0]: -unit})
        if partner != factor and factor in found and found.get(partner) == found[factor]:
            found[factor * partner] = found.pop(factor)
            del found[partner]
    return [(factor.coefficients(t), power) for factor, power in found.items()]


def _factors(poly: list[Element]) -> list[tuple[list[Element], int]]:
    """An even polynomial is factored in t², which gives one inequality where t would give two."""
    field = poly[-1].field
    if len(poly) == 1:
        return []
    if not _is_even(poly):
        return real_factors(field, poly)
    return [
        (piece, power * 2) if not piece[0] else ([e for c in piece for e in (c, field(0))][:-1], power)
        for piece, power in real_factors(field, poly[::2])
    ]


def _definite_factor(
    monic: list[Element], ends: tuple[Element, Element] | None, closed: bool
) -> _Definite | None:
    """The polynomial need not be monic if there are ends, and it is linear in t or in t²."""
    field = monic[-1].field
    if ends is not None and (len(monic) == 2 or (len(monic) == 3 and not monic[1])):
        is_about_zero = len(monic) == 3 and ends[0] == -1
        values = [univariate.evaluate(monic, end) for end in ((field(0), ends[1]) if is_about_zero else ends)]
        if all(values):
            return _Definite(values[0], [values[0] * values[1]])
        return None if closed else _Definite(values[0] or values[1], [])
    numbers = [c.rational() for c in monic]
    if None not in numbers and (ends is None or ends[0] == -1):
        poly = fmpq_poly([c.num.leading_coefficient() for c in monic])
        zeros = [z.real for z, _ in poly.complex_roots() if z.imag.is_zero()]
        is_outside = all(ends is not None and abs(z) > 1 for z in zeros)
        return _Definite(monic[0], []) if is_outside else None
    if len(monic) == 3:
        return _Definite(field(1), [monic[0] * 4 - monic[1] ** 2])
    if _is_even(monic):
        return _Definite(field(1), [c for c in monic[:-1] if c])
    return None


def _is_even(poly: Sequence[Element]) -> bool:
    return not any(poly[1::2])


def _at(value: Quotient, end: Element | None) -> Element:
    """None is the point at infinity."""
    t = placeholders(value.below.field)[0]
    if end is not None:
        return value.above.subs({t: end}) / value.below.subs({t: end})
    above, below = (e.coefficients(t) for e in value)
    return above[-1] / below[-1] if len(above) == len(below) else below[-1] * 0


def limits(course: Course) -> tuple[Element, Element]:
    """The values at the two ends of a bounded function."""
    value = lowest_terms(course.value)
    left, right = course.ends or (None, None)
    return _at(value, left), _at(value, right)


def solitary_type(course: Course, modulus: Sample | None = None) -> WaveType:
    """Given the point at which to compare, the function is judged by its absolute value."""
    left, right = limits(course)
    if modulus is None:
        return "pulse" if left == right else "front"
    if left**2 != right**2:
        return "front"
    centre = _at(lowest_terms(course.value), left * 0)
    return "hole" if modulus.is_positive(left**2 - centre**2) else "pulse"


def dips_between_plane_waves(course: Course) -> bool:
    """Whether a positive function is a square plus a constant, with nonzero limits, as a moving hole is."""
    above, below = lowest_terms(course.value)
    t = placeholders(below.field)[0]
    is_uneven_quadratic = above.degree(t) == 2 and not below.degree(t) and bool(above.coefficients(t)[1])
    return is_uneven_quadratic and all(limits(course))


def is_odd(course: Course) -> bool:
    above, below = course.value
    t = placeholders(below.field)[0]
    mirror = {t: -below.field(t)}
    return above.subs(mirror) * below == -above * below.subs(mirror)


def changes_sign_under_root(course: Course, power: Element) -> bool:
    """Whether the smooth root of the function changes sign at the origin, as that of tanh² does."""
    above = lowest_terms(course.value).above
    (order,) = min(above.terms([placeholders(above.field)[0]]))
    return bool(order) and power == order


def extremes(course: Course) -> tuple[Element, Element] | None:
    """The greatest and least values in some order, if the function is monotonic in t or in t²."""
    value = lowest_terms(course.value)
    t = placeholders(value.below.field)[0]
    polys = [e.coefficients(t) for e in value]
    if course.is_dn:
        return None
    if max(map(len, polys)) == 2:
        return limits(course)
    if max(map(len, polys)) == 3 and all(map(_is_even, polys)):
        return _at(value, value.below.field(0)), limits(course)[1]
    return None
