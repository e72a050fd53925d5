"""A change of variables between the block's equation and another."""

from __future__ import annotations

from msgspec import Struct


class Transformation(Struct, frozen=True):
    """The new `unknowns`, functions of `variables`, obey the `relations`, each equal to zero.

    A key of `values` is an old unknown, a new variable, or the derivative by an old variable of a new
    variable or an auxiliary function; each solution of the `relations` then gives one of the block. If
    the keys are the new unknowns instead, each solution of the block gives one of the `relations`. The
    `constraints` on the constants are zero.
    """

    unknowns: tuple[str, ...]
    variables: tuple[str, ...]
    values: dict[str, str]
    relations: tuple[str, ...]
    constraints: tuple[str, ...] = ()
