"""The Laurent series of an autonomous ODE wherever a solution can be infinite.

A function that is elliptic or rational in exp(kx) or x is infinite at its poles, and perhaps as x
goes to infinity. Each such place has a local variable t, with dt/dx = rate * t^(1 - shift), in which
u = t^(-p) (u_0 + u_1 t + ...). Terms are taken off by the Newton polygon until the linearised equation
governs the rest, so series that share their first terms are told apart (Conte, Ng and Wu, Meromorphic
solutions of differential equations, sections 3.1 and 6.3).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from math import gcd

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.field import Element, Scalar
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.series import Series, one, product, product_at
from painleve_lsp.analysis.solutions.locus import zeros
from painleve_lsp.analysis.solutions.writing import symbol

POLE, EXPONENTIAL, POLYNOMIAL = 1, 0, -1
EARLY_INDEX = 12  # the no-log conditions up to here are computed before a series is used


@dataclass(frozen=True)
class _Start:
    """The first coefficients of a series, and the equation for the rest, in t and its scaled jets."""

    point: Component
    order: int
    shift: int
    rate: Element
    rest: Element
    head: tuple[Element, ...] = ()
    free: tuple[Symbol, ...] = ()
    conditions: tuple[Element, ...] = ()

    def factors(self, step: Scalar, count: int) -> list[Element]:
        """What each derivative multiplies the term t^(step - p) by."""
        found = [self.point.field(1)]
        for k in range(count - 1):
            found.append(found[-1] * self.rate * (step - (self.order + k * self.shift)))
        return found


class Place:
    """A series and its conjugates, computed on demand. `point` has its algebraic constants."""

    def __init__(
        self, start: _Start, terms: dict[tuple[int, ...], Element], prefix: str, implicit: int = 0
    ) -> None:
        self.point, self.field = start.point, start.point.field
        self.order, self.shift, self.rate = start.order, start.shift, start.rate
        self._start, self._prefix = start, prefix
        self._given, self._implicit = terms, implicit
        self._known = list(start.head)
        self._nodes: dict[tuple[int, ...], Series] = {}
        self._powers: dict[tuple[int, int], Series] = {}
        self._residues: dict[tuple[int, int], Element] = {}
        self._level = min((key[0] for key in terms if sum(key[1:]) == 1), default=0)
        self._linear = {
            k[1:].index(1): c for k, c in terms.items() if sum(k[1:]) == 1 and k[0] == self._level
        }
        self._terms = {k: c for k, c in terms.items() if sum(k[1:]) != 1 or k[0] != self._level}
        early = (c for k, c in terms.items() if not any(k[1:]) and k[0] < self._level + len(start.head))
        self._conditions = [(0, c) for c in (*start.conditions, *early)]

    def _indicial(self, step: Scalar) -> Element:
        factors = self._start.factors(step, max(self._linear, default=0) + 1)
        return self.field.dot((c, factors[k]) for k, c in self._linear.items())

    @cached_property
    def indices(self) -> list[int]:
        """The positive integer Fuchs indices past the terms that were taken off."""
        j = symbol(self.field, "j")
        lines = (f.coefficients(j) for f, _ in self._indicial(self.field(j)).factors() if f.degree(j) == 1)
        roots = ((-low / top).rational() for low, top in lines)
        whole = {int(r) for r in roots if r and r.denominator == 1}
        return sorted(j for j in whole.union(range(self._implicit + 1)) if j >= len(self._start.head))

    def implicit(self, steps: int) -> Place:
        """With these first coefficients as unknowns, which covers the parameters that make one an index."""
        return Place(self._start, self._given, self._prefix, steps)

    @cached_property
    def parametric(self) -> bool:
        """Whether an index depends on a parameter, and so is an integer at special values."""
        poly = self._indicial(self.field(j := symbol(self.field, "j"))).coefficients(j)
        return any(dependencies(self.field(c / poly[-1])) for c in poly)

    @cached_property
    def free(self) -> list[Symbol]:
        later = (j for j in self.indices if _is_arbitrary(self._start, j))
        return [*self._start.free, *(symbol(self.field, f"{self._prefix}{j}") for j in later)]

    @property
    def primitive(self) -> bool:
        """Whether t is a local variable, and not a root of one."""
        steps = (j for j, c in enumerate(self._start.head) if c)
        return self.shift != EXPONENTIAL or gcd(self.order, *steps, *self.indices) == 1

    def conditions(self, step: int) -> list[Element]:
        """The no-log conditions as far as this coefficient."""
        self.coefficient(min(step, max(self.indices, default=0)))
        return [value for j, value in self._conditions if j <= step]

    def coefficient(self, step: int) -> Element:
        while len(self._known) <= step:
            j, first = len(self._known), len(self._start.head)
            columns = (
                (c, k[1:], self._level + j - k[0] - sum(k[1:]) * first) for k, c in self._terms.items()
            )
            pairs = ((c, self._node(powers).at(0, n)) for c, powers, n in columns if n >= 0)
            right = -self.field.dot((c, value) for c, value in pairs if value is not None)
            if j in self.indices:
                value = self.field(
                    symbol(self.field, f"{self._prefix}{j}") if _is_arbitrary(self._start, j) else 0
                )
                self._conditions += [(j, e)] if (e := right - value * self._indicial(j)) else []
                self._known.append(value)
            else:
                self._known.append(right and right / self._indicial(j))
        return self._known[step]

    def _node(self, powers: tuple[int, ...]) -> Series:
        if powers not in self._nodes:
            k = next((k for k, power in enumerate(powers) if power), None)
            if k is None:
                series = one(self.field)
            elif sum(powers) == 1:
                series = self.derivative(k, len(self._start.head))
            else:
                single = tuple(int(i == k) for i in range(len(powers)))
                rest = tuple(a - b for a, b in zip(powers, single))
                series = product(self.field, self._node(rest), self._node(single))
            self._nodes[powers] = series
        return self._nodes[powers]

    def derivative(self, k: int, first: int = 0) -> Series:
        """The k-th derivative of the terms from u_first on, without its leading power of t."""
        return Series(lambda _, n: self.coefficient(first + n) * self._start.factors(first + n, k + 1)[k])

    def _power(self, k: int, n: int) -> Series:
        if (k, n) not in self._powers:
            sign = 1 if n > 0 else -1
            if n == 1:
                series = self.derivative(k)
            elif n == -1:
                series = Series(partial(self._reciprocal, self.coefficient(0).inverse()))
            elif n == 0:
                series = self._node(())
            else:
                series = product(self.field, self._power(k, n - sign), self._power(k, sign))
            self._powers[k, n] = series
        return self._powers[k, n]

    def _reciprocal(self, first: Element, _: int, n: int) -> Element:
        if not n:
            return first
        earlier = enumerate(self._powers[0, -1].row(0, n - 1)[:n])
        return -self.field.dot((c, self.coefficient(n - k)) for k, c in earlier if c is not None) * first

    def depth(self, n: int, k: int) -> int:
        """The last coefficient of the series that enters the residue of u^n u'^k du."""
        return self.order * n + (k + 1) * (self.order + self.shift) - self.shift

    def residue(self, n: int, k: int) -> Element:
        """The residue of the form u^n u'^k du, for k from -1 up."""
        if (n, k) not in self._residues:
            last, value = self.depth(n, k), None
            if last >= 0:
                value = product_at(self.field, self._power(0, n), self._power(1, k + 1), 0, last)
            self._residues[n, k] = value / self.rate if value else self.field(0)
        return self._residues[n, k]


