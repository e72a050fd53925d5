"""Text in LaTeX, Mathematica, Maple or SymPy as blocks, and a pasted line as text of the language."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from painleve_lsp.model import foreign
from painleve_lsp.model.assembly import read_block
from painleve_lsp.model.document import Block
from painleve_lsp.model.passages import Passage
from painleve_lsp.model.reading import Reading
from painleve_lsp.notation.export import COMMENTS, Notation
from painleve_lsp.notation.restating import restatements
from painleve_lsp.syntax import limits, markdown
from painleve_lsp.syntax.code import notebooks, scripts
from painleve_lsp.syntax.source import LINE_END, Notice, Offsets, Span
from painleve_lsp.syntax.tex.displays import Files, paragraphs, scan
from painleve_lsp.syntax.vocabulary import KEYWORDS

# In the order in which they are tried. No mark is needed by a line of the equation language.
_MARKS: dict[Notation, re.Pattern[str]] = {
    "mathematica": re.compile(
        r"\\\[[A-Z][A-Za-z]+\]|\b(?:D|Dt)\[[^\]]*[\[,]|\b(?:Derivative|Subscript|Sqrt|Exp|Log|Abs|Sinh?|Cosh?)\["
        r"|'\[\w+\]|\w\[(?![nmjk],)\w+, *\w+\]|\bRSolve\["
    ),
    "latex": re.compile(r"\\[A-Za-z\[(,]|^\s*\$|&\s*=|\^\{\([0-9]+\)\}"),
    "sympy": re.compile(r"\b(?:Eq|Derivative|Rational|Function|symbols|Symbol)\(|\.diff\("),
    "maple": re.compile(
        r"\$\s*[0-9]|\bD@@|\bD(?:\[[0-9, ]+\])?\(\w+\)\)?\(|\bDiff\("
        r"|:=[^:(]*\(|^(?=.*[;:]\s*$).*\bdiff\(\s*\w+\("
    ),
}


class Rewrite(NamedTuple):
    """`text` is the line in the equation language, perhaps with declarations above it, or else `problem`."""

    notation: Notation
    text: str | None
    problem: str | None = None


class Conversion(NamedTuple):
    """The spans of the blocks lie in `text`. `problems` are those of equations that did not parse."""

    text: str
    blocks: tuple[Block, ...]
    problems: tuple[Notice, ...]


def recognise(line: str) -> Notation | None:
    """The notation of a line, where it has a mark that the equation language does not use."""
    code = line.partition("#")[0][: limits.BLOCK_CHARACTERS]
    if (code.split() or ["let"])[0] in KEYWORDS:
        return None
    return next((notation for notation, marks in _MARKS.items() if marks.search(code)), None)


def rewrite_line(line: str, notation: Notation | None = None) -> Rewrite | None:
    """What should replace the line, indentation included. None if the line is in no foreign notation.

    Where the line has two readings, a comment says which was taken.
    """
    notation = notation or recognise(line)
    if notation is None:
        return None
    code, mark, comment = line.partition("#")
    if len(code) > limits.BLOCK_CHARACTERS:
        return Rewrite(notation, None, f"The line has more than {limits.BLOCK_CHARACTERS:,} characters.")
    conversion = convert(code, notation)
    readings = [block.reading for block in conversion.blocks]
    errors = [n for r in readings for n in r.problems if n.severity == "error" and not r.sides]
    if problems := [*conversion.problems, *errors]:
        return Rewrite(notation, None, problems[0].message)
    indent = line[: len(line) - len(line.lstrip())]
    text = "\n\n".join("\n".join(indent + row for row in _restated(reading)) for reading in readings)
    doubts = dict.fromkeys(n.message for r in readings for n in r.problems if n.severity == "warning")
    remark = " ".join([*doubts, *[comment.strip()] * bool(mark)])
    return Rewrite(notation, text + (f"  # {remark}" if remark else ""))


def _restated(reading: Reading) -> list[str]:
    """With the fewest declarations under which the statements mean the same."""
    for rows in restatements(reading):
        again = read_block("\n".join(rows))
        is_same = again.system == reading.system and not any(n.severity == "warning" for n in again.problems)
        if is_same:
            break
    return rows


def convert(text: str, notation: Notation, files: Files | None = None) -> Conversion:
    """A whole file. Every equation is a block, linear or not."""
    text = LINE_END.sub("\n", text)
    if len(text) > limits.FILE_CHARACTERS:
        return _refusal(text, f"The text has more than {limits.FILE_CHARACTERS:,} characters.")
    if notation == "mathematica" and notebooks.is_notebook(text):
        text = notebooks.typed(text)
    blocks: list[Block] = []
    problems: list[Notice] = []
    for block in _latex(text, files) if notation == "latex" else _script(text, notation):
        if len(blocks) + len(problems) >= limits.BLOCKS:
            return _refusal(text, f"The text has more than {limits.BLOCKS:,} equations.")
        if block.reading.statements:
            blocks.append(block)
        else:
            problems += block.problems
    if not blocks and not problems:
        return _refusal(text, "The text holds no equation.")
    return Conversion(text, tuple(sorted(blocks, key=lambda block: block.line)), tuple(problems))


def _refusal(text: str, message: str) -> Conversion:
    return Conversion(text, (), (Notice(Span(0, 0, 0, 0), "error", message),))


def _script(text: str, notation: Notation) -> Iterator[Block]:
    lines = text.split("\n")
    for excerpt in scripts.excerpts(text, notation):
        directives = foreign.Directives(excerpt.directives, lines)
        for reading in foreign.readings(excerpt, directives, notation, COMMENTS[notation]):
            yield Block(0, text, reading)


def _latex(text: str, files: Files | None) -> Iterator[Block]:
    """Each display. Without displays, each inline equation; without those, each paragraph."""
    if re.search(r"^\s*(?:```|~~~)", text, re.MULTILINE):
        text = markdown.prose(text).text
    found, offsets = scan(text, files), Offsets(text)
    whole = text.strip()
    regions = found.displays or [each for each in found.inline if "=" in each.source or each.source == whole]
    for region in regions or paragraphs(text, found):
        passage = Passage.of(region, text, offsets, found.macros, COMMENTS["latex"])
        passage.source = passage.source._replace(lines_are_rows=not regions, is_embedded=False)
        yield from (Block(passage.start, region.source, reading) for reading in passage.read().readings)
