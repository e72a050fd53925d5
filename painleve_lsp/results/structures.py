"""The equations to which changes of variables lead from the block."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, TypeAlias

from msgspec import Struct

from painleve_lsp.results.identity import Identity
from painleve_lsp.results.painleve import Verdict
from painleve_lsp.results.transformation import Transformation

Kind: TypeAlias = Literal[
    # Changes of variables:
    "similarity",
    "miura",
    "singular-part",
    "birational",
    "hodograph",
    # Other structures:
    "isomonodromy",
    "riccati",
    "contiguity",
    "separation",
    "invariant",
    "scaling",
]
Obstacle: TypeAlias = Literal[
    "work",
    "unconfirmed",  # a candidate was dropped, since substitution did not confirm it
    "form",  # the search does not apply to an equation of this form
    "degenerate",  # the general formula divides by a parameter that is zero
    "characteristics",  # those of a symmetry were not integrated
]


class Derived(Struct, frozen=True):
    """A transformation, with the verdict and the name of the new equation.

    `symmetry` has the components of the generator of a similarity reduction.
    """

    kind: Kind
    transformation: Transformation
    verdict: Verdict | None = None
    identity: Identity | None = None
    symmetry: dict[str, str] = {}


class Structure(Struct, frozen=True):
    """A result that is no change of variables to a differential equation, where the `constraints` are zero.

    - `isomonodromy`: `values` are the rules of a Lax pair, and `names` has its spectral variable.
    - `riccati`, `contiguity`: the one relation is zero. The second holds the unknowns of the birational maps.
    - `separation`: `values` are H, K and P(s); the `relations` define s₁ and s₂; `names` are s, s₁ and s₂.
    - `invariant`: the one entry of `relations` is the invariant.
    - `scaling`: after the change `values`, the relation is the limit as the step in `names` tends to zero.
    """

    kind: Kind
    values: dict[str, str] = {}
    relations: tuple[str, ...] = ()
    constraints: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    genus: int | None = None


class Gap(Struct, frozen=True):
    search: Kind
    obstacle: Obstacle


Finding: TypeAlias = Derived | Structure | Gap


class Structures(Struct, frozen=True):
    """`complete` is set once every search has ended."""

    derived: tuple[Derived, ...] = ()
    others: tuple[Structure, ...] = ()
    gaps: tuple[Gap, ...] = ()
    complete: bool = False

    @staticmethod
    def of(found: Sequence[Finding], *, complete: bool = False) -> Structures:
        return Structures(
            tuple(item for item in found if isinstance(item, Derived)),
            tuple(item for item in found if isinstance(item, Structure)),
            tuple(item for item in found if isinstance(item, Gap)),
            complete,
        )
