"""The formulas of results, which are strings in the plain form, as Unicode and as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Callable

from painleve_lsp.model.expr import Expr
from painleve_lsp.model.formula import FormulaError, read_formula
from painleve_lsp.model.system import System
from painleve_lsp.notation.export import printable
from painleve_lsp.notation.latex import latex
from painleve_lsp.notation.pretty import pretty

RELATION = re.compile(r"\s*([!<>]=|[=<>])\s*")
_UNICODE_SIGNS = {"!=": "≠", "<=": "≤", ">=": "≥"}
LATEX_SIGNS = {"!=": r"\neq", "<=": r"\leq", ">=": r"\geq"}
# All else could end the formula, or be markup, in one of LaTeX, Markdown and MathML.
_NOT_TEXT = re.compile(r"[^A-Za-z0-9 +*/=.,;:!?'()-]")
_SPELLED = {"^": "**", "_": " ", "[": "(", "]": ")"}


class Formulas:
    """The Printer of one System. What cannot be read as a formula is shown as text."""

    def __init__(self, system: System | None) -> None:
        self._system = system
        self._unicode: dict[str, str] = {}

    def unicode(self, plain: str) -> str:
        if plain not in self._unicode:
            self._unicode[plain] = self._printed(plain, pretty, _UNICODE_SIGNS) or printable(plain)
        return self._unicode[plain]

    def latex(self, plain: str) -> str:
        if (printed := self._printed(plain, latex, LATEX_SIGNS)) is not None:
            return printed
        text = _NOT_TEXT.sub(lambda found: _SPELLED.get(found[0], "?"), plain)
        return rf"\text{{{text}}}"

    def _printed(
        self, plain: str, printer: Callable[[Expr, System | None], str], signs: dict[str, str]
    ) -> str | None:
        def printed(part: str) -> str:
            if RELATION.fullmatch(part):
                return signs.get(part, part)
            return printer(read_formula(part, self._system), self._system)

        try:
            return " ".join(map(printed, RELATION.split(plain)))
        except FormulaError:
            return None
