"""The continuum limit of a scheme with the step h: n = x/h, and u[n + k] = u(x + k h)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from math import factorial

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.elementary import UnknownFunction
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import inner_symbols
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.univariate import truncated
from painleve_lsp.analysis.evaluate import base_field
from painleve_lsp.analysis.sequences import SequenceEvaluator
from painleve_lsp.model import build
from painleve_lsp.model.expr import Name
from painleve_lsp.model.system import Function, System
from painleve_lsp.model.walk import substitute

STEP = "h"


@dataclass(frozen=True)
class Scheme:
    """`system` has the names of the limit. `terms[r][k]` is the coefficient of h^k in relation r.

    Each relation is cleared of denominators, and divided by its lowest power of h.
    """

    system: System
    field: Field
    terms: list[list[Element]]


def expanded(system: System, order: int) -> Scheme | None:
    """None unless the equation has the parameter h, and a differential equation for its limit.

    Raises GaveUp, also where h or a shifted term is inside a function.
    """
    variable = next((name for name in "xtz" if name not in system.names), None)
    if STEP not in system.parameters or variable is None:
        return None
    limit = replace(
        system,
        variables=(variable,),
        unknowns=tuple(Function(u.name, (variable,)) for u in system.unknowns),
        functions=tuple(Function(f.name, (variable,)) for f in system.functions),
        discrete=False,
        claims=(),
        assumptions=(),
    )
    evaluator = SequenceEvaluator(system, base_field(limit))
    position = {system.variables[0]: build.divide(Name(variable), Name(STEP))}
    sums = [substitute(build.add(*relation.terms), position) for relation in system.relations]
    try:
        relations = evaluator.settled(lambda: [evaluator(total).numerator() for total in sums])
    except UnknownFunction as error:
        raise GaveUp(f"the function {error}") from None
    field = evaluator.field
    h = field.ring.symbol(STEP)
    if inner_symbols(field, relations).intersection([h, *evaluator.shifts]):
        raise GaveUp(f"a root or a function of {STEP}")
    terms = [_coefficients(evaluator, relation, variable, order) for relation in relations]
    unknowns = {u.name for u in system.unknowns}
    jets = [[s for s in row[0].symbols() if s.base in unknowns] for row in terms]
    return Scheme(limit, field, terms) if all(jets) and any(s.orders for row in jets for s in row) else None


def _coefficients(
    evaluator: SequenceEvaluator, relation: Element, variable: str, order: int
) -> list[Element]:
    field = evaluator.field
    h = field.ring.symbol(STEP)
    symbols = [s for s in relation.symbols() if s in evaluator.shifts]

    def taylor(symbol: Symbol, size: int) -> Element:
        shift = evaluator.shifts[symbol]
        jets = (field(field.ring.symbol(shift.name, [variable], [variable] * k)) for k in range(size))
        return field.dot(
            (jet, field(h) ** k * Fraction(shift.offset**k, factorial(k))) for k, jet in enumerate(jets)
        )

    def series(size: int) -> list[Element]:
        total = field(0)
        for powers, term in relation.terms(symbols).items():
            for symbol, power in zip(symbols, powers):
                for _ in range(power):
                    term = truncated(term * taylor(symbol, size), h, size)
            total += term
        return [*truncated(total, h, size).coefficients(h), *[field(0)] * size][:size]

    lowest = next((k for k in range(limits.CONTINUUM_ORDER.most) if series(k + 1)[k]), None)
    if lowest is None:
        raise GaveUp(f"a leading order above {STEP}^{limits.CONTINUUM_ORDER.most}")
    return series(lowest + order + 1)[lowest:]
