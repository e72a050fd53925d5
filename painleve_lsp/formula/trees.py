"""An Element as a tree, expanded or factored.

`names` gives the trees that stand for some symbols, such as tanh(k x) for a placeholder.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from types import MappingProxyType
from typing import Any, TypeAlias

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.ring import (
    ROOT_SLOTS,
    Application,
    Meaning,
    Poly,
    Symbol,
    content,
    primitive,
    slots,
    sparse_terms,
)
from painleve_lsp.formula.circular import circular
from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Derivative, Expr, Imaginary, Name, Number, Power, Product, Sum
from painleve_lsp.model.walk import walk

Names: TypeAlias = Mapping[Symbol, Expr]

_NO_NAMES: Names = MappingProxyType({})
_LONGEST_FACTORED_COEFFICIENT = 8


def expanded(value: Element, names: Names = _NO_NAMES) -> Expr:
    """A rational number times a quotient of expanded polynomials.

    >>> from painleve_lsp.algebra.field import Field, Ring
    >>> from painleve_lsp.model.plain import plain
    >>> K = Field(Ring(["x"]))
    >>> a, u = K.symbol("a"), K.symbol("u", ["x"])
    >>> plain(expanded((u.diff("x") - a) ** 2 / (4 * a)))
    '(a^2 - 2*a*u_x + u_x^2)/(4*a)'
    """
    if (number := value.rational()) is not None:
        return Number(number)
    return _Writer(circular(value), names).expanded()


def factored(value: Element, names: Names = _NO_NAMES) -> Expr:
    """A quotient of products of irreducible polynomials.

    >>> from painleve_lsp.algebra.field import Field, Ring
    >>> from painleve_lsp.model.plain import plain
    >>> t = Field(Ring(["x"])).symbol("t")
    >>> plain(factored((t - t**3) / 2, {t.symbols()[0]: Call("tanh", (Name("x"),))}))
    '-tanh(x)*(tanh(x) - 1)*(tanh(x) + 1)/2'
    """
    if value.size() <= 1:
        return expanded(value, names)
    return _Writer(circular(value), names).factored()


def combination(terms: Iterable[tuple[Element, Expr]], names: Names = _NO_NAMES) -> Expr:
    """The sum of trees, each times its coefficient. Short coefficients are factored."""
    return build.add(*(build.multiply(coefficient(c, names), tree) for c, tree in terms if c))


def coefficient(value: Element, names: Names = _NO_NAMES) -> Expr:
    return (factored if len(value.num) <= _LONGEST_FACTORED_COEFFICIENT else expanded)(value, names)


def generator(meaning: Meaning | Element) -> Expr:
    """What a symbol stands for."""
    if isinstance(meaning, str):
        return Name(meaning)
    if isinstance(meaning, Element):
        return _Writer(meaning, _NO_NAMES).expanded() if meaning else build.ZERO
    if isinstance(meaning, Application):
        return _applied(meaning)
    if meaning.meaning is not None:
        return generator(meaning.meaning)
    return Derivative(Name(meaning.base), meaning.orders) if meaning.orders else Name(meaning.name)


def is_complex(*trees: Expr) -> bool:
    """Whether the imaginary unit occurs."""
    return any(isinstance(part, Imaginary) for part in walk(*trees))


def is_negative(tree: Expr) -> bool:
    """Whether it is written with a minus sign in front."""
    return build.split_coefficient(tree.terms[0] if isinstance(tree, Sum) else tree)[0] < 0


def _applied(application: Application) -> Expr:
    arguments = tuple(map(generator, application.arguments))
    match application.function, arguments:
        case "I", ():
            return Imaginary()
        case "*", _:
            return build.multiply(*arguments)
        case "^", (base, exponent):
            return build.power(base, exponent)
        case "exp", (Product(factors),):
            logarithms = [f for f in factors if isinstance(f, Call) and f.function == "log"]
            if len(logarithms) == 1 and not is_complex(*factors):
                others = (f for f in factors if f is not logarithms[0])
                return Power(logarithms[0].arguments[0], build.multiply(*others))
    return Call(application.function, arguments)


class _Writer:
    def __init__(self, value: Element, names: Names) -> None:
        self.value = value
        self.names = names
        self._powers: dict[tuple[int, int], Expr] = {}
        # Sums and products of plain symbols are in normal form as they come, which spares most of the work.
        self._is_normal = not names and all(
            s.meaning is None and s.slot >= ROOT_SLOTS for s in value.symbols()
        )

    def expanded(self) -> Expr:
        num, den = self.value.num, self.value.den
        number = content(num)
        radicals = {slot: 0 for slot in slots(num) if slot < ROOT_SLOTS} if self.value.field.roots else {}
        if radicals and len(num) > 1 and (rational_part := num.subs(radicals)):
            return self._radicals_last(rational_part, num - rational_part)
        if den is None and number.denominator == 1:
            return self._sum(num)
        if den is None:
            return self._product(number, [(primitive(num), 1)])
        return self._product(number / content(den), [(primitive(num), 1), (primitive(den), -1)])

    def factored(self) -> Expr:
        value = self.value
        if value.den is None and len(value.num) <= 1:
            return self.expanded()
        below = value.denominator()
        factors = [*((f.num, k) for f, k in value.factors()), *((f.num, -k) for f, k in below.factors())]
        return self._product(content(value.num) / content(below.num), factors)

    def _radicals_last(self, rational_part: Poly, rest: Poly) -> Expr:
        """As in (13 - I*sqrt(71))/2."""
        below = self.value.denominator().num
        whole = (content(self.value.num) / content(below)).denominator
        scale = whole / content(below)
        above = build.add(
            *(self._sum(p * scale.numerator / scale.denominator) for p in (rational_part, rest))
        )
        return build.multiply(above, self._product(Fraction(1, whole), [(primitive(below), -1)]))

    def _product(self, number: Fraction, factors: list[tuple[Poly, int]]) -> Expr:
        """Single symbols come first, then ever longer sums."""
        ordered = sorted(factors, key=lambda factor: len(factor[0]))
        powers = (self._sum(f) if k == 1 else _power(self._sum(f), k) for f, k in ordered)
        return build.multiply(Number(number), *powers)

    def _sum(self, poly: Poly) -> Expr:
        terms = [self._term(c, list(map(self._power, powers))) for c, powers in sparse_terms(poly)]
        if self._is_normal:
            return Sum(tuple(terms)) if len(terms) > 1 else terms[0]
        return build.add(*terms)

    def _term(self, c: Any, factors: list[Expr]) -> Expr:
        if c != 1 or not factors:
            factors.insert(0, _number(int(c.p), int(c.q)))
        if self._is_normal:
            return Product(tuple(factors)) if len(factors) > 1 else factors[0]
        return build.multiply(*factors)

    def _power(self, power: tuple[int, int]) -> Expr:
        if power not in self._powers:
            slot, k = power
            symbol = self.value.field.at(slot)
            self._powers[power] = _power(self.names.get(symbol) or generator(symbol), k)
        return self._powers[power]


@lru_cache(maxsize=1024)
def _number(numerator: int, denominator: int = 1) -> Number:
    return Number(Fraction(numerator, denominator))


def _power(base: Expr, k: int) -> Expr:
    """The square of q^n is q^(2 n)."""
    if k > 1 and isinstance(base, Power):
        return build.power(base.base, build.multiply(build.number(k), base.exponent))
    if k == 1:
        return base
    return (
        Power(base, _number(k))
        if isinstance(base, Name | Derivative | Sum)
        else build.power(base, _number(k))
    )
