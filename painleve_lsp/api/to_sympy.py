"""Expressions of results as SymPy objects, built node by node: no text is ever evaluated."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from copy import copy
from typing import Any

import sympy

from painleve_lsp.api.special import ELLIPTIC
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
from painleve_lsp.model.system import Function
from painleve_lsp.syntax.vocabulary import SYMPY_NAMES


class Converter:
    """`given` has the caller's own object for a name: a symbol, or a function at its variables.

    `names` are the user's.
    """

    def __init__(
        self, functions: Iterable[Function], given: Mapping[str, Any], names: Collection[str]
    ) -> None:
        self._variables = {function.name: function.variables for function in functions}
        self._given = given
        self._has_pi = "pi" not in names

    def with_functions(self, functions: Iterable[Function]) -> Converter:
        other = copy(self)
        other._variables = self._variables | {function.name: function.variables for function in functions}
        return other

    def __call__(self, expr: Expr) -> Any:
        match expr:
            case Number(value):
                return sympy.Rational(value.numerator, value.denominator)
            case Imaginary():
                return sympy.I
            case Name(name):
                return self._name(name)
            case Sum(terms):
                return sympy.Add(*map(self, terms))
            case Product(factors):
                return sympy.Mul(*map(self, factors))
            case Power(base, exponent):
                return sympy.Pow(self(base), self(exponent))
            case Call(function, arguments):
                return (ELLIPTIC.get(function) or getattr(sympy, SYMPY_NAMES.get(function, function)))(
                    *map(self, arguments)
                )
            case Derivative(operand, variables):
                return self(operand).diff(*map(self._name, variables))
            case Shift(name, offset, across):
                offsets = (offset,) if across is None else (offset, across)
                indices = [self._name(n) for n in self._variables.get(name, ("n", "m"))[: len(offsets)]]
                term = self._name(name) if name in self._variables else sympy.Function(name)(*indices)
                return term.subs({index: index + k for index, k in zip(indices, offsets)})

    def _name(self, name: str) -> Any:
        if name in self._given:
            return self._given[name]
        if name in self._variables:
            return sympy.Function(name)(*map(self._name, self._variables[name]))
        return sympy.pi if name == "pi" and self._has_pi else sympy.Symbol(name)
