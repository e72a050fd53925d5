"""Poles and zeros of Padé approximants of Laurent series (Conte and Musette, The Painlevé Handbook, 3.2.8).

The coefficients of the series are exact. The linear system for the approximant is very ill-conditioned,
so it is solved in ball arithmetic, which also tells when it is singular.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import takewhile

from flint import acb, acb_mat, acb_poly, arb, ctx

from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.ring import Poly, Symbol, evaluated
from painleve_lsp.analysis.evaluate import Evaluator
from painleve_lsp.analysis.local.balance import Balance
from painleve_lsp.analysis.local.expansion import Expansion
from painleve_lsp.analysis.local.search import find_families
from painleve_lsp.analysis.rationalising import rationalised
from painleve_lsp.model.formula import read_formula
from painleve_lsp.model.system import System
from painleve_lsp.results.figures import Pade
from painleve_lsp.results.painleve import Family, Test

ORDER = 30
# Arbitrary leading coefficients and the point stay symbols, so a series may have to stop early.
_LOWEST_ORDER, _MOST_TERMS = 8, 40
_BITS = 1024
_NEWTON_STEPS = 8
# The outermost roots stand for all the singularities beyond them, and would only shrink the picture.
_SHARE_SHOWN = 0.7


def approximants(system: System, test: Test) -> Iterator[Pade]:
    """For the first unknown with a pole, in each family of poles of an ODE with numerical coefficients."""
    if len(system.variables) > 1 or system.parameters or system.functions:
        return
    for balance in find_families(rationalised(system), bounded=False).balances:
        if balance.is_pole and balance.indicial:
            positions = (k for k, family in enumerate(test.families) if _describes(system, family, balance))
            if (position := next(positions, None)) is not None and not test.families[position].conditions:
                yield from _approximant(system, balance, position)


def _describes(system: System, family: Family, balance: Balance) -> bool:
    """Whether the family of the result has the balance's exponents, and its leading coefficients."""
    names = [u.name for u in system.unknowns]
    if family.chart or family.exponents != dict(zip(names, map(str, balance.weights))):
        return False
    values = {family.symbols[u]: c for u, c in zip(names, balance.leading) if u in family.symbols}
    evaluator = Evaluator(system, balance.field, values)
    equations = [read_formula(text, system) for text in family.balance]
    return not any(evaluator.settled(lambda: [evaluator(e) for e in equations]))


def _approximant(system: System, balance: Balance, position: int) -> Iterator[Pade]:
    values: dict[str, Fraction] = {}

    def choose(symbol: Symbol) -> Element:
        return balance.field(values.setdefault(symbol.name, Fraction(1, len(values) + 1)))

    unknown = next(k for k, weight in enumerate(balance.weights) if weight < 0)
    expansion = Expansion(balance, choose)
    if expansion.steps > 1:
        return
    coefficients = (expansion.coefficient(unknown, step) for step in range(2 * ORDER + 1))
    series = list(takewhile(lambda c: len(c.num) <= _MOST_TERMS, coefficients))
    left = {s for c in series for s in c.symbols()} - {root.symbol for root in balance.field.roots}
    free = sorted(
        (s for s in left if s in balance.arbitrary or s.name in system.variables), key=lambda s: s.name
    )
    if len(series) <= 2 * _LOWEST_ORDER or expansion.conditions or len(free) < len(left):
        return
    with ctx.workprec(_BITS):
        point = _point(balance.field, {symbol: acb(choose(symbol).num.coeffs()[0]) for symbol in free})
        numbers = [] if point is None else [_value(term, point) for term in series]
        if not numbers or not all(number.is_finite() for number in numbers) or numbers[0].contains(0):
            return
        order, numerator, denominator = pade(numbers)
        zeros, poles = roots(numerator), roots(denominator)
    if sizes := sorted(map(abs, (*zeros, *poles))):
        radius = 1.001 * sizes[int(_SHARE_SHOWN * len(sizes)) if order >= _LOWEST_ORDER else -1]
        near = [tuple((z.real, z.imag) for z in found if abs(z) <= radius) for found in ((0j, *poles), zeros)]
        chosen = {name: str(value) for name, value in values.items()}
        yield Pade(position, system.unknowns[unknown].name, order, near[0], near[1], chosen)


def _value(value: Element, point: Mapping[Symbol, acb]) -> acb:
    def of(poly: Poly) -> acb:
        return evaluated(poly, acb, lambda slot: point[value.field.at(slot)])

    return of(value.num) if value.den is None else of(value.num) / of(value.den)


def _point(field: Field, free: Mapping[Symbol, acb]) -> dict[Symbol, acb] | None:
    """The free values, and one choice of the algebraic numbers over them. None if there is none."""
    point = dict(free)
    for root in field.roots:
        coefficients = field.minimal(root)
        if any(symbol not in point for c in coefficients for symbol in c.symbols()):
            return None
        minimal = acb_poly([_value(c, point) for c in coefficients])
        if not (found := roots(minimal.coeffs())):
            return None
        z = acb(min(found, key=lambda z: abs(z - root.value) if root.value is not None else -z.real))
        for _ in range(_NEWTON_STEPS):
            z = (z - minimal(z) / minimal.derivative()(z)).mid()
        point[root.symbol] = z * acb(arb(1, arb(2) ** (50 - _BITS)), arb(0, arb(2) ** (50 - _BITS)))
    return point


def pade(series: Sequence[acb]) -> tuple[int, list[acb], list[acb]]:
    """The highest n for which the [n/n] approximant is determined, its numerator and its denominator."""
    for n in range((len(series) - 1) // 2, 0, -1):
        matrix = acb_mat([[series[n + row - column] for column in range(n)] for row in range(n)])
        try:
            solution = matrix.solve(acb_mat([[-series[n + row + 1]] for row in range(n)]))
        except ZeroDivisionError:
            continue
        below = [acb(1), *solution.entries()]
        return n, (acb_poly(below) * acb_poly(list(series[: n + 1]))).coeffs()[: n + 1], below
    return 0, [series[0]], [acb(1)]


def roots(coefficients: Sequence[acb]) -> list[complex]:
    """From the constant term up. That term is nudged, since only simple roots can be isolated."""
    known = [acb(0) if c.contains(0) else c.mid() for c in coefficients]
    known[0] = (known[0] * (1 + arb(10) ** -60)).mid()
    poly = acb_poly(known)
    return [complex(z) for z in poly.roots(tol=1e-14, maxprec=4 * _BITS)] if poly.degree() > 0 else []
