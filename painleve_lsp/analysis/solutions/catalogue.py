"""The subequations found so far, with their closed forms and degenerations, none a repeat of another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from msgspec.structs import replace

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.effort import Limits, allowed
from painleve_lsp.analysis.solutions import present
from painleve_lsp.analysis.solutions.integrate import Elliptic, Entire, Hyperbolic, Integration
from painleve_lsp.analysis.solutions.locus import Conditional, symbol
from painleve_lsp.analysis.solutions.modular import is_irreducible, seems_to_imply
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.shapes import Shaper
from painleve_lsp.analysis.solutions.writing import homographic, placeholders
from painleve_lsp.results.solutions import Kind, Solution, Subequation, Truncation

Form = Hyperbolic | Entire | Elliptic
_SHARE_OF_REDUCTION = 8


@dataclass
class Entry:
    """The one part of `sketch` is a curve. A degeneration has solutions, and no subequation of its own."""

    sketch: Conditional
    kind: Kind
    subequations: list[Subequation] = field(default_factory=list)
    solutions: list[Solution] = field(default_factory=list)


class Catalogue:
    """`unresolved` says that some closed form may be missing; `unfinished` has degrees given up."""

    def __init__(self, setting: Setting, limits: Limits) -> None:
        self.setting, self.limits = setting, limits
        self.entries: list[Entry] = []
        self.unresolved = False
        self.unfinished: set[int] = set()
        self.presenter = present.Presenter(setting)
        self._square = symbol(setting.field, "square")
        self.u, self.y = setting.jets(setting.unknowns[0])[:2]

    def add(self, point: Component, curve: Element, degenerate: bool = False) -> Iterator[None]:
        """Take in an irreducible curve that seems to imply the ODE. Yields whenever there is more to show."""
        try:
            with allowed(self.setting.field, self.limits.overtime()):
                yield from self._added(point, curve, degenerate)
        except GaveUp:
            self.unfinished.add(curve.degree(self.y))

    def _added(self, point: Component, curve: Element, degenerate: bool) -> Iterator[None]:
        if not curve.subs({self.y: 0}):
            return  # u' = 0
        sketch = self._tidied(Conditional.of(point, [curve]))
        if not degenerate and any(self._contains(entry.sketch, sketch) for entry in self.entries):
            return
        with allowed(self.setting.field, self.limits.finishing()):
            integration = Integration(sketch.point, sketch.values[0], self.u, self.y)
            form = integration.closed_form()
        if form is not None and not self._entered(integration, sketch, form, degenerate):
            return
        yield
        with allowed(self.setting.field, self.limits.finishing()):
            special = [
                c for extra in self._special(integration, form) for c in self._restricted(sketch, extra)
            ]
        for case in special:
            yield from self.add(*case, degenerate or form is not None)

    def _proved(self, integration: Integration, form: Form, solutions: list[Solution]) -> bool:
        """Whether the curve implies the ODE: by differential reduction, or else by a solution on it.

        An irreducible curve is the closure of any one non-constant solution, so that is proof too.
        """
        equation = integration.point.at(self.setting.polynomials[0])
        with suppress(GaveUp), allowed(equation.field, self.limits.finishing() / _SHARE_OF_REDUCTION):
            return integration.implies(equation, self.setting.jets(self.u))
        with suppress(GaveUp), allowed(equation.field, self.limits.finishing()):
            return bool(solutions) and (not isinstance(form, Elliptic) or integration.lies_on(form))
        return False

    def _entered(self, integration: Integration, sketch: Conditional, form: Form, degenerate: bool) -> bool:
        entry = Entry(sketch, _kind(form))
        if any(old.kind == entry.kind and self._contains(old.sketch, sketch) for old in self.entries):
            return False
        try:
            with allowed(self.setting.field, self.limits.finishing()):
                found = self._solutions(sketch, form)
            entry.solutions = [
                replace(s, truncation=self._truncation(form), degenerate=degenerate) for s in found
            ]
        except GaveUp:
            self.unfinished.add(integration.degree)
        # The curve of a function of the unknown, or of an amplitude, is no claim about an ODE block.
        changed = self.setting.through or (self.setting.phases and not self.setting.wave)
        if not degenerate and not changed:
            if self._proved(integration, form, entry.solutions):
                entry.subequations += present.subequations(
                    self.setting, sketch, int(entry.kind == "elliptic")
                )
            else:
                self.unfinished.add(integration.degree)
        for old in [e for e in self.entries if e.kind == entry.kind and self._contains(sketch, e.sketch)]:
            if not (degenerate and old.subequations):
                self.entries.remove(old)
        self.entries.append(entry)
        return True

    def _tidied(self, sketch: Conditional) -> Conditional:
        """With the parameters free where they can be, and coefficients of the curve as the constants."""
        setting = self.setting
        for constant in present.working(sketch):
            other = (
                sketch
                if constant is self._square
                else sketch.exchanged(constant, setting.adjustable, setting.nonzero)
            )
            sketch = (
                other
                if len(setting.doubtful(other.parts[0])) <= len(setting.doubtful(sketch.parts[0]))
                else sketch
            )
        sketch = sketch.pruned(setting.adjustable)
        for powers in sorted(sketch.parts[0].terms([self.y, self.u]), reverse=True):
            # The constants of a Selection are numbered; those that fix parameters stay.
            spare = [s for s in present.working(sketch) if s.name[1].isdigit()]
            spare = [
                s
                for s in spare
                if not any(sketch.triangle[p].degree(s) for p in setting.adjustable if p in sketch.triangle)
            ]
            value = sketch.parts[0].terms([self.y, self.u]).get(powers)
            if spare and value is not None:
                new = symbol(sketch.base, f"c{sum(s.name[1] == 'c' for s in present.working(sketch))}")
                sketch = sketch.traded(value, spare, sketch.base(new), setting.nonzero) or sketch
        return sketch.pruned(setting.adjustable)

    def _contains(self, wide: Conditional, narrow: Conditional) -> bool:
        """Whether the second curve is the first at some values of its constants."""
        if wide.parts[0].degree(self.y) != narrow.parts[0].degree(self.y):
            return False
        names = {s: symbol(wide.base, f"m{k}") for k, s in enumerate(present.working(wide))}
        wide, point = wide.renamed(names), narrow.point
        curve = wide.parts[0]
        difference = point.at(curve.numerator()) - point.at(curve.denominator()) * narrow.values[0]
        equations = [*difference.terms([self.y, self.u]).values(), *map(point.at, wide.triangle.values())]
        nonzero = [curve.denominator(), *(e.coefficients(s)[-1] for s, e in wide.triangle.items())]
        if any(e and not set(e.symbols()) & {*names.values()} for e in equations):
            return False
        try:
            with allowed(point.field, self.limits.finishing() / 8):
                return bool(solve(point.field, equations, list(names.values()), map(point.at, nonzero)))
        except GaveUp:
            return False

    def _special(self, integration: Integration, form: Form | None) -> Iterator[list[Element]]:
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
                self.unresolved = True
            case None if dependencies(integration.curve) - {self.u, self.y}:
                yield [point.named(e) for e in integration.unbranched()]

    def _restricted(
        self, sketch: Conditional, extra: Sequence[Element]
    ) -> Iterator[tuple[Component, Element]]:
        setting, curve = self.setting, sketch.parts[0]
        unknowns = dict.fromkeys(
            (*present.working(sketch), *setting.integration, self._square, *setting.adjustable)
        )
        nonzero = [*setting.nonzero, curve.denominator()]
        for point in solve(
            setting.field, [*sketch.equations(setting.nonzero), *extra], list(unknowns), nonzero
        ):
            special = point.at(curve)
            if not is_irreducible(special, self.u, self.y):
                continue
            holds = seems_to_imply(special, point.at(setting.polynomials[0]), setting.jets(self.u))
            if holds and not self._contains(Conditional.of(point, [special]), sketch):
                yield point, special

    def _solutions(self, sketch: Conditional, form: Form) -> list[Solution]:
        point, shaper = form.point, Shaper(self.setting)
        t, s = map(point.field, placeholders(point.field))
        below = univariate.evaluate(form.below, t)
        if isinstance(form, Elliptic):
            above = univariate.evaluate(form.even, t) + univariate.evaluate([*form.odd, t * 0], t) * s
            curve = point.field(sketch.values[0]).subs({self.u: t, self.y: s})
            parts, shapes = [form.g2, form.g3, above, below, curve], shaper.elliptic
        else:
            above = univariate.evaluate(form.above, t)
            if isinstance(form, Entire):
                parts = [form.rate, above, below] if form.rate else [above, below]
                shapes = shaper.exponential if form.rate else shaper.rational
            elif form.square:
                parts, shapes = [form.square, above, below], shaper.hyperbolic
            else:
                parts = [homographic(e, len(form.above) - 1, point.field(1), t) for e in (above, below)]
                shapes = shaper.rational
        whole = Conditional.of(point, [*map(point.at, self.setting.frame), *map(point.field, parts)])
        conjugate = set(sketch.triangle) - {*self.setting.parameters}
        return self.presenter.solutions(_kind(form), whole, conjugate, shapes)

    def _truncation(self, form: Form) -> Truncation | None:
        """The truncation whose class of functions holds the solution."""
        if len(form.below) == 1 and not isinstance(form, Entire):
            return "weierstrass" if isinstance(form, Elliptic) else "one-family"
        if isinstance(form, Hyperbolic) and form.square and not any(form.below[:-1]):
            return "two-family"
        return None


def _kind(form: Form) -> Kind:
    if isinstance(form, Elliptic):
        return "elliptic"
    return "trigonometric" if (form.square if isinstance(form, Hyperbolic) else form.rate) else "rational"
