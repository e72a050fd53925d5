"""The plain form of the language: ASCII, explicit `*`, derivatives as subscripts."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import groupby

from painleve_lsp.model import build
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
from painleve_lsp.model.system import Claim, Function, Options, System
from painleve_lsp.syntax.vocabulary import OPTIONS

_number = lru_cache(maxsize=1024)(build.number)


class Printer:
    """Prints the plain form. Other notations override the pieces in which they differ."""

    plus, minus, negative = " + ", " - ", "-"

    def __init__(self, system: System | None = None) -> None:
        self.system = system
        self.index = system.variables[0] if system and system.discrete else (system and system.lattice) or "n"

    def print(self, expr: Expr) -> str:
        return self.terms(expr.terms if isinstance(expr, Sum) else (expr,))

    def terms(self, terms: tuple[Expr, ...]) -> str:
        parts: list[str] = []
        for term in terms:
            coefficient, factors = build.split_coefficient(term)
            numerator, denominator = coefficient.as_integer_ratio()
            if numerator < 0:
                parts.append(self.minus if parts else self.negative)
            elif parts:
                parts.append(self.plus)
            parts.append(self.product(abs(numerator), denominator, factors))
        return "".join(parts) or "0"

    def product(self, numerator: int, denominator: int, factors: tuple[Expr, ...]) -> str:
        above = [factor for factor in factors if not self.divides(factor)]
        divisors = filter(self.divides, factors) if len(above) < len(factors) else ()
        below = [build.power(factor, build.MINUS_ONE) for factor in divisors]
        if numerator != 1 or not above:
            above.insert(0, _number(numerator))
        if denominator != 1:
            below.insert(0, _number(denominator))
        return self.quotient(above, below) if below else self.factors(above)

    def divides(self, factor: Expr) -> bool:
        return build.is_divisor(factor)

    def quotient(self, above: list[Expr], below: list[Expr]) -> str:
        divisor = self.factors(below)
        return f"{self.factors(above)}/{self.bracket(divisor) if len(below) > 1 else divisor}"

    def factors(self, factors: list[Expr]) -> str:
        return "*".join(map(self.factor, factors))

    def factor(self, expr: Expr) -> str:
        match expr:
            case Name(name):
                return self.name(name)
            case Number(value) if value.denominator == 1 and value.numerator >= 0:
                return format(Decimal(value.numerator), "f")  # str() refuses very long integers
            case Power(base, exponent) if not self.divides(expr):
                return self.power(base, exponent)
            case Derivative(operand, variables):
                return self.derivative(operand, variables)
            case Call(function, arguments):
                return self.call(function, arguments)
            case Shift(name):
                return self.shift(name, self.indices(expr))
            case Imaginary():
                return self.imaginary()
        return self.bracket(self.print(expr))

    def tight(self, expr: Expr) -> str:
        """The expression as the base or exponent of a power."""
        return self.bracket(self.print(expr)) if isinstance(expr, Power | Product) else self.factor(expr)

    def bracket(self, text: str) -> str:
        return f"({text})"

    def name(self, name: str) -> str:
        return name

    def imaginary(self) -> str:
        return "I"

    def power(self, base: Expr, exponent: Expr) -> str:
        return f"{self.tight(base)}^{self.tight(exponent)}"

    def call(self, function: str, arguments: tuple[Expr, ...]) -> str:
        return f"{function}({', '.join(map(self.print, arguments))})"

    def derivative(self, operand: Expr, variables: tuple[str, ...]) -> str:
        if any("_" in variable for variable in variables):
            return f"diff({self.print(operand)}, {', '.join(variables)})"
        if isinstance(operand, Shift) and not operand.offset:
            operand = Name(operand.name)
        inner = operand.name if isinstance(operand, Name) else self.bracket(self.print(operand))
        return f"{inner}_{''.join(variables)}"

    def shift(self, name: str, indices: str) -> str:
        return f"{self.name(name)}[{indices}]"

    def indices(self, term: Shift) -> str:
        letters: tuple[str, ...] = (self.index, "m")
        if self.system and self.system.has_two_indices:
            own = (f.variables for f in self.system.functions if f.name == term.name)
            letters = next(own, self.system.variables)
        offsets = (term.offset,) if term.across is None else (term.offset, term.across)
        return ",".join(self.name(n) + (f"{k:+}" if k else "") for n, k in zip(letters, offsets))


_PLAIN = Printer()


def plain(expr: Expr, system: System | None = None) -> str:
    """The text that `read_formula` reads back as `expr`. The system gives the index of a shift."""
    return (Printer(system) if system else _PLAIN).print(expr)


def signature(function: Function) -> str:
    return f"{function.name}({', '.join(function.variables)})"


def declarations(system: System) -> list[str]:
    """The statements that fix the role of every name."""
    conjugates = dict(system.conjugates)
    bars = set(conjugates.values())
    unknowns = [unknown for unknown in system.unknowns if unknown.name not in bars]
    lists = [("unknowns", [signature(unknown) for unknown in unknowns])]
    functions = [signature(function) for function in system.functions if function.name not in bars]
    lists.append(("sequences" if system.discrete else "functions", functions))
    lists.append(("parameters", [name for name in system.parameters if name not in bars]))
    lists.append(("complex", list(conjugates)))
    return [f"{keyword} {', '.join(items)}" for keyword, items in lists if items]


def settings(system: System) -> list[str]:
    """The assumptions and options, as statements."""
    lines = [f"assume {plain(expr, system)} != 0" for expr in system.assumptions]
    for option in OPTIONS:
        value = getattr(system.options, option)
        if value != getattr(Options(), option):
            shown = format(Decimal(repr(value)), "f") if isinstance(value, float) else value
            lines.append(f"option {option} = {shown}")
    return lines


def claim_statement(claim: Claim, system: System) -> str:
    show = Printer(system).print
    body = ", ".join(f"{show(left)} = {show(right)}" for left, right in claim.rules)
    if claim.expr is not None:
        body = show(claim.expr) + (" = 0" if claim.kind == "subequation" else "")
    if claim.kind == "transformation":
        relations = ", ".join(f"{show(relation)} = 0" for relation in claim.relations)
        body = f"{', '.join(map(signature, claim.unknowns))} with {body} gives {relations}"
    return claim_text(claim.kind, body, [f"{show(expr)} = 0" for expr in claim.where])


def claim_text(keyword: str, body: str, conditions: Sequence[str]) -> str:
    return f"{keyword} {body}" + (f" where {', '.join(conditions)}" if conditions else "")


def deq(system: System, name: str | None = None) -> str:
    """A block that reads back as `system`, but for `reserved`: its abbreviations are already applied."""
    relations = [f"{Printer(system).terms(relation.terms)} = 0" for relation in system.relations]
    claims = [claim_statement(claim, system) for claim in system.claims]
    lines = [*declarations(system), *settings(system), *relations, *claims]
    return "\n".join([f"equation {name}", *(f"  {line}" for line in lines)] if name else lines) + "\n"


def runs(variables: tuple[str, ...]) -> list[tuple[str, int]]:
    """The variables of a derivative, each with its order."""
    return [(variable, len(list(run))) for variable, run in groupby(variables)]
