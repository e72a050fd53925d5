"""The Darboux transformation of a pair, and the Bäcklund transformation that is left when psi is eliminated.

The singular part transformation gives the pseudopotential in terms of the two solutions, or of their
potentials, and the Riccati system then relates these (Conte and Musette, The Painlevé Handbook, 5.6).
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial

from msgspec import structs

from painleve_lsp.algebra.field import Element, Field, normalised
from painleve_lsp.algebra.generators import varying
from painleve_lsp.algebra.jets import Substitution, jets, unruled
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.truncation.links import LOG, RATIO, SLOPE, TAU_SLOPE
from painleve_lsp.analysis.truncation.pairs import Pair, transformed
from painleve_lsp.analysis.truncation.setting import Setting, SingularPart, hidden
from painleve_lsp.analysis.truncation.writing import collected, linear_text, singular_part
from painleve_lsp.formula import trees
from painleve_lsp.formula.text import factored, sum_text, text
from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Expr, Name
from painleve_lsp.model.plain import plain
from painleve_lsp.results.truncation import Backlund, Darboux

_DIFFERENCE = hidden("d")


def transformation(
    setting: Setting, part: SingularPart, taus: Sequence[Expr], regular: dict[str, Element]
) -> dict[str, str]:
    """u = D log(tau) + U for one tau, or u = D log(tau_1/tau_2) + U for two, in plain form.

    With two, an unknown that stands for an exponential is multiplied by a power of their ratio.
    """
    argument, values = taus[0] if len(taus) == 1 else build.divide(*taus), {}
    for name, operator in part.operators.items():
        rate, rest = setting.equations.rates.get(name), regular[name]
        if rate is None or len(taus) == 1:
            values[setting.left(name)] = singular_part(operator, argument, setting.restored(rest))
            continue
        singular = singular_part({(): -part.poles[name] / rate}, argument, rate * 0)
        if rest == 1:
            values[name] = singular
        elif varying(rest):
            values[name] = build.add(singular, trees.expanded(rest))
        else:
            values[name] = build.add(
                singular, trees.combination([(1 / rate, Call("log", (trees.factored(rest),)))])
            )
    return {left: plain(value) for left, value in values.items()}


def darboux(setting: Setting, pair: Pair) -> Darboux:
    link, field = pair.link, unruled(pair.field)
    names = [setting.fresh(n) for n in (("tau1", "tau2") if len(link.taus) == 2 else ("tau",))]
    taus = [setting.restored(setting.renamed(field(tau))) for tau in link.taus]
    regular = {name: setting.function(field, setting.partner(name)) for name in setting.unknowns}
    shown = partial(collected if link.kind == "quadratic" else linear_text, setting)
    found = Darboux(
        transformation(setting, pair.part, [*map(Name, names)], regular),
        dict(zip(names, map(shown, taus))),
        tuple(map(setting.partner, setting.unknowns)),
    )
    if link.kind != "one-family":
        return found
    field = pair.field.with_rules(link.riccati)
    return with_eigenfunction(
        setting, found, field, link.linear, transformed(setting, field, link, pair.part)
    )


def with_eigenfunction(
    setting: Setting,
    found: Darboux,
    field: Field,
    linear: Mapping[Symbol, Element],
    new: Mapping[str, Element],
) -> Darboux:
    """With Darboux's theta_x - theta*psi_x/psi, if that solves the pair of the `new` solution.

    The step can then be repeated, which is Crum's formula. The field has the derivatives of LOG = log(psi).
    """
    x, psi, seed = setting.variables[0], setting.fresh("psi"), setting.fresh("theta")
    other, plain_field = {setting.fresh("lam"): field(setting.constant("nu"))}, unruled(field)
    rename = Substitution(plain_field, {psi: setting.function(plain_field, seed), **other})
    field = field.with_rules(
        {setting.jet(seed, *head.orders): rename(value) for head, value in linear.items()}
    )
    theta = setting.function(field, seed)
    put = Substitution(
        field, {psi: theta.diff(x) - theta * setting.function(field, LOG).diff(x), **other, **new}
    )
    if any(field.rewritten(put(field(head) - value)) for head, value in linear.items()):
        return found
    formula = f"{setting.jet(seed, x)} - {setting.jet(psi, x)}/{psi}*{seed}"
    return structs.replace(found, eigenfunction=formula, seed=seed, spectral=setting.fresh("nu"))


def backlund(setting: Setting, pair: Pair) -> Backlund | None:
    """For one unknown whose D is a constant times a power of d/dx, or which stands in an exponential."""
    if len(setting.unknowns) > 1:
        return None
    (name,), x, field = setting.unknowns, setting.variables[0], unruled(pair.field)
    operator, rate, two = (
        pair.part.operators[name],
        setting.equations.rates.get(name),
        len(pair.link.taus) == 2,
    )
    new, old = (setting.function(field, n) for n in (name, setting.partner(name)))
    if rate is not None:
        return _of_ratio(setting, pair, (old - new) * rate / pair.part.poles[name], {}) if two else None
    (orders, scale), *more = operator.items()
    depth = len(orders) - (not two)
    if more or set(orders) - {x} or varying(scale) or depth not in (0, 1):
        return None
    potentials = {}
    if depth:
        above = setting.potential(name)
        new, old = (setting.function(field, n) for n in (above, setting.partner(above)))
        potentials = {name: new.diff(x), setting.partner(name): old.diff(x)}
    if two:
        return _of_ratio(setting, pair, (new - old) / scale, potentials)
    return _of_slope(setting, pair, trees.expanded(new - old), scale, potentials)


def _finished(setting: Setting, field: Field, value: Element, potentials: dict[str, Element]) -> Element:
    return setting.restored(Substitution(field, potentials)(setting.renamed(value)))


def _of_ratio(setting: Setting, pair: Pair, logarithm: Element, potentials: dict[str, Element]) -> Backlund:
    """`logarithm` is that of tau_1/tau_2."""
    field, ratio, equations = unruled(pair.field), setting.jet(RATIO), []
    waves = {0: f"exp({factored(-logarithm)})", 1: "1", 2: f"exp({factored(logarithm)})"}
    for v in setting.variables:
        parts = _finished(setting, field, pair.link.riccati[setting.jet(RATIO, v)], potentials).terms([ratio])
        middle = field(logarithm).diff(v) - parts.pop((1,), field(0))
        equations.append(sum_text([(middle, "1"), *((-c, waves[k]) for (k,), c in parts.items())]))
    return Backlund({u: text(e) for u, e in potentials.items()}, tuple(equations))


def _of_slope(
    setting: Setting, pair: Pair, difference: Expr, scale: Element, potentials: dict[str, Element]
) -> Backlund:
    """tau_x/tau is the difference of the two solutions, or of their potentials, over `scale`."""
    (x, t), field = setting.variables, unruled(pair.field)
    ruled, gap = pair.field.with_rules(pair.link.riccati), field(setting.function(field, _DIFFERENCE) / scale)
    if pair.link.kind == "quadratic":
        heads = [setting.jet(SLOPE, x), setting.jet(TAU_SLOPE, t)]
    else:
        heads = [setting.jet(LOG, *[x] * pair.link.order), setting.jet(LOG, x, t)]
    values = Substitution(field, {TAU_SLOPE: gap, SLOPE: (gap.diff(x) / gap + gap) / 2})
    equations = []
    for head in heads:
        equation = _finished(setting, field, field(head) - field(ruled.rewritten(ruled(head))), potentials)
        equation = values(equation.subs({s: field(gap).diff(*s.orders[1:]) for s in jets(equation, [LOG])}))
        shown = {s: build.derivative(difference, s.orders) for s in jets(equation, [_DIFFERENCE])}
        equations.append(collected(setting, normalised(equation), shown))
    return Backlund({u: text(e) for u, e in potentials.items()}, tuple(equations))
