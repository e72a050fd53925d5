"""The stage that tests a difference equation."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from msgspec import structs

from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.generators import exposed
from painleve_lsp.algebra.text import factored, normalised, text
from painleve_lsp.analysis.discrete.confinement import described, follow
from painleve_lsp.analysis.discrete.continuum import STEP, expanded
from painleve_lsp.analysis.discrete.growth import growth
from painleve_lsp.analysis.discrete.perturbation import perturbed
from painleve_lsp.analysis.discrete.recurrence import NoMap, Recurrence, read_recurrence
from painleve_lsp.analysis.discrete.selection import Selection, is_degenerate
from painleve_lsp.analysis.discrete.setting import Setting, Unsolved
from painleve_lsp.analysis.reading import Unreadable
from painleve_lsp.model.build import add
from painleve_lsp.model.plain import plain
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Problem, Results
from painleve_lsp.results.discrete import Cause, Continuum, Discrete


def run(system: System) -> Iterator[Results]:
    relations = tuple(plain(add(*relation.terms), system) for relation in system.relations)
    try:
        yield from (Results(relations=relations, discrete=found) for found in _test(system))
    except Unreadable as error:
        yield Results(relations=relations, problem=error.problem)
    except (GaveUp, OverflowError):
        yield Results(relations=relations, problem=Problem("too-large"))


def _test(system: System) -> Iterator[Discrete]:
    try:
        recurrence = read_recurrence(system)
    except NoMap as error:
        found = Discrete(error.cause)
        yield found
    else:
        for found in _map_test(recurrence, expanded(system, 0) is not None):
            yield found
    # A symmetric scheme is even in h, so `option perturbation` counts in h², beyond the first correction.
    if (scheme := expanded(system, 2 * system.options.perturbation + 2)) is not None:
        equations = tuple(text(normalised(row[0])) for row in scheme.terms)
        limit = Continuum(STEP, scheme.system.variables[0], equations)
        yield structs.replace(found, continuum=limit)
        yield structs.replace(found, continuum=perturbed(scheme, limit))


def _map_test(recurrence: Recurrence, is_scheme: bool) -> Iterator[Discrete]:
    step = [recurrence.field.ring.symbol(STEP)] if is_scheme else []
    images = [image for images in recurrence.forward for image in images]
    parameters = exposed(recurrence.field, images, recurrence.system.parameters)
    generic = Setting.generic(recurrence, [s for s in parameters if s not in step])
    degrees = growth(generic)
    birational = recurrence.backward is not None
    adjustable = bool(generic.parameters or recurrence.system.functions)
    searching = degrees.kind == "exponential" and birational and adjustable
    cause: Cause = "searching" if searching else "growth" if degrees.kind else "undecided"
    found = Discrete(cause, len(recurrence.state), birational, degrees, assumptions=_assumptions(generic))
    yield found
    if not birational:
        return
    followed = list(follow(generic))
    found = structs.replace(found, singularities=tuple(described(generic, f) for f in followed))
    yield found
    if not searching:
        return
    selection = Selection(generic, step)
    for _ in selection.search(followed):
        yield structs.replace(found, cause="cases", cases=selection.cases)
    doubtful = selection.unsolved or any(case.growth.kind is None for case in selection.rejected)
    yield structs.replace(
        found,
        cause="cases" if selection.cases else "unsolved" if doubtful else "growth",
        cases=selection.cases,
        rejected=selection.rejected,
        complete=selection.complete,
        depth=selection.depth if found.confined is False else None,
    )


def _assumptions(generic: Setting) -> tuple[str, ...]:
    """The user's, and the parameters and sequences without which the map is linear or degenerate."""
    recurrence, field = generic.recurrence, generic.field
    found = [factor for value in recurrence.nonzero for factor, _ in value.factors()]
    sequences = [recurrence.term(f.name, 0) for f in recurrence.system.functions]
    for symbol in () if is_degenerate(generic) else (*generic.parameters, *sequences):
        with suppress(Unsolved):
            if all(map(is_degenerate, generic.imposing([field(symbol)]))):
                found.append(field(symbol))
    return tuple(dict.fromkeys(map(factored, found)))
