"""The stage that seeks first integrals, weight by weight."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from heapq import merge
from itertools import product, starmap
from math import prod

from msgspec import structs

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, normalised
from painleve_lsp.algebra.generators import inner_symbols
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.analysis.claims.verify import integral_holds
from painleve_lsp.analysis.evaluate import Evaluator
from painleve_lsp.analysis.integrals import darboux, reversible
from painleve_lsp.analysis.integrals.candidates import Level, levels, polynomials
from painleve_lsp.analysis.integrals.dynamics import Dynamics, Weights, dynamics, gradings
from painleve_lsp.analysis.integrals.independence import Found, is_new, shortened
from painleve_lsp.analysis.integrals.kernel import Branch, Elimination
from painleve_lsp.analysis.parameters import Exposed, exposed
from painleve_lsp.analysis.reading import Unreadable, read
from painleve_lsp.formula import trees
from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Expr
from painleve_lsp.model.plain import plain
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results
from painleve_lsp.results.integrals import Darboux, Grading, Integral, Integrals

# For the conditions of one case, and in terms for those of all together.
_MAX_DIFFICULTY, _SOLVING = 120, 2500


def run(system: System) -> Iterator[Results]:
    """Yields after each find, and last with the status of the search.

    1. The Hamiltonian, if the block gives one.
    2. Integrals with inverse powers, if the system is reversible (`reversible.classes`).
    3. Integrals P exp(kt), with P a polynomial, and then one over the poles of the vector field.
    4. Darboux polynomials.
    """
    parameters = exposed(system)
    try:
        flow = dynamics(read(parameters.system))
    except Unreadable:
        flow = None
    if flow is None:
        yield Results(integrals=Integrals(tuple(_hamiltonian(system)), status="implicit"))
        return
    search = _Search(system, parameters, flow)
    for step in (search.hamiltonian(), search.with_inverses(), *search.with_rates(), search.darboux()):
        try:
            yield from (Results(integrals=search.result) for _ in step)
        except GaveUp:
            search.elimination.limited = True
    status = "limited" if search.elimination.limited else "complete"
    yield Results(integrals=structs.replace(search.result, status=status))


def _hamiltonian(system: System) -> Iterator[Integral]:
    """The block's own, if it is conserved. One that is too large to check is left to the search."""
    with suppress(GaveUp):
        if system.hamiltonian is not None and integral_holds(system, expr := plain(system.hamiltonian)):
            yield Integral(expr, is_hamiltonian=True)


def conserved(original: System, parameters: Exposed, flow: Dynamics) -> list[Element]:
    """The polynomial integrals without exp(kt) that exist for all values of the parameters. Raises GaveUp."""
    search = _Search(original, parameters, flow)
    search.unknowns = search.elimination.unknowns = [search.rate]
    start = Branch([], frozenset(), (flow.field(search.rate),), (search.rate,))
    for weights in search.gradings:
        found = levels(flow, polynomials(flow, weights), flow.field(0))
        for _ in search.within(found, weights, start):
            if len(search.known) == len(flow.slopes) - 1:
                break
    return [found.value for found in search.known if not found.value.degree(flow.time)]


