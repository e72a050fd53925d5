"""Subequations and closed-form solutions.

Each result holds where all its `constraints` are zero. `where` says the same in solved form, as
equations for a claim. Names that are not the user's are free, unless a constraint fixes them.
"""

from __future__ import annotations

from typing import Literal, TypeAlias

from msgspec import Struct

Kind: TypeAlias = Literal["elliptic", "trigonometric", "rational"]
Truncation: TypeAlias = Literal["one-family", "two-family", "weierstrass"]

# Why the list may lack meromorphic solutions.
Gap: TypeAlias = Literal[
    "free-coefficients",  # infinitely many Laurent series
    "top-degree",  # several terms of top degree, so Clunie's lemma does not apply
    "parametric",  # an exponent or index depends on parameters
    "unresolved",  # a series or a closed form could not be settled
    "degree",  # some sets of series exceed the degree searched
    "system",  # only truncations were tried
    "integration",  # a constant of integration was set to zero
    "change",  # a function of the unknown was solved for
]

# Why nothing was searched.
Obstacle: TypeAlias = Literal["linear", "non-autonomous", "no-reduction", "too-large"]


class Subequation(Struct, frozen=True):
    """`expr = 0` implies the ODE."""

    expr: str
    degree: int
    genus: int
    constraints: tuple[str, ...] = ()
    where: tuple[str, ...] = ()


class Solution(Struct, frozen=True):
    """`values` are in the block's own variables.

    `kind` describes the function `through` of the unknown where that is given, such as `u^2`.
    `truncation` names the one that yields it, and `degenerate` marks a limit of another solution.
    """

    kind: Kind
    values: dict[str, str]
    constraints: tuple[str, ...] = ()
    where: tuple[str, ...] = ()
    truncation: Truncation | None = None
    degenerate: bool = False
    through: str | None = None


class Wave(Struct, frozen=True):
    """The travelling-wave ODEs of a PDE, in `variable`, which stands for `argument`.

    Each unknown is its namesake in the ODEs, times its entry in `phases` if it has one.
    `constants` are those of integration.
    """

    variable: str
    argument: str
    unknowns: tuple[str, ...]
    relations: tuple[str, ...]
    phases: dict[str, str] = {}
    constants: tuple[str, ...] = ()


class Coverage(Struct, frozen=True):
    """What was searched, for parameters at which no entry of `assumptions` is zero.

    With no `gaps` and nothing `unfinished`, the list has every non-constant meromorphic solution.
    `degree` is the highest degree of subequation, or order of pole in a truncation, that was tried.
    `unfinished` has the degrees at which a search was given up as too long.
    """

    degree: int
    gaps: tuple[Gap, ...] = ()
    unfinished: tuple[int, ...] = ()
    assumptions: tuple[str, ...] = ()
    residues_forbid_elliptic: bool = False


class SingularPart(Struct, frozen=True):
    """`values` is the singular part operator of a family applied to the logarithm of `function`."""

    function: str
    values: dict[str, str]
    where: tuple[str, ...] = ()


class Solutions(Struct, frozen=True):
    """`coverage` is None while the search goes on, and where an `obstacle` prevented it.

    For a PDE, `subequations` and `singular_parts` are those of `wave`.
    """

    subequations: tuple[Subequation, ...] = ()
    solutions: tuple[Solution, ...] = ()
    singular_parts: tuple[SingularPart, ...] = ()
    wave: Wave | None = None
    coverage: Coverage | None = None
    obstacle: Obstacle | None = None
