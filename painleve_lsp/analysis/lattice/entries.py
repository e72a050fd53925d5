"""Where regular data lead a step of a lattice into a singularity."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.field import Element, normalised
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.lattice.equations import minus
from painleve_lsp.analysis.lattice.sweep import Function, Sweep, substituted


@dataclass(frozen=True)
class Entry:
    """`symbol` has `value`, or without one a pole. `zero` is what vanishes there, for writing."""

    symbol: Symbol
    value: Element | None
    zero: Element


def critical(sweep: Sweep) -> list[Function]:
    """The factors whose zeros make a step singular: its poles, and where it forgets its earliest term."""
    factors = [factor for function in sweep.functions for factor in function.poles]
    earliest = [s for s in sweep.state if sweep.age(s) == sweep.span]
    if sweep.is_rational and len(sweep.functions) == len(earliest) == 1:
        factors += sweep.function(sweep.functions[0].value.partial(earliest[0])).factored.powers
    return [sweep.function(factor) for factor in dict.fromkeys(factors) if sweep.equations.jets(factor)]


def movable_poles(sweep: Sweep) -> Iterator[Entry]:
    """Those of the Riccati equations."""
    for update in sweep.updates.values():
        if update.is_riccati and update.parts[2].value:
            y = sweep.equations.terms.symbol(update.term)
            yield Entry(y, None, 1 / sweep.equations.field(y))


def on(sweep: Sweep, factor: Element, written: Element | None = None) -> Iterator[Entry]:
    """The entries on which the factor vanishes. Conjugate hypersurfaces are one entry."""
    field = sweep.equations.field
    jets = sweep.equations.jets(factor)
    # In two variables the hypersurface must not be a differential equation along the singular curve.
    avoided = {s.base for s in jets if s.orders and len(s.depends) > 1}
    symbol = min(jets, key=lambda s: (s.base in avoided, factor.degree(s), sweep.age(s)))
    for zero in univariate.zeros(field, factor.coefficients(symbol), symbol.name):
        yield Entry(symbol, zero.value, written or normalised(univariate.evaluate(zero.monic, field(symbol))))


def from_regular_past(sweep: Sweep, factor: Element) -> Iterator[Entry]:
    """The entries at which regular steps compute the terms of the factor, and make it vanish.

    Arbitrary data on the hypersurface may have a singular past, and then say nothing of confinement.
    So with exp(u[n]) = 0 in Toda's lattice:

    >>> from painleve_lsp.analysis.lattice.equations import example
    >>> from painleve_lsp.analysis.lattice.sweep import sweeps
    >>> sweep = next(sweeps(example("u[n]'' = exp(u[n-1] - u[n]) - exp(u[n] - u[n+1])")))
    >>> [any(from_regular_past(sweep, f.value)) for f in critical(sweep) if f.value.size() == 1]
    [False]
    """
    equations = sweep.equations
    steps = max(map(sweep.age, equations.jets(factor)))
    known = {normalised(f.value) for f in critical(sweep)}
    if any(normalised(equations.moved(factor, sweep.position(k))) in known for k in range(1, steps)):
        return  # an earlier step met it already
    later = equations.moved(factor, sweep.position(steps))
    earlier = (equations.moved(f.value, p) for f in critical(sweep) for p in _positions(sweep, later, steps))
    singular = {normalised(f) for value in earlier for f, _ in _in_data(sweep, value).factors()}
    for part, _ in _in_data(sweep, later).factors():
        if equations.jets(part) and normalised(part) not in singular and _can_vanish(sweep, part):
            yield from on(sweep, part, normalised(later))


def _positions(sweep: Sweep, value: Element, steps: int) -> set[tuple[int, ...]]:
    """Those of the steps that lead to the terms of the element."""
    equations, found, todo = sweep.equations, set(), [value]
    while todo:
        for name, site in map(equations.term, equations.jets(todo.pop())):
            position = minus(site, sweep.updates[name].term.site)
            if 0 <= sweep.level(position) < steps and position not in found:
                found.add(position)
                todo += [equations.moved(function.value, position) for function in sweep.functions]
    return found


def _in_data(sweep: Sweep, value: Element) -> Element:
    """The element in the data, and in the values at t0 of the solutions of Riccati equations."""
    equations, field = sweep.equations, sweep.equations.field
    while True:
        for jet in sorted(equations.jets(value), key=sweep.age):
            term = equations.term(jet)
            update = sweep.updates[term.name]
            position = minus(term.site, update.term.site)
            if sweep.level(position) >= 0 and (jet.orders or not update.is_riccati):
                y = equations.terms.symbol(term)
                parts = [equations.moved(part.value, position) for part in update.parts]
                head = equations.terms.symbol(term, jet.orders[: update.is_riccati])
                value = substituted(value, {head: univariate.evaluate(parts, field(y))})
                break
        else:
            return value


def _can_vanish(sweep: Sweep, factor: Element) -> bool:
    """Neither a datum exp(k*u) can, nor what a Riccati equation keeps zero for all t."""
    equations = sweep.equations
    first = equations.jets(factor)[0]
    is_given = sweep.age(first) > 0 or not sweep.updates[equations.term(first).name].is_riccati
    if factor.size() == 1 and not first.orders and equations.term(first).name in equations.rates and is_given:
        return False
    if sweep.is_rational:
        return True
    slope = _in_data(sweep, factor.diff(*equations.terms.variables))
    return bool(slope) and normalised(factor) not in [normalised(f) for f, _ in slope.factors()]
