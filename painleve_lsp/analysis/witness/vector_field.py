"""An ODE or a system of them, solved for its highest derivatives, at one choice of its parameters."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import count
from typing import TypeAlias

from flint import fmpq, fmpq_poly, fmpz

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.jets import leaders
from painleve_lsp.algebra.linear import solve_linear
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.analysis.witness.coefficients import Coefficient, Functions, NoContinuation

# A polynomial in the coordinates: the coefficient for each tuple of exponents.
Polynomial: TypeAlias = dict[tuple[int, ...], Coefficient]


@dataclass(frozen=True)
class VectorField:
    """y' = f(x, y), where the `coordinates` y are the unknowns and their lower derivatives.

    The rate of a coordinate is the position of another, or a numerator and a denominator.
    Each of the `constraints`, in turn, fixes the coordinate at its position.
    x is a fixed singularity at most where a coefficient is singular, or all those of one of
    the `denominators` vanish. The `identities` vanish if the radicals were given consistent branches.
    """

    coordinates: list[str]
    rates: list[int | tuple[Polynomial, Polynomial]]
    constraints: list[tuple[int, Polynomial]]
    denominators: list[list[Coefficient]]
    identities: list[Coefficient]
    parameters: dict[str, str]

    @cached_property
    def coefficients(self) -> list[Coefficient]:
        polynomials = [p for rate in self.rates if not isinstance(rate, int) for p in rate]
        return [c for p in (*polynomials, *(p for _, p in self.constraints)) for c in p.values()]


def vector_field(equations: Equations) -> VectorField:
    """Solve the relations for the highest derivatives. Raises NoContinuation and GaveUp.

    A relation of higher degree in those, or without any, is differentiated and kept as a constraint on the
    initial data. So the root of u'^2 = 4u^3 + 1 is followed by u'' = 6u^2:

    >>> from painleve_lsp.analysis.reading import read
    >>> from painleve_lsp.model import document
    >>> f = vector_field(read(document.read("u'^2 = 4 u^3 + 1")[0].system))
    >>> f.coordinates, [position for position, _ in f.constraints], list(f.rates[1][0])
    (['u', 'u_x'], [1], [(2, 0)])
    """
    field, (x,) = equations.field, equations.system.variables
    values = _generic_values(equations)
    relations, constraints = _prolonged(equations, [_specialised(p, values) for p in equations.polynomials])
    highest = leaders(relations, equations.unknowns)
    solved = [_specialised(value, values) for value in _solved(relations, highest)]
    rates = dict(zip(highest, solved))
    coordinates = [
        field.ring.symbol(top.base, top.depends, top.orders[:k])
        for top in sorted(highest, key=lambda s: equations.unknowns.index(s.base))
        for k in range(len(top.orders))
    ]
    if not coordinates:
        raise NoContinuation("not-solved")
    triangle = _triangular(constraints, coordinates)
    functions = Functions(equations.system, {name: _flint(p, x) for name, p in values.items()})

    def numerical(polynomial: Element) -> Polynomial:
        return {powers: Coefficient(functions, c) for powers, c in polynomial.terms(coordinates).items()}

    def rate(coordinate: Symbol) -> int | tuple[Polynomial, Polynomial]:
        (following,) = field(coordinate).diff(x).symbols()
        if following in coordinates:
            return coordinates.index(following)
        return numerical(rates[following].numerator()), numerical(rates[following].denominator())

    denominators = _nonvanishing([value.denominator() for value in solved], triangle)
    return VectorField(
        [s.name for s in coordinates],
        [rate(s) for s in coordinates],
        [(coordinates.index(s), numerical(p)) for s, p in triangle],
        [list(numerical(p).values()) for p in denominators],
        [Coefficient(functions, Element(field, root.minimal)) for root in field.roots],
        {name: str(value) for name, value in values.items() if name != x},
    )


def _generic_values(equations: Equations) -> dict[str, Element]:
    """x, a fraction for each parameter, and for each function a polynomial of which no derivative that
    occurs is constant. The fractions have distinct prime denominators, so no simple relation holds."""
    field, system = equations.field, equations.system
    x = field.symbol(system.variables[0])
    present = {s for p in equations.polynomials for s in dependencies(p)}
    fractions = _fractions()
    values = {system.variables[0]: x} | {name: field(next(fractions)) for name in system.parameters}
    for function in system.functions:
        order = max((len(s.orders) for s in present if s.base == function.name), default=0)
        powers = range(order + 3 if function.variables else 1)
        values[function.name] = sum((x**k * next(fractions) / 3**k for k in powers), field(0))
    return values


def _fractions() -> Iterator[Fraction]:
    primes = (n for n in count(13) if fmpz(n).is_prime())
    return (Fraction(p * (5, 13, 7, 11, 9)[k % 5] // 9 + 1, p) for k, p in enumerate(primes))


def _specialised(value: Element, values: dict[str, Element]) -> Element:
    table = {s: values[s.base].diff(*s.orders) for s in value.symbols() if s.base in values}
    return value.subs(table)


def _flint(polynomial: Element, x: str) -> fmpq_poly:
    coefficients = polynomial.coefficients(polynomial.field.ring.symbol(x))
    return fmpq_poly([fmpq(c.num.leading_coefficient()) for c in coefficients])


def _prolonged(equations: Equations, relations: list[Element]) -> tuple[list[Element], list[Element]]:
    """Relations that are linear in the highest derivatives, and those that were differentiated for that."""
    constraints: list[Element] = []
    while len(constraints) <= limits.WITNESS_DIFFERENTIATIONS.most:
        limits.WITNESS_TERMS.require(sum(len(p.num) for p in relations))
        highest = leaders(relations, equations.unknowns)
        degrees = [max(map(sum, p.terms(highest)), default=0) for p in relations]
        position = next((k for k, degree in enumerate(degrees) if degree != 1), None)
        if position is None:
            return relations, constraints
        constraints.append(relations[position])
        relations[position] = relations[position].diff(*equations.system.variables).numerator()
    raise NoContinuation("not-solved")


def _solved(relations: Sequence[Element], highest: Sequence[Symbol]) -> list[Element]:
    if len(relations) != len(highest):
        raise NoContinuation("not-solved")
    matrix = [[p.partial(s) for s in highest] for p in relations]
    right = [-p.subs(dict.fromkeys(highest, 0)) for p in relations]
    solution = solve_linear(relations[0].field, matrix, right)
    if solution.kernel:
        raise NoContinuation("not-solved")
    return solution.particular


def _triangular(constraints: list[Element], coordinates: Sequence[Symbol]) -> list[tuple[Symbol, Element]]:
    """Each constraint with a coordinate that no earlier one holds."""
    if not constraints:
        return []
    for constraint in constraints:
        others = [other for other in constraints if other is not constraint]
        own = [s for s in coordinates if constraint.degree(s) and not any(p.degree(s) for p in others)]
        if own:
            leader = max(own, key=lambda s: len(s.orders))
            return [*_triangular(others, coordinates), (leader, constraint)]
    raise NoContinuation("not-solved")


def _nonvanishing(denominators: list[Element], triangle: list[tuple[Symbol, Element]]) -> list[Element]:
    """Polynomials in the free coordinates. Where none vanishes, the constraints have simple, finite
    roots, at which no denominator vanishes. So u'^2 = x u^2 has a fixed singularity at x = 0."""
    found = denominators
    for leader, constraint in reversed(triangle):
        eliminated = [_resultant(constraint, p, leader) for p in (*found, constraint.partial(leader))]
        found = [constraint.coefficients(leader)[-1], *eliminated]
    return found


def _resultant(first: Element, second: Element, symbol: Symbol) -> Element:
    if not second.degree(symbol):
        return second
    limits.WITNESS_RESULTANT.require(len(first.num) * len(second.num) * first.degree(symbol) ** 2)
    ring = first.field.ring
    return first.field.fraction(ring.fit(first.num).resultant(ring.fit(second.num), symbol.slot))
