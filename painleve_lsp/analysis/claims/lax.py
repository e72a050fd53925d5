"""The exact check of a Lax pair.

A linear system for psi is a Lax pair of an equation when its cross derivatives vanish on the
equation, do not vanish identically, and it holds a constant that no change psi -> exp(g)*psi
removes (Conte and Musette, The Painlevé Handbook, chapter 5). A system with fewer equations than
independent variables, like that of Kadomtsev-Petviashvili, needs no such constant: a derivative of
psi stands in its place. In an isomonodromic pair of an ODE, psi is differentiated by the spectral
parameter itself.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, product
from math import prod
from typing import NamedTuple

from painleve_lsp.algebra.field import Derivation, Element, Field
from painleve_lsp.algebra.generators import dependencies, inner_symbols, varying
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
from painleve_lsp.algebra.linear import solve_linear
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.claims.functions import ClaimEvaluator
from painleve_lsp.analysis.claims.residuals import evaluated_relations
from painleve_lsp.formula.text import sum_text
from painleve_lsp.model.system import Claim
from painleve_lsp.model.walk import names
from painleve_lsp.results.claims import ClaimResult


class Pair(NamedTuple):
    """The equations `linear` = 0 for the eigenfunctions, and the `relations` = 0 for the unknowns."""

    field: Field
    relations: list[Element]
    unknowns: list[str]
    linear: list[Element]
    eigenfunctions: list[str]
    spectral_variable: str | None = None


def evaluated_pair(evaluator: ClaimEvaluator, claim: Claim) -> Pair:
    """Call it inside `evaluator.settled`."""
    system = evaluator.system
    eigenfunctions = sorted(names(*(head for head, _ in claim.rules)) - {*system.variables})
    evaluator.values |= {name: evaluator.field.symbol(name, system.variables) for name in eigenfunctions}
    relations = evaluated_relations(evaluator)
    linear = [evaluator(head) - evaluator(value) for head, value in claim.rules]
    field, unknowns = evaluator.field, [u.name for u in system.unknowns if u not in claim.unknowns]
    spectral = claim.unknowns[0].variables[-1] if claim.unknowns else None
    return Pair(field, relations, unknowns, [field.rewritten(e) for e in linear], eigenfunctions, spectral)


def decide(pair: Pair) -> ClaimResult:
    """A pair that holds has its spectral parameter, if it needs one, as the `detail`."""
    field, relations, unknowns, linear, eigenfunctions, spectral = pair
    if not all(_is_linear(e, eigenfunctions) for e in linear):
        return ClaimResult(False, reason="malformed")
    candidates = (r.rules for r in reductions(field, linear, eigenfunctions))
    rules = next((r for r in candidates if not any(is_derivative(a, b) for a in r for b in r)), None)
    if rules is None or len(rules) <= len(eigenfunctions):
        return ClaimResult(False, reason="malformed")
    commutators = list(_commutators(field.with_rules(rules), rules))
    if not any(commutators):
        return ClaimResult(False, reason="identity")
    shell = reduction(field, relations, unknowns)
    if shell is None:
        return ClaimResult(None, reason="implicit")
    both = field.with_rules({**shell.rules, **rules})
    for commutator in commutators:
        if residual := both.rewritten(both(commutator)):
            shown = _linear_text(residual, eigenfunctions)
            return (
                ClaimResult(False, shown, "residual")
                if shell.complete
                else ClaimResult(None, shown, "implicit")
            )
    if spectral is not None:
        deformation = {head: value for head, value in rules.items() if spectral not in head.orders}
        is_closed = not any(
            spectral in s.orders for e in deformation.values() for s in jets(e, eigenfunctions)
        )
        if is_closed and _is_removable(
            field.with_rules({**shell.rules, **deformation}), deformation, field.ring.symbol(spectral)
        ):
            return ClaimResult(False, reason="removable")
        return ClaimResult(True, detail=spectral)
    fixed = {s for e in relations for s in dependencies(field(e))}
    free = {s for e in linear for s in dependencies(field(e)) if s not in fixed and not varying(field(s))}
    for constant in sorted(free, key=lambda s: s.name):
        if not _is_removable(both, rules, constant):
            return ClaimResult(True, detail=constant.name)
    if len(rules) < len(field.ring.variables) * len(eigenfunctions):
        return ClaimResult(True)
    return ClaimResult(False, reason="removable" if free else "no-spectral")


def _linear_text(value: Element, eigenfunctions: Sequence[str]) -> str:
    """The plain form of an element that is linear in the eigenfunctions, by falling derivatives."""
    present = sorted(jets(value, eigenfunctions), key=lambda s: (-len(s.orders), s.name))
    return sum_text((value.partial(s), s.name) for s in present)


def _is_linear(value: Element, eigenfunctions: Sequence[str]) -> bool:
    present = jets(value, eigenfunctions)
    inner = inner_symbols(value.field, [value])
    if (
        not present
        or jets(value.denominator(), eigenfunctions)
        or any(d.base in eigenfunctions for d in inner)
    ):
        return False
    return all(sum(powers) == 1 for powers in value.terms(present))


def _commutators(field: Field, rules: Mapping[Symbol, Element]) -> Iterator[Element]:
    for a, b in combinations(rules, 2):
        if a.base == b.base:
            first, second = (field.rewritten(field(rules[head])) for head in (a, b))
            yield second.diff(*beyond(a, b)) - first.diff(*beyond(b, a))


def _is_removable(field: Field, rules: Mapping[Symbol, Element], constant: Symbol) -> bool:
    is_matrix = len({head.base for head in rules}) > 1 and all(len(head.orders) == 1 for head in rules)
    return _by_a_factor(field, rules, constant) or (is_matrix and _by_a_matrix(field, rules, constant))


def _by_a_matrix(field: Field, rules: Mapping[Symbol, Element], constant: Symbol) -> bool:
    """Whether some psi -> (1 + epsilon*G)*psi makes up for the change constant -> constant + epsilon.

    G must be local, for psi's own derivative by the constant would always do. Its entries are combinations
    of 1, the variables, and the monomials of the simplest part of the pair.
    """
    components = {head.base: field.symbol(head.base, head.depends) for head in rules}
    variables = sorted({head.orders[0] for head in rules})
    parts = [[field(value) for head, value in rules.items() if head.orders == (v,)] for v in variables]
    monomials = dict.fromkeys([field(1), *map(field.symbol, variables)])
    for value in min(parts, key=lambda part: sum(e.size() for e in part)):
        symbols = [s for s in varying(value.numerator()) if s.base not in components and s is not constant]
        powers = value.numerator().terms(symbols)
        monomials |= dict.fromkeys(
            prod((field(s) ** k for s, k in zip(symbols, p)), start=field(1)) for p in powers
        )
    terms = list(product(components, (m * psi for m in monomials for psi in components.values())))
    unknowns = [field.ring.symbol(f"#gauge{k}") for k in range(len(terms))]
    images = {
        name: field.dot((field(c), e) for c, (own, e) in zip(unknowns, terms) if own == name)
        for name in components
    }
    put, vary = Substitution(field, images), Derivation(field, lambda s: field(1) if s is constant else None)
    rows = []
    for head, value in rules.items():
        change = field.rewritten(put(field(head) - value) - vary(field(value)))
        rows += split(change, [s for s in varying(change) if s is not constant])
    matrix = [[row.partial(c) if c in row.symbols() else field(0) for c in unknowns] for row in rows]
    return not solve_linear(field, matrix, [-row.subs(dict.fromkeys(unknowns, 0)) for row in rows]).residuals


def _by_a_factor(field: Field, rules: Mapping[Symbol, Element], constant: Symbol) -> bool:
    """Whether some psi -> (1 + epsilon*g)*psi makes up for the change constant -> constant + epsilon.

    The conditions are linear in the derivatives of g, and give its gradient one component at a time.
    """
    variables, gauge = next(iter(rules)).depends, "#gauge"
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
