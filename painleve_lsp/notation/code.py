"""Formulas as source text for Mathematica, Maple and SymPy."""

from __future__ import annotations

import keyword
from collections.abc import Iterable, Sequence

from painleve_lsp.model.expr import Call, Derivative, Expr, Name, Number
from painleve_lsp.model.plain import Printer, runs
from painleve_lsp.model.system import System
from painleve_lsp.model.walk import walk
from painleve_lsp.syntax.vocabulary import (
    ARITY,
    ELLIPTIC,
    GREEK,
    INVERSE,
    MATHEMATICA_FUNCTIONS,
    PI,
    QUASIPERIODIC,
    SPECIAL_NAMES,
    SYMPY_NAMES,
    WITH_MODULUS,
    variable_order,
)

MAPLE_FUNCTIONS = {name: "arc" + name[1:] for name in INVERSE} | {"log": "ln"} | SPECIAL_NAMES
_MAPLE_WORDS = """D O Pi Psi Chi Zeta Beta Re Im Ei Si Ci gamma diff ln results and assuming break by catch
description do done elif else end error export fi finally for from global if implies in intersect local minus
mod module next not od option options or proc quit read return save stop subset then to try union use uses
while xor"""


class CodePrinter(Printer):
    """These systems differentiate only what is written with its arguments, so each name needs them.

    A name that is not the system's but is differentiated in `formulas` gets them too: an eigenfunction
    `psi` depends on every variable, and `xi` or a free coefficient on all but the first.
    """

    pi = "Pi"

    def __init__(self, system: System | None = None, *formulas: Expr) -> None:
        super().__init__(system)
        declared = (*system.unknowns, *system.functions) if system else ()
        self.arguments = {function.name: function.variables for function in declared}
        everything = system.variables if system else ()
        for part in walk(*formulas):
            if isinstance(part, Derivative) and isinstance(part.operand, Name):
                name = part.operand.name
                if not (system and name in system.names):
                    presumed = everything if name.startswith("psi") else everything[1:]
                    used = {*presumed, *part.variables, *self.arguments.get(name, ())}
                    order = everything or sorted(used, key=variable_order)
                    self.arguments[name] = tuple(variable for variable in order if variable in used)

    def symbol(self, name: str) -> str:
        """The name as the other system can take it."""
        return name

    def apply(self, head: str, *arguments: str) -> str:
        return f"{head}({', '.join(arguments)})"

    def name(self, name: str) -> str:
        if name == PI and not (self.system and PI in self.system.names):
            return self.pi
        arguments = self.arguments.get(name)
        return self.apply(self.symbol(name), *map(self.symbol, arguments)) if arguments else self.symbol(name)

    def shift(self, name: str, indices: str) -> str:
        return self.apply(self.symbol(name), indices)


class MathematicaPrinter(CodePrinter):
    _TAKEN = frozenset(
        ("C", "D", "E", "K", "N", "O", "Re", "Im", "Pi", "Beta", "Zeta", "Pr", "Do", "If", "Or", "results")
    )

    def symbol(self, name: str) -> str:
        stem, *subscripts = name.split("_")
        if subscripts:
            return self.apply("Subscript", self.symbol(stem), *map(self._subscript, subscripts))
        if name in GREEK and name != "pi":
            return rf"\[{'Capital' * name[0].isupper()}{name.capitalize()}]"
        may_be_builtin = name[0].isupper() and len(name) > 2 and name.isalpha()
        return name + "$" * (name in self._TAKEN or may_be_builtin)

    def _subscript(self, text: str) -> str:
        return text if text.isdigit() and str(int(text)) == text else f'"{text}"'

    def apply(self, head: str, *arguments: str) -> str:
        return f"{head}[{', '.join(arguments)}]"

    def call(self, function: str, arguments: tuple[Expr, ...]) -> str:
        first, *others = map(self.print, arguments)
        others = ["{" + ", ".join(others) + "}"] if len(others) == 2 else others
        return self.apply(MATHEMATICA_FUNCTIONS[function], first, *others)

    def derivative(self, operand: Expr, variables: tuple[str, ...]) -> str:
        steps = (self.symbol(v) if k == 1 else f"{{{self.symbol(v)}, {k}}}" for v, k in runs(variables))
        return self.apply("D", self.print(operand), *steps)


class MaplePrinter(CodePrinter):
    _TAKEN = frozenset(_MAPLE_WORDS.split())

    def symbol(self, name: str) -> str:
        return name + "_" * (name in self._TAKEN or name in ARITY)

    def call(self, function: str, arguments: tuple[Expr, ...]) -> str:
        if function == "Aip":
            return self.apply("AiryAi", "1", self.print(arguments[0]))
        if function in WITH_MODULUS:  # Maple takes the modulus k, not the parameter m = k^2
            arguments = (*arguments[:-1], Call("sqrt", arguments[-1:]))
        return super().call(MAPLE_FUNCTIONS.get(function, function), arguments)

    def derivative(self, operand: Expr, variables: tuple[str, ...]) -> str:
        steps = (self.symbol(v) + f"${k}" * (k > 1) for v, k in runs(variables))
        return self.apply("diff", self.print(operand), *steps)


class SympyPrinter(CodePrinter):
    pi = "pi"
    _TAKEN = frozenset(
        ("Derivative", "Eq", "Function", "Rational", "symbols", "equations", "E", "S", "pi", "results")
    )

    def symbol(self, name: str) -> str:
        return name + "_" * (name in self._TAKEN or name in ARITY or keyword.iskeyword(name))

    def preamble(self, formulas: Iterable[Expr], names: Sequence[str], functions: Sequence[str]) -> list[str]:
        """SymPy must be told of every name."""
        parts = list(walk(*formulas))
        called = sorted(
            {part.function for part in parts if isinstance(part, Call)} - {*ELLIPTIC, *QUASIPERIODIC}
        )
        called = [SYMPY_NAMES.get(name, name) for name in called]
        called += [PI] * (Name(PI) in parts)
        lines = [
            f"from sympy import {', '.join(['Derivative, Eq, Function, I, Rational, symbols', *called])}"
        ]
        for group, kind in ((names, ""), (functions, ", cls=Function")):
            if group:
                lines.append(f'{", ".join(map(self.symbol, group))} = symbols("{" ".join(group)}"{kind})')
        return lines

    def quotient(self, above: list[Expr], below: list[Expr]) -> str:
        if all(isinstance(factor, Number) for factor in (*above, *below)):
            return self.apply("Rational", self.factors(above), self.factors(below))
        return super().quotient(above, below)

    def power(self, base: Expr, exponent: Expr) -> str:
        return f"{self.tight(base)}**{self.tight(exponent)}"

    def call(self, function: str, arguments: tuple[Expr, ...]) -> str:
        """SymPy has no elliptic functions: they stay undefined ones."""
        is_elliptic = function in ELLIPTIC or function in QUASIPERIODIC
        return super().call(
            f'Function("{function}")' if is_elliptic else SYMPY_NAMES.get(function, function), arguments
        )

    def derivative(self, operand: Expr, variables: tuple[str, ...]) -> str:
        steps = (self.symbol(v) if k == 1 else f"({self.symbol(v)}, {k})" for v, k in runs(variables))
        return self.apply("Derivative", self.print(operand), *steps)
