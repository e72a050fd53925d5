"""Insertions that restate the equation: its declarations, values for which it passes, a new unknown."""

from __future__ import annotations

from collections.abc import Container, Iterator
from dataclasses import replace
from itertools import count

from painleve_lsp.model import build, walk
from painleve_lsp.model.expr import Expr, Name
from painleve_lsp.model.formula import FormulaError, read_formula
from painleve_lsp.model.plain import declarations, deq
from painleve_lsp.model.system import Function, Relation
from painleve_lsp.report.document import equalities
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Insertion
from painleve_lsp.results.painleve import Test


def fresh(name: str, taken: Container[str | None]) -> str:
    return next(new for n in count(1) if (new := f"{name}_{n}" if n > 1 else name) not in taken)


def inferred(state: State) -> Iterator[Insertion]:
    declared = {statement.keyword for statement in state.block.statements}
    found = state.block.inferred
    missing = {
        "unknowns": found.unknowns,
        "functions": found.functions,
        "sequences": found.functions,
        "parameters": found.parameters,
        "complex": found.complex,
    }
    lines = [
        line
        for line in declarations(state.system)
        if missing[word := line.split()[0]] and word not in declared
    ]
    if lines:
        yield Insertion(f"Declare what was inferred: {'; '.join(lines)}", tuple(lines), "before")


def _formulas(state: State, texts: tuple[str, ...]) -> list[Expr]:
    """Empty if one of them is beyond the limits of the language."""
    try:
        return [read_formula(text, state.system) for text in texts]
    except FormulaError:
        return []


def passing(state: State, values: dict[str, str], weak: bool = False) -> Iterator[Insertion]:
    """Give parameters and functions the values of a case. Its new constants are declared if all are."""
    if not (formulas := _formulas(state, tuple(values.values()))):
        return
    lines = [f"let {name} = {value}" for name, value in values.items()]
    constants = sorted(set().union(*map(walk.names, formulas)) - state.system.names)
    if constants and any(statement.keyword == "parameters" for statement in state.block.statements):
        lines.insert(0, f"parameters {', '.join(constants)}")
    title = state.line(f"Make it pass{' the weak test' if weak else ''}: ", equalities(values))
    yield Insertion(title, tuple(lines), "before")


def powers(state: State, test: Test) -> Iterator[Insertion]:
    """A new block for the powers of the unknowns that pass where the unknowns are only `weak`."""
    if not (relations := _formulas(state, test.powered)):
        return
    system, names = state.system, dict[str, str]()
    for unknown in test.powers:
        taken = {*system.names, *names.values()}
        names[unknown] = next((name for name in "vwq" if name not in taken), fresh("v", taken))
    renamed = [walk.substitute(relation, {u: Name(v) for u, v in names.items()}) for relation in relations]
    changed = replace(
        system,
        unknowns=tuple(Function(names.get(u.name, u.name), u.variables) for u in system.unknowns),
        relations=tuple(Relation(tuple(build.summands(relation))) for relation in renamed),
        claims=(),
    )
    change = equalities({names[u]: f"{u}^{n}" for u, n in test.powers.items()})
    header, *body = deq(changed, f"{state.block.name}_power" if state.block.name else "power").splitlines()
    title = state.line("Insert the equation for ", change, ", which passes")
    yield Insertion(title, (header, f"  # {state.plain(change)}", *body), "after")
