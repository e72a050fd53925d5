"""The stage that checks the claims of a block."""

from __future__ import annotations

from collections.abc import Iterator

from msgspec import structs

from painleve_lsp.analysis.claims.ansatz import sufficient_conditions
from painleve_lsp.analysis.claims.check import check
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results
from painleve_lsp.results.claims import ClaimResult


def run(system: System) -> Iterator[Results]:
    found: list[ClaimResult] = []
    for claim in system.claims:
        found.append(check(system, claim))
        yield Results(claims=tuple(found))
    for position, claim in enumerate(system.claims):
        if conditions := sufficient_conditions(system, claim, found[position]):
            found[position] = structs.replace(found[position], holds_if=conditions)
            yield Results(claims=tuple(found))
