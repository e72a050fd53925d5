"""What `truncate` does: the singular manifold method, then each search for a change of variables."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.elementary import UnknownFunction
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.analysis.reading import Unreadable, read
from painleve_lsp.analysis.transformations import maps
from painleve_lsp.analysis.transformations.birational import birational_transformations
from painleve_lsp.analysis.transformations.hodograph import hodograph_transformations
from painleve_lsp.analysis.transformations.isomonodromy import isomonodromic_pair
from painleve_lsp.analysis.transformations.miura import miura_maps
from painleve_lsp.analysis.transformations.separation import separations
from painleve_lsp.analysis.transformations.similarity import similarity_reductions
from painleve_lsp.analysis.transformations.singular_part import singular_part_transformations
from painleve_lsp.analysis.transformations.target import examined
from painleve_lsp.analysis.truncation import stage as truncation
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results
from painleve_lsp.results.structures import Derived, Finding, Gap, Kind, Structures

Search = Callable[[], Iterable[Finding]]


def run(system: System, known: Results) -> Iterator[Results]:
    if len(system.variables) > 1 and not system.discrete:
        for news in truncation.run(system, known.test.verdict if known.test else None):
            known = known.updated(news)
            yield news
    found: list[Finding] = []
    for kind, search in searches(system, known):
        for item in outcomes(system, kind, search):
            if item not in found:
                found.append(item)
                yield Results(structures=Structures.of(found))
    yield Results(structures=Structures.of(found, complete=True))


def searches(system: System, known: Results) -> Iterator[tuple[Kind, Search]]:
    """Those that suit the block. Each reads the equations anew, so that it has its own names."""
    verdict, is_scalar = known.test and known.test.verdict, len(system.unknowns) == 1
    if system.discrete:
        yield "invariant", lambda: maps.invariants(system)
        yield "scaling", lambda: maps.scalings(system)
        return
    if len(system.variables) > 1:
        yield "similarity", lambda: similarity_reductions(read(system))
        yield "miura", lambda: miura_maps(read(system), known.truncation)
    elif is_scalar:
        yield "isomonodromy", lambda: isomonodromic_pair(read(system), known.identity)
        yield "singular-part", lambda: singular_part_transformations(read(system))
        yield "birational", lambda: birational_transformations(read(system), known.identity)
    elif verdict != "fail":
        yield "separation", lambda: separations(read(system))
    is_unresolved = verdict in ("weak", "inconclusive") or (verdict == "fail" and len(system.variables) > 1)
    if is_scalar and is_unresolved:
        yield "hodograph", lambda: hodograph_transformations(read(system))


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
