"""Numerical values of formulas, with mpmath."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import Any

import mpmath

from painleve_lsp.model.expr import Call, Expr, Imaginary, Name, Number, Power, Product, Sum


class NotNumerical(Exception):
    """The formula holds a derivative or a shift."""


@lru_cache(maxsize=16)
def _cubic_roots(g2: Any, g3: Any, precision: int) -> tuple[Any, ...]:
    """The roots of 4e³ − g2 e − g3 by Cardano's formula, with the first and last furthest apart."""
    root = mpmath.sqrt(mpmath.mpc(g3**2 - g2**3 / 27))
    w = mpmath.cbrt(max(g3 + root, g3 - root, key=abs) / 8)
    a, b, c = (turn * w + g2 / (12 * turn * w) for turn in mpmath.unitroots(3))
    return max((a, b, c), (b, c, a), (c, a, b), key=lambda e: abs(e[0] - e[2]))


def _weierstrass(z: Any, g2: Any, g3: Any) -> tuple[Any, Any]:
    """℘ and ℘′, from ℘ = e3 + (e1 − e3)/sn²(z √(e1 − e3) | m) with m = (e2 − e3)/(e1 − e3)."""
    if not g2 and not g3:
        return 1 / z**2, -2 / z**3
    e1, e2, e3 = _cubic_roots(g2, g3, mpmath.mp.prec)
    k, m = mpmath.sqrt(e1 - e3), (e2 - e3) / (e1 - e3)
    sn, cn, dn = (_jacobi(name, k * z, m) for name in ("sn", "cn", "dn"))
    return e3 + k**2 / sn**2, -2 * k**3 * cn * dn / sn**3


def _jacobi(name: str, z: Any, m: Any) -> Any:
    """mpmath's theta series fail near m = 1, where the functions become hyperbolic."""
    if abs(m - 1) < mpmath.sqrt(mpmath.eps):
        return mpmath.tanh(z) if name == "sn" else mpmath.sech(z)
    return mpmath.ellipfun(name, z, m=m)


SPECIAL: dict[str, Callable[..., Any]] = {
    "wp": lambda *arguments: _weierstrass(*arguments)[0],
    "wpp": lambda *arguments: _weierstrass(*arguments)[1],
    **{name: partial(_jacobi, name) for name in ("sn", "cn", "dn")},
}


def evaluate(expr: Expr, point: Mapping[str, Any], calls: dict[Expr, Any] | None = None) -> Any:
    """The value at a point that has every name. Raises ZeroDivisionError at a pole, and NotNumerical."""
    known = {} if calls is None else calls
    match expr:
        case Number(value):
            return mpmath.mpf(value.numerator) / value.denominator
        case Imaginary():
            return mpmath.j
        case Name(name):
            return point[name]
        case Sum(terms):
            return mpmath.fsum(evaluate(term, point, known) for term in terms)
        case Product(factors):
            return mpmath.fprod(evaluate(factor, point, known) for factor in factors)
        case Power(base, exponent):
            return evaluate(base, point, known) ** evaluate(exponent, point, known)
        case Call(function, arguments):
            if expr not in known:
                values = (evaluate(argument, point, known) for argument in arguments)
                known[expr] = (SPECIAL.get(function) or getattr(mpmath, function))(*values)
            return known[expr]
    raise NotNumerical
