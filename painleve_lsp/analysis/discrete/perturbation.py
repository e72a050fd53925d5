"""The perturbation of the continuum limit (Conte and Musette, A new method to test discrete Painlevé
equations; The Painlevé handbook, 7.3.3).

With u = Σ h^m u^(m) and u^(0) a Laurent series of the limit, each u^(m) solves its linearised equation
with a right-hand side, and must have no logarithm. The poles of u^(m) rise by at most some L at each
order, so that with h = η χ^L everything is a polynomial in η and χ.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from math import prod

from msgspec import structs

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, normalised
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.jets import isolated
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.algebra.univariate import truncated
from painleve_lsp.analysis.discrete.continuum import STEP, Scheme
from painleve_lsp.analysis.local.balance import Balance
from painleve_lsp.analysis.local.expansion import Expansion
from painleve_lsp.analysis.local.search import find_families
from painleve_lsp.analysis.reading import Unreadable, read
from painleve_lsp.formula import trees
from painleve_lsp.formula.text import factored, text
from painleve_lsp.model.system import Relation
from painleve_lsp.results.discrete import Continuum, Gap
from painleve_lsp.results.painleve import Condition


def perturbed(scheme: Scheme, limit: Continuum) -> Continuum:
    """For a scalar limit, at each Fuchsian family of poles with integer indices. The others are gaps."""
    if len(scheme.terms) > 1:
        return structs.replace(limit, gaps=(Gap("perturbation", limit="the limit is a system"),))
    try:
        return _perturbed(scheme, limit)
    except Unreadable:
        return structs.replace(limit, gaps=(Gap("perturbation", limit="the limit could not be tested"),))
    except GaveUp as error:
        return structs.replace(limit, gaps=(Gap("perturbation", limit=str(error)),))


def _perturbed(scheme: Scheme, limit: Continuum) -> Continuum:
    relation = Relation((trees.expanded(normalised(scheme.terms[0][0])),))
    system = replace(scheme.system, relations=(relation,))
    balances = find_families(read(system, scheme.field), bounded=False).balances
    families = [_Family(scheme, b) for b in balances if _is_fuchsian_pole(b)]
    if len(families) < sum(not b.analytic for b in balances):
        others = "some families are not poles with integer indices"
        limit = structs.replace(limit, gaps=(Gap("perturbation", limit=others),))
    if not families:
        return limit
    found = [condition for family in families for condition in family.conditions()]
    parameters = [scheme.field.ring.symbol(name) for name in system.parameters if name != STEP]
    equations = [
        c
        for _, order, value in found
        for c in value.terms([s for s in value.symbols() if _is_arbitrary(value, s, parameters)]).values()
        if order
    ]
    essential = [family.leading for family in families]
    components = solve(scheme.field, equations, parameters, essential) if equations else []
    return Continuum(
        limit.step,
        limit.variable,
        limit.equations,
        len(scheme.terms[0]) - 1,
        tuple(Condition(str(index), order, factored(value)) for index, order, value in dict.fromkeys(found)),
        tuple(tuple(map(text, component.equations)) for component in components),
        limit.gaps,
    )


def _is_fuchsian_pole(balance: Balance) -> bool:
    if not balance.is_pole or not balance.fuchsian:
        return False
    return not balance.other_factors and all(index.denominator == 1 for index in balance.indices)


def _is_arbitrary(value: Element, symbol: Symbol, parameters: list[Symbol]) -> bool:
    return not dependencies(value.field(symbol)).issubset(parameters)


class _Family:
    """`rows[m][c]` is the coefficient of h^m χ^(p + c - L m) in the unknown."""

    def __init__(self, scheme: Scheme, balance: Balance) -> None:
        self.balance = balance
        self.field = field = balance.field
        self.variable = scheme.system.variables[0]
        self.unknown = scheme.system.unknowns[0].name
        self.functions = {f.name for f in scheme.system.functions}
        self.terms = [field(term) for term in scheme.terms[0]]
        self.power = int(balance.weights[0])
        self.chi, self.eta = field.ring.symbol("#chi"), field.ring.symbol("#eta")
        lowest = {k: min(w for w, _, _ in self._monomials(term)) for k, term in enumerate(self.terms) if term}
        self.lowest = lowest[0]
        self.rise = max([1, *(-((weight - self.lowest) // k) for k, weight in lowest.items() if k)])
        self.size = max(int(max(balance.indices)), 0) + self.rise * (len(self.terms) - 1) + 1
        if self.size > limits.PERTURBATION_COLUMNS.most:
            raise GaveUp(f"more than {limits.PERTURBATION_COLUMNS.most} terms of a series")
        self.rows: list[list[Element]] = []

    @property
    def leading(self) -> Element:
        """Nonzero while the family exists."""
        value = self.balance.leading[0]
        return self.balance.named(value.numerator() * value.denominator()).numerator()

    def conditions(self) -> Iterator[tuple[int, int, Element]]:
        """Index, order and value. A condition of the limit on a function is imposed on the later ones."""
        expansion = Expansion(self.balance)
        self.rows = [[expansion.coefficient(0, c) for c in range(self.size)]]
        found = [(int(c.index), 0, c.value) for c in expansion.conditions]
        ruled = self.field
        for _, _, value in found:
            jets = [s for s in value.symbols() if s.base in self.functions]
            top = max(jets, key=lambda s: len(s.orders), default=None)
            if top is not None and (solved := isolated(value, top)) is not None:
                ruled = ruled.with_rules({top: solved})
        self.rows = [[self.field(ruled.rewritten(c)) for c in self.rows[0]]]
        slopes = {
            len(jet.orders): self._series(self.terms[0].partial(jet), self.power - len(jet.orders), 0)
            for jet in self._jets(self.terms[0])
        }
        for order in range(1, len(self.terms)):
            later = ((index, self.field(ruled.rewritten(value))) for index, value in self._row(order, slopes))
            found += [(index, order, value) for index, value in later if value]
        return ((index, order, normalised(self.balance.named(value))) for index, order, value in found)

    def _row(self, order: int, slopes: dict[int, list[Element]]) -> list[tuple[int, Element]]:
        """Solve for u^(order). Its arbitrary coefficients only rename those of u^(0), so they are zero."""
        parts = [self._series(self.terms[k], self.rise * k, order - k) for k in range(order + 1)]
        row: list[Element] = []
        conditions = []
        for column in range(self.size):
            earlier = (
                (slope[column - c], self._derivative(value, order, c, d))
                for d, slope in slopes.items()
                for c, value in enumerate(row)
            )
            rest = sum((part[column] for part in parts), self.field.dot(earlier))
            indicial = self.field.dot(
                (s[0], self._derivative(self.field(1), order, column, d)) for d, s in slopes.items()
            )
            if not indicial:
                conditions.append((column - self.rise * order, rest))
            row.append(-rest / indicial if indicial else indicial)
        self.rows.append(row)
        return conditions

    def _derivative(self, value: Element, order: int, column: int, times: int) -> Element:
        power = self.power + column - self.rise * order
        return value * prod(range(power, power - times, -1))

    def _jets(self, value: Element) -> list[Symbol]:
        return [s for s in value.symbols() if s.base == self.unknown]

    def _monomials(self, value: Element) -> Iterator[tuple[int, list[int], Element]]:
        """The power of χ, the orders of the derivatives multiplied, and the coefficient."""
        jets = self._jets(value)
        for powers, coefficient in value.terms(jets).items():
            orders = [len(jet.orders) for jet, k in zip(jets, powers) for _ in range(k)]
            yield sum(self.power - d for d in orders), orders, coefficient

    def _series(self, value: Element, shift: int, order: int) -> list[Element]:
        """The coefficient of η^order in χ^(shift - lowest) times the value, on the rows known so far."""
        field, chi, eta = self.field, self.field(self.chi), self.field(self.eta)
        jets = {
            d: field.dot(
                (self._derivative(c, m, column, d), eta**m * chi**column)
                for m, row in enumerate(self.rows[: order + 1])
                for column, c in enumerate(row)
                if c
            )
            for d in (len(jet.orders) for jet in self._jets(value))
        }
        total = field(0)
        for weight, orders, coefficient in self._monomials(value):
            term = self._taylor(coefficient) * chi ** (weight + shift - self.lowest)
            for d in orders:
                term = truncated(truncated(term * jets[d], self.chi, self.size), self.eta, order + 1)
                if len(term.num) > limits.PERTURBATION_TERMS.most:
                    raise GaveUp(f"more than {limits.PERTURBATION_TERMS.most} terms")
            total += term
        found = total.terms([self.eta, self.chi])
        return [found.get((order, column), field(0)) for column in range(self.size)]

    def _taylor(self, coefficient: Element) -> Element:
        total = self.field(0)
        for k in range(self.size):
            if not coefficient:
                break
            total += coefficient * self.field(self.chi) ** k
            coefficient = self.field(coefficient).diff(self.variable) / (k + 1)
        return total
