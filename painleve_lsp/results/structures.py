"""The equations to which changes of variables lead from the block."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, TypeAlias

from msgspec import Struct

from painleve_lsp.results.identity import Identity
from painleve_lsp.results.painleve import Verdict
from painleve_lsp.results.transformation import Transformation

Kind: TypeAlias = Literal["similarity"]
Obstacle: TypeAlias = Literal[
    "work",
    "unconfirmed",  # a candidate was dropped, since substitution did not confirm it
    "form",  # the search does not apply to an equation of this form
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


class Gap(Struct, frozen=True):
    search: Kind
    obstacle: Obstacle


class Structures(Struct, frozen=True):
    """`complete` is set once every search has ended."""

    derived: tuple[Derived, ...] = ()
    gaps: tuple[Gap, ...] = ()
    complete: bool = False

    @staticmethod
    def of(found: Sequence[Derived | Gap], *, complete: bool = False) -> Structures:
        derived = tuple(item for item in found if isinstance(item, Derived))
        return Structures(derived, tuple(item for item in found if isinstance(item, Gap)), complete)
