"""Confirm a result in the very form in which it is shown: as plain formulas, read back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal

from painleve_lsp.algebra.errors import BrokenInvariant, GaveUp
from painleve_lsp.algebra.field import Field
from painleve_lsp.analysis.claims.check import check
from painleve_lsp.analysis.effort import with_deadline_of
from painleve_lsp.model.expr import Name
from painleve_lsp.model.formula import FormulaError, read_formula
from painleve_lsp.model.system import Claim, System


def solution_holds(
    system: System, values: Mapping[str, str], constraints: Sequence[str] = (), search: Field | None = None
) -> bool:
    """Given the metered field of a `search`, it keeps to that search's limits, and raises GaveUp."""
    return _holds(system, "solution", values, None, constraints, search)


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
    search: Field | None = None,
) -> bool:
    try:
        rules = tuple((Name(name), read_formula(value, system)) for name, value in values.items())
        where = tuple(read_formula(constraint, system) for constraint in constraints)
        claim = Claim(kind, rules, None if expr is None else read_formula(expr, system), where)
    except FormulaError as error:
        raise BrokenInvariant(f"a result cannot be read back: {error}") from error
    result = check(system, claim, search and with_deadline_of(search, system))
    if search and result.reason == "too-large":
        raise GaveUp("the check of a result")
    return result.holds is True
