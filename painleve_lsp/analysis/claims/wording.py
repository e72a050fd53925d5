"""A residual in the functions that the claim used, unless exponentials are much shorter."""

from __future__ import annotations

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import exponent_of
from painleve_lsp.algebra.ring import ROOT_SLOTS
from painleve_lsp.analysis.claims.functions import Functions
from painleve_lsp.formula.text import factored, text

# Beyond so many terms, factoring costs more than the check and helps no reader.
_TERMS_FACTORED = 400


def residual_text(value: Element, functions: Functions) -> str:
    if len(value.num) + len(value.denominator().num) > _TERMS_FACTORED:
        return text(value)
    forms = map(factored, (value, *(_hyperbolic(value, z) for z in functions.waves)))
    return min(forms, key=lambda form: len(form) * (2 if "exp(" in form else 1))


def _hyperbolic(value: Element, z: Element) -> Element:
    """Eliminate an exponential by exp(2z) = (1 + tanh z)/(1 - tanh z), or exp(z) = (1 + tanh z)/sech z."""
    field = value.field
    waves = [(s, a) for s in value.symbols() if (a := exponent_of(field, s)) is not None]
    tanh = field.applied("tanh", z)
    for times in (2, 1):
        powers = {s: _multiple(z * times, a) for s, a in waves}
        simple = next((s for s, k in powers.items() if abs(k) == 1), None)
        if simple is None or field.dot((field(powers[s]), a) for s, a in waves) != z * times:
            continue
        if times == 2:
            wave = (1 + tanh) / (1 - tanh)
        elif len(field.roots) < ROOT_SLOTS:
            wider = field.adjoin([tanh**2 - 1, field(0), field(1)], f"sech({z})")
            wave = (1 + tanh) / wider(wider.roots[-1].symbol)
        else:
            break
        for symbol in powers.keys() - {simple}:
            wave /= field(symbol) ** powers[symbol]
        return value.subs({simple: wave ** powers[simple]})
    return value


def _multiple(z: Element, monomial: Element) -> int:
    """The whole number of times that the monomial is a term of z."""
    z, monomial = z * z.denominator(), monomial * z.denominator()
    if monomial.den is not None or len(monomial.num) != 1:
        return 0
    ((powers, unit),) = z.field.ring.fit(monomial.num).terms()
    return int(z.field.ring.fit(z.num)[powers] / unit)
