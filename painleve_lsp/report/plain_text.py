"""Formulas in the plain form, looked into and put together as strings: the report has no algebra."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

NAME = re.compile(r"[A-Za-z]\w*")


def mentions(expr: str, name: str) -> bool:
    """Whether the name occurs in a formula, bare or differentiated."""
    pattern = re.compile(rf"{re.escape(name)}(_[a-z]+)?")
    return any(pattern.fullmatch(found) for found in NAME.findall(expr))


def _term_ends(expr: str) -> list[int]:
    """Where each outermost term but the last ends."""
    depth, ends = 0, []
    for position, sign in enumerate(expr):
        depth += (sign == "(") - (sign == ")")
        if sign in "+-" and depth == 0 and position > 0:
            ends.append(position)
    return ends


def is_sum(expr: str) -> bool:
    return bool(_term_ends(expr))


def first_terms(expr: str, length: int | None) -> str:
    if length is None or len(expr) <= length or not (ends := _term_ends(expr)):
        return expr
    return expr[: max((end for end in ends if end <= length), default=ends[0])].rstrip()


def monomial(coefficient: str, base: str, exponent: str) -> str:
    if exponent == "0":
        return coefficient
    power = base if exponent == "1" else f"{base}^({exponent})"
    if coefficient in ("1", "-1"):
        return coefficient[:-1] + power
    return f"({coefficient})*{power}" if is_sum(coefficient) else f"{coefficient}*{power}"


def polynomial(terms: Iterable[tuple[object, str, int]]) -> str:
    """The sum of coefficients times powers."""
    parts = (monomial(str(c), base, str(power)) for c, base, power in terms if str(c) != "0")
    return " + ".join(parts).replace("+ -", "- ") or "0"


def in_powers(coefficients: Sequence[object], variable: str) -> str:
    """The polynomial with these coefficients, the highest power first."""
    return polynomial((c, variable, len(coefficients) - k) for k, c in enumerate(coefficients, 1))
