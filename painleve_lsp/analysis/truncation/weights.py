"""Scaling weights, and the monomials that they allow in a coefficient of a linear system.

A derivative by x weighs 1, and an unknown the order of its pole. A derivative by t weighs as much as
it can without outweighing the dominant terms.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product

from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.jets import jets
from painleve_lsp.analysis.truncation.setting import Setting

MAX_MONOMIALS = 60


def time_weight(setting: Setting, poles: dict[str, int]) -> Fraction:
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


def monomials(setting: Setting, field: Field, poles: dict[str, int], bound: Fraction) -> list[Element] | None:
    """The monomials up to this weight in the derivatives that the field does not rewrite."""
    (x, t), time = setting.variables, time_weight(setting, poles)
    atoms = []
    for name, across, along in product(setting.unknowns, range(int(bound) + 1), range(int(bound / time) + 1)):
        weight = max(poles[name], 1) + across + along * time
        if weight <= bound:
            atom = field(setting.jet(name, *[x] * across, *[t] * along))
            if field.rewritten(atom) == atom:
                atoms.append((atom, weight))
    found = []
    for monomial in _products(field(1), atoms, bound):
        found.append(monomial)
        if len(found) > MAX_MONOMIALS:
            return None
    return found


def _products(start: Element, atoms: Sequence[tuple[Element, Fraction]], room: Fraction) -> Iterator[Element]:
    yield start
    for n, (atom, weight) in enumerate(atoms):
        if weight <= room:
            yield from _products(start * atom, atoms[n:], room - weight)
