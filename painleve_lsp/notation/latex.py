"""Formulas in LaTeX. They need amsmath and nothing else."""

from __future__ import annotations

import re

from painleve_lsp.model.expr import Call, Derivative, Expr, Name, Number
from painleve_lsp.model.plain import runs
from painleve_lsp.model.system import System
from painleve_lsp.notation.display import DisplayPrinter
from painleve_lsp.syntax.vocabulary import GREEK, INVERSE, QUASIPERIODIC

_COMMANDS = ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "log")
_INVERSES = ("arcsin", "arccos", "arctan")


def _letters(text: str) -> str:
    if text in GREEK and text != "omicron":
        return "\\" + text
    return text if len(text) <= 1 or text.lstrip("-").isdigit() else rf"\mathrm{{{text}}}"


class LatexPrinter(DisplayPrinter):
    def factors(self, factors: list[Expr]) -> str:
        first, *others = map(self.factor, factors)
        return " ".join([first, *(rf"\cdot {text}" if text[0].isdigit() else text for text in others)])

    def quotient(self, above: list[Expr], below: list[Expr]) -> str:
        return rf"\frac{{{self._side(above)}}}{{{self._side(below)}}}"

    def _side(self, factors: list[Expr]) -> str:
        return self.print(factors[0]) if len(factors) == 1 else self.factors(factors)

    def bracket(self, text: str) -> str:
        return rf"\left({text}\right)"

    def name(self, name: str, *more: str) -> str:
        """`q1` and `q_1` are both q₁, unless the system has both."""
        stem, digits, bar, subscripts = self.parts(name)
        if digits and name.replace(digits, "_" + digits, 1) in self.own:
            stem, digits = stem + digits, ""
        head = rf"\bar{{{_letters(stem)}}}" if bar else _letters(stem)
        lowered = ",".join([*map(_letters, filter(None, [digits, *subscripts])), *more])
        return f"{head}_{{{lowered}}}" if lowered else head

    def imaginary(self) -> str:
        return r"\mathrm{i}"

    def power(self, base: Expr, exponent: Expr) -> str:
        raised = f"^{{{self._inline(exponent)}}}"
        if isinstance(base, Call) and base.function in ("exp", "sqrt"):
            return self.bracket(self.print(base)) + raised
        if isinstance(base, Call) and re.fullmatch(r"\^\{[0-9]+\}", raised) and base.function != "wpp":
            return self._function(base.function) + raised + self._arguments(base.function, base.arguments)
        if isinstance(base, Derivative) and self.primes:
            shown = self.print(base)
            return (f"{{{shown}}}" if shown.endswith("'") else self.bracket(shown)) + raised
        return self.tight(base) + raised

    def _inline(self, exponent: Expr) -> str:
        return str(exponent.value) if isinstance(exponent, Number) else self.print(exponent)

    def call(self, function: str, arguments: tuple[Expr, ...]) -> str:
        if function == "sqrt":
            return rf"\sqrt{{{self.print(arguments[0])}}}"
        if function == "abs":
            return rf"\left|{self.print(arguments[0])}\right|"
        if function == "exp":
            return rf"\mathrm{{e}}^{{{self.print(arguments[0])}}}"
        return self._function(function) + self._arguments(function, arguments)

    def _function(self, function: str) -> str:
        if function in ("wp", "wpp"):
            return r"\wp" + "'" * (function == "wpp")
        if function in (*QUASIPERIODIC, "ellipk"):
            return r"\operatorname{K}" if function == "ellipk" else "\\" + function
        name = "arc" + function[1:] if function in INVERSE else function
        return "\\" + name if name in _COMMANDS + _INVERSES else rf"\operatorname{{{name}}}"

    def _arguments(self, function: str, arguments: tuple[Expr, ...]) -> str:
        first, *others = map(self.print, arguments)
        if not others:
            return self.bracket(first)
        if function == "besselj":
            return self.bracket(", ".join([first, *others]))
        # The bar says that the second argument of sn is the parameter m, not the modulus k.
        return self.bracket(first + (r" \mid " if len(others) == 1 else "; ") + ", ".join(others))

    def derivative(self, operand: Expr, variables: tuple[str, ...]) -> str:
        order = len(variables)
        if self.primes:
            inner = (
                self.name(operand.name) if isinstance(operand, Name) else self.bracket(self.print(operand))
            )
            return inner + ("'" * order if order <= 4 else f"^{{({order})}}")
        if any(len(variable) > 1 and variable not in GREEK for variable in variables):
            operators = (rf"\partial_{{{self.name(v)}}}" + f"^{{{k}}}" * (k > 1) for v, k in runs(variables))
            return self.bracket(" ".join(operators) + self.bracket(self.print(operand)))
        lowered = " ".join(map(_letters, variables)) if set(variables) & set(GREEK) else "".join(variables)
        if isinstance(operand, Name):
            return self.name(operand.name, lowered)
        return f"{self.bracket(self.print(operand))}_{{{lowered}}}"

    def shift(self, name: str, indices: str) -> str:
        return self.name(name, indices)


def latex(expr: Expr, system: System | None = None) -> str:
    """The formula without `$` around it. With the system of an ODE, derivatives are primes."""
    return LatexPrinter(system).print(expr)