class _Search:
    """Each of its steps yields whenever there is more to show."""

    def __init__(self, original: System, parameters: Exposed, flow: Dynamics) -> None:
        self.original, self.parameters = original, parameters
        self.flow = self.system = flow
        self.rate = flow.field.ring.symbol(flow.field.ring.fresh("k"))
        self.unknowns = [self.rate, *flow.parameters]
        self.elimination = Elimination(self.unknowns, limits.INTEGRAL_WORK.most)
        self.gradings = gradings(flow)
        essential = [f for weights in self.gradings for f in flow.essential(weights)]
        given = [*flow.equations.nonzero, flow.denominator, *essential]
        factors = (f for value in given for f in self.elimination.factors(value))
        self.nonzero = [f for f in dict.fromkeys(factors) if not any(map(flow.varies, f.symbols()))]
        self.solving = _SOLVING
        self.known: list[Found] = []
        self.has_inverses = False
        inside = {s.name for s in inner_symbols(flow.field, flow.slopes.values())}
        self.result = Integrals(
            assumptions=tuple(self._text(trees.factored(e)) for e in self.nonzero),
            generic=tuple(name for name in original.parameters if name in inside),
        )

    def hamiltonian(self) -> Iterator[None]:
        system, field = self.parameters.system, self.flow.field
        if system.hamiltonian is None:
            return
        for integral in _hamiltonian(self.original):
            evaluator = Evaluator(system, field)
            value = evaluator.settled(partial(evaluator, system.hamiltonian))
            if evaluator.field.roots == field.roots and evaluator.field.chains.keys() == field.chains.keys():
                self.known.append(
                    Found(
                        field(value),
                        self.rate,
                        field(self.rate),
                        Component(field, field, {}, tuple(self.flow.parameters), {}, {}),
                    )
                )
            self._add(integral)
            yield

    def with_inverses(self) -> Iterator[None]:
        if (found := reversible.classes(self.flow, self.gradings)) is None:
            return
        self.has_inverses = True
        self.system, zero = found.system, self.flow.field(0)
        merged = merge(
            *(levels(found.system, basis, zero) for basis in found.bases), key=lambda level: level[0]
        )
        start = Branch([], frozenset(self.nonzero), (self.flow.field(self.rate),), (self.rate,))
        try:
            yield from self.within(merged, found.weights, start)
        finally:  # the other steps get their own share
            self.elimination.work, self.solving = limits.INTEGRAL_WORK.most, _SOLVING

    def with_rates(self) -> Iterator[Iterator[None]]:
        def step(divisor: Element, weights: Weights) -> Iterator[None]:
            if divisor != 1 and self.has_inverses and len(self.flow.slopes) > 2:
                return
            self.system = system = replace(self.flow, divisor=divisor)
            found = levels(system, polynomials(system, weights), system.field(self.rate))
            yield from self.within(found, weights, Branch([], frozenset(self.nonzero)))

        return starmap(step, product(dict.fromkeys((self.flow.divisor, self.flow.poles)), self.gradings))

    def darboux(self) -> Iterator[None]:
        if not darboux.applies(self.flow):
            return
        weights = min(self.gradings, key=lambda w: sum(w.of.values()))
        with work.at_most(limits.DARBOUX_WORK.most):
            for found in darboux.polynomials(self.flow, weights, self.nonzero):
                formulas = (self._text(_collected(e, self.flow)) for e in (found.value, found.cofactor))
                new = Darboux(next(formulas), next(formulas), self._constraints(found.constraints))
                self.result = structs.replace(self.result, darboux=(*self.result.darboux, new))
        self.result = structs.replace(self.result, darboux_bound=str(darboux.bound(weights)))
        yield

    def within(self, found: Iterable[Level], weights: Weights, start: Branch) -> Iterator[None]:
        earlier, named = self.result.gradings, {s.name: str(w) for s, w in weights.of.items()}
        divisor = self._text(trees.factored(self.system.divisor))
        for weight, columns in found:
            if min(self.elimination.work, self.solving) < 0:
                raise GaveUp("the work allowed")
            log_step("first integral", weight=weight, monomials=len(columns))
            kernel = self.elimination.kernel(replace(start, columns=columns))
            ends = sorted(kernel, key=lambda end: _difficulty(end[1].equations))
            candidates = [case for value, branch in ends for case in self._cases(value, branch)]
            candidates.sort(key=lambda case: (-len(case.case.free), len(case.value.num)))
            reached = (*earlier, Grading(named, str(weight), weights.singular, divisor))
            self.result = structs.replace(self.result, gradings=reached)
            for integral in filter(None, map(self._accepted, candidates)):
                self._add(integral)
                yield

    def _add(self, integral: Integral) -> None:
        self.result = structs.replace(self.result, found=(*self.result.found, integral))

    def _text(self, formula: Expr) -> str:
        return plain(self.parameters.restored(formula))

    def _constraints(self, values: Iterable[Element]) -> tuple[str, ...]:
        return tuple(self._text(trees.expanded(normalised(e))) for e in values)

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
        order = [rate, *sorted(self.unknowns[1:], key=lambda s: self._awkwardness(s, constraints))]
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
        if not integral_holds(self.original, integral.expr, integral.constraints):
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
        expr = _collected(found.value, self.system, is_signed=False)
        if rate:
            expr = build.multiply(expr, Call("exp", (trees.expanded(rate * field(self.system.time)),)))
        return Integral(self._text(expr), self._constraints(constraints))


def _difficulty(equations: Collection[Element]) -> int:
    """The number of their terms, times Bézout's bound on the number of their solutions."""
    return sum(len(e.num) for e in equations) * prod(int(e.num.total_degree()) for e in equations)


def _without(case: Component, rate: Symbol) -> Component:
    values, triangle = (
        {s: e for s, e in part.items() if s is not rate} for part in (case.values, case.triangle)
    )
    return replace(case, values=values, triangle=triangle)


def _collected(value: Element, system: Dynamics, is_signed: bool = True) -> Expr:
    """By powers of the state variables, with the highest derivative first; positive unless `is_signed`."""
    below = value.denominator()
    if len(below.num) > 1 or system.field.chains or not value:
        return trees.expanded(value)
    order = sorted(system.generators, key=lambda s: (s not in system.slopes, -len(s.orders)))
    ((lowest, divisor),) = below.terms(order).items()
    terms = sorted(value.numerator().terms(order).items(), key=lambda term: term[0], reverse=True)
    sign = 1 if is_signed or terms[0][1].num.leading_coefficient() > 0 else -1

    def monomial(powers: tuple[int, ...]) -> Expr:
        factors = zip(order[::-1], powers[::-1], lowest[::-1])
        return build.multiply(*(build.power(trees.generator(s), build.number(k - n)) for s, k, n in factors))

    return trees.combination((c * sign / divisor, monomial(powers)) for powers, c in terms)


def _primitive(value: Element, system: Dynamics) -> Element:
    """Without a constant factor."""
    polynomial, ring = (value * system.divisor).numerator(), system.field.ring
    common = ring.ctx.constant(0)
    for coefficient in polynomial.terms(system.generators).values():
        common = common.gcd(ring.fit(coefficient.num))
    return normalised(polynomial / Element(system.field, common)) / system.divisor
