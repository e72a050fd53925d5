"""The scalar Lax pair of each Painlevé equation."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from painleve_lsp.algebra.field import Element, common_denominator
from painleve_lsp.algebra.linear import constant_combination
from painleve_lsp.analysis.claims.check import check
from painleve_lsp.analysis.identify.matching import FormEvaluator, formula
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.analysis.transformations.canonical import PainleveEquation, as_it_stands
from painleve_lsp.formula import trees
from painleve_lsp.model import build
from painleve_lsp.model.expr import Name
from painleve_lsp.model.formula import read_formula
from painleve_lsp.model.plain import plain
from painleve_lsp.model.system import Claim, Function
from painleve_lsp.results.identity import Identity
from painleve_lsp.results.structures import Gap, Structure

# A, the factor r(z) of the singular values of u, and its part e(z) that divides A.
_DEFORMATIONS = {
    ("P1", 0): ("1/(2*(z - U))", "1", "1"),
    ("P2", 0): ("1/(2*(z - U))", "1", "1"),
    ("P3", 0): ("2*z*U/(X*(z - U)) + z/X", "z^2", "z"),
    ("P3", 1): ("z*U/(X*(z - U))", "z^2", "z"),
    ("P4", 0): ("2*z/(z - U)", "z", "z"),
    ("P5", 0): ("z*(z - 1)*(U - 1)/(X*(z - U))", "z*(z - 1)^2", "z*(z - 1)"),
    ("P6", 0): ("z*(z - 1)*(U - X)/(X*(X - 1)*(z - U))", "z*(z - 1)*(z - X)", "z*(z - 1)"),
}
_DEGREE_IN_Z, _DEGREE_IN_X = 4, 3


def isomonodromic_pair(equations: Equations, identity: Identity | None) -> Iterator[Structure | Gap]:
    """ψ_zz = V ψ and ψ_x = A ψ_z - A_z ψ/2, where z = u is an apparent singularity.

    V = 3/(4 (z - u)²) + p e(u)/(e(z) (z - u)) + H/r(z) + f(z, x). The pole of A gives p, and the absence of a
    logarithm at z = u gives H. What is left of V_x = 2 A_z V + A V_z - A_zzz/2 is linear in f.

    Conte and Musette, The Painlevé Handbook, 5.8.1 and B.7; Okamoto, Isomonodromic deformation and Painlevé
    equations, and the Garnier system.
    """
    if (equation := as_it_stands(equations, identity)) is None:
        return
    field, system = equation.field, equations.system
    z = field.ring.symbol(
        next(name for name in ("z", "s", "w", field.ring.fresh("mu")) if name not in system.names)
    )
    values = {"z": field(z), "U": field(equation.u), "X": field(equation.x)}
    A, r, e = (
        FormEvaluator(field, values)(formula(text)) for text in _DEFORMATIONS[equation.name, equation.variant]
    )
    parts = _potential(equation, field(z), A, r, e)
    if parts is None:
        yield Gap("isomonodromy", "unconfirmed")
        return
    psi = Name(field.ring.fresh("psi"))
    potential = build.add(*(trees.factored(part.subs(equation.parameters)) for part in parts))
    evolution = trees.combination([(A, build.derivative(psi, [z.name])), (-A.partial(z) / 2, psi)])
    rules = {
        plain(build.derivative(psi, [z.name] * 2)): plain(build.multiply(potential, psi)),
        plain(build.derivative(psi, system.variables)): plain(evolution),
    }
    unknowns = (Function(psi.name, (*system.variables, z.name)),)
    scope = system.with_unknowns(unknowns)
    read = tuple((read_formula(left, scope), read_formula(right, scope)) for left, right in rules.items())
    holds = check(replace(system, claims=()), Claim("lax", read, unknowns=unknowns)).holds
    yield Structure("isomonodromy", rules, names=(z.name,)) if holds else Gap("isomonodromy", "unconfirmed")


def _potential(
    equation: PainleveEquation, z: Element, A: Element, r: Element, e: Element
) -> list[Element] | None:
    """The terms of V."""
    field, (symbol,), u = equation.field, z.symbols(), equation.field(equation.u)
    at_u = {symbol: u}
    regular = A * (z - u)
    p = -(field(equation.slope) + regular.partial(symbol).subs(at_u)) / (regular.subs(at_u) * 2)
    double, simple = 3 / ((z - u) ** 2 * 4), p * e.subs(at_u) / (e * (z - u))
    constant = (simple * (z - u)).partial(symbol).subs(at_u)

    def balanced(f: Element) -> Element:
        return f - f.subs(at_u) * r.subs(at_u) / r

    def deformed(V: Element) -> Element:
        return equation.total(V) - A.partial(symbol) * V * 2 - A * V.partial(symbol)

    energy = (p**2 - constant) * r.subs(at_u) / r
    source = deformed(double + simple + energy) + A.partial(symbol).partial(symbol).partial(symbol) / 2
    powers = product(range(_DEGREE_IN_Z + 1), range(_DEGREE_IN_X + 1))
    candidates = [z**i * field(equation.x) ** j / r**2 for i, j in powers]
    images = [deformed(balanced(f)) for f in candidates]
    common = common_denominator(field, [source, *images])
    symbols = [symbol, equation.u, equation.slope, equation.x]
    found = constant_combination(-source * common, [image * common for image in images], symbols)
    if found is None:
        return None
    f = field.dot(zip(found, candidates))
    return [double, simple, energy, f, balanced(f) - f]
