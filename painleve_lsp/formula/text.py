"""The plain form of an Element, for the results that hold text."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from painleve_lsp.algebra.field import Element
from painleve_lsp.formula import trees
from painleve_lsp.model import build
from painleve_lsp.model.expr import Expr, Number, Sum
from painleve_lsp.model.plain import plain


def text(value: Element) -> str:
    return plain(trees.expanded(value))


def factored(value: Element) -> str:
    return plain(trees.factored(value))


def power_text(base: str, exponent: Fraction | int | str) -> str:
    if exponent in (0, 1):
        return base if exponent else "1"
    return f"{base}^{exponent}" if str(exponent).isdigit() else f"{base}^({exponent})"


def monomial_text(powers: Iterable[tuple[str, int]]) -> str:
    return "*".join(power_text(base, exponent) for base, exponent in powers if exponent) or "1"


def added(*formulas: str) -> str:
    return " + ".join(f for f in formulas if f != "0").replace("+ -", "- ") or "0"


def sum_text(terms: Iterable[tuple[Element, str]]) -> str:
    """The sum of coefficients, each times a text that binds as a power does."""
    return added(*(_term(trees.coefficient(c), monomial) for c, monomial in terms if c))


def _term(coefficient: Expr, monomial: str) -> str:
    if monomial == "1":
        return plain(coefficient)
    if isinstance(coefficient, Number) and coefficient in (build.ONE, build.MINUS_ONE):
        return monomial if coefficient == build.ONE else f"-{monomial}"
    if isinstance(coefficient, Sum):
        return f"({plain(coefficient)})*{monomial}"
    return f"{plain(coefficient)}*{monomial}"
