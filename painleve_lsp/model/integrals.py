"""An indefinite integral in a relation as a new unknown with its own relation, or by a potential."""

from __future__ import annotations

from itertools import chain, count
from typing import TYPE_CHECKING

from painleve_lsp.model import build
from painleve_lsp.model.expr import Derivative, Expr, Name
from painleve_lsp.model.plain import plain
from painleve_lsp.model.scope import Scope
from painleve_lsp.model.walk import substitute
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.source import hint

if TYPE_CHECKING:
    from painleve_lsp.model.statements import Row


def is_integral(node: t.Node) -> bool:
    return isinstance(node, t.Builtin) and node.function == "int"


class Potentials:
    """`relations` has w_x = f for each different int(f, x) that `replaced` has met."""

    def __init__(self, scope: Scope, clauses: list[t.Clause]) -> None:
        self.scope = scope
        self.relations: list[t.Equality] = []
        taken = {name.partition("_")[0] for name in t.names(clauses)}
        letters = set("".join(name for name in taken if len(name) < 4))
        names = chain((name for name in "wWVJ" if name not in letters), (f"J{k}" for k in count(1)))
        self._fresh = (name for name in names if name not in taken)
        self._names: dict[object, str] = {}

    def replaced(self, node: t.Node) -> t.Node:
        node = t.mapped(node, self.replaced)
        match node:
            case t.Builtin(function="int", arguments=[integrand, t.Word() as variable]):
                key = t.shape(node)
                if key not in self._names:
                    self._names[key] = self._introduce(node, integrand, variable)
                return t.Word(node.span.before, self._names[key])
        return node

    def _introduce(self, node: t.Node, integrand: t.Node, variable: t.Word) -> str:
        scope, name = self.scope, next(self._fresh)
        slope = t.Differentiated(node.span, t.Word(node.span.before, name), [(variable, 1)])
        self.relations.append(t.Equality(node.span, slope, integrand))
        if scope.closed:
            scope.unknowns[name] = next(iter(scope.unknowns.values()))
        scope.integrals[name] = node.span
        return name


def by_potentials(scope: Scope, rows: list[Row]) -> list[Row]:
    """Where each integrand is an unknown or a derivative of it, a potential takes the place of both.

    With u = w_x, int(u_yy, x) is w_yy. The first integral of u lends its name to the potential.
    """
    found: dict[str, tuple[Row, str, str, tuple[str, ...]]] = {}
    for row in rows:
        match [expr for expr, _ in row.terms]:
            case [Derivative(Name(name), (variable,)), other] if name in scope.integrals:
                integrand = build.negate(other)
                inner, by = (
                    (integrand.operand, integrand.variables)
                    if isinstance(integrand, Derivative)
                    else (integrand, ())
                )
                if isinstance(inner, Name) and inner.name in scope.unknowns.keys() - scope.integrals.keys():
                    found[name] = (row, inner.name, variable, by)
    if (
        len(found) < len(scope.integrals)
        or len({each[2] for each in found.values()}) != 1
        or scope.conjugates
    ):
        for name, span in scope.integrals.items():
            message = f"This integral is the new unknown {name}, so its constant of integration is arbitrary."
            scope.notices.append(hint(span, message))
        return rows
    potentials: dict[str, str] = {}
    values: dict[str, Expr] = {}
    for name, (_, unknown, variable, by) in found.items():
        potential = Name(potentials.setdefault(unknown, name))
        values |= {name: build.derivative(potential, by), unknown: build.derivative(potential, [variable])}
        message = f"This is read with the potential {potential.name}: {unknown} = {plain(values[unknown])}."
        scope.notices.append(hint(scope.integrals[name], message))
    scope.unknowns = {u: v for u, v in scope.unknowns.items() if u not in values or u in potentials.values()}
    kept = (row for row in rows if not any(row is each[0] for each in found.values()))
    return [
        row._replace(terms=[(substitute(expr, values), span) for expr, span in row.terms]) for row in kept
    ]
