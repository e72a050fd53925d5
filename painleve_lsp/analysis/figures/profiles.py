"""Closed-form solutions along the real axis, at simple values of their constants."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any

import mpmath

from painleve_lsp.analysis.numerical import NotNumerical, evaluate
from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Expr, Name, Number, Sum
from painleve_lsp.model.formula import FormulaError, read_formula
from painleve_lsp.model.system import System
from painleve_lsp.model.walk import names, walk
from painleve_lsp.results.block import Results
from painleve_lsp.results.figures import Profile
from painleve_lsp.results.solutions import Solution

# Each real form is drawn, and other solutions only to make up the fewest.
_FEWEST_PROFILES, _MOST_PROFILES = 6, 24
_TRIALS = 12
_ROUGH, _FINE = 24, 200
_CHOICES = tuple(map(Fraction, ("1", "-1", "1", "-1", "2", "-2", "1/2", "4")))
_SMALL = 1e-8
_FAILURES = (ArithmeticError, ValueError, TypeError, KeyError, NotNumerical, mpmath.libmp.NoConvergence)

Point = dict[str, Any]


def profiles(system: System, known: Results) -> Iterator[Profile]:
    if known.solutions is None:
        return
    given = [*(known.test.assumptions if known.test else ())]
    given += known.solutions.coverage.assumptions if known.solutions.coverage else ()
    solutions = sorted(
        known.solutions.solutions, key=lambda s: (s.real is None, s.apart, s.degenerate and not s.real)
    )
    most = min(max(_FEWEST_PROFILES, sum(s.real is not None for s in solutions)), _MOST_PROFILES)
    yield from islice(filter(None, (_profile(system, s, given) for s in solutions)), most)


@dataclass(frozen=True)
class _Trial:
    """`chosen` are the free constants; `point` has also those that follow from them."""

    chosen: dict[str, Fraction]
    point: Point
    reach: float
    complex: bool
    unbounded: bool


def _profile(system: System, solution: Solution, assumptions: Sequence[str]) -> Profile | None:
    """The first unknown, at a real form's example, or at constants that make it real and bounded."""
    unknown, text = next(iter(solution.values.items()))
    try:
        curve = _Curve(system, read_formula(text, system), solution, assumptions)
    except FormulaError:
        return None
    trials = []
    for trial in filter(None, map(curve.trial, range(_TRIALS))):
        trials.append(trial)
        if solution.real or (not trial.complex and not trial.unbounded):
            break
    if not trials:
        return None
    best = min(trials, key=lambda trial: (trial.complex, trial.unbounded))
    abscissas = _grid(best.reach, _FINE)
    heights = [float(abs(y) if best.complex else y.real) for y in map(curve.function(best.point), abscissas)]
    ceiling = 4 * sorted(map(abs, heights))[3 * _FINE // 4] if best.unbounded else mpmath.inf
    shown = tuple(y if abs(y) < ceiling else None for y in heights)
    values = {name: str(value) for name, value in best.chosen.items()}
    following = {name: _decimal(best.point[name]) for name in curve.dependent}
    return Profile(unknown, text, curve.variable, abscissas, shown, best.complex, values, following)


def _grid(reach: float, count: int) -> tuple[float, ...]:
    """Symmetric about the origin, which is often a pole and so is left out."""
    return tuple(reach * ((2 * k + 1) / count - 1) for k in range(count))


def _climbed(height: Callable[[float], Any], start: float, reach: float) -> Any:
    """The greatest modulus near a point, on ever finer grids: at a pole it grows without bound."""
    for _ in range(5):
        top, start = max((abs(height(start + x)), start + x) for x in _grid(reach, 6))
        reach /= 3
    return top


def _decimal(value: Any) -> str:
    z = complex(mpmath.chop(value, _SMALL))
    return f"{z.real:.4g}" if not z.imag else f"{z.imag:.4g}i" if not z.real else f"{z:.4g}".replace("j", "i")


class _Curve:
    def __init__(self, system: System, expr: Expr, solution: Solution, assumptions: Sequence[str]) -> None:
        self.expr = expr
        self.variable, *others = system.variables
        example = solution.real.example if solution.real else {}
        numbers = {name: read_formula(text, system) for name, text in example.items()}
        self.example = {name: e.value for name, e in numbers.items() if isinstance(e, Number)}
        self.constraints = [read_formula(text, system) for text in solution.constraints]
        self.nonzero = [*system.assumptions, *(read_formula(text, system) for text in assumptions)]
        self.equations: list[Expr] = []
        self.dependent: list[str] = []
        for equation in solution.where or solution.constraints:
            left, right, *_ = (read_formula(side, system) for side in (*equation.split("="), "0"))
            self.equations.append(build.subtract(left, right))
            candidates = names(left) - set(self.dependent)
            self.dependent += sorted(candidates, key=lambda name: (name in system.names, name))[:1]
        used = set().union(*map(names, (expr, *self.equations, *self.constraints)))
        self.free = sorted(used - {self.variable, *self.dependent} - ({"pi"} - system.names))
        sums = (part.terms for part in walk(expr) if isinstance(part, Sum))
        terms = (term for row in sums if self.variable in names(Sum(row)) for term in row)
        alone = {
            factor.name
            for term in terms
            for factor in build.split_coefficient(term)[1][:1]
            if isinstance(factor, Name)
        }
        # The position of the wave and the other variables start at zero.
        self.origins = {*others, *(name for name in alone - system.names if name.endswith("0"))}

    def function(self, point: Point) -> Callable[[float], Any]:
        def height(x: float) -> Any:
            try:
                return mpmath.mpc(evaluate(self.expr, point | {self.variable: mpmath.mpf(x)}))
            except ZeroDivisionError:
                return mpmath.mpc(mpmath.inf)

        return height

    def trial(self, seed: int) -> _Trial | None:
        draw = random.Random(seed)
        chosen = {
            n: Fraction(0) if n in self.origins else draw.choice(_CHOICES if seed else _CHOICES[:1])
            for n in self.free
        }
        chosen |= {n: self.example[n] for n in self.free if n in self.example and not seed}
        try:
            point = self._solved({n: mpmath.mpf(v.numerator) / v.denominator for n, v in chosen.items()})
            if point is None:
                return None
            reach, height = self._reach(point), self.function(point)
            samples = {x: height(x) for x in _grid(reach, _ROUGH)}
            peak = max(samples, key=lambda x: abs(samples[x]))
            size = abs(samples[peak])
            if not mpmath.isfinite(size) or all(
                abs(y - samples[peak]) <= _SMALL * size for y in samples.values()
            ):
                return None
            closer = _climbed(height, peak, 2 * reach / _ROUGH)
        except _FAILURES:
            return None
        imaginary = any(abs(y.imag) > _SMALL * size for y in samples.values())
        return _Trial(chosen, point, reach, imaginary, closer > 5 * size)

    def _solved(self, free: Point) -> Point | None:
        """The point with the dependent constants, by Newton's method, if it meets every condition."""

        def residuals(*values: Any) -> list[Any]:
            return [evaluate(e, free | dict(zip(self.dependent, values))) for e in self.equations]

        point = dict(free)
        if self.dependent:
            start = [
                mpmath.mpc(float(self.example[name])) if name in self.example else mpmath.mpc(1, 0.3 + k / 10)
                for k, name in enumerate(self.dependent)
            ]
            found = mpmath.findroot(residuals, start, solver="mdnewton", maxsteps=60)
            point |= {name: mpmath.chop(value, 1e-12) for name, value in zip(self.dependent, found)}
        holds = all(abs(evaluate(e, point)) < _SMALL for e in self.constraints)
        generic = all(abs(evaluate(e, point)) > _SMALL for e in self.nonzero if names(e) <= point.keys())
        return point if holds and generic else None

    def _reach(self, point: Point) -> float:
        """Half the width of the picture: a few times the length on which the functions vary."""
        rates = []
        for call in (part for part in walk(self.expr) if isinstance(part, Call)):
            first, *others = call.arguments
            ends = [evaluate(first, point | {self.variable: mpmath.mpf(x)}) for x in (1, 2)]
            invariants = zip(others, (4, 6)) if len(others) == 2 else ()
            scale = max((abs(evaluate(g, point)) ** (1 / weight) for g, weight in invariants), default=1)
            rates.append(abs(ends[1] - ends[0]) * scale)
        return float(6 / min((rate for rate in rates if rate > _SMALL), default=1))
