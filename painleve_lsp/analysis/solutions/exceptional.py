"""The loci of constants on which a closed form fails or simplifies, and the subequation there."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.solutions import real_axis
from painleve_lsp.analysis.solutions.draft import Draft
from painleve_lsp.analysis.solutions.families import COSH
from painleve_lsp.analysis.solutions.locus import Conditional
from painleve_lsp.analysis.solutions.writing import generators, placeholders, symbol, tree
from painleve_lsp.model import build
from painleve_lsp.model.expr import Expr


def singular(draft: Draft) -> list[Element]:
    """What must not vanish for the formula to have a meaning.

    These are its constant denominators, the leading coefficients of its other denominators, and those of the
    equations for its constants.
    """
    case, functions = draft.case, generators(draft.case.base)
    leading = [e.coefficients(constant)[-1] for constant, e in case.triangle.items()]
    for value in draft.values.values():
        terms = case.point.named(value.below).terms(functions)
        leading.append(terms[max(terms)])
    factors = (f for value in (*case.parts, *(1 / e for e in leading)) for f in draft.setting.doubtful(value))
    return [f for f in dict.fromkeys(factors) if not {*functions} & {*f.symbols()}]


def simplifying(draft: Draft) -> list[Element]:
    """What vanishes in a classical solitary wave: its value at infinity, or d in 1/(cosh + d).

    The first is tried only if a constant of integration can make it so.
    """
    setting, found = draft.setting, []
    unknown, named = setting.unknowns[0], draft.case.point.named
    course = draft.courses[unknown]
    if draft.family.kind != "trigonometric" or course is None or course.ends is None:
        return []
    if setting.arbitrary and real_axis.inequalities(course, "bounded") is not None:
        ends = (named(end) for end in real_axis.limits(course))
        found += [end for end in ends if not dependencies(end) <= {*setting.parameters}]
    if draft.family is COSH:
        below = draft.values[unknown].below
        found.append(named(below.subs(dict.fromkeys(placeholders(below.field), 0))))
    factors = (f for value in found if value for f, _ in value.factors())
    return [f for f in dict.fromkeys(factors) if dependencies(f) and f not in setting.nonzero]


def where(draft: Draft, factor: Element) -> list[tuple[Expr, Expr]]:
    return [*draft.case.where(), (tree(factor), build.ZERO)]


def curves(draft: Draft, factor: Element) -> Iterator[tuple[Component, Element]]:
    """The subequation on each part of the locus on which the factor vanishes, over the setting's Field.

    Constants that only the formula needs may be infinite there, so the factor is freed of them by a norm.
    """
    setting, case = draft.setting, draft.case
    frame = setting.in_frame(case.parts)
    own = replace(case, parts=(draft.curve, *(frame[s] for s in setting.constants))).pruned(
        setting.parameters
    )
    for constant, equation in reversed(case.triangle.items()):
        if constant not in own.triangle and factor.degree(constant):
            factor = _resultant(factor, equation, constant.slot)
    whole = Conditional(own.base, own.triangle, (*own.parts, own.base(factor))).over(setting.field)
    named = [s for s in whole.symbols() if s not in setting.adjustable and s.name not in setting.system.names]
    named = [s for s in named if not s.depends and dependencies(setting.field(s)) == {s}]
    whole = whole.renamed({s: symbol(setting.field, f"e{k}") for k, s in enumerate(named)})
    curve, *values, vanishing = whole.parts
    changed = (setting.field(s) - value for s, value in zip(setting.constants, values))
    equations = [*whole.equations(setting.nonzero), *(e.numerator() for e in changed), vanishing]
    nonzero = [*setting.nonzero, curve.denominator()]
    unknowns = dict.fromkeys((*setting.integration, *whole.working(), *setting.adjustable))
    for point in solve(setting.field, equations, list(unknowns), nonzero):
        yield point, point.at(curve)


def _resultant(first: Element, second: Element, slot: int) -> Element:
    field = second.field if second.field.depth > first.field.depth else first.field
    return field.fraction(field.ring.fit(first.num).resultant(field.ring.fit(second.num), slot))
