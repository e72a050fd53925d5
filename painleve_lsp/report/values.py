"""The JSON fields of a block with their formulas read, for the Python API and for export."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeAlias

from painleve_lsp.model.expr import Derivative, Expr, Name
from painleve_lsp.model.formula import FormulaError, read_formula
from painleve_lsp.model.system import Function, System
from painleve_lsp.model.walk import names, walk
from painleve_lsp.report.fields import fields
from painleve_lsp.report.state import State


@dataclass(frozen=True, slots=True)
class Rules:
    """A table from names, or their derivatives, to formulas."""

    pairs: tuple[tuple[Expr, Value], ...]


class Scoped(dict[str, "Value"]):
    """The fields of a change of variables, in which the `unknowns` are functions of the new variables."""

    unknowns: tuple[Function, ...] = ()


Value: TypeAlias = "Expr | Rules | list[Value] | dict[str, Value] | str | int | float | None"

# The fields that hold words. In all others, a string is a formula.
_WORDS = {
    "search",
    "label",
    "type",
    "name",
    "verdict",
    "reason",
    "kind",
    "status",
    "proof",
    "growth",
    "outcome",
    "severity",
    "code",
    "message",
}
_TABLES = {
    "exponents",
    "leading",
    "series",
    "symbols",
    "coordinates",
    "logarithm",
    "values",
    "change",
    "changes",
    "parameters",
    "rules",
    "example",
    "symmetry",
    "solution",
    "formulas",
}


class Values:
    """`fields` are those of the JSON report; `functions` all the names in them that depend on variables."""

    def __init__(self, state: State) -> None:
        self._system = state.block.system
        self._read: dict[str, Expr] = {}
        self.new_unknowns: list[Function] = []
        self.fields = {name: self._value(name, value) for name, value in fields(state).items()}
        self.functions = self._functions(state, self._system) if self._system else ()

    def _value(self, field: str, value: object) -> Value:
        match value:
            case str() if field == "chart" and ", " in value:
                return [self._formula(part) for part in value.split(", ")]
            case str():
                return value if field in _WORDS else self._formula(value)
            case list() | tuple():
                return [self._value(field, item) for item in value]
            case dict() if field in _TABLES:
                return Rules(
                    tuple((read_formula(k, self._system), self._value("", v)) for k, v in value.items())
                )
            case dict() if self._system and {"unknowns", "values", "relations"} <= value.keys():
                return self._scoped(self._system, value, value["unknowns"])
            case dict() if self._system and value.get("kind") == "isomonodromic":
                variables = (*self._system.variables, value["spectral"])
                head = read_formula(next(reversed(value["rules"])), self._system)
                return self._scoped(self._system, value, sorted(names(head)), variables)
            case dict():
                return {name: self._value(name, item) for name, item in value.items()}
            case int() | float() | None:
                return value
        raise TypeError(f"the field {field} is not JSON")

    def _scoped(
        self, system: System, fields: dict[str, Any], new: list[str], variables: tuple[str, ...] = ()
    ) -> Scoped:
        variables = variables or tuple(fields.get("variables") or [fields["variable"]])
        unknowns = tuple(Function(name, variables) for name in new)
        self.new_unknowns += unknowns
        if inner := (fields.get("identity") or {}).get("transformation"):
            unknowns += tuple(Function(name, tuple(inner["variables"])) for name in inner["unknowns"])
        outer = self._read
        self._system, self._read = system.with_unknowns(unknowns), {}
        scoped = Scoped({name: self._value(name, item) for name, item in fields.items()})
        self._system, self._read, scoped.unknowns = system, outer, unknowns
        return scoped

    def _formula(self, text: str) -> Expr | str:
        """A formula beyond the limits of the language stays a string."""
        try:
            if text not in self._read:
                self._read[text] = read_formula(text, self._system)
        except FormulaError:
            return text
        return self._read[text]

    def _functions(self, state: State, system: System) -> tuple[Function, ...]:
        """ξ and the coefficients of a series depend on all variables but the first; ψ and τ on all."""
        found = {
            node.operand.name: system.variables
            for expr in self._read.values()
            for node in walk(expr)
            if isinstance(node, Derivative) and isinstance(node.operand, Name)
        }
        if (test := state.results.test) is not None and test.xi is not None:
            families = [*test.families, *(f for case in (*test.cases, *test.special) for f in case.families)]
            names = [test.xi, *(name for family in families for name in family.free)]
            names += [name for family in families for name in family.symbols.values()]
            found |= {name: system.variables[1:] for name in names if name not in system.names}
        if (truncation := state.results.truncation) is not None:
            found |= dict.fromkeys(truncation.functions, system.variables)
        found |= {function.name: function.variables for function in (*system.unknowns, *system.functions)}
        return tuple(Function(name, variables) for name, variables in found.items())
