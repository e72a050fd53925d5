"""The stage that looks for subequations and closed-form solutions."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from msgspec.structs import replace

from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.jets import is_linear
from painleve_lsp.analysis.effort import Limits, allowed, metered_field
from painleve_lsp.analysis.reading import Equations, read
from painleve_lsp.analysis.solutions import operators
from painleve_lsp.analysis.solutions.reduction import NoSearch, powered, reduced
from painleve_lsp.analysis.solutions.scalar import ScalarSearch
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.truncations import TruncationSearch
from painleve_lsp.analysis.solutions.writing import is_complex
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results
from painleve_lsp.results.solutions import SingularPart, Solution, Solutions

_POWERS = (2, 3, 4, 6)
_KINDS = ("trigonometric", "elliptic", "rational")


def run(system: System) -> Iterator[Results]:
    """Yields all that is known after each find, and last with the coverage of the search."""
    field, limits = metered_field(system), Limits.starting_now(system.options)
    equations, found = read(system, field), Solutions()
    try:
        with allowed(field, limits.step):
            setting = reduced(equations)
            found = Solutions(wave=setting.wave)
            search = _search(setting, limits)
    except (NoSearch, GaveUp) as error:
        yield Results(solutions=replace(found, obstacle=getattr(error, "obstacle", "too-large")))
        return
    if found.wave:
        yield Results(solutions=found)
    for _ in search.run():
        if (latest := _updated(found, search)) != found:
            yield Results(solutions=(found := latest))
    coverage = search.coverage()
    if setting.lossy:
        coverage = replace(coverage, gaps=(*coverage.gaps, "integration"))
    parts = _singular_parts(search, equations, limits)
    yield Results(solutions=replace(_updated(found, search), coverage=coverage, singular_parts=parts))


def _search(setting: Setting, limits: Limits) -> ScalarSearch | TruncationSearch:
    """Subequations for one ODE; for a power of its unknown, if only that has poles; else truncations."""
    if len(setting.polynomials) > 1 or len(setting.unknowns) > 1:
        return TruncationSearch(setting, limits.halved())
    if is_linear(setting.polynomials[0], [setting.unknowns[0].base]):
        raise NoSearch("linear")
    search = ScalarSearch(setting, limits)
    for power in () if search.poles or setting.rates else _POWERS:
        if (other := powered(setting, power)) and (wider := ScalarSearch(other, limits)).poles:
            return wider
    return search


def _updated(found: Solutions, search: ScalarSearch | TruncationSearch) -> Solutions:
    solutions = {(*s.values.values(), *sorted(s.constraints)): s for s in search.solutions}
    subequations = sorted(
        dict.fromkeys(search.subequations), key=lambda s: (is_complex(s.expr), len(s.constraints), s.degree)
    )
    ordered = sorted(solutions.values(), key=_rank)
    return replace(found, subequations=tuple(subequations), solutions=tuple(ordered))


def _rank(solution: Solution) -> tuple[bool, int]:
    """Real before complex, and waves before singular solutions."""
    return is_complex(next(iter(solution.values.values()))), _KINDS.index(solution.kind)


def _singular_parts(
    search: ScalarSearch | TruncationSearch, equations: Equations, limits: Limits
) -> tuple[SingularPart, ...]:
    setting = search.setting
    with suppress(GaveUp), allowed(setting.field, limits.step):
        if isinstance(search, ScalarSearch) and not setting.through:
            found = operators.of_places(setting, search.poles)
        elif setting.wave or setting.phases or setting.through or setting.rates:
            return ()
        else:
            found = operators.of_system(setting, equations)
        return tuple({(*part.values.values(), *part.where): part for part in found}.values())
    return ()
