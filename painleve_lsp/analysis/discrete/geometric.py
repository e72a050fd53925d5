"""Conditions on sequences that are linear in their logarithms, and conditions on the bases of powers q^n."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product
from math import lcm, prod

from painleve_lsp.algebra.field import Element, normalised
from painleve_lsp.algebra.linear import solve_linear
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.discrete.maps import Map
from painleve_lsp.analysis.discrete.recurrence import Recurrence
from painleve_lsp.formula.text import factored

# The exponents in a closed form are combinations of these functions of n.
_EXPONENTS = (lambda n: 1, lambda n: n, lambda n: (-1) ** (n % 2))
_WRITTEN = ("", "^{n}", "^((-1)^{n})")


def closed_forms(mapping: Map, constants: Iterator[str]) -> dict[str, str]:
    """The general solution of rules that each equate two monomials, or nothing if it has another form.

    The logarithms obey linear recurrences, which are solved by combinations of 1, n and (-1)^n. So
    a[n] a[n+3] = a[n+1] a[n+2] gives a = c1 c2^n c3^((-1)^n) (Ramani, Grammaticos and Hietarinta,
    Discrete versions of the Painlevé equations).
    """
    field, shifts = mapping.field, mapping.recurrence.shifts
    columns = list(product(sorted(mapping.rules), range(len(_EXPONENTS))))
    binomials = [_binomial(mapping, rule.condition) for rule in mapping.rules.values()]
    if not all(binomials) or any(shifts[s].name not in mapping.rules for b in binomials if b for s in b[0]):
        return {}
    equations = [(*binomial, n) for binomial in binomials if binomial for n in range(len(_EXPONENTS))]
    matrix = [
        [
            field(
                sum(
                    k * _EXPONENTS[j](n + shifts[s].offset)
                    for s, k in powers.items()
                    if shifts[s].name == name
                )
            )
            for name, j in columns
        ]
        for powers, _, n in equations
    ]
    kernel = solve_linear(field, matrix).kernel.values()
    order = sum(shifts[rule.last].offset - shifts[rule.first].offset for rule in mapping.rules.values())
    if len(kernel) != order:
        return {}

    vectors = sorted(
        (_whole(vector) for vector in kernel), key=lambda v: max(k for k, c in enumerate(v) if c)
    )
    bases: list[tuple[Element, list[int]]] = [(field.symbol(next(constants)), vector) for vector in vectors]
    for value in dict.fromkeys(value for _, value, _ in equations if value != 1):
        solution = solve_linear(field, matrix, [field(int(v == value)) for _, v, _ in equations])
        exponents = [c.rational() or Fraction(0) for c in solution.particular]
        if any(solution.residuals) or any(k.denominator > 1 for k in exponents):
            return {}
        bases.append((value, list(map(int, exponents))))

    factors: dict[str, list[str]] = {name: [] for name in sorted(mapping.rules)}
    for column, (name, j) in enumerate(columns):
        if (base := prod((b ** vector[column] for b, vector in bases), start=field(1))) != 1:
            written = factored(base)
            power = _WRITTEN[j].format(n=mapping.recurrence.index.name)
            factors[name].append(written + power if written.isidentifier() else f"({written}){power}")
    return {name: "*".join(found) or "1" for name, found in factors.items()}


def _binomial(mapping: Map, condition: Element) -> tuple[dict[Symbol, int], Element] | None:
    """The exponents and the constant c, if the condition is Π term^exponent = c."""
    recurrence = mapping.recurrence
    symbols = recurrence.sequences(condition)
    terms = list(condition.terms(symbols).items())
    if len(terms) != 2 or any(s is recurrence.index or s in recurrence.ratios for s in condition.symbols()):
        return None
    (above, a), (below, b) = terms
    return {s: j - k for s, j, k in zip(symbols, above, below)}, -b / a


def _whole(vector: Sequence[Element]) -> list[int]:
    numbers = [c.rational() or Fraction(0) for c in vector]
    scale = lcm(*(number.denominator for number in numbers))
    return [int(number * scale) for number in numbers]


def on_bases(recurrence: Recurrence, condition: Element, bases: Sequence[Symbol]) -> Iterator[Element]:
    """Polynomials in the bases and the parameters, one of which vanishes if special bases meet the condition.

    A sum of c n^k r^n vanishes for all n only if two of the r are equal, or else every c is zero.
    """
    if recurrence.sequences(condition):
        return
    ratios = recurrence.ratios
    terms = condition.terms([*ratios, recurrence.index])
    rates = [prod(map(pow, ratios.values(), powers), start=condition.field(1)) for powers in terms]
    shortest = min(terms.values(), key=Element.size)
    for value in (shortest, *(a - b for a, b in combinations(dict.fromkeys(rates), 2))):
        for factor, _ in value.factors():
            if len(factor.num) > 1 and set(factor.symbols()).intersection(bases):
                yield normalised(factor)
