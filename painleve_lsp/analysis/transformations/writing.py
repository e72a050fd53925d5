"""New names, and differential relations as people write them."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from painleve_lsp.algebra.elementary import Elementary
from painleve_lsp.algebra.field import Element, normalised
from painleve_lsp.algebra.generators import angle_of, exponent_of
from painleve_lsp.algebra.jets import Substitution, jets
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.formula import trees
from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Expr


def new_unknowns(equations: Equations, old: Sequence[str]) -> dict[str, str]:
    """U, V and W, or U1, U2, ... for more."""
    wanted = "UVW" if len(old) <= 3 else [f"U{k + 1}" for k in range(len(old))]
    return {name: equations.field.ring.fresh(letter) for name, letter in zip(old, wanted)}


def with_exponentials(equations: Equations, relation: Element) -> Element:
    """The relation, with exp(k u) again for each unknown that stands for it, and none at the leader."""
    if not equations.rates:
        return normalised(relation)
    functions = Elementary(relation.field)
    waves = {name: functions.exp(equations.unknown(name) * rate) for name, rate in equations.rates.items()}
    relation = Substitution(functions.field, waves)(relation).numerator()
    top = max(jets(relation, equations.unknowns), key=lambda s: len(s.orders))
    initial = relation.coefficients(top)[-1]
    exponentials = [s for s in initial.symbols() if exponent_of(functions.field, s) is not None]
    (powers, c), *others = initial.terms(exponentials).items()
    if others:
        return relation
    for symbol, power in zip(exponentials, powers):
        relation /= functions.field(symbol) ** power
    return relation * normalised(c.subs({r.symbol: 1 for r in c.field.roots}) or c) / c


def relation_tree(relation: Element, unknowns: Collection[str]) -> Expr:
    """A sum over the monomials in the unknowns, by falling order and degree. The first has a plus sign."""
    symbols = [s for s in jets(relation, unknowns) if not relation.denominator().degree(s)]
    symbols.sort(key=lambda s: -len(s.orders))
    terms = sorted(relation.terms(symbols).items(), reverse=True)
    sign = -1 if trees.is_negative(trees.coefficient(terms[0][1])) else 1

    def monomial(powers: tuple[int, ...]) -> Expr:
        factors = (build.power(trees.generator(s), build.number(k)) for s, k in zip(symbols, powers))
        return build.multiply(*reversed(list(factors)))

    parts = ((c, wave, powers) for powers, whole in terms for c, wave in _by_exponentials(whole * sign))
    return trees.combination((c, build.multiply(wave, monomial(powers))) for c, wave, powers in parts)


def _by_exponentials(value: Element) -> list[tuple[Element, Expr]]:
    """The coefficient of each real exponential. Imaginary ones stay, to become sines and cosines."""
    field = value.field
    for symbol in value.symbols():
        exponent, below = exponent_of(field, symbol), value.denominator().terms([symbol])
        if exponent is not None and angle_of(field, symbol) is None and len(below) == 1:
            ((lowest,),) = below
            terms = sorted((value * field(symbol) ** lowest).terms([symbol]).items(), reverse=True)
            exponents = ((c, exponent * (k - lowest)) for (k,), c in terms)
            return [(c, Call("exp", (trees.expanded(e),)) if e else build.ONE) for c, e in exponents]
    return [(value, build.ONE)]
