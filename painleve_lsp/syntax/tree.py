"""The tree of a block, as it was typed. No name is resolved yet."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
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
    """Something directly before a bracket: `g(x)`, `u'(x)`, or the product `a(u - 1)`.

    `power` is an exponent between the two, as in LaTeX's `u^2(x)`.
    """

    span: Span
    head: Node
    arguments: list[Node]
    brackets: Span
    power: Node | None = None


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
    """`diff(u, x, 3)` or `∂u/∂x`: each variable with its order. `total` is for a dot or a straight d."""

    span: Span
    operand: Node
    variables: list[tuple[Word, int]]
    total: bool = False


@dataclass(slots=True)
class Hole:
    """What an operator acts on, where it stands alone: the ∂_x of `(∂_x + 1) u` is the derivative of this."""

    span: Span


@dataclass(slots=True)
class Indexed:
    """`u[n + 1]`, or `u[n + 1, m]` with a `second` index and its offset."""

    span: Span
    head: Word
    index: Word
    offset: int
    second: tuple[Word, int] | None = None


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
    | Hole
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
    # Of a transformation: its new unknowns, and their relations.
    introduced: Sequence[Declared] = ()
    gives: Sequence[Equality] = ()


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
            return [node.head, *node.arguments, *([node.power] if node.power else [])]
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


def mapped(node: Node, change: Callable[[Node], Node]) -> Node:
    """The node with each of its branches changed."""
    match node:
        case Terms():
            return Terms(node.span, [(sign, change(item)) for sign, item in node.items])
        case Factors():
            return Factors(node.span, [(operator, change(item)) for operator, item in node.items])
        case Group():
            return Group(node.span, change(node.inner))
        case Raised():
            return Raised(node.span, change(node.base), change(node.exponent))
        case Builtin():
            return replace(node, arguments=list(map(change, node.arguments)))
        case Applied():
            return replace(node, head=change(node.head), arguments=list(map(change, node.arguments)))
        case Primed() | Subscripted() | Differentiated():
            return replace(node, operand=change(node.operand))
    return node


def shape(node: Node) -> object:
    """Equal for trees that differ only in their places."""
    own = [getattr(node, field, None) for field in ("text", "value", "function", "order", "offset")]
    if isinstance(node, Terms | Factors):
        own += [sign or "*" for sign, _ in node.items]
    elif isinstance(node, Differentiated):
        own += [(word.text, order) for word, order in node.variables]
    elif isinstance(node, Subscripted | Indexed):
        own.append((node.subscript if isinstance(node, Subscripted) else node.head).text)
    return (type(node), *own, *map(shape, branches(node)))


def doubly_shifted(word: Word) -> Indexed | None:
    """The term that `u_{n+1,m}` spells."""
    index = r"([a-z])([+-][0-9]{1,2})?"
    found = re.fullmatch(rf"(\w+)_\{{{index}[,_]{index}\}}", word.text)
    if found is None or not (found[3] or found[5]):
        return None
    n, m = (Word(word.span.after, letter) for letter in (found[2], found[4]))
    return Indexed(word.span, Word(word.span, found[1]), n, int(found[3] or 0), (m, int(found[5] or 0)))


def ungrouped(node: Node) -> Node:
    while isinstance(node, Group):
        node = node.inner
    return node


def number(span: Span, value: int) -> Literal:
    return Literal(span, Fraction(value))


def is_number(node: Node) -> bool:
    return not any(isinstance(part, Word | Indexed | Hole) for part in descend(node))


def product(span: Span, items: list[tuple[str, Node]]) -> Node:
    return items[0][1] if len(items) == 1 else Factors(span, items)


def quotient(span: Span, above: Node, below: Node) -> Node:
    return Group(span, Factors(span, [("*", Group(above.span, above)), ("/", Group(below.span, below))]))


def part(which: str, operand: Node, span: Span) -> Node:
    """The real part `Re` or the imaginary part `Im`, through the conjugate."""
    both = Terms(span, [(1, operand), (1 if which == "Re" else -1, Builtin(span, "conj", [operand]))])
    unit: list[tuple[str, Node]] = [] if which == "Re" else [("*", Word(span, "I"))]
    return quotient(span, both, product(span, [("*", number(span, 2)), *unit]))


def nodes_of(clauses: Iterable[Clause]) -> Iterator[Node]:
    for clause in clauses:
        for equality in (*clause.equalities, *clause.gives, *clause.where):
            yield from descend(equality.left, equality.right)


def names(clauses: list[Clause]) -> set[str]:
    """The words of the statements, without the subscripts that evidently differentiate."""
    words = {node.text for node in nodes_of(clauses) if isinstance(node, Word)}
    words |= {word.text for c in clauses for item in c.declared for word in (item.name, *item.arguments)}
    return {re.sub("_[xyzt]+$", "", word) for word in words}
