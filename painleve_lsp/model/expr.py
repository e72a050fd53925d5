"""Expressions with every name resolved and no trace of layout."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias


@dataclass(frozen=True, slots=True)
class Number:
    value: Fraction


@dataclass(frozen=True, slots=True)
class Imaginary:
    """The imaginary unit."""


@dataclass(frozen=True, slots=True)
class Name:
    """An unknown, function, variable or constant, in ASCII. The System says which."""

    name: str


@dataclass(frozen=True, slots=True)
class Sum:
    terms: tuple[Expr, ...]


@dataclass(frozen=True, slots=True)
class Product:
    """A product. A minus sign is the factor -1, and a divisor is a power -1."""

    factors: tuple[Expr, ...]


@dataclass(frozen=True, slots=True)
class Power:
    base: Expr
    exponent: Expr


@dataclass(frozen=True, slots=True)
class Call:
    """A built-in function: exp, log, sqrt, a circular, hyperbolic or elliptic one."""

    function: str
    arguments: tuple[Expr, ...]


@dataclass(frozen=True, slots=True)
class Derivative:
    """A total derivative; `variables` has one entry for each differentiation."""

    operand: Expr
    variables: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Shift:
    """`name[n + offset]`, for an unknown or a sequence of a difference equation.

    With two indices it is `name[n + offset, m + across]`.
    """

    name: str
    offset: int
    across: int | None = None


Expr: TypeAlias = Number | Imaginary | Name | Sum | Product | Power | Call | Derivative | Shift
