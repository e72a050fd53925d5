"""The stage that seeks first integrals, weight by weight."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import product
from math import prod

from msgspec import structs

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.algebra.text import (
    enclosed,
    factored,
    monomial_text,
    normalised,
    sum_text,
    text,
)
from painleve_lsp.analysis.claims.verify import integral_holds
from painleve_lsp.analysis.integrals.candidates import levels
from painleve_lsp.analysis.integrals.dynamics import Dynamics, Weights, dynamics, gradings
from painleve_lsp.analysis.integrals.independence import Found, is_new, shortened
from painleve_lsp.analysis.integrals.kernel import Branch, Elimination
from painleve_lsp.analysis.reading import read
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results
from painleve_lsp.results.integrals import Grading, Integral, Integrals

# For the conditions of one case, and in terms for those of all together.
_MAX_DIFFICULTY, _SOLVING = 120, 2500


def run(system: System) -> Iterator[Results]:
    if (flow := dynamics(read(system))) is None:
        yield Results(integrals=Integrals(status="implicit"))
        return
    search = _Search(flow)
    try:
        for divisor, weights in product(dict.fromkeys((flow.divisor, flow.poles)), search.gradings):
            search.system = replace(flow, divisor=divisor)
            yield from (Results(integrals=progress) for progress in search.within(weights))
    except GaveUp:
        search.elimination.limited = True
    status = "limited" if search.elimination.limited else "complete"
    yield Results(integrals=structs.replace(search.result, status=status))


class _Search:
    def __init__(self, system: Dynamics) -> None:
        self.system = system
        self.rate = system.field.ring.symbol(system.field.ring.fresh("k"))
        self.unknowns = [self.rate, *system.parameters]
        self.elimination = Elimination(self.unknowns, limits.INTEGRAL_WORK.most)
        self.gradings = gradings(system)
        essential = [f for weights in self.gradings for f in system.essential(weights)]
        given = [*system.equations.nonzero, system.denominator, *essential]
        factors = (f for value in given for f in self.elimination.factors(value))
        self.nonzero = [f for f in dict.fromkeys(factors) if not any(map(system.varies, f.symbols()))]
        self.solving = _SOLVING
        self.known: list[Found] = []
        self.result = Integrals(assumptions=tuple(map(factored, self.nonzero)))

    def within(self, weights: Weights) -> Iterator[Integrals]:
        earlier, named = self.result.gradings, {s.name: str(w) for s, w in weights.of.items()}
        for weight, columns in levels(self.system, weights, self.rate):
            if min(self.elimination.work, self.solving) < 0:
                self.elimination.limited = True
                return
            kernel = self.elimination.kernel(Branch(columns, frozenset(self.nonzero)))
            ends = sorted(kernel, key=lambda end: _difficulty(end[1].equations))
            candidates = [found for value, branch in ends for found in self._cases(value, branch)]
            candidates.sort(key=lambda found: (-len(found.case.free), len(found.value.num)))
            new = tuple(filter(None, map(self._accepted, candidates)))
            reached = (*earlier, Grading(named, str(weight), weights.singular, factored(self.system.divisor)))
            self.result = structs.replace(self.result, found=self.result.found + new, gradings=reached)
            if new:
                yield self.result

    def _cases(self, polynomial: Element, branch: Branch) -> Iterator[Found]:
        if not self._affords(branch.equations, _MAX_DIFFICULTY if branch.nonlinear else None):
            self.elimination.limited = True
            return
        order = list(dict.fromkeys([*branch.solved, *self.unknowns]))
        for component in solve(self.system.field, branch.equations, order, self.nonzero, ordered=True):
            for case in self._apart(component) if all(map(component.at, branch.nonzero)) else ():
                if value := case.named(case.at(polynomial)):
                    value = _primitive(value / self.system.divisor, self.system)
                    yield Found(value, self.rate, case.triangle[self.rate], _without(case, self.rate))

    def _apart(self, component: Component) -> list[Component]:
        """The component with k in one equation only, and solved for the handiest parameters if cheap."""
        rate, constraints = self.rate, list(_without(component, self.rate).triangle.values())
        is_apart = rate in component.values and not any(e.degree(rate) for e in constraints)
        if not self._affords(component.triangle.values(), _MAX_DIFFICULTY):
            self.elimination.limited |= not is_apart
            return [component] if is_apart else []
        order = [rate, *sorted(self.system.parameters, key=lambda s: self._awkwardness(s, constraints))]
        tops = [e.coefficients(s)[-1] for s, e in component.triangle.items()]
        cases = solve(self.system.field, component.triangle.values(), order, tops, ordered=True)
        return [case for case in cases if rate in case.values]

    def _affords(self, equations: Collection[Element], most: int | None) -> bool:
        """Whether there is work left to solve them, and they are no more difficult than `most`."""
        if self.solving < 0 or (most is not None and _difficulty(equations) > most):
            return False
        self.solving -= 10 + sum(len(e.num) for e in equations)
        return True

    def _awkwardness(self, parameter: Symbol, equations: Iterable[Element]) -> tuple[int, int]:
        """Of solving for it: best is a linear equation, with a coefficient that cannot vanish."""
        polys = [e.coefficients(parameter) for e in equations if e.degree(parameter)]
        costs = ((len(p), len({*self.elimination.factors(p[-1])} - {*self.nonzero})) for p in polys)
        return min(costs, default=(0, 0))

    def _accepted(self, found: Found) -> Integral | None:
        if not is_new(self.system, found, self.known):
            return None
        value = _primitive(shortened(self.system, found, self.known), self.system)
        found = replace(found, value=value)
        integral = self._written(found)
        if not integral_holds(self.system.equations.system, integral.expr, integral.constraints):
            self.elimination.limited = True
            return None
        self.known.append(found)
        return integral

    def _written(self, found: Found) -> Integral:
        field, constraints = self.system.field, found.case.equations
        *rest, top = found.fixing.coefficients(self.rate)
        if len(rest) > 1:
            rate, constraints = field(self.rate), [*constraints, found.fixing]
        else:
            rate = -rest[0] / top if rest[0] else rest[0]
        expr = _collected(found.value, self.system)
        if rate:
            expr = f"{enclosed(expr)}*exp({text(rate * field(self.system.time))})"
        return Integral(expr, tuple(text(normalised(e)) for e in constraints))


def _difficulty(equations: Collection[Element]) -> int:
    """The number of their terms, times Bézout's bound on the number of their solutions."""
    return sum(len(e.num) for e in equations) * prod(int(e.num.total_degree()) for e in equations)


def _without(case: Component, rate: Symbol) -> Component:
    values, triangle = (
        {s: e for s, e in part.items() if s is not rate} for part in (case.values, case.triangle)
    )
    return replace(case, values=values, triangle=triangle)


def _collected(value: Element, system: Dynamics) -> str:
    """By powers of the state variables, those of the highest derivative first and positive."""
    if value.den is not None or system.field.chains:
        return text(value)
    order = sorted(system.generators, key=lambda s: (s not in system.slopes, -len(s.orders)))
    terms = sorted(value.terms(order).items(), key=lambda term: term[0], reverse=True)
    sign = 1 if terms[0][1].num.leading_coefficient() > 0 else -1
    return sum_text(
        (c * sign, monomial_text((s.name, k) for s, k in zip(order[::-1], powers[::-1])))
        for powers, c in terms
    )


def _primitive(value: Element, system: Dynamics) -> Element:
    """Without a constant factor."""
    polynomial, ring = (value * system.divisor).numerator(), system.field.ring
    common = ring.ctx.constant(0)
    for coefficient in polynomial.terms(system.generators).values():
        common = common.gcd(ring.fit(coefficient.num))
    return normalised(polynomial / Element(system.field, common)) / system.divisor
