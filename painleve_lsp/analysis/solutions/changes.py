"""The functions of an unknown that may be solved for in its place."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.model.expr import Expr


@dataclass(frozen=True)
class Exponential:
    """exp(rate u)."""

    rate: Element


@dataclass(frozen=True)
class Tangent:
    """tan(rate u/2), or if `turned` the same of rate u - π."""

    rate: Element
    turned: bool


@dataclass(frozen=True)
class Raised:
    """u to this power."""

    power: Element


@dataclass(frozen=True)
class Slope:
    """u', where u itself does not occur."""


@dataclass(frozen=True)
class SquaredModulus:
    """M = |A|². The unknown `current` is M times the derivative of the phase."""

    current: Symbol


Change: TypeAlias = Exponential | Tangent | Raised | Slope | SquaredModulus


@dataclass(frozen=True)
class PullBack:
    """Each unknown is its entry in `shifts`, plus its factor times a function of `argument`.

    That is so under the equations `where`, whose two sides differ by the `constraints`.
    """

    argument: Expr
    factors: dict[str, Expr]
    shifts: dict[str, Expr]
    constraints: tuple[Element, ...]
    where: tuple[tuple[Expr, Expr], ...]
