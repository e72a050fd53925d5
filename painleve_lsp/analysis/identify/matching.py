"""The change u = λU + μ, X = a x + b that takes u'' = F(x, u, u') to a normal form.

The coefficients of u'^2, u' and 1 are matched in turn, so that each polynomial system is small. μ is
a constant, plus the function of x that centres the equation.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.evaluate import Evaluator
from painleve_lsp.analysis.identify.forms import PARAMETERS, Form
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.model.formula import read_formula
from painleve_lsp.model.walk import names

# The constants of the change, with their values in the identity.
_IDENTITY = {"a": 1, "lambda": 1, "mu": 0, "b": 0}


@dataclass(frozen=True)
class Match:
    """`values` has the constants of the change and the form's parameters, in the `free` ones."""

    field: Field
    values: dict[str, Element]
    free: tuple[Symbol, ...]
    history: tuple[Component, ...] = ()

    def on(self, component: Component) -> Match:
        values = {name: component.at(value) for name, value in self.values.items()}
        return Match(component.field, values, component.free, (*self.history, component))

    def named(self, value: Element) -> Element:
        for component in reversed(self.history):
            value = value.subs(component.names)
        return value

    @property
    def constraints(self) -> list[Element]:
        """The equations of the algebraic constants."""
        return [self.named(e) for c in self.history for s, e in c.triangle.items() if e.degree(s) > 1]


class Matcher:
    def __init__(self, equations: Equations, right: Element) -> None:
        self.system = equations.system
        self.field = field = equations.field
        self.variable = equations.system.variables[0]
        self.u = equations.unknown(equations.unknowns[0])
        (self.slope,) = self.u.diff(self.variable).symbols()
        self.right = right
        self.centre = _centre(right, self.u.symbols()[0], self.slope, self.variable)
        self.symbols = {name: field.ring.symbol(field.ring.fresh(name)) for name in _IDENTITY}

    def matches(self, form: Form) -> Iterator[Match]:
        field, used = self.field, names(read_formula(form.right))
        symbols = {name: field.ring.symbol("#" + name) for name in PARAMETERS if name in used}
        symbols |= {name: self.symbols[name] for name in ("b", "mu", "lambda", "a")}
        found = [Match(field, {name: field(s) for name, s in symbols.items()}, tuple(symbols.values()))]
        for power in (2, 1):
            found = [m.on(c) for m in found for c in _solved(m, self._equations(form, m, power))]
        for match in found:
            for done in _simplest(match, self._equations(form, match, 0)):
                if all(any(done.values[name] for name in group) for group in form.essential):
                    yield replace(done, values=done.values | {"mu": done.values["mu"] + self.centre})

    def _equations(self, form: Form, match: Match, power: int) -> list[Element]:
        field, values, x = match.field, match.values, self.variable
        scale, rate = values["lambda"], values["a"]
        new = {
            "U": (self.u - self.centre - values["mu"]) / scale,
            "V": (field(self.slope) - self.centre.diff(x)) / (scale * rate),
            "X": rate * field.symbol(x) + values["b"],
        }
        # The parameters multiply no derivative.
        parameters = {name: field(0) if power else values[name] for name in PARAMETERS if name in values}
        normal = Evaluator(self.system, field, new | parameters)(read_formula(form.right))
        sides = (field(self.right) - self.centre.diff(x, x), normal * scale * rate**2)
        ours, theirs = (side.terms([self.slope]).get((power,), field(0)) for side in sides)
        difference = (ours - theirs).numerator()
        return list(difference.terms([s for s in difference.symbols() if field(s).diff(x)]).values())


def _centre(right: Element, u: Symbol, slope: Symbol, variable: str) -> Element:
    """The only pole in u, or the mean of the zeros of a polynomial, if that depends on x."""
    poles = [f for f, _ in right.denominator().factors() if f.degree(u)]
    poly = poles[0].coefficients(u) if len(poles) == 1 else [] if poles else right.coefficients(u)
    centre = -poly[-2] / (poly[-1] * (len(poly) - 1)) if len(poly) > 1 else right.field(0)
    return centre if slope not in centre.symbols() and centre.diff(variable) else right.field(0)


def _solved(match: Match, equations: Sequence[Element]) -> list[Component]:
    return solve(
        match.field, equations, match.free, [match.values["lambda"], match.values["a"]], ordered=True
    )


def _simplest(match: Match, equations: list[Element]) -> Iterator[Match]:
    """Each constant takes its value in the identity, where the equations leave that open."""
    found = _solved(match, equations)
    for name, plain in _IDENTITY.items() if found else ():
        narrower = [*equations, match.values[name] - plain]
        if components := _solved(match, narrower):
            equations, found = narrower, components
    return (match.on(component) for component in found if not component.free)
