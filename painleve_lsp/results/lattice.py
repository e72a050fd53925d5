"""The outcome of the test of a differential-difference or partial difference equation."""

from typing import Literal, TypeAlias

from msgspec import Struct

from painleve_lsp.results.discrete import Gap, Growth
from painleve_lsp.results.painleve import Verdict

Cause: TypeAlias = Literal[
    # It passes:
    "tame",  # the degrees grow at most polynomially
    "confined",  # there are no degrees, and every singularity is a confined pole, in both directions
    # It fails:
    "exponential",  # the degrees grow exponentially
    "branched",  # a singularity makes a later site branch
    "ring",  # a periodic solution branches
    # It is open:
    "undecided",  # the degrees follow no evident law
    "unconfined",  # no branching was found, but a singularity is not confined or could not be followed
    "one-sided",  # it is solved in one direction only, or has no singularity
    "no-sweep",  # it is solved in no direction
    "coefficients",  # one depends on an index otherwise than rationally or through c^n
]
FAILURES: tuple[Cause, ...] = ("exponential", "branched", "ring")
SUCCESSES: tuple[Cause, ...] = ("tame", "confined")

Outcome: TypeAlias = Literal[
    "confined",
    "unconfined",
    "undecided",
    "logarithm",
    "irrational",  # a power that is not rational
    "essential",
    "fractional",  # a rational power that is not an integer
]
BRANCHED: tuple[Outcome, ...] = ("logarithm", "irrational", "essential")


class Mark(Struct, frozen=True):
    """A term, such as u[n+1], that is of this order in the distance from the singularity."""

    term: str
    order: int


class Singularity(Struct, frozen=True):
    """It enters where `entry = 0`, and was followed for `steps` steps.

    `pattern` has, step by step, the terms that vanish or are infinite. `term` is the one that branches.
    """

    entry: str
    pattern: tuple[tuple[Mark, ...], ...]
    outcome: Outcome
    steps: int
    term: str | None = None


class Direction(Struct, frozen=True):
    """The relations solved for `terms`, the last in the direction `vector`.

    If `riccati`, a term is given by a Riccati equation. `growth` is None where degrees are not defined, and
    `singularities` where they were not followed.
    """

    vector: tuple[int, ...]
    terms: tuple[str, ...]
    riccati: bool = False
    growth: Growth | None = None
    singularities: tuple[Singularity, ...] | None = None

    @property
    def confined(self) -> bool | None:
        outcomes = {s.outcome for s in self.singularities or ()}
        if outcomes - {"confined", "undecided"}:
            return False
        return None if self.singularities is None or "undecided" in outcomes else True


class Ring(Struct, frozen=True):
    """The Painlevé test of the solutions of this period in the index, and the constraints of its cases."""

    period: int
    verdict: Verdict
    cases: tuple[tuple[str, ...], ...] = ()


class Finding(Struct, frozen=True):
    """What was found for some values of the parameters. The direction that decides comes first."""

    cause: Cause
    directions: tuple[Direction, ...] = ()

    @property
    def passes(self) -> bool:
        return self.cause in SUCCESSES

    @property
    def fails(self) -> bool:
        return self.cause in FAILURES


class Case(Struct, frozen=True):
    """Parameters at which each constraint is zero. `values` solves these for `let`, or is empty."""

    constraints: tuple[str, ...]
    finding: Finding
    values: dict[str, str] = {}


class Lattice(Struct, frozen=True):
    """`generic` is for generic coefficients. While `searching`, `cases` may still grow.

    `changes` maps an unknown to the exponential of it that was tested. The cases sought were those that show
    within `depth` steps.
    """

    generic: Finding
    searching: bool = False
    cases: tuple[Case, ...] = ()
    rings: tuple[Ring, ...] = ()
    gaps: tuple[Gap, ...] = ()
    depth: int | None = None
    assumptions: tuple[str, ...] = ()
    changes: dict[str, str] = {}

    @property
    def complete(self) -> bool:
        """Whether every condition that arose was tried."""
        return not any(gap.may_hide_case for gap in self.gaps)
