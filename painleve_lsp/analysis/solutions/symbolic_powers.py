"""Equations that hold a symbolic or fractional power of their unknown, such as u_t + u^n u_x + u_xxx = 0.

The power becomes a further unknown until the equation is an ODE. If the degrees of its terms then differ by
multiples of one ν, it is rational in w = u^ν. Conte and Musette, The Painlevé Handbook, 2.1.5.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count
from math import gcd, lcm, prod

from painleve_lsp.algebra.field import Element
from painleve_lsp.analysis.evaluate import Evaluator
from painleve_lsp.analysis.parameters import Exposed, replaced
from painleve_lsp.analysis.solutions import substitutions
from painleve_lsp.analysis.solutions.changes import Raised
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.travelling_wave import NoSearch
from painleve_lsp.analysis.solutions.writing import symbol, tree
from painleve_lsp.formula.trees import is_negative
from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Expr, Name, Number, Power, Product
from painleve_lsp.model.system import Function, Relation
from painleve_lsp.model.walk import names


@dataclass(frozen=True)
class NamedPower:
    """The unknown `name` stands for the block's one unknown, or its modulus, to this `exponent`."""

    name: str
    exponent: Expr


def named(parameters: Exposed) -> tuple[Exposed, list[NamedPower]]:
    """The system with an unknown for each power that is not an integer."""
    system, found = parameters.system, {}
    own = [u.name for u in system.unknowns]
    if len(own) != 1 + len(system.conjugates) or system.discrete:
        return parameters, []
    fresh = (name for k in count(1) if (name := f"P{k}") not in system.names)

    def leaf(part: Expr) -> Expr | None:
        if isinstance(part, Call) and part.function == "sqrt":
            part = Power(part.arguments[0], Number(Fraction(1, 2)))
        if not isinstance(part, Power) or build.integer(part.exponent) is not None:
            return None
        factors = part.base.factors if isinstance(part.base, Product) else (part.base,)
        if set(factors) != set(map(Name, own)) or not names(part.exponent) <= {*system.parameters}:
            return None
        exponent = build.multiply(build.number(len(own)), part.exponent)
        if exponent not in found:
            found[exponent] = next(fresh)
        return Name(found[exponent])

    relations = tuple(Relation(tuple(replaced(term, leaf) for term in r.terms)) for r in system.relations)
    if not found:
        return parameters, []
    unknowns = (*system.unknowns, *(Function(name, system.variables) for name in found.values()))
    changed = replace(parameters, system=replace(system, relations=relations, unknowns=unknowns))
    return changed, [NamedPower(name, exponent) for exponent, name in found.items()]


def for_power(setting: Setting, powers: list[NamedPower]) -> Setting:
    """The equation for w = u^ν, with the constants of integration at zero. Raises NoSearch."""
    setting = substitutions.without_constants(setting)
    field, u = setting.field, setting.unknowns[0]
    evaluator = Evaluator(setting.system, field)
    exponents = {u.name: field(1)} | {power.name: evaluator(power.exponent) for power in powers}
    if len(setting.polynomials) > 1 or evaluator.field is not field:
        raise NoSearch("no-reduction")
    jets = [s for s in setting.polynomials[0].symbols() if s.base in exponents]
    terms = setting.polynomials[0].terms(jets)
    degrees = {m: field.dot((exponents[s.base], field(k)) for s, k in zip(jets, m)) for m in terms}
    unit, steps = _common_measure(degrees)

    w, marker, table = field(u), symbol(field, "w"), {}
    for jet in jets:
        table[jet] = field(1)  # the derivative of the power, over the power
        for variable in jet.orders:
            table[jet] = table[jet].diff(variable) + table[jet] * w.diff(variable) * exponents[jet.base] / (
                w * unit
            )
    monomials = (
        prod((field(s) ** k for s, k in zip(jets, m)), start=field(marker) ** steps[m]) for m in terms
    )
    total = field.dot(zip(terms.values(), monomials)).subs(table | {marker: w}).numerator()
    changed = setting.derived(
        unknowns=[u],
        polynomials=[total / w ** min(total.terms([u]))[0]],
        changes={u.name: Raised(unit)},
        parameters=[s for s in setting.parameters if not any(e.degree(s) for e in exponents.values())],
        wave=None,
    )
    changed.assume([unit])
    if unit.rational() is None:
        changed.omit("generic")
    return changed


def _common_measure(degrees: dict[tuple[int, ...], Element]) -> tuple[Element, dict[tuple[int, ...], int]]:
    """ν, and for each term the multiple of it by which its degree exceeds the least."""
    first = next(iter(degrees.values()))
    span = next((degree - first for degree in degrees.values() if degree != first), None)
    if span is None:
        raise NoSearch("no-reduction")
    span = -span if is_negative(tree(span)) else span
    ratios = {
        m: q for m, degree in degrees.items() if (q := ((degree - first) / span).rational()) is not None
    }
    if len(ratios) < len(degrees):
        raise NoSearch("no-reduction")
    unit = Fraction(
        gcd(*(q.numerator for q in ratios.values())), lcm(*(q.denominator for q in ratios.values()))
    )
    return span * unit, {m: int((q - min(ratios.values())) / unit) for m, q in ratios.items()}
