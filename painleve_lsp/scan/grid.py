"""The rows of a scan: each template at each point. They are made one at a time, however many there are."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from pathlib import Path

from painleve_lsp.model.document import Block
from painleve_lsp.model.expr import Name
from painleve_lsp.model.formula import FormulaError, read_formula
from painleve_lsp.model.plain import deq

Point = dict[str, str]

_NUMBER = r"\s*([-+]?\d{1,30}(?:/\d{1,30}|\.\d{1,30})?)\s*"
_RANGE = re.compile(rf"{_NUMBER}\.\.{_NUMBER}(?::{_NUMBER})?")
_COMMA_OUTSIDE_BRACKETS = re.compile(r",(?![^(]*\))")


class BadScan(Exception):
    """The scan cannot be carried out as it was given."""


@dataclass(frozen=True)
class Row:
    """`text` is a whole block, with a `let` for each value of the `point`."""

    path: str
    line: int
    point: Point
    text: str


@dataclass(frozen=True)
class _Range:
    first: Fraction
    step: Fraction
    count: int


class Axis:
    """The values of one name.

    >>> axis = Axis("a = -1..0:1/2, sqrt(2)")
    >>> axis.count, list(axis)
    (4, [{'a': '-1'}, {'a': '-1/2'}, {'a': '0'}, {'a': 'sqrt(2)'}])
    """

    def __init__(self, text: str) -> None:
        name, equals, values = text.partition("=")
        if not equals:
            raise BadScan(f"expected NAME=VALUES, such as a=1..5, not {text!r}")
        self.names = [_name(name)]
        self._items = [_range(item) or _value(item) for item in _COMMA_OUTSIDE_BRACKETS.split(values)]
        self.count = sum(item.count if isinstance(item, _Range) else 1 for item in self._items)

    def __iter__(self) -> Iterator[Point]:
        for item in self._items:
            if isinstance(item, _Range):
                yield from ({self.names[0]: str(item.first + k * item.step)} for k in range(item.count))
            else:
                yield {self.names[0]: item}


class PointFile:
    """A CSV file with the names in its first line, and a point in each other."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.names = [_name(cell) for cell in next(self._lines(), [])]
        self.count = sum(1 for _ in self)
        if not self.count:
            raise BadScan(f"{path} holds no point")

    def __iter__(self) -> Iterator[Point]:
        lines = self._lines()
        next(lines, None)
        for number, cells in enumerate(lines, 1):
            if len(cells) != len(self.names):
                raise BadScan(f"point {number} of {self._path} has not {len(self.names)} values")
            yield dict(zip(self.names, map(_value, cells)))

    def _lines(self) -> Iterator[list[str]]:
        try:
            with self._path.open(encoding="utf-8-sig", newline="") as file:
                yield from filter(None, csv.reader(file))
        except (OSError, UnicodeError, csv.Error) as error:
            raise BadScan(f"cannot read {self._path}: {getattr(error, 'strerror', error)}") from None


class Grid:
    """The last axis runs fastest. `templates` are blocks with the paths of their files."""

    def __init__(self, templates: Sequence[tuple[str, Block]], axes: Sequence[Axis | PointFile]) -> None:
        self._templates = templates
        self._axes = axes
        self.names = [name for axis in axes for name in axis.names]
        self.count = len(templates) * prod(axis.count for axis in axes)
        for name in self.names:
            if self.names.count(name) > 1:
                raise BadScan(f"{name} is given values twice")
            if not any(_may_vary(block, name) for _, block in templates):
                raise BadScan(f"no equation has a parameter or function {name}")

    def __iter__(self) -> Iterator[Row]:
        for path, block in self._templates:
            text = deq(block.system, block.name) if block.embedded and block.system else block.text
            names = [name for name in self.names if _may_vary(block, name)]
            for point in _points(self._axes):
                lets = "".join(f"\nlet {name} = {point[name]}" for name in names)
                yield Row(path, block.line, point, text.rstrip() + lets)


def _points(axes: Sequence[Axis | PointFile]) -> Iterator[Point]:
    if not axes:
        yield {}
        return
    for first in axes[0]:
        yield from (first | rest for rest in _points(axes[1:]))


def _may_vary(block: Block, name: str) -> bool:
    """A block that cannot be read may only lack the value."""
    system = block.system
    return system is None or name in system.parameters or any(f.name == name for f in system.functions)


def _name(text: str) -> str:
    try:
        tree = read_formula(_value(text))
    except BadScan:
        tree = None
    if not isinstance(tree, Name):
        raise BadScan(f"{text.strip()!r} is not a name")
    return tree.name


def _value(text: str) -> str:
    """One formula, so that it cannot add statements to the block."""
    text = text.strip()
    try:
        if re.search(r"[;#=\n\r]|\.\.", text):
            raise FormulaError(text)
        read_formula(text)
    except FormulaError:
        raise BadScan(f"{text!r} is neither a formula with a value nor a range such as 0..2:1/2") from None
    return text


def _range(text: str) -> _Range | None:
    if (match := _RANGE.fullmatch(text)) is None:
        return None
    try:
        first, last, step = (Fraction(part or 1) for part in match.groups())
        count = (last - first) // step + 1
    except ZeroDivisionError:
        count = 0
    if count < 1:
        raise BadScan(f"the range {text.strip()} holds no value")
    return _Range(first, step, count)
