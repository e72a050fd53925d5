"""The outcome of the singular manifold method.

A dictionary of formulas maps left sides to right sides. A left side is an unknown, or the exponential
of an unknown where the equation holds one.
"""

from __future__ import annotations

from typing import Literal, TypeAlias

from msgspec import Struct

# How the search for a Lax pair ended.
Search: TypeAlias = Literal[
    "pending",
    "found",
    "not-found",  # every linear system was tried
    "limit",  # some linear system was given up at a limit on work
    "linear",  # the equation is linear, or was linearised
    "no-operator",  # no family has a singular part operator
    "variables",  # there are more than two independent variables
    "implicit",  # the equation cannot be solved for a highest derivative
]
Step: TypeAlias = Literal["families", "linearisation", "pair", "darboux", "manifold", "bilinear", "solutions"]
Spectral: TypeAlias = Literal[
    "scalar", "energy-dependent", "heat", "string", "zakharov-shabat", "kaup-newell"
]
SolutionKind: TypeAlias = Literal["one-soliton", "two-soliton", "front", "pulse", "collision"]


class Determining(Struct, frozen=True):
    """`expr` = 0 is the coefficient of rank `index` in the relation at this position."""

    relation: int
    index: int
    expr: str


class TruncatedExpansion(Struct, frozen=True):
    """A truncated expansion, and those of its determining equations that are not identities."""

    expansion: dict[str, str]
    equations: tuple[Determining, ...]


class Manifold(Struct, frozen=True):
    """The determining equations hold if the coefficients have `values` and all the rest is zero.

    `equations` constrain the manifold alone, and a single one is the singular manifold equation.
    `conditions` hold coefficients that could not be eliminated.
    """

    values: dict[str, str]
    equations: tuple[str, ...]
    conditions: tuple[str, ...] = ()
    constants: tuple[str, ...] = ()


class TruncatedFamily(Struct, frozen=True):
    """`transformation` is u = D log(tau) + U, or None if the singular part is not of that form.

    `constraints` define the algebraic numbers that radicals cannot write. If `conjugates`, the family
    stands for others, with other choices of these numbers or of the radicals.
    """

    exponents: dict[str, str]
    transformation: dict[str, str] | None
    invariant: TruncatedExpansion
    wtc: TruncatedExpansion | None = None
    manifold: Manifold | None = None
    constraints: tuple[str, ...] = ()
    conjugates: bool = False


class Invariants(Struct, frozen=True):
    """Chi, S and each C in phi; the gradient of chi, by `variables`; the cross-derivative conditions."""

    chi: str
    phi: str
    variables: tuple[str, ...]
    definitions: dict[str, str]
    gradient: dict[str, str]
    conditions: tuple[str, ...]


class Darboux(Struct, frozen=True):
    """`values` is a new solution, if `old` names a solution and psi solves its pair.

    `eigenfunction` then solves the new pair with the spectral parameter `spectral`, if `seed` solves
    the old pair with it. Or else the functions `adjoint` solve the adjoint of the old pair with it.
    """

    values: dict[str, str]
    taus: dict[str, str]
    old: tuple[str, ...]
    eigenfunction: str | None = None
    seed: str | None = None
    spectral: str | None = None
    adjoint: tuple[str, ...] = ()


class Backlund(Struct, frozen=True):
    """Relations between two solutions, each equal to zero, with no eigenfunction in them."""

    potentials: dict[str, str]
    equations: tuple[str, ...]


class Superposition(Struct, frozen=True):
    """`corners` are a solution and its images at lam1 and lam2; `values` has the image of each at the other.

    `given` has the unknown in its potential, or the two images in the functions that `values` holds.
    """

    values: dict[str, str]
    given: dict[str, str]
    corners: tuple[str, ...]


class LaxPair(Struct, frozen=True):
    """`link` tells how tau is made of psi, or which spectral problem was assumed.

    `ansatz` says that elimination alone did not find the pair.
    `manifold` = 0 is the singular manifold equation of a second-order pair.
    """

    order: int
    spectral: str | None
    rules: dict[str, str]
    link: Literal["one-family", "two-family", "quadratic"] | Spectral
    darboux: Darboux | None = None
    ansatz: bool = False
    backlund: Backlund | None = None
    manifold: str | None = None
    superposition: Superposition | None = None


class Potential(Struct, frozen=True):
    """The pair is local only for a potential: `relation` = 0 is the equation after `change`."""

    unknown: str
    change: dict[str, str]
    relation: str
    pair: LaxPair


class Linearisation(Struct, frozen=True):
    """`values` is a solution whenever tau solves the linear equation `rule`."""

    values: dict[str, str]
    rule: dict[str, str]


class Hirota(Struct, frozen=True):
    """`operator`, a polynomial in Hirota's derivatives, takes the two `operands` to `right`."""

    operator: str
    operands: tuple[str, str]
    right: str = "0"


class Bilinear(Struct, frozen=True):
    """`values` is a solution whenever the `equations` hold. `symbols` names Hirota's derivatives."""

    values: dict[str, str]
    symbols: dict[str, str]
    equations: tuple[Hirota, ...]


class Particular(Struct, frozen=True):
    """A solution that holds as a claim, where the `constraints` are zero."""

    kind: SolutionKind
    values: dict[str, str]
    constraints: tuple[str, ...] = ()


class Truncation(Struct, frozen=True):
    """`untruncated` counts the unbounded families that are not poles. `complete` is set at the end.

    The steps in `given_up` reached a limit on work. `functions` are the names introduced here that
    depend on all the variables; `tau` and `psi` are two of them.
    """

    functions: tuple[str, ...] = ()
    tau: str = "tau"
    psi: str = "psi"
    invariants: Invariants | None = None
    families: tuple[TruncatedFamily, ...] = ()
    untruncated: int = 0
    search: Search = "pending"
    lax_pairs: tuple[LaxPair, ...] = ()
    potential: Potential | None = None
    linearisation: Linearisation | None = None
    bilinear: Bilinear | None = None
    solutions: tuple[Particular, ...] = ()
    given_up: tuple[Step, ...] = ()
    complete: bool = False
