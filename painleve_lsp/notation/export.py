"""A system in LaTeX, Mathematica, Maple or SymPy."""

from __future__ import annotations

import re
from typing import Literal, TypeAlias, get_args

from painleve_lsp.model.expr import Expr
from painleve_lsp.model.plain import Printer, claim_statement, declarations, settings
from painleve_lsp.model.system import System
from painleve_lsp.notation.code import CodePrinter, MaplePrinter, MathematicaPrinter, SympyPrinter
from painleve_lsp.notation.latex import LatexPrinter
from painleve_lsp.syntax.vocabulary import DIRECTIVE

Notation: TypeAlias = Literal["latex", "mathematica", "maple", "sympy"]
NOTATIONS: tuple[Notation, ...] = get_args(Notation)

COMMENTS = {"latex": "% {}", "mathematica": "(* {} *)", "maple": "# {}", "sympy": "# {}"}
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
# The places in a comment at which a space keeps the system from acting on what it reads there.
_ACTIVE = {
    "mathematica": r"(?<=\*)(?=\))|(?<=\()(?=\*)",  # comments close, and nest
    "maple": r"(?<=\\)$",  # the comment would take in the next line
    "sympy": r"(?<=coding)(?=[:=])",  # Python would decode the file otherwise
}
_CODE: dict[str, type[CodePrinter]] = {
    "mathematica": MathematicaPrinter,
    "maple": MaplePrinter,
    "sympy": SympyPrinter,
}


def printer(notation: Notation, system: System | None, *formulas: Expr) -> Printer:
    """For the formulas, or the system's own. The system says which names are functions, and of what."""
    return LatexPrinter(system) if notation == "latex" else _CODE[notation](system, *formulas)


def printable(text: str) -> str:
    """The text with a space for each character that would drive a terminal or break the line."""
    return _CONTROLS.sub(" ", text)


def comment(text: str, notation: Notation) -> str:
    """One line that the other system skips whole, whatever the text.

    >>> comment("a *) Quit[] (* b", "mathematica")
    '(* a * ) Quit[] ( * b *)'
    """
    text = printable(text)
    if notation == "mathematica":
        text = text.replace("\\", "\\\\")  # \.2a is a star
    if notation in _ACTIVE:
        text = re.sub(_ACTIVE[notation], " ", text)
    return COMMENTS[notation].format(text)


def header_name(name: str | None) -> str | None:
    """A name that a header can hold. The label of a paper's equation may have `#` or `=`."""
    return " ".join(re.sub("[#=]", " ", printable(name or "")).split()) or None


def export_system(system: System, notation: Notation, name: str | None = None) -> str:
    """The relations as source text. What the notation cannot say goes before them, in comments."""
    name = header_name(name)
    statements = [f"equation {name}"] if name else []
    statements += [*declarations(system), *settings(system)]
    statements += [claim_statement(claim, system) for claim in system.claims]
    lines = [comment(f"{DIRECTIVE} {statement}", notation) for statement in statements]
    sides = [printer(notation, system).terms(relation.terms) for relation in system.relations]
    if notation == "latex":
        environment = "equation" if len(sides) == 1 else "gather"
        rows = ", \\\\\n".join(f"  {side} = 0" for side in sides)
        lines += [rf"\begin{{{environment}}}", rows, rf"\end{{{environment}}}"]
    elif notation == "mathematica":
        lines.append("{" + ",\n ".join(f"{side} == 0" for side in sides) + "}")
    elif notation == "maple":
        lines.append("[" + ",\n ".join(f"{side} = 0" for side in sides) + "];")
    else:
        lines += [*_sympy_preamble(system), "equations = [", *(f"    Eq({side}, 0)," for side in sides), "]"]
    return "\n".join(lines) + "\n"


def _sympy_preamble(system: System) -> list[str]:
    terms = (term for relation in system.relations for term in relation.terms)
    functions = [function.name for function in (*system.unknowns, *system.functions)]
    return SympyPrinter().preamble(terms, [*system.variables, *system.parameters], functions)
