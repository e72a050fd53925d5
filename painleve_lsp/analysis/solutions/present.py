"""From closed forms on a set of constants to the results that are shown, each confirmed as it is written."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from painleve_lsp.algebra.errors import GaveUp, Undefined
from painleve_lsp.algebra.field import Element, normalised
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.jets import isolated
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.claims.verify import solution_holds
from painleve_lsp.analysis.real_points import Sample
from painleve_lsp.analysis.solutions import real_axis, real_forms, reality
from painleve_lsp.analysis.solutions.draft import Draft
from painleve_lsp.analysis.solutions.families import COSH, JACOBI, WEIERSTRASS, ClosedForm
from painleve_lsp.analysis.solutions.locus import Conditional
from painleve_lsp.analysis.solutions.reality import Region
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.shares import Shares
from painleve_lsp.analysis.solutions.writing import (
    compact,
    expanded,
    generators,
    monic_product,
    placeholders,
    positively,
    shortest,
    tree,
)
from painleve_lsp.formula.trees import is_complex
from painleve_lsp.model import build
from painleve_lsp.model.expr import Expr
from painleve_lsp.results.solutions import Solution, Subequation


def subequations(setting: Setting, curves: Conditional, genus: int) -> Iterator[Subequation]:
    """The conjugates of the curve that is the one part of `curves`."""
    u, y = setting.jets(setting.unknowns[0])[:2]
    for case in (case.named() for case in curves.explicit(curves.working())):
        if is_on_principal_branch(setting, case):
            curve = case.base(case.parts[0])
            formula = shortest(*_curve_formulas(curve, u, y, safe=not setting.doubtful(curve)))
            given = {case.base(s): case.point.named(case.point.at(e)) for s, e in setting.given.items()}
            yield Subequation(
                setting.text(formula),
                curve.degree(y),
                genus,
                *conditions(setting, case, given),
                is_complex=is_complex(formula),
            )


def _curve_formulas(curve: Element, u: Symbol, y: Symbol, safe: bool) -> Iterator[Expr]:
    """Without denominators; and if these cannot vanish, monic, also as a sum of two products.

    Where ∂F/∂u' has a factor u' - l(u), F(u, u') - F(u, l) has it twice. That gives the shifted and factored
    forms of Conte and Musette, Elliptic general analytic solutions, section 5.
    """
    names = {jet: tree(curve.field(jet)) for jet in (y, u)}
    lines = (isolated(factor, y) for factor, _ in curve.partial(y).factors()) if safe else ()
    critical = [line for line in lines if line is not None and not line.denominator().degree(u)]
    if curve.degree(y) < 3 or not critical:
        whole = positively(normalised(curve), names)
        yield expanded(whole, names)
        if safe and curve.symbols() != [u, y] and whole != curve:
            yield expanded(curve, names)
    for line in critical:
        rest = curve.subs({y: line})
        rests = (expanded(rest, names), monic_product(rest, names))
        yield build.add(monic_product(curve - rest, names), shortest(*rests))


def conditions(
    setting: Setting, case: Conditional, definitions: dict[Element, Element]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The constraints, and the same in solved form."""
    equations = (*case.equations(setting.nonzero), *(name - value for name, value in definitions.items()))
    where = (*case.where(), *((tree(name), compact(value)) for name, value in definitions.items()))
    if back := setting.pull_back:
        equations, where = (*back.constraints, *equations), (*back.where, *where)
    roots = [case.base.symbol(name) for name in setting.exposed.roots]
    equations = tuple(e**2 if e in roots else e for e in equations)  # a = 0 for sqrt(a) = 0
    return tuple(setting.text(tree(normalised(e))) for e in equations), setting.equalities(where)


def is_on_principal_branch(setting: Setting, case: Conditional) -> bool:
    """False if the case gives to the root of a parameter a number that no principal root is."""
    for constant, value in case.point.values.items() if setting.exposed.roots else ():
        is_fixed = constant.name in setting.exposed.roots and not dependencies(value)
        if is_fixed and case.triangle[constant].degree(constant) == 1:
            ball = Sample(case.point.field, 0)(value)
            if ball.real < 0 or (ball.real.is_zero() and ball.imag < 0):
                return False
    return True


class Presenter:
    """What it cannot confirm or decide, it records among the setting's omissions."""

    def __init__(self, setting: Setting, shares: Shares) -> None:
        self.setting, self.shares = setting, shares
        self._holds: dict[tuple[str, ...], bool] = {}

    def conjugates(self, case: Conditional, constants: Iterable[Symbol]) -> list[Conditional]:
        """One case for each value of the constants. Other constants only move the origin."""
        cases = case.pruned(self.setting.parameters).explicit(set(constants))
        return [case for case in cases if is_on_principal_branch(self.setting, case)]

    def drafts(self, forms: Iterable[ClosedForm]) -> list[Draft]:
        """The best first: real before complex, bounded before singular, short before long."""
        parameters, found = self.setting.parameters, []
        for form in forms:
            whole = form.case.pruned(parameters)
            for case in whole.explicit(set(whole.triangle) - {*parameters}, whole=True):
                draft = Draft(self.setting, form.family, case.pruned(parameters).named())
                try:
                    found += [draft] if draft.values else []
                except Undefined:
                    continue  # an unknown that was eliminated is infinite, so this solves no system
        return sorted(found, key=lambda d: (d.is_complex, _is_singular(d), d.length)) if found[1:] else found

    def solutions(self, drafts: Sequence[Draft], curve: Conditional | None = None) -> list[Solution]:
        """The best of the drafts, which all write one solution, and then its other real forms."""
        if not drafts:
            return []
        real = self.real(drafts, curve)
        found = [self._bounded(draft, region, draft is drafts[0]) for draft, region in real.items()]
        if drafts[0] not in real:
            found.insert(0, self._general(drafts, is_needed=not real))
        return [solution for solution in found if solution]

    def _bounded(self, draft: Draft, region: Region, is_general: bool) -> Solution | None:
        """A further real form that is too large to write is a gap of its own, and loses no solution."""
        try:
            return self._solution(draft, region, is_bounded=True)
        except GaveUp:
            if is_general:
                raise
            self.setting.omit("real-forms")
            return None

    def _general(self, drafts: Sequence[Draft], is_needed: bool) -> Solution | None:
        setting = self.setting
        if not setting.holds_only_if_real:
            return self._solution(drafts[0], None)
        # An amplitude must be real, and a squared modulus positive, for the conjugate to be the conjugate.
        for draft in drafts if is_needed and not setting.changes else ():
            try:
                if region := reality.region(draft, []):
                    return self._solution(draft, region)
            except GaveUp:
                setting.omit("real-range", draft.case.where())
        return None

    def real(self, drafts: Sequence[Draft], curve: Conditional | None = None) -> dict[Draft, Region]:
        """The bounded real forms, one of each shape, with the regions in which they are so."""
        found: dict[object, tuple[Draft, Region]] = {}
        try:
            with self.shares.finishing_apart(1 / 4):
                others = self.drafts(real_forms.others(self.setting, drafts, curve))
                for draft in (*drafts, *others):
                    self._add_if_real(draft, found)
        except GaveUp:
            self.setting.omit("real-forms")
        return dict(found.values())

    def _add_if_real(self, draft: Draft, found: dict[object, tuple[Draft, Region]]) -> None:
        if draft.is_complex or (bounds := reality.bounds(draft)) is None:
            return
        if (shape := _shape(draft, [old for old, _ in found.values()])) in found:
            return
        try:
            if region := reality.region(draft, bounds):
                found[shape] = draft, region
        except GaveUp:
            self.setting.omit("real-range" if self.setting.phases else "real-forms")

    def _solution(self, draft: Draft, region: Region | None, is_bounded: bool = False) -> Solution | None:
        setting = self.setting
        try:
            if _lacks_its_chirp(draft):
                return None
            values = {name: setting.text(value) for name, value in draft.restored().items()}
        except GaveUp:
            setting.omit("quadrature")
            return None
        real = reality.real_form(draft, region) if region and is_bounded else None
        given = {
            draft.case.base(s): value
            for s, value in setting.in_frame(draft.case.parts).items()
            if s in setting.given and s.name in setting.system.parameters
        }
        solution = Solution(
            draft.family.kind,
            values,
            *conditions(setting, draft.case, draft.writer.definitions | given),
            apart=setting.is_degenerate or not all(map(draft.here, setting.essential)),
            through=setting.text(draft.through) if draft.through else None,
            real=real,
            is_complex=draft.is_complex,
            conditions=reality.conditions(draft, region) if region and setting.holds_only_if_real else (),
        )
        return solution if self._confirmed(solution) else None

    def _confirmed(self, solution: Solution) -> bool:
        key = (*solution.values.values(), *solution.where)
        if key not in self._holds:
            try:
                with self.shares.finishing_apart(1 / 2):
                    self._holds[key] = solution_holds(self.setting.original, solution.values, solution.where)
            except GaveUp:
                self._holds[key] = False
            if not self._holds[key]:
                self.setting.omit(
                    "real-forms" if solution.real and not self.setting.phases else "unconfirmed"
                )
        return self._holds[key]


def _lacks_its_chirp(draft: Draft) -> bool:
    """Whether every phase that was to vary is a plane wave. The search for real amplitudes has these."""
    return bool(draft.phases) and all(phase.rest == build.ZERO for phase in draft.phases.values())


def _shape(draft: Draft, earlier: Sequence[Draft]) -> object:
    """The same for real forms of one solution that differ only by their origin on the real axis."""
    course = next(iter(draft.courses.values()))
    below = next(iter(draft.values.values())).below
    if draft.family is JACOBI and (functions := tuple(f for f in generators(below.field) if below.degree(f))):
        return functions
    if draft.family is JACOBI or course is None:
        return tuple(draft.formulas.values())
    if course.ends is None:
        return "periodic"
    # A bright and a dark wave may be one solution, shifted by half its imaginary period.
    first = next((old for old in earlier if _shape(old, []) != "periodic"), None)
    if (
        first is not None
        and COSH is first.family is draft.family
        and not first.case.triangle.keys() - draft.setting.parameters
    ):
        return "solitary" if draft.formulas == first.formulas else "opposite"
    return "solitary"


def _is_singular(draft: Draft) -> bool:
    """Whether a pole lies on the real axis whatever the constants, as far as that is evident."""
    (t, s), (value, *_) = placeholders(draft.case.base), draft.values.values()
    if draft.family is WEIERSTRASS:
        return bool(value.above.degree(s)) or value.above.degree(t) > value.below.degree(t)
    course = next(iter(draft.courses.values()))
    bounds = real_axis.inequalities(course, "bounded") if course else None
    return bounds is None or reality.inequalities(draft, bounds) is None
