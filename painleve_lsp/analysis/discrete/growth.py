"""The degrees of the iterates of a map on a random line, and the law that they follow.

Bellon and Viallet, Algebraic entropy. The generating function of the degrees is found by the algorithm
of Berlekamp and Massey. Both steps are evidence, not proof.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import count, cycle, islice
from math import log
from typing import Any

from flint import fmpz_poly, nmod_poly

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.errors import Undefined
from painleve_lsp.algebra.field import Element
from painleve_lsp.analysis.discrete.maps import Map, Terms
from painleve_lsp.analysis.discrete.modular import Sample, sampled
from painleve_lsp.results.discrete import Growth

_HIGH_DEGREE, _MAX_DEGREE = 1000, 10_000
_FEW_TERMS, _MIN_TERMS, _MAX_TERMS = 6, 24, 80
# The terms that must confirm a recurrence, beyond those that determine it, for the iteration to stop.
_CONFIRMING = 5
# Without a recurrence, growth counts as exponential if it is locally faster than this power of n.
_STEEPEST_POWER = 6

Quotient = tuple[Any, Any]


def growth(mapping: Map, max_degree: int = _MAX_DEGREE) -> Growth:
    """The iteration stops before `max_degree`, or before ten times that while the terms are few."""
    dimension = len(mapping.recurrence.state)
    if dimension == 1:
        return law(list(_products(mapping)))

    def degrees(sample: Sample) -> list[int]:
        found: list[int] = []
        for degree in _degrees(mapping, sample):
            found.append(degree)
            if suffices(found, dimension, max_degree, _MIN_TERMS + 4 * dimension):
                break
        return found

    return law(sampled(mapping, degrees))


def suffices(degrees: list[int], dimension: int, max_degree: int, least: int) -> bool:
    """`least` cheap terms are computed even beyond a confirmed recurrence: a long pattern shows late."""
    terms, last = len(degrees), degrees[-1]
    limit = max_degree * (10 if terms < _FEW_TERMS else 1)
    if terms == _MAX_TERMS or (terms > 1 and last**2 > limit * max(degrees[-2], 1)):
        return True
    enough = least if last < _HIGH_DEGREE else _FEW_TERMS + 3 * dimension
    return terms >= enough and terms >= 2 * len(_fitted(degrees)) + _CONFIRMING


def _products(mapping: Map) -> Iterator[int]:
    """On the projective line, degrees multiply."""
    (symbol,), degree = mapping.recurrence.state, 1
    for step in islice(cycle(mapping.forward), 2 * _FEW_TERMS):
        yield degree
        (image,) = step.images
        above, below = (part.coefficients(symbol) for part in (image.numerator(), image.denominator()))
        degree *= max(len(above), len(below)) - len(univariate.gcd(above, below))


def _degrees(mapping: Map, sample: Sample) -> Iterator[int]:
    """The line is generic at t = ∞ too, so the degree is that of the common denominator."""
    state = mapping.recurrence.state

    def linear(label: str) -> Any:
        return nmod_poly([sample.number(label), sample.number(f"slope {label}")], sample.prime)

    parts = [
        [(image.numerator().terms(state), image.denominator().terms(state)) for image in step.images]
        for step in mapping.forward
    ]
    point = [(linear(s.name), linear("denominator")) for s in state]
    for time in count():
        common = point[0][1]
        for _, below in point[1:]:
            common *= below // common.gcd(below)
        yield int(common.degree())
        number = partial(sample, time=time)
        point = [quotient_at(*part, point, number, sample.prime) for part in parts[time % len(parts)]]


def quotient_at(
    above: Terms, below: Terms, point: list[Quotient], number: Callable[[Element], Any], prime: int
) -> Quotient:
    """A quotient of polynomials at rational functions, in lowest terms. Raises Undefined."""
    tops = [max(powers) for powers in zip(*above, *below)]

    def homogeneous(terms: Terms, k: int = 0) -> Any:
        """By Horner's rule in each variable, times the powers of the denominators that clear them."""
        if k == len(point):
            return number(next(iter(terms.values())))
        total, scale = nmod_poly([], prime), nmod_poly([1], prime)
        for power in range(tops[k], -1, -1):
            total *= point[k][0]
            if part := {powers: c for powers, c in terms.items() if powers[k] == power}:
                total += scale * homogeneous(part, k + 1)
            scale = scale * point[k][1] if power else scale
        return total

    num, den = homogeneous(above), homogeneous(below)
    if den.is_zero():
        raise Undefined
    if sum(tops) == 1:
        return num, den
    common = num.gcd(den)
    return num // common, den // common


def _fitted(degrees: Sequence[int]) -> list[Fraction]:
    """The shortest list c with d[m] = c[0] d[m-1] + c[1] d[m-2] + ..., for all m from its length on."""
    present, former = [Fraction(1)], [Fraction(1)]
    length, last = 0, Fraction(1)
    for m in range(len(degrees)):
        former = [Fraction(0), *former]
        if error := sum(c * d for c, d in zip(present, degrees[m::-1])):
            padded = present + [Fraction(0)] * (len(former) - len(present))
            for k, c in enumerate(former):
                padded[k] -= error / last * c
            if 2 * length <= m:
                former, last, length = present, Fraction(error), m + 1 - length
            present = padded
    return [-c for c in [*present[1:], *[Fraction(0)] * length][:length]]


def law(degrees: Sequence[int]) -> Growth:
    """A recurrence is believed if it is integral and predicts at least one term that it was not fitted to."""
    if 0 in degrees:
        return Growth(tuple(degrees), None)
    fitted = _fitted(degrees)
    if len(degrees) <= max(2 * len(fitted), 3) or any(c.denominator > 1 for c in fitted):
        return _estimated(tuple(degrees))
    recurrence = [int(c) for c in fitted]
    while recurrence and not recurrence[-1]:
        recurrence.pop()
    factors = fmpz_poly([*(-c for c in reversed(recurrence)), 1]).factor()[1]
    found = (tuple(degrees), tuple(recurrence), len(fitted))
    if wild := [f for f, _ in factors if not f.is_cyclotomic()]:
        radius, factor = max(
            ((max(abs(complex(z)) for z, _ in f.complex_roots()), f) for f in wild), key=lambda p: p[0]
        )
        minimal = tuple(int(c) for c in reversed(factor.coeffs()))
        return Growth(found[0], "exponential", log(radius), *found[1:], factor=minimal)
    power = max((int(k) for _, k in factors), default=1) - 1
    return Growth(found[0], "polynomial" if power else "bounded", 0.0, *found[1:], power=power)


def _estimated(degrees: tuple[int, ...]) -> Growth:
    span = max(len(degrees) // 4, 1)
    rate = log(max(degrees[-1], 1) / max(degrees[-1 - span], 1)) / span
    if len(degrees) > 4 and rate * (len(degrees) - span / 2) >= _STEEPEST_POWER:
        return Growth(degrees, "exponential", rate)
    return Growth(degrees, None)
