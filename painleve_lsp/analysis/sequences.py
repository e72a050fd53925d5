"""Expressions of a difference equation as elements of a field: each shift is a symbol."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from painleve_lsp.algebra.elementary import UnknownFunction
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.evaluate import Evaluator
from painleve_lsp.model.expr import Expr, Power, Shift
from painleve_lsp.model.plain import plain
from painleve_lsp.model.system import System
from painleve_lsp.model.walk import names, walk


class SequenceEvaluator(Evaluator):
    """(-1)^n is not a generator, since its square is 1: it takes its value for n of this `parity`."""

    def __init__(
        self, system: System, field: Field, values: Mapping[str, Element] | None = None, parity: int = 0
    ) -> None:
        super().__init__(system, field, values)
        self.system = system
        self.index = system.variables[0]
        self.parity = parity
        self.alternates = False
        self.shifts: dict[Symbol, Shift] = {}

    def choose(self, parity: int) -> None:
        self.parity = parity
        self._known.clear()

    def term(self, name: str, offset: int) -> Symbol:
        """The symbol of name[n + offset]."""
        symbol = self.field.ring.symbol(plain(Shift(name, offset), self.system))
        self.shifts[symbol] = Shift(name, offset)
        return symbol

    def _value(self, expr: Expr) -> Element:
        if isinstance(expr, Shift):
            return self.field(self.term(expr.name, expr.offset))
        if self.system.discrete and isinstance(expr, Power) and self.index in names(expr.exponent):
            return self._geometric(self(expr.base), self(expr.exponent))
        return super()._value(expr)

    def _geometric(self, base: Element, exponent: Element) -> Element:
        if not base or base.num.leading_coefficient() > 0:
            return self.functions.power(base, exponent)
        n = self.field.ring.symbol(self.index)
        numbers = [c.rational() for c in exponent.coefficients(n)] if exponent.den is None else [None]
        if any(c is None or c.denominator > 1 for c in numbers):
            raise UnknownFunction(f"({base})^({exponent})")
        self.alternates = True
        sign = self.functions.power(self.field(-1), exponent.subs({n: self.parity}))
        return self.functions.power(-base, exponent) * sign


def offsets(exprs: Iterable[Expr], name: str) -> set[int]:
    """The shifts with which an unknown or a sequence occurs."""
    return {part.offset for part in walk(*exprs) if isinstance(part, Shift) and part.name == name}
