"""Formulas in Unicode, for a terminal, a diagnostic or a hover."""

from __future__ import annotations

from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Expr, Name, Number
from painleve_lsp.model.system import System
from painleve_lsp.notation.display import DisplayPrinter
from painleve_lsp.syntax.vocabulary import GREEK

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("-0123456789", "₋₀₁₂₃₄₅₆₇₈₉")
_PRIMES = ("", "′", "″", "‴")


class _Pretty(DisplayPrinter):
    minus, negative = " − ", "−"

    def factors(self, factors: list[Expr]) -> str:
        first, *others = map(self.factor, factors)
        glued = isinstance(factors[0], Number) and others and not others[0][0].isdigit()
        return first + " ".join(others) if glued else " ".join([first, *others])

    def coefficient(self, fraction: str) -> str:
        return f"({fraction})"

    def name(self, name: str) -> str:
        stem, digits, bar, subscripts = self.parts(name)
        text = GREEK.get(stem, stem) + "\u0304" * bar
        if bar and len(GREEK.get(stem, stem)) > 1:
            return name
        if digits and self.system and name not in self.own and not subscripts:
            return text + digits.translate(_LOWERED)
        if subscripts and all(subscript.lstrip("-").isdigit() for subscript in subscripts):
            return text + digits + ",".join(subscripts).translate(_LOWERED)
        return "_".join([text + digits, *(GREEK.get(subscript, subscript) for subscript in subscripts)])

    def imaginary(self) -> str:
        return "I" if "i" in self.own else "i"

    def power(self, base: Expr, exponent: Expr) -> str:
        n = build.integer(exponent)
        shown = self.tight(base)
        if isinstance(base, Call) and base.function == "sqrt":
            shown = self.bracket(shown)
        return f"{shown}^{self.tight(exponent)}" if n is None else shown + str(n).translate(_RAISED)

    def call(self, function: str, arguments: tuple[Expr, ...]) -> str:
        if function == "sqrt":
            simple = isinstance(arguments[0], Name | Number)
            return "√" + (self.factor(arguments[0]) if simple else self.bracket(self.print(arguments[0])))
        if function == "abs":
            return f"|{self.print(arguments[0])}|"
        return super().call(
            {"wp": "℘", "wpp": "℘′", "zeta": "ζ", "sigma": "σ", "ellipk": "K"}.get(function, function),
            arguments,
        )

    def derivative(self, operand: Expr, variables: tuple[str, ...]) -> str:
        inner = self.name(operand.name) if isinstance(operand, Name) else self.bracket(self.print(operand))
        order = len(variables)
        if self.primes:
            return inner + (_PRIMES[order] if order < 4 else f"⁽{str(order).translate(_RAISED)}⁾")
        return f"{inner}_{''.join(map(self.name, variables))}"


def pretty(expr: Expr, system: System | None = None) -> str:
    """`u₀ χ⁻²`. With the system of an ODE, derivatives are primes."""
    return _Pretty(system).print(expr)
