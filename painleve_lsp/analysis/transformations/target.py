"""The equation to which a change of variables leads: confirmed, tested and named."""

from __future__ import annotations

from msgspec import structs

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.analysis.claims.verify import transformation_holds
from painleve_lsp.analysis.identify.stage import identify
from painleve_lsp.analysis.pipeline import run
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results
from painleve_lsp.results.painleve import Verdict
from painleve_lsp.results.structures import Derived


def examined(system: System, derived: Derived) -> Derived | None:
    """With the verdict and the name of the new equation. None unless substitution confirms the change."""
    if not transformation_holds(system, derived.transformation):
        return None
    if derived.kind in ("singular-part", "birational"):  # a test would add nothing
        return derived
    target = derived.transformation.target(system)
    verdict = _verdict(target)
    is_worth_naming = verdict in ("pass", "weak", "inconclusive")
    return structs.replace(
        derived, verdict=verdict, identity=identify(target).identity if is_worth_naming else None
    )


def _verdict(system: System) -> Verdict:
    """That of the quick test, or of the whole test where the quick one is not final. No witness is run."""
    known = Results()
    try:
        with work.apart(limits.TARGET_TEST_WORK.most):
            for news in run("test", system, known):
                known = known.updated(news)
            if known.test is not None and known.test.refinable and known.test.verdict != "fail":
                for news in run("deep", system, known):
                    known = known.updated(news)
    except GaveUp:
        return "inconclusive"
    return "inconclusive" if known.test is None else known.test.verdict
