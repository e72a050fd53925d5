"""The test of a block as plain data, from that of its generic and special values."""

from __future__ import annotations

from msgspec import structs

from painleve_lsp.algebra.differential import Locus
from painleve_lsp.analysis.painleve import steering
from painleve_lsp.analysis.painleve.cases import CaseSearch, TestedCase
from painleve_lsp.analysis.painleve.describe import Describer
from painleve_lsp.analysis.painleve.values import explicit_values
from painleve_lsp.analysis.painleve.verdict import may_hide_cases, verdict
from painleve_lsp.formula.circular import equation
from painleve_lsp.formula.text import factored, text
from painleve_lsp.results.painleve import Case, Cause, Family, Gap, Test, Verdict

# The most special cases that are listed beside those that decide the verdict.
_MOST_SPECIAL = 12


class ResultWriter:
    """Writes the state of a search as often as it is asked, and each part of it only once."""

    def __init__(self, search: CaseSearch) -> None:
        self.search = search
        self._describer = Describer({})
        self._cases: dict[TestedCase, Case] = {}

    def test(self) -> Test:
        search, generic = self.search, self.search.generic.test
        families, positions = self._families()
        gaps = [
            gap if gap.family is None else structs.replace(gap, family=positions.get(gap.family))
            for gap in generic.gaps
        ]
        case_gaps = self._case_gaps()
        passing, weak = self._passing_cases()
        found = verdict(
            generic.evidence, [case.test.verdict for case in self._deciding(passing, weak)], case_gaps
        )
        if any(f.order is None for f in generic.families):
            found = "inconclusive"
        cases = self._listed(found, passing, weak)
        others = [c for c in search.cases if not any(d.contains(c) for d in cases)]
        others.sort(key=lambda case: case.test.verdict == "fail")
        culprit = generic.culprit
        position = None if culprit is None else positions.get(generic.families.index(culprit))

        equations, bound = generic.equations, search.integers.bound
        frame = generic.families[0].balance.chart.frame if generic.families else None
        return Test(
            verdict=found,
            cause=self._cause(found, position, case_gaps),
            families=tuple(families),
            assumptions=_assumptions(search.generic),
            cases=tuple(map(self._case, cases)),
            special=tuple(map(self._case, others[:_MOST_SPECIAL])),
            search=("bounded" if bound else "exhaustive") if search.has_sought_integers else None,
            bound=bound,
            changes=equations.changes,
            polygon=self._polygon(),
            chi=equations.field.ring.fresh("chi"),
            xi=frame.xi if frame else None,
            index_name=search.integers.j.name,
            refinable=not search.deep and (search.has_deferred or found == "weak"),
            gaps=tuple(dict.fromkeys((*gaps, *case_gaps))),
            proof=generic.proof,
            restrictions=steering.written(equations.system),
        )

    def _families(self) -> tuple[list[Family], dict[int, int]]:
        """The entries, and the position among them of the first entry of each family."""
        entries: list[Family] = []
        positions = {}
        for k, family in enumerate(self.search.generic.test.families):
            if family.order is None and family.balance.analytic:  # most likely no singularity at all
                continue
            # A complex power is found twice: it tends to zero along one spiral, and to ∞ along another.
            known = [_key(entry) for entry in entries]
            described = self._describer.families(family)
            entries += [entry for entry in described if _key(entry) not in known]
            if described:
                positions[k] = [_key(entry) for entry in entries].index(_key(described[0]))
        return entries, positions

    def _case_gaps(self) -> list[Gap]:
        search, gaps = self.search, self.search.gaps
        if search.generic.test.evidence.is_obstructed:
            for case in search.undecided:
                gaps.append(Gap("exception" if case.exception else "case", constraints=_written(case.locus)))
        left = [(search.is_exception(locus), _written(locus)) for locus in search.untested]
        for is_exception, constraints in sorted(left, key=lambda entry: (entry[0], len(entry[1]))):
            gaps.append(Gap("exception" if is_exception else "case", None, constraints, "untested"))
        return gaps

    def _passing_cases(self) -> tuple[list[TestedCase], list[TestedCase]]:
        """Those that pass, and the weak ones outside them."""
        if not self.search.generic.test.evidence.is_obstructed:
            return [], []
        passing = self.search.having("pass")
        weak = [c for c in self.search.having("weak") if not any(p.contains(c) for p in passing)]
        return passing, weak

    def _deciding(self, passing: list[TestedCase], weak: list[TestedCase]) -> list[TestedCase]:
        """A weak case decides where none passes; outside the assumptions, only if a power passes."""
        if passing:
            return passing
        return [case for case in weak if not case.exception or case.has_passing_power]

    def _listed(self, found: Verdict, passing: list[TestedCase], weak: list[TestedCase]) -> list[TestedCase]:
        if found in ("conditional", "weak"):
            return [*passing, *sorted(weak, key=lambda case: case.exception)]
        if (
            found == "inconclusive"
            and self.search.is_settled
            and self.search.generic.test.evidence.is_obstructed
        ):
            return [case for case in self.search.undecided if not case.exception]
        return []

    def _cause(self, found: Verdict, position: int | None, case_gaps: list[Gap]) -> Cause:
        search, generic = self.search, self.search.generic.test
        general = generic.general[0] if generic.general else None
        if generic.proof == "linear":
            return Cause("linear")
        if any(f.order is None for f in generic.families):
            return Cause("pending")
        if not generic.evidence.is_obstructed:
            if found != "inconclusive":
                return Cause("families")
            return Cause("gaps") if position is None else Cause("family", position)
        if found in ("conditional", "weak"):
            return Cause("unsolved" if may_hide_cases(case_gaps) else "cases", position, general)
        if general:
            return Cause("general", general=general)
        if found == "fail":
            return Cause("family", position)
        if Gap("pending") in case_gaps:
            return Cause("pending", position)
        return Cause("cases" if any(not c.exception for c in search.undecided) else "unsolved", position)

    def _case(self, case: TestedCase) -> Case:
        if case not in self._cases:
            describer = Describer(case.locus.component.names)
            self._cases[case] = Case(
                constraints=_written(case.locus),
                verdict=case.test.verdict,
                exception=case.exception,
                values=explicit_values(case.locus),
                assumptions=_assumptions(case),
                families=tuple(f for family in case.test.families for f in describer.families(family)),
                proof=case.test.proof,
            )
        return self._cases[case]

    def _polygon(self) -> tuple[tuple[int, int], ...]:
        equations = self.search.generic.test.equations
        if len(equations.unknowns) > 1:
            return ()
        jets = equations.jets(equations.polynomials[0])
        monomials = equations.polynomials[0].terms(jets)
        return tuple(sorted({(sum(m), sum(k * len(s.orders) for k, s in zip(m, jets))) for m in monomials}))


def _key(entry: Family) -> Family:
    return structs.replace(entry, dominant=())


def _written(locus: Locus) -> tuple[str, ...]:
    return tuple(text(equation(e)) for e in locus.constraints)


def _assumptions(case: TestedCase) -> tuple[str, ...]:
    """The user's, the denominators of the relations, and those that the test made."""
    equations = case.test.equations
    denominators = [f for row in equations.terms for term in row for f, _ in term.denominator().factors()]
    given = [*equations.nonzero, *(f for f in denominators if not equations.jets(f))]
    factors = [f for value in given for f, _ in value.factors() if case.space.enters(f)]
    return tuple(dict.fromkeys(factored(equation(f)) for f in (*factors, *case.assumptions)))
