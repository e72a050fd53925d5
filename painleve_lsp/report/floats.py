"""Formulas as functions of complex floats: quick enough to follow a slider, and deciding nothing."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import TypeAlias

from painleve_lsp.model.expr import Call, Expr, Imaginary, Name, Number, Power, Product, Sum

Values: TypeAlias = Mapping[str, complex]
Function: TypeAlias = Callable[[Values], complex]

# What a function raises at a pole, out of range, or for a name without a value.
FAILURES = (ArithmeticError, ValueError, KeyError)
_NEWTON_STEPS = 60


def _halvings(size: float) -> int:
    return max(0, math.frexp(size)[1]) if size else 0


@lru_cache(maxsize=64)
def _weierstrass(z: complex, g2: complex, g3: complex) -> tuple[complex, complex]:
    """℘ and ℘′, from the Laurent series at z/2ⁿ and n duplications."""
    halvings = _halvings(4 * abs(z) * max(abs(g2) ** 0.25, abs(g3) ** (1 / 6)))
    z /= 2**halvings
    series = {-2: 1, 2: g2 / 20, 4: g3 / 28, 6: g2**2 / 1200, 8: 3 * g2 * g3 / 6160}
    series[10] = g2**3 / 156000 + g3**2 / 10192
    p = sum(c * z**n for n, c in series.items())
    slope = sum(n * c * z ** (n - 1) for n, c in series.items())
    for _ in range(halvings):
        tangent = (6 * p * p - g2 / 2) / slope
        doubled = tangent**2 / 4 - 2 * p
        p, slope = doubled, tangent * (p - doubled) - slope
    return p, slope


@lru_cache(maxsize=64)
def _jacobi(z: complex, m: complex) -> tuple[complex, complex, complex]:
    """sn, cn and dn, from the Taylor series of sn at z/2ⁿ and n duplications."""
    halvings = _halvings(64 * abs(z) * max(1, abs(m)) ** 0.5)
    z /= 2**halvings
    sn = z - (1 + m) * z**3 / 6 + (1 + 14 * m + m * m) * z**5 / 120
    cn, dn = cmath.sqrt(1 - sn * sn), cmath.sqrt(1 - m * sn * sn)
    for _ in range(halvings):
        below = 1 - m * sn**4
        sn, cn, dn = (
            2 * sn * cn * dn / below,
            (cn * cn - (sn * dn) ** 2) / below,
            (dn * dn - m * (sn * cn) ** 2) / below,
        )
    return sn, cn, dn


_FUNCTIONS: dict[str, Callable[..., complex]] = {
    "cot": lambda z: 1 / cmath.tan(z),
    "sec": lambda z: 1 / cmath.cos(z),
    "csc": lambda z: 1 / cmath.sin(z),
    "coth": lambda z: 1 / cmath.tanh(z),
    "sech": lambda z: 1 / cmath.cosh(z),
    "csch": lambda z: 1 / cmath.sinh(z),
    "abs": abs,
    "conj": lambda z: z.conjugate(),
    "wp": lambda *arguments: _weierstrass(*arguments)[0],
    "wpp": lambda *arguments: _weierstrass(*arguments)[1],
    "sn": lambda z, m: _jacobi(z, m)[0],
    "cn": lambda z, m: _jacobi(z, m)[1],
    "dn": lambda z, m: _jacobi(z, m)[2],
}


def compiled(expr: Expr) -> Function:
    """Raises ValueError for a formula that has no numerical value here, such as a derivative."""
    match expr:
        case Number(value):
            number = complex(value)
            return lambda _: number
        case Imaginary():
            return lambda _: 1j
        case Name("pi"):
            return lambda values: values.get("pi", math.pi)
        case Name(name):
            return lambda values: values[name]
        case Sum(terms):
            summands = list(map(compiled, terms))
            return lambda values: sum([summand(values) for summand in summands])
        case Product(factors):
            parts = list(map(compiled, factors))
            return lambda values: math.prod([part(values) for part in parts], start=1 + 0j)
        case Power(base, exponent):
            below, above = compiled(base), compiled(exponent)
            return lambda values: _above_cut(below(values)) ** above(values)
        case Call(name, arguments) if function := _FUNCTIONS.get(name) or getattr(cmath, name, None):
            inner = list(map(compiled, arguments))
            return lambda values: function(*[_above_cut(each(values)) for each in inner])
    raise ValueError("The formula has no numerical value.")


def _above_cut(z: complex) -> complex:
    """A negative number whose imaginary part is -0.0 would get the other root."""
    return z + 0j


def newton(equations: Sequence[Function], known: Values, start: Values) -> dict[str, complex]:
    """All the values, with those of `start` moved to a common zero of as many equations.

    The start is pushed off the real axis, which the iteration could otherwise never leave.
    """
    point = {**known, **{name: value + 1e-3j * (abs(value) or 1) for name, value in start.items()}}
    for _ in range(_NEWTON_STEPS):
        residuals = [equation(point) for equation in equations]
        rows: list[list[complex]] = [[] for _ in equations]
        for name in start:
            step = 1e-7 * (abs(point[name]) or 1)
            for row, equation, residual in zip(rows, equations, residuals):
                row.append((equation(point | {name: point[name] + step}) - residual) / step)
        moves = _solution([[*row, residual] for row, residual in zip(rows, residuals)])
        point |= {name: point[name] - move for name, move in zip(start, moves)}
        if all(abs(move) <= 1e-13 * (abs(point[name]) + 1e-3) for name, move in zip(start, moves)):
            return {name: _chopped(value) for name, value in point.items()}
    raise ArithmeticError("Newton's method does not converge.")


def _chopped(z: complex) -> complex:
    return complex(*(part if abs(part) > 1e-11 * abs(z) else 0.0 for part in (z.real, z.imag)))


def _solution(rows: list[list[complex]]) -> list[complex]:
    """Gauss-Jordan elimination on an augmented matrix."""
    for column in range(len(rows)):
        rows[column:] = sorted(rows[column:], key=lambda row: -abs(row[column]))
        pivot = [entry / rows[column][column] for entry in rows[column]]
        rows = [[a - row[column] * b for a, b in zip(row, pivot)] for row in rows]
        rows[column] = pivot
    return [row[-1] for row in rows]
