"""The values of the parameters that make every Fuchs index of every family an integer.

The coefficients of a monic polynomial with integer roots are integers. Where two such integers, or
the two roots of a quadratic, lie on a hyperbola (a m - b)(a n - c) = d, the divisors of d give all
solutions (Conte, The Painlevé approach to nonlinear ordinary differential equations, section 5.11).
Otherwise each index is tried up to a bound.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from math import lcm

from flint import fmpz

from painleve_lsp.algebra import limits, univariate, work
from painleve_lsp.algebra.differential import Locus
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, Field, common_denominator
from painleve_lsp.algebra.linear import dependences
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.painleve.space import ParameterSpace


class IntegerSearch:
    """`bound` is None while the search has been exhaustive."""

    def __init__(self, space: ParameterSpace, j: Symbol) -> None:
        self.space = space
        self.j = j
        self.bound: int | None = None

    def limit(self, bound: int) -> None:
        self.bound = min(bound, self.bound or bound)

    def within(
        self, locus: Locus, read: Field, indices: Sequence[Element], exponents: Sequence[Element]
    ) -> list[Locus]:
        """The cases inside the locus on which the indices, or else the exponents, are integers.

        Both are given as polynomials in j. The cases come in the order in which they are worth testing:
        those with integer exponents before those that are weak at best, and short series before long ones.
        """
        cases = {}
        try:
            with work.at_most(limits.INTEGER_SEARCH_WORK.most):
                for case in self._search(locus, read, indices or exponents, limits.INTEGER_INDEX.most):
                    cases[frozenset(case.constraints)] = case
        except GaveUp:
            self.space.add_gap("the search for integer indices ended before its bound")
        general = [self._general(locus, read, polynomials) for polynomials in (indices, exponents)]

        def cost(case: Locus) -> tuple[bool, Fraction]:
            j, p = ([root for e in part for root in self._rational_roots(case, e)] for part in general)
            return any(root.denominator > 1 for root in p), max(j, default=Fraction(0)) - min(
                [Fraction(-1), *j]
            )

        return sorted(cases.values(), key=cost)

    def _general(self, locus: Locus, read: Field, polynomials: Sequence[Element]) -> list[Element]:
        """The polynomials in the parameters themselves."""
        return [locus.component.named(univariate.norm(p, read.roots_over(locus.field))) for p in polynomials]

    def _rational_roots(self, case: Locus, polynomial: Element) -> list[Fraction]:
        linear = (f.coefficients(self.j) for f, _ in case.at(polynomial).factors() if f.degree(self.j) == 1)
        return [root for rest, slope in linear if (root := (-rest / slope).rational()) is not None]

    def _search(
        self, locus: Locus, read: Field, polynomials: Sequence[Element], bound: int
    ) -> Iterator[Locus]:
        polys = sorted((univariate.monic(p.coefficients(self.j)) for p in polynomials), key=len)
        trials = _hyperbola(polys)
        if trials is None:
            self.limit(bound)
            trials = [univariate.evaluate(polys[0], n) for n in sorted(range(-bound, bound + 1), key=abs)]
        general = self._general(locus, read, polynomials)
        for trial in trials:
            for case in self.space.within(locus, self.space.equations(trial, locus, read)) if trial else ():
                if (left := self._remaining(case, general)) is not None:
                    yield from (
                        self._search(case, case.field, left, limits.NESTED_INTEGER_INDEX.most)
                        if left
                        else [case]
                    )

    def _remaining(self, case: Locus, polynomials: Sequence[Element]) -> list[Element] | None:
        """The factors whose roots still vary, or None if some root is not an integer."""
        left = []
        for polynomial in polynomials:
            special = case.at(polynomial)
            if special.degree(self.j) < polynomial.degree(self.j):
                return None
            for poly, _ in univariate.factor(case.field, special.coefficients(self.j)):
                root = poly[0].rational() if len(poly) == 2 else None
                if any((c.rational() or 0).denominator > 1 for c in poly):
                    return None
                if any(map(self.space.enters, poly)):
                    left.append(univariate.evaluate(poly, case.field(self.j)).numerator())
                elif root is None:
                    return None
        return left


def _hyperbola(polys: Sequence[list[Element]]) -> list[Element] | None:
    """Finitely many elements of which one must vanish, if a hyperbola gives them."""
    for poly in polys:
        if len(poly) == 3 and (relation := _relation([poly[0], -poly[1], poly[2]])):
            product, total, constant = relation
            if (roots := _integer_points(product, total, total, constant)) is not None:
                return [univariate.evaluate(poly, n) for n in roots]
    varying = [c for poly in polys for c in poly if c.rational() is None]
    for m, n in combinations(varying, 2):
        relation = _relation([m * n, m, n, m.field(1)])
        if relation and (values := _integer_points(*relation)) is not None:
            return [m - value for value in values]
    return None


def _relation(values: Sequence[Element]) -> list[int] | None:
    """The linear relation with integer coefficients between the elements, if there is just one."""
    field = values[0].field
    common = common_denominator(field, values)
    cleared = [value * common for value in values]
    symbols = list(dict.fromkeys(s for value in cleared for s in value.symbols()))
    kernel = dependences(field, cleared, symbols)
    if len(kernel) != 1:
        return None
    numbers = [c.rational() or 0 for c in kernel[0]]
    scale = lcm(*(n.denominator for n in numbers))
    return [int(n * scale) for n in numbers]


def _integer_points(a: int, b: int, c: int, d: int) -> list[int] | None:
    """The m of the integer points of a m n + b m + c n + d = 0, if they are finitely many.

    >>> _integer_points(1, -2, -2, 0)  # 1/m + 1/n = 1/2, or m = n = 0
    [-2, 0, 1, 3, 4, 6]
    """
    product = b * c - a * d  # (a m + c)(a n + b)
    if not a or not product or abs(product) > 10**18:
        return None
    divisors = [1]
    for prime, power in fmpz(abs(product)).factor():
        divisors = [q * int(prime) ** k for q in divisors for k in range(power + 1)]
    signed = (q * sign for q in divisors for sign in (1, -1))
    return sorted((q - c) // a for q in signed if (q - c) % a == 0 and (product // q - b) % a == 0)
