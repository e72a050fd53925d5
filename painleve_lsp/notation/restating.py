"""What was read from another notation, as statements of the language with their two sides."""

from __future__ import annotations

from collections.abc import Iterator

from painleve_lsp.model import build
from painleve_lsp.model.expr import Expr, Name
from painleve_lsp.model.plain import Printer, declarations, settings
from painleve_lsp.model.reading import Reading


class _PrimesPrinter(Printer):
    def derivative(self, operand: Expr, variables: tuple[str, ...]) -> str:
        return (operand.name if isinstance(operand, Name) else self.bracket(self.print(operand))) + "'" * len(
            variables
        )


def restatements(reading: Reading) -> Iterator[list[str]]:
    """Without declarations, and then with ever more of them."""
    system = reading.system
    is_ordinary = len(system.variables if system else reading.inferred.variables) == 1
    printer = (_PrimesPrinter if is_ordinary else Printer)(system)
    rows = [
        f"{printer.terms(left)} = {printer.terms(tuple(map(build.negate, right)))}"
        for left, right in reading.sides
    ]
    if system is None:
        yield rows
        return
    rows += settings(system)
    stated = declarations(system)
    yield rows
    yield [*(line for line in stated if line.startswith("complex")), *rows]
    yield [*stated[:1], *rows]
    yield [*(line for line in stated if not line.startswith("parameters")), *rows]
    yield [*stated, *rows]
