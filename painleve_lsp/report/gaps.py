"""What the searches of a block did not cover."""

from __future__ import annotations

from collections.abc import Iterator

from painleve_lsp.report.document import Node, Paragraph, Strong, abridged
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Unexamined
from painleve_lsp.report.topics import TOPICS


def gaps(state: State) -> list[Unexamined]:
    if not state.readable:
        return []
    return list(dict.fromkeys(gap for topic in TOPICS for gap in topic.gaps(state)))


def fields(state: State) -> list[dict[str, str]]:
    return [{"search": g.search, "kind": g.kind, "message": state.plain(g.words)} for g in gaps(state)]


def nodes(state: State, most: int | None = None) -> Iterator[Node]:
    if found := gaps(state):
        yield Paragraph(Strong("Not examined"))
        yield abridged([gap.words for gap in found[:most]], len(found))
