"""Numerical data for the pictures of the report."""

from msgspec import Struct


class Pade(Struct, frozen=True):
    """Poles and zeros, as (real, imaginary) in χ, of the [order/order] approximant of a Laurent series.

    `family` is a position in `Test.families`; `values` are those given to the arbitrary constants.
    """

    family: int
    unknown: str
    order: int
    poles: tuple[tuple[float, float], ...]
    zeros: tuple[tuple[float, float], ...]
    values: dict[str, str] = {}


class Profile(Struct, frozen=True):
    """`unknown = expr` along the real axis of `variable`, with its other names fixed at `values`.

    `following` has, as decimals, the constants that constraints then fix.
    `heights` are None near a pole. They are moduli if `modulus`, which is so for a complex solution.
    """

    unknown: str
    expr: str
    variable: str
    abscissas: tuple[float, ...]
    heights: tuple[float | None, ...]
    modulus: bool = False
    values: dict[str, str] = {}
    following: dict[str, str] = {}


class Figures(Struct, frozen=True):
    pade: tuple[Pade, ...] = ()
    profiles: tuple[Profile, ...] = ()
