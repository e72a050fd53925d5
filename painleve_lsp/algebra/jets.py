"""Differential polynomials: rankings, equations as rewriting rules, substitution and integration."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, permutations, product
from typing import TypeAlias

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.ring import Symbol

Ranking: TypeAlias = Callable[[Symbol], tuple[int, ...]]


def jets(value: Element, functions: Collection[str]) -> list[Symbol]:
    """The functions of these names, and their derivatives, that occur in the element."""
    return [s for s in value.symbols() if s.base in functions]


def is_linear(polynomial: Element, functions: Collection[str]) -> bool:
    """Whether it is of degree one at most in the functions and their derivatives."""
    return not any(jets(polynomial.partial(s), functions) for s in jets(polynomial, functions))


def leaders(values: Iterable[Element], unknowns: Collection[str]) -> list[Symbol]:
    """The highest derivative of each unknown that occurs."""
    jets = (s for value in values for s in dependencies(value) if s.base in unknowns)
    return list({s.base: s for s in sorted(jets, key=lambda s: (len(s.orders), s.slot))}.values())


def beyond(symbol: Symbol, other: Symbol) -> list[str]:
    """The differentiations that the symbol has and the other lacks."""
    return list((Counter(symbol.orders) - Counter(other.orders)).elements())


def is_derivative(symbol: Symbol, of: Symbol) -> bool:
    """Whether one or more differentiations lead to the symbol from the other."""
    return symbol is not of and symbol.base == of.base and not beyond(of, symbol)


def split(value: Element, symbols: Sequence[Symbol]) -> list[Element]:
    """The numerator's coefficients as a polynomial in the symbols: all vanish if these are independent."""
    return list(value.numerator().terms(symbols).values())


def lexicographic(variables: Sequence[str], functions: Sequence[str]) -> Ranking:
    """A derivative by an earlier variable outranks any by later ones; then an earlier function wins."""
    return lambda s: (*(s.orders.count(v) for v in variables), -functions.index(s.base))


def isolated(equation: Element, symbol: Symbol) -> Element | None:
    """The value that the equation gives to the symbol, if it is of degree one in it."""
    if equation.degree(symbol) != 1:
        return None
    rest, initial = equation.numerator().coefficients(symbol)
    return -rest / initial


@dataclass(frozen=True, slots=True)
class Reduction:
    """Equations solved for their highest derivatives.

    If it is `complete`, no two rules concern one function, so they have no integrability condition
    and whatever they do not rewrite to zero is nonzero on the general solution (Riquier).
    """

    rules: dict[Symbol, Element]
    complete: bool


def reductions(field: Field, equations: Sequence[Element], functions: Sequence[str]) -> Iterator[Reduction]:
    """The equations as rules, under each lexicographic ranking in which they are linear in their leaders."""
    orders = list(islice(permutations(functions), limits.RANKINGS.most))
    for variables, order in product(permutations(reversed(field.ring.variables)), orders):
        rank, rules = lexicographic(variables, order), {}
        for equation in equations:
            leader = max(jets(equation.numerator(), functions), key=rank, default=None)
            if leader is None or leader in rules or (value := isolated(field(equation), leader)) is None:
                break
            rules[leader] = value
        else:
            yield Reduction(rules, len({s.base for s in rules}) == len(rules))


def reduction(field: Field, equations: Sequence[Element], functions: Sequence[str]) -> Reduction | None:
    """A complete reduction if there is one, and by preference one for the last variable."""
    return max(reductions(field, equations, functions), key=lambda r: r.complete, default=None)


class Substitution:
    """Puts values for functions, and the derivatives of the values for theirs."""

    def __init__(self, field: Field, values: Mapping[str, Element]) -> None:
        self.field = field
        self.names = set(values)
        self._known: dict[tuple[str, tuple[str, ...]], Element] = {
            (n, ()): field(v) for n, v in values.items()
        }

    def derivative(self, name: str, orders: tuple[str, ...]) -> Element:
        if (name, orders) not in self._known:
            self._known[name, orders] = self.derivative(name, orders[:-1]).diff(orders[-1])
        return self._known[name, orders]

    def __call__(self, value: Element) -> Element:
        table = {s: self.derivative(s.base, s.orders) for s in jets(value, self.names)}
        return self.field(self.field(value).subs(table)) if table else self.field(value)


def antiderivative(value: Element, variable: str) -> Element | None:
    """The differential polynomial of which the element is the total derivative, if there is one.

    A total derivative is linear in its highest derivatives, so each is removed by parts in turn.
    """
    field = value.field
    if any(variable in s.depends or s.name == variable for s in value.denominator().symbols()):
        return None
    total, last = field(0), None
    while moving := [s for s in value.symbols() if variable in s.depends]:
        top = max(moving, key=lambda s: (s.orders.count(variable), s.name))
        rank = (top.orders.count(variable), top.name)
        if not rank[0] or value.degree(top) > 1 or (last is not None and rank >= last):
            return None
        slope = value.partial(top)
        if any(s.orders.count(variable) >= rank[0] for s in slope.symbols()):
            return None
        orders = list(top.orders)
        orders.remove(variable)
        part = _primitive(slope, field.ring.symbol(top.base, top.depends, orders))
        total, value, last = total + part, value - field(part).diff(variable), rank
    part = _primitive(value, field.ring.symbol(variable)) if value else value
    return field(total + part) if field(part).diff(variable) == value else None


def _primitive(value: Element, symbol: Symbol) -> Element:
    field = value.field
    return field.dot((c / k, field(symbol) ** k) for k, c in enumerate(value.coefficients(symbol), 1))


def for_power(polynomial: Element, u: Symbol, n: int) -> Element | None:
    """The equation for w = u^n, in which w has the name of u; None if it is not rational in w."""
    field = polynomial.field
    root, w, table = field.ring.symbol("#root"), field(u), {}
    for jet in jets(polynomial, [u.base]):
        ratio = field(1)  # the derivative of the root, over the root
        for variable in jet.orders:
            ratio = ratio.diff(variable) + ratio * w.diff(variable) / (w * n)
        table[jet] = ratio * field(root)
    terms = polynomial.subs(table).terms([root])
    least = min(terms)[0]
    if any((power - least) % n for (power,) in terms):
        return None
    total = field.dot((c, w ** ((power - least) // n)) for (power,), c in terms.items()).numerator()
    return total / w ** min(total.terms([u]))[0]


def combination(field: Field, terms: Iterable[tuple[tuple[str, ...], Element]], function: Element) -> Element:
    """The linear differential operator with these (orders, coefficient) terms, applied to the function."""
    return field.dot((c, field(function).diff(*orders)) for orders, c in terms)


def unruled(field: Field) -> Field:
    """The same numbers and functions, with no differential equation imposed."""
    child = type(field)(field.ring, field)
    child.rules = {}
    return child
