"""Confirm a result in the very form in which it is shown: as plain formulas, read back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal

from painleve_lsp.algebra.errors import BrokenInvariant, GaveUp
from painleve_lsp.analysis.claims.check import check
from painleve_lsp.model import build
from painleve_lsp.model.expr import Expr, Name
from painleve_lsp.model.formula import FormulaError, read_formula
from painleve_lsp.model.system import Claim, System
from painleve_lsp.results.transformation import Transformation


def solution_holds(system: System, values: Mapping[str, str], constraints: Sequence[str] = ()) -> bool:
    """A constraint is an equation, or a formula that vanishes. All the checks may raise GaveUp."""
    return _holds(system, "solution", values, None, constraints)


def subequation_holds(system: System, expr: str, constraints: Sequence[str] = ()) -> bool:
    return _holds(system, "subequation", {}, expr, constraints)


def integral_holds(system: System, expr: str, constraints: Sequence[str] = ()) -> bool:
    return _holds(system, "integral", {}, expr, constraints)


def _holds(
    system: System,
    kind: Literal["solution", "subequation", "integral"],
    values: Mapping[str, str],
    expr: str | None,
    constraints: Sequence[str],
) -> bool:
    rules = tuple((Name(name), _read(value, system)) for name, value in values.items())
    where = tuple(_read(constraint, system) for constraint in constraints)
    return _is_true(system, Claim(kind, rules, None if expr is None else _read(expr, system), where))


def transformation_holds(system: System, found: Transformation) -> bool:
    try:
        return _is_true(system, found.claim(system))
    except FormulaError as error:
        raise BrokenInvariant(f"a result cannot be read back: {error}") from error


def _read(text: str, system: System) -> Expr:
    left, _, right = text.partition("=")
    try:
        return build.subtract(read_formula(left, system), read_formula(right or "0", system))
    except FormulaError as error:
        raise BrokenInvariant(f"a result cannot be read back: {error}") from error


def _is_true(system: System, claim: Claim) -> bool:
    result = check(system, claim)
    if result.reason == "too-large":
        raise GaveUp("the check of a result")
    return result.holds is True
