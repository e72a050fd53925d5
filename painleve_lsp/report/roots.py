"""Lists of roots as people write them, with conjugates as `13/2 ± i√71/2`."""

from __future__ import annotations

from collections.abc import Sequence

from painleve_lsp.model import build
from painleve_lsp.model.expr import Expr, Sum
from painleve_lsp.model.formula import FormulaError, read_formula
from painleve_lsp.model.plain import plain
from painleve_lsp.report.document import Line, Math, joined, line


def listed(roots: Sequence[str]) -> Line:
    items: list[Line] = []
    remaining = list(roots)
    while remaining:
        root = remaining.pop(0)
        if remaining and (both := _pair(root, remaining[0])):
            del remaining[0]
            items.append(both)
        else:
            items.append(line(Math(root)))
    return joined(items)


def _pair(one: str, other: str) -> Line:
    """Both roots at once, if they differ in the sign of one term with a radical or with i."""
    try:
        first, second = (_terms(read_formula(root)) for root in (one, other))
    except FormulaError:
        return ()
    common = [term for term in first if term in second]
    own = [[term for term in terms if term not in common] for terms in (first, second)]
    if not common or len(own[0]) != 1 or own[1] != [build.negate(own[0][0])]:
        return ()
    varying = plain(own[0][0]).removeprefix("-")
    if "sqrt(" not in varying and "I" not in varying.replace("/", "*").split("*"):
        return ()
    return line(Math(plain(build.add(*common))), " ± ", Math(varying))


def _terms(expr: Expr) -> list[Expr]:
    """The terms of a sum that may have a factor or a denominator."""
    coefficient, factors = build.split_coefficient(expr)
    total = next((factor for factor in factors if isinstance(factor, Sum)), None)
    if total is None:
        return [expr]
    others = (factor for factor in factors if factor is not total)
    scale = build.multiply(build.number(coefficient), *others)
    return [_cancelled(build.multiply(term, scale)) for term in total.terms]


def _cancelled(term: Expr) -> Expr:
    coefficient, factors = build.split_coefficient(term)
    kept: list[Expr] = []
    for factor in factors:
        if (inverse := build.power(factor, build.MINUS_ONE)) in kept:
            kept.remove(inverse)
        else:
            kept.append(factor)
    return build.multiply(build.number(coefficient), *kept)
