"""What `truncate` does: the singular manifold method, then each search for a change of variables."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.elementary import UnknownFunction
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.analysis.identify.stage import identify
from painleve_lsp.analysis.reading import Unreadable, read
from painleve_lsp.analysis.transformations import maps
from painleve_lsp.analysis.transformations.birational import birational_transformations
from painleve_lsp.analysis.transformations.hodograph import hodograph_transformations
from painleve_lsp.analysis.transformations.isomonodromy import isomonodromic_pair
from painleve_lsp.analysis.transformations.miura import miura_maps
from painleve_lsp.analysis.transformations.separation import separations
from painleve_lsp.analysis.transformations.similarity import similarity_reductions
from painleve_lsp.analysis.transformations.singular_part import singular_part_transformations
from painleve_lsp.analysis.transformations.target import bounded_verdict, examined
from painleve_lsp.analysis.truncation import stage as truncation
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results
from painleve_lsp.results.structures import Derived, Finding, Gap, Kind, Structures
from painleve_lsp.results.truncation import Truncation

Search = Callable[[], Iterable[Finding]]


def run(system: System) -> Iterator[Results]:
    """A stage is given the system alone, so a search that needs its verdict or its name finds that."""
    pairs = None
    if len(system.variables) > 1 and not system.discrete:
        for news in truncation.run(
            system, cache(lambda: bounded_verdict(system) not in ("fail", "conditional"))
        ):
            pairs = news.truncation
            yield news
    found: list[Finding] = []
    for kind, search in searches(system, pairs):
        for item in outcomes(system, kind, search):
            if item not in found:
                found.append(item)
                yield Results(structures=Structures.of(found))
    yield Results(structures=Structures.of(found, complete=True))


def searches(system: System, pairs: Truncation | None = None) -> Iterator[tuple[Kind, Search]]:
    """Those that suit the block. Each reads the equations anew, so that it has its own names."""
    is_scalar = len(system.unknowns) == 1
    if system.discrete:
        yield "invariant", lambda: maps.invariants(system)
        yield "scaling", lambda: maps.scalings(system)
    elif len(system.variables) > 1:
        yield "similarity", lambda: similarity_reductions(read(system))
        yield "miura", lambda: miura_maps(read(system), pairs)
        yield "hodograph", lambda: hodograph_transformations(read(system)) if is_scalar else ()
    elif is_scalar:
        identity = cache(lambda: identify(system).identity)
        yield "isomonodromy", lambda: isomonodromic_pair(read(system), identity())
        yield "singular-part", lambda: singular_part_transformations(read(system))
        yield "birational", lambda: birational_transformations(read(system), identity())
        yield "hodograph", lambda: _if_unresolved(system, hodograph_transformations(read(system)))
    else:
        yield "separation", lambda: separations(read(system))


def _if_unresolved(system: System, candidates: Iterable[Derived]) -> Iterable[Derived]:
    found = list(candidates)
    return found if found and bounded_verdict(system) in ("weak", "inconclusive") else ()


def outcomes(system: System, kind: Kind, search: Search) -> Iterator[Finding]:
    """Each search has its own share of work. Of hodograph transformations, the first that passes is kept."""
    try:
        with work.allowed(limits.TRANSFORMATION_WORK.most):
            for item in search():
                found = (
                    (examined(system, item) or Gap(kind, "unconfirmed"))
                    if isinstance(item, Derived)
                    else item
                )
                if kind != "hodograph" or not isinstance(found, Derived):
                    yield found
                elif found.verdict == "pass" or len(system.variables) > 1:
                    yield found
                    return
    except GaveUp:
        yield Gap(kind, "work")
    except (Unreadable, UnknownFunction):
        yield Gap(kind, "form")
