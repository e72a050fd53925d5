"""Truncations with constant coefficients (Conte and Musette, The Painlevé Handbook, 3.2.2 to 3.2.4).

Each unknown is a polynomial in functions whose derivatives are such polynomials too, of the degree that its
pole asks for. The coefficients of the equations then form a polynomial system.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from msgspec.structs import replace

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.analysis import ansatz
from painleve_lsp.analysis.ansatz import Ansatz, Functions
from painleve_lsp.analysis.solutions import real_forms
from painleve_lsp.analysis.solutions.families import TWO_POLES, ClosedForm
from painleve_lsp.analysis.solutions.layers import LayeredSystem
from painleve_lsp.analysis.solutions.locus import Conditional
from painleve_lsp.analysis.solutions.normal_forms import NormalForms
from painleve_lsp.analysis.solutions.present import Presenter
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.shares import Shares
from painleve_lsp.analysis.solutions.writing import placeholders, symbol
from painleve_lsp.results.solutions import Coverage, Omission, Solution, Subequation, Truncation

_ORDER = 4


@dataclass(frozen=True)
class Basis:
    """t and s have poles of these `orders`, where order 0 leaves s out.

    `generic` must not vanish for the `moduli` to give functions of this kind. Where there are two poles in
    a period, s/t^n tends to ±√`balance` at them. `forms` takes the frame, the moduli and the unknowns.
    """

    functions: Functions
    orders: tuple[int, int]
    moduli: tuple[Element, ...]
    generic: Element
    forms: Callable[[Conditional], Iterator[ClosedForm]]
    truncation: Truncation | None
    balance: int = 0
    is_elliptic: bool = False

    def monomials(self, order: int) -> list[tuple[int, int]]:
        """The powers of t and s up to this order of pole, the highest first."""
        found = [(i, j) for i in range(order + 1) for j in range(1 + bool(self.orders[1]))]
        return sorted((m for m in found if self.order(m) <= order), key=lambda m: (-self.order(m), m[1]))

    def order(self, powers: tuple[int, ...]) -> int:
        return powers[0] * self.orders[0] + powers[1] * self.orders[1]


def bases(setting: Setting) -> list[Basis]:
    """t is k tanh(kx), alone or with s = k sech(kx); ℘; 1/x; or has two simple poles, with s = t'.

    The last is a multiple of 1/(cosh(kx) + d), or ζ(x + a) - ζ(x) - ζ(a) with the moduli g2, ℘(a), ℘'(a).
    """
    field, normal = setting.field, NormalForms(setting)
    (t, s), (a, b, c) = placeholders(field), (field(symbol(field, f"modulus{k}")) for k in range(3))
    z, g3, hyperbolic = field(t), b**3 * 4 - a * b - c**2, ansatz.hyperbolic(t, s, a)
    pulse, two_poles = (
        ansatz.on_curve(t, s, z**2 * (a + b * z + z**2)),
        TWO_POLES.functions(field, a, g3, b, c),
    )
    return [
        Basis(hyperbolic, (1, 0), (a,), a, normal.in_tanh, "one-family"),
        Basis(hyperbolic, (1, 1), (a,), a, normal.in_tanh, "two-family", -1),
        Basis(
            ansatz.weierstrass(t, s, a, b),
            (2, 3),
            (a, b),
            a**3 - b**2 * 27,
            normal.in_wp,
            "weierstrass",
            0,
            True,
        ),
        Basis(ansatz.hyperbolic(t, s, field(0)), (1, 0), (), field(1), normal.in_reciprocal, "one-family"),
        Basis(pulse, (1, 2), (a, b), a * b * (b**2 - a * 4), normal.over_cosh, None, 1),
        Basis(two_poles, (1, 2), (a, g3, b, c), a**3 - g3**2 * 27, normal.in_zeta, None, 1, True),
    ]


def balanced_orders(setting: Setting, highest: int) -> Iterator[tuple[int, ...]]:
    """The orders of poles at which each equation has a derivative among several dominant terms."""
    owners = {s: k for k, u in enumerate(setting.unknowns) for s in setting.jets(u)}
    equations = [p.terms(list(owners)) for p in setting.polynomials]
    derived = {m for terms in equations for m in terms if any(k and s.orders for k, s in zip(m, owners))}

    def is_balanced(terms: dict[tuple[int, ...], Element], weights: list[int]) -> bool:
        levels = {m: sum(a * b for a, b in zip(m, weights)) for m in terms}
        top = [m for m, level in levels.items() if level == max(levels.values())]
        if len(top) == 1:  # its coefficient must vanish, as one with a speed or a wave number can
            return bool(setting.phases and {*setting.constants} & {*terms[top[0]].symbols()})
        return derived.isdisjoint(terms) or not derived.isdisjoint(top)

    for orders in product(range(1, highest + 1), repeat=len(setting.unknowns)):
        weights = [orders[k] + len(s.orders) for s, k in owners.items()]
        if all(is_balanced(terms, weights) for terms in equations):
            yield orders


class TruncationSearch:
    def __init__(self, setting: Setting, shares: Shares) -> None:
        self.setting, self.shares = setting, shares
        self.order = setting.system.options.degree or _ORDER
        self.subequations: list[Subequation] = []
        self.solutions: list[Solution] = []
        self._unfinished: set[int] = set()
        self._presenter = Presenter(setting, shares)

    def run(self) -> Iterator[None]:
        """Yields whenever there is more to show."""
        setting = self.setting
        while self.order > 1 and self.order ** len(setting.unknowns) > limits.POLE_ORDER_VECTORS.most:
            self.order -= 1
        balanced = sorted(balanced_orders(setting, self.order), key=sum)
        *first, last = bases(setting)
        steps = [(orders, self._truncated(basis, orders)) for basis, orders in product(first, balanced)]
        steps += [(orders, self._in_jacobi(orders)) for orders in balanced]
        steps += [(orders, self._truncated(last, orders)) for orders in balanced]
        for orders, step in steps:
            try:
                if self.shares.spent():
                    raise GaveUp("the work allowed")
                with self.shares.step():
                    yield from step
            except GaveUp:
                self._unfinished.add(max(orders))

    def coverage(self) -> Coverage:
        omissions = (Omission("system"), *self.setting.omissions)
        return Coverage(self.order, omissions, tuple(sorted(self._unfinished)), self.setting.assumptions)

    def _suits(self, basis: Basis, orders: Sequence[int]) -> bool:
        """℘ has no simple pole. A squared modulus is trigonometric, and has two poles only if simple."""
        if self.setting.is_chirped:
            return not basis.is_elliptic and (not basis.balance or orders[0] == 1)
        return not basis.is_elliptic or bool(basis.balance) == (min(orders) == 1)

    def _truncated(self, basis: Basis, orders: Sequence[int]) -> Iterator[None]:
        setting, field = self.setting, self.setting.field
        if not self._suits(basis, orders):
            return
        t, s = map(field, placeholders(field))
        tables = [
            {m: symbol(field, f"{k}c{n}") for n, m in enumerate(basis.monomials(order))}
            for k, order in enumerate(orders)
        ]
        values = [field.dot((field(c), t**i * s**j) for (i, j), c in table.items()) for table in tables]
        put = Ansatz(basis.functions, dict(zip(setting.unknowns, values)))
        rows = [put.coefficients(p) for p in setting.polynomials]
        layers: dict[int, list[Element]] = {}
        for row in filter(None, rows):
            top = max(map(basis.order, row))
            for m, c in row.items():
                layers.setdefault(top - basis.order(m), []).append(c)
        leading, *lower = (layers[depth] for depth in sorted(layers))
        log_step("truncation", (c for row in rows for c in row.values()), orders=orders)

        depths = {c: n for table in tables for n, c in enumerate(table.values())}
        moduli = (c for modulus in basis.moduli for c in modulus.symbols())
        others = list(dict.fromkeys((*setting.integration, *moduli, *setting.adjustable)))
        unknowns = [*sorted(depths, key=lambda c: -depths[c]), *others]
        rising = [*(c for table in tables for c in reversed(table.values())), *others]
        tops = [
            [field(c) for m, c in table.items() if basis.order(m) == p] for table, p in zip(tables, orders)
        ]
        for firsts in product(*(range(len(top)) for top in tops)):
            absent = [c for top, first in zip(tops, firsts) for c in top[:first]]
            nonzero = [basis.generic, *setting.nonzero, *(top[first] for top, first in zip(tops, firsts))]
            system = LayeredSystem(field, [[*absent, *leading], *lower], unknowns, nonzero, rising)
            for point in system.components(self.shares.size / 4):
                if _needs_its_basis(basis, point, values, tops):
                    with self.shares.finishing_apart():
                        self._take(basis, point, values)
                    yield
            if not system.is_finished:
                self._unfinished.add(max(orders))

    def _take(self, basis: Basis, point: Component, values: list[Element]) -> None:
        setting = self.setting
        found = Conditional.of(point, map(point.at, (*setting.frame, *basis.moduli, *values)))
        moduli = {c for modulus in basis.moduli for c in modulus.symbols()}
        for constant in found.working():
            if constant not in moduli:
                found = found.exchanged(constant, setting.parameters, setting.nonzero)
        for case in self._presenter.conjugates(found, set(found.triangle) - {*setting.parameters}):
            solutions = self._presenter.solutions(self._presenter.drafts(basis.forms(case)))
            self.solutions += [replace(s, truncation=basis.truncation) for s in solutions]

    def _in_jacobi(self, orders: Sequence[int]) -> Iterator[None]:
        """Simple poles that differ in sign from one unknown to the next, as those of Euler's top."""
        if min(orders) > 1 or max(orders) > 2 or self.setting.is_chirped:
            return
        for form in real_forms.jacobi_system(self.setting, orders):
            with self.shares.finishing_apart():
                drafts = [draft for draft in self._presenter.drafts([form]) if not draft.is_complex]
                found = self._presenter.solutions(drafts)
            if found and self.setting.pull_back:  # the others are the same function, with another modulus
                self.solutions += found
                return
            self.solutions += [solution for solution in found if solution.real]
            yield


def _needs_its_basis(
    basis: Basis, point: Component, values: list[Element], tops: list[list[Element]]
) -> bool:
    """False if a solution in functions with two poles has only one, so that another truncation finds it."""
    if not basis.balance:
        return True
    has_both = any(len(top) == 1 or point.at(top[0] ** 2 - top[1] ** 2 * basis.balance) for top in tops)
    s = placeholders(point.field)[1]
    return has_both and (basis.balance > 0 or any(point.at(value).degree(s) for value in values))
