"""The test of all the families of one system, for generic values of whatever is free in it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.analysis.local.balance import Balance
from painleve_lsp.analysis.local.essential import scalar_essentials
from painleve_lsp.analysis.local.flow import Flow, flow_of
from painleve_lsp.analysis.local.nonfuchsian import simplified_system
from painleve_lsp.analysis.local.search import Search, families_at, find_families
from painleve_lsp.analysis.painleve import proofs, steering
from painleve_lsp.analysis.painleve.family import FamilyTest
from painleve_lsp.analysis.painleve.general import violation
from painleve_lsp.analysis.painleve.resolved import resolved
from painleve_lsp.analysis.painleve.verdict import Evidence, verdict
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.results.painleve import OBSTRUCTIONS, OPEN, UNRESOLVED, Gap, General, Proof, Verdict

# Up to this index, the series of an equation with up to so many terms takes a few milliseconds.
_QUICK_INDEX = 12
_QUICK_TERMS = 8


class GenericTest:
    """Making one finds the families and their indices. `examine` and `perturb` then seek logarithms.

    The third equation has a pole without a logarithm, and a logarithm where v vanishes:

    >>> from painleve_lsp.analysis.reading import example
    >>> for text in ("u'' = 6u^2 + x", "u'' = 6u^2 + x^2", "u' = 1/v; v' = v^2 + 1"):
    ...     test = GenericTest(example(text))
    ...     test.examine()
    ...     print(test.verdict, [family.status for family in test.families])
    pass ['pass']
    fail ['no-log']
    fail ['pass', 'no-log']
    """

    def __init__(self, equations: Equations) -> None:
        self.equations = equations = steering.on_manifold(equations)
        self.families: list[FamilyTest] = []
        self._search = Search([], [], [])
        self._assumed: list[Element] = []
        self._gaps: list[Gap] = []
        self._unlisted: list[FamilyTest] = []  # those that would tell a reader nothing new
        self._is_resolved = self._owes_resolution = False
        if equations.linear:
            return
        system = equations.system
        if any(set(u.variables) != set(system.variables) for u in system.unknowns):
            self._gaps.append(Gap("mixed-variables"))
            return
        try:
            self._search = _search(equations)
            self._gaps += [Gap("too-large", detail=limit) for limit in self._search.gaps]
            self.families = sorted(map(self._family_test, self._search.balances), key=_prominence)
        except GaveUp as error:
            self._gaps.append(Gap("too-large", detail=str(error)))
        log_step("families", count=len(self.families))

    def _family_test(self, balance: Balance) -> FamilyTest:
        return FamilyTest(balance, self._is_branched)

    @cached_property
    def _is_branched(self) -> bool:
        return any(b.rational and not b.integral for b in self._search.balances)

    def examine(self) -> None:
        """Order zero: the series of each family, then whatever else can leave Cauchy's domain."""
        for family in self.families:
            family.examine(0)
        self.families = [f for f in self.families if not f.is_regular]
        if steering.selects_families(self.equations.system):
            self._is_resolved = True
            return
        if self.equations.linear or self._search.is_explicit or self._gaps or self._is_obstructed:
            return
        is_scalar = len(self.equations.unknowns) == 1
        # At order two at most, Painlevé's general conditions see what the families of an ODE do not.
        is_low = is_scalar and self.equations.is_ode and self.equations.order <= 2
        has_characteristic = any(f.is_characteristic for f in self.families)
        if self._flow is not None and (has_characteristic or not self._flow.is_polynomial) and not is_low:
            # Where a family is open, the verdict waits for the perturbative methods anyway.
            self._owes_resolution = True
            waiting = (f for f in self.families if f.status in UNRESOLVED and not f.is_characteristic)
            if not any(f.is_perturbable for f in waiting):
                self._resolve(self._flow, is_required=True)
        elif is_scalar and self.equations.is_ode and self.equations.order > 1:
            self._add_essentials()
        elif self._flow is None and not is_scalar:
            self._gaps.append(Gap("implicit"))

    @cached_property
    def _flow(self) -> Flow | None:
        return None if Gap("mixed-variables") in self._gaps else flow_of(self.equations)

    @property
    def _is_settled(self) -> bool:
        return (
            bool(self.families) and not self._gaps and not any(f.status in UNRESOLVED for f in self.families)
        )

    @property
    def _is_obstructed(self) -> bool:
        return any(f.is_obstructed for f in self.families) or self.general is not None

    def _add_essentials(self) -> None:
        try:
            for balance in scalar_essentials(self.equations):
                self.families.append(self._family_test(balance))
                self.families[-1].examine(0)
        except GaveUp as error:
            self._gaps.append(Gap("resolution", detail=str(error)))

    def _resolve(self, flow: Flow, is_required: bool) -> None:
        """Add what blowing up finds. If that is complete, it explains the families that were left open.

        Unless it `is_required`, the search only confirms, and what it leaves open is no gap.
        """
        self._is_resolved, self._owes_resolution = True, False
        is_weak = self._is_branched or any(f.status == "weak" for f in self.families)
        found = resolved(flow, limits.RESOLUTION_WORK if is_required else limits.CONFIRMATION_WORK, is_weak)
        self._assumed += found.assumed

        was_open = not self._is_settled
        stays_open = not found.is_complete and any(f.status in UNRESOLVED for f in self.families)
        if is_required and not found.is_complete:
            self._gaps += found.gaps
        elif is_required and self.equations.is_ode:
            self.families = [f for f in self.families if f.status not in UNRESOLVED]
            self._gaps = []
        elif is_required and any(f.is_characteristic for f in self.families):
            self.families = [f for f in self.families if not f.is_characteristic]
            self._gaps.append(Gap("characteristic"))

        for family in found.families:
            if (stays_open and not family.is_obstructed) or (family.status in UNRESOLVED and not is_required):
                continue
            is_new = not any(family.repeats(other) for other in self.families)
            is_telling = family.is_obstructed or (is_new and (was_open or family.status != "pass"))
            (self.families if is_telling else self._unlisted).append(family)

    @property
    def is_refinable(self) -> bool:
        """Whether `perturb` has anything to do."""
        has_open_family = any(f.status == "non-fuchsian" for f in self.families) and not self._is_obstructed
        return self._is_perturbable or self._is_resolvable or has_open_family

    @property
    def _is_resolvable(self) -> bool:
        """Whether to resolve a system that is still open, or a small one that passes, to confirm it."""
        equations = self.equations
        if self._owes_resolution:
            return not self._is_obstructed
        if self._is_resolved or not self.equations.is_ode or equations.order < 2:
            return False
        is_small = len(equations.unknowns) > 1 and equations.order <= limits.CONFIRMED_ORDER.most
        is_wanted = self.verdict == "inconclusive" or (is_small and self.verdict == "pass" and not self.proof)
        return is_wanted and self._flow is not None

    def perturb(self, is_hopeless: Callable[[FamilyTest], bool]) -> Iterator[None]:
        """The further orders, with a pause after each, for each family until it `is_hopeless`."""
        yield from self._orders(is_hopeless)
        if self._is_resolvable and self._flow is not None:
            self._resolve(self._flow, is_required=self.verdict == "inconclusive")
            yield from self._orders(is_hopeless)
        if self.verdict == "inconclusive" and not self.equations.system.restrictions:
            self._add_simplified_system()

    def _add_simplified_system(self) -> None:
        """The α-method: the dominant terms of a pole, with frozen coefficients, must pass on their own.

        Their series terminate more often than the system's, as the non-Fuchsian method requires.
        """
        for family in [f for f in self.families if f.balance.is_pole and f.balance.fuchsian]:
            if (equations := simplified_system(family.balance)) is None:
                continue
            test = GenericTest(equations)
            test.examine()
            for _ in test._orders(lambda family: True):
                pass
            if test.culprit is not None and test.culprit.is_obstructed:
                test.culprit.is_simplified = True
                self.families.append(test.culprit)
                return

    @property
    def _perturbed(self) -> list[FamilyTest]:
        return [*self.families, *self._unlisted] if self.equations.is_ode else self.families

    def _orders(self, is_hopeless: Callable[[FamilyTest], bool]) -> Iterator[None]:
        if not self._is_perturbable:
            return
        going = [f for f in self._perturbed if f.order == 0]
        for order in range(1, self.equations.system.options.perturbation + 1):
            for family in going:
                family.examine(order)
            self.families += [f for f in self._unlisted if f.is_obstructed and f not in self.families]
            yield
            going = [f for f in going if not f.requirements or not is_hopeless(f)]

    @property
    def is_laborious(self) -> bool:
        """Whether the series may take long enough for the indices to be worth showing first."""
        indices = [j for f in self.families for j in f.balance.indices]
        polynomials = self.equations.polynomials
        return bool(indices) and (
            max(indices) > _QUICK_INDEX
            or sum(len(p.num) for p in polynomials) > _QUICK_TERMS
            or len(polynomials) > 1
        )

    @property
    def premises(self) -> list[Element]:
        """Where none of these vanishes, each obstructed family is still there."""
        return [p for f in self.families if f.is_obstructed for p in f.premises]

    @property
    def assumed(self) -> list[Element]:
        """What the outcome rests on. An obstruction stands as long as its own family does."""
        obstructed = [f for f in self.families if f.status in OBSTRUCTIONS]
        if any(f.is_at_infinity for f in obstructed):
            return [*self._search.unbounded, *self.premises]
        return [*self._search.assumed, *self._assumed, *self.premises]

    @property
    def _is_perturbable(self) -> bool:
        """Whether to perturb, which is pointless while order zero has an obstruction."""
        if not self.equations.system.options.perturbation:
            return False
        if any(f.status in OBSTRUCTIONS and f.order == 0 for f in self.families):
            return False
        return any(f.is_perturbable and f.order == 0 for f in self._perturbed)

    @property
    def culprit(self) -> FamilyTest | None:
        """The family that keeps the system from passing: an obstruction for preference, and a firm one."""
        ranks = (*OBSTRUCTIONS, *OPEN)
        found = [f for f in self.families if f.status in ranks]
        return min(found, key=lambda f: ranks.index(f.status), default=None)

    @cached_property
    def _violation(self) -> tuple[General, Element] | None:
        return violation(self.equations)

    @property
    def general(self) -> tuple[General, Element] | None:
        """A general necessary condition that is broken although no family shows any branching."""
        shown = any(f.is_obstructed or f.status in ("weak", "pending") for f in self.families)
        is_exempt = self.equations.linear or steering.selects_families(self.equations.system)
        return None if shown or is_exempt else self._violation

    @cached_property
    def _structural_proof(self) -> Proof | None:
        if self.equations.linear:
            return "linear"
        has_pole = any(f.balance.is_pole for f in self.families)
        return (
            proofs.by_structure(self._flow, is_thorough=not has_pole)
            if self.equations.is_ode and self._flow
            else None
        )

    @property
    def proof(self) -> Proof | None:
        """Why the system has the Painlevé property, if that is a theorem and not just the test's finding."""
        if any(f.is_obstructed or f.status in ("weak", "pending") for f in self.families):
            return None
        if self._structural_proof:
            return self._structural_proof
        is_examined = not (self._gaps or self.equations.system.restrictions) and not any(
            f.status in UNRESOLVED for f in self.families
        )
        return "fuchs" if is_examined and proofs.has_algebraic_singularities(self.equations) else None

    @property
    def gaps(self) -> list[Gap]:
        """What keeps the test from being complete. A family is named by its position in `families`."""
        if self.proof:
            return []
        statuses = [f.status for f in self.families]
        found = [Gap("family", k) for k, status in enumerate(statuses) if status in UNRESOLVED]
        if "pending" in statuses or (self._owes_resolution and not self._is_obstructed):
            found.append(Gap("pending"))
        if not self._gaps and not self._unlisted and set(statuses) <= {"singular-solution"}:
            found.append(Gap("no-family"))
        return [*self._gaps, *found]

    @property
    def evidence(self) -> Evidence:
        statuses = {f.status for f in self.families}
        return Evidence(statuses, self.gaps, self.proof is not None, self.general is not None)

    @property
    def verdict(self) -> Verdict:
        return verdict(self.evidence)


def _search(equations: Equations) -> Search:
    system = equations.system
    invariant = system.options.expansion == "invariant" and not any(r.position for r in system.restrictions)
    points = steering.given_exponents(equations)
    search = (
        families_at(equations, points, invariant)
        if points
        else find_families(equations, invariant, partial=True)
    )
    return replace(search, balances=list(filter(steering.is_wanted, search.balances)))


def _prominence(family: FamilyTest) -> tuple[bool, bool, int, int, bool]:
    """Poles before zeros, and the families with most free constants first."""
    balance = family.balance
    negative = sum(times for j, times in balance.indices.items() if j < 0)
    return (
        bool(balance.mark or balance.drift),
        not all(balance.leading),
        len(balance.chart.history),
        negative,
        not balance.fuchsian,
    )
