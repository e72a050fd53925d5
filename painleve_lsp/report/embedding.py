"""Results written into a paper: formulas as displays, and all else as comments of the paper's language."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache

from painleve_lsp.model.assembly import read_block
from painleve_lsp.model.formula import read_formula
from painleve_lsp.model.plain import deq
from painleve_lsp.model.system import Claim, System
from painleve_lsp.notation.export import NOTATIONS, printer
from painleve_lsp.notation.latex import LatexPrinter
from painleve_lsp.report.edits import Edit
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Insertion
from painleve_lsp.syntax.source import LINE_END, Span, excerpt
from painleve_lsp.syntax.statements import claim_notation
from painleve_lsp.syntax.vocabulary import DIRECTIVE

_read = lru_cache(maxsize=256)(read_block)


def edits(state: State, text: str, insertion: Insertion) -> Iterator[Edit]:
    """Nothing, if the paper has it already. What is written needs no package."""
    reading = state.block.reading
    if reading.display is None:
        return
    display, is_markdown = reading.display.moved(state.block.start), reading.comment.startswith("<")
    newline = found[0] if (found := LINE_END.search(text)) else "\n"
    if insertion.place == "before":
        rows = [reading.comment.format(f"{DIRECTIVE} {line}") for line in insertion.lines]
        edit = Edit(display.before, "".join(row + newline for row in rows))
    else:
        rows = list(_rows(state.system, insertion, reading.comment, is_markdown))
        edit = Edit(
            _below(display, text), "".join(newline + row for row in rows) + newline * _goes_on(display, text)
        )
    if rows and not all(row in text for row in rows):
        yield edit


def conditions(state: State, text: str, insertion: Insertion) -> Edit:
    """Further conditions at the end of a claim, in the claim's own notation."""
    span = state.claim(insertion.claim)
    written = excerpt(LINE_END.split(text, span.end_line + 1), span)
    equalities = [line.removeprefix("where ") for line in insertion.lines]
    for notation in NOTATIONS:
        if notation == claim_notation(written):
            sides = ([read_formula(side, state.system) for side in each.split(" = ")] for each in equalities)
            equalities = [" = ".join(map(printer(notation, state.system).print, pair)) for pair in sides]
    opening = ", " if state.system.claims[insertion.claim].where else " where "
    end = span.end_column - len(written) + len(written.rstrip(".,;"))
    return Edit(Span(span.end_line, end, span.end_line, end), opening + ", ".join(equalities))


def _rest(display: Span, text: str) -> str:
    return LINE_END.split(text, display.end_line + 1)[display.end_line][display.end_column :]


def _goes_on(display: Span, text: str) -> bool:
    """Whether more than a comment follows the display on its line."""
    return bool(_rest(display, text).partition("%")[0].strip())


def _below(display: Span, text: str) -> Span:
    column = display.end_column + (0 if _goes_on(display, text) else len(_rest(display, text)))
    return Span(display.end_line, column, display.end_line, column)


def _rows(system: System, insertion: Insertion, comment: str, is_markdown: bool) -> Iterator[str]:
    remarks = [
        line.strip().removeprefix("#").strip() for line in insertion.lines if line.lstrip().startswith("#")
    ]
    statements = [line for line in insertion.lines if not line.lstrip().startswith("#")]
    whole = "\n".join(statements) if insertion.place == "after" else deq(system) + "\n".join(statements)
    written = _read(whole).written if statements else None
    if statements and written is None:
        return
    yield from (comment.format(remark.replace("--", "- -")) for remark in remarks)
    if written is None:
        return
    latex = LatexPrinter(written)
    if insertion.place == "after":
        formulas = [f"{latex.terms(relation.terms)} = 0" for relation in written.relations]
        displays = [r", \qquad ".join(formulas)]
    else:
        displays = [_claim(latex, claim) for claim in written.claims[len(system.claims) :]]
    for formula in displays:
        formula = re.sub(r"\\operatorname\{(\w+)\}", r"\\mathop{\\mathrm{\1}}", formula)
        yield from ["", f"$$ {formula} $$"] if is_markdown else [rf"\[ {formula} \]"]


def _claim(latex: LatexPrinter, claim: Claim) -> str:
    parts = [f"{latex.print(left)} = {latex.print(right)}" for left, right in claim.rules]
    if claim.expr is not None:
        parts = [latex.print(claim.expr) + (" = 0" if claim.kind == "subequation" else r" = \mathrm{const}")]
    conditions = r", \quad ".join(f"{latex.print(expr)} = 0" for expr in claim.where)
    return r", \qquad ".join(parts) + (rf", \qquad \textrm{{where }} {conditions}" if conditions else "")
