"""New coordinates for a degenerate balance of a vector field.

A balance of Q y' = P is degenerate when the dominant terms of some Q cancel, or those of some P cancel
among themselves. They then share a factor f that vanishes at leading order. Taking f as a coordinate
gives it an exponent of its own, greater than that of its terms: this is a weighted blow-up along f = 0.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd

from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.polyhedra import Form, Polyhedron, minus
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.local.balance import Balance
from painleve_lsp.analysis.local.flow import Change, Flow, linear_change


@dataclass(frozen=True, eq=False)
class Centre:
    """The hypersurface `whole` = 0, of which `form` = 0 is the dominant part."""

    form: Element
    whole: Element


Patch = tuple[Flow, Polyhedron]


def initial_form(flow: Flow, polynomial: Element, weights: Sequence[Fraction]) -> Element:
    """The terms of least weight."""
    terms = polynomial.terms(flow.symbols)
    orders = {powers: sum(k * w for k, w in zip(powers, weights)) for powers in terms}
    least = min(orders.values())
    return flow.field.dot(
        (terms[powers], flow.monomial(powers)) for powers in terms if orders[powers] == least
    )


def centres(flow: Flow, balance: Balance, cone: Polyhedron) -> list[Centre]:
    """The hypersurfaces on which the balance lies, the easiest to straighten first."""
    sample, point = cone.sample(), dict(zip(flow.symbols, balance.leading))

    def vanishing(polynomial: Element) -> list[Element]:
        return [f for f, _ in polynomial.factors() if flow.holds(f) and not balance.field(f).subs(point)]

    found = []
    for (P, Q), dominant in zip(flow.quotients, balance.dominant):
        has_derivative = any(jet.normal for monomial in dominant for jet in monomial.factors)
        for whole, _ in (Q if has_derivative else P).factors():
            initial = initial_form(flow, whole, sample)
            for form in vanishing(initial):
                is_whole = len((initial / form).numerator().terms(flow.symbols)) == 1
                found.append(Centre(form, whole if is_whole else form))
    if len(found) > 1 and all(_difficulty(flow, centre)[0] > 1 for centre in found):
        # The forms together may lie on a simpler hypersurface than any one of them.
        coordinates = map(flow.field, flow.symbols)
        for component in solve(flow.field, [c.form for c in found], flow.symbols, coordinates):
            found += [Centre(f, f) for e in component.triangle.values() for f in vanishing(e)]
    return sorted(found, key=lambda centre: _difficulty(flow, centre))


def _difficulty(flow: Flow, centre: Centre) -> tuple[int, int, int]:
    form = centre.form
    position = _solvable(flow, form)
    if position is not None and _is_monomial(flow, form.partial(flow.symbols[position])):
        kind = 0
    elif _direction(flow, form) is not None:
        kind = 1
    else:
        kind = 2 if position is None else 3
    return kind, len(form.num), len(centre.whole.num)


def _is_monomial(flow: Flow, value: Element) -> bool:
    return len(value.terms(flow.symbols)) == 1


def _solvable(flow: Flow, form: Element) -> int | None:
    """The coordinate in which the form has degree one and the simplest coefficient."""

    def size(k: int) -> tuple[int, int, int]:
        terms = form.partial(flow.symbols[k]).terms(flow.symbols)
        return len(terms), max(map(sum, terms)), -k

    return min((k for k in flow.holds(form) if form.degree(flow.symbols[k]) == 1), key=size, default=None)


def _direction(flow: Flow, form: Element) -> tuple[int, ...] | None:
    """The primitive m, if the form is a monomial times a polynomial in y^m."""
    first, *others = form.terms(flow.symbols)
    steps = [minus(powers, first) for powers in others]
    directions = {max(d, tuple(-k for k in d)) for d in (tuple(k // gcd(*s) for k in s) for s in steps)}
    return directions.pop() if len(directions) == 1 else None


def straightened(flow: Flow, centre: Centre, cone: Polyhedron) -> list[tuple[Patch, int]] | None:
    """Coordinates in which the centre is y_k = 0, with the exponents near it and k; None if none are known.

    There is one patch for each irreducible factor of the form over the algebraic numbers.

    >>> from painleve_lsp.analysis.local.flow import flow_of
    >>> from painleve_lsp.analysis.reading import example
    >>> flow = flow_of(example("u' = v - u^2; v' = 2 u v"))
    >>> f = flow.y(1) - flow.y(0) ** 2
    >>> [((near, _), k)] = straightened(flow, Centre(f, f), Polyhedron(2).where_zero((2, -1, 0)))
    >>> near.coordinates[k].function, near.function(near.rates[k])
    (-u^2 + v, 2*u^3)
    """
    form, position = centre.form, _solvable(flow, centre.form)
    if position is not None:
        symbol = flow.symbols[position]
        keeps_whole = centre.whole.degree(symbol) == 1 and (
            _is_monomial(flow, centre.whole.partial(symbol)) or _is_pole(flow, centre.whole)
        )
        return list(_along(flow, centre.whole if keeps_whole else form, position, cone))
    if (direction := _direction(flow, form)) is not None:
        return list(_along_monomial(flow, form, direction, cone))
    for position in flow.holds(form):
        if halves := list(_halves(flow, form, position)):
            return [found for wider, half in halves for found in _along(wider, half, position, cone)]
    return None


def _is_pole(flow: Flow, polynomial: Element) -> bool:
    return any(polynomial == factor for _, Q in flow.quotients for factor, _ in Q.factors())


def _along(flow: Flow, f: Element, k: int, cone: Polyhedron) -> Iterator[tuple[Patch, int]]:
    """Replace y_k by f over a monomial, so that the new coordinate is y_k + ... and is smaller than y_k."""
    terms = initial_form(flow, f, cone.sample()).terms(flow.symbols)
    with_y = min(powers for powers in terms if powers[k])
    without = min(powers for powers in terms if not powers[k])
    cofactor = tuple(power * (i != k) for i, power in enumerate(with_y))
    new = f / (terms[with_y] * flow.monomial(cofactor))
    # On the cone, y_k has the size of this monomial in the other coordinates.
    size = (*minus(without, cofactor), 0)
    unit = tuple(int(i == k) for i in range(flow.size + 1))
    region = mapped(cone, lambda form: tuple(a + form[k] * (b - c) for a, b, c in zip(form, size, unit)))
    if region := region and region.where_positive(minus(unit, size)):
        yield (flow.changed(linear_change(flow, k, new)), region), k


def mapped(cone: Polyhedron, moved: Callable[[Form], Form]) -> Polyhedron | None:
    """The polyhedron whose equations and inequalities are the images of the cone's."""
    region: Polyhedron | None = Polyhedron(cone.size)
    for _, form in cone.zero:
        region = region and region.where_zero(moved(form))
    return region and region.where_positive(*map(moved, cone.positive))


