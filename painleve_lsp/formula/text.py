"""The plain form of an Element, for the results that hold text."""

from __future__ import annotations

from collections.abc import Iterable

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.text import added, enclosed, monomial_text, power_text
from painleve_lsp.formula import trees
from painleve_lsp.model import build
from painleve_lsp.model.expr import Expr, Sum
from painleve_lsp.model.plain import plain

__all__ = ["added", "enclosed", "factored", "monomial_text", "power_text", "sum_text", "text"]


def text(value: Element) -> str:
    return plain(trees.expanded(value))


def factored(value: Element) -> str:
    return plain(trees.factored(value))


def sum_text(terms: Iterable[tuple[Element, str]]) -> str:
    """The sum of coefficients, each times a text that binds as a power does."""
    return added(*(_term(trees.coefficient(c), monomial) for c, monomial in terms if c))


def _term(coefficient: Expr, monomial: str) -> str:
    if monomial == "1":
        return plain(coefficient)
    if coefficient in (build.ONE, build.MINUS_ONE):
        return monomial if coefficient == build.ONE else f"-{monomial}"
    return (
        f"({plain(coefficient)})*{monomial}"
        if isinstance(coefficient, Sum)
        else f"{plain(coefficient)}*{monomial}"
    )
