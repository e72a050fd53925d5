"""Relatively open polyhedra with integer data, by Fourier-Motzkin elimination.

A form (a1, ..., an, b) stands for a1*p1 + ... + an*pn + b.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm
from operator import mul, sub

Form = tuple[int, ...]


def form_value(form: Form, point: Sequence[Fraction]) -> Fraction:
    whole = _scaled(point)
    return Fraction(sum(map(mul, form, whole)), whole[-1])


def minus(a: Form, b: Form) -> Form:
    return tuple(map(sub, a, b))


def _scaled(point: Sequence[Fraction]) -> list[int]:
    """The point in integers, followed by their common denominator."""
    ratios = [p.as_integer_ratio() for p in point]
    scale = lcm(*[below for _, below in ratios])
    return [above * scale // below for above, below in ratios] + [scale]


def least_forms(forms: Iterable[Form], point: Sequence[Fraction]) -> tuple[Fraction, set[Form]]:
    """The least value at the point, and the forms that take it."""
    whole = _scaled(point)
    values = {form: sum(map(mul, form, whole)) for form in forms}
    least = min(values.values())
    return Fraction(least, whole[-1]), {form for form, value in values.items() if value == least}


def offset(size: int, position: int, value: Fraction | int, sign: int = 1) -> Form:
    """A positive multiple of sign*(p[position] - value)."""
    return (*(sign * value.denominator * (k == position) for k in range(size)), -sign * value.numerator)


@dataclass(frozen=True)
class Polyhedron:
    """Where each form of `zero` vanishes and each of `positive` is positive. It is never empty.

    `zero` is in reduced echelon form, with its pivots, and these do not occur in `positive`.
    """

    size: int
    zero: tuple[tuple[int, Form], ...] = ()
    positive: frozenset[Form] = frozenset()

    @property
    def free(self) -> list[int]:
        pivots = dict(self.zero)
        return [k for k in range(self.size) if k not in pivots]

    def where_zero(self, form: Form) -> Polyhedron | None:
        form = self._reduced(form)
        pivot = next((k for k in reversed(range(self.size)) if form[k]), None)
        if pivot is None:
            return None if form[-1] else self
        zero = (*((k, _cancel(row, form, pivot)) for k, row in self.zero), (pivot, form))
        return _checked(self.size, zero, (_cancel(row, form, pivot) for row in self.positive))

    def where_positive(self, *forms: Form) -> Polyhedron | None:
        return _checked(self.size, self.zero, (*self.positive, *map(self._reduced, forms)))

    def _reduced(self, form: Form) -> Form:
        for pivot, row in self.zero:
            form = _cancel(form, row, pivot)
        return form

    def margin(self, point: Sequence[Fraction]) -> Fraction:
        """For a point of the affine hull: positive inside, zero on the boundary, negative outside."""
        return least_forms(self.positive, point)[0] if self.positive else Fraction(1)

    def sample(self) -> tuple[Fraction, ...]:
        """A point inside."""
        point = [Fraction(0)] * self.size
        for k, forms in reversed(_shadows(self.positive) or []):
            low = max((-form_value(f, point) / f[k] for f in forms if f[k] > 0), default=None)
            high = min((-form_value(f, point) / f[k] for f in forms if f[k] < 0), default=None)
            if low is not None:
                point[k] = low + 1 if high is None else (low + high) / 2
            elif high is not None:
                point[k] = high - 1
        for pivot, row in self.zero:
            point[pivot] = -form_value(row, point) / row[pivot]
        return tuple(point)


def _cancel(form: Form, by: Form, position: int) -> Form:
    """A positive multiple of the form, plus the multiple of `by` that clears the position."""
    if not form[position]:
        return form
    a, b = abs(by[position]), form[position] if by[position] > 0 else -form[position]
    combined = [a * x - b * y for x, y in zip(form, by)]
    common = gcd(*combined) or 1
    return tuple(x // common for x in combined)


def _tightest(forms: Iterable[Form]) -> frozenset[Form] | None:
    """Without the inequalities that a parallel one implies. None if a constant one is false."""
    best: dict[Form, tuple[int, Form]] = {}
    for form in forms:
        if not (common := gcd(*form[:-1])):
            if form[-1] <= 0:
                return None
            continue
        direction = form[:-1] if common == 1 else tuple(a // common for a in form[:-1])
        known = best.get(direction)
        if known is None or form[-1] * known[0] < known[1][-1] * common:
            best[direction] = common, form
    return frozenset(form for _, form in best.values())


def _shadows(forms: frozenset[Form]) -> list[tuple[int, frozenset[Form]]] | None:
    """Each eliminated coordinate with the inequalities before it went. None if they have no solution."""
    steps = []
    while forms:
        used = {k for form in forms for k, a in enumerate(form[:-1]) if a}
        k = min(used, key=lambda k: sum(f[k] > 0 for f in forms) * sum(f[k] < 0 for f in forms))
        steps.append((k, forms))
        crossed = [_cancel(a, b, k) for a in forms if a[k] > 0 for b in forms if b[k] < 0]
        if (rest := _tightest([*crossed, *(f for f in forms if not f[k])])) is None:
            return None
        forms = rest
    return steps


def _checked(size: int, zero: tuple[tuple[int, Form], ...], forms: Iterable[Form]) -> Polyhedron | None:
    positive = _tightest(forms)
    return None if positive is None or _shadows(positive) is None else Polyhedron(size, zero, positive)
