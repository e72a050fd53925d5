"""The name of an equation."""

from __future__ import annotations

from typing import Literal, TypeAlias

from msgspec import Struct

from painleve_lsp.results.transformation import Transformation

# Why an equation has no name: a limit on work, or a second-order equation that fits no class of the table.
Unnamed: TypeAlias = Literal["work", "unmatched"]


class Identity(Struct, frozen=True):
    """The equation becomes `equation = 0` after `change`, where the `constraints` are zero.

    `name` is that of a PDE, or the equation that integrates an ODE: `P1` to `P6`, `elliptic`, `linear`,
    `Riccati`. `gambier` is the class in Ince's numbering. `proved` says that the form has the Painlevé
    property by a theorem. `solution` is the general one. `transformation` is the change as it was confirmed.
    """

    name: str
    equation: str
    change: dict[str, str] = {}
    parameters: dict[str, str] = {}
    constraints: tuple[str, ...] = ()
    gambier: int | None = None
    proved: bool = False
    solution: dict[str, str] = {}
    transformation: Transformation | None = None
