"""Sums, products and quotients of polynomials, in their shortest plain form.

Polynomials are elements in the working symbols t and s, which the text of a function then replaces.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from math import gcd

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.printing import content
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.text import added, enclosed, normalised, power_text, text
from painleve_lsp.analysis.solutions.locus import symbol


def placeholders(field: Field) -> tuple[Symbol, Symbol]:
    return symbol(field, "t"), symbol(field, "s")


def is_complex(formula: str) -> bool:
    return re.search(r"\bI\b", formula) is not None


def shortest(*formulas: str) -> str:
    return min(formulas, key=len)


def scaled(coefficient: Element, above: Sequence[str], below: Sequence[str] = ()) -> str:
    """The coefficient times and over texts that bind as powers do, as in `3*b*tanh(x)/(4*nu)`."""
    if not coefficient:
        return "0"
    number = content(coefficient.num) / content(coefficient.denominator().num)
    radicands = {
        f: int(m[1]) for f, _ in coefficient.factors() if (m := re.fullmatch(r"sqrt\((\d+)\)", str(f)))
    }
    radicand = 1
    sides: list[list[str]] = []
    for other in radicands.values():
        shared = gcd(radicand, other)
        number, radicand = number * shared, radicand * other // shared**2
    for part, whole, texts in (
        (coefficient, number.numerator, above),
        (coefficient.denominator(), number.denominator, below),
    ):
        factors = sorted((f for f in part.factors() if f[0] not in radicands), key=lambda f: len(f[0].num))
        powers = (power_text(enclosed(text(f)), k) for f, k in factors)
        numbers = [str(abs(whole))] * (abs(whole) > 1) + [f"sqrt({radicand})"] * (radicand > 1 and not sides)
        sides.append([*numbers, *powers, *texts])
    top, bottom = ("*".join(side) or "1" for side in sides)
    if number == 1 and len(sides[0]) == 1 and not sides[1] and top == f"({text(coefficient)})":
        return text(coefficient)
    return (
        "-" * (number < 0) + top + ("" if not sides[1] else f"/({bottom})" if sides[1][1:] else f"/{bottom}")
    )


def expanded(value: Element, names: Mapping[Symbol, str]) -> str:
    """Term by term, with these texts for the symbols, and high powers of the first of them first."""
    terms = sorted(value.terms(list(names)).items(), reverse=True)
    powers = ([power_text(f, k) for f, k in zip(names.values(), m) if k][::-1] for m, _ in terms)
    return added(*(scaled(c, monomial) for (_, c), monomial in zip(terms, powers)))


def product(above: Element, below: Element, names: Mapping[Symbol, str]) -> str:
    """A quotient of polynomials in the symbols, each as a product of its factors."""
    coefficient, sides = _leading(above, names) / _leading(below, names), []
    for part, sign in ((above, 1), (below, -1)):
        side = []
        for factor, power in sorted(part.factors(), key=lambda f: len(f[0].num)):
            if any(factor.degree(s) for s in names):
                monic = factor / _leading(factor, names)
                factor = min(factor, normalised(monic), key=lambda f: len(text(f)))
                factor = -factor if expanded(factor, names).startswith("-") else factor
                coefficient /= _leading(factor, names) ** (sign * power)
                side.append(power_text(enclosed(expanded(factor, names)), power))
        sides.append(side)
    return scaled(coefficient, *sides)


def _leading(value: Element, names: Mapping[Symbol, str]) -> Element:
    terms = value.terms(list(names))
    return terms[max(terms)] if terms else value


def polynomial(value: Element, names: Mapping[Symbol, str]) -> str:
    """Term by term, or as a product if that is much shorter."""
    plain = expanded(value, names)
    if len(value.terms(list(names))) < 2:
        return plain
    factors = product(value, value.field(1), names)
    return factors if len(factors) < 0.8 * len(plain) else plain


def _names(field: Field, first: str, second: str) -> dict[Symbol, str]:
    t, s = placeholders(field)
    return {s: second, t: first}


def quotient(above: Element, below: Element, first: str, second: str = "") -> str:
    """With these texts for t and s."""
    names = _names(below.field, first, second)
    if any(below.degree(s) for s in names):
        return product(above, below, names)
    return polynomial(above / below, names)


def mixed(above: Element, below: Element, first: str, second: str = "") -> str:
    """A quotient by a polynomial in t, with its polynomial part taken out if that is shorter."""
    t, s = placeholders(below.field)
    lead = below.coefficients(t)[-1]
    even = above.subs({s: 0}) / lead
    whole = univariate.divide(even.coefficients(t), univariate.monic(below.coefficients(t)))[0]
    if not whole or not below.degree(t):
        return quotient(above, below, first, second)
    part = univariate.evaluate(whole, below.field(t))
    apart = added(quotient(part, part.field(1), first), quotient(above - part * below, below, first, second))
    return shortest(quotient(above, below, first, second), apart)


def homographic(value: Element, degree: int, above: Element, below: Element) -> Element:
    """A polynomial in t at above/below, times below^degree."""
    coefficients = value.coefficients(placeholders(value.field)[0])
    return value.field.dot((c, above**k * below ** (degree - k)) for k, c in enumerate(coefficients))


def linear_form(coefficients: Sequence[Element], variables: Sequence[str]) -> str:
    return added(*(scaled(c, [v]) for c, v in zip(coefficients, variables)))
