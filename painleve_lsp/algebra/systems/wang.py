"""Triangular sets by pseudo-division, branching on factors and on vanishing leading coefficients.

Symbols that are not unknowns are generic. Wang, An elimination method for polynomial systems.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import mul

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.ring import Symbol


@dataclass(frozen=True)
class Branch:
    """The zeros of `equations` and `chain` at which no element of `checks` vanishes.

    Each link of `chain` defines an unknown that neither later links nor `equations` hold. The last
    `irreducible` links need no factoring. `nonzero` has the factors that may be cancelled, and
    `current` is the unknown whose elimination has begun. `restarts` counts the Gröbner bases that led here.
    """

    equations: list[Element]
    nonzero: frozenset[Element]
    chain: tuple[tuple[Symbol, Element], ...]
    checks: tuple[Element, ...]
    current: Symbol | None = None
    irreducible: int = 0
    restarts: int = 0


class Splitter:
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

    def split(self, branch: Branch) -> list[Branch]:
        """One step: branches that together have the same zeros. Those without equations are finished."""
        products: list[list[Element]] = []
        for equation in filter(None, branch.equations):
            factors = [f for f in self.factors(self.tidy(equation)) if f not in branch.nonzero]
            if not factors:
                return []
            if factors not in products:
                products.append(factors)
        if not products:
            return [replace(branch, equations=[])]

        simple = [factors[0] for factors in products if len(factors) == 1]
        products = [factors for factors in products if not any(f in simple for f in factors)]
        others = [reduce(mul, factors) for factors in products]
        if simple:
            symbol, pivot = self.choose(simple, branch.current)
            if not products or self.is_substitution(pivot, symbol):
                others += [e for e in simple if e is not pivot]
                return list(self.eliminate(replace(branch, equations=others), symbol, pivot))

        k = min(range(len(products)), key=lambda k: sum(len(f.num) for f in products[k]))
        factors = sorted(products[k], key=lambda f: len(f.num))
        rest = [*simple, *others[:k], *others[k + 1 :]]
        return [
            replace(
                branch,
                equations=[factor, *rest],
                nonzero=branch.nonzero.union(factors[:n]),
                checks=(*branch.checks, *factors[:n]),
            )
            for n, factor in enumerate(factors)
        ]

    def is_substitution(self, pivot: Element, symbol: Symbol) -> bool:
        """Such a step is taken before branching on factors."""
        return (
            not self.ordered
            and pivot.degree(symbol) == 1
            and not self.unknowns(pivot.numerator().partial(symbol))
        )

    def choose(self, equations: list[Element], current: Symbol | None) -> tuple[Symbol, Element]:
        """The unknown to eliminate and the equation to do it with. One that was begun is finished."""
        pairs = [(s, e) for e in equations for s in self.unknowns(e)]
        if self.ordered:
            current = min((s for s, _ in pairs), key=self.rank.__getitem__)

        def cost(pair: tuple[Symbol, Element]) -> tuple[int, ...]:
            symbol, equation = pair
            top = equation.coefficients(symbol)[-1]
            varies = len(top.num) if self.unknowns(top) else 0
            alone = len(self.unknowns(equation)) == 1
            return min(varies, 2), not alone, self.rank[symbol], len(equation.num)

        pairs = [pair for pair in pairs if pair[0] is current] or pairs
        least = min(e.degree(s) for s, e in pairs)
        lowest = [(s, e) for s, e in pairs if e.degree(s) == least]
        return lowest[0] if len(lowest) == 1 else min(lowest, key=cost)

    def eliminate(self, branch: Branch, symbol: Symbol, pivot: Element) -> Iterator[Branch]:
        """The branch on which the pivot's leading coefficient vanishes, and that of the remainders by it."""
        *lower, top = pivot.coefficients(symbol)
        unsure = [f for f in self.factors(top) if f not in branch.nonzero]
        if unsure:
            rest = univariate.evaluate(lower, pivot.field(symbol))
            yield replace(branch, equations=[reduce(mul, unsure), rest, *branch.equations])
        nonzero, checks = branch.nonzero.union(unsure), (*branch.checks, top)
        remainders = [_remainder(e, lower, top, symbol) for e in branch.equations]
        if any(e.degree(symbol) for e in remainders):
            yield replace(
                branch, equations=[pivot, *remainders], nonzero=nonzero, checks=checks, current=symbol
            )
            return
        if len(lower) == 1:
            images = [_remainder(e, lower, top, symbol) for e in nonzero]
            if not all(images):
                return
            nonzero = frozenset(f for e in images for f in self.factors(e, record=False))
        yield Branch(remainders, nonzero, (*branch.chain, (symbol, pivot)), checks, restarts=branch.restarts)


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


def points(base: Field, unknowns: Sequence[Symbol], branch: Branch) -> list[Component]:
    """Solve a finished branch from the bottom up, factoring over the algebraic numbers met so far."""
    solved = {symbol for symbol, _ in branch.chain}
    found = [Component(base, base, {}, tuple(s for s in unknowns if s not in solved), {}, {})]
    for level, (symbol, equation) in enumerate(reversed(branch.chain)):
        longer = []
        for point in found:
            poly = [point.at(c) for c in equation.coefficients(symbol)]
            if level < branch.irreducible:
                zeros = [univariate.adjoin(point.field, univariate.monic(poly), symbol)]
            else:
                zeros = univariate.zeros(point.field, poly, symbol) if poly[-1] else []
            longer += [point.extended(symbol, zero) for zero in zeros]
        found = longer
    return [point for point in found if all(point.at(check) for check in branch.checks)]
