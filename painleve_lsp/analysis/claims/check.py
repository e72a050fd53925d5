"""Decide a claim in each case of its conditions.

A residual that is zero as an element proves the claim. One that is not disproves it only if the
generators are independent, so it is confirmed numerically and with the other signs of square roots.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import combinations

from msgspec import structs

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.elementary import UnknownFunction
from painleve_lsp.algebra.errors import GaveUp, Undefined
from painleve_lsp.algebra.field import Element
from painleve_lsp.analysis.claims import discrete_lax, lax, transformation, where
from painleve_lsp.analysis.claims.addition import related
from painleve_lsp.analysis.claims.conjugation import conjugated
from painleve_lsp.analysis.claims.functions import ClaimEvaluator, Functions
from painleve_lsp.analysis.claims.residuals import Residual, residuals
from painleve_lsp.analysis.claims.settled import Settled
from painleve_lsp.analysis.claims.taus import proves
from painleve_lsp.analysis.claims.wording import residual_text
from painleve_lsp.analysis.evaluate import base_field
from painleve_lsp.analysis.parameters import exposed
from painleve_lsp.formula.text import factored
from painleve_lsp.model.expr import Name
from painleve_lsp.model.system import Claim, System
from painleve_lsp.results.claims import ClaimResult, Reason

_DOUBTS: dict[str, Reason] = {"zero": "numerical", "branch": "branch", "unknown": "unconfirmed"}


def check(system: System, claim: Claim) -> ClaimResult:
    """Conditions on a root or a function of parameters are solved for it, as for a parameter of its own."""
    is_lattice = system.lattice or system.has_two_indices
    if is_lattice and (claim.kind != "solution" or (system.discrete and system.functions)):
        return ClaimResult(None, reason="kind")
    if claim.unknowns:
        return _check(system.with_unknowns(claim.unknowns), claim)
    if claim.where and (other := exposed(replace(system, claims=(claim,)))).meanings:
        result = _check(other.system, other.system.claims[0])
        if result.holds and not result.positive:
            return result
    return _check(system, claim)


def _check(system: System, claim: Claim) -> ClaimResult:
    if proves(system, claim):
        return ClaimResult(True)
    try:
        conditions = where.split(system, claim, base_field(system))
        return _combined(conditions, [_Case(system, claim, conditions, c) for c in conditions.components])
    except Settled as settled:
        return settled.result
    except Undefined:
        return ClaimResult(False, reason="undefined")
    except UnknownFunction as error:
        return ClaimResult(None, reason="function", detail=str(error))
    except (GaveUp, OverflowError, RecursionError):
        return ClaimResult(None, reason="too-large")


def _combined(conditions: where.Conditions, cases: list[_Case]) -> ClaimResult:
    """A case in which the claim has no meaning does not count, unless all are such."""
    found = [(case, case.decide()) for case in cases]
    meant = [
        (case, r) for case, r in found if r.reason not in ("empty", "undefined", "constant", "degenerate")
    ]
    if not meant:
        nothing = ClaimResult(None, reason="empty" if conditions.complete else "where")
        return next((r for _, r in found if r.reason != "empty"), nothing)
    case, worst = min(meant, key=lambda p: ((False, None, True).index(p[1].holds), p[1].reason is None))
    if worst.holds:
        positive = tuple(dict.fromkeys(e for _, result in meant for e in result.positive))
        return (
            structs.replace(worst, positive=positive)
            if conditions.complete
            else ClaimResult(None, reason="where")
        )
    if any(result.holds for _, result in meant):
        return structs.replace(worst, case=tuple(map(factored, case.component.equations)))
    return worst


@dataclass(frozen=True)
class _Attempt:
    """`left` are the nonzero residuals. They are `reduced` unless conditions on functions overlap."""

    left: list[Residual]
    evaluator: ClaimEvaluator
    reduced: bool


@dataclass(frozen=True)
class _Case:
    system: System
    claim: Claim
    conditions: where.Conditions
    component: Component

    def decide(self) -> ClaimResult:
        try:
            if self.claim.kind == "lax":
                return self._lax()
            if self.claim.kind == "solution" and self.system.conjugates:
                return self._with_conjugates()
            return self._by_residuals()
        except Settled as settled:
            return settled.result
        except Undefined:
            return ClaimResult(False, reason="undefined")

    def _by_residuals(self) -> ClaimResult:
        attempt = self._attempt(0)
        result = self._judged(attempt)
        return self._judged(self._attempt(1)) if result.holds and attempt.evaluator.alternates else result

    def _with_conjugates(self) -> ClaimResult:
        found = conjugated(self._evaluator(0, ()), self.claim, self.component)
        case = replace(self, claim=found.claim)
        evaluator = case._evaluator(0, ())
        mismatches = evaluator.settled(lambda: [evaluator(e) for e in found.mismatches])
        if any(e and _status(e, evaluator.functions) == "nonzero" for e in mismatches):
            return ClaimResult(False, reason="conjugate")
        result = case._by_residuals()
        return (
            structs.replace(result, positive=tuple(map(factored, found.positive))) if result.holds else result
        )

    def _lax(self) -> ClaimResult:
        evaluator = self._evaluator(0, ())
        if self.system.discrete:
            return evaluator.settled(lambda: discrete_lax.decide(evaluator, self.claim))
        reduced, pair = evaluator.settled(
            lambda: (self._impose(evaluator), lax.evaluated_pair(evaluator, self.claim))
        )
        result = lax.decide(pair)
        if result.reason == "residual" and not reduced:
            return structs.replace(result, holds=None, reason="where")
        return result

    def _attempt(self, parity: int, flipped: Collection[str] = ()) -> _Attempt:
        evaluator = self._evaluator(parity, flipped)

        def compute() -> _Attempt:
            reduced = self._impose(evaluator)
            if isinstance(evaluator, transformation.ChainRule):
                found = transformation.residuals(evaluator)
            else:
                found = residuals(evaluator, self.claim)
            return _Attempt([r for r in found if r.value], evaluator, reduced)

        return evaluator.settled(compute)

    def _evaluator(self, parity: int, flipped: Collection[str]) -> ClaimEvaluator:
        values = {symbol.name: value for symbol, value in self.component.values.items()}
        rules = {left.name: value for left, value in self.claim.rules if isinstance(left, Name)}
        functions = Functions(self.component.field, flipped)
        definitions = self.conditions.definitions | rules
        if self.claim.kind == "transformation":
            return transformation.ChainRule(self.system, self.claim, functions, values, definitions)
        return ClaimEvaluator(self.system, functions, values, definitions, parity)

    def _impose(self, evaluator: ClaimEvaluator) -> bool:
        """The conditions on functions, as `where.impose` does. Raises Settled if the case is empty."""
        reduced = where.impose(evaluator, self.conditions.differential)
        if not self._is_admissible(evaluator):
            raise Settled("empty")
        return reduced

    def _is_admissible(self, evaluator: ClaimEvaluator) -> bool:
        try:
            for value in self.conditions.definitions.values():
                evaluator(value)
            return all(evaluator(assumption) for assumption in self.system.assumptions)
        except Undefined:
            return False

    def _judged(self, attempt: _Attempt) -> ClaimResult:
        functions = attempt.evaluator.functions
        doubt = None
        for value, relation in attempt.left:
            status = _status(value, functions)
            if status == "proved":
                continue
            shown = ClaimResult(None, residual_text(value, functions), relation=relation)
            if status != "nonzero":
                doubt = structs.replace(shown, reason=_DOUBTS[status])
            elif not attempt.reduced:
                return structs.replace(shown, reason="where")
            elif functions.dependent and self._may_hold_on_another_branch(attempt):
                return structs.replace(shown, reason="branch")
            else:
                return structs.replace(shown, holds=False, reason="residual")
        return doubt or ClaimResult(True, reason="positive" if functions.dependent else None)

    def _may_hold_on_another_branch(self, attempt: _Attempt) -> bool:
        functions = attempt.evaluator.functions
        radicands = [radicand for radicand, degree in functions.radicands if degree == 2]
        if max(functions.dependent) > 2 or len(radicands) > limits.CLAIM_RADICANDS.most:
            return True
        for count in range(1, len(radicands) + 1):
            for flipped in combinations(radicands, count):
                try:
                    other = self._attempt(attempt.evaluator.parity, flipped)
                except (Settled, Undefined):
                    continue
                if all(_status(value, other.evaluator.functions) != "nonzero" for value, _ in other.left):
                    return True
        return False


def _status(value: Element, functions: Functions) -> str:
    """Of a nonzero element: `proved` to be the zero function, or what `witness` says."""
    if not functions.field.chains:
        return "nonzero"
    # Most claims hold, and need not wait for mpmath to load.
    from painleve_lsp.analysis.claims.witness import witness

    status = witness(value, functions)
    if status != "zero" or not functions.points:
        return status
    try:
        return status if functions.settled(lambda: related(value, functions)) else "proved"
    except (GaveUp, Undefined):
        return status
