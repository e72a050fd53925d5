"""A system in LaTeX, Mathematica, Maple or SymPy."""

from __future__ import annotations

from typing import Literal, TypeAlias, get_args

from painleve_lsp.model.expr import Expr
from painleve_lsp.model.plain import Printer, claim_statement, declarations, settings
from painleve_lsp.model.system import System
from painleve_lsp.notation.code import CodePrinter, MaplePrinter, MathematicaPrinter, SympyPrinter
from painleve_lsp.notation.latex import LatexPrinter

Notation: TypeAlias = Literal["latex", "mathematica", "maple", "sympy"]
NOTATIONS: tuple[Notation, ...] = get_args(Notation)

# A comment that starts with this holds a statement of the equation language.
DIRECTIVE = "deq:"

_COMMENTS = {"latex": "% {}", "mathematica": "(* {} *)", "maple": "# {}", "sympy": "# {}"}
_CODE: dict[str, type[CodePrinter]] = {
    "mathematica": MathematicaPrinter,
    "maple": MaplePrinter,
    "sympy": SympyPrinter,
}


def printer(notation: Notation, system: System | None, *formulas: Expr) -> Printer:
    """For the formulas, or the system's own. The system says which names are functions, and of what."""
    return LatexPrinter(system) if notation == "latex" else _CODE[notation](system, *formulas)


def export_system(system: System, notation: Notation, name: str | None = None) -> str:
    """The relations as source text. What the notation cannot say goes before them, in comments."""
    statements = [f"equation {name}"] if name else []
    statements += [*declarations(system), *settings(system)]
    statements += [claim_statement(claim, system) for claim in system.claims]
    lines = [_COMMENTS[notation].format(f"{DIRECTIVE} {statement}") for statement in statements]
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
