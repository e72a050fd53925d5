"""Antiderivatives that are rational but for logarithms, by the ansatz of Risch and Norman."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product
from math import prod

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.elementary import Elementary
from painleve_lsp.algebra.field import Element, common_denominator
from painleve_lsp.algebra.generators import dependencies, exponent_of, varying
from painleve_lsp.algebra.linear import constant_combination
from painleve_lsp.algebra.ring import Symbol


@dataclass(frozen=True)
class Antiderivative:
    """`rational` + Σ c log p, over the pairs (c, p) of `logarithms`."""

    rational: Element
    logarithms: list[tuple[Element, Element]]

    def value(self, functions: Elementary) -> Element:
        return sum((c * functions.log(p) for c, p in self.logarithms), self.rational)

    def exponential(self, functions: Elementary) -> Element:
        return prod((functions.power(p, c) for c, p in self.logarithms), start=functions.exp(self.rational))


def quadrature(f: Element, x: str) -> Antiderivative | None:
    """∫ f dx = N/D + Σ c log p, where the p divide the denominator of f. None proves nothing.

    >>> from painleve_lsp.algebra.field import Field, Ring
    >>> x = Field(Ring(["x"])).symbol("x")
    >>> quadrature(2 * x + 3 / (x - 1), "x")
    Antiderivative(rational=x^2, logarithms=[(3, x - 1)])

    Norman and Moore, Implementing the new Risch integration algorithm.
    """
    field = f.field
    if not f:
        return Antiderivative(f, [])
    factors = [(p, k) for p, k in f.denominator().factors() if varying(p)]
    arguments = [p for p, _ in factors if not _is_exponential(p)]
    denominator = prod((p ** (k if _is_exponential(p) else k - 1) for p, k in factors), start=field(1))
    slopes = [p.diff(x) / p for p in arguments]
    for fractions in ([], [monomial / denominator for monomial in _monomials(f, x)]):
        if (found := _combination(f, [*slopes, *(e.diff(x) for e in fractions)])) is not None:
            rational = field.dot(zip(found[len(slopes) :], fractions))
            return Antiderivative(rational, [(c, p) for c, p in zip(found, arguments) if c])
    return None


def _is_exponential(factor: Element) -> bool:
    return factor.size() == 1 and exponent_of(factor.field, factor.symbols()[0]) is not None


def _monomials(f: Element, x: str) -> list[Element]:
    """Those of N. Each generator's degree exceeds that in f by one at most. None if they are too many."""
    field = f.field
    symbols: dict[Symbol, None] = dict.fromkeys([field.ring.symbol(x), *varying(f)])
    for jet in sorted((s for s in dependencies(f) if s.depends), key=lambda s: s.slot):
        symbols |= dict.fromkeys(
            field.ring.symbol(jet.base, jet.depends, jet.orders[:k]) for k in range(len(jet.orders))
        )
    ranges = [range(max(f.degree(s), f.denominator().degree(s)) + 2) for s in symbols]
    if prod(map(len, ranges)) > limits.QUADRATURE_MONOMIALS.most:
        return []
    found = (
        prod((field(s) ** k for s, k in zip(symbols, powers)), start=field(1)) for powers in product(*ranges)
    )
    return list(found)[::-1]


def _combination(f: Element, terms: list[Element]) -> list[Element] | None:
    common = common_denominator(f.field, [f, *terms])
    target, *columns = polynomials = [e * common for e in (f, *terms)]
    return constant_combination(
        target, columns, list(dict.fromkeys(s for e in polynomials for s in varying(e)))
    )
