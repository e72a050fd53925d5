"""Separation of variables in two degrees of freedom, where both integrals are quadratic in the momenta."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement, permutations
from math import prod

from painleve_lsp.algebra import limits, univariate
from painleve_lsp.algebra.field import Element, Field, common_denominator
from painleve_lsp.algebra.generators import varying
from painleve_lsp.algebra.jets import reduction
from painleve_lsp.algebra.linear import constant_combination, dependences
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.formula import trees
from painleve_lsp.model import build
from painleve_lsp.model.expr import Name
from painleve_lsp.model.plain import plain
from painleve_lsp.results.structures import Structure

_DIMENSION = 4


def separations(equations: Equations) -> Iterator[Structure]:
    """The separating coordinates s₁, s₂ are the eigenvalues of the quadratic part of K relative to that of H.

    They are the zeros of χ(s) = s² - e₁ s + e₂, so (s₁ - s₂)² s'² = (e₂' - s e₁')² at each. That this is one
    polynomial P(s), with coefficients linear in H and K, modulo χ, is a linear system.

    Conte and Musette, The Painlevé Handbook, 6.2.2 and 6.3.2.
    """
    shell = reduction(equations.field, equations.polynomials, equations.unknowns)
    if shell is None or equations.rates or sum(len(head.orders) for head in shell.rules) != _DIMENSION:
        return
    field, (t,) = equations.field.with_rules(shell.rules), equations.system.variables
    for names in combinations(equations.unknowns, 2):
        positions = [field(equations.unknown(name)) for name in names]
        if any(s.name not in names for q in positions for s in varying(q.diff(t, t))):
            continue
        momenta = list(dict.fromkeys(s for q in positions for s in varying(q.diff(t))))
        for H, K in permutations(quadratic_integrals(positions, t) if len(momenta) == 2 else [], 2):
            if (symmetric := _trace_and_determinant(H, K, momenta)) and (
                curve := _curve(field, H, K, *symmetric)
            ):
                yield _described(field, H, K, symmetric, curve)
                return


def quadratic_integrals(positions: Sequence[Element], t: str) -> list[Element]:
    """The integrals T + W(q) of q'' = F(q), where T is a quadratic form in q₁', q₂' and q₁q₂' - q₂q₁'.

    The derivative of T is linear in the velocities, and must be that of -W: Bertrand and Darboux's condition.
    W is a Laurent polynomial.

    Whittaker, A Treatise on the Analytical Dynamics of Particles and Rigid Bodies, section 152.
    """
    field, (x, y), (first, second) = positions[0].field, positions, (q.symbols()[0] for q in positions)
    u, v = (field.symbol(f"#velocity{k}") for k in (1, 2))
    forms = [a * b / 2 for a, b in combinations_with_replacement((u, v, x * v - y * u), 2)]
    gradients = [
        [
            -field.dot(
                (form.partial(*a.symbols()).partial(*b.symbols()), q.diff(t, t))
                for b, q in zip((u, v), positions)
            )
            for a in (u, v)
        ]
        for form in forms
    ]
    common = common_denominator(field, (e for gradient in gradients for e in gradient))
    if len(common.terms([first, second])) > 1:
        return []
    curls = [(a.partial(second) - b.partial(first)) * common * x * y for a, b in gradients]
    found = []
    for row in dependences(field, curls, [first, second]):
        along, across = (field.dot(zip(row, column)) for column in zip(*gradients))
        W = _primitive(along, first)
        rest = None if W is None else _primitive(across - W.partial(second), second)
        if W is not None and rest is not None:
            velocities = {a.symbols()[0]: q.diff(t) for a, q in zip((u, v), positions)}
            found.append(field.dot(zip(row, forms)).subs(velocities) + W + rest)
    return [integral for integral in found if not integral.diff(t)]


def _primitive(value: Element, symbol: Symbol) -> Element | None:
    """Of a Laurent polynomial. None if it has a logarithm."""
    q, lowest = value.field(symbol), value.denominator().degree(symbol)
    terms = {k - lowest + 1: c for (k,), c in (value * q**lowest).terms([symbol]).items()}
    return None if 0 in terms else value.field.dot((c / k, q**k) for k, c in terms.items())


def _trace_and_determinant(
    H: Element, K: Element, momenta: Sequence[Symbol]
) -> tuple[Element, Element] | None:
    """Of G⁻¹M, for the Hessians G of H and M of K in the momenta. G must be constant, and M free of them."""
    (a, b), (_, c) = G = [[H.partial(p).partial(q) for q in momenta] for p in momenta]
    (k, m), (_, n) = M = [[K.partial(p).partial(q) for q in momenta] for p in momenta]
    if any(varying(e) for row in G for e in row) or not a * c - b * b:
        return None
    if any(e.partial(p) for row in M for e in row for p in momenta):
        return None
    trace, determinant = (c * k - b * m * 2 + a * n) / (a * c - b * b), (k * n - m * m) / (a * c - b * b)
    return (trace, determinant) if varying(trace) and varying(determinant) else None


def _curve(
    field: Field, H: Element, K: Element, trace: Element, determinant: Element
) -> list[list[Element]] | None:
    """For each power of s in P, its coefficients of 1, H and K."""
    (t,), s = field.ring.variables, field.ring.symbol("#s")
    square = trace * field(s) - determinant
    powers = [field(1)]
    while len(powers) <= limits.SPECTRAL_CURVE_DEGREE.most:
        powers.append(univariate.evaluate((powers[-1] * field(s)).coefficients(s)[:2], field(s)))
        powers[-1] += (powers[-2].partial(s)) * square
    first, second = field(trace).diff(t), field(determinant).diff(t)
    target = second**2 - first * second * field(s) * 2 + first**2 * square
    columns = [power * factor for power in powers for factor in (field(1), H, K)]
    common = common_denominator(field, [target, H, K, trace, determinant])
    polynomials = [e * common for e in (target, *columns)]
    if any(varying(e.denominator()) for e in polynomials):
        return None
    symbols = [s, *dict.fromkeys(v for e in polynomials for v in varying(e))]
    found = constant_combination(polynomials[0], polynomials[1:], symbols)
    return None if found is None else [found[k : k + 3] for k in range(0, len(found), 3)]


def _described(
    field: Field, H: Element, K: Element, symmetric: tuple[Element, Element], curve: list[list[Element]]
) -> Structure:
    s, energy, second = (field.ring.fresh(name) for name in ("s", "H", "K"))
    poly = [a + b * field.symbol(energy) + c * field.symbol(second) for a, b, c in curve]
    P = univariate.evaluate(poly, field.symbol(s))
    branch_points = sum(f.degree(field.ring.symbol(s)) for f, k in P.factors() if k % 2)
    terms = ((c, build.power(Name(s), build.number(k))) for k, c in reversed(list(enumerate(poly))))
    one, two = (Name(field.ring.fresh(f"{s}{k}")) for k in (1, 2))
    values = {
        energy: _by_denominators(H),
        second: _by_denominators(K),
        field.ring.fresh("P"): plain(trees.combination(terms)),
    }
    relations = (
        plain(build.subtract(combined, trees.factored(value)))
        for combined, value in zip((build.add(one, two), build.multiply(one, two)), symmetric)
    )
    return Structure(
        "separation", values, tuple(relations), names=(s, one.name, two.name), genus=(branch_points - 1) // 2
    )


def _by_denominators(value: Element) -> str:
    """A Laurent polynomial, term by term."""
    below = value.denominator()
    symbols = varying(value)
    terms = value.numerator().terms(symbols).items()
    monomials = (prod((value.field(s) ** k for s, k in zip(symbols, powers)), start=c) for powers, c in terms)
    return plain(build.add(*(trees.factored(monomial / below) for monomial in monomials)))
