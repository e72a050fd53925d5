"""The statements that restrict the Painlevé test: `family`, `without` and `manifold`."""

from __future__ import annotations

from fractions import Fraction

from painleve_lsp.model import build
from painleve_lsp.model.expr import Expr, Name, Number, Power, Product
from painleve_lsp.model.lowering import Lowering
from painleve_lsp.model.system import LeadingTerm, Restriction
from painleve_lsp.model.walk import names
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.source import InputError

_CHI = Name("chi")


def restriction(lowering: Lowering, clause: t.Clause) -> Restriction:
    if clause.keyword == "manifold":
        return Restriction("manifold", position=_position(lowering, clause))
    terms = tuple(_leading_term(lowering, equality) for equality in clause.equalities)
    return Restriction("family" if clause.keyword == "family" else "without", terms)


def _position(lowering: Lowering, clause: t.Clause) -> Expr:
    first, *others = lowering.scope.variables
    equality = clause.equalities[0]
    if not others:
        raise InputError(clause.span, "An ordinary differential equation has no singular manifold.")
    position = lowering.expr(equality.right or equality.left)
    is_explicit = lowering.expr(equality.left) == Name(first) and len(clause.equalities) == 1
    if not is_explicit or names(position) & {first, *lowering.scope.unknowns}:
        message = (
            f"Give {first} as a function of the other variables, as in manifold {first} = c*{others[-1]}."
        )
        raise InputError(clause.span, message)
    return position


def _leading_term(lowering: Lowering, equality: t.Equality) -> LeadingTerm:
    unknown, value = lowering.expr(equality.left), lowering.expr(equality.right or equality.left)
    if not (isinstance(unknown, Name) and unknown.name in lowering.scope.unknowns):
        raise InputError(equality.left.span, "Expected an unknown, as in family u = u_0/chi^2.")
    exponent, others = Fraction(0), []
    for factor in value.factors if isinstance(value, Product) else (value,):
        if factor == _CHI:
            exponent += 1
        elif isinstance(factor, Power) and factor.base == _CHI and isinstance(factor.exponent, Number):
            exponent += factor.exponent.value
        else:
            others.append(factor)
    if names(*others) & {_CHI.name, *lowering.scope.unknowns}:
        raise InputError(equality.span, "Expected a coefficient times a rational power of chi.")
    return LeadingTerm(unknown.name, build.multiply(*others), exponent)
