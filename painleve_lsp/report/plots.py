"""The graph of a real solution, at any values of its constants."""

from __future__ import annotations

import cmath
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from painleve_lsp.model import build
from painleve_lsp.model.formula import FormulaError, read_formula
from painleve_lsp.report import floats, pictures
from painleve_lsp.report.document import Content, Figure, Line, Marks, Math, joined, line
from painleve_lsp.report.formulas import RELATION
from painleve_lsp.report.state import State
from painleve_lsp.results.figures import Profile
from painleve_lsp.results.solutions import Solution

_SMALL = 1e-6
_REFINEMENTS = 6


class Slider(NamedTuple):
    """`label` is the name in Unicode."""

    name: str
    label: str
    value: float
    low: float
    high: float


class _NoGraph(Exception):
    """Its arguments say why."""


@dataclass(frozen=True)
class Plot:
    """`position` is that of the profile among the block's figures."""

    state: State
    position: int
    profile: Profile
    solution: Solution

    @property
    def formula(self) -> str:
        return f"{self.profile.unknown} = {self.profile.expr}"

    @property
    def sliders(self) -> list[Slider]:
        """One for each free constant, and for each variable but the first."""
        values = {name: float(Fraction(value)) for name, value in self.profile.values.items()}
        reach = {name: 2 * abs(value) or 4.0 for name, value in values.items()}
        return [Slider(n, self.state.text(n), v, v - reach[n], v + reach[n]) for n, v in values.items()]

    def figure(self, moved: Mapping[str, float] | None = None) -> Figure:
        """With some sliders moved. The constants that depend on them are computed anew."""
        profile, name = self.profile, self.state.text(self.profile.unknown)
        axes = (self.state.text(profile.variable), f"|{name}|" if profile.modulus else name)
        heights: Sequence[float | None] = profile.heights
        try:
            point = {name: complex(v.replace("i", "j")) for name, v in profile.following.items()}
            if moved:
                point = self._point({s.name: moved.get(s.name, s.value) for s in self.sliders}, point)
                heights = self._heights(point)
        except _NoGraph as refusal:
            return Figure(line(*refusal.args), axes, ())
        except (*floats.FAILURES, FormulaError):
            return Figure(("The solution could not be computed at these values.",), axes, ())
        marks = list(pictures.curves(profile.abscissas, heights))
        if moved and (first := [height for height in profile.heights if height is not None]):
            # Lone points are not drawn. They keep the scale from following, which would hide the change.
            marks += [Marks("curve", ((profile.abscissas[0], y),)) for y in (min(first), max(first))]
        return Figure(self._caption(point), axes, tuple(marks))

    def _difference(self, relation: str) -> floats.Function:
        left, right, *_ = (
            read_formula(side, self.state.system) for side in (*RELATION.split(relation)[::2], "0")
        )
        return floats.compiled(build.subtract(left, right))

    def _point(self, free: floats.Values, start: floats.Values) -> dict[str, complex]:
        equations = [self._difference(e) for e in self.solution.where or self.solution.constraints]
        point = (
            floats.newton(equations, free, start) if len(equations) == len(start) > 0 else {**start, **free}
        )
        size = max(1.0, *map(abs, point.values()))
        if any(abs(equation(point)) > _SMALL * size**2 for equation in equations):
            raise _NoGraph("The solution's conditions do not hold at these values.")
        if self.state.system.conjugates and any(abs(z.imag) > _SMALL * abs(z) for z in point.values()):
            raise _NoGraph("A constant is not real at these values.")
        return point

    def _heights(self, point: floats.Values) -> list[float | None]:
        function, variable = self._difference(self.profile.expr), self.profile.variable

        def height(x: float) -> complex:
            try:
                return function({**point, variable: complex(x)})
            except ArithmeticError:
                return complex(cmath.inf)

        grid = self.profile.abscissas
        values = [height(x) for x in grid]
        sizes = sorted(abs(value) for value in values if cmath.isfinite(value))
        if 2 * len(sizes) < len(values):
            raise _NoGraph("The solution is not defined at these values.")
        if not self.profile.modulus and any(
            abs(z.imag) > _SMALL * (abs(z) + sizes[len(sizes) // 2]) for z in values
        ):
            raise _NoGraph("The solution is not real at these values.")
        peak = max(range(len(grid)), key=lambda k: abs(values[k]))
        near, step = grid[peak], grid[1] - grid[0]
        for _ in range(_REFINEMENTS):
            step /= 3
            near = max((near + k * step for k in range(-3, 4)), key=lambda x: abs(height(x)))
        has_pole = not abs(height(near)) <= 50 * sizes[-1]
        ceiling = 4 * sizes[3 * len(sizes) // 4] if has_pole else cmath.inf
        return [(abs(z) if self.profile.modulus else z.real) if abs(z) < ceiling else None for z in values]

    def _caption(self, point: floats.Values) -> Line:
        following: list[Content] = [
            (Math(name), f" ≈ {_decimal(point[name])}") for name in self.profile.following
        ]
        return line("Then ", joined(following), ".") if following else ()


def _decimal(z: complex) -> str:
    text = f"{z.real:.4g}" if not z.imag else f"{z.imag:.4g}i" if not z.real else f"{z:.4g}".replace("j", "i")
    return text.replace("-", "−")


def plots(state: State) -> Iterator[Plot]:
    """The profiles of real solutions, and of the modulus of a complex unknown."""
    figures, found = state.results.figures, state.results.solutions
    if figures is None or found is None:
        return
    left = list(found.solutions)
    for position, profile in enumerate(figures.profiles):
        solution = next((s for s in left if s.values.get(profile.unknown) == profile.expr), None)
        if solution is not None and (state.system.conjugates or not profile.modulus):
            left.remove(solution)
            yield Plot(state, position, profile, solution)
