"""An indefinite integral in a relation as a new unknown, with the relation that gives its derivative."""

from __future__ import annotations

from itertools import chain, count

from painleve_lsp.model.scope import Scope
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.source import hint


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
        message = f"This integral is the new unknown {name}, so its constant of integration is arbitrary."
        scope.notices.append(hint(node.span, message))
        return name
