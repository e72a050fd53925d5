"""From the conditions of all families to the special values that satisfy them, each tested afresh."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.differential import Locus, outermost
from painleve_lsp.algebra.field import Element
from painleve_lsp.analysis.painleve.coefficients import Coefficients
from painleve_lsp.analysis.painleve.diophantine import IntegerSearch
from painleve_lsp.analysis.painleve.examine import Finding
from painleve_lsp.analysis.painleve.survey import Survey
from painleve_lsp.analysis.reading import Equations, Unreadable, read
from painleve_lsp.results.painleve import Verdict

_FIRM = ("irrational-index", "irrational-exponent", "leading-log")


@dataclass(frozen=True, eq=False)
class Trial:
    """The test on a locus. An `exception` breaks an assumption of the generic test."""

    locus: Locus
    survey: Survey
    space: Coefficients
    exception: bool = False

    @property
    def assumptions(self) -> list[Element]:
        return self.space.assumptions(self.survey.assumed, self.locus, self.survey.equations.field)

    def split(self, value: Element) -> list[Element]:
        return self.space.equations(value, self.locus, self.survey.equations.field)


class Explorer:
    """Walks the tree of special values. Unless `deep`, it follows the conditions of order zero only."""

    def __init__(self, equations: Equations, deep: bool) -> None:
        self.deep = deep
        self.space = space = Coefficients(equations)
        self.root = Trial(space.whole, Survey(equations), space)
        ring = equations.field.ring
        self.integers = IntegerSearch(space, ring.symbol(ring.fresh("j")))
        self.trials: list[Trial] = []
        self.searched = False
        self.deferred = False
        self._queue: deque[Locus] = deque()
        self._exceptions: deque[Locus] = deque()
        self._seen = {frozenset(space.whole.constraints)}

    @property
    def settled(self) -> bool:
        """Whether every locus on which the conditions hold has been tested."""
        return not self._queue

    def perturb(self, trial: Trial) -> Iterator[None]:
        if self.deep:
            yield from trial.survey.perturb(lambda finding: not self._solutions(trial, [finding]))
        else:
            self.deferred |= trial.survey.perturbable

    def explore(self) -> Iterator[None]:
        """Test the special values one by one, with a pause after each."""
        self._branch(self.root)
        for turn in range(limits.EXCEPTIONAL_CASES.most + 1):
            if turn and self._exceptions:
                self._enqueue([self._exceptions.popleft()])
            while self._queue:
                if (trial := self._test(self._queue[0])) is not None:
                    self._branch(trial)
                self._queue.popleft()
                yield
        self.space.complete &= all(map(self._is_exception, self._exceptions))

    def _enqueue(self, found: list[Locus]) -> None:
        earlier = self.trials if found and self.root.survey.verdict == "fail" else []
        passed = [t.locus for t in earlier if t.survey.verdict == "pass"]
        for locus in found:
            key = frozenset(locus.constraints)
            if key not in self._seen and not any(wide.contains(locus) for wide in passed):
                self._seen.add(key)
                self._queue.append(locus)

    def _test(self, locus: Locus) -> Trial | None:
        try:
            equations = read(self.root.survey.equations.system, locus.field)
        except Unreadable as error:
            self.space.complete &= error.problem.kind != "too-large"
            return None
        if equations.linear or not all(equations.nonzero):
            return None
        trial = Trial(locus, Survey(equations), self.space, self._is_exception(locus))
        trial.survey.examine()
        for _ in self.perturb(trial):
            if not self._solutions(trial, trial.survey.findings):
                break
        self.trials.append(trial)
        return trial

    def _is_exception(self, locus: Locus) -> bool:
        return not all(locus.at(a) for a in self._generic_assumptions)

    @cached_property
    def _generic_assumptions(self) -> list[Element]:
        """Read only while exploring, by when the generic test has ended."""
        return self.root.assumptions

    def _solutions(self, trial: Trial, findings: list[Finding]) -> list[Locus]:
        if any(f.status in _FIRM for f in findings):
            return []
        equations = [e for f in findings for value in f.requirements for e in trial.split(value)]
        return self.space.within(trial.locus, equations) if equations else [trial.locus]

    def _branch(self, trial: Trial) -> None:
        survey, failing = trial.survey, trial.survey.verdict == "fail"
        if survey.general:
            self.space.complete &= not self.space.enters(survey.general[1])
        elif failing:
            found = self._solutions(trial, survey.findings)
            self._enqueue(self._integral(trial) if found == [trial.locus] else found)
            self._enqueue(self._resonant(trial))
        if (failing or trial is self.root) and trial.assumptions:
            self.deferred |= not self.deep
            for value in trial.assumptions if self.deep else ():
                self._exceptions += self.space.within(trial.locus, trial.split(value))

    def _integral(self, trial: Trial) -> list[Locus]:
        """The loci on which the indices, or else the exponents, are integers."""
        self.deferred |= not self.deep
        indices, exponents = ([p for f in trial.survey.findings for p in f.varying[k]] for k in (0, 1))
        if not self.deep:
            self.space.complete = False
            return []
        self.searched = True
        if exponents:  # for some values such a family does not exist, and then requires nothing
            self.integers.limit(limits.INTEGER_INDEX.most)
        return self.integers.within(trial.locus, trial.survey.equations.field, indices or exponents)

    def _resonant(self, trial: Trial) -> list[Locus]:
        """The loci on which a varying index falls below one with a condition, and so changes it."""
        found = []
        for finding in trial.survey.findings:
            top = max((int(c.index) for c in finding.conditions), default=-1)
            for polynomial in finding.varying[0] if finding.status not in _FIRM else ():
                for n in range(top + 1):
                    equations = trial.split(polynomial.subs({self.integers.j: n}))
                    found += self.space.within(trial.locus, equations) if equations else []
        return found

    def having(self, verdict: Verdict) -> list[Trial]:
        """The trials with this verdict, none inside another."""
        trials = [t for t in self.trials if t.survey.verdict == verdict]
        kept = outermost([t.locus for t in trials])
        return [t for t in trials if t.locus in kept]
