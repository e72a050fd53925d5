"""The tree of a block, as it was typed. No name is resolved yet."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from painleve_lsp.syntax.source import Span


@dataclass(slots=True)
class Literal:
    span: Span
    value: Fraction


@dataclass(slots=True)
class Word:
    """A name with its subscripts, in ASCII: `u_xx`, `omega_1`, `uu_x`."""

    span: Span
    text: str


@dataclass(slots=True)
class Group:
    """Brackets."""

    span: Span
    inner: Node


@dataclass(slots=True)
class Terms:
    """A sum of (sign, term), or one signed term."""

    span: Span
    items: list[tuple[int, Node]]


@dataclass(slots=True)
class Factors:
    """A product of (operator, factor); the operator is `*`, `/`, or empty for juxtaposition."""

    span: Span
    items: list[tuple[str, Node]]


@dataclass(slots=True)
class Raised:
    span: Span
    base: Node
    exponent: Node


@dataclass(slots=True)
class Builtin:
    """A built-in function of its arguments; `|A|` is `abs`. `head` is the span of its name, if written."""

    span: Span
    function: str
    arguments: list[Node]
    head: Span | None = None


@dataclass(slots=True)
class Applied:
    """Something directly before a bracket: `g(x)`, `u'(x)`, or the product `a(u - 1)`."""

    span: Span
    head: Node
    arguments: list[Node]
    brackets: Span


@dataclass(slots=True)
class Primed:
    span: Span
    operand: Node
    order: int


@dataclass(slots=True)
class Subscripted:
    """A subscript that is not part of a name: `(u^2)_x`."""

    span: Span
    operand: Node
    subscript: Word


@dataclass(slots=True)
class Differentiated:
    """`diff(u, x, 3)` or `∂u/∂x`: each variable with its order."""

    span: Span
    operand: Node
    variables: list[tuple[Word, int]]


@dataclass(slots=True)
class Indexed:
    """`u[n + 1]`."""

    span: Span
    head: Word
    index: Word
    offset: int


Node: TypeAlias = (
    Literal
    | Word
    | Group
    | Terms
    | Factors
    | Raised
    | Builtin
    | Applied
    | Primed
    | Subscripted
    | Differentiated
    | Indexed
)


@dataclass(slots=True)
class Equality:
    """`left = right`; a bare expression has no `right`."""

    span: Span
    left: Node
    right: Node | None


@dataclass(slots=True)
class Declared:
    """`u(x, t)`, or a name alone. In `pairs`, `name` is q and the one argument is p."""

    name: Word
    arguments: list[Word]


@dataclass(slots=True)
class Clause:
    """One statement. A relation has the keyword `relation`; `broken` marks one that did not parse."""

    keyword: str
    span: Span
    keyword_span: Span | None
    equalities: list[Equality]
    where: list[Equality]
    declared: list[Declared]
    broken: bool = False


def branches(node: Node) -> list[Node]:
    match node:
        case Terms() | Factors():
            return [item for _, item in node.items]
        case Group():
            return [node.inner]
        case Raised():
            return [node.base, node.exponent]
        case Builtin():
            return node.arguments
        case Applied():
            return [node.head, *node.arguments]
        case Primed() | Subscripted() | Differentiated():
            return [node.operand]
    return []


def descend(*nodes: Node | None) -> Iterator[Node]:
    """The nodes and all below them, in the order of the text."""
    stack = [node for node in reversed(nodes) if node is not None]
    while stack:
        node = stack.pop()
        yield node
        if not isinstance(node, Word | Literal):
            stack += reversed(branches(node))
