"""From formulas on a set of constants to the results that are shown, each confirmed as it is written."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, count

from msgspec.structs import replace

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.text import added, enclosed, factored, normalised, text
from painleve_lsp.analysis.claims.verify import solution_holds
from painleve_lsp.analysis.solutions.locus import Conditional
from painleve_lsp.analysis.solutions.pen import Pen
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.shapes import Shape
from painleve_lsp.analysis.solutions.writing import (
    expanded,
    is_complex,
    linear_form,
    placeholders,
    polynomial,
    scaled,
    shortest,
)
from painleve_lsp.results.solutions import Kind, Solution, Subequation

_COST_OF_A_CONSTANT = 12


def working(sketch: Conditional) -> list[Symbol]:
    """The constants that the search brought in, and that have no name yet."""
    return [s for s in sketch.symbols() if s.name[0] == "#" and s not in placeholders(sketch.base)]


def named(sketch: Conditional) -> Conditional:
    """With r, r1... for the algebraic constants, and c1, c2... for the free ones."""
    ring = sketch.base.ring
    algebraic, free = (ring.fresh(f"r{k or ''}") for k in count()), (ring.fresh(f"c{k}") for k in count(1))
    return sketch.renamed(
        {s: ring.symbol(next(algebraic if s in sketch.triangle else free)) for s in working(sketch)}
    )


def subequations(setting: Setting, sketch: Conditional, genus: int) -> Iterator[Subequation]:
    """The conjugates of the curve that is the one part of the sketch."""
    u, y = setting.jets(setting.unknowns[0])[:2]
    for case in map(named, sketch.explicit(working(sketch))):
        curve = case.base(case.parts[0])
        safe = all(f in setting.nonzero for f, _ in curve.denominator().factors())
        expr = shortest(*_curve_texts(curve, u, y, safe))
        yield Subequation(expr, curve.degree(y), genus, case.constraints(setting.nonzero), case.where())


def _curve_texts(curve: Element, u: Symbol, y: Symbol, safe: bool) -> Iterator[str]:
    """Without denominators; and if these cannot vanish, monic, also with the power of u' completed."""
    names, degree, whole = {y: y.name, u: u.name}, curve.degree(y), normalised(curve)
    yield expanded(-whole if expanded(whole, names).startswith("-") else whole, names)
    if safe and curve.symbols() != [u, y]:
        yield expanded(curve, names)
    inner = curve.field(y) + curve.coefficients(y)[-2] / degree
    if safe and degree > 1 and not (rest := curve - inner**degree).degree(y):
        yield added(f"{enclosed(expanded(inner, names))}^{degree}", polynomial(rest, names))


@dataclass(frozen=True)
class _Draft:
    """One way to write a solution. Real comes before complex, bounded before singular, short before long."""

    cost: tuple[bool, bool, int]
    sketch: Conditional
    formulas: list[str]
    pen: Pen


class Presenter:
    """`rejected` counts the solutions that substitution did not confirm, and that are left out."""

    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.rejected = 0
        self._holds: dict[tuple[str, ...], bool] = {}

    def solutions(
        self,
        kind: Kind,
        sketch: Conditional,
        conjugate: Iterable[Symbol],
        shapes: Callable[[Conditional], Iterable[Shape]],
    ) -> list[Solution]:
        """One for each value of the `conjugate` constants. Other constants only move the origin."""
        found = []
        for case in sketch.pruned(self.setting.parameters).explicit(set(conjugate)):
            draft = min((d for shape in shapes(case) for d in self._drafts(shape)), key=lambda d: d.cost)
            if draft.cost[0] and self.setting.phases:
                continue  # the reduction took the amplitudes to be real
            solution = self._solution(kind, draft)
            if self._confirmed(solution):
                found.append(solution)
        return found

    def _drafts(self, shape: Shape) -> Iterator[_Draft]:
        setting, skip = self.setting, len(self.setting.frame)
        sketch = shape.sketch.pruned(setting.parameters)
        for case in sketch.explicit(set(sketch.triangle) - {*setting.parameters}, whole=True):
            case = named(case.pruned(setting.parameters))
            parts = [case.base(part) for part in case.parts]
            pen = Pen(
                case.base,
                linear_form(parts[: len(setting.speeds)], setting.system.variables),
                setting.doubtful,
            )
            formulas = shape.write(pen, *parts[skip:])
            length = sum(map(len, formulas)) + sum(len(text(value)) for _, value in pen.definitions)
            length += sum(len(text(e)) + _COST_OF_A_CONSTANT for e in case.triangle.values())
            cost = (any(map(is_complex, formulas)), shape.singular(*case.values[skip:]), length)
            yield _Draft(cost, case, formulas, pen)

    def _solution(self, kind: Kind, draft: _Draft) -> Solution:
        setting, sketch, definitions = self.setting, draft.sketch, draft.pen.definitions
        values = dict(
            chain.from_iterable(
                map(self._restored, setting.unknowns, draft.formulas, [draft] * len(draft.formulas))
            )
        )
        constraints = (
            *sketch.constraints(setting.nonzero),
            *(text(normalised(a - b)) for a, b in definitions),
        )
        where = (*sketch.where(), *(f"{a} = {shortest(factored(b), text(b))}" for a, b in definitions))
        return replace(Solution(kind, values, constraints, where), through=setting.through)

    def _restored(self, unknown: Symbol, formula: str, draft: _Draft) -> Iterator[tuple[str, str]]:
        """The block's unknown, and its conjugate if it has one, from the function that was solved for."""
        setting, name, base = self.setting, unknown.name, draft.sketch.base
        if name in setting.rates:
            formula = scaled(1 / base(setting.rates[name]), [f"log({formula})"])
        elif setting.power > 1:
            formula = f"sqrt({formula})" if setting.power == 2 else f"({formula})^(1/{setting.power})"
        if name not in setting.phases:
            yield name, formula
            return
        size = len(setting.speeds)
        start = size * (1 + list(setting.phases).index(name))
        angle = linear_form(
            [base(k) for k in draft.sketch.parts[start : start + size]], setting.system.variables
        )
        for unknown_name, sign in ((name, ""), (dict(setting.system.conjugates)[name], "-")):
            yield unknown_name, formula if angle == "0" else f"{enclosed(formula)}*exp({sign}I*({angle}))"

    def _confirmed(self, solution: Solution) -> bool:
        key = (*solution.values.values(), *solution.where)
        if key not in self._holds:
            sides = (equation.split(" = ") for equation in solution.where)
            self._holds[key] = solution_holds(
                self.setting.system, solution.values, [f"{a} - ({b})" for a, b in sides]
            )
            self.rejected += not self._holds[key]
        return self._holds[key]
