"""Tells that an expression is zero without expanding it, by its value at one point modulo a prime.

A nonzero rational function of degree d vanishes at a random point with probability about d/2^120
(Schwartz and Zippel). Derivatives and function values count as independent letters, so an identity
between them goes unseen here and is left to the analysis.
"""

from __future__ import annotations

from functools import reduce
from hashlib import blake2b

from painleve_lsp.model import build
from painleve_lsp.model.expr import (
    Call,
    Derivative,
    Expr,
    Imaginary,
    Name,
    Number,
    Power,
    Product,
    Shift,
    Sum,
)

_PRIME = 2**127 + 29
_I = pow(2, (_PRIME - 1) // 4, _PRIME)  # 2 is not a square, as the prime is 5 modulo 8
_VALUES = {(odd, 0): 0 for odd in ("sin", "tan", "sinh", "tanh", "sqrt", "asin", "atan", "asinh", "atanh")}
_VALUES |= {(even, 0): 1 for even in ("exp", "cos", "sec", "cosh", "sech")} | {("log", 1): 0}


class Fingerprint:
    def __init__(self, point: int = 0) -> None:
        self._point = point
        self._values: dict[int, tuple[Expr, int]] = {}

    def value(self, expr: Expr) -> int:
        known = self._values.get(id(expr))
        if known is None:
            known = self._values[id(expr)] = (expr, self._evaluate(expr) % _PRIME)
        return known[1]

    def _letter(self, *parts: object) -> int:
        return int.from_bytes(blake2b(repr((self._point, parts)).encode(), digest_size=15).digest())

    def _evaluate(self, expr: Expr) -> int:
        match expr:
            case Number(value):
                return value.numerator * _raise(value.denominator, -1)
            case Imaginary():
                return _I
            case Name() | Shift():
                return self._letter(expr)
            case Sum(terms):
                return sum(map(self.value, terms))
            case Product(factors):
                return reduce(lambda a, b: a * b % _PRIME, map(self.value, factors))
            case Power(base, exponent):
                n = build.integer(exponent)
                inner = self.value(base)
                return _raise(inner, n) if n else inner and self._letter(inner, self.value(exponent))
            case Derivative(Sum(terms), variables):
                return sum(self.value(build.derivative(term, variables)) for term in terms)
            case Derivative(operand, variables):
                return self.value(operand) and self._letter(self.value(operand), variables)
            case Call(function, arguments):
                values = tuple(map(self.value, arguments))
                return _VALUES.get((function, values[0]), self._letter(function, values))


def _raise(value: int, n: int) -> int:
    return pow(value, n, _PRIME) if value % _PRIME else 0


def direction(expr: Expr) -> int:
    """Equal for expressions that differ by a constant factor."""
    return Fingerprint(1).value(expr) * _raise(Fingerprint(2).value(expr), -1) % _PRIME
