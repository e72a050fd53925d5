"""The outcome of the search for first integrals."""

from typing import Literal

from msgspec import Struct


class Integral(Struct, frozen=True):
    """`expr` is constant on every solution, where all the `constraints` are zero."""

    expr: str
    constraints: tuple[str, ...] = ()


class Grading(Struct, frozen=True):
    """P/divisor was sought up to the weight `bound`, each unknown and derivative having its weight.

    The weights are singularity degrees if `singular`, and else all 1.
    """

    weights: dict[str, str]
    bound: str
    singular: bool
    divisor: str = "1"


class Integrals(Struct, frozen=True):
    """Functionally independent integrals P exp(kt), with `assumptions` nonzero.

    The search is `complete` within its `gradings`; or `limited`, having left cases that were too large;
    or was not made, the equations being `implicit` in their highest derivatives.
    """

    found: tuple[Integral, ...] = ()
    gradings: tuple[Grading, ...] = ()
    assumptions: tuple[str, ...] = ()
    status: Literal["running", "complete", "limited", "implicit"] = "running"
