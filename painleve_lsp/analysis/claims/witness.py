"""Whether a nonzero element is a nonzero function, by its value with every generator at its true value."""

from __future__ import annotations

from typing import Any, Literal

import mpmath

from painleve_lsp.algebra.balls import generic_value
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import exponent_of, is_pi
from painleve_lsp.algebra.ring import Poly, Symbol, evaluated
from painleve_lsp.analysis.claims.functions import Functions
from painleve_lsp.analysis.numerical import SPECIAL

_DIGITS = 80
# The logarithm of -1 is any odd multiple of iπ, and sums of logarithms differ by even ones.
_TURNS = (1, -1, 0, 2, -2, 3, -3)


def witness(value: Element, functions: Functions) -> Literal["nonzero", "zero", "branch", "unknown"]:
    """A value is nonzero if it stays the same when the precision is doubled; rounding noise does not."""
    turns = _TURNS if any(s.name == "log(-1)" for s in value.symbols()) else _TURNS[:1]
    found = []
    for turn in turns:
        try:
            coarse, fine = (_at(value, functions, turn, digits) for digits in (_DIGITS, 2 * _DIGITS))
        except (ArithmeticError, ValueError, mpmath.libmp.NoConvergence):
            return "unknown"
        found.append(abs(coarse - fine) < abs(fine) * 1e-10)
    return "nonzero" if all(found) else "branch" if any(found) else "zero"


def _at(value: Element, functions: Functions, turn: int, digits: int) -> Any:
    field = value.field if value.field.depth > functions.field.depth else functions.field
    roots = {root.symbol: root for root in field.roots}
    elliptic = {
        part.symbols()[0]: (name, point, part)
        for point in (*functions.points.values(), *functions.primitives.values())
        for name, part in zip(point.names, point.values)
    }
    known: dict[Symbol, Any] = {}

    def of_poly(poly: Poly) -> Any:
        return evaluated(
            poly, lambda c: mpmath.mpf(int(c.p)) / int(c.q), lambda slot: of_symbol(field.at(slot))
        )

    def of(element: Element) -> Any:
        return of_poly(element.num) / of_poly(element.denominator().num)

    def of_symbol(symbol: Symbol) -> Any:
        if symbol not in known:
            known[symbol] = generator(symbol)
        return known[symbol]

    def generator(symbol: Symbol) -> Any:
        if symbol in elliptic:
            name, point, part = elliptic[symbol]
            return SPECIAL[name](of(point.argument), *map(of, point.moduli)) * of(field(symbol) / part)
        if symbol in roots:
            poly = [of(c) for c in field.minimal(roots[symbol])]
            zeros = mpmath.polyroots(poly[::-1], maxsteps=500, extraprec=4 * digits)
            return min(zeros, key=lambda z: abs(z - (roots[symbol].value or 1 + 0.3j)))
        if (exponent := exponent_of(field, symbol)) is not None:
            return mpmath.exp(of(exponent))
        if is_pi(field, symbol):
            return +mpmath.pi
        if symbol.name == "log(-1)":
            return mpmath.pi * 1j * turn
        if symbol in field.chains:
            return mpmath.log(of(field.chains[symbol][1]))
        return mpmath.mpf(generic_value(symbol))

    with mpmath.workdps(digits):
        return of_poly(value.num)
