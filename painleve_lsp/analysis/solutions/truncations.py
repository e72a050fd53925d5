"""Truncations with constant coefficients (Conte and Musette, The Painlevé Handbook, 3.2.2 to 3.2.4).

Each unknown is a polynomial in two functions t and s whose derivatives are such polynomials too, of
the degree that its pole asks for. The coefficients of the equations then form a polynomial system.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Literal

from msgspec.structs import replace

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Derivation, Element, Field
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.algebra.text import factored
from painleve_lsp.analysis.effort import Limits, allowed, apart
from painleve_lsp.analysis.solutions import present
from painleve_lsp.analysis.solutions.locus import Conditional, symbol
from painleve_lsp.analysis.solutions.pen import Pen
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.shapes import Shape, Shaper, write_in_tanh, write_in_x
from painleve_lsp.analysis.solutions.writing import homographic, placeholders, quotient
from painleve_lsp.results.solutions import Coverage, Kind, Solution, Subequation, Truncation

_ORDER = 4
_HIGHEST_ELIMINATION = 3
_MAX_VECTORS = 100_000

Name = Literal["tanh", "sech", "wp", "zeta", "rational"]
_KINDS: dict[Name, tuple[Kind, Truncation]] = {
    "tanh": ("trigonometric", "one-family"),
    "sech": ("trigonometric", "two-family"),
    "wp": ("elliptic", "weierstrass"),
    "rational": ("rational", "one-family"),
    "zeta": ("elliptic", "weierstrass"),
}


@dataclass(frozen=True)
class _Functions:
    """t and s have poles of these `orders` and these `slopes`, and s² = `square`. Order 0 leaves s out.

    `moduli` are their constants, and `generic` must not vanish for them to be of their kind.
    """

    orders: tuple[int, int]
    slopes: tuple[Element, Element]
    square: Element
    moduli: tuple[Element, ...]
    generic: Element

    def monomials(self, order: int) -> list[tuple[int, int]]:
        """The powers of t and s up to this order of pole, the highest first."""
        found = [(i, j) for i in range(order + 1) for j in range(1 + bool(self.orders[1]))]
        return sorted((m for m in found if self.order(m) <= order), key=lambda m: (-self.order(m), m[1]))

    def order(self, powers: tuple[int, ...]) -> int:
        return powers[0] * self.orders[0] + powers[1] * self.orders[1]


def _functions(name: Name, t: Element, s: Element) -> _Functions:
    """t is k tanh(kx), with s = k sech(kx); or ℘ with ℘'; or 1/x; or has two simple poles, with s = t'.

    The last is ζ(x + a) - ζ(x) - ζ(a), whose moduli are g2, ℘(a) and ℘'(a).
    """
    a, b, c = (t.field(symbol(t.field, f"modulus{k}")) for k in range(3))
    match name:
        case "tanh" | "sech":
            return _Functions((1, int(name == "sech")), (a - t**2, -t * s), a - t**2, (a,), a)
        case "rational":
            return _Functions((1, 0), (-(t**2), s), s, (), t.field(1))
        case "wp":
            cubic = t**3 * 4 - a * t - b
            return _Functions((2, 3), (s, t**2 * 6 - a / 2), cubic, (a, b), a**3 - b**2 * 27)
    g3, quartic = b**3 * 4 - a * b - c**2, t**4 - b * t**2 * 6 + c * t * 4 + a - b**2 * 3
    return _Functions((1, 2), (s, t**3 * 2 - b * t * 6 + c * 2), quartic, (a, g3, b, c), a**3 - g3**2 * 27)


def _eliminated(setting: Setting) -> tuple[Setting, dict[Symbol, Element]]:
    """The system without the unknowns that are polynomials in the others, such as momenta."""
    for polynomial, unknown in product(setting.polynomials, reversed(setting.unknowns)):
        *_, slope = parts = polynomial.coefficients(unknown)
        alone = [s for s in polynomial.symbols() if s.base == unknown.base] == [unknown]
        others = [p for p in setting.polynomials if p is not polynomial]
        if not alone or len(parts) != 2 or setting.doubtful(1 / slope) or not setting.unknowns[1:]:
            continue
        value = setting.field(-parts[0] / slope)
        table = {jet: value.diff(*jet.orders) for jet in setting.jets(unknown)}
        polynomials = [e.numerator() for p in others if (e := p.subs(table))]
        unknowns = [u for u in setting.unknowns if u is not unknown]
        if (
            polynomials
            and max(len(s.orders) for p in polynomials for s in p.symbols()) <= _HIGHEST_ELIMINATION
        ):
            smaller, values = _eliminated(
                dataclasses.replace(setting, unknowns=unknowns, polynomials=polynomials)
            )
            return smaller, {**values, unknown: value}
    return setting, {}


def _solved(
    field: Field,
    leading: list[Element],
    equations: list[Element],
    unknowns: list[Symbol],
    nonzero: list[Element],
) -> Iterator[Component]:
    """Once the leading coefficients are known as algebraic numbers, the other equations are nearly linear."""
    for start in solve(field, leading, unknowns, nonzero):
        roots = start.field.roots_over(field)
        if any(dependencies(start.field(root.symbol)) for root in roots):
            yield from solve(field, [*start.triangle.values(), *equations], unknowns, nonzero)
            continue
        given = [*map(start.at, nonzero), *(value.denominator() for value in start.values.values())]
        for point in solve(start.field, map(start.at, equations), start.free, given):
            numbers = {s: e for s, e in start.triangle.items() if not dependencies(start.values[s])}
            rest = {s: start.named(e).numerator() for s, e in point.triangle.items()}
            yield from Conditional(field, numbers | rest | start.triangle, ()).points


class TruncationSearch:
    def __init__(self, setting: Setting, limits: Limits) -> None:
        self.setting, self.limits = setting, limits
        self.order = setting.system.options.degree or _ORDER
        self.subequations: list[Subequation] = []
        self.solutions: list[Solution] = []
        self._unfinished: set[int] = set()
        self._presenter, self._shaper = present.Presenter(setting), Shaper(setting)
        self._t, self._s = placeholders(setting.field)
        self._reduced, self._eliminated = _eliminated(setting)
        self._jets = [(k, s) for k, u in enumerate(self._reduced.unknowns) for s in self._reduced.jets(u)]

    def run(self) -> Iterator[None]:
        """Yields whenever there is more to show."""
        while self.order > 1 and self.order ** len(self._reduced.unknowns) > _MAX_VECTORS:
            self.order -= 1
        balanced = sorted(self._balanced(), key=sum)
        for name, orders in product(_KINDS, balanced):
            if name in ("wp", "zeta") and (name == "wp") != (min(orders) > 1):
                continue
            try:
                if self.limits.spent():
                    raise GaveUp("the time allowed")
                with allowed(self.setting.field, self.limits.step):
                    yield from self._truncated(name, orders)
            except GaveUp:
                self._unfinished.add(max(orders))

    def coverage(self) -> Coverage:
        assumptions = tuple(factored(e) for e in self.setting.nonzero)
        return Coverage(self.order, ("system",), tuple(sorted(self._unfinished)), assumptions)

    def _balanced(self) -> Iterator[tuple[int, ...]]:
        """The orders of poles at which each equation has a derivative among several dominant terms."""
        jets = [s for _, s in self._jets]
        equations = [list(p.terms(jets)) for p in self._reduced.polynomials]
        derived = {m for terms in equations for m in terms if any(k and s.orders for k, s in zip(m, jets))}
        for orders in product(range(1, self.order + 1), repeat=len(self._reduced.unknowns)):
            weights = [orders[k] + len(s.orders) for k, s in self._jets]
            for terms in equations:
                levels = {m: sum(a * b for a, b in zip(m, weights)) for m in terms}
                top = [m for m, level in levels.items() if level == max(levels.values())]
                if len(top) < 2 or (derived.isdisjoint(top) and not derived.isdisjoint(terms)):
                    break
            else:
                yield orders

    def _truncated(self, name: Name, orders: Sequence[int]) -> Iterator[None]:
        setting, field = self.setting, self.setting.field
        t, s = field(self._t), field(self._s)
        functions = _functions(name, t, s)
        tables = [
            {m: symbol(field, f"{k}c{n}") for n, m in enumerate(functions.monomials(order))}
            for k, order in enumerate(orders)
        ]
        values = [field.dot((field(c), t**i * s**j) for (i, j), c in table.items()) for table in tables]
        leading, equations, values = self._equations(functions, values)
        coefficients = sorted(
            (c for table in tables for c in table.values()), key=lambda c: -int(c.name.split("c")[1])
        )
        moduli = dict.fromkeys(c for modulus in functions.moduli for c in modulus.symbols())
        unknowns = [*coefficients, *setting.integration, *moduli, *setting.adjustable]
        tops = [
            [field(c) for m, c in table.items() if functions.order(m) == p]
            for table, p in zip(tables, orders)
        ]
        for firsts in product(*(range(len(top)) for top in tops)):
            absent = [c for top, first in zip(tops, firsts) for c in top[:first]]
            nonzero = [functions.generic, *setting.nonzero, *(top[first] for top, first in zip(tops, firsts))]
            for point in _solved(
                field, [*absent, *leading], equations, list(dict.fromkeys(unknowns)), nonzero
            ):
                if self._new(name, point, values, tops):
                    with apart(field, self.limits.finishing()):
                        self._take(name, point, [*functions.moduli, *values])
                    yield

    def _equations(self, functions: _Functions, values: list[Element]) -> tuple[list[Element], ...]:
        """The determining equations of the highest order, all of them, and the values of all the unknowns."""
        field = self.setting.field
        known = dict(zip(self._reduced.unknowns, values))
        derivation = Derivation(field, dict(zip((self._t, self._s), functions.slopes)).get)

        def reduced(value: Element) -> Element:
            return univariate.with_square(value, self._s, functions.square)

        def of(jet: Symbol) -> Element:
            if jet not in known:
                known[jet] = reduced(derivation(of(field.ring.symbol(jet.base, jet.depends, jet.orders[1:]))))
            return known[jet]

        def at(value: Element) -> Element:
            return reduced(field(value).subs({s: of(s) for s in value.symbols() if s.depends}))

        for unknown, value in self._eliminated.items():
            known[unknown] = at(value)
        tables = [at(p).terms([self._t, self._s]) for p in self._reduced.polynomials]
        leading = [
            c for t in tables for m, c in t.items() if functions.order(m) == max(map(functions.order, t))
        ]
        return (
            leading,
            [c for table in tables for c in table.values()],
            [known[unknown] for unknown in self.setting.unknowns],
        )

    def _new(self, name: Name, point: Component, values: list[Element], tops: list[list[Element]]) -> bool:
        """Whether the solution needs two poles in a period; else a one-pole truncation has it."""
        if name not in ("sech", "zeta"):
            return True
        sign = 1 if name == "sech" else -1
        both = any(len(top) == 1 or point.at(top[0] ** 2 + top[1] ** 2 * sign) for top in tops)
        return both and (name == "zeta" or any(point.at(value).degree(self._s) for value in values))

    def _take(self, name: Name, point: Component, parts: list[Element]) -> None:
        sketch = Conditional.of(point, map(point.at, (*self.setting.frame, *parts)))
        for constant in present.working(sketch):
            if "modulus" not in constant.name:
                sketch = sketch.exchanged(constant, self.setting.parameters, self.setting.nonzero)
        kind, truncation = _KINDS[name]
        conjugate: set[Symbol] = set(sketch.triangle) - {*self.setting.parameters}
        found = self._presenter.solutions(kind, sketch, conjugate, lambda case: [self._shape(name, case)])
        self.solutions += [replace(s, truncation=None if name == "zeta" else truncation) for s in found]

    def _shape(self, name: Name, case: Conditional) -> Shape:
        skip = len(self.setting.frame)
        if name in ("wp", "zeta"):
            return Shape(self._shaper.with_invariants(case), _write_in_wp if name == "wp" else _write_in_zeta)
        if name == "rational":
            t, degree = case.base(self._t), max(value.degree(self._t) for value in case.parts[skip:])
            above = (homographic(case.base(value), degree, case.base(1), t) for value in case.parts[skip:])
            return Shape(
                Conditional(case.base, case.triangle, (*case.parts[:skip], *above, t**degree)), write_in_x
            )
        case = self._shaper.with_rate(case)
        k, *values = case.values[skip:]
        scaled = [v.subs({self._t: k * k.field(self._t), self._s: k * k.field(self._s)}) for v in values]
        odd = next((v.partial(self._s) for v in scaled if v.degree(self._s)), k)
        if str(odd).startswith("-"):  # half a period changes the sign of sech
            scaled = [v.subs({self._s: -k.field(self._s)}) for v in scaled]
        return Shape(Conditional.of(case.point, (*case.values[:skip], k, *scaled)), write_in_tanh)


def _write_in_wp(pen: Pen, g2: Element, g3: Element, *values: Element) -> list[str]:
    functions = pen.weierstrass(g2, g3)
    return [quotient(value, pen.field(1), *functions) for value in values]


def _write_in_zeta(pen: Pen, g2: Element, g3: Element, b: Element, c: Element, *values: Element) -> list[str]:
    """The function is (℘' - ℘'(a))/(2(℘ - ℘(a))), and its derivative 2℘ + ℘(a) less its square."""
    t, s = placeholders(pen.field)
    wp, wpp = pen.weierstrass(g2, g3)
    first, texts = f"({quotient(pen.field(s) - c, (pen.field(t) - b) * 2, wp, wpp)})", []
    for value in values:
        texts.append(
            quotient(value.subs({s: pen.field(s) * 2 + b - pen.field(t) ** 2}), pen.field(1), first, wp)
        )
    return texts
