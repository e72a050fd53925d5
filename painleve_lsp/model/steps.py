"""Difference equations in a continuous variable, as recurrences.

u(x + k h) is u[n + k] at x = n h, and u(q^k x) is u[n + k] at x = q^n. The analysis takes n generic,
so that nothing is lost.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from painleve_lsp.model.scope import Scope
from painleve_lsp.syntax import limits
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.source import InputError, Span, hint

_VARIABLES = ("x", "z", "t")
_INDICES = ("n", "k", "j")


@dataclass(frozen=True, slots=True)
class _Step:
    """From x to x + `size`, or to `size` times x. An empty size is 1."""

    variable: str
    size: str
    is_geometric: bool

    def position(self, span: Span, index: str) -> t.Node:
        n, size = t.Word(span.after, index), t.Word(span.after, self.size)
        if not self.size:
            return t.Word(span, index)
        return t.Group(
            span, t.Raised(span, size, n) if self.is_geometric else t.Factors(span, [("*", n), ("*", size)])
        )

    def written(self, index: str) -> str:
        if self.is_geometric:
            return f"{self.size}^{index}"
        return f"{index}*{self.size}" if self.size else index


def as_sequences(scope: Scope, nodes: list[t.Node]) -> Callable[[t.Node], t.Node] | None:
    """The rewriting of a block without derivatives in which a name is taken at x and at a step from x."""
    words = {node.text for node in nodes if isinstance(node, t.Word)}
    calls = [(node, call) for node in nodes if isinstance(node, t.Applied) and (call := _call(node))]
    values: dict[str, set[tuple[_Step | None, int]]] = {}
    for _, (name, step, offset) in calls:
        if name not in scope.parameters and name not in _VARIABLES:
            values.setdefault(name, set()).add((step, offset))
    moved = {name for name, found in values.items() if len(found) > 1 and scope.role(name) != "abbreviation"}
    moved = set(scope.unknowns) or moved
    steps = [(node, step) for node, (name, step, _) in calls if step and name in moved]
    index = next((n for n in _INDICES if n not in words and not scope.role(n)), None)
    if not steps or index is None:
        return None
    first, step = steps[0]
    if any(variables not in ((), (step.variable,)) for variables in scope.unknowns.values()):
        return None
    for node, other in steps:
        if other != step:
            raise InputError(node.span, "A difference equation has one step, and this is another.")
    varying = {*moved, *scope.unknowns, *scope.functions}
    varying |= {name for name, found in values.items() if (None, 0) in found and _may_vary(scope, name)}
    for table in (scope.unknowns, scope.functions):
        table |= {name: (index,) for name, variables in table.items() if variables == (step.variable,)}
    scope.notices.append(
        hint(first.span, f"Read as a recurrence, with {step.variable} = {step.written(index)}.")
    )

    def change(node: t.Node) -> t.Node:
        if isinstance(node, t.Word) and node.text == step.variable:
            return step.position(node.span, index)
        if isinstance(node, t.Applied) and isinstance(node.head, t.Word) and node.head.text in varying:
            if (call := _call(node)) is None or call[1] not in (None, step):
                raise InputError(node.span, f"{node.head.text} is not taken at a whole number of steps.")
            term = t.Indexed(node.span, node.head, t.Word(node.head.span.after, index), call[2])
            return t.Raised(node.span, term, node.power) if node.power else term
        return t.mapped(node, change)

    return change


def _may_vary(scope: Scope, name: str) -> bool:
    return not scope.strict and name not in scope.lets and name not in ("i", "I")


def _call(node: t.Applied) -> tuple[str, _Step | None, int] | None:
    """The name, the step and the number of steps in `u(x)`, `u(x - 2h)`, `u(x + 1)` or `u(x/q)`."""
    if not isinstance(node.head, t.Word) or len(node.arguments) != 1:
        return None
    found: tuple[_Step | None, int] | None = None
    match node.arguments[0]:
        case t.Word(text=x) if x in _VARIABLES:
            found = None, 0
        case t.Word(text=glued) if len(glued) == 2 and glued[1] in _VARIABLES:
            found = _Step(glued[1], glued[0], True), 1
        case t.Terms(items=[(1, t.Word(text=x)), (sign, amount)]) if x in _VARIABLES:
            if (multiple := _multiple(amount)) is not None:
                found = _Step(x, multiple[0], False), sign * multiple[1]
        case t.Factors(items=[("/", _), _]):
            pass
        case t.Factors(items=[(_, t.Word(text=x)), (operator, ratio)]) if x in _VARIABLES:
            if (power := _power(ratio)) is not None:
                found = _Step(x, power[0], True), -power[1] if operator == "/" else power[1]
        case t.Factors(items=[(_, ratio), (operator, t.Word(text=x))]) if x in _VARIABLES:
            if operator != "/" and (power := _power(ratio)) is not None:
                found = _Step(x, power[0], True), power[1]
    if found is None or abs(found[1]) > limits.ORDER or (found[0] and found[0].size in _VARIABLES):
        return None
    return node.head.text, *found


def _multiple(node: t.Node) -> tuple[str, int] | None:
    match node:
        case t.Word(text=h):
            return h, 1
        case t.Literal(value=k) if k.denominator == 1:
            return "", int(k)
        case t.Factors(items=[(_, t.Literal(value=k)), (operator, t.Word(text=h))]):
            return (h, int(k)) if k.denominator == 1 and operator != "/" else None
    return None


def _power(node: t.Node) -> tuple[str, int] | None:
    if isinstance(node, t.Word):
        return node.text, 1
    if isinstance(node, t.Raised) and isinstance(node.base, t.Word):
        match t.ungrouped(node.exponent):
            case t.Literal(value=k) if k.denominator == 1:
                return node.base.text, int(k)
            case t.Terms(items=[(sign, t.Literal(value=k))]) if k.denominator == 1:
                return node.base.text, sign * int(k)
    return None
