"""The test of a lattice whose coefficients are given."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice

from msgspec import structs

from painleve_lsp.algebra.steps import log_step
from painleve_lsp.analysis.lattice.confinement import singularities
from painleve_lsp.analysis.lattice.degrees import growth
from painleve_lsp.analysis.lattice.entries import Entry
from painleve_lsp.analysis.lattice.equations import Equations
from painleve_lsp.analysis.lattice.sweep import Sweep, sweeps
from painleve_lsp.results.discrete import Growth
from painleve_lsp.results.lattice import BRANCHED, Cause, Direction, Finding, Singularity

_SMALL_DEGREE = 600


@dataclass(frozen=True)
class Examination:
    """`troubles` are the singularities that were not seen to be confined, those that branch first."""

    finding: Finding
    troubles: list[tuple[Sweep, Entry, Singularity]]


def examine(equations: Equations) -> Examination:
    """1. Solve the lattice in each direction (`sweeps`).
    2. Where the steps are rational, let the degrees decide (`growth`).
    3. Follow the singularities. Without degrees, they decide (`singularities`).
    """
    solved = list(sweeps(equations))
    measured: list[tuple[Sweep, Growth | None]] = []
    for sweep in solved:
        if (found := growth(sweep)) is not None:
            log_step("degrees of the iterates", terms=len(found.degrees), last=found.degrees[-1])
            measured.insert(len(measured) if found.tame else 0, (sweep, found))
            if found.kind == "exponential":
                break

    # Plane waves that grow fast show a failure, but tame ones show nothing.
    is_plane = len(equations.terms.variables) > 1
    if is_plane and not any(found and found.kind == "exponential" for _, found in measured):
        measured = []
    if measured:
        first, degrees = measured[0]
        assert degrees is not None
        direction, troubles = _followed(first, degrees)
        cause: Cause = "tame" if degrees.tame else "exponential" if degrees.kind else "undecided"
        return Examination(
            Finding(cause, (direction, *(_direction(*each) for each in measured[1:]))), troubles
        )

    if len(equations.terms.variables) > 2:
        return Examination(Finding("no-sweep"), [])
    followed = sorted((_followed(sweep, None) for sweep in solved), key=lambda each: not _branches(each[0]))
    directions = tuple(direction for direction, _ in followed)
    troubles = sorted((t for _, found in followed for t in found), key=lambda t: t[2].outcome not in BRANCHED)
    return Examination(Finding(_by_singularities(equations, directions), directions), troubles)


def screened(equations: Equations, with_trouble: bool) -> Examination | None:
    """A short examination, if low degrees already grow exponentially. It has one trouble at most."""
    sweep = next(sweeps(equations), None)
    found = growth(sweep, _SMALL_DEGREE) if sweep else None
    if sweep is None or found is None or found.kind != "exponential":
        return None
    followed = singularities(sweep, brief=True) if with_trouble else ()
    troubles = ((sweep, entry, s) for entry, s in followed if s.outcome != "confined")
    return Examination(Finding("exponential", (_direction(sweep, found),)), list(islice(troubles, 1)))


def _direction(sweep: Sweep, degrees: Growth | None) -> Direction:
    terms = tuple(sweep.equations.terms.text(update.term) for update in sweep.updates.values())
    return Direction(sweep.direction, terms, not sweep.is_rational, degrees)


def _followed(
    sweep: Sweep, degrees: Growth | None
) -> tuple[Direction, list[tuple[Sweep, Entry, Singularity]]]:
    if len(sweep.equations.terms.variables) > 2:
        return _direction(sweep, degrees), []
    found = list(singularities(sweep))
    direction = structs.replace(_direction(sweep, degrees), singularities=tuple(s for _, s in found))
    return direction, [(sweep, entry, s) for entry, s in found if s.outcome != "confined"]


def _branches(direction: Direction) -> bool:
    return any(s.outcome in BRANCHED for s in direction.singularities or ())


def _by_singularities(equations: Equations, directions: tuple[Direction, ...]) -> Cause:
    if not directions:
        return "no-sweep"
    if any(map(_branches, directions)):
        return "branched"
    if not all(direction.confined for direction in directions):
        return "unconfined"
    if any(-1 in ratios for ratios in equations.ratios.values()):
        return "coefficients"  # the singularities were followed from even n alone
    is_two_sided = len(directions) == 2 and all(direction.singularities for direction in directions)
    return "confined" if is_two_sided else "one-sided"
