"""Equations for other unknowns, and for special values of the parameters."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise, product

from painleve_lsp.algebra.field import Element, normalised
from painleve_lsp.algebra.generators import dependencies, imaginary_unit
from painleve_lsp.algebra.jets import Substitution, for_power, isolated
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.solutions.changes import Change, Exponential, Raised, Slope, Tangent
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.travelling_wave import integrated

_POWERS = (2, 3, 4, 6)


def _changed(setting: Setting, polynomial: Element, change: Change) -> Setting:
    return setting.derived(
        polynomials=[polynomial], changes=setting.changes | {setting.unknowns[0].name: change}
    )


def powers(setting: Setting) -> Iterator[Setting]:
    """The rational equations for u², u³, u⁴ and u⁶, if need be with the constants of integration at zero."""
    if setting.changes or setting.eliminated:
        return
    without = without_constants(setting)
    for power in _POWERS:
        for start in dict.fromkeys((setting, without)):
            total = for_power(start.field(start.polynomials[0]), start.unknowns[0], power)
            if total is not None:
                yield _changed(start, total, Raised(setting.field(power)))
                break


def without_constants(setting: Setting) -> Setting:
    """With the constants of integration at zero."""
    for constant in setting.arbitrary:
        setting = specialised(setting, setting.field(constant)) or setting
    return setting


def slope(setting: Setting) -> Setting | None:
    """The equation for u', if u itself does not occur and a derivative is left."""
    (u,), (polynomial,) = setting.unknowns, setting.polynomials
    jets = setting.jets(u)
    if polynomial.degree(u) or len(jets) < 3 or not setting.is_plain or setting.phases:
        return None
    lowered = polynomial.subs({high: setting.field(low) for low, high in pairwise(jets)})
    return _changed(setting, lowered, Slope())


def tangents(setting: Setting) -> Iterator[Setting]:
    """For an equation in exp(Iru), those for v = tan(ru/2) and for v = tan((ru - π)/2)."""
    (u,), field = setting.unknowns, setting.field
    change, unit = setting.changes.get(u.name), imaginary_unit(field)
    if not isinstance(change, Exponential) or unit is None or (change.rate / unit).degree(unit.symbols()[0]):
        return
    for turned in (False, True):
        circle = (1 + unit * field(u)) / (1 - unit * field(u))
        total = Substitution(field, {u.name: -circle if turned else circle})(setting.polynomials[0])
        yield _changed(setting, total.numerator(), Tangent(change.rate / unit, turned))


def specialised(setting: Setting, factor: Element) -> Setting | None:
    """The equations where the factor vanishes. None unless it is linear in a parameter or a constant."""
    solved = [(s, value) for s in setting.adjustable if (value := isolated(factor, s)) is not None]
    if not solved:
        return None
    constant, value = min(solved, key=lambda pair: len(setting.doubtful(pair[1])))
    table = {constant: value}
    others = [e.subs(table) for e in setting.nonzero if e != factor]
    known = (
        *setting.speeds,
        *(k for row in setting.phases.values() for k in row),
        *setting.eliminated.values(),
    )
    if not all(e.denominator().subs(table) for e in (*known, *setting.given.values())):
        return None
    special = setting.derived(
        polynomials=[e for p in setting.polynomials if (e := p.subs(table).numerator())],
        parameters=[s for s in setting.parameters if s is not constant],
        constants=[s for s in setting.constants if s is not constant],
        speeds=[e.subs(table) for e in setting.speeds],
        phases={name: [k.subs(table) for k in row] for name, row in setting.phases.items()},
        eliminated={u: e.subs(table) for u, e in setting.eliminated.items()},
        given={s: e.subs(table) for s, e in setting.given.items()} | table,
        nonzero=[],
    )
    special.assume([*others, value.denominator()])
    return special


def eliminated(setting: Setting, highest: int, rational: bool = False) -> Setting:
    """The system without the unknowns that an equation gives in terms of the others, such as momenta.

    No derivative of an order above `highest` is brought in. Only if `rational` is an unknown divided by.
    """
    for polynomial, unknown in product(
        setting.polynomials, reversed(setting.unknowns[1:] and setting.unknowns)
    ):
        occurs_underived = [s for s in polynomial.symbols() if s.base == unknown.base] == [unknown]
        if not occurs_underived or (value := isolated(setting.field(polynomial), unknown)) is None:
            continue
        divisors = setting.doubtful(1 / polynomial.coefficients(unknown)[-1])
        if (divisors and not rational) or (not value and rational):
            continue
        smaller = _without(setting, unknown, value, polynomial)
        if smaller.polynomials and order(smaller) <= highest:
            smaller.assume(f for f in divisors if not any(s.depends for s in dependencies(f)))
            return eliminated(smaller, highest, rational)
    return setting


def _without(setting: Setting, unknown: Symbol, value: Element, used: Element) -> Setting:
    put = Substitution(setting.field, {unknown.name: value})
    rest = (put(p).numerator() for p in setting.polynomials if p is not used)
    return setting.derived(
        unknowns=[u for u in setting.unknowns if u is not unknown],
        polynomials=list(dict.fromkeys(normalised(p) for p in rest if p)),
        eliminated={u: put(e) for u, e in setting.eliminated.items()} | {unknown: value},
    )


def order(setting: Setting) -> int:
    return max(len(s.orders) for p in setting.polynomials for s in p.symbols())


def scalar_equation(setting: Setting, highest: int) -> Setting | None:
    """One equation for a system, by its conservation laws and elimination, if its order is that low."""
    for rational in (False, True):
        setting = setting.derived()
        setting.polynomials = [integrated(setting, p) for p in setting.polynomials]
        setting = eliminated(setting, highest + 1, rational)
    if not setting.is_scalar:
        return None
    setting.polynomials = [integrated(setting, _essential(setting))]
    setting.omit("eliminated")
    return setting if 0 < order(setting) <= highest else None


def _essential(setting: Setting) -> Element:
    """The equation without the factors that only give constant solutions, or none."""
    (polynomial,), first = setting.polynomials, setting.jets(setting.unknowns[0])[1]
    for factor, power in polynomial.factors():
        if factor == setting.field(first) or not any(s.orders for s in factor.symbols()):
            if not any(s.depends for s in factor.symbols()):
                setting.assume([factor])
            polynomial /= factor**power
    return polynomial if any(s.orders for s in polynomial.symbols()) else setting.field(setting.unknowns[0])
