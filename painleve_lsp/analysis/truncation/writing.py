"""The formulas of the method in the plain form."""

from __future__ import annotations

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import varying
from painleve_lsp.algebra.jets import jets
from painleve_lsp.algebra.text import added, factored, monomial_text, sum_text, text
from painleve_lsp.analysis.truncation.setting import Operator, Setting
from painleve_lsp.model.build import derivative
from painleve_lsp.model.expr import Call, Name
from painleve_lsp.model.plain import plain

_MARK = "#"


_SHORT = 30


def written(value: Element) -> str:
    """The plain form, factored if it is short."""
    return factored(value) if len(value.num) <= _SHORT else text(value)


def derivative_text(setting: Setting, formula: str, orders: tuple[str, ...]) -> str:
    marked = Call(_MARK, (Name(_MARK),))
    shown = plain(derivative(marked, orders), setting.equations.system) if orders else f"{_MARK}({_MARK})"
    return shown.replace(f"{_MARK}({_MARK})", formula)


def singular_text(setting: Setting, operator: Operator, argument: str, regular: Element) -> str:
    """The plain form of D log(argument) + U."""
    ordered = sorted(operator, key=lambda orders: -len(orders))
    terms = [(operator[o], derivative_text(setting, f"log({argument})", o)) for o in ordered]
    return sum_text([*terms, (regular, "1")])


def collected(setting: Setting, value: Element) -> str:
    """The plain form as a sum of monomials in the spectral parameter and in what varies."""
    lam = setting.constant("lam")
    symbols = [s for s in value.symbols() if s is lam or s.depends or s.name.startswith(("exp(", "("))]
    symbols = [s for s in symbols if not value.denominator().degree(s)]
    terms = sorted(value.terms(symbols).items(), key=lambda term: (not any(term[0]), sum(term[0])))
    return sum_text((c, monomial_text((s.name, k) for s, k in zip(symbols, powers))) for powers, c in terms)


def linear_text(setting: Setting, value: Element) -> str:
    """The plain form of an element that is linear in psi, by falling derivatives."""
    parts = []
    for symbol in sorted(jets(value, [setting.fresh("psi")]), key=lambda s: -len(s.orders)):
        c = value.partial(symbol)
        short = len(c.num) == 1 or len(c.denominator().num) > 1 or varying(c.denominator())
        parts.append(sum_text([(c, symbol.name)]) if short else f"({collected(setting, c)})*{symbol.name}")
    return added(*parts)
