"""The outcome of checking a claim."""

from typing import Literal, TypeAlias

from msgspec import Struct

Reason: TypeAlias = Literal[
    # True:
    "positive",  # with each root taken as it is for positive symbols
    # False:
    "residual",
    "conjugate",  # the value given for the conjugate of an unknown is not the conjugate of its value
    "undefined",  # the claim, or the equation on it, divides by zero
    "constant",  # an integral that is the same on all solutions, or a subequation without the unknown
    "malformed",  # not a linear system that could be a Lax pair
    "identity",  # the commutator of a pair vanishes off the equation too
    "no-spectral",
    "removable",  # an exponential factor of the eigenfunction removes the spectral parameter
    "degenerate",  # the new variables of a transformation are dependent, or its values hold no unknown
    "unreduced",  # the relations of a reduction still depend on the old variables
    # Undecided:
    "numerical",  # the residual vanishes numerically, by relations that were not proved
    "unconfirmed",  # the residual could not be evaluated numerically
    "branch",  # it depends on the branch of a root or a logarithm
    "complex",  # a constant or a root is neither real nor imaginary, so its conjugate is not known
    "empty",  # nothing satisfies `where` and the assumptions
    "where",  # the conditions could not be solved
    "missing",  # `detail` is an unknown without a value
    "circular",  # `detail` is given in terms of itself
    "kind",  # the claim does not apply to this kind of equation
    "implicit",  # the highest derivatives could not be solved for
    "function",  # `detail` has no exact representation
    "too-large",
]

# Equations between constants, each as its two sides.
Conditions: TypeAlias = tuple[tuple[str, str], ...]


class ClaimResult(Struct, frozen=True):
    """One for each of `System.claims`, in order. `holds` is None when undecided.

    `relation` is the one that leaves the residual. Where the conditions of the claim split into cases
    and it holds in some, `case` has the equations of one in which it does not. For a Lax pair that holds,
    `detail` is the spectral parameter. A solution for a complex unknown holds where the expressions in
    `positive` are so, which makes its constants and roots real. A false claim becomes true under each
    of `holds_if`.
    """

    holds: bool | None
    residual: str | None = None
    reason: Reason | None = None
    detail: str | None = None
    relation: int | None = None
    case: tuple[str, ...] = ()
    positive: tuple[str, ...] = ()
    holds_if: tuple[Conditions, ...] = ()
