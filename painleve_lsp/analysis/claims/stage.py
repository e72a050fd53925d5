"""The stage that checks the claims of a block."""

from __future__ import annotations

from collections.abc import Iterator

from painleve_lsp.analysis.claims.check import check
from painleve_lsp.model.system import Claim, System
from painleve_lsp.results.block import Results
from painleve_lsp.results.claims import ClaimResult


def run(system: System) -> Iterator[Results]:
    found: list[ClaimResult] = []
    for claim in system.claims:
        found.append(_lax(system, claim) if claim.kind == "lax" else check(system, claim))
        yield Results(claims=tuple(found))


def _lax(system: System, claim: Claim) -> ClaimResult:
    from painleve_lsp.analysis.lax import check_claim

    found = check_claim(system, claim)
    if found.holds:
        return ClaimResult(True)
    return ClaimResult(found.holds, found.residual, "lax", found.reason)
