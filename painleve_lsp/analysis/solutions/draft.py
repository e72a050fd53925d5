"""A closed form with its constants named, on its way to the block's own unknowns."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.elementary import split_power
from painleve_lsp.algebra.errors import Undefined
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.ansatz import Ansatz
from painleve_lsp.analysis.solutions import changes
from painleve_lsp.analysis.solutions.families import COSH, JACOBI, ClosedForm, Course, Family, Quotient
from painleve_lsp.analysis.solutions.locus import Conditional
from painleve_lsp.analysis.solutions.quadrature import Primitive, primitive
from painleve_lsp.analysis.solutions.real_axis import lowest_terms, real_factors
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.writer import Writer, is_circular
from painleve_lsp.analysis.solutions.writing import (
    call,
    generators,
    length,
    linear_form,
    placeholders,
    raised,
    scaled,
    tree,
)
from painleve_lsp.formula.trees import is_complex
from painleve_lsp.model import build
from painleve_lsp.model.calculus import conjugate
from painleve_lsp.model.expr import Call, Expr, Imaginary, Name, Number, Power

_COST_OF_A_CONSTANT = 12
_LONGEST_SPEED = 40


@dataclass(frozen=True, eq=False)
class Draft:
    """One way to write a solution. Its elements are those of the field of the case's point."""

    setting: Setting
    family: Family
    case: Conditional

    @cached_property
    def moduli(self) -> list[Element]:
        return self._split[0]

    @cached_property
    def _split(self) -> tuple[list[Element], list[Quotient]]:
        return ClosedForm(self.family, self.case).split(self.case.values, len(self.setting.frame))

    @cached_property
    def values(self) -> dict[Symbol, Quotient]:
        """Those of the setting's unknowns, then those that it eliminated. Raises Undefined."""
        setting, point = self.setting, self.case.point
        values = dict(zip(setting.unknowns, self._split[1]))
        if not setting.eliminated:
            return values
        base = point.base
        functions = self.family.functions(base, *map(point.named, self.moduli))
        put = Ansatz(functions, {u: point.named(v.above) / point.named(v.below) for u, v in values.items()})
        frame = setting.in_frame(self.case.parts)
        for unknown, value in setting.eliminated.items():
            top, bottom = (put(base(e).subs(frame)) for e in (value.numerator(), value.denominator()))
            if not point.at(bottom.numerator()):
                raise Undefined
            values[unknown] = self._simplified(top / bottom)
        return values

    def _simplified(self, value: Element) -> Quotient:
        """In lowest terms, with s in the denominator only where the family's writer allows it."""
        point, (t, s) = self.case.point, placeholders(value.field)
        functions = self.family.functions(point.field, *self.moduli)
        above, below = (point.at(e) for e in (value.numerator(), value.denominator()))
        if below.degree(s) and self.family is not JACOBI and (below.degree(t) or self.family is not COSH):
            mirrored = below.subs({s: -point.field(s)})
            above, below = (functions.reduced(e * mirrored) for e in (above, below))
        if any(e.degree(f) for e in (above, below) for f in generators(value.field)[1:]):
            return Quotient(functions.reduced(above), below)
        return lowest_terms(Quotient(above, below))

    @cached_property
    def courses(self) -> dict[Symbol, Course | None]:
        return {unknown: self.family.course(value, self.moduli) for unknown, value in self.values.items()}

    @cached_property
    def writer(self) -> Writer:
        """A long speed is given a name, unless a free constant can make its denominator vanish."""
        setting, base = self.setting, self.case.base
        if setting.pull_back:
            return Writer(base, setting.pull_back.argument, setting.doubtful)
        *speeds, last = self.case.parts[: len(setting.speeds)]
        definitions = {}
        is_safe = {*last.denominator().symbols()} <= {*setting.parameters}
        if speeds and is_safe and length(scaled(last)) > _LONGEST_SPEED:
            c = base(setting.constant("c"))
            if c.symbols()[0] not in self.case.symbols():
                definitions[c], last = -last, -c
        return Writer(
            base, linear_form([*speeds, last], setting.system.variables), setting.doubtful, definitions
        )

    def _written(self, value: Quotient) -> Expr:
        named = self.case.point.named
        return self.family.written(self.writer, Quotient(*map(named, value)), [*map(named, self.moduli)])

    @cached_property
    def formulas(self) -> dict[Symbol, Expr]:
        """The functions that were solved for."""
        return {unknown: self._written(value) for unknown, value in self.values.items()}

    @cached_property
    def is_complex(self) -> bool:
        return any(map(is_complex, self.formulas.values()))

    @cached_property
    def length(self) -> int:
        total = sum(map(length, self.formulas.values()))
        total += sum(len(str(value)) for value in self.writer.definitions.values())
        return total + sum(len(str(e)) + _COST_OF_A_CONSTANT for e in self.case.triangle.values())

    @property
    def curve(self) -> Element:
        """The subequation that it lies on, or zero."""
        return self.case.parts[len(self.setting.frame) - 1]

    def here(self, value: Element) -> Element:
        """An element in the setting's parameters and constants, at their values in this solution."""
        return self.case.point.at(self.case.base(value).subs(self.setting.in_frame(self.case.parts)))

    @cached_property
    def phases(self) -> dict[str, Primitive]:
        """The primitive of J/M for each chirped unknown. Raises GaveUp."""
        found = {}
        for unknown, modulus in self.values.items():
            if isinstance(change := self.setting.changes.get(unknown.name), changes.SquaredModulus):
                current = self.values[change.current]
                slope = Quotient(current.above * modulus.below, current.below * modulus.above)
                found[unknown.name] = primitive(self.family, slope, self.moduli, self.case.point, self.writer)
        return found

    def restored(self) -> dict[str, Expr]:
        """The block's unknowns, each complex one followed by its conjugate. Raises GaveUp."""
        by_name = {unknown.name: unknown for unknown in self.values}
        names = (u.name for u in self.setting.system.unknowns if u.name in by_name)
        values = {name: self._unchanged(by_name[name]) for name in names}
        if back := self.setting.pull_back:
            return {
                u: build.add(build.multiply(back.factors[u], e), back.shifts[u]) for u, e in values.items()
            }
        return dict(pair for name, value in values.items() for pair in self._with_phase(name, value))

    def _unchanged(self, unknown: Symbol) -> Expr:
        formula, named = self.formulas[unknown], self.case.point.named
        match self.setting.changes.get(unknown.name):
            case changes.Exponential(rate):
                return scaled(named(1 / self.here(rate)), call("log", formula))
            case changes.Tangent(rate, turned):
                return _angle(formula, named(1 / self.here(rate)), turned)
            case changes.Raised(power):
                return self._root(unknown, named(self.here(power)))
            case changes.SquaredModulus():
                return self._root(unknown, self.case.base(2))
            case changes.Slope():
                found = primitive(
                    self.family, self.values[unknown], self.moduli, self.case.point, self.writer
                )
                return build.add(found.rest, self.writer.times(found.slope))
        return formula

    def radicand(self, unknown: Symbol, power: Element) -> tuple[list[Expr], Quotient]:
        """The factors that come out of a root of this index, and what stays under it.

        tanh is smooth, where the root of its square is not. So are cn and sinh(x/2), for those of 1 - sn² and
        of cosh(x) - 1.
        """
        value, field, index = self.values[unknown], self.case.point.field, power.rational()
        t, s, d = generators(field)
        outside: list[Expr] = []
        if index is None or index.denominator > 1 or any(e.degree(f) for e in value for f in (s, d)):
            return outside, value
        z, one, above = field(t), field(1), value.above
        pieces = real_factors(field, above.coefficients(t)) if above.degree(t) else []
        roots = [
            (whole ** int(index), self._written(Quotient(whole, one)))
            for piece, times in pieces
            if times >= index and piece[0] ** 2 != 1
            for whole in [univariate.evaluate(piece, z) ** int(times // index)]
        ]
        if index == 2 and self.family is JACOBI and not above.subs({t: 1}) and not above.subs({t: -1}):
            roots.append((1 - z**2, self._written(Quotient(field(s), one))))
        if index == 2 and self.family is COSH and not is_circular(self.moduli[0]) and not above.subs({t: 1}):
            roots.append(
                ((z - 1) / 2, call("sinh", self.writer.times(self.case.point.named(self.moduli[0]) / 2)))
            )
        for square, root in roots:
            quotient = univariate.divide(above.coefficients(t), univariate.monic(square.coefficients(t)))[0]
            above = univariate.evaluate(quotient, z) / square.coefficients(t)[-1]
            outside.append(root)
        return outside, Quotient(above, value.below)

    def _root(self, unknown: Symbol, power: Element) -> Expr:
        number, formula, field = power.rational(), self.formulas[unknown], self.case.point.field
        if number is None or number.denominator > 1:
            return build.power(formula, scaled(1 / power))
        outside, value = self.radicand(unknown, power)
        coefficient, factors = build.split_coefficient(self._written(value) if outside else formula)
        inside: list[Expr] = [build.number(coefficient)]
        for factor in factors:
            times = (build.integer(factor.exponent) or 1) if isinstance(factor, Power) else 1
            if isinstance(factor, Power) and times % number == 0:
                outside.append(raised(factor.base, int(times // number)))
            else:
                inside.append(factor)
        outside.sort(key=lambda factor: not isinstance(factor, Name))
        return build.multiply(_radical(build.multiply(*inside), int(number), field), *outside)

    def _with_phase(self, name: str, amplitude: Expr) -> Iterator[tuple[str, Expr]]:
        setting = self.setting
        if name not in setting.phases:
            yield name, amplitude
            return
        size = len(setting.speeds)
        start = size * (1 + list(setting.phases).index(name))
        numbers, chirp = list(self.case.parts[start : start + size]), self.phases.get(name)
        if chirp is not None:
            point = self.case.point
            numbers = [point.named(point.at(k + chirp.slope * v)) for k, v in zip(numbers, self.case.parts)]
        angle = build.add(chirp.rest if chirp else build.ZERO, linear_form(numbers, setting.system.variables))
        wave = build.ONE if angle == build.ZERO else call("exp", build.multiply(Imaginary(), angle))
        value, pairs = build.multiply(amplitude, wave), dict(setting.system.conjugates)
        yield name, value
        yield pairs[name], conjugate(value, pairs)

    @property
    def through(self) -> Expr | None:
        """The function of the first unknown that was solved for, unless it is the unknown itself."""
        unknown = self.setting.unknowns[0]
        u, named = Name(unknown.name), self.case.point.named
        match self.setting.changes.get(unknown.name):
            case changes.Exponential(rate):
                return call("exp", scaled(named(self.here(rate)), u))
            case changes.Tangent(rate):
                return call("tan", scaled(named(self.here(rate)) / 2, u))
            case changes.Raised(power):
                return build.power(u, tree(named(self.here(power))))
            case changes.SquaredModulus():
                return build.multiply(u, Name(dict(self.setting.system.conjugates)[unknown.name]))
            case changes.Slope():
                return build.derivative(u, [self.setting.variable])
        return None


def _radical(radicand: Expr, index: int, field: Field) -> Expr:
    if isinstance(radicand, Number) and radicand.value > 0:
        outside, inside = split_power(field(radicand.value), index)
        if inside == 1 or outside != 1:
            return scaled(outside, build.ONE if inside == 1 else _radical(tree(inside), index, field))
    return call("sqrt", radicand) if index == 2 else build.power(radicand, raised(build.number(index), -1))


def _angle(tangent: Expr, scale: Element, turned: bool) -> Expr:
    """The scale times 2 atan, plus π if `turned`. π + 2 atan(sinh z) is 4 atan(exp z)."""
    sign, factors = build.split_coefficient(tangent)
    if (
        turned
        and abs(sign) == 1
        and isinstance(wave := factors[0], Call)
        and (wave.function, factors[1:]) == ("sinh", ())
    ):
        return scaled(
            scale * 4, call("atan", call("exp", build.multiply(build.number(sign), *wave.arguments)))
        )
    return build.add(scaled(scale * int(turned), Name("pi")), scaled(scale * 2, call("atan", tangent)))
