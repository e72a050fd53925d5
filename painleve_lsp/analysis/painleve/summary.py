"""The verdict of a block, from the test of its generic and special values."""

from __future__ import annotations

from painleve_lsp.algebra.text import equation, factored, text
from painleve_lsp.analysis.painleve.cases import Explorer, Trial
from painleve_lsp.analysis.painleve.describe import Describer
from painleve_lsp.analysis.painleve.values import explicit_values
from painleve_lsp.results.painleve import Case, Cause, Family, Test, Verdict

# The most special cases that are listed beside those that decide the verdict.
MAX_SPECIAL = 12


class Summary:
    def __init__(self, explorer: Explorer) -> None:
        self.explorer = explorer
        self._describer = Describer({})
        self._cases: dict[Trial, Case] = {}

    def test(self, explored: bool) -> Test:
        """`explored` is false while special values are still to be sought."""
        explorer, survey = self.explorer, self.explorer.root.survey
        families: list[Family] = []
        culprit, position = survey.culprit, None
        for finding in survey.findings:
            if finding.order is None and finding.balance.analytic:
                continue
            position = len(families) if finding is culprit else position
            families += self._describer.families(finding)
        verdict, cause, cases = self._decision(explored, position)
        others = [
            t for t in explorer.trials if t not in cases and not any(c.locus.contains(t.locus) for c in cases)
        ]
        others.sort(key=lambda t: t.survey.verdict == "fail")
        equations = survey.equations
        frame = survey.findings[0].balance.chart.frame if survey.findings else None
        bound = explorer.integers.bound
        return Test(
            verdict=verdict,
            cause=cause,
            families=tuple(families),
            assumptions=_assumptions(explorer.root),
            cases=tuple(map(self._case, cases)),
            special=tuple(map(self._case, others[:MAX_SPECIAL])),
            search=("bounded" if bound else "exhaustive") if explorer.searched else None,
            bound=bound,
            changes=equations.changes,
            polygon=self._polygon(),
            chi=equations.field.ring.fresh("chi"),
            xi=frame.xi if frame else None,
            index_name=explorer.integers.j.name,
            refinable=not explorer.deep and (explorer.deferred or verdict == "weak"),
        )

    def _decision(self, explored: bool, position: int | None) -> tuple[Verdict, Cause, list[Trial]]:
        explorer, survey = self.explorer, self.explorer.root.survey
        verdict = survey.verdict
        if survey.equations.linear:
            return verdict, Cause("linear"), []
        if any(f.order is None for f in survey.findings):
            return "inconclusive", Cause("pending"), []
        if verdict in ("pass", "weak"):
            return verdict, Cause("families"), []
        if verdict == "inconclusive":
            return (
                verdict,
                Cause(survey.obstacle or "no-family") if position is None else Cause("family", position),
                [],
            )
        if survey.general and not explorer.having("pass"):
            return (
                "fail" if explorer.space.complete and explored else "inconclusive",
                Cause("general", general=survey.general[0]),
                [],
            )
        if passing := explorer.having("pass"):
            finished = explored and explorer.settled and explorer.space.complete
            return (
                "conditional",
                Cause("cases" if finished else "unsolved", position, survey.general and survey.general[0]),
                passing,
            )
        if not explored or not explorer.settled:
            return "inconclusive", Cause("pending", position), []
        if weak := [t for t in explorer.having("weak") if not t.exception]:
            return "weak", Cause("cases", position), weak
        if undecided := [t for t in explorer.having("inconclusive") if not t.exception]:
            return "inconclusive", Cause("cases", position), undecided
        if not explorer.space.complete or explorer.integers.bound:
            return "inconclusive", Cause("unsolved", position), []
        return "fail", Cause("family", position), []

    def _case(self, trial: Trial) -> Case:
        if trial not in self._cases:
            describer = Describer(trial.locus.component.names)
            self._cases[trial] = Case(
                constraints=tuple(text(equation(e)) for e in trial.locus.constraints),
                verdict=trial.survey.verdict,
                exception=trial.exception,
                values=explicit_values(trial.locus),
                assumptions=_assumptions(trial),
                families=tuple(f for finding in trial.survey.findings for f in describer.families(finding)),
            )
        return self._cases[trial]

    def _polygon(self) -> tuple[tuple[int, int], ...]:
        equations = self.explorer.root.survey.equations
        if len(equations.unknowns) > 1:
            return ()
        jets = equations.jets(equations.polynomials[0])
        monomials = equations.polynomials[0].terms(jets)
        return tuple(sorted({(sum(m), sum(k * len(s.orders) for k, s in zip(m, jets))) for m in monomials}))


def _assumptions(trial: Trial) -> tuple[str, ...]:
    """The user's, the denominators of the relations, and those that the test made."""
    equations = trial.survey.equations
    denominators = [f for row in equations.terms for term in row for f, _ in term.denominator().factors()]
    given = [*equations.nonzero, *(f for f in denominators if not equations.jets(f))]
    factors = [f for value in given for f, _ in value.factors() if trial.space.enters(f)]
    return tuple(dict.fromkeys(factored(equation(f)) for f in (*factors, *trial.assumptions)))
