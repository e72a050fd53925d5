"""An ODE system as a rational vector field y' = F(x, y), and birational changes of its coordinates.

Such a change maps single-valued solutions to single-valued ones, so a branched solution in any
coordinates is one of the user's system.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.jets import isolated, jets, leaders
from painleve_lsp.algebra.linear import solve_linear
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.local.chart import Chart, Coordinate
from painleve_lsp.analysis.local.frame import Frame, Jet
from painleve_lsp.analysis.reading import Equations


@dataclass(frozen=True, eq=False)
class Flow:
    """`rates` are the derivatives of the coordinates. `history` defines the algebraic numbers in them."""

    equations: Equations
    frame: Frame
    field: Field
    coordinates: tuple[Coordinate, ...]
    rates: tuple[Element, ...]
    history: tuple[Component, ...] = ()
    changes: tuple[Change, ...] = ()

    @property
    def size(self) -> int:
        return len(self.rates)

    @cached_property
    def symbols(self) -> list[Symbol]:
        return [self.frame.symbol(Jet(k, 0)) for k in range(self.size)]

    def y(self, position: int) -> Element:
        return self.field(self.symbols[position])

    def holds(self, value: Element) -> list[int]:
        """The positions of the coordinates that occur in the element."""
        present = value.symbols()
        return [k for k, symbol in enumerate(self.symbols) if symbol in present]

    def derivative(self, value: Element) -> Element:
        """The derivative of a function of x and y along the solutions."""
        value = self.field(value)
        slopes = ((value.partial(self.symbols[k]), self.rates[k]) for k in self.holds(value))
        return value.diff(self.frame.normal) + self.field.dot(slopes)

    @cached_property
    def is_polynomial(self) -> bool:
        return not any(self.holds(rate.denominator()) for rate in self.rates)

    @cached_property
    def quotients(self) -> list[tuple[Element, Element]]:
        return [self.quotient(rate) for rate in self.rates]

    @cached_property
    def chart(self) -> Chart:
        """The relations Q y' - P = 0, for F = P/Q."""
        slopes = (self.field(self.frame.symbol(Jet(k, 1))) for k in range(self.size))
        polynomials = tuple((Q * slope - P).numerator() for slope, (P, Q) in zip(slopes, self.quotients))
        return Chart(
            self.equations, self.frame, self.field, polynomials, history=self.history, given=self.coordinates
        )

    def quotient(self, value: Element) -> tuple[Element, Element]:
        """Numerator and denominator in the coordinates, coprime over the algebraic numbers too."""
        value = self.field(value)
        P, Q = value.numerator(), value.denominator()
        if not any(P.degree(root.symbol) for root in self.field.roots):
            return P, Q
        for factor, power in Q.factors():
            for piece in self._pieces(factor):
                for _ in range(power):
                    if self.holds((P / piece).denominator()):
                        break
                    P, Q = P / piece, Q / piece
        return P, Q

    def _pieces(self, factor: Element) -> list[Element]:
        """The factors over the algebraic numbers, if there are several."""
        symbol = min((self.symbols[k] for k in self.holds(factor)), key=factor.degree, default=None)
        if symbol is None or factor.degree(symbol) == 1:
            return []
        pieces = univariate.factor(self.field, factor.coefficients(symbol))
        return [univariate.evaluate(p, self.field(symbol)).numerator() for p, _ in pieces if len(pieces) > 1]

    def extended(self, component: Component) -> Flow:
        """With the algebraic numbers of the component."""
        if component.field is self.field:
            return self
        field = component.field
        return replace(
            self, field=field, rates=tuple(map(field, self.rates)), history=(*self.history, component)
        )

    def changed(self, change: Change) -> Flow:
        k = change.position
        rates = [self.derivative(change.new) if i == k else rate for i, rate in enumerate(self.rates)]
        coordinates = list(self.coordinates)
        coordinates[k] = replace(coordinates[k], function=self.function(change.new))
        rates = [self.field(rate.subs({self.symbols[k]: change.old})) for rate in rates]
        return replace(
            self, coordinates=tuple(coordinates), rates=tuple(rates), changes=(*self.changes, change)
        )

    def function(self, value: Element) -> Element:
        """A function of the coordinates, in the user's unknowns."""
        return self.field(value.subs({s: c.function for s, c in zip(self.symbols, self.coordinates)}))

    def carried(self, value: Element, earlier: Flow) -> Element:
        """A function of the coordinates of an earlier flow, in those of this one."""
        value = self.field(value)
        for change in self.changes[len(earlier.changes) :]:
            value = value.subs({self.symbols[change.position]: change.old})
        return value

    def monomial(self, powers: Sequence[int]) -> Element:
        total = self.field(1)
        for k, power in enumerate(powers):
            total *= self.y(k) ** power
        return total


