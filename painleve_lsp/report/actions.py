"""Code actions: results written into the text. They only add lines, so the user's text is kept.

An action is offered only if the block still reads after it, and is not offered once it has been applied.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from painleve_lsp.model.assembly import read_block
from painleve_lsp.model.document import read
from painleve_lsp.model.reading import Reading
from painleve_lsp.model.system import Options, System
from painleve_lsp.notation.export import printable
from painleve_lsp.report import embedding, rewrites
from painleve_lsp.report.edits import Edit, Layout
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Insertion
from painleve_lsp.report.topics import TOPICS
from painleve_lsp.syntax import limits

# Editors ask for the actions at every move of the cursor.
_read = lru_cache(maxsize=256)(read_block)


@dataclass(frozen=True, slots=True)
class Action:
    insertion: Insertion
    edits: tuple[Edit, ...]

    @property
    def title(self) -> str:
        return self.insertion.title

    @property
    def kind(self) -> Literal["insert", "rewrite"]:
        return "rewrite" if self.insertion.place == "before" else "insert"


def insertions(state: State) -> list[Insertion]:
    """All the results that can be written as lines, whether or not the block has them already."""
    if not state.readable:
        return []
    found = [*(each for topic in TOPICS for each in topic.insertions(state)), *rewrites.inferred(state)]
    return list(dict.fromkeys(map(_unbroken, found)))


def actions(state: State, text: str) -> list[Action]:
    """What can be done for the block. `text` is the whole document that it was read from."""
    if not state.readable:
        return []
    layout = Layout(state.block, text)
    return [
        Action(insertion, (edit,))
        for insertion in insertions(state)
        for edit in _edits(state, layout, insertion)
    ]


def _edits(state: State, layout: Layout, insertion: Insertion) -> Iterator[Edit]:
    if insertion.place == "claim":
        return iter([embedding.conditions(state, layout.text, insertion)])
    if state.block.reading.notation != "deq":
        return embedding.edits(state, layout.text, insertion)
    return (
        _new_block(layout, insertion) if insertion.place == "after" else _in_block(state, layout, insertion)
    )


def _unbroken(insertion: Insertion) -> Insertion:
    """A line break in a quoted name would turn the rest of a comment into a statement."""
    return replace(insertion, lines=tuple(map(printable, insertion.lines)))


def _errors(reading: Reading) -> int:
    return sum(notice.severity == "error" for notice in reading.problems)


def _in_block(state: State, layout: Layout, insertion: Insertion) -> Iterator[Edit]:
    if layout.holds(insertion.lines):
        return
    edit = (layout.preceding if insertion.place == "before" else layout.appending)(insertion.lines)
    if all(line.startswith("#") for line in insertion.lines):
        if len(layout.edited(edit)) <= limits.BLOCK_CHARACTERS:
            yield edit
        return
    reading = _read(layout.edited(edit, without_claims=insertion.place == "block"))
    if reading.system is None or _errors(reading) > _errors(state.block.reading):
        return
    old, new = state.system, reading.system
    if insertion.place == "before":
        wanted = set(new.unknowns) == set(old.unknowns)
    else:
        wanted = new.relations == old.relations and not set(new.claims) <= set(old.claims)
    if wanted:
        yield edit


def _mathematics(system: System | None) -> System | None:
    return system and replace(system, claims=(), options=Options())


def _new_block(layout: Layout, insertion: Insertion) -> Iterator[Edit]:
    reading = _read("\n".join(insertion.lines))
    if reading.system is None or _errors(reading) or reading.name is None or reading.header is None:
        return
    blocks = read(layout.fence or layout.text)
    if _mathematics(reading.system) in (_mathematics(block.system) for block in blocks):
        return
    lines = list(insertion.lines)
    lines[reading.header.line] = f"equation {rewrites.fresh(reading.name, {block.name for block in blocks})}"
    yield layout.following(lines)
