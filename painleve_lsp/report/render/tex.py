"""LaTeX formulas, and where to break the long ones."""

from __future__ import annotations

import re

from painleve_lsp.report.document import Math, Printer

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)
_DEPTH = {"{": 1, "}": -1, r"\left": 1, r"\right": -1}
_UNSEEN = {"{", "}", "^", "_", " ", r"\left", r"\right", r"\,", r"\frac", r"\bigl", r"\bigr"}
_OPERATORS = {"+", "-", "=", r"\neq", r"\ne"}
_FUNCTION = re.compile(r"\\((?:arc)?(?:sin|cos|tan|cot|sec|csc)h?|log|cdots)\b")
LINE = 64


def formula(math: Math, printer: Printer) -> str:
    return printer.latex(math.plain) + (r" + \cdots" if math.tail else "")


def length(latex: str) -> int:
    """A rough width, in characters."""
    return sum(2 if t in _OPERATORS else 1 for t in _TOKEN.findall(latex) if t not in _UNSEEN)


def _fraction(latex: str, start: int) -> tuple[str, str, int]:
    """The numerator, the denominator and the end of the fraction that starts there."""
    opening = start + len(r"\frac")
    middle = _group_end(latex, opening)
    end = _group_end(latex, middle)
    return latex[opening + 1 : middle - 1], latex[middle + 1 : end - 1], end


def width(latex: str) -> float:
    """The width on the page, in digits: unlike `length`, it stacks fractions and spells out functions."""
    if (start := latex.find(r"\frac{")) < 0:
        letters = sum(len(name) - 1 for name in _FUNCTION.findall(latex))
        return (
            length(latex) + 0.9 * letters + 0.7 * sum(token in _OPERATORS for token in _TOKEN.findall(latex))
        )
    above, below, end = _fraction(latex, start)
    return width(latex[:start]) + max(width(above), width(below)) + 0.5 + width(latex[end:])


def storeys(latex: str) -> int:
    """How many lines the formula needs beyond one."""
    count = end = 0
    while (start := latex.find(r"\frac{", end)) >= 0:
        above, below, end = _fraction(latex, start)
        count = max(count, 1 + storeys(above) + storeys(below))
    return count


def pieces(latex: str, line: int = LINE) -> list[str]:
    """The formula, cut before each outermost sign. Brackets too long for a line are opened up."""
    return [
        piece for part in _cut(latex) for piece in (_opened(part, line) if length(part) > line else [part])
    ]


def _opened(part: str, line: int) -> list[str]:
    flat = _without_long_fractions(part, line)
    return _cut(re.sub(r"\\(left|right)(?=[()\[\]])", lambda found: rf"\big{found[1][0]}", flat))


def _group_end(latex: str, start: int) -> int:
    """The position after the group in braces that opens at `start`."""
    depth = 0
    for token in _TOKEN.finditer(latex, start):
        depth += (token[0] == "{") - (token[0] == "}")
        if not depth:
            return token.end()
    return len(latex)


def _without_long_fractions(latex: str, line: int) -> str:
    """A fraction too long for a line, written as a product of brackets."""
    position = 0
    while (start := latex.find(r"\frac{", position)) >= 0:
        position = start + len(r"\frac")
        above, below, end = _fraction(latex, start)
        if length(below) > line:
            latex = rf"{latex[:start]}\left({above}\right) \left({below}\right)^{{-1}}{latex[end:]}"
        elif length(above) > line:
            latex = rf"{latex[:start]}\frac{{1}}{{{below}}} \left({above}\right){latex[end:]}"
    return latex


def _cut(latex: str) -> list[str]:
    parts, depth, previous = [""], 0, "="
    for token in _TOKEN.findall(latex):
        if depth == 0 and token in _OPERATORS and previous not in {*_OPERATORS, "(", "[", "^", "_"}:
            parts.append("")
        parts[-1] += token
        depth += _DEPTH.get(token, 0)
        previous = previous if token == " " else token
    return parts


def broken(latex: str) -> str:
    """The formula, as an `aligned` environment if it needs several lines."""
    lines: list[str] = []
    for piece in pieces(latex):
        if lines and (length(lines[-1] + piece) <= LINE or length(piece) < 5):
            lines[-1] += piece
        else:
            lines.append(piece)
    if len(lines) < 2:
        return latex
    return "\\begin{aligned}\n& " + "\\\\\n& \\quad ".join(lines) + "\n\\end{aligned}"