@dataclass(frozen=True)
class Change:
    """The coordinate at `position` becomes `new`. In the new coordinates, the old one is `old`."""

    position: int
    new: Element
    old: Element


def linear_change(flow: Flow, position: int, new: Element) -> Change:
    """The change to a coordinate that is of degree one in the one that it replaces."""
    rest, slope = new.coefficients(flow.symbols[position])
    return Change(position, new, (flow.y(position) - rest) / slope)


def flow_of(equations: Equations) -> Flow | None:
    """The first-order form of a system, if that can be solved rationally for its highest derivatives.

    That of a PDE keeps the derivatives across the singular manifold alone, as a travelling wave does.

    >>> from painleve_lsp.analysis.reading import example
    >>> flow = flow_of(example("u u'' = u'^2 + 1"))
    >>> [flow.function(rate) for rate in flow.rates]
    [u_x, (u_x^2 + 1)/u]
    """
    field, frame = equations.field, Frame(equations.field)
    polynomials = [_across(equations, frame, p) for p in equations.polynomials]
    if (solved := _highest_derivatives(equations, polynomials, frame.normal)) is None:
        return None

    ring = field.ring
    coordinates, rates = [], []
    for top, value in sorted(solved.items(), key=lambda t: equations.unknowns.index(t[0].base)):
        lower = [field(ring.symbol(top.base, top.depends, top.orders[:k])) for k in range(len(top.orders))]
        for k, jet in enumerate(lower):
            stem = ring.fresh(f"d{k if k > 1 else ''}{top.base}") if k else top.base
            coordinates.append(Coordinate(jet.symbols()[0].name, stem, jet))
        rates += [*lower[1:], value] if lower else []
    table = {c.function.symbols()[0]: field(frame.symbol(Jet(k, 0))) for k, c in enumerate(coordinates)}
    return Flow(equations, frame, field, tuple(coordinates), tuple(rate.subs(table) for rate in rates))


def _highest_derivatives(
    equations: Equations, polynomials: list[Element], x: str
) -> dict[Symbol, Element] | None:
    """Solve for them. A consequence of the relations that lacks them all lowers the order of the others."""
    field = equations.field
    for _ in range(len(polynomials) + 1):
        tops = leaders(polynomials, equations.unknowns)
        jacobian = [[p.partial(top) for top in tops] for p in polynomials]
        is_affine = not any(entry.degree(top) for row in jacobian for entry in row for top in tops)
        if len(tops) != len(polynomials) or not is_affine:
            return None
        solved = solve_linear(field, jacobian, [-p.subs(dict.fromkeys(tops, 0)) for p in polynomials])
        if not solved.kernel:
            return dict(zip(tops, solved.particular))

        r, weights = next(iter(solve_linear(field, list(zip(*jacobian))).kernel.items()))
        lower = field.dot(zip(weights, polynomials)).numerator()
        options = [
            (s, v) for s in leaders([lower], equations.unknowns) if (v := isolated(lower, s)) is not None
        ]
        if not options:
            return None
        leader, value = min(
            options, key=lambda o: (len(equations.jets(o[1].denominator())), -len(o[0].orders))
        )
        polynomials = [lower if k == r else _reduced(p, leader, value, x) for k, p in enumerate(polynomials)]
    return None


def _reduced(polynomial: Element, leader: Symbol, value: Element, x: str) -> Element:
    """With `leader = value` and its derivatives put in."""
    while held := [s for s in jets(polynomial, [leader.base]) if len(s.orders) >= len(leader.orders)]:
        top = max(held, key=lambda s: len(s.orders))
        polynomial = polynomial.subs({top: value.diff(*[x] * (len(top.orders) - len(leader.orders)))})
    return polynomial.numerator()


def _across(equations: Equations, frame: Frame, polynomial: Element) -> Element:
    """The polynomial for unknowns that depend on χ alone, with a constant gradient."""
    table = {}
    for jet in equations.jets(polynomial) if frame.along else ():
        table[jet] = equations.unknown(jet.base).diff(*[frame.normal] * len(jet.orders))
        for variable in jet.orders:
            table[jet] *= frame.gradient[variable]
    return polynomial.subs(table)
