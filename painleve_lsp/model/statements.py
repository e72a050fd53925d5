"""The meaning of each kind of statement, once the roles of the names are known."""

from __future__ import annotations

from dataclasses import replace
from difflib import get_close_matches
from typing import Any, Literal, NamedTuple, cast

from painleve_lsp.model import build, local_claims
from painleve_lsp.model.calculus import conjugate, partial
from painleve_lsp.model.expr import Call, Derivative, Expr, Name, Power, Shift
from painleve_lsp.model.lowering import Lowering, Term
from painleve_lsp.model.spelling import derivatives, flat
from painleve_lsp.model.system import Claim
from painleve_lsp.model.walk import walk
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.source import InputError, Span, excerpt, hint, shorten, write
from painleve_lsp.syntax.vocabulary import INVERSE, OPTIONS

_RANGES = {"perturbation": (0, 100), "degree": (1, 100), "terms": (1, 1000), "witness": (0, 100)}


class Row(NamedTuple):
    """A relation, with its terms in the order typed. The first `left` of them stood left of the `=`."""

    span: Span
    terms: list[Term]
    left: int = 0

    @property
    def total(self) -> Expr:
        return build.add(*(expr for expr, _ in self.terms))


def relation(lowering: Lowering, equality: t.Equality) -> Row:
    terms = lowering.terms(equality.left)
    left = len(terms)
    if equality.right is not None:
        terms += [(build.negate(expr), span) for expr, span in lowering.terms(equality.right)]
    row = Row(equality.span, terms, left)
    lowering.meter.check(row.total, row.span)
    return row


def _has_simple_slopes(lowering: Lowering, expr: Expr) -> bool:
    """Whether no unknown stands in an exponent or under an inverse function."""
    inner = (p.exponent if isinstance(p, Power) else p for p in walk(expr) if _is_transcendental(p))
    return not any(map(lowering.holds_unknown, inner))


def _is_transcendental(expr: Expr) -> bool:
    return isinstance(expr, Power) or (isinstance(expr, Call) and expr.function in INVERSE)


def hamilton(lowering: Lowering, equality: t.Equality) -> list[Row]:
    """Hamilton's equations q' = ∂H/∂p, p' = -∂H/∂q, in the order of the unknowns."""
    scope = lowering.scope
    if not scope.pairs or scope.discrete:
        message = "A Hamiltonian needs its coordinates and momenta, as in: pairs (q1, p1), (q2, p2)."
        raise InputError(equality.span, message)
    energy = lowering.terms(equality.right or equality.left)
    for expr, span in energy:
        if any(isinstance(part, Derivative) and lowering.holds_unknown(part) for part in walk(expr)):
            raise InputError(span, "A Hamiltonian holds coordinates and momenta, but not their derivatives.")
        if not _has_simple_slopes(lowering, expr):
            raise InputError(
                span, "A Hamiltonian holds no unknown in an exponent or under an inverse function."
            )
    partners = {q: (p, -1) for q, p in scope.pairs} | {p: (q, 1) for q, p in scope.pairs}
    rows = []
    for name in (name for name in scope.unknowns if name in partners):
        other, sign = partners[name]
        terms: list[Term] = [(Derivative(Name(name), scope.variables), equality.span)]
        for expr, span in energy:
            if other in lowering.meter.size(expr).names:
                lowering.meter.copy(expr, span, times=sum(part == Name(other) for part in walk(expr)))
                slope = lowering.meter.check(build.multiply(build.number(sign), partial(expr, other)), span)
                terms += [(summand, span) for summand in build.summands(slope)]
        rows.append(Row(equality.span, terms))
    return rows


def assumption(lowering: Lowering, equality: t.Equality) -> Expr:
    expr = lowering.difference(equality)
    if lowering.is_zero(expr):
        raise InputError(equality.span, "This assumption cannot hold: its two sides are equal in this block.")
    if lowering.holds_unknown(expr):
        message = "This assumption is not used: the analysis assumes things of parameters and functions only."
        lowering.scope.notices.append(hint(equality.span, message))
        return build.ONE
    return expr


