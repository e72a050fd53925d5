"""The values of its constants for which a false claim becomes true."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.elementary import UnknownFunction
from painleve_lsp.algebra.errors import GaveUp, Undefined
from painleve_lsp.algebra.field import Element, normalised
from painleve_lsp.algebra.generators import dependencies, inner_symbols, varying
from painleve_lsp.algebra.radicals import explicit_solutions
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.claims import where
from painleve_lsp.analysis.claims.check import check
from painleve_lsp.analysis.claims.functions import ClaimEvaluator, Functions
from painleve_lsp.analysis.claims.residuals import residuals
from painleve_lsp.analysis.claims.settled import Settled
from painleve_lsp.analysis.evaluate import base_field
from painleve_lsp.formula.text import factored
from painleve_lsp.model import build
from painleve_lsp.model.expr import Name
from painleve_lsp.model.formula import FormulaError, read_formula
from painleve_lsp.model.system import Claim, System
from painleve_lsp.results.claims import ClaimResult, Conditions


def sufficient_conditions(system: System, claim: Claim, result: ClaimResult) -> tuple[Conditions, ...]:
    """Sets of conditions on constants under which the claim holds, each confirmed by the check.

    The residual is a polynomial in what varies: the variables, the unknowns, exponentials and elliptic
    functions. Its coefficients must vanish. Values that make a solution constant are left out, and the
    list is not claimed to be complete.

    Ablowitz and Zeppetella's front of Fisher's equation:

    >>> from painleve_lsp.model.document import read
    >>> (block,) = read("u_t = u_xx + u - u^2; solution u = (1 + exp((x - c*t)/sqrt(6)))^-2")
    >>> system, (claim,) = block.system, block.system.claims
    >>> sufficient_conditions(system, claim, check(system, claim))
    ((('c', '5*sqrt(6)/6'),),)
    """
    found: list[Conditions] = []
    if result.reason != "residual" or claim.kind == "transformation":
        return ()
    try:
        with work.at_most(limits.ANSATZ_WORK.most):
            for conditions in dict.fromkeys(_candidates(system, claim, result)):
                if len(found) < limits.ANSATZ_CASES.most and _is_confirmed(system, claim, conditions):
                    found.append(conditions)
    except (GaveUp, Settled, Undefined, UnknownFunction, FormulaError):
        pass  # Each that was found holds, whatever else may.
    return tuple(found)


def _is_confirmed(system: System, claim: Claim, conditions: Conditions) -> bool:
    added = (build.subtract(*(read_formula(side, system) for side in pair)) for pair in conditions)
    return bool(conditions) and check(system, replace(claim, where=(*claim.where, *added))).holds is True


def _candidates(system: System, claim: Claim, result: ClaimResult) -> Iterator[Conditions]:
    rules = {left.name: value for left, value in claim.rules if isinstance(left, Name)}
    definitions = where.split(system, claim, base_field(system)).definitions
    given = {f.name: definitions[f.name] for f in system.functions if f.name in definitions}
    evaluator = ClaimEvaluator(system, Functions(base_field(system)), {}, given | rules)

    def evaluated() -> tuple[list[Element], list[Element], list[Element]]:
        if claim.kind == "lax":
            left = [evaluator(read_formula(result.residual or "0", system))]
        else:
            left = [residual.value for residual in residuals(evaluator, claim)]
        return left, [evaluator(each) for each in claim.where], [evaluator(Name(name)) for name in rules]

    left, stated, values = evaluator.settled(evaluated)
    field = evaluator.field
    equations = [c for value in (*left, *stated) for c in _coefficients(field(value), evaluator)]
    slopes = [field(value).diff(variable) for value in values for variable in system.variables]
    changes = [c for slope in slopes for c in _coefficients(slope, evaluator)]
    inside = inner_symbols(field, equations)
    plain = {s for e in equations for s in e.symbols() if dependencies(field(s)) == {s} and s not in inside}
    unknowns = sorted(
        plain, key=lambda s: (s.name in system.names, max(e.degree(s) for e in equations), s.name)
    )
    known = {normalised(field(value).numerator()) for value in stated if value}
    components = solve(field, equations, unknowns) if unknowns else []
    for component in sorted(components, key=lambda each: sum(s.name in system.names for s in each.values)):
        if not changes or any(map(component.at, changes)):
            yield from _written(component, known)
    # A constant under a radical is no unknown of the system, but may make all the coefficients vanish.
    for factor, _ in min(equations, key=Element.size).factors() if equations else ():
        is_common = all((each / factor).den is None for each in equations)
        is_trivial = bool(changes) and all((each / factor).den is None for each in changes)
        if is_common and not is_trivial and dependencies(factor) and plain.isdisjoint(factor.symbols()):
            yield (_solved(factor),)


def _coefficients(value: Element, evaluator: ClaimEvaluator) -> list[Element]:
    """Those of the numerator, as a polynomial in all that varies or is transcendental in the constants."""
    numerator, field = value.numerator(), value.field
    shifted = [s for s in numerator.symbols() if s in evaluator.shifts]
    applied = [s for s in numerator.symbols() if s in field.chains and dependencies(field(s))]
    letters = list(dict.fromkeys((*varying(numerator), *shifted, *applied)))
    return list(numerator.terms(letters).values()) if value else []


def _written(component: Component, known: set[Element]) -> Iterator[Conditions]:
    """As values where square roots can write them, and without what the claim has stated already."""
    new: list[Symbol] = [s for s, equation in component.triangle.items() if normalised(equation) not in known]
    solutions = explicit_solutions(component.base, component.triangle)
    for solution in solutions:
        yield tuple((s.name, factored(solution[s])) for s in sorted(new, key=lambda s: s.name))
    if not solutions:
        yield tuple(
            _solved(equation) for equation in component.equations if normalised(equation) not in known
        )


def _solved(equation: Element) -> tuple[str, str]:
    for symbol in equation.symbols():
        constant, *others = equation.coefficients(symbol)
        if len(others) == 1 and others[0].rational() is not None and dependencies(equation.field(symbol)):
            return factored(equation.field(symbol)), factored(-constant / others[0])
    return factored(equation), "0"
