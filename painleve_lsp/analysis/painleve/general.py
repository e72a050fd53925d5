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
    """The first condition that is broken, with the function or residue that breaks it.

    >>> from painleve_lsp.analysis.reading import example
    >>> violation(example("u'' = 3 u'^2/(5 u)"))
    ('residue', 3/5)
    """
    field, polynomial = equations.field, equations.polynomials[0]
    if len(equations.unknowns) > 1 or len(field.ring.variables) > 1:
        return None
    (top,) = leaders([polynomial], equations.unknowns)
    if len(top.orders) < 2 or (right := isolated(polynomial, top)) is None:
        return None

    slope, w = (field.ring.symbol(top.base, top.depends, top.orders[k:]) for k in (1, 2))
    if right.denominator().degree(slope) or right.degree(slope) > 2:
        return "degree", right
    C, B, A = (*right.coefficients(slope), field(0), field(0), field(0))[:3]
    if A and A.degree(w) >= A.denominator().degree(w):
        return "residue", A
    if (residue := inadmissible_residue(A, w)) is not None:
        return "residue", residue
    for coefficient in (B, C):
        if (coefficient * A.denominator()).denominator().degree(w):
            return "pole", coefficient
    return None


def inadmissible_residue(A: Element, w: Symbol) -> Element | None:
    """The first residue of A that is not 1 - 1/n, or A itself if a pole is multiple. A must vanish at ∞.

    If A ~ r/w at infinity, the residue there is 2 - r, which is admissible exactly when r is. P4 has n = 2:

    >>> from painleve_lsp.algebra.field import Field, Ring
    >>> w = Field(Ring(["x"])).symbol("w")
    >>> inadmissible_residue(1 / (2 * w), *w.symbols()) is None
    True
    """
    P, Q = A.numerator(), A.denominator()
    if Q.degree(w) == 0:
        return None

    residues = []
    if P.degree(w) + 1 >= Q.degree(w):
        residues.append(P.coefficients(w)[-1] / Q.coefficients(w)[-1])
    for pole in univariate.zeros(A.field, Q.coefficients(w), w):
        if pole.multiplicity > 1:
            return A
        residues.append((P / Q.partial(w)).subs({w: pole.value}))

    for residue in residues:
        one_over_n = (1 - residue).rational()
        if one_over_n is None or abs(one_over_n.numerator) > 1:
            return residue
    return None
