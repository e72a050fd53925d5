"""The exact check of the Lax pair of a difference equation: ψ[n+1] = A ψ and ψ_z = B ψ.

They commute when A_z + A B - B[n+1] A = 0 (Conte and Musette, The Painlevé Handbook, 7.5).
"""

from __future__ import annotations

from collections.abc import Collection

from painleve_lsp.algebra.field import Derivation, Element
from painleve_lsp.analysis.claims.functions import ClaimEvaluator
from painleve_lsp.analysis.claims.residuals import on_recurrence, shifts_in
from painleve_lsp.analysis.claims.settled import Settled
from painleve_lsp.formula.text import factored
from painleve_lsp.model import build
from painleve_lsp.model.calculus import shifted
from painleve_lsp.model.expr import Derivative, Expr, Shift
from painleve_lsp.model.system import Claim
from painleve_lsp.model.walk import names, walk
from painleve_lsp.results.claims import ClaimResult


def decide(evaluator: ClaimEvaluator, claim: Claim) -> ClaimResult:
    """Call it inside `evaluator.settled`. The eigenfunctions are among the evaluator's unknowns."""
    system, eigenfunctions = evaluator.system, [u.name for u in claim.unknowns]
    if not eigenfunctions:
        raise Settled("kind")
    z = claim.unknowns[0].variables[-1]
    steps = [build.subtract(left, value) for left, value in claim.rules if isinstance(left, Shift)]
    slopes = {
        left.operand.name: shifted(value, evaluator.index, -left.operand.offset)
        for left, value in claim.rules
        if isinstance(left, Derivative) and isinstance(left.operand, Shift) and len(left.variables) == 1
    }
    has_derivatives = any(isinstance(part, Derivative) for part in walk(*steps, *slopes.values()))
    if has_derivatives or not len(steps) == len(slopes) == len(eigenfunctions):
        return ClaimResult(False, reason="malformed")
    if not all(_is_linear(evaluator, e, eigenfunctions) for e in (*steps, *slopes.values())):
        return ClaimResult(False, reason="malformed")

    commutators = [_by_spectral_variable(evaluator, evaluator(step), z, slopes) for step in steps]
    commutators = [e for value in commutators for e in on_recurrence(evaluator, value, steps, eigenfunctions)]
    if not any(commutators):
        return ClaimResult(False, reason="identity")
    relations = [build.add(*relation.terms) for relation in system.relations]
    unknowns = [u.name for u in system.unknowns if u.name not in eigenfunctions]
    for commutator in commutators:
        if residual := next(filter(None, on_recurrence(evaluator, commutator, relations, unknowns)), None):
            return ClaimResult(False, factored(residual), "residual")
    return ClaimResult(True, detail=z) if z in names(*steps) else ClaimResult(False, reason="no-spectral")


def _is_linear(evaluator: ClaimEvaluator, expr: Expr, eigenfunctions: Collection[str]) -> bool:
    value = evaluator(expr)
    present = shifts_in(evaluator, value, eigenfunctions)
    is_polynomial = not shifts_in(evaluator, value.denominator(), eigenfunctions)
    return is_polynomial and all(sum(powers) == 1 for powers in value.terms(present))


def _by_spectral_variable(
    evaluator: ClaimEvaluator, value: Element, z: str, slopes: dict[str, Expr]
) -> Element:
    images = {evaluator.field.ring.symbol(z): evaluator.field(1)}
    for symbol in shifts_in(evaluator, value, slopes):
        term = evaluator.shifts[symbol]
        images[symbol] = evaluator(shifted(slopes[term.name], evaluator.index, term.offset))
    return Derivation(evaluator.field, images.get)(evaluator.field(value))
