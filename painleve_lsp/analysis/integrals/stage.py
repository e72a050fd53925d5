"""The stage that seeks first integrals, weight by weight."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

from msgspec import structs

from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.ring import Symbol, TooLarge
from painleve_lsp.algebra.solve import solve
from painleve_lsp.algebra.text import factored, normalised, power_text, sum_text, text
from painleve_lsp.analysis.claims.verify import integral_holds
from painleve_lsp.analysis.integrals.candidates import levels
from painleve_lsp.analysis.integrals.dynamics import Dynamics, Weights, dynamics, gradings
from painleve_lsp.analysis.integrals.independence import Found, is_new, shortened
from painleve_lsp.analysis.integrals.kernel import Branch, Elimination
from painleve_lsp.analysis.reading import read
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results
from painleve_lsp.results.integrals import Grading, Integral, Integrals

# In entries computed, of which a second does about so many.
_WORK = 400_000


def run(system: System) -> Iterator[Results]:
    if (flow := dynamics(read(system))) is None:
        yield Results(integrals=Integrals(status="implicit"))
        return
    search = _Search(flow)
    try:
        for weights in search.gradings:
            yield from (Results(integrals=progress) for progress in search.within(weights))
    except TooLarge:
        search.elimination.limited = True
    status = "limited" if search.elimination.limited else "complete"
    yield Results(integrals=structs.replace(search.result, status=status))


class _Search:
    def __init__(self, system: Dynamics) -> None:
        self.system = system
        self.rate = system.field.ring.symbol(system.field.ring.fresh("k"))
        self.unknowns = [self.rate, *system.parameters]
        self.elimination = Elimination(self.unknowns, _WORK)
        self.gradings = gradings(system)
        essential = [f for weights in self.gradings for f in system.essential(weights)]
        given = [*system.equations.nonzero, system.denominator, *essential]
        factors = (f for value in given for f in self.elimination.factors(value))
        self.nonzero = [f for f in dict.fromkeys(factors) if not any(map(system.varies, f.symbols()))]
        self.known: list[Found] = []
        self.result = Integrals(
            assumptions=tuple(map(factored, self.nonzero)), divisor=factored(system.divisor)
        )

    def within(self, weights: Weights) -> Iterator[Integrals]:
        earlier, named = self.result.gradings, {s.name: str(w) for s, w in weights.of.items()}
        for weight, columns in levels(self.system, weights, self.rate):
            if self.elimination.work < 0:
                self.elimination.limited = True
                return
            kernel = self.elimination.kernel(Branch(columns, frozenset(self.nonzero)))
            candidates = [found for value, branch in kernel for found in self._cases(value, branch)]
            candidates.sort(key=lambda found: (-len(found.case.free), len(found.value.num)))
            new = tuple(filter(None, map(self._accepted, candidates)))
            reached = (*earlier, Grading(named, str(weight), weights.singular))
            self.result = structs.replace(self.result, found=self.result.found + new, gradings=reached)
            if new:
                yield self.result

    def _cases(self, polynomial: Element, branch: Branch) -> Iterator[Found]:
        """The components of a branch, with k solved for and the parameters apart from it."""
        field, rate = self.system.field, self.rate
        nonzero = [*branch.nonzero, *self.nonzero]
        for component in solve(field, branch.equations, self.unknowns, nonzero, ordered=True):
            equations = _without(component, rate).triangle.values()
            order = [rate, *sorted(self.system.parameters, key=lambda s: self._awkwardness(s, equations))]
            tops = [e.coefficients(s)[-1] for s, e in component.triangle.items()]
            for case in solve(field, component.triangle.values(), order, tops, ordered=True):
                if rate in case.values and (value := case.named(case.at(polynomial))):
                    yield Found(
                        _primitive(value / self.system.divisor, self.system),
                        rate,
                        case.triangle[rate],
                        _without(case, rate),
                    )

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
            expr = f"({expr})" if " " in expr else expr
            expr += f"*exp({text(rate * field(self.system.time))})"
        return Integral(expr, tuple(text(normalised(e)) for e in constraints))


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
        (
            c * sign,
            "*".join(power_text(s.name, Fraction(k)) for s, k in zip(order[::-1], powers[::-1]) if k) or "1",
        )
        for powers, c in terms
    )


def _primitive(value: Element, system: Dynamics) -> Element:
    """Without a constant factor."""
    polynomial, ring = (value * system.divisor).numerator(), system.field.ring
    common = ring.ctx.constant(0)
    for coefficient in polynomial.terms(system.generators).values():
        common = common.gcd(ring.fit(coefficient.num))
    return normalised(polynomial / Element(system.field, common)) / system.divisor
