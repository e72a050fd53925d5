"""Reads the formulas that results hold: the plain form, with names that the analysis introduced."""

from __future__ import annotations

import sys
from functools import lru_cache

from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Expr, Imaginary, Name, Number, Shift
from painleve_lsp.model.spelling import derivatives, differentiations
from painleve_lsp.model.system import System
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.expressions import ExpressionParser
from painleve_lsp.syntax.lexer import tokenize
from painleve_lsp.syntax.source import InputError, shorten
from painleve_lsp.syntax.vocabulary import COEFFICIENTS, VARIABLES


class FormulaError(ValueError):
    """The text is not in the plain form."""


class _FormulaParser(ExpressionParser):
    digits = sys.maxsize
    leibniz = False


def read_formula(text: str, system: System | None = None) -> Expr:
    """A subscript made of the system's variables (x y z t without one) is a derivative: `u_6_t`."""
    if system is None:
        return _read(text, VARIABLES, frozenset())
    return _read(text, () if system.discrete else system.variables, system.names)


@lru_cache(maxsize=2048)
def _read(text: str, variables: tuple[str, ...], names: frozenset[str]) -> Expr:
    tokens = tokenize(text)
    if not tokens:
        raise FormulaError("The formula is empty.")
    try:
        parser = _FormulaParser(tokens, [text], [])
        node = parser.sum()
        parser.expect("end", "an operator")
        return _Reader(variables, names).expr(node)
    except (InputError, ArithmeticError) as error:
        raise FormulaError(f"Cannot read {shorten(text)}: {error}") from error


class _Reader:
    def __init__(self, variables: tuple[str, ...], names: frozenset[str]) -> None:
        self.variables = variables
        self.names = names

    def expr(self, node: t.Node) -> Expr:
        match node:
            case t.Word():
                return self._word(node.text)
            case t.Literal():
                return Number(node.value)
            case t.Factors():
                factors = ((operator, self.expr(item)) for operator, item in node.items)
                return build.multiply(*(build.divide(build.ONE, f) if op == "/" else f for op, f in factors))
            case t.Raised():
                return build.power(self.expr(node.base), self.expr(node.exponent))
            case t.Terms():
                terms = ((sign, self.expr(item)) for sign, item in node.items)
                return build.add(*(term if sign > 0 else build.negate(term) for sign, term in terms))
            case t.Group():
                return self.expr(node.inner)
            case t.Builtin():
                return Call(node.function, tuple(map(self.expr, node.arguments)))
            case t.Applied(head=t.Word(text=name)) if name in COEFFICIENTS:
                return Call(name, tuple(map(self.expr, node.arguments)))
            case t.Indexed():
                return Shift(node.head.text, node.offset, node.second[1] if node.second else None)
            case t.Subscripted() if by := differentiations(node.subscript.text, self.variables):
                return build.derivative(self.expr(node.operand), by)
            case t.Differentiated():
                by = tuple(word.text for word, order in node.variables for _ in range(order))
                return build.derivative(self.expr(node.operand), by)
        raise InputError(node.span, "Not in the plain form.")

    def _word(self, text: str) -> Expr:
        if text == "I":
            return Imaginary()
        if "_" in text and text not in self.names:
            readings = [
                found for found in derivatives(text, self.variables) if text.startswith(found.name + "_")
            ]
            if readings:
                name, by = next((found for found in readings if found.name in self.names), readings[-1])
                return build.derivative(Name(name), by)
        return Name(text)
