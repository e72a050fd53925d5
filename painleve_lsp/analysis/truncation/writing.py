"""The formulas of the method, arranged as people write them."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import exponent_of, varying
from painleve_lsp.algebra.jets import jets
from painleve_lsp.algebra.ring import Application, Symbol
from painleve_lsp.analysis.truncation.setting import Operator, Setting
from painleve_lsp.formula import trees
from painleve_lsp.formula.text import factored, text
from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Expr
from painleve_lsp.model.plain import plain

_SHORT = 30


def written(value: Element) -> str:
    """The plain form, factored if it is short."""
    return factored(value) if len(value.num) <= _SHORT else text(value)


def singular_part(operator: Operator, argument: Expr, regular: Element) -> Expr:
    """D log(argument) + U."""
    logarithm, ordered = Call("log", (argument,)), sorted(operator, key=lambda orders: -len(orders))
    terms = [(operator[orders], build.derivative(logarithm, orders)) for orders in ordered]
    return trees.combination([*terms, (regular, build.ONE)])


def collected_tree(setting: Setting, value: Element, names: Mapping[Symbol, Expr] | None = None) -> Expr:
    """A sum of monomials in the spectral parameter and in what varies. `names` are trees for symbols."""
    lam, names = setting.constant("lam"), names or {}
    symbols = [s for s in value.symbols() if s is lam or s.depends or _is_exponential(value, s)]
    symbols = [s for s in symbols if not value.denominator().degree(s)]
    bases = [names.get(s) or trees.generator(s) for s in symbols]

    def monomial(powers: tuple[int, ...]) -> Expr:
        return build.multiply(*(build.power(base, build.number(k)) for base, k in zip(bases, powers)))

    terms = sorted(value.terms(symbols).items(), key=lambda term: (not any(term[0]), sum(term[0])))
    return trees.combination(((c, monomial(powers)) for powers, c in terms), names)


def _is_exponential(value: Element, symbol: Symbol) -> bool:
    is_written_so = isinstance(symbol.meaning, Application) and symbol.meaning.function == "exp"
    return is_written_so or exponent_of(value.field, symbol) is not None


def collected(setting: Setting, value: Element, names: Mapping[Symbol, Expr] | None = None) -> str:
    return plain(collected_tree(setting, value, names))


def linear_text(
    setting: Setting,
    value: Element,
    eigenfunctions: Collection[str] = (),
    names: Mapping[Symbol, Expr] | None = None,
) -> str:
    """The plain form of an element that is linear in psi, or in these functions, by falling derivatives."""
    parts = []
    for symbol in sorted(jets(value, eigenfunctions or [setting.fresh("psi")]), key=lambda s: -len(s.orders)):
        c = value.partial(symbol)
        is_short = len(c.num) == 1 or len(c.denominator().num) > 1 or varying(c.denominator())
        coefficient = trees.coefficient(c, names or {}) if is_short else collected_tree(setting, c, names)
        parts.append(build.multiply(coefficient, trees.generator(symbol)))
    return plain(build.add(*parts))
