"""Sums, products and quotients of polynomials, as the trees of their shortest forms.

Polynomials are elements in the working symbols t, s and d, for which the trees of functions are then put.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.field import Element, Field, normalised
from painleve_lsp.algebra.ring import Symbol, content
from painleve_lsp.formula import trees
from painleve_lsp.formula.trees import Names, factored, is_negative
from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Expr, Name, Sum
from painleve_lsp.model.plain import plain


def tree(value: Element) -> Expr:
    return trees.expanded(value)


def symbol(field: Field, name: str) -> Symbol:
    """A working constant. The mark keeps it apart from every name that a user can write."""
    return field.ring.symbol("#" + name)


def is_working(constant: Symbol) -> bool:
    return constant.name[0] == "#"


def placeholders(field: Field) -> tuple[Symbol, Symbol]:
    return symbol(field, "t"), symbol(field, "s")


def generators(field: Field) -> tuple[Symbol, Symbol, Symbol]:
    """The placeholders, and the third that Jacobi's functions need."""
    return *placeholders(field), symbol(field, "d")


def length(formula: Expr) -> int:
    return len(plain(formula))


def shortest(*formulas: Expr) -> Expr:
    return min(formulas, key=length)


def compact(value: Element) -> Expr:
    return shortest(factored(value), tree(value))


def call(function: str, *arguments: Expr) -> Expr:
    return Call(function, arguments)


def raised(base: Expr, exponent: int) -> Expr:
    return build.power(base, build.number(exponent))


def scaled(coefficient: Element, *factors: Expr) -> Expr:
    """The factored coefficient times the factors, as in `3*b*tanh(x)/(4*nu)`, with one root of a number."""
    if not coefficient:
        return build.ZERO
    number = content(coefficient.num) / content(coefficient.denominator().num)
    radicand, powers = 1, []
    for part, sign in ((coefficient, 1), (coefficient.denominator(), -1)):
        for factor, power in sorted(part.factors(), key=lambda f: len(f[0].num)):
            formula = _factor_tree(factor)
            if other := _whole_radicand(formula):
                shared = gcd(radicand, other)
                number, radicand = number * shared, radicand * other // shared**2
            else:
                powers.append(raised(formula, power * sign))
    root = [call("sqrt", build.number(radicand))] if radicand > 1 else []
    return build.multiply(build.number(number), *root, *powers, *factors)


def _factor_tree(factor: Element) -> Expr:
    """Most factors are single symbols."""
    return (
        trees.generator(factor.symbols()[0])
        if len(factor.num) == 1 and not factor.field.chains
        else tree(factor)
    )


def _whole_radicand(formula: Expr) -> int | None:
    is_root = isinstance(formula, Call) and formula.function == "sqrt"
    return build.integer(formula.arguments[0]) if is_root and isinstance(formula, Call) else None


def expanded(value: Element, names: Names) -> Expr:
    """Term by term, with high powers of the first of the symbols first."""
    terms = sorted(value.terms(list(names)).items(), reverse=True)
    monomials = ([raised(f, k) for f, k in zip(names.values(), powers)][::-1] for powers, _ in terms)
    return build.add(*(scaled(c, *monomial) for (_, c), monomial in zip(terms, monomials)))


def positively(value: Element, names: Names) -> Element:
    """The polynomial or its opposite: the one that begins without a minus sign."""
    return -value if is_negative(scaled(_leading(value, names))) else value


def product(above: Element, below: Element, names: Names) -> Expr:
    """A quotient of polynomials in the symbols, each as a product of its factors."""
    coefficient, powers = _leading(above, names) / _leading(below, names), []
    for part, sign in ((above, 1), (below, -1)):
        for factor, power in sorted(part.factors(), key=lambda f: len(f[0].num)):
            if any(factor.degree(s) for s in names):
                monic = normalised(factor / _leading(factor, names))
                factor = positively(min(factor, monic, key=lambda f: len(str(f))), names)
                coefficient /= _leading(factor, names) ** (sign * power)
                powers.append(raised(expanded(factor, names), power * sign))
    return scaled(coefficient, *powers)


def monic_product(value: Element, names: Names) -> Expr:
    """A polynomial in the symbols, as its leading coefficient times its monic factors."""
    factors = [(f / _leading(f, names), k) for f, k in value.factors() if any(map(f.degree, names))]
    ordered = sorted(factors, key=lambda factor: -factor[1])
    return scaled(_leading(value, names), *(raised(expanded(f, names), k) for f, k in ordered))


def _leading(value: Element, names: Names) -> Element:
    terms = value.terms(list(names))
    return terms[max(terms)] if terms else value


def polynomial(value: Element, names: Names) -> Expr:
    """Term by term, or as a product if that is much shorter."""
    terms = expanded(value, names)
    if len(value.terms(list(names))) < 2:
        return terms
    factors = product(value, value.field(1), names)
    return factors if length(factors) < 0.8 * length(terms) else terms


def quotient(above: Element, below: Element, *functions: Expr) -> Expr:
    """With these functions for t, s and d."""
    names = dict(reversed(list(zip(generators(below.field), functions))))
    if any(below.degree(s) for s in names):
        return product(above, below, names)
    return polynomial(above / below, names)


def mixed(above: Element, below: Element, *functions: Expr) -> Expr:
    """A quotient by a polynomial in t, with its polynomial part taken out if that is no longer."""
    t, *others = generators(below.field)
    whole = quotient(above, below, *functions)
    if not below.degree(t) or any(below.degree(s) for s in others):
        return whole
    even = above.subs(dict.fromkeys(others, 0)) / below.coefficients(t)[-1]
    entire = univariate.divide(even.coefficients(t), univariate.monic(below.coefficients(t)))[0]
    if not entire:
        return whole
    part = univariate.evaluate(entire, below.field(t))
    rest = quotient(above - part * below, below, *functions)
    return shortest(whole, build.add(quotient(part, part.field(1), *functions), rest))


def homographic(value: Element, degree: int, above: Element, below: Element) -> Element:
    """A polynomial in t at above/below, times below^degree."""
    coefficients = value.coefficients(placeholders(value.field)[0])
    return value.field.dot((c, above**k * below ** (degree - k)) for k, c in enumerate(coefficients))


def linear_form(coefficients: Sequence[Element], variables: Sequence[str]) -> Expr:
    return build.add(*(scaled(c, Name(v)) for c, v in zip(coefficients, variables)))


def inequality(positive: Element) -> tuple[Expr, str, Expr]:
    """`positive > 0`, with each term on the side where it has no minus sign, or as a product if shorter."""
    positive = normalised(positive) * (1 if content(positive.num) > 0 else -1)
    expansion, factors = tree(positive), scaled(positive)
    terms = expansion.terms if isinstance(expansion, Sum) else (expansion,)
    if len(terms) > 2 and length(factors) < length(expansion):
        return (
            (build.negate(factors), "<", build.ZERO) if is_negative(factors) else (factors, ">", build.ZERO)
        )
    larger = build.add(*(term for term in terms if not is_negative(term)))
    smaller = build.add(*(build.negate(term) for term in terms if is_negative(term)))
    return (larger, ">", smaller) if build.integer(larger) is None else (smaller, "<", larger)
