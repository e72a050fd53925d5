"""The exact check of a Lax pair.

A linear system for psi is a Lax pair of an equation when its cross derivatives vanish on the
equation, do not vanish identically, and it holds a constant that no change psi -> exp(g)*psi
removes (Conte and Musette, The Painlevé Handbook, chapter 5). A system with fewer equations than
independent variables, like that of Kadomtsev-Petviashvili, needs no such constant: a derivative of
psi stands in its place.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal, TypeAlias

from painleve_lsp.algebra.elementary import UnknownFunction
from painleve_lsp.algebra.field import Derivation, Element, Field
from painleve_lsp.algebra.generators import dependencies, varying
from painleve_lsp.algebra.jets import (
    Substitution,
    beyond,
    is_derivative,
    isolated,
    jets,
    reduction,
    reductions,
    split,
)
from painleve_lsp.algebra.ring import Symbol, TooLarge
from painleve_lsp.algebra.solve import solve
from painleve_lsp.algebra.text import sum_text
from painleve_lsp.analysis.evaluate import Evaluator, base_field
from painleve_lsp.model.system import Claim, System
from painleve_lsp.model.walk import names

Status: TypeAlias = Literal[
    "holds", "residual", "identity", "no-spectral", "removable", "malformed", "undecided"
]

_REASONS: dict[Status, str] = {
    "holds": "The commutator vanishes on the equation, and not identically.",
    "residual": "The commutator does not vanish on the equation.",
    "identity": "The commutator vanishes identically, so the pair says nothing of the equation.",
    "no-spectral": "The commutator vanishes on the equation, but the pair has no spectral parameter.",
    "removable": "The commutator vanishes on the equation, but multiplying the eigenfunction by an "
    "exponential removes the spectral parameter.",
    "malformed": "A Lax pair is two equations, linear and homogeneous in the eigenfunction, for "
    "different derivatives of it.",
    "undecided": "The commutator could not be reduced modulo the equation.",
}


@dataclass(frozen=True, slots=True)
class LaxCheck:
    """`residual` is the commutator on the equation, in plain form. `order` is the highest among the heads."""

    status: Status
    residual: str | None = None
    spectral: str | None = None
    order: int = 0

    @property
    def holds(self) -> bool | None:
        return None if self.status == "undecided" else self.status == "holds"

    @property
    def reason(self) -> str:
        return _REASONS[self.status]


def check_claim(system: System, claim: Claim) -> LaxCheck:
    """Check a `lax` claim, on each component of its `where` conditions."""
    eigenfunctions = sorted({name for head, _ in claim.rules for name in names(head)} - {*system.variables})
    field = base_field(system)
    field.ring.taken.update(n for _, value in claim.rules for n in names(value))
    evaluator = Evaluator(system, field, {n: field.symbol(n, system.variables) for n in eigenfunctions})

    def everything() -> tuple[list[Element], list[Element], list[Element]]:
        return (
            [sum(map(evaluator, r.terms), field(0)) for r in system.relations],
            [evaluator(head) - evaluator(value) for head, value in claim.rules],
            [evaluator(condition) for condition in claim.where],
        )

    unknowns = [u.name for u in system.unknowns]
    try:
        relations, linear, conditions = evaluator.settled(everything)
        checks = [
            check(case, [at(e) for e in relations], unknowns, [at(e) for e in linear], eigenfunctions)
            for case, at in _cases(evaluator.field, conditions)
        ]
    except ZeroDivisionError:
        return LaxCheck("malformed")
    except (UnknownFunction, TooLarge, OverflowError, RecursionError):
        return LaxCheck("undecided")
    worst = min(checks, key=lambda c: (c.holds is not False, c.holds is True), default=LaxCheck("undecided"))
    if worst.status == "residual" and any(map(varying, conditions)):
        return LaxCheck("undecided")
    return worst


def _cases(field: Field, conditions: Sequence[Element]) -> Iterator[tuple[Field, Substitution]]:
    if not conditions:
        yield field, Substitution(field, {})
        return
    roots = {root.symbol for root in field.roots}
    present = dict.fromkeys(s for e in conditions for s in e.symbols())
    symbols = [s for s in present if s not in roots and s not in field.chains and not s.orders]
    inner = {s for chained in field.chains for s in dependencies(field(chained))}
    for component in solve(field, conditions, [s for s in reversed(symbols) if s not in inner]):
        yield component.field, Substitution(component.field, {s.name: v for s, v in component.values.items()})


def check(
    field: Field,
    relations: Sequence[Element],
    unknowns: Sequence[str],
    linear: Sequence[Element],
    eigenfunctions: Sequence[str],
) -> LaxCheck:
    """Check the equations `linear` = 0 for the eigenfunctions against the `relations` = 0."""
    if not all(_is_linear(e, eigenfunctions) for e in linear):
        return LaxCheck("malformed")
    candidates = (r.rules for r in reductions(field, linear, eigenfunctions))
    rules = next((r for r in candidates if not any(is_derivative(a, b) for a in r for b in r)), None)
    if rules is None or len(rules) <= len(eigenfunctions):
        return LaxCheck("malformed")
    order = max(len(head.orders) for head in rules)
    commutators = list(_commutators(field.with_rules(rules), rules))
    if not any(commutators):
        return LaxCheck("identity", order=order)
    shell = reduction(field, relations, unknowns)
    if shell is None:
        return LaxCheck("undecided", order=order)
    both = field.with_rules({**shell.rules, **rules})
    for commutator in commutators:
        if residual := both.rewritten(both(commutator)):
            status: Status = "residual" if shell.complete else "undecided"
            return LaxCheck(status, _linear_text(residual, eigenfunctions), order=order)
    fixed = {s for e in relations for s in dependencies(field(e))}
    free = {s for e in linear for s in dependencies(field(e)) if s not in fixed and not varying(field(s))}
    for constant in sorted(free, key=lambda s: s.name):
        if not _removable(both, rules, constant):
            return LaxCheck("holds", spectral=constant.name, order=order)
    if len(rules) < len(field.ring.variables) * len(eigenfunctions):
        return LaxCheck("holds", order=order)
    return LaxCheck("removable" if free else "no-spectral", order=order)


def _linear_text(value: Element, eigenfunctions: Sequence[str]) -> str:
    """The plain form of an element that is linear in the eigenfunctions, by falling derivatives."""
    present = sorted(jets(value, eigenfunctions), key=lambda s: (-len(s.orders), s.name))
    return sum_text((value.partial(s), s.name) for s in present)


def _is_linear(value: Element, eigenfunctions: Sequence[str]) -> bool:
    present = jets(value, eigenfunctions)
    hidden = (d for s in value.symbols() if s not in present for d in dependencies(value.field(s)))
    if (
        not present
        or jets(value.denominator(), eigenfunctions)
        or any(d.base in eigenfunctions for d in hidden)
    ):
        return False
    return all(sum(powers) == 1 for powers in value.terms(present))


def _commutators(field: Field, rules: Mapping[Symbol, Element]) -> Iterator[Element]:
    for a, b in combinations(rules, 2):
        if a.base == b.base:
            first, second = (field.rewritten(field(rules[head])) for head in (a, b))
            yield second.diff(*beyond(a, b)) - first.diff(*beyond(b, a))


def _removable(field: Field, rules: Mapping[Symbol, Element], constant: Symbol) -> bool:
    """Whether some psi -> (1 + epsilon*g)*psi makes up for the change constant -> constant + epsilon.

    The conditions are linear in the derivatives of g, and give its gradient one component at a time.
    """
    variables, gauge = field.ring.variables, field.ring.fresh("gauge")
    g = field.symbol(gauge, variables)
    eigenfunctions = {head.base for head in rules}
    scaled = Substitution(field, {name: g * field.symbol(name, variables) for name in eigenfunctions})
    vary = Derivation(field, lambda s: field(1) if s is constant else None)
    conditions = []
    for head, value in rules.items():
        change = field.rewritten(scaled(field(head) - value) - vary(field(value)))
        conditions += split(change, jets(change, eigenfunctions))
    while conditions := [e for e in (field.rewritten(field(c)) for c in conditions) if e]:
        simplest = min(conditions, key=lambda e: sum(len(s.orders) for s in jets(e, [gauge])))
        present = jets(simplest, [gauge])
        if not present:
            return False
        head = max(present, key=lambda s: (len(s.orders), s.name))
        found = isolated(simplest, head)
        assert found is not None
        field = field.with_rules({head: found})
    return True
