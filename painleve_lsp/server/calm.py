"""What stays on a block while it is typed, for the setting `detail: summary`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from painleve_lsp.model.document import Block
from painleve_lsp.report.state import State
from painleve_lsp.server.timers import Timer

# An error in the block being typed shows as one after this pause, or when the cursor leaves the block.
_PAUSE_SECONDS = 3.0
# A larger edit is not typing.
_MOST_BLOCKS = 2


class Past(NamedTuple):
    """`last` is the latest state of a block that had a verdict. `errors` are the messages shown as errors.

    For a block that is not being typed `errors` is None: all its errors are shown.
    """

    last: State | None = None
    errors: frozenset[str] | None = None


class Calm:
    """Follows each block through its edits. `rested` is called when the typing has ended."""

    def __init__(self, rested: Callable[[], None]) -> None:
        self._rested = rested
        self._pause = Timer(self.rest)
        self._last: dict[str, State] = {}
        self._typed: dict[str, frozenset[str]] = {}

    def past(self, block: Block) -> Past:
        return Past(self._last.get(block.text), self._typed.get(block.text))

    def is_typed(self, block: Block | None) -> bool:
        return block is not None and block.text in self._typed

    def follow(
        self, old: Sequence[Block], new: Sequence[Block], shown: Callable[[Block], Past | None]
    ) -> None:
        """`shown` gives what an old block shows, if it was ever published."""
        gone, come = _difference(old, new)
        if not gone and not come:
            return
        pasts = [shown(block) or self.past(block) for block in gone[:_MOST_BLOCKS]]
        for block in gone:
            self._last.pop(block.text, None)
        self._typed = {}
        if max(len(gone), len(come)) > _MOST_BLOCKS:
            return
        for block, past in zip(come, [*pasts, Past(), Past()]):
            self._typed[block.text] = past.errors or frozenset()
            if past.last is not None:
                self._last[block.text] = past.last
        self._pause.after(_PAUSE_SECONDS)

    def rest(self) -> None:
        self._pause.cancel()
        if self._typed:
            self._typed = {}
            self._rested()

    def cancel(self) -> None:
        self._pause.cancel()


def _difference(old: Sequence[Block], new: Sequence[Block]) -> tuple[Sequence[Block], Sequence[Block]]:
    """What lies between the common beginning and the common end."""
    size = min(len(old), len(new))
    head = next((n for n in range(size) if old[n].text != new[n].text), size)
    tail = next((n for n in range(size - head) if old[-1 - n].text != new[-1 - n].text), size - head)
    return old[head : len(old) - tail], new[head : len(new) - tail]
