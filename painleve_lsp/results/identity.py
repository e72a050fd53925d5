"""The name of an equation."""

from __future__ import annotations

from msgspec import Struct


class Identity(Struct, frozen=True):
    """The equation is `name` (`P1` to `P6`, `Riccati`, `elliptic`): `equation = 0` after `change`."""

    name: str
    equation: str
    change: dict[str, str] = {}
    parameters: dict[str, str] = {}
    constraints: tuple[str, ...] = ()
