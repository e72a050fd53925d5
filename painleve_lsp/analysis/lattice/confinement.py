"""Whether the singularities of a lattice stay poles, and end."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from msgspec import structs

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.analysis.lattice.entries import Entry, critical, from_regular_past, movable_poles, on
from painleve_lsp.analysis.lattice.numbers import Numbers
from painleve_lsp.analysis.lattice.orbit import Orbit
from painleve_lsp.analysis.lattice.plane import PlaneOrbit
from painleve_lsp.analysis.lattice.riccati import Branched
from painleve_lsp.analysis.lattice.sweep import Sweep
from painleve_lsp.formula.text import text
from painleve_lsp.results.lattice import Mark, Outcome, Singularity

# How many steps of a pattern without end are shown.
_SHOWN = 6


def singularities(sweep: Sweep, brief: bool = False) -> Iterator[tuple[Entry, Singularity]]:
    """Each is confined once no step has been singular for longer than a step looks back.

    In Volterra's lattice a zero is followed by two poles and a zero:

    >>> from painleve_lsp.analysis.lattice.equations import example
    >>> from painleve_lsp.analysis.lattice.sweep import sweeps
    >>> ((_, found),) = singularities(next(sweeps(example("u[n]' = u[n]*(u[n+1] - u[n-1])"))))
    >>> found.outcome, [(mark.term, mark.order) for (mark,) in found.pattern]
    ('confined', [('u[n+1]', -1), ('u[n+2]', -1), ('u[n+3]', 1)])
    """
    most = 3 * sweep.span + 2 if brief else 4 * sweep.span + 6
    yield from ((entry, _followed(sweep, entry, most)) for entry in movable_poles(sweep))
    for factor in (function.value for function in critical(sweep)):
        direct = [(entry, _followed(sweep, entry, most)) for entry in on(sweep, factor)]
        if all(found.outcome == "confined" for _, found in direct):
            yield from direct
            continue
        try:
            with work.at_most(limits.LATTICE_PAST_WORK.most):
                reached = list(from_regular_past(sweep, factor))
        except GaveUp:
            for entry, found in direct:
                yield entry, found if sweep.is_rational else _undecided(found)
            continue
        if not sweep.is_rational:
            yield from ((entry, _followed(sweep, entry, most)) for entry in reached)
        elif reached:  # rational steps reach every point of the hypersurface
            yield from direct


def _undecided(found: Singularity) -> Singularity:
    return structs.replace(found, outcome="undecided", term=None)


def _followed(sweep: Sweep, entry: Entry, most: int) -> Singularity:
    equations = sweep.equations
    numbers = Numbers(equations, equations.field if entry.value is None else entry.value.field)
    orbit = (PlaneOrbit if len(equations.terms.variables) > 1 else Orbit)(sweep, entry, numbers)
    factors = critical(sweep)
    pattern: list[tuple[Mark, ...]] = []
    steps = quiet = 0

    def ended(outcome: Outcome, term: str | None = None) -> Singularity:
        shown = pattern if outcome == "confined" else pattern[:_SHOWN]
        return Singularity(text(equations.restored(entry.zero)), tuple(shown), outcome, steps, term)

    for positions in islice(orbit.levels(), most):
        marks: list[Mark] = []
        try:
            for term in (term for position in positions for term in orbit.terms(position)):
                if order := orbit.series(term).start:
                    marks.append(Mark(equations.terms.text(term), order))
            is_singular = any(orbit.order(f, position) for position in positions for f in factors)
        except Branched as branched:
            pattern += [tuple(marks)] if marks else []
            return ended(branched.outcome, equations.terms.text(term))
        except (GaveUp, RecursionError):
            return ended("unconfined" if steps > 2 * sweep.span + 4 else "undecided")
        pattern += [tuple(marks)] if marks else []
        steps += 1
        quiet = 0 if is_singular or any(mark.order < 0 for mark in marks) else quiet + 1
        if quiet > sweep.span:
            return ended("confined")
    return ended("unconfined")
