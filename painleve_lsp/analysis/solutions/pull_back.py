"""Changes of variables u = l(x) U(X) + m(x) that make ODEs autonomous, or autonomous in another way.

With l'/l and X''/X' constant, or multiples of 1/x, the coefficients of the new equations are in constant
ratios if some polynomials in the exponents vanish. A solution for U then gives one for u, in which the origin
of X is a constant of integration. Conte and Musette, The Painlevé Handbook, 3.1.1.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import prod

from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.field import Element, normalised
from painleve_lsp.algebra.generators import exponent_of, varying
from painleve_lsp.algebra.jets import split
from painleve_lsp.algebra.solve import solve
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.analysis.solutions.changes import PullBack
from painleve_lsp.analysis.solutions.locus import Conditional
from painleve_lsp.analysis.solutions.present import is_on_principal_branch
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.travelling_wave import is_autonomous
from painleve_lsp.analysis.solutions.writing import call, linear_form, scaled, symbol, tree
from painleve_lsp.model import build
from painleve_lsp.model.expr import Expr, Name

Monomial = tuple[int, ...]


def autonomous_forms(setting: Setting) -> Iterator[Setting]:
    """The autonomous equations for U. Raises GaveUp."""
    if setting.changes or setting.phases or setting.system.functions:
        return
    x = setting.field.symbol(setting.variable)
    functions = {s for p in setting.polynomials for s in varying(p) if not s.depends} - {*x.symbols()}
    if any(exponent_of(setting.field, s) is None for s in functions):
        return
    if is_autonomous(setting):
        gauges = [_Gauge(setting, False, (0,) if setting.is_scalar else ())]
    else:
        gauges = [_Gauge(setting, not functions, (0, 1) if functions else (-2, -1, 0, 1, 2))]
        gauges += [] if functions else [_Gauge(setting, False, (0, 1))]
    for gauge in gauges:
        if found := [form for point in gauge.solved() if (form := gauge.changed(point))]:
            yield from found
            return


@dataclass
class _Gauge:
    """l and X' are powers of x if `is_power`, and else exponentials. m has the powers `degrees` of x."""

    setting: Setting
    is_power: bool
    degrees: tuple[int, ...]

    def __post_init__(self) -> None:
        setting, field = self.setting, self.setting.field
        self.x = x = field.symbol(setting.variable)
        self.unit = 1 / x if self.is_power else field(1)
        self.rate = symbol(field, "rate")
        self.exponents = {u: symbol(field, f"l{u.name}") for u in setting.unknowns}
        self.coefficients = {
            u: [symbol(field, f"m{k}{u.name}") for k in self.degrees] for u in setting.unknowns
        }
        self.shifts = {
            u: field.dot((field(c), x**k) for c, k in zip(row, self.degrees))
            for u, row in self.coefficients.items()
        }
        self.jets = [s for u in setting.unknowns for s in setting.jets(u)]
        self.tables = [self._terms(p) for p in setting.polynomials]

    def _growth(self, monomial: Monomial) -> Element:
        """The logarithmic derivative of the factors l and X' that go with a monomial in the jets of U."""
        field, exponents = self.setting.field, {u.base: e for u, e in self.exponents.items()}
        rates = (field(exponents[s.base]) + field(self.rate) * len(s.orders) for s in self.jets)
        return field.dot((rate, self.unit * k) for rate, k in zip(rates, monomial))

    def _terms(self, polynomial: Element) -> dict[Monomial, Element]:
        """The coefficients of the equation for U, without those factors."""
        setting, field, table = self.setting, self.setting.field, {}
        for u in setting.unknowns:
            value, shift = field(u), self.shifts[u]
            for jet in setting.jets(u):
                table[jet] = value + shift
                growth = field.dot(
                    (c * self._growth(m), field(self.jets[m.index(1)]))
                    for m, c in value.terms(self.jets).items()
                )
                value, shift = value.diff(setting.variable) + growth, shift.diff(setting.variable)
        return field(polynomial).subs(table).numerator().terms(self.jets)

    def solved(self) -> list[Component]:
        setting, variable = self.setting, self.setting.variable
        equations, nonzero = [], [*setting.nonzero]
        for terms in self.tables:
            first = max(
                terms, key=lambda m: (max((len(s.orders) for s, k in zip(self.jets, m) if k), default=0), m)
            )
            top = terms[first]
            nonzero += [top]
            for m, c in terms.items():
                change = (
                    c.diff(variable) * top
                    - c * top.diff(variable)
                    + c * top * (self._growth(m) - self._growth(first))
                )
                equations += split(change, varying(change))
        if is_autonomous(setting):
            nonzero.append(setting.field(self.rate))
        log_step("change of variables", equations)
        shifts = (c for row in self.coefficients.values() for c in row)
        unknowns = [*shifts, *self.exponents.values(), *setting.integration, self.rate, *setting.adjustable]
        points = solve(setting.field, equations, list(dict.fromkeys(unknowns)), nonzero)
        return [self._simplest(point, nonzero) for point in points]

    def _simplest(self, point: Component, nonzero: list[Element]) -> Component:
        """With the free constants of the change at zero where they can be. Any one change serves."""
        own = [*(c for row in self.coefficients.values() for c in row), self.rate, *self.exponents.values()]
        for constant in (s for s in own if s in point.free):
            equations = [*point.equations, point.base(constant)]
            smaller = solve(point.base, equations, [*point.values, *point.free], nonzero)
            is_fixed = any(
                point.triangle[s].degree(constant) for s in self.setting.adjustable if s in point.triangle
            )
            if smaller and not is_fixed:
                return self._simplest(smaller[0], nonzero)
        return point

    def changed(self, point: Component) -> Setting | None:
        """None if the equation for U is linear."""
        setting, field = self.setting, self.setting.field
        values = [
            *setting.speeds,
            field(self.rate),
            *map(field, self.exponents.values()),
            *self.shifts.values(),
        ]
        moving = {s for terms in self.tables for c in terms.values() for s in varying(c)}
        polynomials = []
        for terms in self.tables:
            monomials = (prod((field(s) ** k for s, k in zip(self.jets, m)), start=field(1)) for m in terms)
            kept = (c.subs(dict.fromkeys(moving, 1)) if point.at(c) else field(0) for c in terms.values())
            polynomials.append(field.dot(zip(kept, monomials)))
        case = (
            Conditional.of(point, map(point.at, (*values, *polynomials))).pruned(setting.parameters).named()
        )
        if not is_on_principal_branch(setting, case):
            return None
        size, count = len(setting.speeds), len(setting.unknowns)
        speeds, (rate, *parts) = case.parts[:size], case.parts[size:]
        names, variable = [u.name for u in setting.unknowns], linear_form(speeds, setting.system.variables)
        back = PullBack(
            build.add(self._primitive(rate, variable), Name(field.ring.fresh("X0"))),
            {name: self._factor(exponent, variable) for name, exponent in zip(names, parts)},
            {name: tree(shift) for name, shift in zip(names, parts[count:])},
            tuple(case.equations(setting.nonzero)),
            tuple(case.where()),
        )
        changed = setting.derived(
            polynomials=[normalised(p) for p in parts[2 * count :]],
            parameters=[],
            constants=[],
            speeds=[field(1)],
            pull_back=back,
            wave=None,
        )
        return None if changed.is_linear else changed

    def _factor(self, exponent: Element, variable: Expr) -> Expr:
        if not exponent:
            return build.ONE
        return (
            build.power(variable, tree(exponent))
            if self.is_power
            else call("exp", scaled(exponent, variable))
        )

    def _primitive(self, rate: Element, variable: Expr) -> Expr:
        """X."""
        if self.is_power:
            return (
                call("log", variable)
                if rate == -1
                else scaled(1 / (rate + 1), self._factor(rate + 1, variable))
            )
        return scaled(1 / rate, self._factor(rate, variable)) if rate else variable
