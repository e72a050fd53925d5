"""A Figure as text. Each Braille character holds two by four dots of a curve."""

from __future__ import annotations

from itertools import pairwise

from painleve_lsp.report.document import Figure, Point
from painleve_lsp.report.render.frame import Axis, frame

_COLUMNS, _ROWS, _MARGIN = 56, 10, 9
_DOTS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))
_SIGNS = {"dots": "●", "rings": "○", "crosses": "×"}


def draw(figure: Figure) -> list[str]:
    """A graph always takes the same number of lines, so that one can replace another."""
    box = frame(figure)
    count = len(box.y.ticks()) if figure.kind == "lines" else _ROWS
    dots = [[0] * _COLUMNS for _ in range(count)]
    signs: dict[tuple[int, int], str] = {}

    def cell(point: Point) -> tuple[int, int]:
        x, y = box.place(point)
        return _step(box.y.size - y, box.y, 4 * count), _step(x, box.x, 2 * _COLUMNS)

    for marks in figure.marks:
        cells = list(map(cell, marks.points))
        if marks.style != "curve":
            signs |= {(y // 4, x // 2): _SIGNS[marks.style] for y, x in cells}
            continue
        for (y0, x0), (y1, x1) in pairwise(cells):
            steps = max(abs(y1 - y0), abs(x1 - x0), 1)
            for k in range(steps + 1):
                y, x = round(y0 + (y1 - y0) * k / steps), round(x0 + (x1 - x0) * k / steps)
                dots[y // 4][x // 2] |= _DOTS[y % 4][x % 2]

    labels = {_step(box.y.size - y, box.y, count): label for y, label in box.y.ticks()}
    blank = "─" if figure.kind == "lines" else " "
    rows = [
        f"{labels.get(y, ''):>{_MARGIN - 2}} {'┤' if y in labels else '│'}"
        + "".join(signs.get((y, x)) or (chr(0x2800 + bits) if bits else blank) for x, bits in enumerate(row))
        for y, row in enumerate(dots)
    ]
    scale = ""
    for place, label in box.x.ticks():
        scale = scale.ljust(_MARGIN + _step(place, box.x, _COLUMNS) - len(label) + 1) + label
    scale = f"{scale:<{_MARGIN + _COLUMNS}} {figure.axes[0]}"
    return [row.rstrip() for row in (f"{figure.axes[1]:>{_MARGIN}}", *rows, scale)]


def _step(place: float, axis: Axis, steps: int) -> int:
    return min(max(int(place / axis.size * steps), 0), steps - 1)
