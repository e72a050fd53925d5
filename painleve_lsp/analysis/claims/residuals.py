"""What must vanish for a claim to hold, for each kind of claim."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.claims.flow import curves, flows, on_curve, on_flow
from painleve_lsp.analysis.claims.functions import ClaimEvaluator
from painleve_lsp.analysis.claims.settled import Settled
from painleve_lsp.analysis.sequences import offsets
from painleve_lsp.model import build
from painleve_lsp.model.calculus import shifted
from painleve_lsp.model.expr import Expr
from painleve_lsp.model.system import Claim
from painleve_lsp.model.walk import names


class Residual(NamedTuple):
    value: Element
    relation: int | None = None


def residuals(evaluator: ClaimEvaluator, claim: Claim) -> list[Residual]:
    """Call it inside `evaluator.settled`. Raises Settled, and Undefined."""
    system = evaluator.system
    if claim.expr is None:
        return _solution(evaluator)
    if len(system.variables) > 1:
        raise Settled("kind")
    if claim.kind == "integral":
        return list((_invariant if system.discrete else _integral)(evaluator, claim.expr))
    if system.discrete or len(system.unknowns) > 1:
        raise Settled("kind")
    return _subequation(evaluator, claim.expr)


def evaluated_relations(evaluator: ClaimEvaluator) -> list[Element]:
    rows = [[evaluator(term) for term in relation.terms] for relation in evaluator.system.relations]
    return [evaluator.field.rewritten(sum(row, evaluator.field(0))) for row in rows]


def _solution(evaluator: ClaimEvaluator) -> list[Residual]:
    found = [Residual(value, k) for k, value in enumerate(evaluated_relations(evaluator))]
    unknowns = {u.name for u in evaluator.system.unknowns}
    for value, _ in found:
        used = (evaluator.shifts[s].name if s in evaluator.shifts else s.base for s in dependencies(value))
        if missing := unknowns.intersection(used):
            raise Settled("missing", min(missing))
    return found


def _subequation(evaluator: ClaimEvaluator, expr: Expr) -> list[Residual]:
    (unknown,), variable = evaluator.system.unknowns, evaluator.index
    equation, (relation,) = evaluator(expr), evaluated_relations(evaluator)
    field = evaluator.field
    if not (parts := curves(field.rewritten(equation), unknown.name, variable)):
        raise Settled("constant", holds=False)
    u = field.ring.symbol(unknown.name, unknown.variables)
    return [Residual(on_curve(relation, curve, u, variable), 0) for curve in parts]


def _integral(evaluator: ClaimEvaluator, expr: Expr) -> Iterator[Residual]:
    system, variable = evaluator.system, evaluator.index
    integral, relations = evaluator(expr), evaluated_relations(evaluator)
    field, unknowns = evaluator.field, [u.name for u in system.unknowns]
    integral = field.rewritten(integral)
    reductions: list[Callable[[Element], Element]]
    if len(unknowns) == 1:
        u = field.ring.symbol(unknowns[0], system.variables)
        parts = curves(relations[0], u.name, variable)
        reductions = [partial(on_curve, curve=curve, u=u, variable=variable) for curve in parts]
    else:
        reductions = [partial(on_flow, flow=flow) for flow in flows(field, relations, unknowns)]
    if not reductions:
        raise Settled("implicit")
    slopes = [reduced(integral.diff(variable)) for reduced in reductions]
    varies = (s.base in unknowns for reduced in reductions for s in dependencies(reduced(integral)))
    if not any(slopes) and not any(varies):
        raise Settled("constant", holds=False)
    return map(Residual, slopes)


def _invariant(evaluator: ClaimEvaluator, expr: Expr) -> Iterator[Residual]:
    """K[n+1] - K[n], with the later terms of each unknown taken from the difference equation."""
    system = evaluator.system
    unknowns = {u.name for u in system.unknowns}
    if not names(expr) & unknowns:
        raise Settled("constant", holds=False)
    change = build.subtract(shifted(expr, evaluator.index, 1), expr)
    relations = [build.add(*relation.terms) for relation in system.relations]
    return map(Residual, on_recurrence(evaluator, evaluator(change), relations, sorted(unknowns)))


def shifts_in(evaluator: ClaimEvaluator, value: Element, sequences: Collection[str]) -> list[Symbol]:
    return [s for s in value.symbols() if s in evaluator.shifts and evaluator.shifts[s].name in sequences]


def on_recurrence(
    evaluator: ClaimEvaluator, value: Element, relations: Sequence[Expr], sequences: Collection[str]
) -> list[Element]:
    """The value with the later terms of the sequences taken from the relations, on each of their branches."""
    used = [evaluator.shifts[symbol] for symbol in shifts_in(evaluator, value, sequences)]
    given = {name: offsets(relations, name) for name in sequences}
    if not all(given.values()):
        raise Settled("implicit")
    first = min((term.offset - min(given[term.name]) for term in used), default=0)
    last = max((term.offset - max(given[term.name]) for term in used), default=-1)
    equations = [evaluator(shifted(e, evaluator.index, k)) for k in range(first, last + 1) for e in relations]
    if not equations:
        return [value]
    later = [evaluator.term(name, max(given[name]) + k) for name in sequences for k in range(first, last + 1)]
    components = solve(evaluator.field, equations, later[::-1], [e.denominator() for e in equations])
    if not components or any(component.free for component in components):
        raise Settled("implicit")
    return [component.at(value) for component in components]
