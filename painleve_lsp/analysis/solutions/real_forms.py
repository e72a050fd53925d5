"""Further ways to write a solution, which may be real and bounded where its general form is not.

A real elliptic function is bounded only on a line halfway between its poles, so ℘ is shifted by a half
period and becomes a square of cn. Whittaker and Watson, A course of modern analysis, chapter 22.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.ansatz import Ansatz
from painleve_lsp.analysis.solutions.draft import Draft
from painleve_lsp.analysis.solutions.families import (
    COSH,
    EXP,
    JACOBI,
    TANH,
    WEIERSTRASS,
    ClosedForm,
    Family,
    Quotient,
)
from painleve_lsp.analysis.solutions.locus import Conditional, everywhere
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.writing import generators, placeholders, scaled
from painleve_lsp.formula.trees import is_negative

_FEW_PARAMETERS = 2


def others(setting: Setting, drafts: Sequence[Draft], curve: Conditional | None) -> Iterator[ClosedForm]:
    """For the drafts of one solution, and for the subequation that it lies on if that is known."""
    for draft in drafts:
        if draft.family in (COSH, EXP):
            yield from _circular(draft)
    if (best := drafts[0]).family is WEIERSTRASS:
        t = placeholders(setting.field)[0]
        if not any(best.values[u].below.degree(t) for u in setting.unknowns):
            yield from _shifted(best)
        elif curve is not None:
            yield from _on_curve(setting, curve)


def _circular(draft: Draft) -> Iterator[ClosedForm]:
    """The same with an imaginary rate, which turns cosh into cos."""
    case, parameters = draft.case, draft.setting.parameters
    rate = [s for s in dependencies(case.point.named(draft.moduli[0])) if s not in parameters]
    if len(rate) != 1:
        return
    roots = [s for s, e in case.triangle.items() if e.degree(s) == 2 and s not in (*parameters, *rate)]
    for constants in (rate, *([*rate, root] for root in roots)):
        if twisted := case.twisted(constants):
            yield ClosedForm(draft.family, twisted)


def _shifted(draft: Draft) -> Iterator[ClosedForm]:
    """Half a period from its pole, ℘ is k²(m sn²(kx, m) - (1 + m)/3)."""
    setting, case, base = draft.setting, draft.case, draft.case.base
    k, m = (base(setting.constant(name)) for name in ("k", "m"))
    t, s = placeholders(base)
    functions = JACOBI.functions(base, k, m)
    wp = k**2 * (m * base(t) ** 2 - (1 + m) / 3)
    table = {t: wp, s: functions.derivative(wp)}
    size = len(setting.frame)
    g2, g3, *values = case.parts[size:]
    invariants = [g2 - k**4 * (1 - m + m**2) * 4 / 3, g3 - k**6 * (m + 1) * (m - 2) * (m * 2 - 1) * 4 / 27]
    parts = [
        *case.parts[: size - 1],
        base(0),
        k,
        m,
        *(functions.reduced(base(e).subs(table)) for e in values),
    ]
    yield from _solved(
        setting,
        JACOBI,
        Conditional(base, case.triangle, tuple(parts)),
        invariants,
        [],
        [k, m],
        len(setting.parameters) <= _FEW_PARAMETERS,
    )


def _on_curve(setting: Setting, curve: Conditional) -> Iterator[ClosedForm]:
    """For u'² = P(u) with a quartic P, and for curves with two double poles.

    An even quartic gives sn, cn or dn. Any other gives a homography of sn² if it has four real zeros, and
    of cn if it has two.
    """
    field, (u, y) = setting.field, setting.jets(setting.unknowns[0])[:2]
    shape = curve.parts[0].degree(y), curve.parts[0].degree(u)
    if shape not in ((2, 4), (4, 6)):
        return
    sn, cn, dn = map(field, generators(field))
    a, b, mean = (setting.constant(name) for name in ("a", "b", f"{u.name}0"))
    for function in (cn, dn, sn):
        value = mean + a * function + (b * function**2 if shape == (4, 6) else 0)
        amplitudes = [mean, a, b] if shape == (4, 6) else [mean, a]
        yield from fitted(setting, JACOBI, curve, [Quotient(value, field(1))], amplitudes, amplitudes[1:])
    if shape == (2, 4) and not _is_even(curve.values[0], u, y):
        for function in (sn**2, cn):
            fraction = Quotient(mean * (1 + b * function) + a, 1 + b * function)
            yield from fitted(
                setting, JACOBI, curve, [fraction], [a, b, mean], [a, b, b**2 - 1], ordered=False
            )


def _is_even(curve: Element, u: Symbol, y: Symbol) -> bool:
    """Whether the quartic is even about the mean of its zeros."""
    _, linear, square, cubic, quartic = curve.subs({y: 0}).coefficients(u)
    return not linear * quartic**2 * 8 - square * cubic * quartic * 4 + cubic**3


def angles(setting: Setting) -> Iterator[ClosedForm]:
    """For the tangent of an angle: multiples of sinh, tanh, sech, exp, cn, dn and sn."""
    field = setting.field
    t, s, d = map(field, generators(field))
    a, equation = setting.constant("a"), Conditional.of(everywhere(field), setting.polynomials)
    for family, function in ((COSH, s), (TANH, t), (TANH, s), (JACOBI, s), (JACOBI, d), (JACOBI, t)):
        yield from fitted(setting, family, equation, [Quotient(a * function, field(1))], [a], [a])
    yield from fitted(setting, EXP, equation, [Quotient(t, field(1))], [], [])


def jacobi_system(setting: Setting, orders: Sequence[int]) -> Iterator[ClosedForm]:
    """An unknown with a simple pole is a multiple of sn, cn or dn; one with a double pole, of two.

    Those that are even may have a constant added. Jacobi, Sur la rotation d'un corps.
    """
    field = setting.field
    sn, cn, dn = map(field, generators(field))
    equations = Conditional.of(everywhere(field), setting.polynomials)
    choices = {1: (cn, sn, dn), 2: (cn**2, sn * cn, sn * dn, cn * dn)}
    amplitudes = [setting.constant(f"a{k}" if orders[1:] else "a") for k in range(1, len(orders) + 1)]
    for functions in product(*(choices[order] for order in orders)):
        means = {k: setting.constant(f"b{k + 1}") for k, f in enumerate(functions) if f == cn**2}
        values = [
            Quotient(a * f + means.get(k, 0), field(1)) for k, (a, f) in enumerate(zip(amplitudes, functions))
        ]
        yield from fitted(setting, JACOBI, equations, values, [*means.values(), *amplitudes], amplitudes)


def fitted(
    setting: Setting,
    family: Family,
    equations: Conditional,
    values: Sequence[Quotient],
    amplitudes: Sequence[Element],
    nonzero: Sequence[Element],
    ordered: bool = True,
) -> Iterator[ClosedForm]:
    """The values at the amplitudes and moduli for which they solve the parts of `equations`."""
    base = equations.base
    moduli = [base(setting.constant(name)) for name in ("k", "m")[: family.arity]]
    functions = family.functions(base, *moduli)
    given = {u: functions.reduced(base(v.above)) / v.below for u, v in zip(setting.unknowns, values)}
    determining = Ansatz(functions, given).determining(e.numerator() for e in equations.parts)
    parts = (*setting.frame, *moduli, *(functions.reduced(base(e)) for value in values for e in value))
    case = Conditional(base, equations.triangle, parts)
    nonzero = [*nonzero, *(e.denominator() for e in equations.parts)]
    yield from _solved(setting, family, case, determining, nonzero, [*amplitudes, *moduli], ordered)


def _solved(
    setting: Setting,
    family: Family,
    case: Conditional,
    equations: Sequence[Element],
    nonzero: Sequence[Element],
    new: Sequence[Element],
    ordered: bool,
) -> Iterator[ClosedForm]:
    """The old constants are solved for first, so that m stays free, and the parameters if they can."""
    base, size = case.base, len(setting.frame)
    *amplitudes, k = (e.symbols()[0] for e in new[: len(new) + 1 - family.arity])
    m = new[-1].symbols() if family is JACOBI else []
    involved = {s for e in (*case.parts, *case.triangle.values(), *equations) for s in dependencies(base(e))}
    known = {*setting.adjustable, *amplitudes, k, *m, *generators(base)}
    old = sorted((s for s in involved - known if s.name not in setting.system.names), key=lambda s: s.slot)
    speeds = [s for s in setting.constants if s not in setting.integration]
    parameters = [s for s in setting.adjustable if s in setting.parameters]
    last = [*parameters, *m] if len(parameters) <= _FEW_PARAMETERS else [*m, *parameters]
    unknowns = [*old, *setting.integration, *amplitudes, *speeds, k, *last]
    nonzero = [*nonzero, *setting.nonzero, base(k), *(base(e) * (1 - base(e)) for e in m)]
    nonzero += [e.denominator() for e in (*case.parts, *equations)]
    given = [*case.equations(setting.nonzero), *(e.numerator() for e in equations)]
    for point in solve(base, given, unknowns, nonzero, ordered=ordered):
        found = Conditional.of(point, map(point.at, case.parts)).pruned(setting.parameters)
        if not ordered:
            found = found.exchanged(k, setting.parameters, setting.nonzero)
        for explicit in found.explicit([k]):
            if not is_negative(scaled(explicit.parts[size])) or family is EXP:
                yield ClosedForm(family, explicit)
