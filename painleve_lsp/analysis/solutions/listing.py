"""The order of the results, and their repeats."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import combinations
from typing import get_args

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.elementary import UnknownFunction
from painleve_lsp.algebra.errors import GaveUp, Undefined
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import inner_symbols
from painleve_lsp.analysis.claims.functions import ClaimEvaluator, Functions
from painleve_lsp.analysis.evaluate import base_field
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.model import build
from painleve_lsp.model.expr import Expr, Name
from painleve_lsp.model.formula import read_formula
from painleve_lsp.model.system import System
from painleve_lsp.model.walk import substitute
from painleve_lsp.results.solutions import Aside, Coverage, Omission, Solution, Subequation

Reflection = tuple[str, ...]

_KINDS = ("trigonometric", "elliptic", "rational")


def subequations(found: Iterable[Subequation]) -> tuple[Subequation, ...]:
    return tuple(sorted(dict.fromkeys(found), key=lambda s: (s.is_complex, len(s.constraints), s.degree)))


def solutions(found: Iterable[Solution]) -> tuple[Solution, ...]:
    """Bounded before singular, real before complex, and those of degenerate equations last.

    A special case follows its general solution, unless it alone is bounded.
    """
    distinct: dict[tuple[str, ...], Solution] = {}
    for solution in found:
        distinct.setdefault(solution.key, solution)
    positions = {key: k for k, key in enumerate(distinct)}

    def rank(solution: Solution) -> tuple[int, ...]:
        general = distinct.get(solution.general or ())
        own = (solution.apart, solution.real is None, solution.is_complex, _KINDS.index(solution.kind))
        if general and positions[general.key] < positions[solution.key] and rank(general)[:2] == own[:2]:
            return (*rank(general), positions[solution.key])
        return (*own, positions[solution.key])

    return tuple(sorted(distinct.values(), key=rank))


def asides(coverage: Coverage) -> Iterator[Omission]:
    """What a further search left open of its own work."""
    yield from (o for o in coverage.omissions if o.kind in (*get_args(Aside), "quadrature", "real-range"))
    if coverage.unfinished or {"unconfirmed", "exceptional", "unresolved"} & {*coverage.gaps}:
        yield Omission("other-unknown")


def reflections(block: Setting) -> Iterator[Reflection]:
    """The sets of variables and unknowns whose change of sign leaves each equation as it is."""
    system, field = block.system, block.field
    pairs = dict(system.conjugates)
    if block.changes or system.functions or inner_symbols(field, block.polynomials):
        return
    names = [*system.variables, *(u.name for u in block.unknowns)][: limits.REFLECTED_NAMES.most]
    for chosen in (c for size in range(1, len(names) + 1) for c in combinations(names, size)):
        flipped = {*chosen, *(pairs[name] for name in chosen if name in pairs)}

        def image(polynomial: Element, flipped: set[str] = flipped) -> Element:
            odd = (
                s for s in polynomial.symbols() if sum(name in flipped for name in (s.base, *s.orders)) % 2
            )
            return polynomial.subs({s: -field(s) for s in odd})

        if all(image(p) in (p, -p) for p in block.polynomials):
            yield chosen


def up_to_reflections(
    block: Setting, found: Sequence[Solution]
) -> tuple[tuple[Solution, ...], tuple[Reflection, ...]]:
    """The solutions without the images of earlier ones, and the reflections that were used."""
    kept: list[Solution] = []
    used: list[Reflection] = []
    symmetries = [(), *reflections(block)] if found[1:] else []
    for solution in found:
        alike = (
            old
            for old in kept
            if (old.kind, old.where, old.through) == (solution.kind, solution.where, solution.through)
        )
        images = (r for old in alike for r in symmetries if _is_image(block, old, solution, r))
        if (reflection := next(images, None)) is None:
            kept.append(solution)
        elif reflection:
            used.append(reflection)
    return tuple(kept), tuple(dict.fromkeys(used))


def _is_image(block: Setting, first: Solution, second: Solution, reflection: Reflection) -> bool:
    """Also with the other sign of the rate k, if the constraints allow both."""
    system, k = block.original, block.field.ring.fresh("k")
    conjugates = {bar for _, bar in system.conjugates}

    def image(text: str, names: Reflection) -> Expr:
        mirror = {name: build.negate(Name(name)) for name in names if name not in first.values}
        return substitute(read_formula(text, system), mirror)

    def differences(names: Reflection) -> Iterator[Expr]:
        for name in (name for name in first.values if name not in conjugates):
            combined = build.add if name in names else build.subtract
            yield combined(image(first.values[name], names), image(second.values[name], ()))
        yield from (build.subtract(image(e, names), image(e, ())) for e in first.constraints)

    return any(
        all(_is_zero(system, e) for e in differences(names)) for names in (reflection, (*reflection, k))
    )


def _is_zero(system: System, formula: Expr) -> bool:
    """False if that is too hard to tell, which at worst leaves a repeat in the list."""
    evaluator = ClaimEvaluator(system, Functions(base_field(system)), {}, {})
    try:
        with work.allowed(limits.REFLECTION_WORK.most):
            return not evaluator.settled(partial(evaluator, formula))
    except (GaveUp, Undefined, UnknownFunction):
        return False
