"""A small document model. A `str` in it is always plain text: the renderers escape it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol, TypeAlias

Tone: TypeAlias = Literal["good", "doubtful", "bad"]
Point: TypeAlias = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Math:
    """A formula in the plain form of the language; `=`, `!=` and signs of order may join its parts.

    `tail` marks a series that goes on, and is shown as "+ …".
    """

    plain: str
    tail: bool = False


@dataclass(frozen=True, slots=True)
class Strong:
    text: str
    tone: Tone | None = None


@dataclass(frozen=True, slots=True)
class Code:
    """Text to be typed as it stands."""

    text: str


Inline: TypeAlias = str | Math | Strong | Code
Line: TypeAlias = tuple[Inline, ...]
# What constructors accept: inline items, in sequences nested to any depth.
Content: TypeAlias = "Inline | Iterable[Content]"


def line(*content: Content) -> Line:
    return tuple(_flat(content))


def _flat(content: Content) -> Iterator[Inline]:
    if isinstance(content, str | Math | Strong | Code):
        yield content
    else:
        for item in content:
            yield from _flat(item)


@dataclass(frozen=True, slots=True)
class Heading:
    """Level 1 is a block's title, 2 a section, 3 a part of one."""

    text: str
    level: int = 2


@dataclass(slots=True, init=False)
class Paragraph:
    content: Line

    def __init__(self, *content: Content) -> None:
        self.content = line(*content)


@dataclass(slots=True, init=False)
class Display:
    """Displayed formulas, one to a line."""

    formulas: tuple[Math, ...]

    def __init__(self, *formulas: Math | str) -> None:
        self.formulas = tuple(Math(f) if isinstance(f, str) else f for f in formulas)


@dataclass(slots=True, init=False)
class Items:
    lines: tuple[Line, ...]

    def __init__(self, *lines: Content) -> None:
        self.lines = tuple(line(item) for item in lines)


@dataclass(slots=True, init=False)
class Table:
    head: tuple[str, ...]
    rows: tuple[tuple[Line, ...], ...]

    def __init__(self, head: Sequence[str], rows: Iterable[Iterable[Content]]) -> None:
        self.head = tuple(head)
        self.rows = tuple(tuple(line(cell) for cell in row) for row in rows)

    def records(self) -> Iterator[list[Line]]:
        """Each row as labelled cells, for where the table would be too wide. A number needs no colon."""
        for row in self.rows:
            cells = [(head, cell) for head, cell in zip(self.head, row) if cell]
            yield [
                line(head and head + (" " if str(cell[0]).isdigit() else ": "), cell) for head, cell in cells
            ]


@dataclass(frozen=True, slots=True)
class Listing:
    """Lines of text to be shown as they stand."""

    text: str


@dataclass(frozen=True, slots=True)
class Marks:
    style: Literal["dots", "rings", "crosses", "curve"]
    points: tuple[Point, ...]


@dataclass(frozen=True, slots=True)
class Figure:
    """A plot. A `lattice` has whole numbers at its ticks, and a `plane` one scale on both axes.

    `lines` are number lines, one below the other: the second coordinate counts them from 1.
    """

    caption: Line
    axes: tuple[str, str]
    marks: tuple[Marks, ...]
    kind: Literal["graph", "lattice", "plane", "lines"] = "graph"


Node: TypeAlias = Heading | Paragraph | Display | Items | Table | Listing | Figure


class Printer(Protocol):
    """Prints the formulas of one block."""

    def unicode(self, plain: str) -> str: ...

    def latex(self, plain: str) -> str: ...


def joined(items: Iterable[Content], separator: str = ", ") -> Line:
    parts: list[Content] = []
    for item in items:
        parts += [separator, item] if parts else [item]
    return line(parts)


def zero(expr: str) -> Math:
    return Math(f"{expr} = 0")


def where(constraints: Sequence[str]) -> Line:
    return line(" where ", joined(map(zero, constraints))) if constraints else ()


def equalities(values: dict[str, str]) -> Line:
    return joined(Math(f"{name} = {value}") for name, value in values.items())


def counted(count: int, singular: str, plural: str | None = None) -> str:
    return f"{count} {singular if count == 1 else plural or singular + 's'}"


def nonzero(exprs: Iterable[str]) -> Line:
    return joined(Math(f"{expr} != 0") for expr in exprs)


def abridged(lines: Sequence[Content], total: int) -> Items:
    """Some of `total` lines, and where the others are."""
    return Items(*lines, *([f"{total - len(lines)} more in the report"] if len(lines) < total else []))
