"""The figures of the report."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby

from painleve_lsp.report import families
from painleve_lsp.report.document import Figure, Line, Marks, Math, Point, equalities, joined, line
from painleve_lsp.report.state import State
from painleve_lsp.results.painleve import Test

_MOST_LINES = 12


def _hull(points: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    """The boundary of the convex hull as a closed path, by Andrew's monotone chain."""
    path: list[tuple[int, int]] = []
    for sweep in (sorted(points), sorted(points, reverse=True)):
        chain: list[tuple[int, int]] = []
        for x, y in sweep:
            while len(chain) > 1:
                (ax, ay), (bx, by) = chain[-2:]
                if (bx - ax) * (y - ay) > (by - ay) * (x - ax):
                    break
                chain.pop()
            chain.append((x, y))
        path += chain
    return path


def polygon(test: Test) -> Iterator[Figure]:
    if len(points := tuple(set(test.polygon))) > 1:
        caption = line(
            "The Newton polygon: a dot for each monomial. With ",
            Math(f"{test.chi}^p"),
            " for the unknown, the terms of an edge of slope ",
            Math("p"),
            " balance.",
        )
        marks = (Marks("curve", tuple(_hull(points))), Marks("dots", tuple(sorted(points))))
        yield Figure(caption, ("degree", "order of derivation"), marks, "lattice")


def _is_integer(point: Point) -> bool:
    return abs(complex(*point) - round(point[0])) < 1e-9


def _index_marks(points: Sequence[Point], place: Callable[[Point], Point]) -> tuple[Marks, Marks]:
    whole = tuple(place(point) for point in points if _is_integer(point))
    others = tuple(place(point) for point in points if not _is_integer(point))
    return Marks("dots", whole), Marks("crosses", others)


def index_lines(test: Test) -> Iterator[Figure]:
    """A number line for each family. An index that is not real stands at its real part."""
    marks: list[Marks] = []
    for number, family in enumerate(test.families[:_MOST_LINES], 1):
        marks += _index_marks(family.points, partial(_on_line, number))
    if any(each.points for each in marks):
        key = "; crosses mark those that are not integers" if any(m.points for m in marks[1::2]) else ""
        real = all(abs(y) < 1e-9 for family in test.families for _, y in family.points)
        what = "The Fuchs indices of each family" if real else "The real parts of the Fuchs indices"
        axis = test.index_name if real else f"Re {test.index_name}"
        yield Figure((f"{what}{key}.",), (axis, "family" * (len(marks) > 4)), tuple(marks), "lines")


def _on_line(number: int, point: Point) -> Point:
    return point[0], number


def indices(test: Test) -> Iterator[Figure]:
    """The lines, and the complex plane for each set of indices that are not all real."""
    yield from index_lines(test)
    numbers: dict[tuple[Point, ...], list[int]] = {}
    for number, family in enumerate(test.families, 1):
        if any(abs(y) >= 1e-9 for _, y in family.points):
            numbers.setdefault(tuple(sorted(family.points)), []).append(number)
    for points, owners in numbers.items():
        whose = families.numbers(test, owners)
        caption = line(
            f"The Fuchs indices{whose} in the complex plane; crosses mark those that are not integers."
        )
        axes = (f"Re {test.index_name}", f"Im {test.index_name}")
        yield Figure(caption, axes, _index_marks(points, lambda point: point), "plane")


def loop(variable: str, path: Sequence[Point]) -> Figure:
    """The closed path along which a numerical witness continued a solution."""
    caption = line("The path in the plane of ", Math(variable), ", from the dot and back to it.")
    marks = (
        Marks("curve", (*path, *path[:1])),
        Marks("dots", tuple(path[:1])),
    )
    return Figure(caption, (f"Re {variable}", f"Im {variable}"), marks, "plane")


def _values(values: dict[str, str]) -> Line:
    return line(", for ", equalities(values)) if values else ()


def pade(state: State, test: Test, position: int) -> Iterator[Figure]:
    for data in state.results.figures.pade if state.results.figures else ():
        if data.family == position:
            caption = line(
                f"Poles (crosses) and zeros (rings) of the [{data.order}/{data.order}] ",
                "Padé approximant of the series of ",
                Math(families.expanded(test, test.families[position], data.unknown)),
                _values(data.values),
                ". Only those near the origin are reliable; a chain of poles and zeros suggests a cut.",
            )
            chi = state.text(test.chi)
            marks = (Marks("crosses", data.poles), Marks("rings", data.zeros))
            yield Figure(caption, (f"Re {chi}", f"Im {chi}"), marks, "plane")


def curves(abscissas: Sequence[float], heights: Sequence[float | None]) -> Iterator[Marks]:
    """The graph, broken where a height is missing."""
    samples = zip(abscissas, heights)
    for _, run in groupby(samples, lambda sample: sample[1] is None):
        if len(points := tuple((x, y) for x, y in run if y is not None)) > 1:
            yield Marks("curve", points)


def profiles(state: State) -> Iterator[Figure]:
    for profile in state.results.figures.profiles if state.results.figures else ():
        name = state.text(profile.unknown)
        start = "The modulus of " if profile.modulus else "The solution "
        following = [
            (Math(name), f" ≈ {value.replace('-', '−')}") for name, value in profile.following.items()
        ]
        hence = line(", so that " if profile.values else ", for ", joined(following)) if following else ()
        caption = line(
            start, Math(f"{profile.unknown} = {profile.expr}"), _values(profile.values), hence, "."
        )
        axes = (state.text(profile.variable), f"|{name}|" if profile.modulus else name)
        yield Figure(caption, axes, tuple(curves(profile.abscissas, profile.heights)))
