"""A tested family as plain data: its series and conditions, and the terms of the System that they concern."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cache

from msgspec import structs

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.linear import solve_linear
from painleve_lsp.algebra.polyhedra import Form, least_forms
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.local.balance import Balance, NoLog
from painleve_lsp.analysis.local.chart import Chart
from painleve_lsp.analysis.painleve.family import FamilyTest
from painleve_lsp.analysis.painleve.outline import Namer, Outline, outlines
from painleve_lsp.formula.circular import equation
from painleve_lsp.formula.text import factored, power_text, sum_text, text
from painleve_lsp.results.painleve import Condition, Family, TermRef

# Unless `option terms` says otherwise, a series stops at this many terms, or before a longer coefficient.
SHOWN_TERMS = 5
SHOWN_SIZE = 24
# With longer coefficients, in a chart of a PDE or over algebraic functions, a term
# that the test did not need can take minutes.
SWOLLEN_SIZE = 6

# How many orders each term lies below the dominant ones of its relation.
Gaps = dict[TermRef, Fraction]

# The weights of the monomials of a numerator, and of a denominator if there is one.
Weights = tuple[list[Form], list[Form]]


class Describer:
    """Describes each family once for each order that it reaches. `outer` is as for `outlines`."""

    def __init__(self, outer: Mapping[Symbol, Element]) -> None:
        self._outer = outer
        self._weights = cache(_term_weights)
        self._outlines = cache(self._outlined)
        self._described = cache(self._describe)

    def families(self, family: FamilyTest) -> list[Family]:
        return self._described(family, family.order)

    def _outlined(self, balance: Balance) -> tuple[list[Outline], Gaps]:
        def order(parts: Weights) -> Fraction:
            least = least_forms(parts[0], balance.weights)[0]
            return least - least_forms(parts[1], balance.weights)[0] if parts[1] else least

        if balance.chart.given:  # the System's terms have no order in these coordinates
            return list(outlines(balance, self._outer)), {}
        relations, terms = self._weights(balance.chart)
        wholes = [order(parts) for parts in relations]
        gaps = {ref: order(parts) - wholes[ref[0]] for ref, parts in terms.items()}
        return list(outlines(balance, self._outer)), gaps

    def _describe(self, family: FamilyTest, order: int | None) -> list[Family]:
        balance, found = family.balance, []
        entries, gaps = self._outlines(balance)
        for outline in entries:
            series = _series(family, outline.plain)
            conditions = (_condition(balance, met, outline.plain, gaps) for met in family.conditions)
            free = [s for component in balance.chart.history for s in component.free]
            free += family.expansion.free if family.expansion else balance.arbitrary
            found.append(
                structs.replace(
                    outline.family,
                    status=family.status,
                    conditions=tuple({(c.expr, c.index, c.order): c for c in conditions}.values()),
                    series=series,
                    free=tuple(dict.fromkeys(s.name for s in free)),
                    dominant=tuple(ref for ref, gap in gaps.items() if gap <= 0),
                    simplified=family.is_simplified,
                    order=order if family.is_perturbable else None,
                )
            )
        return found


def _term_weights(chart: Chart) -> tuple[list[Weights], dict[TermRef, Weights]]:
    """Those of each relation, and of each term."""

    def both(value: Element) -> Weights:
        return chart.weights(value.numerator()), [] if value.den is None else chart.weights(
            value.denominator()
        )

    rows = enumerate(chart.equations.terms)
    terms = {(r, t): both(term) for r, row in rows for t, term in enumerate(row) if term}
    return [both(e) for e in chart.equations.relations], terms


def _condition(balance: Balance, met: NoLog, plain: Namer, gaps: Gaps) -> Condition:
    equations = balance.chart.equations
    names = equations.given(met.value.numerator())
    terms = []
    for (r, t), gap in gaps.items():
        own = equations.given(equations.terms[r][t])
        if (own & names if own else gap > 0) and (met.order or gap <= met.index):
            terms.append((r, t))
    return Condition(
        index=str(met.index),
        order=met.order,
        expr=factored(equation(plain(met.value))),
        terms=tuple(terms),
        names=tuple(sorted(names)),
        logarithm=_logarithm(balance, met, plain),
        at_infinity=not met.right,
    )


def _logarithm(balance: Balance, met: NoLog, plain: Namer) -> dict[str, str]:
    """The term L χ^(p + j) log χ, where P(j) L = 0 and P'(j) L + Q lies in the range of P(j)."""
    if not met.right or balance.matrix is None:
        return {}
    chart, chi, j = balance.chart, balance.chart.frame.chi.name, balance.index_symbol
    matrix, zeros = balance.matrix_at(met.index), [balance.field(0)] * chart.size
    slopes = [[e.partial(j).subs({j: met.index}) for e in row] for row in balance.matrix]
    rows = [*([*a, *b] for a, b in zip(slopes, matrix)), *([*row, *zeros] for row in matrix)]
    found = solve_linear(balance.field, rows, [*met.right, *zeros])
    parts = () if found.residuals else zip(chart.names, found.particular, balance.weights)
    return {u: sum_text([(plain(c), _logged(chi, p + met.index, Fraction(1)))]) for u, c, p in parts if c}


def _logged(chi: str, exponent: Fraction | str, power: Fraction) -> str:
    factors = (power_text(chi, exponent), power_text(f"log({chi})", power))
    return "*".join(f for f in factors if f != "1") or "1"


def _series(family: FamilyTest, plain: Namer) -> dict[str, str]:
    balance, chi, found = family.balance, family.balance.chart.frame.chi.name, {}
    for k, name in enumerate(balance.chart.names):
        offsets = [o for o in balance.chart.offsets if o.unknown == k and o.power is None]
        terms = list(_terms(family, k))
        if not terms:
            exponent = balance.exponents[k].rational()
            power = text(plain(balance.exponents[k])) if exponent is None else exponent
            terms = [(balance.leading[k], _logged(chi, power, dict(balance.logs).get(k, Fraction(0))))]
        logs = ((o.coefficient, f"log({chi})") for o in offsets)
        found[name] = sum_text((plain(c), monomial) for c, monomial in (*logs, *terms) if c)
    return found


def _terms(family: FamilyTest, unknown: int) -> Iterator[tuple[Element, str]]:
    """The first terms, as far as they are free of logarithms."""
    expansion, balance = family.expansion, family.balance
    if expansion is None or family.order is None:
        return
    asked, shown = balance.chart.equations.system.options.terms, 0
    count = int(max([Fraction(3), *balance.indices]) * expansion.steps) + 1
    sizes = (len(m.coefficient.num) for relation in balance.chart.relations for m in relation)
    is_nested = balance.chart.frame.along or any(root.degree > 2 for root in balance.field.roots)
    if balance.chart.offsets and is_nested and max(sizes) > SWOLLEN_SIZE:
        count = min(count, expansion.known)
    for step in range(asked or count):
        index, value = Fraction(step, expansion.steps), expansion.coefficient(unknown, step)
        failed = any(c.index <= index and not c.order for c in expansion.conditions)
        if failed or (not asked and step and (shown == SHOWN_TERMS or len(value.num) > SHOWN_SIZE)):
            return
        shown += bool(value)
        yield value, power_text(balance.chart.frame.chi.name, balance.weights[unknown] + index)
