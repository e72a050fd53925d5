"""Painlevé's general necessary conditions on an ODE that can be solved for its highest derivative.

With w the derivative two orders below the highest, the equation must read w'' = A w'^2 + B w' + C. As
functions of w, A has simple poles with residues 1 - 1/n (n an integer or infinite, at w = ∞ too), and B
and C have simple poles among those of A (Conte, The Painlevé approach to nonlinear ordinary differential
equations, section 5.5.2). They also see branch points at which the unknown is not a power of χ.
"""

from __future__ import annotations

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.jets import isolated, leaders
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.results.painleve import General


def violation(equations: Equations) -> tuple[General, Element] | None:
    """The first condition that is broken, with the function or residue that breaks it."""
    field, polynomial = equations.field, equations.polynomials[0]
    if len(equations.unknowns) > 1 or len(field.ring.variables) > 1:
        return None
    (top,) = leaders([polynomial], equations.unknowns)
    if len(top.orders) < 2 or (right := isolated(polynomial, top)) is None:
        return None
    slope, w = (field.ring.symbol(top.base, top.depends, top.orders[k:]) for k in (1, 2))
    if right.denominator().degree(slope) or right.degree(slope) > 2:
        return "degree", right
    c, b, a = (*right.coefficients(slope), field(0), field(0), field(0))[:3]
    if a and a.degree(w) >= a.denominator().degree(w):
        return "residue", a
    if (residue := _bad_residue(a, w)) is not None:
        return "residue", residue
    stray = (e for e in (b, c) if (e * a.denominator()).denominator().degree(w))
    return next((("pole", e) for e in stray), None)


def _bad_residue(a: Element, w: Symbol) -> Element | None:
    above, below = a.numerator(), a.denominator()
    if not below.degree(w):
        return None
    decays = above.degree(w) + 1 < below.degree(w)
    residues = [] if decays else [above.coefficients(w)[-1] / below.coefficients(w)[-1]]
    for pole in univariate.zeros(a.field, below.coefficients(w), w.name):
        if pole.multiplicity > 1:
            return a
        residues.append((above / below.partial(w)).subs({w: pole.value}))
    return next((r for r in residues if (n := (1 - r).rational()) is None or abs(n.numerator) > 1), None)
