"""Conjugates, shifts and partial derivatives of an Expr."""

from __future__ import annotations

from collections.abc import Mapping

from painleve_lsp.model.build import MINUS_ONE, ONE, ZERO, add, multiply, negate, number, power
from painleve_lsp.model.expr import Call, Expr, Imaginary, Name, Power, Product, Shift, Sum
from painleve_lsp.model.walk import rebuild


def conjugate(expr: Expr, conjugates: Mapping[str, str]) -> Expr:
    """Every name but those paired in `conjugates` is real."""
    partner = {**conjugates, **{bar: name for name, bar in conjugates.items()}}

    def leaf(part: Expr) -> Expr:
        match part:
            case Imaginary():
                return negate(part)
            case Name(name):
                return Name(partner.get(name, name))
            case Shift(name, offset, across):
                return Shift(partner.get(name, name), offset, across)
        return part

    return rebuild(expr, leaf)


def shifted(expr: Expr, index: str, offset: int) -> Expr:
    """The expression at n + offset."""

    def leaf(part: Expr) -> Expr:
        if isinstance(part, Shift):
            return Shift(part.name, part.offset + offset)
        return add(part, number(offset)) if part == Name(index) else part

    return rebuild(expr, leaf)


def translated(expr: Expr, by: Mapping[str, int], indices: Mapping[str, tuple[str, ...]]) -> Expr:
    """The expression with each of two indices moved. `indices` has those of each unknown and sequence."""

    def leaf(part: Expr) -> Expr:
        if isinstance(part, Shift):
            own = indices[part.name]
            across = None if part.across is None else part.across + by[own[1]]
            return Shift(part.name, part.offset + by[own[0]], across)
        return add(part, number(by[part.name])) if isinstance(part, Name) and part.name in by else part

    return rebuild(expr, leaf)


def partial(expr: Expr, name: str) -> Expr:
    """The partial derivative of an expression in which `name` is not differentiated or in an exponent."""
    match expr:
        case Sum(terms):
            return add(*(partial(term, name) for term in terms))
        case Product(factors):
            slopes = ((k, partial(factor, name)) for k, factor in enumerate(factors))
            return add(*(multiply(*factors[:k], d, *factors[k + 1 :]) for k, d in slopes if d != ZERO))
        case Power(base, exponent) if (slope := partial(base, name)) != ZERO:
            return multiply(exponent, power(base, add(exponent, MINUS_ONE)), slope)
        case Call(function, (argument,)) if (slope := partial(argument, name)) != ZERO:
            return multiply(_slope(function, argument), slope)
    return ONE if expr == Name(name) else ZERO


# f' = sign * product of the listed functions
_SLOPES = {
    "exp": (1, "exp"),
    "sin": (1, "cos"),
    "cos": (-1, "sin"),
    "tan": (1, "sec sec"),
    "cot": (-1, "csc csc"),
    "sec": (1, "sec tan"),
    "csc": (-1, "csc cot"),
    "sinh": (1, "cosh"),
    "cosh": (1, "sinh"),
    "tanh": (1, "sech sech"),
    "coth": (-1, "csch csch"),
    "sech": (-1, "sech tanh"),
    "csch": (-1, "csch coth"),
}


def _slope(function: str, argument: Expr) -> Expr:
    if function == "log":
        return power(argument, MINUS_ONE)
    if function == "sqrt":
        return power(multiply(number(2), Call(function, (argument,))), MINUS_ONE)
    sign, factors = _SLOPES[function]
    return multiply(number(sign), *(Call(factor, (argument,)) for factor in factors.split()))
