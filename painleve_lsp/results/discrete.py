"""The outcome of the discrete Painlevé test."""

from typing import Literal, TypeAlias

from msgspec import Struct

from painleve_lsp.results.painleve import Condition

Cause: TypeAlias = Literal[
    "growth",  # the degrees decide
    "cases",  # they grow exponentially, but not in the cases that confinement selects
    "searching",  # they grow exponentially, and such cases are being sought
    "undecided",  # the degrees computed do not tell
    "not-a-map",  # the relations do not give the next terms as rational functions of the earlier ones
    "coefficients",  # a coefficient depends on n otherwise than rationally or through c^n
]


GapKind: TypeAlias = Literal[
    # These may hide a case, within the search:
    "limit",  # a limit was reached
    "unsolved",  # a condition on sequences does not give its last term
    "unjudged",  # the degrees of a confined case follow no evident law
    "untested",  # the test of a case decides nothing
    "singularity",  # an orbit could not be followed far enough
    # These say where the search ends:
    "not-sought",  # no singularity is unconfined, or the map has no inverse: nothing selects coefficients
    "depth",  # conditions that arise after more iterations
    "generic",  # a parameter under a root or in a function
    "algebraic",  # values of the bases of powers q^n that are not rational in the other parameters
    # These do not bear on the verdict:
    "continuum",  # the continuum limit was not computed
    "perturbation",  # it was not perturbed, or not at every family
]


class Gap(Struct, frozen=True):
    """What was not examined, where the `constraints` are zero. `formulas` are what it concerns."""

    kind: GapKind
    constraints: tuple[str, ...] = ()
    formulas: tuple[str, ...] = ()
    limit: str = ""

    @property
    def may_hide_case(self) -> bool:
        return self.kind in ("limit", "unsolved", "unjudged", "untested", "singularity")


class Growth(Struct, frozen=True):
    """The degrees of the iterates, from 1.

    From the term `start` on, d[m] is the sum of recurrence[k] d[m - 1 - k]; `recurrence` is empty if none
    fits, and `entropy` is then an estimate. Polynomial growth is as m^`power`. `factor` is the minimal
    polynomial of exp(entropy), highest power first.
    """

    degrees: tuple[int, ...]
    kind: Literal["bounded", "polynomial", "exponential"] | None
    entropy: float | None = None
    recurrence: tuple[int, ...] = ()
    start: int = 0
    power: int | None = None
    factor: tuple[int, ...] = ()

    @property
    def tame(self) -> bool:
        return self.kind in ("bounded", "polynomial")


class Limit(Struct, frozen=True):
    """An iterate that behaves as ε^order. `value` is the limit at order 0, if short and fixed."""

    order: int
    value: str | None = None


class Singularity(Struct, frozen=True):
    """The map loses information where `entry = 0`. `pattern` has the unknowns' values, step by step.

    An `anticonfined` one is singular in the past as well. `steps` is the number of iterations followed.
    `parity` is that of n, for a map with (-1)^n.
    """

    entry: str
    pattern: tuple[tuple[Limit, ...], ...]
    outcome: Literal["confined", "unconfined", "anticonfined", "undecided"]
    steps: int
    parity: int | None = None


class Selected(Struct, frozen=True):
    """Coefficients that confine the singularities: each constraint is zero, for all n.

    `values` solves the constraints in a form that `let` accepts, or is empty.
    """

    constraints: tuple[str, ...]
    growth: Growth
    singularities: tuple[Singularity, ...] = ()
    values: dict[str, str] = {}


class Continuum(Struct, frozen=True):
    """The limit as `step` tends to zero with `variable` = n*step, each of `equations` being zero.

    If it has families of poles, they were perturbed up to step^`order`, and `conditions` are those for
    no logarithm. `cases` are the values of the parameters that satisfy all those of positive order.
    """

    step: str
    variable: str
    equations: tuple[str, ...]
    order: int | None = None
    conditions: tuple[Condition, ...] = ()
    cases: tuple[tuple[str, ...], ...] = ()
    gaps: tuple[Gap, ...] = ()


class Discrete(Struct, frozen=True):
    """`singularities` is None for a map that is not birational, and until they have been followed.

    `cases` have polynomial growth. `rejected` are confined too, but their degrees grow faster or are
    undecided. The cases sought were those that show within `depth` iterations.
    """

    cause: Cause
    dimension: int = 0
    birational: bool = False
    growth: Growth | None = None
    singularities: tuple[Singularity, ...] | None = None
    cases: tuple[Selected, ...] = ()
    rejected: tuple[Selected, ...] = ()
    depth: int | None = None
    gaps: tuple[Gap, ...] = ()
    assumptions: tuple[str, ...] = ()
    continuum: Continuum | None = None

    @property
    def complete(self) -> bool:
        """Whether every condition that arose was tried."""
        return not any(gap.may_hide_case for gap in self.gaps)

    @property
    def confined(self) -> bool | None:
        outcomes = {s.outcome for s in self.singularities or ()}
        if "unconfined" in outcomes:
            return False
        unknown = self.singularities is None or "undecided" in outcomes or outcomes == {"anticonfined"}
        return None if unknown else True
