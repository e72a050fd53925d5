"""The stage that tests a difference equation."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from msgspec import structs

from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, normalised
from painleve_lsp.algebra.generators import exposed, inner_symbols
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.analysis.discrete.bases import SpecialBases
from painleve_lsp.analysis.discrete.confinement import described, follow, undecided
from painleve_lsp.analysis.discrete.continuum import STEP, expanded
from painleve_lsp.analysis.discrete.growth import growth
from painleve_lsp.analysis.discrete.maps import Map
from painleve_lsp.analysis.discrete.perturbation import perturbed
from painleve_lsp.analysis.discrete.recurrence import NoMap, Recurrence, read_recurrence
from painleve_lsp.analysis.discrete.selection import Selection, is_degenerate
from painleve_lsp.analysis.reading import Unreadable
from painleve_lsp.formula.text import factored, text
from painleve_lsp.model.build import add
from painleve_lsp.model.plain import plain
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Problem, Results
from painleve_lsp.results.discrete import Cause, Continuum, Discrete, Gap


def run(system: System) -> Iterator[Results]:
    relations = tuple(plain(add(*relation.terms), system) for relation in system.relations)
    try:
        yield from (Results(relations=relations, discrete=found) for found in _test(system))
    except Unreadable as error:
        yield Results(relations=relations, problem=error.problem)
    except (GaveUp, OverflowError):
        yield Results(relations=relations, problem=Problem("too-large"))


def _test(system: System) -> Iterator[Discrete]:
    """The test of the map, and then that of its continuum limit."""
    # A symmetric scheme is even in h, so `option perturbation` counts in h², beyond the first correction.
    order = 2 * system.options.perturbation + 2
    try:
        recurrence = read_recurrence(system)
    except NoMap as error:
        found = Discrete(error.cause)
        yield found
    else:
        for found in _map_test(recurrence, _is_scheme(system)):
            yield found
    try:
        scheme = expanded(system, order)
    except GaveUp as error:
        yield structs.replace(found, gaps=(*found.gaps, Gap("continuum", limit=str(error))))
        return
    if scheme is not None:
        equations = tuple(text(normalised(row[0])) for row in scheme.terms)
        limit = Continuum(STEP, scheme.system.variables[0], equations)
        yield structs.replace(found, continuum=limit)
        yield structs.replace(found, continuum=perturbed(scheme, limit))


def _is_scheme(system: System) -> bool:
    """Whether h is known to be a step. If not, special values of it are sought as for any parameter."""
    try:
        return expanded(system, 0) is not None
    except GaveUp:
        return False


def _map_test(recurrence: Recurrence, is_scheme: bool) -> Iterator[Discrete]:
    """The discrete Painlevé test (Conte and Musette, The Painlevé handbook, 7.3).

    1. Compute the degrees of the iterates, for generic coefficients.
    2. Follow each singularity, to see whether it is confined.
    3. If the degrees grow exponentially, seek the coefficients that confine, and judge each by its degrees.
    4. Test afresh at the values of the bases of powers q^n that this suggests.
    """
    system = recurrence.system
    step = [recurrence.field.ring.symbol(STEP)] if is_scheme else []
    images = [image for images in recurrence.forward for image in images]
    parameters = exposed(recurrence.field, images, system.parameters)
    generic = Map.generic(recurrence, [s for s in parameters if s not in step])
    bases = _bases(recurrence, step)
    degrees = growth(generic)
    log_step("degrees of the iterates", terms=len(degrees.degrees), last=degrees.degrees[-1])

    birational = recurrence.backward is not None
    exponential = degrees.kind == "exponential"
    adjustable = exponential and bool(generic.parameters or system.functions or bases)
    cause: Cause = "growth" if degrees.kind else "undecided"
    found = Discrete(
        "searching" if adjustable and birational else cause,
        len(recurrence.state),
        birational,
        degrees,
        gaps=tuple(_kept_generic(recurrence, images, bases)) if exponential else (),
        assumptions=_assumptions(generic),
    )
    if not birational:
        yield structs.replace(found, gaps=found.gaps + (Gap("not-sought"),) * adjustable)
        return
    yield found

    orbits = list(follow(generic))
    singularities = tuple(described(generic, orbit) for orbit in orbits)
    gaps = (*found.gaps, *undecided(generic, orbits))
    found = structs.replace(found, singularities=singularities, gaps=gaps)
    yield found
    if not adjustable:
        return

    selection = Selection(generic, step, bases)
    for _ in selection.search(orbits):
        yield structs.replace(found, cause="cases", cases=selection.cases)
    special = SpecialBases(recurrence, bases, partial(_afresh, is_scheme=is_scheme))
    for _ in special.search(list(selection.on_bases)):
        yield (
            structs.replace(found, cause="cases", cases=cases)
            if (cases := special.beside(selection.cases))
            else found
        )
    searched, cases = found.confined is False, special.beside(selection.cases)
    yield structs.replace(
        found,
        cause="cases" if cases else "growth",
        cases=cases,
        rejected=selection.rejected,
        gaps=(*found.gaps, *selection.gaps, *special.gaps, Gap("depth" if searched else "not-sought")),
        depth=selection.depth if searched else None,
    )


def _afresh(system: System, is_scheme: bool) -> Discrete | None:
    recurrence = read_recurrence(system)
    if is_degenerate(Map.generic(recurrence, [])):
        return None
    *_, last = _map_test(recurrence, is_scheme)
    return last


def _bases(recurrence: Recurrence, step: list[Symbol]) -> list[Symbol]:
    """The parameters of which the ratios of the powers q^n are rational functions."""
    used = dict.fromkeys(symbol for ratio in recurrence.ratios.values() for symbol in ratio.symbols())
    bases = (s for s in used if s.name in recurrence.system.parameters and s not in step)
    return sorted(bases, key=lambda symbol: symbol.slot)


def _kept_generic(recurrence: Recurrence, images: list[Element], bases: list[Symbol]) -> Iterator[Gap]:
    """The parameters that substitution does not reach."""
    inner = {symbol.name for symbol in inner_symbols(recurrence.field, images) - set(bases)}
    if names := tuple(name for name in recurrence.system.parameters if name in inner):
        yield Gap("generic", formulas=names)


def _assumptions(generic: Map) -> tuple[str, ...]:
    """The user's, and the parameters and sequences without which the map is linear or degenerate."""
    recurrence, field = generic.recurrence, generic.field
    found = [factor for value in recurrence.nonzero for factor, _ in value.factors()]
    if not is_degenerate(generic):
        sequences = [recurrence.term(f.name, 0) for f in recurrence.system.functions]
        found += [field(s) for s in (*generic.parameters, *sequences) if _is_essential(generic, field(s))]
    return tuple(dict.fromkeys(map(factored, found)))


def _is_essential(generic: Map, coefficient: Element) -> bool:
    return all(isinstance(m, Map) and is_degenerate(m) for m in generic.imposing([coefficient]))
