"""The test of all the families of one system, for generic values of whatever is free in it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Literal

from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.analysis.local.search import Search, find_families
from painleve_lsp.analysis.painleve.examine import Finding
from painleve_lsp.analysis.painleve.general import violation
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.results.painleve import OBSTRUCTIONS, OPEN, General, Verdict

# Up to this index, the series of an equation with up to so many terms takes a few milliseconds.
QUICK_INDEX = 12
QUICK_TERMS = 8


class Survey:
    def __init__(self, equations: Equations) -> None:
        self.equations = equations
        self.findings: list[Finding] = []
        self._search = Search([], [], [])
        self.obstacle: Literal["mixed-variables", "too-large"] | None = None
        if equations.linear:
            return
        system = equations.system
        if any(set(u.variables) != set(system.variables) for u in system.unknowns):
            self.obstacle = "mixed-variables"
            return
        try:
            self._search = search = find_families(equations, system.options.expansion == "invariant")
            branched = any(b.rational and not b.integral for b in search.balances)
            self.findings = sorted((Finding(b, branched) for b in search.balances), key=_prominence)
        except GaveUp:
            self.obstacle = "too-large"

    def examine(self) -> None:
        """Order zero."""
        for finding in self.findings:
            finding.examine(0)
        self.findings = [f for f in self.findings if not f.regular]

    def perturb(self, hopeless: Callable[[Finding], bool]) -> Iterator[None]:
        """The further orders, with a pause after each, for each family until it is `hopeless`."""
        going = self.findings
        for order in range(1, self.equations.system.options.perturbation + 1 if self.perturbable else 0):
            for finding in going:
                finding.examine(order)
            yield
            going = [f for f in going if not f.requirements or not hopeless(f)]

    @property
    def laborious(self) -> bool:
        """Whether the series may take long enough for the indices to be worth showing first."""
        indices = [j for f in self.findings for j in f.balance.indices]
        polynomials = self.equations.polynomials
        return bool(indices) and (
            max(indices) > QUICK_INDEX
            or sum(len(p.num) for p in polynomials) > QUICK_TERMS
            or len(polynomials) > 1
        )

    @property
    def assumed(self) -> list[Element]:
        """What the outcome rests on. An obstruction at a pole stands whatever happens at finite values."""
        polar = (f for f in self.findings if not f.balance.chart.history and not f.balance.analytic)
        return (
            self._search.unbounded if any(f.status in OBSTRUCTIONS for f in polar) else self._search.assumed
        )

    @property
    def perturbable(self) -> bool:
        """Whether to perturb, which is pointless while order zero has an obstruction."""
        wanted = self.equations.system.options.perturbation > 0
        clear = not any(f.status in OBSTRUCTIONS and f.order == 0 for f in self.findings)
        return wanted and clear and any(f.perturbable and f.order == 0 for f in self.findings)

    @property
    def culprit(self) -> Finding | None:
        """The family that keeps the system from passing: an obstruction for preference, and a firm one."""
        ranks = ("irrational-index", "irrational-exponent", "rank", "no-log", "leading-log", *OPEN)
        found = [f for f in self.findings if f.status in ranks]
        return min(found, key=lambda f: ranks.index(f.status), default=None)

    @cached_property
    def _violation(self) -> tuple[General, Element] | None:
        return violation(self.equations)

    @property
    def general(self) -> tuple[General, Element] | None:
        """A general necessary condition that is broken although no family shows any branching."""
        shown = any(f.status in (*OBSTRUCTIONS, "parametric", "weak", "pending") for f in self.findings)
        return None if shown or self.equations.linear else self._violation

    @property
    def verdict(self) -> Verdict:
        """For generic coefficients, with which an index that depends on them is not rational."""
        if self.equations.linear:
            return "pass"
        statuses = {f.status for f in self.findings} - {"singular-solution"}
        if statuses & {*OBSTRUCTIONS, "parametric"} or self.general:
            return "fail"
        if not statuses or statuses & {*OPEN, "pending"}:
            return "inconclusive"
        return "weak" if "weak" in statuses else "pass"


def _prominence(finding: Finding) -> tuple[bool, bool, int, int, bool]:
    """Poles before zeros, and the families with most free constants first."""
    balance = finding.balance
    negative = sum(times for j, times in balance.indices.items() if j < 0)
    return (
        bool(balance.mark),
        not all(balance.leading),
        len(balance.chart.history),
        negative,
        not balance.fuchsian,
    )
