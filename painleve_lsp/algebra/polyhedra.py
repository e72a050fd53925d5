"""Relatively open polyhedra with integer data, by the double description method.

A form (a1, ..., an, b) stands for a1*p1 + ... + an*pn + b. A polyhedron keeps the vertices, rays and
lines of its closure, so their signs say whether a hyperplane meets it, and which inequalities are facets.
Fukuda and Prodon, Double description method revisited.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm
from operator import mul, sub
from typing import NamedTuple

from painleve_lsp.algebra.errors import BrokenInvariant

Form = tuple[int, ...]
Vector = tuple[int, ...]  # a point (p1, ..., pn)/t as (p1, ..., pn, t), or a direction if t = 0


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


class _Frame(NamedTuple):
    """The cone over the closure: any multiples of `lines` plus positive multiples of the extreme `rays`.

    `bounds` are the inequalities that have cut it, the first being t > 0. Bit k of a ray's entry in
    `tight` says that bound k vanishes on it. `rank` is the dimension of the cone, without the lines.
    """

    lines: Sequence[Vector]
    rays: Sequence[Vector]
    tight: Sequence[int]
    bounds: tuple[Form, ...]
    rank: int


class Polyhedron:
    """Where each form of `zero` vanishes and each of `positive` is positive. It is never empty.

    `zero` is in reduced echelon form, with its pivots, and these do not occur in `positive`, which
    has one form for each facet. The triangle p > 0, q > 0, p + q < 1 needs no p < 2:

    >>> triangle = Polyhedron(2).where_positive((-1, 0, 2), (1, 0, 0), (0, 1, 0), (-1, -1, 1))
    >>> sorted(triangle.positive)
    [(-1, -1, 1), (0, 1, 0), (1, 0, 0)]
    >>> triangle.where_zero((1, -1, 0)).sample(), triangle.where_zero((1, 0, -1))
    ((Fraction(1, 4), Fraction(1, 4)), None)
    """

    def __init__(
        self, size: int, zero: Iterable[tuple[int, Form]] = (), positive: Iterable[Form] = ()
    ) -> None:
        *axes, origin = (tuple(int(i == k) for i in range(size + 1)) for k in range(size + 1))
        self.size = size
        self.zero = tuple(zero)
        frame: _Frame | None = _Frame(axes, [origin], [0], (origin,), 1)
        for _, row in self.zero:
            frame = frame and _cut(frame, row, is_equation=True)
        for form in sorted(positive):
            frame = frame and _cut(frame, form, is_equation=False)
        if frame is None:
            raise BrokenInvariant("a polyhedron is empty")
        self._frame = frame

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polyhedron) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        return f"Polyhedron({self.size}, {self.zero}, {sorted(self.positive)})"

    @cached_property
    def _key(self) -> tuple[int, frozenset[Form], frozenset[Form]]:
        rows = (_primitive([a * row[pivot] for a in row]) for pivot, row in self.zero)
        return self.size, frozenset(rows), self.positive

    @property
    def free(self) -> list[int]:
        pivots = dict(self.zero)
        return [k for k in range(self.size) if k not in pivots]

    @cached_property
    def positive(self) -> frozenset[Form]:
        """A bound is a facet if no other vanishes on all its rays and more."""
        _, _, tight, bounds, _ = self._frame
        faces = [sum(1 << r for r, bits in enumerate(tight) if bits >> k & 1) for k in range(len(bounds))]
        at_infinity = faces[0]
        return frozenset(
            _primitive(self._reduced(form))
            for face, form in dict(zip(faces, bounds)).items()
            if face != at_infinity and not any(face & other == face != other for other in faces)
        )

    def where_zero(self, form: Form) -> Polyhedron | None:
        frame = _cut(self._frame, form, is_equation=True)
        if frame is None or frame is self._frame:
            return frame and self
        form = self._reduced(form)
        pivot = next(k for k in reversed(range(self.size)) if form[k])
        return self._part((*((k, _cancel(row, form, pivot)) for k, row in self.zero), (pivot, form)), frame)

    def where_positive(self, *forms: Form) -> Polyhedron | None:
        frame = self._frame
        for form in forms:
            if (smaller := _cut(frame, form, is_equation=False)) is None:
                return None
            frame = smaller
        return self if frame is self._frame else self._part(self.zero, frame)

    def _part(self, zero: tuple[tuple[int, Form], ...], frame: _Frame) -> Polyhedron:
        part = object.__new__(Polyhedron)
        part.size, part.zero, part._frame = self.size, zero, frame
        return part

    def _reduced(self, form: Form) -> Form:
        for pivot, row in self.zero:
            form = _cancel(form, row, pivot)
        return form

    def margin(self, point: Sequence[Fraction]) -> Fraction:
        """For a point of the affine hull: positive inside, zero on the boundary, negative outside."""
        return least_forms(self.positive, point)[0] if self.positive else Fraction(1)

    def sample(self) -> tuple[Fraction, ...]:
        """A point inside: the mean of the vertices, plus each direction in which the closure is unbounded."""
        vertices = [ray for ray in self._frame.rays if ray[-1]]
        scale = lcm(*(vertex[-1] for vertex in vertices))
        below = scale * len(vertices)
        weights = [scale // ray[-1] if ray[-1] else below for ray in self._frame.rays]
        *coordinates, _ = zip(*self._frame.rays)
        return tuple(Fraction(sum(map(mul, weights, values)), below) for values in coordinates)


def _cut(frame: _Frame, form: Form, is_equation: bool) -> _Frame | None:
    """The frame of the part where the form is zero, or positive. None if no inner point is left."""
    lines, rays, tight, bounds, rank = frame
    for line in lines:
        if sum(map(mul, form, line)):
            return _cut_line(frame, form, line, is_equation)

    values = [sum(map(mul, form, ray)) for ray in rays]
    least, most = min(values), max(values)
    if not least < 0 < most:
        holds_throughout = least == most == 0 if is_equation else most > 0
        return frame if holds_throughout else None

    bit = 0 if is_equation else 1 << len(bounds)
    above = [k for k, value in enumerate(values) if value > 0]
    below = [k for k, value in enumerate(values) if value < 0]
    kept = [k for k, value in enumerate(values) if value == 0 or (value > 0 and not is_equation)]
    new_rays, new_tight = [rays[k] for k in kept], [tight[k] if values[k] else tight[k] | bit for k in kept]
    for i in above:
        for j in below:
            common = tight[i] & tight[j]
            if common.bit_count() >= rank - 2 and _is_edge(common, tight):
                new_rays.append(_combined(values[i], rays[j], values[j], rays[i]))
                new_tight.append(common | bit)
    if is_equation:
        return _Frame(lines, new_rays, new_tight, bounds, rank - 1)
    return _Frame(lines, new_rays, new_tight, (*bounds, form), rank)


def _is_edge(common: int, tight: Sequence[int]) -> bool:
    """Whether two rays are adjacent: no third lies on all the bounds that they have in common."""
    count = 0
    for bits in tight:
        if bits & common == common:
            count += 1
            if count > 2:
                return False
    return True


def _cut_line(frame: _Frame, form: Form, line: Vector, is_equation: bool) -> _Frame:
    """Slide everything along the line into the hyperplane. An inequality leaves half of the line."""
    slope = sum(map(mul, form, line))
    half, slope = (line, slope) if slope > 0 else (tuple(-a for a in line), -slope)

    def slid(vector: Vector) -> Vector:
        value = sum(map(mul, form, vector))
        return _combined(slope, vector, value, half) if value else vector

    lines, rays = [slid(other) for other in frame.lines if other is not line], list(map(slid, frame.rays))
    if is_equation:
        return _Frame(lines, rays, frame.tight, frame.bounds, frame.rank)
    bit = 1 << len(frame.bounds)
    tight = [*(bits | bit for bits in frame.tight), bit - 1]
    return _Frame(lines, [*rays, half], tight, (*frame.bounds, form), frame.rank + 1)


def _cancel(form: Form, by: Form, position: int) -> Form:
    """A positive multiple of the form, plus the multiple of `by` that clears the position."""
    if not form[position]:
        return form
    return _combined(abs(by[position]), form, form[position] if by[position] > 0 else -form[position], by)


def _combined(a: int, x: Vector, b: int, y: Vector) -> Vector:
    """a x - b y, in coprime integers."""
    return _primitive([a * p - b * q for p, q in zip(x, y)])


def _primitive(vector: Sequence[int]) -> Vector:
    common = gcd(*vector)
    return tuple(vector) if common <= 1 else tuple([a // common for a in vector])