def _is_arbitrary(start: _Start, step: int) -> bool:
    """The second coefficient of a polynomial only shifts x."""
    return step != 1 or start.shift != POLYNOMIAL


@dataclass
class Places:
    """Finds the places of `polynomial`, an element of the point's field in the `jets` u, u', u''...

    `assumed` collects what was taken to be nonzero, and `unresolved` says that a series was abandoned.
    """

    point: Component
    polynomial: Element
    jets: Sequence[Symbol]
    prefix: str
    assumed: list[Element] = field(default_factory=list)
    unresolved: bool = False
    parametric: bool = False

    @cached_property
    def terms(self) -> dict[tuple[int, ...], Element]:
        return self.polynomial.terms(self.jets)

    @cached_property
    def _symbols(self) -> list[Symbol]:
        return [symbol(self.point.field, "t"), *self.jets]

    def orders(self) -> list[int]:
        """The integers that can be the order of a pole, or the degree of a polynomial part."""
        top = max((sum(m), _derivatives(m)) for m in self.terms)
        field, p = self.point.field, symbol(self.point.field, "j")
        orders = set(range(1, max(map(_derivatives, self.terms)) + 1))
        start = _Start(self.point, 0, POLE, field(1), field(0))
        factors = dict(zip(self.jets, start.factors(field(p), len(self.jets))))
        vertex = sum((self._monomial(m) for m in self.terms if (sum(m), _derivatives(m)) == top), field(0))
        for line, _ in vertex.subs(factors).factors():
            if line.degree(p) == 1 and line.symbols() == [p]:
                low, slope = line.coefficients(p)
                root = (low / slope).rational()
                orders |= {abs(int(root))} if root and root.denominator == 1 else set()
            self.parametric |= bool(line.degree(p)) and len(line.symbols()) > 1
        return sorted(orders)

    def _monomial(self, powers: tuple[int, ...]) -> Element:
        total = self.terms[powers]
        for jet, power in zip(self.jets, powers):
            total *= self.point.field(jet) ** power
        return total

    def of_order(self, order: int, shift: int) -> Iterator[Place]:
        field, t = self.point.field, self.point.field(self._symbols[0])
        weights = {m: order * sum(m) + shift * _derivatives(m) for m in self.terms}
        top = max(weights.values())
        constant = symbol(field, f"{self.prefix}0")
        start = _Start(self.point, order, shift, field(shift or constant), field(0))
        lead = field(constant if shift else 1)
        dominant = sum((self._monomial(m) for m, w in weights.items() if w == top), field(0))
        values = {jet: lead * f for jet, f in zip(self.jets, start.factors(0, len(self.jets)))}
        balance = dominant.subs(values).coefficients(constant)
        while balance and not balance[0]:
            del balance[0]
        if balance and (shift == POLE or len(balance) == 1):
            self.assumed += [balance[0], balance[-1]]
        if len(balance) == 1:
            return
        rest = sum((self._monomial(m) * t ** (top - w) for m, w in weights.items()), field(0))
        start = replace(start, rest=rest)
        if not balance:
            places = list(self._begun(replace(start, free=(constant,)), field(constant)))
            conditions = (c for place in places for c in place.conditions(EARLY_INDEX))
            selecting = next((c for c in conditions if c.symbols() == [constant]), None)
            if selecting is None or len(places) > 1:
                yield from places
                return
            # A no-log condition leaves the leading coefficient finitely many values.
            self.parametric |= places[0].parametric
            balance = selecting.numerator().coefficients(constant)
        for point, value in zeros(self.point, constant, balance):
            if value:
                yield from self._begun(replace(start, point=point, rest=point.field(rest)), value)

    def _begun(self, start: _Start, value: Element) -> Iterator[Place]:
        """`value` is the leading coefficient; or the rate of an exponential, whose coefficient is 1."""
        if start.shift == EXPONENTIAL:
            start, value = replace(start, rate=value), start.point.field(1)
        return self._continued(self._taken_off(start, value))

    def _taken_off(self, start: _Start, value: Element) -> _Start:
        field, step = start.point.field, len(start.head)
        term = value * field(self._symbols[0]) ** step
        moved = {jet: field(jet) + term * f for jet, f in zip(self.jets, start.factors(step, len(self.jets)))}
        return replace(
            start, rest=start.rest.subs(moved) if value else start.rest, head=(*start.head, field(value))
        )

    def _continued(self, start: _Start) -> Iterator[Place]:
        terms, step = start.rest.terms(self._symbols), len(start.head)
        levels = {key: key[0] + step * sum(key[1:]) for key in terms}
        level = min(n for key, n in levels.items() if any(key[1:]))
        early = {key: c for key, c in terms.items() if levels[key] < level}
        if any(c.rational() is not None for c in early.values()):
            return
        if all(sum(key[1:]) <= 1 for key, n in levels.items() if n == level):
            yield Place(start, terms, self.prefix)
        elif step > limits.SHARED_SERIES_TERMS.most:
            self.unresolved = True
            if all(any(key[1:]) for key in terms):
                yield Place(start, {}, self.prefix)
        else:
            t = start.point.field(self._symbols[0])
            rest = start.rest - start.point.field.dot((c, t ** key[0]) for key, c in early.items())
            start = replace(start, rest=rest, conditions=(*start.conditions, *early.values()))
            yield from self._split(start, {k: c for k, c in terms.items() if levels[k] == level})

    def _split(self, start: _Start, initial: dict[tuple[int, ...], Element]) -> Iterator[Place]:
        """Go on with each value of the next coefficient that cancels the lowest terms."""
        field, step = start.point.field, len(start.head)
        constant, factors = symbol(field, f"{self.prefix}{step}"), start.factors(step, len(self.jets))
        total = field(0)
        for key, term in initial.items():
            for factor, power in zip(factors, key[1:]):
                term *= (factor * field(constant)) ** power
            total += term
        poly = total.coefficients(constant)
        if len(poly) > 1:
            self.assumed.append(start.point.named(poly[-1]))
            self.assumed += [start.point.named(poly[0])] if poly[0] else []
            for point, value in zeros(start.point, constant, poly):
                wider = replace(start, point=point, rest=point.field(start.rest))
                yield from self._continued(self._taken_off(wider, value))
        elif _is_arbitrary(start, step):
            yield from self._continued(
                self._taken_off(replace(start, free=(*start.free, constant)), field(constant))
            )
        else:
            yield from self._continued(self._taken_off(start, field(0)))


def _derivatives(powers: tuple[int, ...]) -> int:
    return sum(k * power for k, power in enumerate(powers))
