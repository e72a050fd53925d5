"""The stage that checks the claims of a block."""

from __future__ import annotations

from collections.abc import Iterator

from painleve_lsp.analysis.claims.check import check
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results
from painleve_lsp.results.claims import ClaimResult


def run(system: System) -> Iterator[Results]:
    found: list[ClaimResult] = []
    for claim in system.claims:
        found.append(check(system, claim))
        yield Results(claims=tuple(found))
