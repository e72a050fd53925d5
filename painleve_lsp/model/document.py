"""A file as its blocks. After an edit, only the blocks that it touched are read again."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple
from weakref import WeakValueDictionary

from painleve_lsp.model.assembly import read_block
from painleve_lsp.model.reading import Inferred, Occurrence, Reading, Statement
from painleve_lsp.model.system import System
from painleve_lsp.syntax import limits
from painleve_lsp.syntax.blocks import HEADER, split
from painleve_lsp.syntax.source import Notice, Span

_READINGS: WeakValueDictionary[str, Reading] = WeakValueDictionary()


class Block:
    """A block at its place in the file: the content of `reading`, with every span made absolute.

    `system` is None where an error hides the verdict. `written` is the same system with its terms
    in the order typed; `terms[relation][term]` is the span of a term of `system`.
    """

    def __init__(self, start: int, text: str, reading: Reading | None = None) -> None:
        self.start = start
        self.text = text
        self._reading = reading

    @property
    def reading(self) -> Reading:
        """Made on first use, so that a caller can take a long file block by block."""
        if self._reading is None:
            self._reading = _READINGS.get(self.text) or _READINGS.setdefault(self.text, read_block(self.text))
        return self._reading

    def __repr__(self) -> str:
        return f"<Block {self.name or ''} at line {self.line}>"

    @property
    def name(self) -> str | None:
        return self.reading.name

    @property
    def line(self) -> int:
        """The line of the header or first statement, from 1."""
        return self.start + self.reading.span.line + 1

    @property
    def system(self) -> System | None:
        return self.reading.system

    @property
    def written(self) -> System | None:
        return self.reading.written

    @property
    def inferred(self) -> Inferred:
        return self.reading.inferred

    @property
    def embedded(self) -> bool:
        """Whether the block stands in a paper, a Markdown file or a notebook, where nothing is an error."""
        return self.reading.display is not None

    @property
    def key(self) -> object:
        """Equal for blocks that mean the same. In a paper the text alone does not tell, for its macros."""
        return self._reading if self._reading is not None and self._reading.display else self.text

    @property
    def span(self) -> Span:
        return self.reading.span.moved(self.start)

    @property
    def header(self) -> Span | None:
        return self.reading.header and self.reading.header.moved(self.start)

    @property
    def anchor(self) -> Span:
        """Where the verdict is shown."""
        reading = self.reading
        return (reading.header or min(reading.relations, default=reading.span)).moved(self.start)

    @cached_property
    def problems(self) -> tuple[Notice, ...]:
        return tuple(notice.moved(self.start) for notice in self.reading.problems)

    @cached_property
    def relations(self) -> tuple[Span, ...]:
        return self._moved(self.reading.relations)

    @cached_property
    def terms(self) -> tuple[tuple[Span, ...], ...]:
        return tuple(map(self._moved, self.reading.terms))

    @cached_property
    def claims(self) -> tuple[Span, ...]:
        return self._moved(self.reading.claims)

    @cached_property
    def statements(self) -> tuple[Statement, ...]:
        return tuple(
            Statement(keyword, span.moved(self.start), head and head.moved(self.start), name)
            for keyword, span, head, name in self.reading.statements
        )

    @cached_property
    def occurrences(self) -> tuple[Occurrence, ...]:
        return tuple(item._replace(span=item.span.moved(self.start)) for item in self.reading.occurrences)

    def _moved(self, spans: tuple[Span, ...]) -> tuple[Span, ...]:
        return tuple(span.moved(self.start) for span in spans)


class _Version(NamedTuple):
    """A text that was read, with the offset in it of each block."""

    text: str
    offsets: list[int]
    blocks: tuple[Block, ...]


# The last texts read. They keep their Readings alive, and the latest is the base of the next edit.
_RECENT: deque[_Version] = deque([_Version("", [], ())], maxlen=4)


def read(text: str) -> tuple[Block, ...]:
    """The blocks of a file. Never raises: what cannot be read is in each block's `problems`."""
    if len(text) > limits.FILE_CHARACTERS:
        return _refusal(f"The file has more than {limits.FILE_CHARACTERS:,} characters: split it.")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    old = _RECENT[-1]
    if text == old.text:
        return old.blocks
    head, tail = _untouched(old, text)
    growth = len(text) - len(old.text)
    start, line = (old.offsets[head], old.blocks[head].start) if head else (0, 0)
    middle = text[start : old.offsets[tail] + growth if tail < len(old.blocks) else len(text)]
    ranges = split(middle)
    if head + len(ranges) + len(old.blocks) - tail > limits.BLOCKS:
        return _refusal(f"The file has more than {limits.BLOCKS:,} blocks: split it.")
    known = {block.text: block._reading for block in old.blocks[head:tail]}
    blocks, position = list(old.blocks[:head]), 0
    for first, stop in ranges:
        line, position = line + middle.count("\n", position, first), first
        source = middle[first:stop].rstrip()
        blocks.append(Block(line, source, known.get(source)))
    if following := old.blocks[tail:]:
        moved = line + middle.count("\n", position) - following[0].start
        blocks += [Block(b.start + moved, b.text, b._reading) for b in following] if moved else following
    offsets = old.offsets[:head] + [start + first for first, _ in ranges]
    offsets += [offset + growth for offset in old.offsets[tail:]]
    version = _Version(text, offsets, tuple(blocks))
    _RECENT.append(version)
    return version.blocks


def fresh_blocks(text: str) -> list[Block]:
    """The blocks of a short text that is no file of its own."""
    ranges = split(text)[: limits.STATEMENTS]
    return [Block(text.count("\n", 0, start), text[start:stop].rstrip()) for start, stop in ranges]


def _untouched(old: _Version, text: str) -> tuple[int, int]:
    """`head` and `tail` such that the blocks `[:head]` and `[tail:]` are also blocks of the new text.

    One block on each side of the edit is given up, since the edit may have joined it to the next.
    """
    size = min(len(old.text), len(text))
    prefix = _common(size, lambda a, b: old.text[a:b] == text[a:b])
    suffix = _common(size - prefix, lambda a, b: old.text[-b : -a or None] == text[-b : -a or None])
    head = max(bisect_right(old.offsets, prefix) - 2, 0)
    tail = bisect_left(old.offsets, len(old.text) - suffix) + 1
    if tail >= len(old.blocks):
        return head, len(old.blocks)
    if HEADER.match(old.blocks[tail].text):
        return head, tail
    # Paragraphs are blocks only while no header precedes them.
    stop = old.offsets[tail] + len(text) - len(old.text)
    return head, len(old.blocks) if HEADER.search(text, old.offsets[head] if head else 0, stop) else tail


def _common(size: int, same: Callable[[int, int], bool]) -> int:
    """The length of the common part of two texts, by bisection; `same` compares a slice of each."""
    low, high = 0, size
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if same(low, middle) else (low, middle - 1)
    return low


def _refusal(message: str) -> tuple[Block, ...]:
    span = Span(0, 0, 0, 0)
    return (Block(0, "", Reading(span, problems=(Notice(span, "error", message),))),)
