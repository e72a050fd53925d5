"""The stage that names a scalar ODE of first or second order."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.jets import leaders
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.text import factored, normalised, sum_text, text
from painleve_lsp.analysis.claims.verify import subequation_holds
from painleve_lsp.analysis.identify.forms import FORMS, PARAMETERS, Form
from painleve_lsp.analysis.identify.matching import Match, Matcher
from painleve_lsp.analysis.reading import Equations, read
from painleve_lsp.model import build
from painleve_lsp.model.expr import Expr, Name
from painleve_lsp.model.formula import read_formula
from painleve_lsp.model.plain import plain
from painleve_lsp.model.system import System
from painleve_lsp.model.walk import substitute
from painleve_lsp.results.block import Results
from painleve_lsp.results.identity import Identity


def run(system: System) -> Iterator[Results]:
    equations = read(system)
    tops = leaders(equations.polynomials, equations.unknowns)
    if equations.rates or equations.linear or len(tops) != 1 or len(tops[0].orders) not in (1, 2):
        return
    low, *between, high = equations.polynomials[0].coefficients(tops[0])
    found = None
    with suppress(GaveUp):
        if len(tops[0].orders) == 1 and not any(between):
            found = _binomial(equations, -low / high, len(between) + 1)
        elif not between:
            found = _second_order(equations, -low / high)
    if found is not None:
        yield Results(identity=found)


def _binomial(equations: Equations, right: Element, degree: int) -> Identity | None:
    """u'^degree = right."""
    (name,), (x,) = equations.unknowns, equations.system.variables
    u = equations.field.ring.symbol(name)
    if u in right.denominator().symbols():
        return None
    poly, slope = right.coefficients(u), str(equations.unknown(name).diff(x))
    if degree == 1 and len(poly) == 3:
        equation = sum_text(
            [(right.field(1), slope), *zip((-c for c in poly[::-1]), (f"{name}^2", name, "1"))]
        )
        return Identity("Riccati", equation)
    if any(c.diff(x) for c in poly) or not _is_elliptic(right, u, degree):
        return None
    if (degree, len(poly)) == (2, 4):
        return _weierstrass(equations, right, u)
    return Identity("elliptic", sum_text([(right.field(1), f"{slope}^{degree}"), (-right, "1")]))


def _is_elliptic(right: Element, u: Symbol, degree: int) -> bool:
    """Briot and Bouquet: each zero, and infinity, has the multiplicity degree (1 - 1/n) for an integer n."""
    factors = univariate.factor(right.field, right.coefficients(u))
    multiplicities = [*(k for _, k in factors), 2 * degree - right.degree(u)]
    return all(k == 0 or (0 < k < degree and degree % (degree - k) == 0) for k in multiplicities)


def _weierstrass(equations: Equations, right: Element, u: Symbol) -> Identity | None:
    field = equations.field
    *_, square, cube = right.coefficients(u)
    scale, shift = 4 / cube, -square / (cube * 3)
    g3, g2, *_ = (-c for c in (right.subs({u: scale * field(u) + shift}) / scale**2).coefficients(u))
    change = _Change(equations, scale, shift, field(1), field(0))
    return change.identity("elliptic", "V^2 - 4*U^3 + g2*U + g3", {"g2": g2, "g3": g3})


def _second_order(equations: Equations, right: Element) -> Identity | None:
    matcher = Matcher(equations, right)
    if right.degree(matcher.slope) > 2 or matcher.slope in right.denominator().symbols():
        return None
    for form in FORMS:
        found = filter(None, (_identity(equations, form, match) for match in matcher.matches(form)))
        if best := min(found, key=lambda i: (len(i.constraints), len(str(i.change))), default=None):
            return best
    return None


def _identity(equations: Equations, form: Form, match: Match) -> Identity | None:
    values = {name: match.named(value) for name, value in match.values.items()}
    change = _Change(equations, *(values[name] for name in ("lambda", "mu", "a", "b")))
    parameters = {name: values[name] for name in PARAMETERS if name in values}
    constraints = tuple(text(normalised(e)) for e in match.constraints)
    return change.identity(form.name, f"W - ({form.right})", parameters, constraints)


class _Change:
    """u = scale U + shift and X = rate x + origin. What does not change keeps its name."""

    def __init__(
        self, equations: Equations, scale: Element, shift: Element, rate: Element, origin: Element
    ) -> None:
        self.system = equations.system
        (u,), (x,), fresh = equations.unknowns, self.system.variables, equations.field.ring.fresh
        moved = bool(rate - 1 or origin)
        self.unknown = fresh("U") if moved or scale - 1 or shift else u
        self.variable = fresh("X") if moved else x
        one, position = equations.field(1), sum_text([(rate, x), (origin, "1")])
        self.formulas = {} if self.unknown == u else {u: sum_text([(scale, self.unknown), (shift, "1")])}
        self.formulas |= {} if self.variable == x else {self.variable: position}
        new = f"({sum_text([(one, u), (-shift, '1')])})/({factored(scale)})"
        slopes = (f"diff({new}, {x}, {k})/({factored(rate)})^{k}" for k in (1, 2))
        self.inverse = dict(zip("UXVW", (new, position, *slopes)))

    def identity(
        self, name: str, form: str, parameters: Mapping[str, Element], constraints: tuple[str, ...] = ()
    ) -> Identity | None:
        """`form` is in X, U and its derivatives V and W. None unless it gives the equation back."""
        values = {key: factored(value) for key, value in parameters.items()}
        original = self._written(form, values | self.inverse)
        if not subequation_holds(self.system, plain(original, self.system), constraints):
            return None
        table: dict[str, Expr] = {key: read_formula(value, self.system) for key, value in values.items()}
        table |= {"U": Name(self.unknown), "X": Name(self.variable)}
        table |= {key: build.derivative(table["U"], [self.variable] * k) for k, key in enumerate("VW", 1)}
        equation = plain(substitute(read_formula(form), table), self.system)
        return Identity(name, equation, self.formulas, values, constraints)

    def _written(self, form: str, values: Mapping[str, str]) -> Expr:
        return substitute(read_formula(form), {k: read_formula(v, self.system) for k, v in values.items()})
