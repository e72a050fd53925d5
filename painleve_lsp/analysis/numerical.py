"""Numerical values of formulas, with mpmath."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from itertools import islice
from typing import Any

import mpmath

from painleve_lsp.algebra.weierstrass import laurent
from painleve_lsp.model.expr import Call, Expr, Imaginary, Name, Number, Power, Product, Sum


class NotNumerical(Exception):
    """The formula holds a derivative or a shift."""


@lru_cache(maxsize=16)
def _laurent(g2: Any, g3: Any, count: int) -> list[Any]:
    return list(islice(laurent(g2, g3), count))


def _weierstrass(z: Any, g2: Any, g3: Any, primitives: bool = False) -> tuple[Any, ...]:
    """℘ and ℘′, and if asked ζ and σ: the series at a small fraction of z, then duplication."""
    size = abs(z) * max(abs(g2) ** 0.25, abs(g3) ** (1 / 6))
    halvings = max(0, mpmath.mag(size) + 2) if size else 0
    with mpmath.extraprec(40):
        z /= 2**halvings
        # |z| is now below a tenth of the shortest period, so each term gains six bits.
        c = _laurent(mpmath.mpmathify(g2), mpmath.mpmathify(g3), mpmath.mp.prec // 6)
        series, slope = mpmath.polyval(c[::-1], z * z, derivative=True)
        terms = [(2 * k, c[k] * z ** (2 * k) / (1 - 2 * k)) for k in range(2, len(c) if primitives else 0)]
        zeta = (1 + mpmath.fsum(term for _, term in terms)) / z
        sigma = z * mpmath.exp(mpmath.fsum(term / n for n, term in terms))
        p, dp = series / z**2, 2 * (slope - series / z**2) / z
        for _ in range(halvings):
            tangent = (6 * p**2 - g2 / 2) / dp
            doubled = tangent**2 / 4 - 2 * p
            zeta, sigma = 2 * zeta + tangent / 2, -dp * sigma**4
            p, dp = doubled, tangent * (p - doubled) - dp
    return (p, dp, zeta, sigma) if primitives else (p, dp)


def _jacobi(name: str, z: Any, m: Any) -> Any:
    """mpmath's theta series fail near m = 1, where the functions become hyperbolic."""
    if abs(m - 1) < mpmath.sqrt(mpmath.eps):
        return mpmath.tanh(z) if name == "sn" else mpmath.sech(z)
    return mpmath.ellipfun(name, z, m=m)


SPECIAL: dict[str, Callable[..., Any]] = {
    "wp": lambda *arguments: _weierstrass(*arguments)[0],
    "wpp": lambda *arguments: _weierstrass(*arguments)[1],
    "zeta": lambda z, g2, g3: _weierstrass(z, g2, g3, primitives=True)[2],
    "sigma": lambda z, g2, g3: _weierstrass(z, g2, g3, primitives=True)[3] if z else z,
    "Ai": mpmath.airyai,
    "Aip": partial(mpmath.airyai, derivative=1),
    "besselj": mpmath.besselj,
    "erf": mpmath.erf,
    **{name: partial(_jacobi, name) for name in ("sn", "cn", "dn")},
}


def evaluate(expr: Expr, point: Mapping[str, Any], calls: dict[Expr, Any] | None = None) -> Any:
    """The value at a point that has each name. Raises ZeroDivisionError at a pole, and NotNumerical."""
    known = {} if calls is None else calls
    match expr:
        case Number(value):
            return mpmath.mpf(value.numerator) / value.denominator
        case Imaginary():
            return mpmath.j
        case Name(name):
            return +mpmath.pi if name == "pi" and name not in point else point[name]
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
