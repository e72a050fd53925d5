"""The stage that names an equation."""

from __future__ import annotations

from collections.abc import Iterator

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.jets import leaders
from painleve_lsp.analysis.identify.first_order import binomial
from painleve_lsp.analysis.identify.pde import name_pde
from painleve_lsp.analysis.identify.second_order import classify
from painleve_lsp.analysis.reading import Equations, read
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results


def run(system: System) -> Iterator[Results]:
    yield identify(system)


def identify(system: System) -> Results:
    """The `identity`, or what left the equation `unnamed`. It needs no verdict. Raises Unreadable."""
    equations = read(system)
    try:
        with work.allowed(limits.NAMING_WORK.most):
            return (
                _ordinary(equations) if len(system.variables) == 1 else Results(identity=name_pde(equations))
            )
    except GaveUp:
        return Results(unnamed="work")


def _ordinary(equations: Equations) -> Results:
    tops = leaders(equations.polynomials, equations.unknowns)
    if len(equations.unknowns) != 1 or len(tops) != 1 or len(tops[0].orders) not in (1, 2):
        return Results()
    low, *between, high = equations.polynomials[0].coefficients(tops[0])
    if len(tops[0].orders) == 2 and not between:
        identity = classify(equations, -low / high)
        return Results(identity=identity, unnamed=None if identity else "unmatched")
    if len(tops[0].orders) == 2 or any(between) or equations.rates or equations.linear:
        return Results()
    return Results(identity=binomial(equations, -low / high, len(between) + 1))
