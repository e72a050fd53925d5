"""Scaling weights, and the monomials that they allow in a coefficient of a linear system.

A derivative by x weighs 1, and an unknown the order of its pole. A derivative by t weighs as much as
it can without outweighing the dominant terms.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement, islice, product
from operator import mul
from typing import TypeAlias

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.jets import jets
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.truncation.setting import Setting

Weighted: TypeAlias = tuple[Element, Fraction]


def coefficient_monomials(
    setting: Setting, field: Field, poles: dict[str, int], order: int, across: int, along: int
) -> list[Element]:
    """For a coefficient that weighs as much as so many derivatives by x and by t; none if too many.

    A power of the spectral parameter, which weighs `order`, makes up for a lower weight. In a negative
    flow such as sine-Gordon's it also divides the t-part.
    """
    time = _time_weight(setting, poles)
    if setting.equations.rates:
        return _exponential(setting, field, (across - along) % order)
    bound = across + along * time + (order if along and time == 1 else 0)
    found = list(
        islice(
            _products(field(1), _atoms(setting, field, poles, bound), bound),
            limits.WEIGHTED_MONOMIALS.most + 1,
        )
    )
    return [monomial for monomial, _ in found] if len(found) <= limits.WEIGHTED_MONOMIALS.most else []


def _exponential(setting: Setting, field: Field, weight: int) -> list[Element]:
    """In u_xt = f(exp(u)), t weighs -1 and exp(u) nothing."""
    x = setting.variables[0]
    waves = [setting.function(field, name) for name in setting.equations.rates]
    atoms = [((v.diff(x) / v).diff(*[x] * k), Fraction(k + 1)) for v in waves for k in range(weight)]
    exact = [monomial for monomial, room in _products(field(1), atoms, Fraction(weight)) if not room]
    return [monomial * factor for monomial in exact for factor in (field(1), *waves, *(1 / v for v in waves))]


def _time_weight(setting: Setting, poles: dict[str, int]) -> Fraction:
    x, allowed = setting.variables[0], []
    for polynomial in setting.polynomials:
        present = jets(polynomial, setting.unknowns)
        terms = [
            (
                sum(k * (poles[s.base] + s.orders.count(x)) for s, k in zip(present, powers)),
                sum(k * (len(s.orders) - s.orders.count(x)) for s, k in zip(present, powers)),
            )
            for powers in polynomial.terms(present)
        ]
        top = max((weight for weight, times in terms if not times), default=0)
        allowed += [Fraction(top - weight, times) for weight, times in terms if times]
    return max(min(allowed, default=Fraction(1)), Fraction(1))


def _atoms(setting: Setting, field: Field, poles: dict[str, int], bound: Fraction) -> list[Weighted]:
    """The derivatives up to this weight that the field does not rewrite."""
    (x, t), time = setting.variables, _time_weight(setting, poles)
    atoms = []
    for name, across, along in product(setting.unknowns, range(int(bound) + 1), range(int(bound / time) + 1)):
        weight = max(poles[name], 1) + across + along * time
        if weight <= bound:
            atom = field(setting.jet(name, *[x] * across, *[t] * along))
            if field.rewritten(atom) == atom:
                atoms.append((atom, weight))
    return atoms


def _products(start: Element, atoms: Sequence[Weighted], room: Fraction) -> Iterator[Weighted]:
    """Each product that fits, with the weight that is left."""
    yield start, room
    for n, (atom, weight) in enumerate(atoms):
        if weight <= room:
            yield from _products(start * atom, atoms[n:], room - weight)


Weights: TypeAlias = dict[str, Fraction]

# Twice the weights that an unknown may have.
_UNKNOWN_WEIGHTS = (2, 4, 1, 6, 0)


def scalings(setting: Setting) -> list[Weights]:
    """The weights of the unknowns and the derivatives under which the most terms are dominant.

    Among those must be a nonlinear term, one of the highest order, and a derivative by each variable.

    >>> from painleve_lsp.model.document import read
    >>> (weights,) = scalings(Setting.of(read("u_t + u_x + 6*u*u_x + u_xxx = 0")[0].system))
    >>> [(name, int(weight)) for name, weight in weights.items()]
    [('u', 2), ('x', 1), ('t', 3)]

    Hereman and Göktaş, Integrability tests for nonlinear evolution equations.
    """
    names = (*setting.unknowns, *setting.variables)
    if len(setting.unknowns) > limits.WEIGHTED_UNKNOWNS.most:
        return []
    rows = [
        [_counts(names, jets(p, setting.unknowns), powers) for powers in p.terms(jets(p, setting.unknowns))]
        for p in setting.polynomials
    ]
    choices: list[Sequence[int]] = [
        *([w for w in _UNKNOWN_WEIGHTS if w or is_potential(setting, u)] for u in setting.unknowns),
        [2],
        *([2, 4, 6] for _ in setting.variables[2:]),
        range(2, 16, 2),
    ]
    doubled = product(*choices)
    scored = [(_dominant_terms(rows, weights, len(setting.unknowns)), weights) for weights in doubled]
    best = max(score for score, _ in scored)
    found = [
        dict(zip(names, (Fraction(w, 2) for w in weights))) for score, weights in scored if score == best
    ]
    return found[: limits.SCALINGS.most] if best else []


def is_homogeneous(setting: Setting, weights: Weights) -> bool:
    for polynomial in setting.polynomials:
        present = jets(polynomial, setting.unknowns)
        terms = (_counts(list(weights), present, powers) for powers in polynomial.terms(present))
        if len({sum(map(mul, term, weights.values())) for term in terms}) > 1:
            return False
    return True


def is_potential(setting: Setting, unknown: str) -> bool:
    return all(s.orders for p in setting.polynomials for s in jets(p, [unknown]))


def _counts(names: Sequence[str], present: Sequence[Symbol], powers: Sequence[int]) -> tuple[int, ...]:
    """How often a term holds each unknown and each derivative."""
    return tuple(sum(k * ((s.base == n) + s.orders.count(n)) for s, k in zip(present, powers)) for n in names)


def _dominant_terms(rows: list[list[tuple[int, ...]]], weights: Sequence[int], unknowns: int) -> int:
    dominant = []
    for row in rows:
        totals = [sum(map(mul, term, weights)) for term in row]
        top = max(totals)
        if totals.count(top) < 2:
            return 0
        dominant += [term for term, total in zip(row, totals) if total == top]
    highest = max(sum(term[unknowns:]) for row in rows for term in row)
    has_highest_order = any(sum(term[unknowns:]) == highest for term in dominant)
    is_nonlinear = any(sum(term[:unknowns]) > 1 for term in dominant)
    return len(dominant) if has_highest_order and is_nonlinear and all(map(any, zip(*dominant))) else 0


def weighted_monomials(setting: Setting, field: Field, weights: Weights, bound: Fraction) -> list[Element]:
    """The products of derivatives, up to this weight, that the field does not rewrite. Raises GaveUp."""
    atoms = []
    for name, order in product(setting.unknowns, range(int(bound) + 1)):
        for orders in combinations_with_replacement(setting.variables, order):
            weight, atom = weights[name] + sum(weights[v] for v in orders), field(setting.jet(name, *orders))
            is_idle = not orders and (
                not weight or (len(setting.unknowns) == 1 and is_potential(setting, name))
            )
            if weight <= bound and not is_idle and field.rewritten(atom) == atom:
                atoms.append((atom, weight))
    found = list(islice(_products(field(1), atoms, bound), limits.LAX_MONOMIALS.most + 1))
    limits.LAX_MONOMIALS.require(len(found))
    return [monomial for monomial, _ in found] if bound >= 0 else []
