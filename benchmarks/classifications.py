"""Families with many parameters, whose classification took a paper."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from benchmarks.analysis import sample
from benchmarks.figures import Figure, Run, WrongAnswer, failed
from painleve_lsp.results.block import CHECK, Results

FAMILIES = {
    "KdV6, seven parameters": (
        "u_{6x} + a u_x u_xxxx + b u_xx u_xxx + c u_x^2 u_xx"
        " + d u_tt + e u_xxxt + f u_x u_xt + g u_t u_xx = 0"
    ),
    "The heavy top, six parameters": """
        A p' = (B - C) q r + y0 c - z0 b
        B q' = (C - A) p r + z0 a - x0 c
        C r' = (A - B) p q + x0 b - y0 a
        a' = r b - q c
        b' = p c - r a
        c' = q a - p b
    """,
}

# The heavy top has those of Euler, Lagrange and Kowalevski.
KNOWN_CASES = dict(zip(FAMILIES, (4, 3)))


def _has_cases(count: int) -> Callable[[Results], object]:
    return lambda r: r.test and sum(case.verdict == "pass" for case in r.test.cases) >= count


def classifications(run: Run) -> Iterator[Figure]:
    for what, text in FAMILIES.items():
        try:
            yield run.within_total(what, sample(text, CHECK, _has_cases(KNOWN_CASES[what])).whole, 5)
        except WrongAnswer as error:
            yield failed(what, error)
