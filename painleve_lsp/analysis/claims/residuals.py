"""What must vanish for a claim to hold, for each kind of claim."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import dependencies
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


def evaluated_relations(evaluator: ClaimEvaluator, offset: int = 0) -> list[Element]:
    rows = [
        [evaluator(shifted(term, evaluator.index, offset) if offset else term) for term in relation.terms]
        for relation in evaluator.system.relations
    ]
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
    terms = [term for relation in system.relations for term in relation.terms]
    spans = [(offsets([change], u), offsets(terms, u)) for u in names(expr) & unknowns]
    first = min(min(used) - min(given) for used, given in spans)
    last = max(max(used) - max(given) for used, given in spans)
    value = evaluator(change)
    steps = [evaluated_relations(evaluator, offset) for offset in range(first, last + 1)]
    field, tops = evaluator.field, {u: max(offsets(terms, u)) for u in unknowns}
    later = [
        s for s, at in evaluator.shifts.items() if at.name in tops and at.offset >= tops[at.name] + first
    ]
    equations = [e for step in steps for e in step]
    components = solve(field, equations, later, [e.denominator() for e in equations])
    if not components or any(c.free for c in components):
        raise Settled("implicit")
    return (Residual(c.at(value)) for c in components)
