"""The outcome of the Painlevé test."""

from __future__ import annotations

from typing import Literal, TypeAlias

from msgspec import Struct

Verdict: TypeAlias = Literal["pass", "conditional", "weak", "fail", "inconclusive"]

# A term of the System: (relation, term), both from 0.
TermRef: TypeAlias = tuple[int, int]

Status: TypeAlias = Literal[
    "pending",  # indices known, conditions not yet computed
    "pass",
    "weak",  # rational exponents or indices, no logarithm
    "singular-solution",  # belongs to a singular solution, and is set aside
    "potential",  # the unknown has a logarithm, its derivatives have none
    # Obstructions:
    "no-log",  # a no-log condition does not vanish
    "rank",  # a multiple index has too few free coefficients
    "irrational-index",
    "irrational-exponent",
    "leading-log",  # the leading term itself holds a logarithm
    "essential",  # an essential singularity that is a branch point too
    "simplified",  # a limit of the system has an algebraic branch point
    # Left open:
    "parametric",  # an exponent or index depends on parameters
    "non-fuchsian",  # fewer indices than the order
    "degenerate",  # the indicial determinant vanishes, or the exponents are not fixed
    "multiple-root",  # of the balance, and not yet perturbed to order 2
    "too-large",  # an index beyond the limit up to which series are computed
]


OBSTRUCTIONS: tuple[Status, ...] = (
    "irrational-index",
    "irrational-exponent",
    "rank",
    "no-log",
    "leading-log",
    "essential",
    "simplified",
)


UNRESOLVED: tuple[Status, ...] = ("non-fuchsian", "degenerate", "multiple-root", "too-large")
OPEN: tuple[Status, ...] = ("parametric", *UNRESOLVED)


# Which of Painlevé's general necessary conditions is broken.
General: TypeAlias = Literal["degree", "residue", "pole"]


# Why a system has the Painlevé property.
Proof: TypeAlias = Literal["linear", "fuchs", "triangular"]


class Gap(Struct, frozen=True):
    """What the test has not examined. `family` is a position in `Test.families`, `constraints` are zero."""

    kind: Literal[
        "family",  # it is left open
        "no-family",
        "mixed-variables",
        "too-large",  # the search for families reached the limit in `detail`
        "resolution",  # and so did the blowing up
        "implicit",  # a system that cannot be solved for its highest derivatives
        "characteristic",  # on such manifolds, only travelling waves were examined
        "conditions",  # they were not solved in full, for the reason in `detail`
        "integer-indices",  # sought up to the bound in `detail`
        "case",  # special values, undecided or `untested`
        "exception",  # the same, where they break an assumption
        "pending",
    ]
    family: int | None = None
    constraints: tuple[str, ...] = ()
    detail: str = ""


class Restricted(Struct, frozen=True):
    """A restriction of the user's: leading terms by unknown, or the first variable on the manifold."""

    kind: Literal["family", "without", "manifold"]
    values: dict[str, str]


class Exponential(Struct, frozen=True):
    """The logarithmic derivative of `function`, or else of the Wronskian, begins with `rate`."""

    function: str | None
    rate: str


class Condition(Struct, frozen=True):
    """A no-log condition `expr = 0`, factored.

    `terms` are those whose coefficients enter it, `names` the parameters and functions in it, and
    `logarithm` is the first term of the psi-series, for each unknown that has one. A condition
    `at_infinity` comes from the non-Fuchsian method, and its index is one at χ = ∞.
    """

    index: str
    order: int
    expr: str
    terms: tuple[TermRef, ...] = ()
    names: tuple[str, ...] = ()
    logarithm: dict[str, str] = {}
    at_infinity: bool = False


class Family(Struct, frozen=True):
    """A family of movable singularities, together with its algebraic conjugates.

    `leading` gives each conjugate's leading coefficients, by unknown, where square roots can write
    them; `balance` defines them in any case, under the names in `symbols`.
    `indices` omits the roots of `unsolved`, the factors of
    the indicial polynomial (in `Test.index_name`) that have no short closed form. `points` holds
    every numerical index as (real, imaginary). `free` names the arbitrary coefficients of `series`,
    and `order` is the perturbation order reached, or None where order zero is already complete.
    `coordinates` has the functions of `chart`, under the names that the other fields give them. A
    `simplified` family solves a limit of the system, as in the α-method.
    """

    chart: str | None
    exponents: dict[str, str]
    balance: tuple[str, ...]
    status: Status
    symbols: dict[str, str] = {}
    leading: tuple[dict[str, str], ...] = ()
    indicial: tuple[str, ...] = ()
    indices: tuple[str, ...] = ()
    unsolved: tuple[str, ...] = ()
    points: tuple[tuple[float, float], ...] = ()
    conditions: tuple[Condition, ...] = ()
    series: dict[str, str] = {}
    free: tuple[str, ...] = ()
    dominant: tuple[TermRef, ...] = ()
    order: int | None = None
    coordinates: dict[str, str] = {}
    essential: Exponential | None = None
    simplified: bool = False


class Case(Struct, frozen=True):
    """Special parameters or functions, on which every constraint is zero, and the test there.

    `values` has every solution of the constraints, in a form that `let` accepts, or is empty.
    An `exception` is a case in which an assumption of the generic test fails.
    """

    constraints: tuple[str, ...]
    verdict: Verdict
    exception: bool = False
    values: tuple[dict[str, str], ...] = ()
    assumptions: tuple[str, ...] = ()
    families: tuple[Family, ...] = ()
    proof: Proof | None = None


class Cause(Struct, frozen=True):
    """Why the verdict is what it is; `family` is a position in `Test.families`."""

    kind: Literal[
        "linear",
        "families",
        "family",
        "general",
        "cases",
        "unsolved",
        "pending",
        "gaps",
    ]
    family: int | None = None
    general: General | None = None


class Test(Struct, frozen=True):
    """The Painlevé test of a block, as far as it has got.

    `cases` are the ways to pass, in full or weakly, or else those that are undecided;
    `special` are the other special values that were tested.
    `search` says how values that make all indices integers were sought, and `bound` how far.
    `changes` maps an unknown to the function of it that was tested, such as `exp(I*u)`, and `powers`
    to the n for which u^n passes where u is only `weak`; `powered` are then the relations, with the
    name u standing for u^n. `polygon` has the (degree, order) of the
    monomials of a scalar equation. `refinable` is true while the deep stage has more to examine.
    """

    verdict: Verdict
    cause: Cause
    families: tuple[Family, ...] = ()
    assumptions: tuple[str, ...] = ()
    cases: tuple[Case, ...] = ()
    special: tuple[Case, ...] = ()
    search: Literal["exhaustive", "bounded"] | None = None
    bound: int | None = None
    changes: dict[str, str] = {}
    powers: dict[str, int] = {}
    powered: tuple[str, ...] = ()
    polygon: tuple[tuple[int, int], ...] = ()
    chi: str = "chi"
    xi: str | None = None
    index_name: str = "j"
    refinable: bool = False
    gaps: tuple[Gap, ...] = ()
    restrictions: tuple[Restricted, ...] = ()
    proof: Proof | None = None

    @property
    def is_obstructed(self) -> bool:
        """Whether generic parameters fail."""
        statuses = (*OBSTRUCTIONS, "parametric")
        return self.cause.general is not None or any(f.status in statuses for f in self.families)
