"""Explicit values of the parameters and functions on a locus, where there are simple ones."""

from __future__ import annotations

from painleve_lsp.algebra.differential import Locus
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.radicals import Conjugate, explicit_solutions
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.formula.text import factored, power_text, sum_text, text


def explicit_values(locus: Locus) -> tuple[dict[str, str], ...]:
    """Every conjugate solution of the constraints, or none unless all can be written."""
    component = locus.component
    if any(s.meaning is not None for s in locus.leaders):  # such as exp(a), which `let` cannot set
        return ()
    solutions = explicit_solutions(component.base, {s: component.triangle[s] for s in locus.leaders})
    found = tuple(_integrated(locus, solution) for solution in solutions)
    return found if all(found) else ()


def _integrated(locus: Locus, solution: Conjugate) -> dict[str, str]:
    field = locus.component.base
    functions = {s.base for s in locus.leaders if s.orders}
    found: dict[str, str] = {}
    constants = (field.symbol(field.ring.fresh(f"c{k}")) for k in range(1, 100))
    for symbol, value in solution.items():
        others = [s for s in value.symbols() if s.base in functions and s.base != symbol.base]
        if not symbol.orders:
            found[symbol.name] = factored(value)
            continue
        basis = None if others or symbol.base in found else _basis(symbol, value)
        if basis is None:
            return {}
        found[symbol.base] = sum_text([(next(constants), b) for b in basis])
    return found


def _basis(derivative: Symbol, value: Element) -> list[str] | None:
    """The solutions of g^(n) = 0, g' = k g or x g' = k g, for a function of one variable."""
    if len(derivative.depends) > 1:
        return None
    field, (variable,) = value.field, derivative.depends
    if not value:
        return [power_text(variable, k) for k in reversed(range(len(derivative.orders)))]
    x, rate = field.symbol(variable), value / field.symbol(derivative.base, derivative.depends)
    if len(derivative.orders) == 1 and not rate.diff(variable):
        return [f"exp({text(rate * x)})"]
    if len(derivative.orders) == 1 and not (rate * x).diff(variable):
        return [power_text(variable, text(rate * x))]
    return None
