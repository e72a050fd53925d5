"""Expressions of a System as elements of a differential field."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from math import comb, prod
from typing import TypeVar

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.elementary import Elementary, UnknownFunction
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.ring import Ring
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
from painleve_lsp.model.system import System

T = TypeVar("T")


def base_field(system: System, empty: Field | None = None) -> Field:
    """A new Field whose first symbols are the user's, so that formulas print in the user's order."""
    field = empty or Field(Ring(system.variables, system.names))
    for name in (*system.parameters, *system.variables):
        field.symbol(name)
    return field


class Evaluator:
    """Evaluates expressions inside `settled`; `field` is then the Field that holds them all.

    A name in `values` stands for that element, and its derivatives for the element's.
    Raises Undefined, UnknownFunction and GaveUp.
    """

    def __init__(self, system: System, field: Field, values: Mapping[str, Element] | None = None) -> None:
        self.functions = Elementary(field)
        self.values = dict(values or {})
        self._depends = {f.name: f.variables for f in (*system.unknowns, *system.functions)}
        self._has_pi = "pi" not in system.names
        self._known: dict[int, tuple[Expr, Element]] = {}

    @property
    def field(self) -> Field:
        return self.functions.field

    def settled(self, compute: Callable[[], T]) -> T:
        """Run `compute`, perhaps several times, until all its exponentials have a common base."""

        def afresh() -> T:
            self._known.clear()
            return compute()

        return self.functions.settled(afresh)

    def __call__(self, expr: Expr) -> Element:
        # An abbreviation is one object however often it is used, so it is evaluated once.
        if id(expr) not in self._known:
            self._known[id(expr)] = expr, self._value(expr)
        return self.field(self._known[id(expr)][1])

    def _value(self, expr: Expr) -> Element:
        match expr:
            case Number(number):
                return self.field(number)
            case Imaginary():
                return self.functions.imaginary()
            case Name(name) if name in self.values:
                return self.values[name]
            case Name("pi") if self._has_pi:
                return self.functions.pi()
            case Name(name):
                return self.field.symbol(name, self._depends.get(name, ()))
            case Sum(terms):
                return sum((self(term) for term in terms), self.field(0))
            case Product(factors):
                total = self.field(1)
                for value in map(self, factors):
                    _bound(len(total.num) * len(value.num))
                    total *= value
                return total
            case Power(base, exponent):
                value, power = self(base), self(exponent)
                if value and (times := abs(int(power.rational() or 0))) <= limits.EXPONENT.most:
                    dense = prod(times * value.degree(s) + 1 for s in value.symbols())
                    _bound(min(dense, comb(len(value.num) + times - 1, times)))
                return self.functions.power(value, power)
            case Call(function, arguments):
                return self.functions.call(function, *map(self, arguments))
            case Derivative(operand, variables):
                return self(operand).diff(*variables)
            case Shift(name):
                raise UnknownFunction(name)


def _bound(terms: int) -> None:
    if terms > limits.EXPANDED_TERMS.most:
        raise GaveUp(f"more than {limits.EXPANDED_TERMS.most} terms")
