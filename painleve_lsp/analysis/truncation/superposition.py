"""Nonlinear superposition: the fourth corner of Bianchi's diagram, from a solution and two of its images."""

from __future__ import annotations

from collections.abc import Mapping

from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import varying
from painleve_lsp.algebra.jets import Substitution, isolated, jets, unruled
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.truncation.darboux import transformation
from painleve_lsp.analysis.truncation.links import LOG, RATIO
from painleve_lsp.analysis.truncation.pairs import Pair, transformed
from painleve_lsp.analysis.truncation.setting import Setting, SingularPart, hidden
from painleve_lsp.formula import trees
from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Name
from painleve_lsp.model.plain import plain
from painleve_lsp.results.truncation import Superposition


def of_one_family(
    setting: Setting, part: SingularPart, linear: Mapping[Symbol, Element]
) -> Superposition | None:
    """For u = s (log τ)_x + U, or for the potential of u = s (log τ)_xx + U, where Crum's formula holds.

    The Wronskian of ψ₁ and ψ₂ is ψ₁ψ₂ (v₂ - v₁)/s, so v₁₂ = v₁ + v₂ - v₀ + s (log(v₁ - v₂))_x. If
    ψ_xx = a(λ) ψ, that is v₀ + s² (a(λ₁) - a(λ₂))/(v₁ - v₂).

    Conte and Musette, The Painlevé Handbook, 5.3.5 and 5.6.
    """
    (name, *others), x = setting.unknowns, setting.variables[0]
    (orders, scale), *more = part.operators[name].items()
    if others or more or orders not in ((x,), (x, x)) or varying(scale):
        return None
    letter = setting.potential(name) if len(orders) == 2 else name
    old, first, second, new = (Name(setting.fresh(f"{letter}{k}")) for k in (0, 1, 2, 12))
    gap = build.subtract(first, second)
    value = build.add(
        first,
        second,
        build.negate(old),
        trees.combination([(scale, build.derivative(Call("log", (gap,)), [x]))]),
    )

    head, across = next(iter(linear.items()))
    potential, lam = across.partial(setting.jet(head.base)), setting.constant("lam")
    if head.orders == (x, x) and len(jets(across, [head.base])) == 1:
        one, two = (potential.subs({lam: potential.field(setting.constant(f"lam{k}"))}) for k in (1, 2))
        if not jets(one - two, setting.unknowns):
            value = build.add(old, build.divide(trees.factored((one - two) * scale**2), gap))
    given = {name: plain(build.derivative(Name(letter), [x]))} if len(orders) == 2 else {}
    return Superposition({new.name: plain(value)}, given, (old.name, first.name, second.name))


def of_two_families(setting: Setting, pair: Pair) -> Superposition | None:
    """With u_k = D log y_k + U, the new solution is D log Y + U, where Y is rational in y₁ and y₂.

    Write the x-part of the Riccati system on the two edges that end at the new solution. Their difference
    holds no derivative of Y. Substitution in the equation confirms the root that is taken.
    """
    if len(setting.unknowns) > 1:
        return None
    (name,), x, lam, ratio = (
        setting.unknowns,
        setting.variables[0],
        setting.constant("lam"),
        setting.jet(RATIO),
    )
    ys, spectral = [setting.fresh(f"y{k}") for k in (1, 2)], [setting.constant(f"lam{k}") for k in (1, 2)]
    base, riccati = pair.field, {v: pair.link.riccati[setting.jet(RATIO, v)] for v in setting.variables}
    field = base.with_rules(
        {
            setting.jet(y, v): slope.subs({ratio: setting.function(base, y), lam: base(value)})
            for y, value in zip(ys, spectral)
            for v, slope in riccati.items()
        }
    )
    Y, edges = setting.function(field, hidden("corner")), []
    for y, other in zip(ys, reversed(spectral)):
        step = Y / setting.function(field, y)
        put = Substitution(field, _image(setting, field, pair, setting.function(field, y)))
        edges.append((step.diff(x) - put(riccati[x]).subs({ratio: step, lam: field(other)})) / step)

    (corner,) = Y.symbols()
    for factor, _ in (edges[0] - edges[1]).factors():
        root = isolated(factor, corner) if jets(factor, [corner.base]) == [corner] else None
        if root and varying(root) and not any(setting.residuals(field, _image(setting, field, pair, root))):
            regular = {name: setting.function(unruled(field), setting.partner(name))}
            quotient = [
                trees.expanded(setting.restored(setting.renamed(e)))
                for e in (root.numerator(), root.denominator())
            ]
            images = [transformation(setting, pair.part, [Name(y), build.ONE], regular)[name] for y in ys]
            names = [setting.fresh(f"{name}{k}") for k in (1, 2, 12)]
            value = transformation(setting, pair.part, quotient, regular)[name]
            return Superposition(
                {names[2]: value}, dict(zip(names, images)), (setting.partner(name), *names[:2])
            )
    return None


def _image(setting: Setting, field: Field, pair: Pair, y: Element) -> dict[str, Element]:
    """D log y + U."""
    ruled = field.with_rules({setting.jet(LOG, v): field(y).diff(v) / y for v in setting.variables})
    values = transformed(setting, ruled, pair.link, pair.part)
    return {name: field(value.subs({setting.jet(RATIO): y})) for name, value in values.items()}
