"""The point symmetries of a PDE in two variables whose infinitesimals are affine."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import varying
from painleve_lsp.algebra.jets import Reduction, jets, split
from painleve_lsp.algebra.linear import solve_linear


@dataclass(frozen=True)
class Symmetry:
    """ξ ∂_x + τ ∂_t + Σ η ∂_u: `components` by the name of the variable or the unknown."""

    components: dict[str, Element]

    def plus(self, factor: Element | int, other: Symmetry) -> Symmetry:
        return Symmetry({name: c + other.components[name] * factor for name, c in self.components.items()})


@dataclass(frozen=True)
class Pde:
    """Polynomials in the `unknowns`, which are functions of the two `variables` alone.

    The unknowns in `exponentials` stand for exponentials, so they may be scaled but not shifted.
    """

    field: Field
    variables: tuple[str, str]
    unknowns: dict[str, Element]
    polynomials: list[Element]
    exponentials: frozenset[str]

    def matrix(self, symmetry: Symmetry) -> list[list[Element]]:
        """The linear part of the flow of the variables."""
        symbols = [self.field.ring.symbol(v) for v in self.variables]
        return [[symmetry.components[v].partial(s) for s in symbols] for v in self.variables]


def affine_symmetries(pde: Pde, shell: Reduction) -> list[Symmetry]:
    """A basis in echelon form: scalings and boosts, then translations, then those that fix the variables.

    ξ and τ are affine in x and t, and η = k u + c with k and c affine in x and t. With Q = η - ξ u_x - τ u_t,
    the linearised equation must vanish on Q, modulo the equation. That is linear in the constants.

    KdV has a scaling, a Galilean boost and two translations:

    >>> from painleve_lsp.algebra.jets import reduction
    >>> from painleve_lsp.algebra.ring import Ring
    >>> K = Field(Ring(["x", "t"]))
    >>> u = K.symbol("u", ["x", "t"])
    >>> kdv = [u.diff("t") + 6 * u * u.diff("x") + u.diff(*"xxx")]
    >>> for s in affine_symmetries(Pde(K, ("x", "t"), {"u": u}, kdv, frozenset()), reduction(K, kdv, ["u"])):
    ...     print(s.components)
    {'x': x/3, 't': t, 'u': -2*u/3}
    {'x': t, 't': 0, 'u': 1/6}
    {'x': 0, 't': 1, 'u': 0}
    {'x': 1, 't': 0, 'u': 0}

    Olver, Applications of Lie Groups to Differential Equations, 2.4.
    """
    field, columns = pde.field, list(_columns(pde))
    constants = [field.ring.symbol(f"#s{n}") for n in range(len(columns))]
    general = _combination(pde, columns, [field(c) for c in constants]).components
    ruled, rows = field.with_rules(shell.rules), []
    characteristic = {
        name: general[name] - field.dot((general[v], u.diff(v)) for v in pde.variables)
        for name, u in pde.unknowns.items()
    }
    for polynomial in pde.polynomials:
        present = jets(polynomial, pde.unknowns)
        variation = field.dot(
            (polynomial.partial(s), characteristic[s.base].diff(*s.orders)) for s in present
        )
        variation = field(ruled.rewritten(ruled(variation)))
        rows += split(variation, varying(variation))
    matrix = [[row.partial(c) for c in constants] for row in dict.fromkeys(rows)] or [
        [field(0)] * len(columns)
    ]
    return [
        _combination(pde, columns, row) for row in _echelon([*solve_linear(field, matrix).kernel.values()])
    ]


def _columns(pde: Pde) -> Iterator[tuple[str, Element]]:
    """Each term of a generator: its component, and its monomial."""
    field, (x, t) = pde.field, pde.variables
    one, across, along = field(1), field.symbol(x), field.symbol(t)
    yield from ((t, along), (x, across), (x, along), (t, across), (t, one), (x, one))
    for monomial in (across, along, one):
        for name, u in pde.unknowns.items():
            yield name, monomial * u
            if name not in pde.exponentials:
                yield name, monomial


def _combination(pde: Pde, columns: Sequence[tuple[str, Element]], constants: Sequence[Element]) -> Symmetry:
    components = dict.fromkeys((*pde.variables, *pde.unknowns), pde.field(0))
    for (name, monomial), constant in zip(columns, constants):
        components[name] += monomial * constant
    return Symmetry(components)


def _echelon(rows: list[list[Element]]) -> list[list[Element]]:
    """The reduced echelon form of independent rows, whose pivots are as early as they can be."""
    done: list[list[Element]] = []
    while rows:
        column, k = min((next(j for j, c in enumerate(row) if c), k) for k, row in enumerate(rows))
        pivot = rows.pop(k)
        pivot = [c / pivot[column] for c in pivot]
        rows, done = (
            [[a - row[column] * b for a, b in zip(row, pivot)] for row in part] for part in (rows, done)
        )
        done.append(pivot)
    return done
