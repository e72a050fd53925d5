"""From the conditions of all families to the special values that satisfy them, each tested afresh.

A value passes only if it lifts every obstruction: by meeting the family's conditions, or by breaking
one of its premises so that the family no longer exists. Values of the second kind are the exceptions.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.differential import Locus
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.analysis.painleve.family import FamilyTest
from painleve_lsp.analysis.painleve.generic import GenericTest
from painleve_lsp.analysis.painleve.integer_indices import IntegerSearch
from painleve_lsp.analysis.painleve.powers import powered
from painleve_lsp.analysis.painleve.screening import first_obstructions
from painleve_lsp.analysis.painleve.space import ParameterSpace
from painleve_lsp.analysis.rationalising import rationalised
from painleve_lsp.analysis.reading import Equations, Unreadable
from painleve_lsp.model.system import System
from painleve_lsp.results.painleve import Gap, Verdict


@dataclass(frozen=True, eq=False)
class TestedCase:
    """The test on a locus. An `exception` breaks an assumption of the generic test."""

    locus: Locus
    test: GenericTest
    space: ParameterSpace
    exception: bool = False
    _contained: dict[TestedCase, bool] = field(default_factory=dict)

    def contains(self, other: TestedCase) -> bool:
        if other not in self._contained:
            self._contained[other] = other is self or self.locus.contains(other.locus)
        return self._contained[other]

    @property
    def assumptions(self) -> list[Element]:
        return self.space.assumptions(self.test.assumed, self.locus, self.test.equations.field)

    def equations(self, value: Element) -> list[Element]:
        """The equations on the parameters and functions that make the element vanish."""
        return self.space.equations(value, self.locus, self.test.equations.field)

    @cached_property
    def has_passing_power(self) -> bool:
        return self.test.verdict == "weak" and powered(self.test) is not None


class CaseSearch:
    """Walks the tree of special values. Unless `deep`, it follows the conditions of order zero only.

    Each case is read anew from the user's `system`, if the equations stand for another.

    >>> from painleve_lsp.analysis.reading import example
    >>> search = CaseSearch(example("u'' + a u' + b u + u^3 = 0"), deep=False)
    >>> search.generic.test.examine()
    >>> for _ in search.explore():
    ...     pass
    >>> [case.locus.constraints for case in search.having("pass")]
    [[a], [2*a^2 - 9*b]]
    """

    def __init__(
        self, equations: Equations, deep: bool, system: System | None = None, roots: Collection[str] = ()
    ) -> None:
        self.deep = deep
        self._system = system or equations.system
        self.space = space = ParameterSpace(equations, roots)
        self.generic = TestedCase(space.whole, GenericTest(equations), space)
        ring = equations.field.ring
        self.integers = IntegerSearch(space, ring.symbol(ring.fresh("j")))
        self.cases: list[TestedCase] = []
        self.has_sought_integers = False
        self.has_deferred = False  # whether something was left to the deep stage
        self._has_begun = False
        self._outermost: dict[Verdict, list[TestedCase]] = defaultdict(list)
        self._queue: deque[Locus] = deque()
        self._exceptions: dict[frozenset[Element], Locus] = {}
        self._urgent: set[frozenset[Element]] = set()  # the exceptions that may lift an obstruction
        self._given_up: list[Locus] = []
        self._start = 0
        self._seen = {frozenset(space.whole.constraints)}

    @property
    def is_settled(self) -> bool:
        """Whether every locus on which the conditions hold has been tested."""
        return self._has_begun and not self._queue

    @property
    def gaps(self) -> list[Gap]:
        """Where special values that pass may have been overlooked; `undecided` and `untested` add to it."""
        if not self.generic.test.evidence.is_obstructed:
            return []
        found = list(self.space.gaps)
        if self.integers.bound:
            found.append(Gap("integer-indices", detail=str(self.integers.bound)))
        if not self._has_begun:
            found.append(Gap("pending"))
        return found

    @property
    def undecided(self) -> list[TestedCase]:
        passing = self.having("pass")
        return [c for c in self.having("inconclusive") if not any(p.contains(c) for p in passing)]

    @property
    def untested(self) -> list[Locus]:
        """The values that are still waiting, or were beyond the limits, outside the cases that pass."""
        left = [*self._given_up, *self._queue, *self._waiting_exceptions()]
        return [locus for locus in left if not self._is_in_passing_case(locus)]

    def _is_in_passing_case(self, locus: Locus) -> bool:
        fails = self.generic.test.verdict == "fail"
        return fails and any(case.locus.contains(locus) for case in self.having("pass"))

    def perturb(self, case: TestedCase) -> Iterator[None]:
        if self.deep:
            yield from case.test.perturb(lambda family: not self._solutions(case, [family]))
        else:
            self.has_deferred |= case.test.is_refinable

    def explore(self) -> Iterator[None]:
        """Test the special values one by one, with a pause after each, as long as the work allowed lasts."""
        self._start = work.used()
        self._branch(self.generic)
        self._has_begun = True
        yield from self._test_queue()
        for _ in range(limits.EXCEPTIONAL_CASES.most):
            if self._queue or not (waiting := self._waiting_exceptions()):
                return
            self._enqueue([min(waiting, key=self._priority)])
            yield from self._test_queue()

    def _priority(self, locus: Locus) -> tuple[bool, bool, int, bool]:
        """Those within the generic assumptions bear on the verdict. Narrow ones are cheap and likely."""
        is_urgent = frozenset(locus.constraints) in self._urgent
        drops_terms = any(len(e.num) == 1 for e in locus.constraints)
        return self.is_exception(locus), not is_urgent, -len(locus.constraints), drops_terms

    def _waiting_exceptions(self) -> list[Locus]:
        return [locus for key, locus in self._exceptions.items() if key not in self._seen]

    @property
    def _spent(self) -> int:
        return work.used() - self._start

    def _test_queue(self) -> Iterator[None]:
        """Depth first, so that cases are published early."""
        limit = limits.CASES_WORK if self.deep else limits.QUICK_CASES_WORK
        while self._queue and self._spent < limit.most:
            locus, later = self._queue.popleft(), self._queue
            self._queue = deque()
            try:
                with work.at_most(limits.CASE_WORK.most):
                    self._test(locus)
            except GaveUp:
                self._given_up.append(locus)
            self._queue += later
            yield
        self.has_deferred |= bool(self._queue)

    def _enqueue(self, loci: list[Locus]) -> None:
        for locus in loci:
            if (key := frozenset(locus.constraints)) not in self._seen:
                self._seen.add(key)
                self._queue.append(locus)

    def _test(self, locus: Locus) -> None:
        """Skips values that the user excludes, or that make the relations undefined, trivial or linear."""
        if self._is_in_passing_case(locus):
            return
        log_step("case", constraints=locus.constraints)
        try:
            equations = rationalised(self._system, locus.field)
        except Unreadable as error:
            if error.problem.kind not in ("division-by-zero", "trivial", "contradiction"):
                self._given_up.append(locus)
            return
        if equations.linear or not all(equations.nonzero):
            return
        is_screened = self._spent > limits.UNSCREENED_WORK.most and not self._system.restrictions
        if is_screened and self._is_screened_out(locus, equations):
            return
        case = TestedCase(locus, GenericTest(equations), self.space, self.is_exception(locus))
        case.test.examine()
        for _ in self.perturb(case):
            if not self._solutions(case, case.test.families):
                break
        self._record(case)
        self._branch(case)

    def _is_screened_out(self, locus: Locus, equations: Equations) -> bool:
        """Whether a first obstruction was found. The values that may lift it are then queued."""
        order, field = equations.system.options.perturbation if self.deep else 0, equations.field
        families = [f for f in first_obstructions(equations, order) if f.is_firm or not f.varying[0]]
        if not families:
            return False
        premises = self.space.assumptions((p for f in families for p in f.premises), locus, field)
        if not families[0].is_firm:
            self.space.coincidences = []
            values = (value for family in families for value in family.requirements)
            conditions = [e for value in values for e in self.space.equations(value, locus, field)]
            if not conditions or self.space.coincidences:
                return False
            self._enqueue(self.space.within(locus, conditions, premises))
        self._add_exceptions(locus, equations, premises)
        return True

    def _add_exceptions(
        self, locus: Locus, equations: Equations, assumptions: list[Element], is_urgent: bool = True
    ) -> None:
        self.has_deferred |= bool(assumptions)
        for value in assumptions if self.deep else ():
            for inner in self.space.within(locus, self.space.equations(value, locus, equations.field)):
                self._exceptions.setdefault(key := frozenset(inner.constraints), inner)
                self._urgent |= {key} if is_urgent else set()

    def is_exception(self, locus: Locus) -> bool:
        return not all(locus.at(a) for a in self._generic_assumptions)

    @cached_property
    def _generic_assumptions(self) -> list[Element]:
        """Read only while exploring, by when the generic test has ended."""
        return self.generic.assumptions

    def _solutions(self, case: TestedCase, families: list[FamilyTest]) -> list[Locus]:
        """Where these families have no logarithm."""
        if any(family.is_firm for family in families):
            return []
        equations = [e for f in families for value in f.requirements for e in case.equations(value)]
        return self.space.within(case.locus, equations) if equations else [case.locus]

    def _branch(self, case: TestedCase) -> None:
        test = case.test
        is_failing = test.verdict == "fail"
        if test.general:
            if self.space.enters(test.general[1]):
                self.space.add_gap("a general condition of Painlevé depends on the parameters")
        elif is_failing:
            self.space.coincidences = []
            found = self._solutions(case, test.families)
            self._enqueue(self._integer_indices(case) if found == [case.locus] else found)
            self._enqueue(self._resonances(case))
            for rate in dict.fromkeys(self.space.coincidences):
                self._enqueue(self.space.within(case.locus, case.equations(rate)))
        if premises := self.space.assumptions(test.premises, case.locus, test.equations.field):
            self._add_exceptions(case.locus, test.equations, premises)
        # Other assumptions lift no obstruction. They may settle what is open, or be of interest.
        is_open = test.verdict != "pass" and not test.premises and self.generic.test.verdict == "fail"
        if is_open or case is self.generic:
            self._add_exceptions(case.locus, test.equations, case.assumptions, is_urgent=False)

    def _integer_indices(self, case: TestedCase) -> list[Locus]:
        """The loci on which the indices, or else the exponents, are integers."""
        if not self.deep:
            self.has_deferred = True
            self.space.add_gap("values that make the indices integers have not yet been sought")
            return []
        indices: list[Element] = []
        exponents: list[Element] = []
        for family in case.test.families:
            # Where an unknown vanishes, an index is its exponent, which a weak case leaves a fraction.
            (indices if all(family.balance.leading) else exponents).extend(family.varying[0])
            exponents += family.varying[1]
        self.has_sought_integers = True
        if exponents:  # for some values such a family does not exist, and then requires nothing
            self.integers.limit(limits.INTEGER_INDEX.most)
        return self.integers.within(case.locus, case.test.equations.field, indices, exponents)

    def _resonances(self, case: TestedCase) -> list[Locus]:
        """The loci on which a varying index falls below one with a condition, and so changes it."""
        found = []
        for family in case.test.families:
            if family.is_firm:
                continue
            top = max((int(c.index) for c in family.conditions), default=-1)
            for polynomial in family.varying[0]:
                for n in range(top + 1):
                    equations = case.equations(polynomial.subs({self.integers.j: n}))
                    found += self.space.within(case.locus, equations) if equations else []
        return found

    def having(self, verdict: Verdict) -> list[TestedCase]:
        """The cases with this verdict, none inside another."""
        return self._outermost[verdict]

    def _record(self, case: TestedCase) -> None:
        self.cases.append(case)
        kept = self._outermost[case.test.verdict]
        if not any(other.contains(case) for other in kept):
            kept[:] = [*(other for other in kept if not case.contains(other)), case]
