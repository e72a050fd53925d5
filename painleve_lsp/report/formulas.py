"""The formulas of results, which are strings in the plain form, as Unicode and as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Callable

from painleve_lsp.model.expr import Expr
from painleve_lsp.model.formula import FormulaError, read_formula
from painleve_lsp.model.system import System
from painleve_lsp.notation.latex import latex
from painleve_lsp.notation.pretty import pretty
from painleve_lsp.report.render.latex import escaped

_RELATION = re.compile(r"\s*(!=|=)\s*")


class Formulas:
    """The Printer of one System. What cannot be read as a formula is shown as text."""

    def __init__(self, system: System | None) -> None:
        self._system = system
        self._unicode: dict[str, str] = {}

    def unicode(self, plain: str) -> str:
        if plain not in self._unicode:
            self._unicode[plain] = self._printed(plain, pretty, "≠") or plain
        return self._unicode[plain]

    def latex(self, plain: str) -> str:
        return self._printed(plain, latex, r"\neq") or rf"\text{{{escaped(plain)}}}"

    def _printed(self, plain: str, printer: Callable[[Expr, System | None], str], unequal: str) -> str | None:
        signs = {"=": "=", "!=": unequal}
        try:
            return " ".join(
                signs.get(part) or printer(read_formula(part, self._system), self._system)
                for part in _RELATION.split(plain)
            )
        except FormulaError:
            return None
