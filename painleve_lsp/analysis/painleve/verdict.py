"""The verdict, from what was found and what was not examined."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from painleve_lsp.results.painleve import OBSTRUCTIONS, Gap, Status, Verdict

# Special values may hide in these gaps, among those that keep the assumptions nonzero.
_HIDING_CASES = ("conditions", "integer-indices", "case", "pending")


@dataclass(frozen=True)
class Evidence:
    """What the test of one system found, for generic values of whatever is free in it."""

    statuses: Collection[Status]
    gaps: Sequence[Gap]
    is_proved: bool = False
    breaks_general_condition: bool = False

    @property
    def is_obstructed(self) -> bool:
        """An index that depends on generic parameters is not rational."""
        return self.breaks_general_condition or any(s in (*OBSTRUCTIONS, "parametric") for s in self.statuses)


def verdict(evidence: Evidence, cases: Collection[Verdict] = (), case_gaps: Sequence[Gap] = ()) -> Verdict:
    """The verdict on a system, given also those of its special `cases` and the gaps of the search for them.

    One obstruction is enough to fail, whatever else was left unexamined. A pass needs everything examined:

    >>> verdict(Evidence(["pass", "no-log", "degenerate"], [Gap("family", 2)]))
    'fail'
    >>> verdict(Evidence(["pass", "degenerate"], [Gap("family", 1)]))
    'inconclusive'

    To fail for all values of the parameters, no case may have been overlooked:

    >>> verdict(Evidence(["no-log"], []), case_gaps=[Gap("conditions")])
    'inconclusive'
    """
    if evidence.is_proved:
        return "pass"
    if not evidence.is_obstructed:
        # The Painlevé property of a PDE speaks of noncharacteristic manifolds only.
        if any(gap.kind != "characteristic" for gap in evidence.gaps):
            return "inconclusive"
        return "weak" if "weak" in evidence.statuses else "pass"
    if "pass" in cases:
        return "conditional"
    if "weak" in cases:
        return "weak"
    return "inconclusive" if may_hide_cases(case_gaps) else "fail"


def may_hide_cases(gaps: Sequence[Gap]) -> bool:
    return any(gap.kind in _HIDING_CASES for gap in gaps)
