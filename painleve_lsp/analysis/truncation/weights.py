"""Scaling weights, and the monomials that they allow in a coefficient of a linear system.

A derivative by x weighs 1, and an unknown the order of its pole. A derivative by t weighs as much as
it can without outweighing the dominant terms.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice, product
from typing import TypeAlias

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.jets import jets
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
