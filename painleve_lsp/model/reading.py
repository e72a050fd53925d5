"""What reading a block gives. Every span here is relative to the block's first line."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from painleve_lsp.model.expr import Expr
from painleve_lsp.model.system import System
from painleve_lsp.syntax.source import Notice, Span

Role: TypeAlias = Literal[
    "unknown", "function", "variable", "parameter", "abbreviation", "constant", "builtin"
]


class Occurrence(NamedTuple):
    """A name in the text. The span covers the name alone: the `u` of `u_xx`, the `A` of `Abar`."""

    name: str
    role: Role
    span: Span
    declaration: bool = False


class Statement(NamedTuple):
    """`keyword` is `relation` where none is written. `name` is that of an option or abbreviation."""

    keyword: str
    span: Span
    keyword_span: Span | None = None
    name: str | None = None


class Inferred(NamedTuple):
    """What the block does not declare. `products` has entries such as `uu_x = u*u_x`."""

    unknowns: tuple[str, ...] = ()
    functions: tuple[str, ...] = ()
    variables: tuple[str, ...] = ()
    parameters: tuple[str, ...] = ()
    complex: tuple[str, ...] = ()
    products: tuple[str, ...] = ()
    pairs: tuple[str, ...] = ()

    def __str__(self) -> str:
        return "; ".join(f"{kind} {', '.join(items)}" for kind, items in zip(self._fields, self) if items)


@dataclass(frozen=True, eq=False)
class Reading:
    """Compared and hashed by identity: one text has one Reading for as long as it is in use.

    `notation` is that of the text, and `comment` its form of a comment, with `{}` for the words.
    `display` is set for a block that is embedded in a paper, a Markdown
    file or a notebook: it is the span of the display or the fence, delimiters included. `sides` has
    the terms on the left of each relation that was typed, and the negated ones on the right.
    """

    span: Span
    name: str | None = None
    header: Span | None = None
    system: System | None = None
    written: System | None = None
    problems: tuple[Notice, ...] = ()
    relations: tuple[Span, ...] = ()
    terms: tuple[tuple[Span, ...], ...] = ()
    claims: tuple[Span, ...] = ()
    statements: tuple[Statement, ...] = ()
    occurrences: tuple[Occurrence, ...] = ()
    inferred: Inferred = field(default_factory=Inferred)
    notation: str = "deq"
    comment: str = ""
    display: Span | None = None
    sides: tuple[tuple[tuple[Expr, ...], tuple[Expr, ...]], ...] = ()
