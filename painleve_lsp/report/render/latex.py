"""A document for pdfLaTeX, whose parts can be copied into a paper. It needs amsmath, amssymb and TikZ."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from painleve_lsp.report.document import (
    Code,
    Display,
    Figure,
    Heading,
    Inline,
    Items,
    Line,
    Listing,
    Marks,
    Math,
    Node,
    Paragraph,
    Printer,
    Strong,
    Table,
)
from painleve_lsp.report.render import tex
from painleve_lsp.report.render.frame import WIDTH, Frame, frame
from painleve_lsp.report.render.text import Text, printable
from painleve_lsp.syntax.vocabulary import GREEK

_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=22mm]{geometry}
\usepackage{amsmath,amssymb,tikz}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\raggedright
"""
_COMMANDS = (
    r"\sim - \cdot \times \neq \leq \geq \to \infty \partial \wp \surd \pm \mp \approx \in ^+ ^- _+ _-"
)
_SIGNS = {
    **dict(zip("∼−·×≠≤≥→∞∂℘√±∓≈∈⁺⁻₊₋", _COMMANDS.split())),
    **{sign: sign for sign in "<>|"},
    **{sign: "'" * count for count, sign in enumerate("′″‴⁗", 1)},
    "∗": r"\ast",
    **{sign: f"^{digit}" for digit, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{sign: f"_{digit}" for digit, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}
_SPECIAL = {
    **{sign: f"${math}$" for sign, math in _SIGNS.items()},
    **{sign: "\\" + sign for sign in "#%&_"},
    "$": r"$\$$",
    "{": r"$\{$",
    "}": r"$\}$",
    "\\": r"$\backslash$",
    "~": r"\~{}",
    "^": r"\^{}",
    '"': "''",
    "[": "{[}",
    "]": "{]}",
    "…": r"\dots{}",
    "–": "--",
    "—": "---",
    "“": "``",
    "”": "''",
    "’": "'",
    "‘": "`",
    "`": r"\`{}",
}
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)$")
_CAPITALS = {"Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega"}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030c\u0327", "`'^~\"vc"))
_TABLE_WIDTH = 88


def document(bodies: Iterable[str]) -> str:
    return _PREAMBLE + "\\begin{document}\n\n" + "\n\n".join(bodies) + "\n\n\\end{document}\n"


def escaped(text: str) -> str:
    return "".join(map(_character, printable(text)))


def _character(sign: str) -> str:
    if sign in _SPECIAL or sign.isascii():
        return _SPECIAL.get(sign, sign)
    if greek := _GREEK.match(unicodedata.name(sign, "")):
        name = greek[2].lower().replace("lamda", "lambda")
        if greek[1] == "SMALL" and name in GREEK and name != "omicron":
            return f"$\\{name}$"
        if name.title() in _CAPITALS:
            return f"$\\{name.title()}$"
    base, *accents = list(unicodedata.normalize("NFKD", sign))
    if base.isascii() and not accents:
        return _character(base)
    if base.isascii() and base.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{base}}}"
    return f"(U+{ord(sign):04X})"


def _environment(name: str, lines: Iterable[str], argument: str = "") -> str:
    return "\n".join([rf"\begin{{{name}}}{argument}", *lines, rf"\end{{{name}}}"])


@dataclass(frozen=True)
class Latex:
    printer: Printer

    def render(self, nodes: Iterable[Node]) -> str:
        text = "\n\n".join(filter(None, map(self._node, nodes)))
        return text.replace("\n\n\\begin{equation*}", "\n\\begin{equation*}")

    def _inline(self, item: Inline) -> str:
        match item:
            case Math():
                return f"${''.join(tex.pieces(tex.formula(item, self.printer)))}$"
            case Strong(text):
                return rf"\textbf{{{escaped(text)}}}"
            case Code(text):
                return rf"\texttt{{{escaped(text)}}}"
        return escaped(item)

    def _line(self, content: Line) -> str:
        return "".join(map(self._inline, content))

    def _node(self, node: Node) -> str:
        match node:
            case Heading(text, level):
                return rf"\{'sub' * (level - 1)}section*{{{escaped(text)}}}"
            case Paragraph():
                return self._line(node.content)
            case Display():
                formulas = (tex.broken(tex.formula(math, self.printer)) for math in node.formulas)
                return "\n".join(_environment("equation*", [formula]) for formula in formulas)
            case Items():
                items = [rf"\item {self._line(content)}" for content in node.lines]
                return _environment("itemize", items) if items else ""
            case Table():
                return self._table(node)
            case Listing(text):
                return _environment("quote", (self._inline(Code(row)) + r"\par" for row in text.splitlines()))
            case Figure():
                picture = _environment(
                    "tikzpicture", _picture(node), r"[x=0.75pt, y=0.75pt, font=\scriptsize]"
                )
                return _environment("center", [picture + r"\\*", r"\small " + self._line(node.caption)])

    def _table(self, table: Table) -> str:
        """A table too wide for the page gets columns that wrap, in proportion to their contents."""
        rows = [tuple((head,) for head in table.head), *table.rows]
        measure = Text(self.printer).line
        lengths = [max(len(measure(cell)) for cell in column) + 3 for column in zip(*rows)]
        widths = [min(max(length, 9), 48) for length in lengths]
        narrow = sum(lengths) <= _TABLE_WIDTH
        columns = ("l" if narrow else rf"p{{{0.85 * n / sum(widths):.2f}\linewidth}}" for n in widths)
        cell = "{{{}}}" if narrow else r"{{\raggedright {}\par}}"
        head, *body = (" & ".join(cell.format(self._line(c)) for c in row) + r" \\" for row in rows)
        tabular = _environment(
            "tabular", [r"\hline", head, r"\hline", *body, r"\hline"], f"{{{''.join(columns)}}}"
        )
        return _environment("center", [r"\renewcommand{\arraystretch}{1.3}", tabular])


def _picture(figure: Figure) -> Iterator[str]:
    box = frame(figure)
    for x, label in box.x.ticks():
        yield rf"\draw[black!15] ({x:.1f},{box.y.size:g}) -- ({x:.1f},0) node[below, black] {{${label}$}};"
    for y, label in box.y.ticks():
        yield rf"\draw[black!15] ({WIDTH},{y:.1f}) -- (0,{y:.1f}) node[left, black] {{${label}$}};"
    yield rf"\draw (0,0) rectangle ({WIDTH},{box.y.size:g});"
    yield rf"\node at ({WIDTH / 2},-28) {{{escaped(figure.axes[0])}}};"
    yield rf"\node[rotate=90] at (-42,{box.y.size / 2:g}) {{{escaped(figure.axes[1])}}};"
    for marks in figure.marks:
        yield from _marks(box, marks)


def _marks(box: Frame, marks: Marks) -> Iterator[str]:
    points = [f"({x:.1f},{y:.1f})" for x, y in map(box.place, marks.points)]
    if marks.style == "curve":
        yield rf"\draw[thick] plot coordinates {{{' '.join(points)}}};"
        return
    shape = {
        "dots": r"\fill {} circle (3);",
        "rings": r"\draw {} circle (4);",
        "crosses": r"\draw[thick] {} +(-4,-4) -- +(4,4) +(-4,4) -- +(4,-4);",
    }[marks.style]
    yield from map(shape.format, points)
