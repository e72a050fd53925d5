"""Split a polynomial system into irreducible components, each given by a generic point.

Unknowns are eliminated by pseudo-division, branching on factors and on vanishing leading
coefficients (Wang, An elimination method for polynomial systems). The triangular sets are then
solved from the bottom up, factoring over the algebraic numbers met so far. Symbols that are not
unknowns are generic.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import mul

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.ring import Symbol


def solve(
    field: Field,
    equations: Iterable[Element],
    unknowns: Sequence[Symbol],
    nonzero: Iterable[Element] = (),
    *,
    ordered: bool = False,
    assumed: list[Element] | None = None,
) -> list[Component]:
    """The components on which no element of `nonzero` vanishes identically, none inside another.

    Earlier unknowns are solved for by preference, or strictly if `ordered`. The factors that hold no
    unknown and were taken to be nonzero are appended to `assumed`.
    """
    splitter = _Splitter(list(unknowns), ordered, [] if assumed is None else assumed)
    given = [field(e).numerator() for e in nonzero]
    if not all(given):
        return []
    system = [field(e) for e in equations if e]
    if len(system) == len(unknowns) == 1 and system[0].degree(unknowns[0]) and not field.roots:
        splitter.factors(system[0].coefficients(unknowns[0])[-1])
        return _points(
            field, unknowns, _Branch([], frozenset(), ((unknowns[0], system[0].numerator()),), tuple(given))
        )
    known = {f for e in given for f in splitter.factors(e, record=False)}
    start = _Branch(system, frozenset(known), (), tuple(given))
    found = [c for branch in splitter.split(start) for c in _points(field, unknowns, branch)]
    kept: list[Component] = []
    for component in sorted(found, key=lambda c: -len(c.free)):
        if not any(_is_known_to_contain(other, component) for other in kept):
            kept.append(component)
    return kept


def _is_known_to_contain(wide: Component, narrow: Component) -> bool:
    """A component that is kept although another contains it repeats solutions, and loses none."""
    try:
        return wide.contains(narrow)
    except GaveUp:
        return False


@dataclass(frozen=True)
class _Branch:
    equations: list[Element]
    nonzero: frozenset[Element]
    chain: tuple[tuple[Symbol, Element], ...]
    checks: tuple[Element, ...]
    current: Symbol | None = None


class _Splitter:
    def __init__(self, unknowns: list[Symbol], ordered: bool, assumed: list[Element]) -> None:
        self.rank = {symbol: k for k, symbol in enumerate(unknowns)}
        self.ordered = ordered
        self.assumed = assumed

    def unknowns(self, value: Element) -> list[Symbol]:
        return [s for s in value.symbols() if s in self.rank]

    def factors(self, value: Element, record: bool = True) -> list[Element]:
        """The distinct factors that hold an unknown."""
        found = []
        for factor, _ in value.factors():
            if self.unknowns(factor):
                found.append(factor)
            elif record and factor not in self.assumed:
                self.assumed.append(factor)
        return found

    def tidy(self, value: Element) -> Element:
        """Divide by an algebraic constant that factoring over Q would not see."""
        if not any(value.degree(r.symbol) for r in value.field.roots):
            return value.numerator()
        top = value.numerator()
        for symbol in self.unknowns(value):
            top = top.coefficients(symbol)[-1]
        self.factors(top)
        return (value / top).numerator()

    def split(self, branch: _Branch) -> Iterator[_Branch]:
        products: list[list[Element]] = []
        for equation in branch.equations:
            if equation:
                factors = [f for f in self.factors(self.tidy(equation)) if f not in branch.nonzero]
                if not factors:
                    return
                if factors not in products:
                    products.append(factors)
        if not products:
            yield branch
            return
        simple = [factors[0] for factors in products if len(factors) == 1]
        products = [factors for factors in products if not any(f in simple for f in factors)]
        symbol, pivot = self.choose(simple, branch.current) if simple else (None, None)
        others = [reduce(mul, factors) for factors in products]
        if symbol is not None and pivot is not None and not (products and self.dear(pivot, symbol)):
            others += [e for e in simple if e is not pivot]
            yield from self.eliminate(replace(branch, equations=others), symbol, pivot)
            return
        k = min(range(len(products)), key=lambda k: sum(len(f.num) for f in products[k]))
        factors, rest = (
            sorted(products[k], key=lambda f: len(f.num)),
            [*simple, *others[:k], *others[k + 1 :]],
        )
        for n, factor in enumerate(factors):
            nonzero, checks = branch.nonzero.union(factors[:n]), (*branch.checks, *factors[:n])
            yield from self.split(replace(branch, equations=[factor, *rest], nonzero=nonzero, checks=checks))

    def dear(self, pivot: Element, symbol: Symbol) -> bool:
        """Whether to branch on factors first, which is so unless this step is a plain substitution."""
        coefficients = pivot.coefficients(symbol)
        return self.ordered or len(coefficients) > 2 or bool(self.unknowns(coefficients[-1]))

    def choose(self, equations: list[Element], current: Symbol | None) -> tuple[Symbol, Element]:
        """The unknown to eliminate and the equation to do it with. One that was begun is finished."""
        pairs = [(s, e) for e in equations for s in self.unknowns(e)]
        if self.ordered:
            current = min((s for s, _ in pairs), key=self.rank.__getitem__)

        def cost(pair: tuple[Symbol, Element]) -> tuple[int, ...]:
            symbol, equation = pair
            coefficients = equation.coefficients(symbol)
            top = coefficients[-1]
            varies = len(top.num) if self.unknowns(top) else 0
            alone = len(self.unknowns(equation)) == 1
            return len(coefficients), min(varies, 2), not alone, self.rank[symbol], len(equation.num)

        return min([pair for pair in pairs if pair[0] is current] or pairs, key=cost)

    def eliminate(self, branch: _Branch, symbol: Symbol, pivot: Element) -> Iterator[_Branch]:
        *lower, top = pivot.coefficients(symbol)
        unsure = [f for f in self.factors(top) if f not in branch.nonzero]
        if unsure:
            rest = univariate.evaluate(lower, pivot.field(symbol))
            yield from self.split(replace(branch, equations=[reduce(mul, unsure), rest, *branch.equations]))
        nonzero, checks = branch.nonzero.union(unsure), (*branch.checks, top)
        remainders = [_remainder(e, lower, top, symbol) for e in branch.equations]
        if any(e.degree(symbol) for e in remainders):
            yield from self.split(_Branch([pivot, *remainders], nonzero, branch.chain, checks, symbol))
            return
        if len(lower) == 1:
            images = [_remainder(e, lower, top, symbol) for e in nonzero]
            if not all(images):
                return
            nonzero = frozenset(f for e in images for f in self.factors(e, record=False))
        yield from self.split(_Branch(remainders, nonzero, (*branch.chain, (symbol, pivot)), checks))


def _remainder(value: Element, lower: list[Element], top: Element, symbol: Symbol) -> Element:
    """The pseudo-remainder by the polynomial with these coefficients."""
    if value.degree(symbol) < len(lower):
        return value
    rest = value.coefficients(symbol)
    while len(rest) > len(lower):
        if lead := rest.pop():
            rest = [c * top for c in rest]
            for k, coefficient in enumerate(lower, len(rest) - len(lower)):
                rest[k] -= lead * coefficient
    return univariate.evaluate(rest, value.field(symbol))


def _points(base: Field, unknowns: Sequence[Symbol], branch: _Branch) -> list[Component]:
    solved = {symbol for symbol, _ in branch.chain}
    points = [Component(base, base, {}, tuple(s for s in unknowns if s not in solved), {}, {})]
    for symbol, equation in reversed(branch.chain):
        longer = []
        for point in points:
            poly = [point.at(c) for c in equation.coefficients(symbol)]
            zeros = univariate.zeros(point.field, poly, symbol) if poly[-1] else ()
            longer += [point.extended(symbol, zero) for zero in zeros]
        points = longer
    return [p for p in points if all(p.at(check) for check in branch.checks)]
