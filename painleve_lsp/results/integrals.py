"""The outcome of the search for first integrals."""

from typing import Literal

from msgspec import Struct


class Integral(Struct, frozen=True):
    """`expr` is constant on every solution, where all the `constraints` are zero."""

    expr: str
    constraints: tuple[str, ...] = ()
    is_hamiltonian: bool = False


class Darboux(Struct, frozen=True):
    """The derivative of `expr` is `cofactor` times it, where all the `constraints` are zero."""

    expr: str
    cofactor: str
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
    The parameters in `generic` were given no special values. Darboux polynomials were sought up to the
    weight `darboux_bound`, if that search was made and finished.
    """

    found: tuple[Integral, ...] = ()
    gradings: tuple[Grading, ...] = ()
    assumptions: tuple[str, ...] = ()
    status: Literal["running", "complete", "limited", "implicit"] = "running"
    generic: tuple[str, ...] = ()
    darboux: tuple[Darboux, ...] = ()
    darboux_bound: str | None = None
