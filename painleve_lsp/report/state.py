"""A block of text together with what is known about it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from painleve_lsp.model.build import add
from painleve_lsp.model.document import Block
from painleve_lsp.model.plain import plain
from painleve_lsp.model.system import System
from painleve_lsp.report.document import Content, Math, line
from painleve_lsp.report.formulas import Formulas
from painleve_lsp.report.render.text import Text
from painleve_lsp.results.block import Results
from painleve_lsp.results.outcome import Outcome, Stop
from painleve_lsp.results.painleve import TermRef
from painleve_lsp.syntax.source import Span

_FORMULA_IN_MESSAGE = 160
_NOTHING = Results()


class UnreadBlock(Exception):
    """The System of a block with errors was asked for."""


@dataclass(frozen=True)
class State:
    """`outcome` is None until the analysis has started, and for a block that could not be read."""

    block: Block
    outcome: Outcome | None = None

    @property
    def results(self) -> Results:
        return self.outcome.results if self.outcome else _NOTHING

    @property
    def stops(self) -> tuple[Stop, ...]:
        return self.outcome.stops if self.outcome else ()

    @property
    def running(self) -> bool:
        return bool(self.outcome.pending) if self.outcome else self.block.system is not None

    @property
    def readable(self) -> bool:
        return self.block.system is not None and self.results.problem is None

    @property
    def system(self) -> System:
        if self.block.system is None:
            raise UnreadBlock
        return self.block.system

    @property
    def title(self) -> str:
        return self.block.name or f"Equation at line {self.block.line}"

    @property
    def anchor(self) -> Span:
        """The header, or else the first relation."""
        return self.block.anchor

    def relation(self, position: int) -> Span:
        return self.block.relations[position]

    def term(self, ref: TermRef) -> Span:
        return self.block.terms[ref[0]][ref[1]]

    def claim(self, position: int) -> Span:
        return self.block.claims[position]

    def sums(self, refs: Iterable[TermRef]) -> list[str]:
        """For each relation that has some of the terms, their sum, in the order of the text."""
        terms: dict[int, list[int]] = {}
        for relation, term in sorted(refs, key=lambda ref: (ref[0], self.term(ref))):
            terms.setdefault(relation, []).append(term)
        return [
            plain(add(*(self.system.relations[r].terms[t] for t in row)), self.system)
            for r, row in terms.items()
        ]

    @cached_property
    def printer(self) -> Formulas:
        return Formulas(self.block.system)

    def line(self, *content: Content) -> str:
        """One line of Unicode, for a message or a title. Long formulas are cut short."""
        return Text(self.printer, limit=_FORMULA_IN_MESSAGE).line(line(content))

    def text(self, formula: str) -> str:
        return self.line(Math(formula))

    def plain(self, *content: Content) -> str:
        """One line with its formulas in the plain form, for a comment."""
        return "".join(
            item if isinstance(item, str) else item.plain if isinstance(item, Math) else item.text
            for item in line(content)
        )
