"""A System's relations as differential polynomials, ready for the analyses."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property

from painleve_lsp.algebra import jets
from painleve_lsp.algebra.elementary import UnknownFunction
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import dependencies, exponent_of
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.evaluate import Evaluator, base_field
from painleve_lsp.formula.text import text
from painleve_lsp.model import document
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Problem
from painleve_lsp.results.painleve import TermRef


class Unreadable(Exception):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.problem = problem


@dataclass(frozen=True, eq=False)
class Equations:
    """`written` are the relations as read. The rest is rational in the unknowns and their derivatives.

    Where `rates` has k for an unknown u, the symbol u stands for exp(k*u) in all but `written`; and
    likewise for the function that `meanings` has.
    `terms` are the System's terms, and `polynomials` the numerators of their sums, without repeated
    factors or factors that only give constant solutions.
    """

    system: System
    field: Field
    written: list[Element]
    terms: list[list[Element]]
    relations: list[Element]
    polynomials: list[Element]
    rates: dict[str, Element]
    nonzero: list[Element]
    meanings: Mapping[str, Element] = dataclasses.field(default_factory=dict)

    @cached_property
    def unknowns(self) -> tuple[str, ...]:
        return tuple(u.name for u in self.system.unknowns)

    def unknown(self, name: str) -> Element:
        return self.field.symbol(name, self.system.unknowns[self.unknowns.index(name)].variables)

    def jets(self, value: Element) -> list[Symbol]:
        """The unknowns and derivatives of unknowns in the element."""
        return jets.jets(value, self.unknowns)

    def given(self, value: Element) -> set[str]:
        """The parameters and functions in the element, be they under a radical or an elementary function."""
        return {s.base for s in dependencies(value)} & self.coefficients

    @cached_property
    def coefficients(self) -> set[str]:
        return {*self.system.parameters, *(f.name for f in self.system.functions)}

    @cached_property
    def changes(self) -> dict[str, str]:
        """What the symbol of an unknown stands for, where that is not the unknown itself."""
        return {u: text(self.restored(self.unknown(u))) for u in (*self.rates, *self.meanings)}

    def restored(self, value: Element) -> Element:
        """For writing only: the element with what the symbols of the unknowns stand for."""
        table = {}
        for jet in self.jets(value):
            if jet.base in self.meanings:
                table[jet] = self.meanings[jet.base].diff(*jet.orders)
            elif jet.base in self.rates:
                exponent = self.rates[jet.base] * self.unknown(jet.base)
                ratio = self.field(1)  # a derivative of the exponential, over the exponential
                for variable in jet.orders:
                    ratio = ratio.diff(variable) + ratio * exponent.diff(variable)
                table[jet] = ratio * self.field.applied("exp", exponent)
        return value.subs(table)

    @cached_property
    def order(self) -> int:
        """The sum of the orders of the unknowns."""
        return sum(len(top.orders) for top in jets.leaders(self.polynomials, self.unknowns))

    @property
    def is_ode(self) -> bool:
        return len(self.system.variables) == 1

    @cached_property
    def is_autonomous(self) -> bool:
        coefficients = (c for p in self.polynomials for c in p.terms(self.jets(p)).values())
        return not any(c.diff(v) for c in coefficients for v in self.system.variables)

    @cached_property
    def linear(self) -> bool:
        is_changed = self.rates or self.meanings
        return not is_changed and all(jets.is_linear(p, self.unknowns) for p in self.polynomials)


def read(
    system: System, field: Field | None = None, values: Mapping[str, Element] | None = None
) -> Equations:
    """Evaluate the relations, with `values` for some parameters or functions. Raises Unreadable."""
    return rational(evaluated(system, field, values))


def evaluated(
    system: System, field: Field | None = None, values: Mapping[str, Element] | None = None
) -> Equations:
    """The first half of `read`: the relations may still hold any function of the unknowns."""
    if system.lattice:
        raise Unreadable(Problem("lattice"))
    evaluator = Evaluator(system, field or base_field(system), values)

    def everything() -> tuple[list[list[Element]], list[Element]]:
        terms: list[list[Element]] = [[] for _ in system.relations]
        for r, relation in enumerate(system.relations):
            for t, term in enumerate(relation.terms):
                with blaming((r, t)):
                    terms[r].append(evaluator(term))
        with blaming(None):
            return terms, [evaluator(a) for a in system.assumptions]

    terms, nonzero = evaluator.settled(everything)
    written = [sum(row, evaluator.field(0)) for row in terms]
    return Equations(system, evaluator.field, written, terms, written, [], {}, nonzero)


def rational(equations: Equations) -> Equations:
    """The second half of `read`."""
    field, unknowns, terms = equations.field, set(equations.unknowns), equations.terms
    written = relations = equations.written
    rates, table = _exponential_change(equations.system, field, written)
    if table:
        terms = [[term.subs(table) for term in row] for row in terms]
        relations = [e.subs(table) for e in written]
    for r, relation in enumerate(relations):
        for symbol in relation.symbols():
            inner = {s.base for s in dependencies(field(symbol)) if s is not symbol} & unknowns
            if inner:
                raise Unreadable(Problem("not-rational", r, _first_with(symbol, terms, r), min(inner)))
    polynomials = [_essential(e, unknowns, r) for r, e in enumerate(relations)]
    return replace(equations, terms=terms, relations=relations, polynomials=polynomials, rates=rates)


def example(source: str) -> Equations:
    """The equations of one block of text, for the examples in docstrings."""
    (block,) = document.read(source)
    assert block.system is not None
    return read(block.system)


@contextmanager
def blaming(term: TermRef | None) -> Iterator[None]:
    relation = None if term is None else term[0]
    try:
        yield
    except ZeroDivisionError:
        raise Unreadable(Problem("division-by-zero", relation, term)) from None
    except UnknownFunction as error:
        raise Unreadable(Problem("unsupported", relation, term, str(error))) from None
    except (GaveUp, OverflowError):
        raise Unreadable(Problem("too-large", relation, term)) from None


def _first_with(symbol: Symbol, terms: list[list[Element]], r: int) -> TermRef | None:
    return next(((r, t) for t, term in enumerate(terms[r]) if symbol in term.symbols()), None)


def _exponential_change(
    system: System, field: Field, relations: list[Element]
) -> tuple[dict[str, Element], dict[Symbol, Element]]:
    """The rates k, and the substitution that makes exp(k*u) the unknown in place of u."""
    rates: dict[str, Element] = {}
    table: dict[Symbol, Element] = {}
    present = dict.fromkeys(s for e in relations for s in e.symbols())
    for unknown in system.unknowns:
        u = field.ring.symbol(unknown.name, unknown.variables)
        waves = [(s, a) for s in present if (a := exponent_of(field, s)) and u in a.symbols()]
        if len(waves) != 1 or u in present:
            continue
        wave, rate = waves[0][0], waves[0][1] / field(u)
        if not any(rate.diff(v) for v in system.variables):
            rates[u.name], table[wave] = rate, field(u)
            for jet in (s for s in present if s.base == u.name):
                table[jet] = (field(u).diff(jet.orders[0]) / (field(u) * rate)).diff(*jet.orders[1:])
    return rates, table


def _essential(relation: Element, unknowns: set[str], position: int) -> Element:
    if not relation:
        raise Unreadable(Problem("trivial", position))
    factors = [(f, k, jets.jets(f, unknowns)) for f, k in relation.factors()]
    if not any(held for _, _, held in factors):
        raise Unreadable(Problem("contradiction", position))
    differential = any(s.orders for _, _, held in factors for s in held)
    polynomial = relation.numerator()
    for factor, power, held in factors:
        if held:
            constant = differential and not any(s.orders for s in held) and len(held) == 1
            polynomial /= factor ** (power if constant else power - 1)
    return polynomial
