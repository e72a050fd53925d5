"""What the two notations for reading, Unicode and LaTeX, have in common."""

from __future__ import annotations

import re
from typing import NamedTuple

from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Expr, Name, Power
from painleve_lsp.model.plain import Printer
from painleve_lsp.model.system import System


class Parts(NamedTuple):
    """A name taken apart: `q1bar_0` is q, with the digits 1, a bar, and the subscript 0."""

    stem: str
    digits: str
    bar: bool
    subscripts: list[str]


class DisplayPrinter(Printer):
    """Writes the derivatives of an ODE with primes, and keeps powers of χ last and out of fractions."""

    def __init__(self, system: System | None = None) -> None:
        super().__init__(system)
        self.own = system.names if system else frozenset()
        self.primes = system is not None and len(system.variables) == 1

    def parts(self, name: str) -> Parts:
        """In a name that the analysis introduced, `u_m2` is u with the subscript -2 and `lam` is lambda."""
        head, *subscripts = name.split("_")
        bar = len(head) > 3 and head.endswith("bar")
        head = head[:-3] if bar else head
        if not bar and subscripts and re.fullmatch(r"\w+bar", subscripts[-1]):
            bar, subscripts[-1] = True, subscripts[-1][:-3]
        stem = head.rstrip("0123456789")
        if name not in self.own:
            subscripts = [re.sub(r"^m(?=[0-9]+$)", "-", subscript) for subscript in subscripts]
            if head == "lam" and "lambda" not in self.own:
                return Parts("lambda", "", bar, subscripts)
        return Parts(stem, head[len(stem) :], bar, subscripts)

    def _is_expansion(self, factor: Expr) -> bool:
        base = _base(factor)
        if isinstance(base, Call) and base.function == "log":
            base = base.arguments[0]
        return (
            isinstance(base, Name) and base.name not in self.own and base.name.rstrip("_0123456789") == "chi"
        )

    def divides(self, factor: Expr) -> bool:
        return build.is_divisor(factor) and not self._is_expansion(factor)

    def product(self, numerator: int, denominator: int, factors: tuple[Expr, ...]) -> str:
        tail = sorted(filter(self._is_expansion, factors), key=lambda factor: isinstance(_base(factor), Call))
        rest = tuple(factor for factor in factors if factor not in tail)
        if not tail or not (denominator != 1 or any(map(self.divides, rest))):
            return super().product(numerator, denominator, (*rest, *tail))
        return f"{self.coefficient(super().product(numerator, denominator, rest))} {self.factors(tail)}"

    def coefficient(self, fraction: str) -> str:
        """A fraction that a power of χ follows."""
        return fraction


def _base(factor: Expr) -> Expr:
    return factor.base if isinstance(factor, Power) else factor
