"""What each kind of result supplies to the fronts."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import repeat
from typing import Literal

from painleve_lsp.report.document import Line, Node
from painleve_lsp.report.families import case_line
from painleve_lsp.report.marks import Diagnostic
from painleve_lsp.report.state import State
from painleve_lsp.results.painleve import Verdict


@dataclass(frozen=True, slots=True)
class Judgement:
    """A block's verdict. `reason` is one sentence; each case is a list of expressions equal to zero.

    `values` has the solutions of each case, where they are known.
    """

    verdict: Verdict | Literal["error"]
    reason: str
    cases: tuple[tuple[str, ...], ...] = ()
    assumptions: tuple[str, ...] = ()
    values: tuple[tuple[dict[str, str], ...], ...] = ()

    def case_lines(self) -> list[Line]:
        return [case_line(*case) for case in zip(self.cases, self.values or repeat(()))]


@dataclass(frozen=True, slots=True)
class Insertion:
    """Lines of `.deq` text, and their place.

    Claims and comments end the `block`; declarations and `let` come `before` its relations; a new
    block, with its header, comes `after` it. Conditions, each after `where`, end the `claim` of that number.
    """

    title: str
    lines: tuple[str, ...]
    place: Literal["block", "before", "after", "claim"] = "block"
    claim: int = 0


@dataclass(frozen=True, slots=True)
class Unexamined:
    """A gap of a search: `words` are one sentence that says what is left to examine by hand.

    `search` names the search (`test`, `solutions`, ...), and `kind` is the gap's code in the JSON.
    """

    search: str
    kind: str
    words: Line


class Topic:
    """One kind of result. Every method but `fields` is called only for a block that could be read."""

    def judgement(self, state: State) -> Judgement | None:
        """The verdict, if this topic gives it. Its diagnostic and its line in the hover are made from it."""
        return None

    def fields(self, state: State) -> dict[str, object]:
        """Fields of the JSON report, present and empty when the stage did not run."""
        return {}

    def gaps(self, state: State) -> Iterable[Unexamined]:
        """What the topic's searches did not cover. The hover, the report and the JSON list these."""
        return ()

    def diagnostics(self, state: State) -> Iterable[Diagnostic]:
        return ()

    def summary(self, state: State) -> Iterable[Node]:
        """A few lines for the hover."""
        return ()

    def terminal(self, state: State) -> Iterable[Node]:
        """What the command line prints."""
        return self.summary(state)

    def sections(self, state: State) -> Iterable[Node]:
        """The topic's part of the full report, under its own headings."""
        return ()

    def insertions(self, state: State) -> Iterable[Insertion]:
        return ()
