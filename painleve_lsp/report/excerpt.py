"""One result as text for the clipboard, in any notation. Its conditions go with it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from painleve_lsp.model.formula import read_formula
from painleve_lsp.notation.export import Notation, comment, printer
from painleve_lsp.report.formulas import RELATION
from painleve_lsp.report.state import State

_RELATIONS = {
    "mathematica": {"=": "{} == {}"},
    "maple": {"!=": "{} <> {}"},
    "sympy": {"=": "Eq({}, {})", "!=": "Ne({}, {})"},
}


def excerpt(
    state: State,
    formulas: Sequence[str],
    conditions: Sequence[str],
    notation: Notation | Literal["deq"],
    series: bool = False,
) -> str:
    """`series` marks formulas that are only the first terms. Raises FormulaError."""
    if notation == "deq":
        body = ", ".join(formula + " + ..." * series for formula in formulas)
        return f"{body} where {', '.join(conditions)}" if conditions else body
    if notation == "latex":
        body = ", \\quad\n".join(state.printer.latex(f) + r" + \cdots" * series for f in formulas)
        where = r", \; ".join(map(state.printer.latex, conditions))
        return f"{body}\n\\quad \\text{{where }} {where}" if conditions else body
    written = [code for formula in formulas for code in _code(state, formula, notation, formulas)]
    brackets = "{{{}}}" if notation == "mathematica" else "[{}]"
    lines = [written[0] if len(written) == 1 else brackets.format(", ".join(written))]
    if conditions:
        where = ", ".join(code for c in conditions for code in _code(state, c, notation, conditions))
        lines.append(comment(f"where {where}", notation))
    if series:
        lines.append(comment("the first terms of a series", notation))
    return "\n".join(lines)


def _code(state: State, formula: str, notation: Notation, company: Sequence[str]) -> list[str]:
    """A chain such as `0 < m < 1` gives a relation for each sign."""
    system = state.block.system
    everything = (read_formula(side, system) for each in company for side in RELATION.split(each)[::2])
    show = printer(notation, system, *everything).print
    parts = RELATION.split(formula)
    sides = [show(read_formula(side, system)) for side in parts[::2]]
    return [
        _RELATIONS[notation].get(sign, f"{{}} {sign} {{}}").format(left, right)
        for left, sign, right in zip(sides, parts[1::2], sides[1:])
    ] or sides
