"""What `truncate` does: the singular manifold method, then each search for a change of variables."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.analysis.reading import Equations, Unreadable, read
from painleve_lsp.analysis.transformations.similarity import similarity_reductions
from painleve_lsp.analysis.transformations.target import examined
from painleve_lsp.analysis.truncation import stage as truncation
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results
from painleve_lsp.results.structures import Derived, Gap, Kind, Structures

Search = Callable[[Equations], Iterable[Derived | Gap]]


def run(system: System, known: Results) -> Iterator[Results]:
    if len(system.variables) > 1:
        for news in truncation.run(system, known.test.verdict if known.test else None):
            known = known.updated(news)
            yield news
    found: list[Derived | Gap] = []
    for kind, search in searches(system, known):
        for item in outcomes(system, kind, search):
            if item not in found:
                found.append(item)
                yield Results(structures=Structures.of(found))
    yield Results(structures=Structures.of(found, complete=True))


def searches(system: System, known: Results) -> Iterator[tuple[Kind, Search]]:
    if len(system.variables) > 1:
        yield "similarity", similarity_reductions


def outcomes(system: System, kind: Kind, search: Search) -> Iterator[Derived | Gap]:
    """Each search has its own share of work, and its own names."""
    try:
        with work.allowed(limits.TRANSFORMATION_WORK.most):
            for item in search(read(system)):
                yield item if isinstance(item, Gap) else examined(system, item) or Gap(kind, "unconfirmed")
    except GaveUp:
        yield Gap(kind, "work")
    except Unreadable:
        return
