"""What a reader of another notation hands to the model: relations as trees, with spans in the source."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.source import Notice, Span


class Formula(NamedTuple):
    """`keyword` is `relation` or `assume`.

    Where the notices hold an error, `equality` is None, and `subjects` are the names that it may determine.
    """

    keyword: str
    equality: t.Equality | None
    notices: list[Notice]
    label: str | None = None
    subjects: frozenset[str] = frozenset()


@dataclass
class Excerpt:
    """A display, or a paragraph of a script. `directives` are the statements in its `deq:` comments.

    The other fields hold what the text shows of its names. `variables` come from a remark such as x ∈ ℝ.
    """

    formulas: list[Formula] = field(default_factory=list)
    directives: list[Span] = field(default_factory=list)
    unknowns: list[t.Word] = field(default_factory=list)
    constants: set[str] = field(default_factory=set)
    conjugated: set[str] = field(default_factory=set)
    variables: tuple[str, ...] = ()
