"""The stage that lists the travelling waves of a differential-difference equation."""

from __future__ import annotations

from collections.abc import Iterator

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.elementary import Elementary
from painleve_lsp.algebra.errors import GaveUp, Undefined
from painleve_lsp.analysis.claims.verify import solution_holds
from painleve_lsp.analysis.lattice.equations import UnsupportedCoefficient, read
from painleve_lsp.analysis.lattice.wave_forms import NoClosedForm, WaveWriter
from painleve_lsp.analysis.lattice.waves import Wave, WaveSearch, is_autonomous
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results
from painleve_lsp.results.solutions import Coverage, Omission, Solution, Solutions

_DEGREE = 2


def run(system: System) -> Iterator[Results]:
    """Yields after each wave, and last with the coverage of the search.

    1. Choose a shape for each unknown (`WaveSearch.shapes`).
    2. Solve the determining equations (`WaveSearch.waves`).
    3. Write each wave out, and confirm it in that form by substitution.
    """
    try:
        equations = read(system)
    except UnsupportedCoefficient:
        equations = None
    if equations is None or not is_autonomous(equations, equations.relations):
        yield Results(solutions=Solutions(obstacle="non-autonomous"))
        return
    if equations.is_degenerate or len(system.variables) > 1:
        yield Results(solutions=Solutions(obstacle="linear" if equations.is_degenerate else "no-reduction"))
        return

    equations.field.ring.taken.update(equations.terms.indices)
    search = WaveSearch(equations, Elementary(equations.field).imaginary() if system.conjugates else None)
    found: list[Solution] = []
    omissions = [Omission("lattice")]
    unfinished: set[int] = set()
    end = work.used() + limits.SOLVE_WORK.most
    for shapes in search.shapes():
        degree = max(part.power or 1 for shape in shapes.values() for part in shape)
        if work.used() > end:
            unfinished.update((1, _DEGREE))
            break
        try:
            waves = list(search.waves(shapes))
        except GaveUp:
            unfinished.add(degree)
            continue
        for outcome in (_confirmed(search, wave) for wave in _up_to_sign(search, waves)):
            if isinstance(outcome, Omission):
                omissions.append(outcome)
            elif outcome is not None:
                found.append(outcome)
                yield Results(solutions=Solutions(solutions=tuple(found)))
    assumptions = tuple(symbol.name for symbol in search.parameters)
    coverage = Coverage(_DEGREE, tuple(dict.fromkeys(omissions)), tuple(sorted(unfinished)), assumptions)
    yield Results(solutions=Solutions(solutions=tuple(found), coverage=coverage))


def _up_to_sign(search: WaveSearch, waves: list[Wave]) -> Iterator[Wave]:
    """The sign of an unknown with a carrier is a choice of its phase."""
    seen = set()
    for wave in waves:
        at, keys = wave.component.at, []
        others = [at(search.field(s)) for s in (search.omega, search.beta, *search.parameters)]
        for sign in (1, -1):
            own = (
                at(c) * sign ** abs(search.weights[u])
                for u, profile in wave.profiles.items()
                for c in profile.values()
            )
            keys.append(tuple(map(str, (*others, *own))))
        if wave.component.names or keys[0] not in seen:
            yield wave
        seen.update(keys)


def _confirmed(search: WaveSearch, wave: Wave) -> Solution | Omission | None:
    try:
        with work.at_most(limits.LATTICE_WAVE_WORK.most):
            solution = WaveWriter(search, wave).solution()
            if solution is None or solution_holds(search.equations.system, solution.values, solution.where):
                return solution
    except (NoClosedForm, Undefined):
        return Omission("unresolved")
    except GaveUp:
        pass
    return Omission("unconfirmed")
