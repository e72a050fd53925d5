"""Constructors that keep an Expr in normal form, so that printing and reading it back is the identity.

Sums and products are flat and hold at most one number. A product has its number first, then I,
and its divisors last. Integer powers are distributed over products. Powers of one name are merged;
nothing else is collected, and nothing is expanded.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from painleve_lsp.model.expr import Derivative, Expr, Imaginary, Name, Number, Power, Product, Sum
from painleve_lsp.syntax.vocabulary import variable_order

ZERO = Number(Fraction(0))
ONE = Number(Fraction(1))
MINUS_ONE = Number(Fraction(-1))

# No number of more bits is computed, whoever asks.
_BITS = 1 << 18


class GaveUpError(ArithmeticError):
    """A number would have too many digits."""


def number(value: int | Fraction) -> Number:
    return Number(Fraction(value))


def bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _bounded(value: Fraction) -> Fraction:
    if bits(value) > _BITS:
        raise GaveUpError
    return value


def integer(expr: Expr) -> int | None:
    return expr.value.numerator if isinstance(expr, Number) and expr.value.denominator == 1 else None


def add(*summands: Expr) -> Expr:
    terms: list[Expr] = []
    place, constant = None, ZERO.value
    for summand in summands:
        for term in summand.terms if isinstance(summand, Sum) else (summand,):
            if not isinstance(term, Number):
                terms.append(term)
            elif term.value:
                place, constant = len(terms) if place is None else place, _bounded(constant + term.value)
    if place is not None and constant:
        terms.insert(place, Number(constant))
    return Sum(tuple(terms)) if len(terms) > 1 else terms[0] if terms else ZERO


def is_divisor(factor: Expr) -> bool:
    return (
        isinstance(factor, Power)
        and isinstance(factor.exponent, Number)
        and factor.exponent.value.numerator < 0
    )


def _merged(factors: list[Expr]) -> list[Expr]:
    """Integer powers of one name as one power, in the place of the first: A*Abar*A is A^2*Abar."""
    merged: dict[str | int, Expr] = {}
    exponents: dict[str, int] = {}
    for place, factor in enumerate(factors):
        base, n = (factor.base, integer(factor.exponent)) if isinstance(factor, Power) else (factor, 1)
        if n is None or not isinstance(base, Name):
            merged[place] = factor
        else:
            exponents[base.name] = total = exponents.get(base.name, 0) + n
            merged[base.name] = power(base, number(total)) if base.name in merged else factor
    return [factor for factor in merged.values() if factor is not ONE]


def multiply(*operands: Expr) -> Expr:
    coefficient: Fraction | None = None
    imaginary = 0
    others: list[Expr] = []
    for operand in operands:
        for factor in operand.factors if isinstance(operand, Product) else (operand,):
            if isinstance(factor, Number):
                coefficient = factor.value if coefficient is None else _bounded(coefficient * factor.value)
            elif isinstance(factor, Imaginary):
                imaginary += 1
            else:
                others.append(factor)
    if len(others) > 1:
        others = sorted(_merged(others), key=is_divisor)
    if imaginary % 2:
        others.insert(0, Imaginary())
    if imaginary % 4 >= 2:
        coefficient = MINUS_ONE.value if coefficient is None else -coefficient
    if coefficient is not None and coefficient != 1:
        if not coefficient:
            return ZERO
        others.insert(0, Number(coefficient))
    return Product(tuple(others)) if len(others) > 1 else others[0] if others else ONE


def split_coefficient(expr: Expr) -> tuple[Fraction, tuple[Expr, ...]]:
    """The rational factor of an expression, and its other factors."""
    factors = expr.factors if isinstance(expr, Product) else (expr,)
    return (factors[0].value, factors[1:]) if isinstance(factors[0], Number) else (ONE.value, factors)


def negate(expr: Expr) -> Expr:
    return multiply(MINUS_ONE, expr)


def subtract(left: Expr, right: Expr) -> Expr:
    return add(left, *map(negate, right.terms if isinstance(right, Sum) else (right,)))


def divide(numerator: Expr, denominator: Expr) -> Expr:
    return multiply(numerator, power(denominator, MINUS_ONE))


def power(base: Expr, exponent: Expr) -> Expr:
    """Raises ZeroDivisionError for a negative power of zero, and GaveUpError."""
    n = integer(exponent)
    if n is None:
        if base == ZERO and isinstance(exponent, Number):
            return power(ZERO, ONE if exponent.value > 0 else MINUS_ONE)
        return Power(base, exponent)
    if n in (0, 1):
        return base if n else ONE
    match base:
        case Number(value):
            if (bits(value) - 1) * abs(n) > _BITS:
                raise GaveUpError
            return Number(value**n)
        case Imaginary():
            return (ONE, base, MINUS_ONE, negate(base))[n % 4]
        case Product(factors):
            return multiply(*(power(factor, exponent) for factor in factors))
        case Power(inner, Number(value)):
            return power(inner, Number(_bounded(value * n)))
    return Power(base, exponent)


def derivative(operand: Expr, variables: Iterable[str]) -> Expr:
    """The total derivative, unevaluated. A rational factor stays outside it."""
    variables = tuple(variables)
    if not variables:
        return operand
    coefficient, factors = split_coefficient(operand)
    if not factors or factors == (Imaginary(),):
        return ZERO
    inner = multiply(*factors)
    if isinstance(inner, Derivative):
        variables += inner.variables
        inner = inner.operand
    return multiply(Number(coefficient), Derivative(inner, tuple(sorted(variables, key=variable_order))))


def summands(expr: Expr) -> list[Expr]:
    """The terms of an expression, through signs and derivatives of sums, but not through products."""
    match expr:
        case Sum(terms):
            return [summand for term in terms for summand in summands(term)]
        case Product((Number(-1), inner)) if isinstance(inner, Sum | Derivative):
            return [negate(summand) for summand in summands(inner)]
        case Derivative(Sum() as operand, variables):
            terms = tuple(derivative(summand, variables) for summand in summands(operand))
            return [term for term in terms if term != ZERO]
    return [] if expr == ZERO else [expr]
