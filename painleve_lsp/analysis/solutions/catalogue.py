"""The subequations found so far, with their closed forms and degenerations, none a repeat of another.

A curve stands for a whole set of constants. Its closed form changes kind where a discriminant vanishes,
and fails where a denominator does. Each such locus is followed, or else recorded as a gap.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count

from msgspec.structs import replace

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.claims.flow import on_curve
from painleve_lsp.analysis.solutions import exceptional, present
from painleve_lsp.analysis.solutions.draft import Draft
from painleve_lsp.analysis.solutions.families import COSH
from painleve_lsp.analysis.solutions.integrate import Elliptic, Entire, Hyperbolic, Integration
from painleve_lsp.analysis.solutions.locus import Conditional
from painleve_lsp.analysis.solutions.modular import is_irreducible, seems_to_imply
from painleve_lsp.analysis.solutions.normal_forms import NormalForms
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.shares import Shares
from painleve_lsp.analysis.solutions.writing import homographic, placeholders, symbol
from painleve_lsp.results.solutions import Kind, Solution, Subequation, Truncation

Integral = Hyperbolic | Entire | Elliptic


@dataclass(eq=False)
class Entry:
    """The one part of `curve` is the subequation. A degeneration lists only solutions.

    A special case lies within its `general` entry, and is of the same kind.
    """

    curve: Conditional
    kind: Kind
    general: Entry | None = None
    drafts: list[Draft] = field(default_factory=list)
    subequations: list[Subequation] = field(default_factory=list)
    solutions: list[Solution] = field(default_factory=list)


class Catalogue:
    """`unfinished` has the degrees that were given up."""

    def __init__(self, setting: Setting, shares: Shares) -> None:
        self.setting, self.shares = setting, shares
        self.entries: list[Entry] = []
        self.unfinished: set[int] = set()
        self.presenter = present.Presenter(setting, shares)
        self._square = symbol(setting.field, "square")
        self.u, self.y = setting.jets(setting.unknowns[0])[:2]

    def add(self, point: Component, curve: Element, degenerate: bool = False) -> Iterator[None]:
        """Take in an irreducible curve that seems to imply the ODE. Yields whenever there is more to show."""
        try:
            with self.shares.overtime():
                yield from self._added(point, curve, degenerate, None)
        except GaveUp:
            self.unfinished.add(curve.degree(self.y))

    def _added(
        self, point: Component, value: Element, degenerate: bool, general: Entry | None
    ) -> Iterator[None]:
        if not value.subs({self.y: 0}):
            return  # u' = 0
        curve = self._tidied(Conditional.of(point, [value]))
        if not degenerate and any(self._contains(entry.curve, curve) for entry in self.entries):
            return
        with self.shares.finishing():
            integration = Integration(curve.point, curve.values[0], self.u, self.y)
            form = integration.closed_form()
        entry = None
        if form is not None:
            entry = Entry(curve, _kind(form), general if general and general.kind == _kind(form) else None)
            if self._is_known(entry):
                return
            self._enter(entry, integration, form, degenerate)
        yield
        with self.shares.finishing():
            loci = self._degenerations(integration, form)
            cases = [case for locus in loci for case in self._restricted(curve, locus)]
        for case in cases:
            yield from self.add(*case, degenerate or form is not None)
        if entry is not None:
            yield from self._special_cases(entry)

    def _special_cases(self, entry: Entry) -> Iterator[None]:
        """Integrate the curve anew where a formula fails, and where it becomes a classical one."""
        for draft in entry.drafts:
            loci = dict.fromkeys(() if entry.general else exceptional.simplifying(draft), False)
            for factor, is_needed in (loci | dict.fromkeys(exceptional.singular(draft), True)).items():
                try:
                    with self.shares.finishing(1 / 2):
                        for point, curve in exceptional.curves(draft, factor):
                            is_wanted = is_needed or self._is_as_general(point, entry) or draft.family is COSH
                            if is_wanted and self._is_subequation(point, curve, entry.curve):
                                yield from self._added(point, curve, True, entry)
                except GaveUp:
                    if is_needed:
                        self.setting.omit("exceptional", exceptional.where(draft, factor))

    def _is_as_general(self, point: Component, entry: Entry) -> bool:
        """Whether the point asks no more of the user's parameters than the entry does."""
        own = {*self.setting.parameters}
        return len(own & {*point.triangle}) <= len(own & {*entry.curve.triangle})

    def _is_known(self, new: Entry) -> bool:
        """A special case is hidden only by its equal, as the formula of a wider entry may fail there."""
        same = (old for old in self.entries if old.kind == new.kind and self._contains(old.curve, new.curve))
        return any(new.general is None or self._contains(new.curve, old.curve) for old in same)

    def _proved(self, integration: Integration, form: Integral, solutions: list[Solution]) -> bool:
        """Whether the curve implies the ODE: by differential reduction, or else by a solution on it.

        An irreducible curve is the closure of any one non-constant solution, so that is proof too.
        """
        equation = integration.point.at(self.setting.polynomials[0])
        with suppress(GaveUp), self.shares.finishing(1 / 8):
            return not on_curve(equation, integration.curve, self.u, self.setting.variable)
        with suppress(GaveUp), self.shares.finishing():
            return bool(solutions) and (not isinstance(form, Elliptic) or integration.lies_on(form))
        return False

    def _enter(self, entry: Entry, integration: Integration, form: Integral, degenerate: bool) -> None:
        general = entry.general.solutions[0].key if entry.general and entry.general.solutions else None
        try:
            with self.shares.finishing():
                for drafts in self._drafts(entry.curve, form):
                    entry.drafts += drafts[:1]
                    entry.solutions += [
                        replace(s, truncation=self._truncation(form), degenerate=degenerate, general=general)
                        for s in self.presenter.solutions(drafts, entry.curve)
                    ]
        except GaveUp:
            self.unfinished.add(integration.degree)
        # The curve of a function of the unknown, or of an amplitude, is no claim about an ODE block.
        if not degenerate and self.setting.is_plain:
            if self._proved(integration, form, entry.solutions):
                entry.subequations += present.subequations(
                    self.setting, entry.curve, int(entry.kind == "elliptic")
                )
            else:
                self.unfinished.add(integration.degree)
        for old in [e for e in self.entries if e.kind == entry.kind and not e.general and not entry.general]:
            if not (degenerate and old.subequations) and self._contains(entry.curve, old.curve):
                self.entries.remove(old)
        self.entries.append(entry)

    def _tidied(self, curve: Conditional) -> Conditional:
        """With the parameters free where they can be, and coefficients of the curve as the constants."""
        setting = self.setting
        for constant in curve.working():
            other = (
                curve
                if constant is self._square
                else curve.exchanged(constant, setting.adjustable, setting.nonzero)
            )
            curve = (
                other
                if len(setting.doubtful(other.parts[0])) <= len(setting.doubtful(curve.parts[0]))
                else curve
            )
        curve = curve.pruned(setting.adjustable)
        coefficients: list[Symbol] = [self._square]
        for powers in sorted(curve.parts[0].terms([self.y, self.u]), reverse=True):
            fixing = [e for parameter, e in curve.triangle.items() if parameter in setting.adjustable]
            spare = [
                s for s in curve.working() if s not in coefficients and not any(e.degree(s) for e in fixing)
            ]
            value = curve.parts[0].terms([self.y, self.u]).get(powers)
            if spare and value is not None:
                names = (symbol(curve.base, f"c{k}") for k in count())
                coefficients.append(new := next(s for s in names if s not in curve.working()))
                curve = curve.reparametrised(value, spare, curve.base(new), setting.nonzero) or curve
        return curve.pruned(setting.adjustable)

    def _contains(self, wide: Conditional, narrow: Conditional) -> bool:
        """Whether the second curve is the first at some values of its constants."""
        if wide.parts[0].degree(self.y) != narrow.parts[0].degree(self.y):
            return False
        names = {s: symbol(wide.base, f"m{k}") for k, s in enumerate(wide.working())}
        wide, point = wide.renamed(names), narrow.point
        curve = wide.parts[0]
        difference = point.at(curve.numerator()) - point.at(curve.denominator()) * narrow.values[0]
        equations = [*difference.terms([self.y, self.u]).values(), *map(point.at, wide.triangle.values())]
        nonzero = [curve.denominator(), *(e.coefficients(s)[-1] for s, e in wide.triangle.items())]
        if any(e and not set(e.symbols()) & {*names.values()} for e in equations):
            return False
        try:
            with self.shares.finishing(1 / 8):
                return bool(solve(point.field, equations, list(names.values()), map(point.at, nonzero)))
        except GaveUp:
            return False

    def _degenerations(self, integration: Integration, form: Integral | None) -> Iterator[list[Element]]:
        """Conditions for a degeneration; or with no closed form, for there to be one."""
        point, square = integration.point, self.setting.field(self._square)
        match form:
            case Elliptic(g2=g2, g3=g3):
                yield [point.named(g2 * 3 - square**2 * 4), point.named(g3 * 27 + square**3 * 8)]
            case Hyperbolic(square=value) if value:
                yield [point.named(value)]
            case Entire(rate=rate) if rate:
                yield [point.named(univariate.norm(rate, rate.field.roots_over(point.field)))]
            case None if not integration.branched:
                self.setting.omit("unresolved")
            case None if dependencies(integration.curve) - {self.u, self.y}:
                yield [point.named(e) for e in integration.unbranched()]

    def _restricted(
        self, curve: Conditional, extra: Sequence[Element]
    ) -> Iterator[tuple[Component, Element]]:
        setting, value = self.setting, curve.parts[0]
        unknowns = dict.fromkeys((*curve.working(), *setting.integration, self._square, *setting.adjustable))
        nonzero = [*setting.nonzero, value.denominator()]
        for point in solve(
            setting.field, [*curve.equations(setting.nonzero), *extra], list(unknowns), nonzero
        ):
            if self._is_subequation(point, special := point.at(value), curve):
                yield point, special

    def _is_subequation(self, point: Component, special: Element, wide: Conditional) -> bool:
        """Whether a case of a curve is still one, and a proper case. Its factors are found on their own."""
        setting = self.setting
        return (
            is_irreducible(special, self.u, self.y)
            and seems_to_imply(special, point.at(setting.polynomials[0]), setting.jets(self.u))
            and not self._contains(Conditional.of(point, [special]), wide)
        )

    def _drafts(self, curve: Conditional, form: Integral) -> Iterator[list[Draft]]:
        """For each conjugate of the closed form, the ways to write it."""
        point, normal = form.point, NormalForms(self.setting)
        t, s = map(point.field, placeholders(point.field))
        below, value = univariate.evaluate(form.below, t), point.field(curve.values[0])
        if isinstance(form, Elliptic):
            above = univariate.evaluate(form.even, t) + univariate.evaluate([*form.odd, t * 0], t) * s
            parts, forms = (
                [form.g2, form.g3, above, below, value.subs({self.u: t, self.y: s})],
                normal.elliptic,
            )
        else:
            above = univariate.evaluate(form.above, t)
            if isinstance(form, Entire):
                parts = [form.rate, above, below] if form.rate else [above, below]
                forms = normal.exponential if form.rate else normal.rational
            elif form.square:
                parts, forms = [form.square, above, below], normal.hyperbolic
            else:
                parts = [homographic(e, len(form.above) - 1, point.field(1), t) for e in (above, below)]
                forms = normal.rational
        whole = Conditional.of(
            point, [*map(point.at, self.setting.frame[:-1]), value, *map(point.field, parts)]
        )
        for case in self.presenter.conjugates(whole, set(curve.triangle) - {*self.setting.parameters}):
            yield self.presenter.drafts(forms(case))

    def _truncation(self, form: Integral) -> Truncation | None:
        """The truncation whose class of functions holds the solution."""
        if len(form.below) == 1 and not isinstance(form, Entire):
            return "weierstrass" if isinstance(form, Elliptic) else "one-family"
        if isinstance(form, Hyperbolic) and form.square and not any(form.below[:-1]):
            return "two-family"
        return None


def _kind(form: Integral) -> Kind:
    if isinstance(form, Elliptic):
        return "elliptic"
    return "trigonometric" if (form.square if isinstance(form, Hyperbolic) else form.rate) else "rational"
