"""Subequations and closed-form solutions.

Each result holds where all its `constraints` are zero. `where` says the same in solved form, as
equations for a claim. Names that are not the user's are free, unless a constraint fixes them.
"""

from __future__ import annotations

from typing import Literal, TypeAlias, get_args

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
    "eliminated",  # a system was reduced to one equation
    "chirp",  # complex waves were sought only in certain forms
    "generic",  # a parameter inside a function was given no special value
    "exceptional",  # a formula fails at some constants, which were not worked out
    "unconfirmed",  # substitution did not confirm a formula
    "real-range",  # it is undecided whether an amplitude can be real
    "quadrature",  # a phase or a potential could not be integrated
    "non-autonomous",  # only certain forms were tried
    "lattice",  # only polynomials in tanh were tried
]

# What is left open besides, without bearing on whether the list is complete.
Aside: TypeAlias = Literal[
    "real-forms",  # some real forms may be missing
    "degenerate",  # the solutions of the equation where an assumption fails
    "other-unknown",  # a search for a further function of the unknown was given up
    "singular-parts",
]
WaveType: TypeAlias = Literal["pulse", "front", "hole", "periodic"]

# Why nothing was searched.
Obstacle: TypeAlias = Literal["linear", "non-autonomous", "no-reduction", "not-rational", "too-large"]


class Linearisation(Struct, frozen=True):
    """The unknown is `value`, where `function` is any solution of the linear equation `expr = 0`."""

    function: str
    value: str
    expr: str


class Subequation(Struct, frozen=True):
    """`expr = 0` implies the ODE."""

    expr: str
    degree: int
    genus: int
    constraints: tuple[str, ...] = ()
    where: tuple[str, ...] = ()
    linearisation: Linearisation | None = None
    is_complex: bool = False


class RealForm(Struct, frozen=True):
    """A solution is real and bounded where its constants are real and the inequalities `conditions` hold.

    `example` is such a point. For a complex unknown, all this is said of its modulus.
    `amplitude` is the greatest value less the least, and `period` is in the wave's argument.
    """

    type: WaveType
    conditions: tuple[str, ...]
    example: dict[str, str]
    amplitude: str | None = None
    speed: str | None = None
    period: str | None = None


class Solution(Struct, frozen=True):
    """`values` are in the block's own variables.

    `kind` describes the function `through` of the unknown where that is given, such as `u^2`.
    `truncation` names the one that yields it, and `degenerate` marks a limit of another solution.
    It is a solution only under the inequalities `conditions`, which a conjugate or a power may need.
    It is `apart` if it solves a degenerate equation, which has lost a nonlinear term or a top derivative.
    A special case has the key of its `general` solution.
    """

    kind: Kind
    values: dict[str, str]
    constraints: tuple[str, ...] = ()
    where: tuple[str, ...] = ()
    truncation: Truncation | None = None
    degenerate: bool = False
    through: str | None = None
    real: RealForm | None = None
    conditions: tuple[str, ...] = ()
    apart: bool = False
    general: tuple[str, ...] | None = None
    is_complex: bool = False

    @property
    def key(self) -> tuple[str, ...]:
        return (*self.values.values(), *sorted(self.constraints))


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


class Omission(Struct, frozen=True):
    """Something that was not examined, under the equations `where` if it has any."""

    kind: Gap | Aside
    where: tuple[str, ...] = ()


class Coverage(Struct, frozen=True):
    """What was searched, for parameters at which no entry of `assumptions` is zero.

    `degree` is the highest degree of subequation, or order of pole in a truncation, that was tried.
    `unfinished` has the degrees at which a search was given up as too long. Solutions that follow from
    others by one of the `reflections`, each the names whose signs it changes, are left out.
    """

    degree: int
    omissions: tuple[Omission, ...] = ()
    unfinished: tuple[int, ...] = ()
    assumptions: tuple[str, ...] = ()
    residues_forbid_elliptic: bool = False
    reflections: tuple[tuple[str, ...], ...] = ()

    @property
    def gaps(self) -> tuple[Gap | Aside, ...]:
        """The kinds of the omissions that bear on completeness."""
        return tuple(dict.fromkeys(o.kind for o in self.omissions if o.kind not in get_args(Aside)))

    @property
    def complete(self) -> bool:
        """Whether the list has every non-constant meromorphic solution. Nothing else may say so."""
        return not self.gaps and not self.unfinished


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
