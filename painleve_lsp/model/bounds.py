"""Cheap upper bounds on the size of an expression once it is expanded, without expanding it."""

from __future__ import annotations

from math import comb, prod
from typing import NamedTuple

from painleve_lsp.model import build
from painleve_lsp.model.expr import Derivative, Expr, Name, Number, Power, Product, Shift, Sum
from painleve_lsp.model.walk import children
from painleve_lsp.syntax import limits
from painleve_lsp.syntax.source import InputError, Span

_HUGE = 10**9
BITS = limits.DIGITS * 10 // 3
TOO_MANY_DIGITS = f"This number has more than {limits.DIGITS:,} digits."


class Size(NamedTuple):
    """`terms`, `degree` and `bits` bound the expansion, as a polynomial in `atoms`."""

    nodes: int = 1
    depth: int = 0
    terms: int = 1
    degree: int = 0
    order: int = 0
    bits: int = 0
    names: frozenset[str] = frozenset()
    atoms: frozenset[object] = frozenset()


def _multisets(kinds: int, size: int) -> int:
    """The number of monomials of degree `size` in `kinds` letters."""
    smaller = min(size, kinds - 1)
    return _HUGE if smaller > 20 else min(comb(kinds + size - 1, smaller), _HUGE)


class Meter:
    """Measures the expressions of one block, each part once however often `let` repeats it."""

    def __init__(self) -> None:
        self._sizes: dict[int, tuple[Expr, Size]] = {}
        self._copied = 0

    def size(self, expr: Expr) -> Size:
        known = self._sizes.get(id(expr))
        if known is None:
            known = self._sizes[id(expr)] = (expr, self._measure(expr))
        return known[1]

    def check(self, expr: Expr, span: Span) -> Expr:
        size = self.size(expr)
        if size.depth > limits.NESTING + 1:
            raise InputError(span, f"This expression is nested more than {limits.NESTING} deep.")
        if size.order > limits.ORDER:
            raise InputError(span, f"The order of a derivative is limited to {limits.ORDER}.")
        if size.degree > limits.DEGREE:
            raise InputError(span, f"The degree of this expression is above the limit of {limits.DEGREE:,}.")
        if size.terms > limits.EXPANDED_TERMS:
            raise InputError(span, f"Expanded, this could have more than {limits.EXPANDED_TERMS:,} terms.")
        if bits_of_coefficient(expr) > BITS:
            raise InputError(span, TOO_MANY_DIGITS)
        if size.bits > 30 * BITS:
            raise InputError(span, f"Expanded, this has numbers of more than {30 * limits.DIGITS:,} digits.")
        return expr

    def copy(self, expr: Expr, span: Span, times: int = 1) -> Expr:
        """Account for copies of an expression, which the length of the text does not bound."""
        self._copied += times * self.size(expr).nodes
        if self._copied > limits.SYMBOLS:
            raise InputError(span, f"Written out, this block has more than {limits.SYMBOLS:,} symbols.")
        return expr

    def _measure(self, expr: Expr) -> Size:
        if isinstance(expr, Name | Shift):
            names = frozenset((expr.name,))
            return Size(degree=1, names=names, atoms=names if isinstance(expr, Name) else frozenset((expr,)))
        if isinstance(expr, Number):
            return Size(bits=build.bits(expr.value))
        parts = list(map(self.size, children(expr)))
        if not parts:
            return Size()
        nodes, depths, counts, degrees, orders, lengths, name_sets, atom_sets = zip(*parts)
        names, atoms = frozenset().union(*name_sets), frozenset().union(*atom_sets)
        terms, degree, order, bits = counts[0], degrees[0], max(orders), lengths[0]
        if isinstance(expr, Sum):
            terms, degree, bits = sum(counts), max(degrees), max(lengths) + 1
        elif isinstance(expr, Product):
            terms, degree, bits = min(prod(counts), _HUGE), sum(degrees), sum(lengths)
        elif isinstance(expr, Power) and isinstance(expr.exponent, Number):
            n = abs(expr.exponent.value.numerator)
            terms, degree, bits = _multisets(terms, n), degree * n, bits * n
            if expr.exponent.value < 0:
                atoms = frozenset(("inverse", atom) for atom in atoms)
        elif isinstance(expr, Derivative):
            k = len(expr.variables)
            # Leibniz: k differentiations fall on the factors of a monomial.
            terms *= _multisets(max(min(degree, len(atoms) + 1), 1), k)
            order += k
            if degree > 1 or len(atoms) > 1:
                atoms |= {(id(expr), step) for step in range(min(k * len(atoms), 40))}
            else:
                atoms = frozenset(((atoms, expr.variables),))
        else:
            terms, degree, bits, atoms = 1, 1, 0, frozenset((id(expr),))
        if terms > 1000:
            terms = min(terms, _multisets(len(atoms) + 1, degree))
        return Size(
            sum(nodes) + 1, max(depths) + _opens_bracket(expr), terms, degree, order, bits, names, atoms
        )


def _opens_bracket(expr: Expr) -> bool:
    """A sum inside a function or a power shares its brackets."""
    if isinstance(expr, Product) or (isinstance(expr, Power) and build.integer(expr.exponent) is not None):
        return False
    return isinstance(expr, Sum) or not all(isinstance(child, Sum) for child in children(expr))


def bits_of_coefficient(expr: Expr) -> int:
    return build.bits(build.split_coefficient(expr)[0])
