"""The test of the families that blowing up finds in the first-order form of a system."""

from __future__ import annotations

from dataclasses import dataclass

from painleve_lsp.algebra import work
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.limits import Limit
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.analysis.local.flow import Flow
from painleve_lsp.analysis.local.resolution import Resolution
from painleve_lsp.analysis.painleve.family import FamilyTest
from painleve_lsp.analysis.painleve.steering import is_wanted
from painleve_lsp.results.painleve import UNRESOLVED, Gap


@dataclass(frozen=True)
class Resolved:
    """The singular families, examined at order zero; what was not reached; what was taken to be nonzero."""

    families: list[FamilyTest]
    gaps: list[Gap]
    assumed: list[Element]

    @property
    def is_complete(self) -> bool:
        """Whether it leaves nothing open, but for the perturbative methods."""
        return not self.gaps and not any(
            f.status in UNRESOLVED and not f.is_perturbable for f in self.families
        )


def resolved(flow: Flow, limit: Limit, is_branched: bool = False) -> Resolved:
    """Search as far as the first obstruction. `is_branched` says that a weak family is known already.

    If there is none, try the α-method: a system has a movable branch point if a limit of it has one.
    Painlevé's tan(log(a x + b)) is a complex power of χ near u = ±i:

    >>> from painleve_lsp.algebra import limits
    >>> from painleve_lsp.analysis.local.flow import flow_of
    >>> from painleve_lsp.analysis.reading import example
    >>> flow = flow_of(example("u' = v; v' = v^2 (2u - 1)/(u^2 + 1)"))
    >>> resolved(flow, limits.RESOLUTION_WORK).families[-1].status
    'irrational-exponent'
    """
    resolution = Resolution(flow)
    found: list[FamilyTest] = []
    gaps = []
    try:
        with work.at_most(limit.most):
            for balance in filter(is_wanted, resolution):
                family = FamilyTest(balance, is_branched)
                if _is_relevant(family) and not family.is_regular:
                    found.append(family)
                    if family.is_obstructed:
                        break
            if not is_branched and not any(f.is_obstructed or f.status == "weak" for f in found):
                simplified = (
                    FamilyTest(b, is_simplified=True) for b in filter(is_wanted, resolution.simplified)
                )
                found += next(([f] for f in simplified if _is_relevant(f) and f.is_obstructed), [])
    except GaveUp as error:
        gaps.append(Gap("resolution", detail=str(error)))
    log_step("resolution", families=len(found), simplified=len(resolution.simplified))
    return Resolved(found, gaps, resolution.assumed)


def _is_relevant(family: FamilyTest) -> bool:
    """Examine the family, and say whether the outcome holds for the system too.

    A PDE with variable coefficients has no travelling waves, and shares only their leading terms.
    """
    family.examine(0)
    equations = family.balance.chart.equations
    is_exact = equations.is_ode or equations.is_autonomous
    return is_exact or family.status != "no-log" or bool(family.balance.drift)