def sheared(flow: Flow, i: int, k: int, power: int) -> Change:
    """y_i becomes y_i y_k^power."""
    return Change(i, flow.y(i) * flow.y(k) ** power, flow.y(i) * flow.y(k) ** -power)


def _along_monomial(
    flow: Flow, form: Element, direction: Sequence[int], cone: Polyhedron
) -> Iterator[tuple[Patch, int]]:
    """For a polynomial in y^m. Euclid's algorithm on m makes it linear in one coordinate, then it splits."""
    m, region = list(direction), cone
    while not any(abs(entry) == 1 for entry in m):
        i, k = sorted((n for n, entry in enumerate(m) if entry), key=lambda n: abs(m[n]))[:2]
        power = m[k] // m[i]
        change = sheared(flow, i, k, power)
        form = form.subs({flow.symbols[i]: change.old}).numerator()
        flow, m[k] = flow.changed(change), m[k] - power * m[i]
        region = _sheared_region(region, i, k, power)
    k = max(n for n, entry in enumerate(m) if abs(entry) == 1)
    others = flow.monomial([-entry * m[k] * (n != k) for n, entry in enumerate(m)])
    ones = {symbol: 1 for symbol in flow.symbols if symbol is not flow.symbols[k]}
    for wider, root in _roots(flow, k, form.subs(ones)):
        yield from _along(wider, (wider.y(k) - root * others).numerator(), k, region)


def _sheared_region(cone: Polyhedron, i: int, k: int, power: int) -> Polyhedron:
    region = mapped(cone, lambda form: tuple(a - power * form[i] * (n == k) for n, a in enumerate(form)))
    return region or cone


def _roots(flow: Flow, k: int, polynomial: Element) -> Iterator[tuple[Flow, Element]]:
    """A nonzero root of each irreducible factor of a polynomial in y_k alone."""
    name = flow.chart.offset_symbols()[k]
    unknown = flow.field(name)
    components: list[Component] = solve(
        flow.field, [polynomial.subs({flow.symbols[k]: unknown})], [name], [unknown]
    )
    for component in components:
        is_new = len(component.field.roots) > len(flow.field.roots)
        yield flow.extended(component) if is_new else flow, component.at(unknown)


def _halves(flow: Flow, form: Element, k: int) -> Iterator[tuple[Flow, Element]]:
    """The linear factors of A y² + B y + C, if its discriminant is a square times a constant."""
    if form.degree(flow.symbols[k]) != 2:
        return
    C, B, A = form.coefficients(flow.symbols[k])
    discriminant, square_root = B * B - A * C * 4, flow.field(1)
    for factor, power in discriminant.factors():
        square_root *= factor ** (power // 2)
    constant = discriminant / square_root**2
    if not flow.holds(constant):
        for wider, root in _roots(flow, k, flow.y(k) ** 2 - constant):
            yield wider, (A * 2 * wider.y(k) + B + root * square_root).numerator()