def option(lowering: Lowering, equality: t.Equality) -> tuple[str, Any]:
    name = excerpt(lowering.scope.lines, equality.left.span)
    if name not in OPTIONS:
        fixes = [write(equality.left.span, close) for close in get_close_matches(name[:40], OPTIONS, 1, 0.5)]
        message = f"There is no option {shorten(name)}: the options are {', '.join(OPTIONS)}."
        raise InputError(equality.left.span, message, *fixes)
    value = equality.right or equality.left
    if name == "expansion":
        choices = ("kruskal", "invariant")
        if isinstance(value, t.Word) and value.text in choices:
            return name, value.text
        fixes = [write(value.span, choice) for choice in choices]
        raise InputError(value.span, "The expansion is kruskal or invariant.", *fixes)
    if name == "budget":
        if isinstance(value, t.Literal) and 0.001 <= value.value <= 10**6:
            return name, float(value.value)
        raise InputError(value.span, "The budget is a number of seconds, from 0.001 to 1000000.")
    low, high = _RANGES[name]
    if isinstance(value, t.Literal) and value.value.denominator == 1 and low <= value.value <= high:
        return name, int(value.value)
    raise InputError(value.span, f"The option {name} is an integer from {low} to {high}.")


def claim(lowering: Lowering, clause: t.Clause) -> Claim:
    if clause.keyword == "transformation":
        return local_claims.transformation(lowering, clause)
    if clause.keyword == "lax" and (pair := local_claims.isomonodromic_pair(lowering, clause)):
        return pair
    kind = cast(Literal["solution", "subequation", "integral", "lax"], clause.keyword)
    lowering.words.eigenfunctions = _eigenfunctions(lowering, clause) if kind == "lax" else set()
    try:
        if kind in ("solution", "lax"):
            found = Claim(kind, rules=_rules(lowering, clause))
        elif len(clause.equalities) > 1:
            raise InputError(clause.equalities[1].span, f"Write each {kind} as a statement of its own.")
        else:
            found = Claim(kind, expr=lowering.difference(clause.equalities[0]))
        found = replace(found, where=tuple(lowering.difference(equality) for equality in clause.where))
    finally:
        lowering.words.eigenfunctions = set()
    return _with_conjugates(found, lowering.scope.conjugates) if lowering.scope.conjugates else found


def _eigenfunctions(lowering: Lowering, clause: t.Clause) -> set[str]:
    scope = lowering.scope
    names = set()
    for equality in clause.equalities:
        word = next((node for node in t.descend(equality.left) if isinstance(node, t.Word)), None)
        readings = derivatives(word.text, scope.variables) if word else ()
        name = readings[-1].name if readings else flat(word.text) if word else "I"
        if scope.role(name) or name == "I":
            message = "Expected a derivative of a new function, as in lax psi_xx = ..., psi_t = ..."
            raise InputError(equality.left.span, message)
        names.add(name)
    return names


def _rules(lowering: Lowering, clause: t.Clause) -> tuple[tuple[Expr, Expr], ...]:
    rules: dict[Expr, Expr] = {}
    for equality in clause.equalities:
        left = lowering.expr(equality.left)
        if isinstance(left, Shift) and left.offset == 0:
            left = Name(left.name)
        if clause.keyword == "lax":
            if not (isinstance(left, Derivative) and isinstance(left.operand, Name)):
                raise InputError(equality.left.span, "Expected a derivative, such as psi_xx or psi_t.")
        elif not (isinstance(left, Name) and lowering.scope.varies(left.name)):
            unknowns = list(lowering.scope.unknowns)
            message = f"Expected an unknown ({shorten(', '.join(unknowns))}); a condition goes after 'where'."
            raise InputError(
                equality.left.span, message, *(write(equality.left.span, u) for u in unknowns[:3])
            )
        if left in rules:
            raise InputError(equality.left.span, "This already has a value in the claim.")
        rules[left] = lowering.expr(equality.right or equality.left)
    return tuple(rules.items())


def _with_conjugates(found: Claim, conjugates: dict[str, str]) -> Claim:
    """A solution for A gives that for Abar, its constants being real, under the conjugate conditions."""
    given = dict(found.rules)
    pairs = [(conjugate(left, conjugates), conjugate(value, conjugates)) for left, value in found.rules]
    added = tuple((left, value) for left, value in pairs if left not in given)
    if found.kind != "solution" or not added:
        return found
    where = dict.fromkeys((*found.where, *(conjugate(expr, conjugates) for expr in found.where)))
    return replace(found, rules=found.rules + added, where=tuple(where))
