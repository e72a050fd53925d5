"""The irreducible triangular sets of a system over Q with finitely many solutions, by linear algebra.

The quotient A = Q[x]/I has the standard monomials of a Gröbner basis as a vector basis. If the
characteristic polynomial χ of multiplication by a linear form t is square-free, then A = Q[t]/χ, and each
irreducible factor m of χ belongs to one set of conjugate points, off which v = (χ/m)(t) vanishes. The
first linear dependences among the monomials times v, in lexicographic order, are their triangular set.
Cox, Little and O'Shea, Using algebraic geometry, 2.2 to 2.4.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mat, fmpz, fmpz_mpoly_ctx, nmod_mat

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.systems.groebner import (
    Exponents,
    IntegerPoly,
    Reducer,
    basis_steps,
    divides,
    finished,
    leading_exponents,
)
from painleve_lsp.algebra.work import spend

Vector: TypeAlias = Any  # a column, as flint.fmpq_mat
Terms: TypeAlias = dict[Exponents, Any]
TriangularSet: TypeAlias = list[Terms]

_PRIME = 2**61 - 1
_FORMS_TRIED = 100


def is_zero_dimensional(basis: Sequence[IntegerPoly], size: int) -> bool:
    """Whether a power of each variable is a leading monomial."""
    leads = [leading_exponents(poly) for poly in basis]
    return all(any(lead[k] == sum(lead) for lead in leads) for k in range(size))


def triangular_sets(basis: Sequence[IntegerPoly], ctx: Any) -> list[TriangularSet]:
    """For each set of conjugate points, the minimal polynomial of each variable over the later ones.

    `basis` is a zero-dimensional Gröbner basis in the degree reverse lexicographic order.
    The sets of fewer points come first. Of x² = y² = 2, two points have x = y and two x = -y:

    >>> ctx = fmpz_mpoly_ctx.get(("x", "y"), "degrevlex")
    >>> x, y = ctx.gens()
    >>> for found in triangular_sets([x**2 - 2, y**2 - 2], ctx):
    ...     print(found)
    [{(1, 0): 1, (0, 1): -1}, {(0, 2): 1, (0, 0): -2}]
    [{(1, 0): 1, (0, 1): 1}, {(0, 2): 1, (0, 0): -2}]
    """
    if any(poly.is_constant() for poly in basis):
        return []
    algebra, is_radical = _Quotient(basis, ctx), False
    for attempt in range(_FORMS_TRIED):
        t = algebra.multiplication(_linear_form(ctx, attempt))
        if _has_distinct_eigenvalues(t):
            break
        if attempt and not is_radical:
            algebra, is_radical = algebra.radical(), True
    else:
        raise GaveUp("a linear form that separates the solutions")

    chi = _characteristic(t)
    factors = sorted((m for m, _ in chi.factor()[1]), key=lambda m: (m.degree(), m.coeffs()))
    vectors = algebra.values([chi / m for m in factors], t)
    return [_triangular_set(algebra, v, m.degree()) for v, m in zip(vectors, factors)]


def _linear_form(ctx: Any, attempt: int) -> IntegerPoly:
    """x_n + a x_(n-1) + a² x_(n-2) + ...: it separates the points for all but finitely many a."""
    a = attempt and attempt + 2
    return sum(x * a**k for k, x in enumerate(reversed(ctx.gens())))


def _has_distinct_eigenvalues(matrix: Any) -> bool:
    """Modulo a prime, which proves it and spares the characteristic polynomials of useless forms."""
    spend(matrix.nrows() ** 3 // 100)
    polynomial = nmod_mat(matrix.numer_denom()[0], _PRIME).charpoly()
    return bool(polynomial.gcd(polynomial.derivative()).is_one())


def _characteristic(matrix: Any) -> Any:
    spend(matrix.nrows() ** 4 * _words(matrix) // 1000)
    return matrix.charpoly()


def _words(matrix: Any) -> int:
    """The length of the largest entry."""
    return 1 + max(int(entry.height_bits()) for entry in matrix.entries()) // 64


class _Quotient:
    """Q[x]/I as a vector space."""

    def __init__(self, basis: Sequence[IntegerPoly], ctx: Any) -> None:
        self.basis, self.ctx = basis, ctx
        self.standard = _standard_monomials([leading_exponents(poly) for poly in basis])
        self.dimension = len(self.standard)
        self._position = {monomial: k for k, monomial in enumerate(self.standard)}
        # FLINT's remainder is only defined up to a factor, which one more variable records.
        self._tagged = fmpz_mpoly_ctx.get(("g", ctx.nvars() + 1), "degrevlex")
        polys = [self._tagged.from_dict({(*m, 0): c for m, c in poly.terms()}) for poly in basis]
        self._reduce = Reducer(polys, self._tagged)
        self._normal_forms: dict[Exponents, list[Any]] = {}
        self._variables: dict[int, Any] = {}

    def variable(self, k: int) -> Any:
        """The matrix of multiplication by the k-th variable."""
        if k not in self._variables:
            spend(self.dimension**2)
            columns = [self._normal_form(_raised(monomial, k)) for monomial in self.standard]
            self._variables[k] = fmpq_mat(columns).transpose()
        return self._variables[k]

    def multiplication(self, form: IntegerPoly) -> Any:
        first, *others = (self.variable(monomial.index(1)) * c for monomial, c in form.terms())
        return sum(others, first)

    def values(self, polynomials: Sequence[Any], matrix: Any) -> list[Vector]:
        """The polynomials at the element that has this matrix, each up to a rational factor."""
        powers = [fmpq_mat(self.dimension, 1, self._normal_form(self.standard[0]))]
        for _ in range(max(polynomial.degree() for polynomial in polynomials)):
            powers.append(_product(matrix, powers[-1]))
        coefficients = fmpq_mat([[p[k] for k in range(len(powers))] for p in polynomials])
        rows = _product(coefficients, _stacked(powers)).tolist()
        return [_primitive(fmpq_mat(self.dimension, 1, row)) for row in rows]

    def radical(self) -> _Quotient:
        """Seidenberg's lemma: add the square-free part of each variable's characteristic polynomial."""
        added = []
        for k in range(self.ctx.nvars()):
            polynomial = _characteristic(self.variable(k))
            square_free = polynomial / polynomial.gcd(polynomial.derivative())
            whole, _ = self.values([square_free], self.variable(k))[0].numer_denom()
            added.append(self.ctx.from_dict(dict(zip(self.standard, whole.entries()))))
        if not any(added):
            return self
        return _Quotient(finished(basis_steps([*self.basis, *added], self.ctx)), self.ctx)

    def _normal_form(self, monomial: Exponents) -> list[Any]:
        if monomial not in self._normal_forms:
            entries = [0] * self.dimension
            if monomial in self._position:
                entries[self._position[monomial]] = 1
            else:
                tag = (*self.standard[0], 1)
                terms = self._reduce(self._tagged.from_dict({(*monomial, 0): 1, tag: 1})).to_dict()
                scale = terms.pop(tag)
                for powers, c in terms.items():
                    entries[self._position[powers[:-1]]] = fmpq(c, scale)
            self._normal_forms[monomial] = entries
        return self._normal_forms[monomial]


def _standard_monomials(leads: Sequence[Exponents]) -> list[Exponents]:
    """Those that no leading monomial divides, from 1 on."""
    found = [(0,) * len(leads[0])]
    seen = set(found)
    for monomial in found:
        limits.QUOTIENT_DIMENSION.require(len(found))
        for higher in (_raised(monomial, k) for k in range(len(monomial))):
            if higher not in seen and not any(divides(lead, higher) for lead in leads):
                found.append(higher)
            seen.add(higher)
    return found


def _raised(monomial: Exponents, k: int) -> Exponents:
    return (*monomial[:k], monomial[k] + 1, *monomial[k + 1 :])


def _triangular_set(algebra: _Quotient, v: Vector, degree: int) -> TriangularSet:
    """Of the `degree` points off which v vanishes. Only its shape is found modulo a prime."""
    one = algebra.standard[0]
    spanning = {one: v}
    leads: list[tuple[int, Exponents, Vector]] = []
    for k in reversed(range(len(one))):
        x, layer = algebra.variable(k), dict(spanning)
        lead, vector = _raised(one, k), _product(x, v)
        while len(spanning) < degree and len(_pivots([*spanning.values(), vector])) > len(spanning):
            layer = {_raised(monomial, k): _product(x, w) for monomial, w in layer.items()}
            spanning |= layer
            lead, vector = _raised(lead, k), _product(x, layer[lead])
        leads.append((k, lead, vector))

    pivots = _pivots(list(spanning.values()))
    if not len(spanning) == len(pivots) == degree:
        raise GaveUp("an unlucky prime")
    matrix = fmpq_mat([[w[i, 0] for w in spanning.values()] for i in pivots])
    right = fmpq_mat([[vector[i, 0] for *_, vector in leads] for i in pivots])
    spend(degree**3 * _words(matrix) // 30)
    found = []
    for (k, lead, _), row in zip(leads, matrix.solve(right).transpose().tolist()):
        lower = {monomial: -c for monomial, c in zip(spanning, row) if c}
        if any(any(monomial[:k]) for monomial in lower):
            raise GaveUp("an unlucky prime")
        found.append({lead: fmpq(1), **lower})
    return found[::-1]


def _product(left: Any, right: Any) -> Any:
    spend(left.nrows() * left.ncols() * right.ncols() // 16)
    return left * right


def _stacked(vectors: Sequence[Vector]) -> Any:
    return fmpq_mat([vector.entries() for vector in vectors])


def _primitive(vector: Vector) -> Vector:
    whole, _ = vector.numer_denom()
    return fmpq_mat(whole) / (reduce(fmpz.gcd, whole.entries()) or 1)


def _pivots(vectors: Sequence[Vector]) -> list[int]:
    """As many coordinates as are independent modulo a prime, and therefore over Q."""
    spend(len(vectors) * vectors[0].nrows())
    echelon, rank = nmod_mat([vector.numer_denom()[0].entries() for vector in vectors], _PRIME).rref()
    pivots: list[int] = []
    for column in range(echelon.ncols()):
        if len(pivots) < rank and echelon[len(pivots), column] != 0:
            pivots.append(column)
    return pivots
