"""Hirota's bilinear form, from the singular part transformation on a constant solution."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations_with_replacement

from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import varying
from painleve_lsp.algebra.jets import jets, split
from painleve_lsp.analysis.truncation.bell import binary_bell
from painleve_lsp.analysis.truncation.darboux import transformation
from painleve_lsp.analysis.truncation.links import LOG, RATIO
from painleve_lsp.analysis.truncation.setting import Operator, Setting, SingularPart, hidden
from painleve_lsp.analysis.truncation.vacuum import points, unknown_constants, vacua
from painleve_lsp.formula import trees
from painleve_lsp.formula.text import monomial_text, sum_text
from painleve_lsp.model import build
from painleve_lsp.model.expr import Name
from painleve_lsp.model.plain import plain
from painleve_lsp.results.truncation import Bilinear, Hirota

_SUM = hidden("rho")


def bilinear(setting: Setting, part: SingularPart) -> Bilinear | None:
    """Hirota's form, for one unknown (Conte and Musette, The Painlevé Handbook, appendix E).

    The linear terms of the equation for log(tau) give the operator, and substitution decides.
    """
    if len(setting.unknowns) > 1 or not setting.autonomous:
        return None
    for field, vacuum in vacua(setting, part.field):
        if setting.equations.rates:
            found = _exponential(setting, field, part, vacuum) if part.opposed else None
        else:
            found = _polynomial(setting, field, part, vacuum)
        if found is not None:
            return found
    return None


def bilinear_system(setting: Setting) -> Bilinear | None:
    """With u = g/f for each unknown: P(D) g.f = 0, and D_x² f.f is a quadratic form in the g.

    P is the linear part of the unknown's relation. The constants of the form are solved for.

    Hirota, Exact envelope-soliton solutions of a nonlinear wave equation.
    """
    field, x = setting.equations.field, setting.variables[0]
    pairs = list(combinations_with_replacement(setting.unknowns, 2))
    constants, at = unknown_constants(field, len(pairs)), partial(setting.function, field)
    quadratic = field.dot((field(c), at(a) * at(b)) for c, (a, b) in zip(constants, pairs))
    operators: dict[str, Operator] = {}
    rows: list[Element] = []
    for polynomial in setting.polynomials:
        present = jets(polynomial, setting.unknowns)
        owners = {present[powers.index(1)].base for powers in polynomial.terms(present) if sum(powers) == 1}
        if len(owners) != 1 or owners <= operators.keys() or not setting.autonomous:
            return None
        (name,) = owners
        operators[name] = _linear_terms(polynomial.subs({s: 0 for s in present if s.base != name}), name)
        slopes = {setting.jet(LOG, v): at(name).diff(v) / at(name) for v in setting.variables}
        ruled = field.with_rules(slopes | {setting.jet(_SUM, x, x): quadratic})
        odd = setting.function(ruled, LOG)
        gap = polynomial - at(name) * _hirota(
            ruled, operators[name], odd, odd + setting.function(ruled, _SUM)
        )
        rows += (field(row) for row in split(gap, varying(gap)))
    for _, point in points(field, rows, constants):
        f = setting.fresh("tau")
        numerators = {name: setting.fresh(f"tau{k + 1}") for k, name in enumerate(setting.unknowns)}
        products = (build.multiply(Name(numerators[a]), Name(numerators[b])) for a, b in pairs)
        equations = [
            Hirota(_operator_text(setting, o), (numerators[name], f)) for name, o in operators.items()
        ]
        form = plain(trees.combination(zip(point, products)))
        equations.append(Hirota(_operator_text(setting, {(x, x): field(1)}), (f, f), form))
        values = {name: plain(build.divide(Name(g), Name(f))) for name, g in numerators.items()}
        return Bilinear(values, _symbols(setting), tuple(equations))
    return None


def _hirota(field: Field, operator: Operator, odd: Element, even: Element) -> Element:
    """P(D) f.g/(f*g), where `odd` is log(f/g) and `even` is log(f*g)."""
    return field.dot((c, binary_bell(field, odd, even, orders)) for orders, c in operator.items())


def _symbols(setting: Setting) -> dict[str, str]:
    return {v: setting.fresh(f"D{v}") for v in setting.variables}


def _operator_text(setting: Setting, operator: Operator) -> str:
    def monomial(orders: tuple[str, ...]) -> str:
        return monomial_text((_symbols(setting)[v], orders.count(v)) for v in dict.fromkeys(orders))

    return sum_text((operator[o], monomial(o)) for o in sorted(operator, key=lambda o: (len(o), o)))


def _linear_terms(value: Element, function: str) -> Operator:
    present = jets(value, [function])
    terms = value.terms(present)
    return {present[powers.index(1)].orders: c for powers, c in terms.items() if sum(powers) == 1}


def _quotients(operator: Operator, variables: Sequence[str]) -> Iterator[tuple[tuple[str, ...], Operator]]:
    """The ways to write the operator as a derivative of order at most two times another."""
    for count in range(3):
        for outer in combinations_with_replacement(variables, count):
            if all(o.count(v) >= outer.count(v) for o in operator for v in outer):
                yield (
                    outer,
                    {
                        tuple(v for v in variables for _ in range(o.count(v) - outer.count(v))): c
                        for o, c in operator.items()
                    },
                )


def _monic(operator: Operator) -> Operator:
    top = operator[max(operator, key=len)]
    return {orders: c / top for orders, c in operator.items()}


def _polynomial(
    setting: Setting, field: Field, part: SingularPart, vacuum: dict[str, Element]
) -> Bilinear | None:
    x, w = setting.variables[0], setting.function(field, LOG)
    (residual,) = setting.residuals(field, part.applied(field, w, vacuum))
    quotients = [q for q in _quotients(_linear_terms(residual, LOG), setting.variables) if q[1]]
    for outer, operator in quotients:
        even = all(len(o) % 2 == 0 for o in operator)
        if even and residual * 2 == _hirota(field, operator, field(0), w * 2).diff(*outer):
            tau = setting.fresh("tau")
            equation = Hirota(_operator_text(setting, _monic(operator)), (tau, tau))
            return Bilinear(
                transformation(setting, part, [Name(tau)], vacuum), _symbols(setting), (equation,)
            )
    (drift,) = unknown_constants(field, 1)
    ruled = field.with_rules({setting.jet(_SUM, x, x): -w.diff(x) * (w.diff(x) + field(drift))})
    for outer, operator in quotients if part.opposed else ():
        gap = residual - _hirota(ruled, operator, w, setting.function(ruled, _SUM)).diff(*outer)
        for _, (value,) in points(field, [field(row) for row in split(gap, varying(gap))], [drift]):
            taus = setting.fresh("tau1"), setting.fresh("tau2")
            operators = _monic(operator), {(x, x): field(1), (x,): value}
            equations = tuple(Hirota(_operator_text(setting, o), taus) for o in operators)
            return Bilinear(
                transformation(setting, part, [*map(Name, taus)], vacuum), _symbols(setting), equations
            )
    return None


def _exponential(
    setting: Setting, field: Field, part: SingularPart, vacuum: dict[str, Element]
) -> Bilinear | None:
    """P(D) f.f = m*(f^2 - g^2) and the same with f and g exchanged, for P of order two.

    Their difference is 2*P log(y) = m*(y^2 - 1/y^2), where y = f/g.
    """
    (name,), y = setting.unknowns, setting.function(field, RATIO)
    if part.poles[name] != 2:
        return None
    (residual,) = setting.residuals(field, {name: vacuum[name] / y**2})
    columns = list(combinations_with_replacement(setting.variables, 2))
    slopes = {o: residual.partial(setting.jet(RATIO, *o)) for o in columns}
    first = next(filter(None, slopes.values()), None)
    if first is None or any(varying(c / first) for c in slopes.values()):
        return None
    operator: Operator = {o: c / first for o, c in slopes.items() if c}
    left = field.dot((c, (y.diff(o[0]) / y).diff(o[1])) for o, c in operator.items())
    mass = (left - residual / (first * y)) * 2 / (y**2 - y**-2)
    if varying(mass):
        return None
    f, g = taus = setting.fresh("tau1"), setting.fresh("tau2")
    equations = tuple(
        Hirota(_operator_text(setting, operator), (a, a), sum_text([(mass, f"({a}^2 - {b}^2)")]))
        for a, b in ((f, g), (g, f))
    )
    return Bilinear(transformation(setting, part, [*map(Name, taus)], vacuum), _symbols(setting), equations)
