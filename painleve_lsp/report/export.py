"""Equations and results as source text for LaTeX, Mathematica, Maple and SymPy."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from painleve_lsp.model.expr import Expr, Name, Shift
from painleve_lsp.model.plain import deq
from painleve_lsp.model.walk import walk
from painleve_lsp.notation.code import CodePrinter, MaplePrinter, MathematicaPrinter, SympyPrinter
from painleve_lsp.notation.export import Notation, export_system, header_name, printable
from painleve_lsp.report.full import render_report
from painleve_lsp.report.state import State
from painleve_lsp.report.values import Rules, Scoped, Value, Values

_LEFT_OUT = ("line", "diagnostics", "seconds")
_WIDTH = 100


@dataclass(frozen=True, slots=True)
class _Syntax:
    """How a system writes data. Each container is its two brackets; `record` and `rules` add their arrow."""

    printer: type[CodePrinter]
    sequence: tuple[str, str]
    record: tuple[str, str, str]
    rules: tuple[str, str, str]
    true_false_null: tuple[str, str, str]
    start: str
    append: str


_SYNTAX = {
    "mathematica": _Syntax(
        MathematicaPrinter,
        ("{", "}"),
        ("<|", "|>", " -> "),
        ("{", "}", " -> "),
        ("True", "False", "Null"),
        "results = {};",
        "AppendTo[results, {}];",
    ),
    "maple": _Syntax(
        MaplePrinter,
        ("[", "]"),
        ("table([", "])", " = "),
        ("[", "]", " = "),
        ("true", "false", "FAIL"),
        "results := []:",
        "results := [op(results), {}]:",
    ),
    "sympy": _Syntax(
        SympyPrinter,
        ("[", "]"),
        ("{", "}", ": "),
        ("{", "}", ": "),
        ("True", "False", "None"),
        "results = []",
        "results.append({})",
    ),
}


def equations(states: Sequence[State], notation: Notation | Literal["deq"]) -> str:
    """The blocks that could be read, in a form that can be read back."""
    blocks = [(state.block.written or state.system, state.block) for state in states if state.readable]
    if notation == "deq":
        return "\n".join(deq(system, header_name(block.name)) for system, block in blocks)
    return "\n".join(export_system(system, notation, block.name) for system, block in blocks)


def results(states: Sequence[State], notation: Notation) -> str:
    """For LaTeX, the report. Otherwise a script that lists each block's JSON fields in `results`."""
    if notation == "latex":
        return render_report(states, "latex")
    syntax = _SYNTAX[notation]
    return "\n\n".join([syntax.start, *(_Writer(state, syntax).script for state in states)]) + "\n"


class _Writer:
    def __init__(self, state: State, syntax: _Syntax) -> None:
        values = Values(state)
        self._syntax = syntax
        self._printer = syntax.printer(state.block.system)
        self._printer.arguments |= {unknown.name: unknown.variables for unknown in values.new_unknowns}
        self._printer.arguments |= {function.name: function.variables for function in values.functions}
        self._formulas: list[Expr] = []
        shown: Value = {name: value for name, value in values.fields.items() if name not in _LEFT_OUT}
        statement = syntax.append.format(self._value(shown, ""))
        self.script = "\n".join([*self._preamble(), statement])

    def _value(self, value: Value, indent: str) -> str:
        syntax, inner = self._syntax, indent + "    "
        match value:
            case bool() | None:
                return syntax.true_false_null[(True, False, None).index(value)]
            case str():
                # Without controls, JSON escapes only the quote and the backslash, as all three systems do.
                return json.dumps(printable(value), ensure_ascii=False)
            case int() | float():
                return json.dumps(value)
            case list():
                return _bracketed([self._value(item, inner) for item in value], *syntax.sequence, indent)
            case Scoped():
                outer = self._printer.arguments
                self._printer.arguments = outer | {u.name: u.variables for u in value.unknowns}
                written = self._value(dict(value), indent)
                self._printer.arguments = outer
                self._formulas += [Name(v) for u in value.unknowns for v in u.variables]
                return written
            case dict() | Rules():
                opening, closing, arrow = syntax.rules if isinstance(value, Rules) else syntax.record
                pairs: Sequence[tuple[Value, Value]] = (
                    value.pairs if isinstance(value, Rules) else list(value.items())
                )
                items = [self._value(key, inner) + arrow + self._value(item, inner) for key, item in pairs]
                return _bracketed(items, opening, closing, indent)
        self._formulas.append(value)
        return self._printer.print(value)

    def _preamble(self) -> list[str]:
        if not isinstance(printer := self._printer, SympyPrinter):
            return []
        parts = list(walk(*self._formulas))
        functions = {*printer.arguments, *(part.name for part in parts if isinstance(part, Shift))}
        names = {part.name for part in parts if isinstance(part, Name)}.union(*printer.arguments.values())
        return printer.preamble(self._formulas, sorted(names - functions), sorted(functions))


def _bracketed(items: list[str], opening: str, closing: str, indent: str) -> str:
    if len(indent) + len(flat := ", ".join(items)) < _WIDTH or len(items) == 1:
        return opening + flat + closing
    return opening + ",".join(f"\n{indent}    {item}" for item in items) + f"\n{indent}{closing}"
