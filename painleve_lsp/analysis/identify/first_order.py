"""Riccati's equation, and the binomial equations of Briot and Bouquet."""

from __future__ import annotations

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.identify.matching import formula
from painleve_lsp.analysis.identify.writing import Change, new_names
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.formula import trees
from painleve_lsp.model import build
from painleve_lsp.model.expr import Name
from painleve_lsp.model.plain import plain
from painleve_lsp.results.identity import Identity


def binomial(equations: Equations, right: Element, degree: int) -> Identity | None:
    """The name of u'^degree = right."""
    (name,), (x,) = equations.unknowns, equations.system.variables
    u, one = equations.field.ring.symbol(name), right.field(1)
    if u in right.denominator().symbols():
        return None
    poly, slope = right.coefficients(u), build.power(build.derivative(Name(name), [x]), build.number(degree))
    if degree == 1 and len(poly) == 3:
        terms = [(-poly[k], build.power(Name(name), build.number(k))) for k in (2, 1, 0)]
        return Identity("Riccati", plain(trees.combination([(one, slope), *terms])), proved=True)
    if any(c.diff(x) for c in poly) or not is_elliptic(right, u, degree):
        return None
    if (degree, len(poly)) == (2, 4):
        return _weierstrass(equations, right, u)
    return Identity("elliptic", plain(trees.combination([(one, slope), (-right, build.ONE)])), proved=True)


def is_elliptic(right: Element, u: Symbol, degree: int) -> bool:
    """Each zero of `right`, and infinity, has the multiplicity degree (1 - 1/n) for an integer n.

    >>> from painleve_lsp.algebra.field import Field, Ring
    >>> u = Field(Ring(["x"])).symbol("u")
    >>> is_elliptic((u**3 - 1) ** 2, *u.symbols(), 3), is_elliptic(u**2 * (1 - u**2), *u.symbols(), 2)
    (True, False)

    Ince, Ordinary Differential Equations, 13.8.
    """
    factors = univariate.factor(right.field, right.coefficients(u))
    multiplicities = [*(k for _, k in factors), 2 * degree - right.degree(u)]
    return all(k == 0 or (0 < k < degree and degree % (degree - k) == 0) for k in multiplicities)


def _weierstrass(equations: Equations, right: Element, u: Symbol) -> Identity | None:
    field = equations.field
    *_, square, cube = right.coefficients(u)
    scale, shift = 4 / cube, -square / (cube * 3)
    g3, g2, *_ = (-c for c in (right.subs({u: scale * field(u) + shift}) / scale**2).coefficients(u))
    old = trees.combination([(scale, Name(new_names(equations)[0])), (shift, build.ONE)])
    change = Change(equations, old, field.symbol(*u.depends), {}, {"g2": g2, "g3": g3}, {}, field)
    return change.identity("elliptic", formula("V^2 - 4*U^3 + g2*U + g3"))
