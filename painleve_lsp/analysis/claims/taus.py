"""A short proof for solutions written with logarithms of sums of exponentials, as multisolitons are.

Substituting such a solution directly takes greatest common divisors of very large polynomials. Here each
sum is first an arbitrary function tau, which makes the residual a short polynomial in the derivatives
of tau over a power of tau. Only then do the sums go in, each exponential as one generator.
"""

from __future__ import annotations

from dataclasses import replace

from painleve_lsp.algebra.elementary import UnknownFunction
from painleve_lsp.algebra.errors import GaveUp, Undefined
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.jets import Substitution, jets
from painleve_lsp.analysis.evaluate import Evaluator, base_field
from painleve_lsp.model.expr import Call, Expr, Name, Sum
from painleve_lsp.model.system import Claim, System
from painleve_lsp.model.walk import names, walk


class _Abstract(Evaluator):
    """Takes each of the `sums` for an arbitrary function."""

    def __init__(self, system: System, field: Field, sums: dict[Expr, str]) -> None:
        super().__init__(system, field)
        self.sums = sums

    def _value(self, expr: Expr) -> Element:
        if isinstance(expr, Sum) and expr in self.sums:
            return self.field.symbol(self.sums[expr], self.field.ring.variables)
        return super()._value(expr)


class _Whole(Evaluator):
    """Takes each exponential for a generator. Relations among them are missed, and none is invented."""

    def _value(self, expr: Expr) -> Element:
        if not _is_exponential(expr):
            return super()._value(expr)
        assert isinstance(expr, Call)
        phase = self(expr.arguments[0])
        symbol = self.field.ring.symbol(f"#exp({phase})")
        self.functions.field = self.field.with_chain(symbol, self.field(symbol), phase)
        return self.field(symbol)


def _is_exponential(expr: Expr) -> bool:
    return isinstance(expr, Call) and expr.function == "exp"


def proves(system: System, claim: Claim) -> bool:
    """True if the claim is a solution of that form and holds. False decides nothing."""
    rules = {left.name: value for left, value in claim.rules if isinstance(left, Name)}
    varying = {f.name for f in (*system.unknowns, *system.functions)}
    given = [*rules.values(), *system.assumptions]
    if claim.kind != "solution" or claim.where or system.discrete or system.lattice or system.conjugates:
        return False
    if any(names(e) & varying for e in given):
        return False
    logarithms = (
        e for value in rules.values() for e in walk(value) if isinstance(e, Call) and e.function == "log"
    )
    found = (
        e
        for call in logarithms
        for e in walk(call)
        if isinstance(e, Sum) and any(map(_is_exponential, walk(e)))
    )
    sums: dict[Expr, str] = {e: f"#tau{n}" for n, e in enumerate(dict.fromkeys(found))}
    if not sums or set(rules) != {u.name for u in system.unknowns}:
        return False
    try:
        return _vanishes(replace(system, claims=()), rules, sums)
    except (Undefined, UnknownFunction, GaveUp, OverflowError):
        return False


def _vanishes(system: System, rules: dict[str, Expr], sums: dict[Expr, str]) -> bool:
    exact = Evaluator(system, base_field(system))
    if not exact.settled(lambda: all(map(exact, (*sums, *system.assumptions)))):
        return False
    abstract = _Abstract(system, base_field(system), sums)

    def terms() -> list[list[Element]]:
        abstract.values = {name: abstract(value) for name, value in rules.items()}
        return [[abstract(term) for term in relation.terms] for relation in system.relations]

    rows, taus = abstract.settled(terms), list(sums.values())
    for term in (term for row in rows for term in row):
        present = jets(term.denominator(), taus)
        if any(s.orders for s in present) or len(term.denominator().terms(present)) > 1:
            return False
    whole = _Whole(system, abstract.field)
    values = whole.settled(lambda: {name: whole(expr) for expr, name in sums.items()})
    put = Substitution(whole.field, values)
    return not any(put(sum(row, abstract.field(0)).numerator()) for row in rows)
