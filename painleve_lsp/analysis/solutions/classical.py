"""Riccati subequations and rational solutions of one ODE that is not autonomous.

These are the classical solutions of the Painlevé equations. Conte and Musette, Elliptic general analytic
solutions, section 7.2.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import prod

from painleve_lsp.algebra import limits, univariate
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, normalised
from painleve_lsp.algebra.generators import varying
from painleve_lsp.algebra.jets import Substitution, isolated, split
from painleve_lsp.algebra.linear import determinant, solve_linear
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.analysis.claims.verify import subequation_holds
from painleve_lsp.analysis.solutions import present
from painleve_lsp.analysis.solutions.families import RATIONAL, ClosedForm
from painleve_lsp.analysis.solutions.locus import Conditional, everywhere
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.shares import Shares
from painleve_lsp.analysis.solutions.travelling_wave import NoSearch
from painleve_lsp.analysis.solutions.writing import expanded, placeholders, positively, scaled, symbol, tree
from painleve_lsp.model import build
from painleve_lsp.model.expr import Name
from painleve_lsp.results.solutions import Coverage, Linearisation, Omission, Solution, Subequation

_GROWTH = (1, 0, -1, 2, -2)  # the powers of x like which a rational solution may behave at infinity
_SPARE_TERMS = 3


class ClassicalSearch:
    """Raises NoSearch for a PDE. A system gets no search here, and only its gap."""

    def __init__(self, setting: Setting, shares: Shares) -> None:
        if len(setting.system.variables) > 1 or setting.system.conjugates:
            raise NoSearch("non-autonomous")
        self.setting, self.shares = setting, shares
        self.subequations: list[Subequation] = []
        self.solutions: list[Solution] = []
        self.x = setting.field.ring.symbol(setting.variable)
        default = limits.RATIONAL_POLES_WITH_PARAMETERS if setting.parameters else limits.RATIONAL_POLES
        self.degree = setting.system.options.degree or default.most
        self._unfinished: set[int] = set()
        self._presenter = present.Presenter(setting, shares)

    def run(self) -> Iterator[None]:
        setting = self.setting
        if not setting.is_scalar or setting.changes:
            return
        try:
            with self.shares.step():
                self.subequations += self._riccati()
        except GaveUp:
            self._unfinished.add(1)
        yield
        if any(
            s is not self.x and s.base != setting.unknowns[0].base for s in varying(setting.polynomials[0])
        ):
            return
        starts = [series for growth in _GROWTH for series in self._at_infinity(growth)]
        for poles in range(self.degree + 1):
            for series in starts:
                try:
                    if self.shares.spent():
                        raise GaveUp("the work allowed")
                    with self.shares.step(1 / 4):
                        self._rational(series, poles)
                except GaveUp:
                    self._unfinished.add(poles)
                    starts = [other for other in starts if other is not series]
            yield

    def coverage(self) -> Coverage:
        omissions = (Omission("non-autonomous"), *self.setting.omissions)
        return Coverage(self.degree, omissions, tuple(sorted(self._unfinished)), self.setting.assumptions)

    def _riccati(self) -> Iterator[Subequation]:
        """u' = (a u² + b u + c)/D, with a, b and c linear in x. D vanishes at the fixed singularities."""
        setting, field, (polynomial,) = self.setting, self.setting.field, self.setting.polynomials
        u, y, *higher = setting.jets(setting.unknowns[0])
        if not higher:
            slope = isolated(polynomial, y)
            if slope is not None and slope.degree(u) == 2 and not slope.denominator().degree(u):
                yield from self._written(everywhere(field), slope)
            return
        leading = polynomial.coefficients(higher[-1])[-1].factors()
        below = prod((f for f, _ in leading if varying(f) == [self.x]), start=field(1))
        unknowns = [symbol(field, f"a{k}") for k in range(6)]
        slope = field.dot(
            (field(a), field(u) ** (2 - k // 2) * field(self.x) ** (k % 2)) for k, a in enumerate(unknowns)
        )
        residual = field.with_rules({y: slope / below}).rewritten(polynomial)
        equations = split(residual, varying(residual))
        log_step("Riccati subequation", equations)
        nonzero = [*setting.nonzero, slope.coefficients(u)[-1]]
        for point in solve(field, equations, [*setting.adjustable, *unknowns], nonzero):
            yield from self._written(point, point.at(slope / below))

    def _written(self, point: Component, slope: Element) -> Iterator[Subequation]:
        """u = -ψ'/(aψ) turns u' = a u² + b u + c into ψ'' - (a'/a + b) ψ' + a c ψ = 0."""
        setting = self.setting
        u, y = setting.jets(setting.unknowns[0])[:2]
        found = Conditional.of(point, [slope]).pruned(setting.parameters)
        for constant in found.working():
            found = found.exchanged(constant, setting.parameters, setting.nonzero)
        found = found.pruned(setting.parameters)
        for case in (case.named() for case in found.explicit(found.working())):
            field, name = case.base, setting.field.ring.fresh("psi")
            c, b, a = field(case.parts[0]).coefficients(u)
            psi = field.symbol(name, [setting.variable])
            first, second = psi.diff(setting.variable), psi.diff(setting.variable, setting.variable)
            linear = second - (a.diff(setting.variable) / a + b) * first + a * c * psi
            names = {jet: tree(field(jet)) for jet in (y, u)}
            formulas = (
                expanded(positively(normalised(field(y) - case.parts[0]), names), names),
                scaled(-1 / a, build.divide(tree(first), Name(name))),
                expanded(linear.numerator(), {e.symbols()[0]: tree(e) for e in (second, first, psi)}),
            )
            expr, *rest = map(setting.text, formulas)
            constraints, where = present.conditions(setting, case, {})
            if subequation_holds(setting.original, expr, where):
                yield Subequation(expr, 1, 0, constraints, where, Linearisation(name, *rest))
            else:
                setting.omit("unconfirmed")

    def _at_infinity(self, growth: int) -> Iterator[_SeriesAtInfinity]:
        setting, field = self.setting, self.setting.field
        lead = symbol(field, "a0")
        try:
            with self.shares.step(1 / 4):
                put = Substitution(field, {setting.unknowns[0].name: field(lead) * field(self.x) ** growth})
                value = put(setting.polynomials[0])
                dominant = value.numerator().coefficients(self.x)[-1:] if value else []
                points = solve(field, dominant, [lead, *setting.adjustable], [field(lead), *setting.nonzero])
                found = [_SeriesAtInfinity(setting, point, growth, point.at(field(lead))) for point in points]
        except GaveUp:
            self._unfinished.add(0)
            return
        yield from found

    def _rational(self, series: _SeriesAtInfinity, poles: int) -> None:
        """It is a fraction with so many poles if the Hankel determinants of its tail vanish (Kronecker)."""
        setting, point = self.setting, series.point
        if poles < -series.growth:
            return
        spare = _SPARE_TERMS + len(point.free)
        tail = [series.coefficient(-k) for k in range(1, 2 * poles + spare + 1)]
        if not point.free and not series.free:
            hankel = []
        else:
            rows = range(poles + 1)
            hankel = [
                determinant(point.field, [[tail[n + i + j] for j in rows] for i in rows])
                for n in range(spare)
            ]
        equations = [*point.triangle.values(), *(point.named(e) for e in (*hankel, *series.conditions))]
        unknowns = [*series.free, *point.values, *point.free]
        nonzero = [*setting.nonzero, setting.field(symbol(setting.field, "a0"))]
        nonzero += [point.named(c).denominator() for c in tail]
        log_step("rational solution", equations, poles=poles)
        for case in solve(setting.field, equations, unknowns, nonzero):
            terms = [
                case.at(point.named(series.coefficient(k)))
                for k in range(max(series.growth, 0), -len(tail) - 1, -1)
            ]
            if found := _fraction(terms, max(series.growth, 0), poles):
                self._take(case, *found, unknowns, nonzero)

    def _take(
        self, case: Component, above: Element, below: Element, unknowns: list[Symbol], nonzero: list[Element]
    ) -> None:
        """On the part of the case on which the fraction solves the equation."""
        setting, t = self.setting, placeholders(case.field)[0]
        value = (above / below).subs({t: case.field(self.x)})
        residual = Substitution(case.field, {setting.unknowns[0].name: value})(
            case.at(setting.polynomials[0])
        )
        equations = [*case.triangle.values(), *map(case.named, split(residual, [self.x]))]
        parts = [case.named(e) for e in (above, below)]
        nonzero = [*nonzero, *(e.denominator() for e in parts)]
        for point in (
            solve(setting.field, equations, unknowns, nonzero) if value.diff(setting.variable) else ()
        ):
            found = Conditional.of(point, map(point.at, (*setting.frame, *parts)))
            for constant in found.working():
                found = found.exchanged(constant, setting.parameters, setting.nonzero)
            for conjugate in self._presenter.conjugates(found, found.working()):
                self.solutions += self._presenter.solutions(
                    self._presenter.drafts([ClosedForm(RATIONAL, conjugate)])
                )


def _fraction(terms: Sequence[Element], degree: int, poles: int) -> tuple[Element, Element] | None:
    """The fraction in t with exactly so many poles whose series, from t^degree down, begins with the terms.

    >>> from painleve_lsp.algebra.field import Field, Ring
    >>> K = Field(Ring(["x"]))
    >>> _fraction([K(c) for c in (0, 1, 2, 4, 8)], 0, 1)
    (1, #t - 2)
    """
    field, tail = terms[0].field, terms[degree + 1 :]
    rows = range(len(tail) - poles)
    found = solve_linear(field, [tail[n : n + poles] for n in rows], [-tail[n + poles] for n in rows])
    if found.residuals or found.kernel:
        return None
    below, t = [field(1), *found.particular[::-1]], field(placeholders(field)[0])
    above = [field.dot(zip(below, terms[n::-1])) for n in range(degree + poles + 1)]
    return univariate.evaluate(above[::-1], t), univariate.evaluate(below[::-1], t)


class _SeriesAtInfinity:
    """u = x^growth (c_0 + c_1/x + ...). A coefficient that the equation leaves open is among the `free`."""

    def __init__(self, setting: Setting, point: Component, growth: int, lead: Element) -> None:
        self.point, self.growth = point, growth
        self.free: list[Symbol] = []
        self.conditions: list[Element] = []
        self._name, self._x = setting.unknowns[0].name, setting.field.ring.symbol(setting.variable)
        self._polynomial = point.at(setting.polynomials[0])
        self._known = [lead]

    def coefficient(self, power: int) -> Element:
        while len(self._known) <= self.growth - power:
            self._known.append(self._next())
        return self._known[self.growth - power] if power <= self.growth else self.point.field(0)

    def _next(self) -> Element:
        """The new term enters the equation first at some power of x, and must cancel what stands there."""
        field, x = self.point.field, self.point.field(self._x)
        known = field.dot((c, x ** (self.growth - k)) for k, c in enumerate(self._known))
        put, term = Substitution(field, {self._name: known}), x ** (self.growth - len(self._known))
        jets = [s for s in self._polynomial.symbols() if s.base == self._name]
        slopes = [(put(self._polynomial.partial(s)), term.diff(*s.orders)) for s in jets]
        levels = [self._degree(a * b) for a, b in slopes if a and b]
        residual, level = put(self._polynomial), max(levels, default=None)
        pivot = self._part(field.dot(slopes), level) if level is not None else field(0)
        right = self._part(residual, level) if level is not None else field(0)
        if pivot:
            return -right / pivot
        self.conditions += [right] if right else []
        self.free.append(symbol(field, f"a{len(self._known)}"))
        return field(self.free[-1])

    def _degree(self, value: Element) -> int:
        return value.degree(self._x) - value.denominator().degree(self._x)

    def _part(self, value: Element, power: int) -> Element:
        """The coefficient of a power of x in a Laurent polynomial."""
        below = value.denominator().coefficients(self._x)
        return value.numerator().terms([self._x]).get((power + len(below) - 1,), below[0] * 0) / below[-1]
