"""Systems for which the Painlevé property is a theorem, with or without a singular family."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.linear import dependences
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.local.flow import Change, Flow, linear_change
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.results.painleve import Proof


def has_algebraic_singularities(equations: Equations) -> bool:
    """Whether this is one ODE of order one, all of whose movable singularities the families describe.

    That is Painlevé's theorem, and the test then amounts to Fuchs's necessary and sufficient conditions.
    """
    return len(equations.system.variables) == len(equations.unknowns) == equations.order == 1


def by_structure(flow: Flow, is_thorough: bool = True) -> Proof | None:
    """Whether the system is solved by linear equations in turn, with Riccati equations at the end.

    A linear system whose coefficients have no movable singularity has none either. The coordinates in
    which that shows are sought among linear combinations and inverses, and if `is_thorough` among
    logarithmic derivatives:

    >>> from painleve_lsp.analysis.local.flow import flow_of
    >>> from painleve_lsp.analysis.reading import example
    >>> by_structure(flow_of(example("u' = v - w; v' = u^2 + v; w' = u^2 + w")))
    'triangular'
    >>> by_structure(flow_of(example("u u'' = u'^2 + x u^2")))
    'triangular'
    >>> by_structure(flow_of(example("u' = v^2; v' = u v^3 + 1"))) is None
    True
    """
    if flow.size == 1:
        return "fuchs" if _is_riccati(_Tower(flow), 0) else None
    try:
        with work.at_most(limits.PROOF_WORK.most):
            candidates = chain([flow], _logarithmic_coordinates(flow) if is_thorough else ())
            return "triangular" if any(map(_is_triangular, candidates)) else None
    except GaveUp:  # the test's own verdict stands
        return None


def _logarithmic_coordinates(flow: Flow) -> Iterator[Flow]:
    """For each coordinate y: the coordinates y, h = y'/y, h', ..., as far as the change is birational."""
    for first in range(flow.size):
        changed, left = flow, [k for k in range(flow.size) if k != first]
        new = flow.rates[first] / flow.y(first)
        while (k := next((k for k in reversed(left) if _is_affine(new, flow.symbols[k])), None)) is not None:
            changed = changed.changed(linear_change(changed, k, new))
            left.remove(k)
            new = changed.rates[k]
            yield changed


def _is_affine(value: Element, symbol: Symbol) -> bool:
    return value.degree(symbol) == 1 and not value.denominator().degree(symbol)


@dataclass(frozen=True)
class _Tower:
    """The coordinates in `entire` have no movable singularity, and the `units` among them no movable zero."""

    flow: Flow
    entire: tuple[int, ...] = ()
    units: tuple[int, ...] = ()

    @property
    def others(self) -> list[int]:
        return [k for k in range(self.flow.size) if k not in self.entire]

    def symbols(self, positions: Sequence[int]) -> list[Symbol]:
        return [self.flow.symbols[k] for k in positions]

    def is_polynomial(self, value: Element) -> bool:
        """Whether only units divide it."""
        below = value.denominator()
        return set(self.flow.holds(below)) <= set(self.units) and len(below.terms(self.flow.symbols)) == 1

    def is_entire(self, value: Element) -> bool:
        return self.is_polynomial(value) and set(self.flow.holds(value)) <= set(self.entire)


def _is_triangular(flow: Flow) -> bool:
    tower = _Tower(flow)
    while higher := _linear_step(tower) or _inverse_step(tower):
        flow = higher.flow
        units = list(higher.units)
        for k in higher.entire:
            if k not in units and replace(higher, units=tuple(units)).is_entire(flow.rates[k] / flow.y(k)):
                units.append(k)
        tower = replace(higher, units=tuple(units))
    return all(_is_riccati(tower, k) for k in tower.others)


def _is_riccati(tower: _Tower, k: int) -> bool:
    rate, symbol = tower.flow.rates[k], tower.flow.symbols[k]
    if not tower.is_polynomial(rate) or rate.degree(symbol) > 2:
        return False
    return all(map(tower.is_entire, rate.coefficients(symbol)))


def _inverse_step(tower: _Tower) -> _Tower | None:
    """If y' = a y + b y², then 1/y obeys a linear equation."""
    flow = tower.flow
    for k in tower.others:
        if _is_riccati(tower, k) and not flow.rates[k].subs({flow.symbols[k]: 0}):
            inverted = flow.changed(Change(k, 1 / flow.y(k), 1 / flow.y(k)))
            return replace(tower, flow=inverted, entire=(*tower.entire, k))
    return None


def _linear_step(tower: _Tower) -> _Tower | None:
    """Add the largest space of linear forms whose derivatives are linear in it, with entire coefficients."""
    flow, field, others = tower.flow, tower.flow.field, tower.others
    forms = [flow.y(k) for k in others if tower.is_polynomial(flow.rates[k])]
    units = flow.field(1)
    for k in tower.units:
        units *= flow.y(k) ** max(rate.denominator().degree(flow.symbols[k]) for rate in flow.rates)

    while forms:
        changed, positions = _as_coordinates(flow, forms)
        outside = []
        for k in positions:
            terms = (changed.rates[k] * units).terms(tower.symbols(others)).items()
            monomials = (dict(zip(others, powers)) for powers, _ in terms)
            outside.append(
                field.dot(
                    (c, flow.monomial([m.get(i, 0) for i in range(flow.size)]))
                    for (_, c), m in zip(terms, monomials)
                    if sum(m.values()) > 1 or any(m[i] for i in others if i not in positions)
                )
            )
        if not any(outside):
            return replace(tower, flow=changed, entire=(*tower.entire, *positions))
        flow = changed
        combinations = dependences(field, outside, flow.symbols)
        forms = [field.dot(zip(weights, map(flow.y, positions))) for weights in combinations]
    return None


def _as_coordinates(flow: Flow, forms: Sequence[Element]) -> tuple[Flow, list[int]]:
    """Coordinates among which are independent linear forms, and their positions."""
    positions: list[int] = []
    waiting = list(forms)
    while waiting:
        form = waiting.pop()
        k = next(i for i in flow.holds(form) if i not in positions)
        if form != flow.y(k):
            change = linear_change(flow, k, form)
            flow = flow.changed(change)
            waiting = [other.subs({flow.symbols[k]: change.old}) for other in waiting]
        positions.append(k)
    return flow, positions
