"""Tells the nonlinear equations of a paper from its other formulas, without expanding them."""

from __future__ import annotations

from collections.abc import Collection

from painleve_lsp.model import build
from painleve_lsp.model.expr import Derivative, Expr, Name, Product, Shift, Sum
from painleve_lsp.model.reading import Reading
from painleve_lsp.model.system import System
from painleve_lsp.model.walk import children


def is_nonlinear(system: System) -> bool:
    unknowns = {unknown.name for unknown in system.unknowns}
    return any(_degree(term, unknowns) > 1 for relation in system.relations for term in relation.terms)


def _degree(expr: Expr, unknowns: Collection[str]) -> int:
    """0 or 1, or more for what is not linear in the unknowns."""
    if isinstance(expr, Name | Shift):
        return int(expr.name in unknowns)
    degrees = [_degree(child, unknowns) for child in children(expr)]
    if isinstance(expr, Product):
        return sum(degrees)
    return max(degrees, default=0) * (1 if isinstance(expr, Sum | Derivative) else 2)


def is_definition(reading: Reading) -> bool:
    """Whether each relation gives a name to an expression, as u = v' + v² and H(t) = q'²/2 + q⁴ do."""
    system = reading.system
    if system is None:
        return False
    given = {*system.parameters, *(function.name for function in system.functions), "pi"}
    lefts = (build.add(*left) for left, _ in reading.sides)
    return all(isinstance(left, Name | Shift) and left.name in given for left in lefts)
