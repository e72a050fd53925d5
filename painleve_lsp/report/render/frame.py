"""The geometry of a Figure, shared by SVG and TikZ: ranges, ticks, and the map to the page."""

from __future__ import annotations

import math
from dataclasses import dataclass

from painleve_lsp.report.document import Figure, Point

WIDTH, HEIGHT = 280.0, 190.0
_LINE_HEIGHT = 20.0


@dataclass(frozen=True, slots=True)
class Axis:
    low: float
    high: float
    size: float
    whole: bool

    def place(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low) * self.size

    def ticks(self) -> list[tuple[float, str]]:
        """Places and labels of the multiples of a round step. An axis that runs down counts lines."""
        if self.low > self.high:
            return [(self.place(n), str(n)) for n in range(math.ceil(self.high), math.ceil(self.low))]
        rough = (self.high - self.low) / (self.size / 36)
        unit = 10.0 ** math.floor(math.log10(rough))
        step = next(unit * n for n in (1, 2, 5, 10) if unit * n >= rough)
        step = max(step, 1) if self.whole else step
        values = (n * step for n in range(math.ceil(self.low / step), math.floor(self.high / step) + 1))
        return [(self.place(value), f"{value:g}") for value in values]


@dataclass(frozen=True, slots=True)
class Frame:
    """Page coordinates run right and up from the lower left corner, to the sizes of the axes."""

    x: Axis
    y: Axis

    def place(self, point: Point) -> Point:
        return self.x.place(point[0]), self.y.place(point[1])


def frame(figure: Figure) -> Frame:
    points = [point for marks in figure.marks for point in marks.points] or [(0.0, 0.0)]
    (x, wide), (y, tall) = (_extent(values, figure) for values in zip(*points))
    if figure.kind == "lines":
        count = max(row for _, row in points) or 1
        return Frame(
            Axis(x - wide, x + wide, WIDTH, True), Axis(count + 0.6, 0.4, _LINE_HEIGHT * (count + 0.2), True)
        )
    if figure.kind == "plane":
        wide = max(wide, tall * WIDTH / HEIGHT)
        tall = wide * HEIGHT / WIDTH
    whole = figure.kind == "lattice"
    return Frame(Axis(x - wide, x + wide, WIDTH, whole), Axis(y - tall, y + tall, HEIGHT, whole))


def _extent(values: tuple[float, ...], figure: Figure) -> tuple[float, float]:
    """The centre and the radius of a range that holds the values, with a margin."""
    low, high = min(values), max(values)
    centre, radius = (low + high) / 2, (high - low) / 2
    if figure.kind in ("lattice", "lines"):
        return centre, radius + 0.6
    return centre, radius * 1.15 if radius > 1e-9 * abs(centre) else max(abs(centre) / 2, 0.5)
