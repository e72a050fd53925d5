"""Looking through an Expr, and rebuilding it in normal form."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Derivative, Expr, Name, Power, Product, Shift, Sum


def children(expr: Expr) -> tuple[Expr, ...]:
    if isinstance(expr, Name):
        return ()
    if isinstance(expr, Product):
        return expr.factors
    if isinstance(expr, Power):
        return (expr.base, expr.exponent)
    if isinstance(expr, Sum):
        return expr.terms
    if isinstance(expr, Derivative):
        return (expr.operand,)
    return expr.arguments if isinstance(expr, Call) else ()


def walk(*exprs: Expr) -> Iterator[Expr]:
    """The expressions and all their parts."""
    stack = list(reversed(exprs))
    while stack:
        expr = stack.pop()
        yield expr
        stack += reversed(children(expr))


def names(*exprs: Expr) -> set[str]:
    """The names that occur, shifted or not; a variable does not count where it only differentiates."""
    return {part.name for part in walk(*exprs) if isinstance(part, Name | Shift)}


def rebuild(expr: Expr, leaf: Callable[[Expr], Expr]) -> Expr:
    """The expression with `leaf` applied to each name, shift, number and imaginary unit."""
    parts = [rebuild(child, leaf) for child in children(expr)]
    return with_children(expr, parts) if parts else leaf(expr)


def with_children(expr: Expr, parts: list[Expr]) -> Expr:
    """The expression with these in the place of its own children, in normal form."""
    match expr:
        case Sum():
            return build.add(*parts)
        case Product():
            return build.multiply(*parts)
        case Power():
            return build.power(*parts)
        case Call(function):
            return Call(function, tuple(parts))
        case Derivative(_, variables):
            return build.derivative(parts[0], variables)
    return expr


def substitute(expr: Expr, values: Mapping[str, Expr]) -> Expr:
    return rebuild(expr, lambda leaf: values.get(leaf.name, leaf) if isinstance(leaf, Name) else leaf)
