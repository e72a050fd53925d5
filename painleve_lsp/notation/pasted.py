"""Equations pasted from LaTeX, Mathematica, Maple or SymPy, rewritten in the equation language."""

from __future__ import annotations

import re
from bisect import bisect_right
from typing import NamedTuple

from painleve_lsp.model.assembly import read_block
from painleve_lsp.model.inference import is_plausible_function, natural
from painleve_lsp.notation import from_code, from_latex
from painleve_lsp.notation.export import Notation
from painleve_lsp.notation.foreign import Draft, Item, Piece, UnreadableError
from painleve_lsp.syntax import limits
from painleve_lsp.syntax.source import Notice, Span
from painleve_lsp.syntax.vocabulary import KEYWORDS, variable_order

# In the order in which they are tried. No mark is needed by a line of the equation language.
_MARKS: dict[Notation, re.Pattern[str]] = {
    "mathematica": re.compile(
        r"\\\[[A-Z][A-Za-z]+\]|\b(?:D|Dt)\[[^\]]*[\[,]|\b(?:Derivative|Subscript|Sqrt|Exp|Log|Abs|Sinh?|Cosh?)\["
        r"|'\[\w+\]|\w\[\w+, *\w+\]|\bRSolve\["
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
    """`text` keeps each statement on the line of its source where it can. `problems` lie in the source."""

    text: str
    problems: tuple[Notice, ...]


def recognise(line: str) -> Notation | None:
    """The notation of a line, where it has a mark that the equation language does not use."""
    code = line.partition("#")[0][: limits.BLOCK_CHARACTERS]
    if (code.split() or ["let"])[0] in KEYWORDS:
        return None
    return next((notation for notation, marks in _MARKS.items() if marks.search(code)), None)


def rewrite_line(line: str, notation: Notation | None = None) -> Rewrite | None:
    """What should replace the line, indentation included. None if the line is in no foreign notation."""
    notation = notation or recognise(line)
    if notation is None:
        return None
    code, mark, comment = line.partition("#")
    drafts = _drafts(code, notation, limits.BLOCK_CHARACTERS)
    if errors := [error for draft in drafts for error in draft.errors]:
        return Rewrite(notation, None, str(errors[0]))
    if not drafts:
        return Rewrite(notation, None, "This line holds no equation.")
    indent = line[: len(line) - len(line.lstrip())]
    blocks = ("\n".join(indent + item.text for item in _statements(draft)) for draft in drafts)
    return Rewrite(notation, "\n\n".join(blocks) + (f"  {mark}{comment}" if mark else ""))


def convert(text: str, notation: Notation) -> Conversion:
    """A whole file. A block with a problem is left out, and the others are kept."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    starts = [0, *(match.end() for match in re.finditer("\n", text))]

    def place(offset: int) -> tuple[int, int]:
        line = bisect_right(starts, offset) - 1
        return line, offset - starts[line]

    lines: list[str] = []
    errors: list[UnreadableError] = []
    named = False
    for draft in _drafts(text, notation, limits.FILE_CHARACTERS):
        errors += draft.errors
        if draft.errors:
            continue
        rows: dict[int, list[str]] = {}
        statements = _statements(draft)
        titled = statements[0].text.startswith("equation ")
        for item in statements[titled:]:
            rows.setdefault(place(item.start)[0], []).append(item.text)
        # After a header, only another header ends a block.
        opening = statements[0].text if titled else "equation" if named else ""
        named |= titled
        if opening or lines:
            lines += [""] * (min(rows) - 1 - len(lines)) + [opening]
        filler = ""
        for line in sorted(rows):
            lines += [filler] * (line - len(lines)) + ["; ".join(rows[line])]
            filler = "#"
    problems = [
        Notice(Span(*place(error.start), *place(error.stop)), "error", str(error)) for error in errors
    ]
    if not lines and not problems:
        problems.append(Notice(Span(0, 0, 0, 0), "error", "The text holds no equation."))
    return Conversion("".join(line + "\n" for line in lines), tuple(problems))


def _drafts(text: str, notation: Notation, limit: int) -> list[Draft]:
    try:
        if len(text) > limit:
            raise UnreadableError(Piece("", "", 0, 0), f"The text has more than {limit:,} characters.")
        return from_latex.drafts(text) if notation == "latex" else from_code.drafts(text, notation)
    except UnreadableError as error:
        return [Draft(errors=[error])]


def _statements(draft: Draft) -> list[Item]:
    """The statements of a block, with the declarations without which they would be read otherwise."""
    relations = [item for item in draft.items if item.kind == "relation"]
    variables = _variables(draft)
    unknowns = [
        name for name in draft.differentiated if set(draft.signatures.get(name, variables)) >= set(variables)
    ]
    if draft.signatures and len(relations) == len({*draft.signatures, *unknowns}):
        unknowns = list({*draft.signatures, *unknowns})
    unknowns.sort(key=natural)
    items = [item._replace(text=_tidy(item, draft, unknowns)) for item in draft.items]
    items.sort(key=lambda item: not item.text.startswith("equation "))
    if any(item.text.startswith("unknowns ") for item in items):
        return items
    added = _declarations(draft, items, unknowns, variables)
    position = next(k for k, item in enumerate(items) if item.kind != "directive")
    return [
        *items[:position],
        *(Item("directive", text, items[position].start) for text in added),
        *items[position:],
    ]


def _variables(draft: Draft) -> list[str]:
    if draft.index:
        return [draft.index]
    found = {name for used in (*draft.signatures.values(), *draft.differentiated.values()) for name in used}
    return sorted(found, key=variable_order)


def _tidy(item: Item, draft: Draft, unknowns: list[str]) -> str:
    """An unknown needs no arguments, and in a difference equation `u(n)` and `u_n` are `u[n]`."""
    text = item.text
    if item.kind == "directive":
        return text
    if draft.index:
        applied = [name for name, arguments in draft.signatures.items() if arguments == (draft.index,)]
        text = re.sub(
            rf"\b(\w+)\({draft.index}\)",
            lambda m: f"{m[1]}[{draft.index}]" if m[1] in applied else m[0],
            text,
        )
        return re.sub(rf"_{draft.index}\b", f"[{draft.index}]", text)
    bare = {
        f"{name}({', '.join(draft.signatures[name])})": name for name in unknowns if name in draft.signatures
    }
    return re.sub(r"\b\w+\([\w, ]+\)", lambda match: bare.get(match[0], match[0]), text)


def _declarations(draft: Draft, items: list[Item], unknowns: list[str], variables: list[str]) -> list[str]:
    inferred = read_block("\n".join(item.text for item in items)).inferred
    added = []
    others = [name for name in draft.signatures if name not in unknowns]
    signed = bool(draft.signatures.keys() & set(unknowns))
    if signed or not inferred.unknowns:
        misread = set(inferred.variables) != set(variables) or set(inferred.unknowns) != set(unknowns)
    else:
        misread = not set(inferred.variables) >= set(variables)
    if unknowns and misread:
        added.append("unknowns " + ", ".join(f"{name}({', '.join(variables)})" for name in unknowns))
    constants = draft.constants - {*variables, *draft.signatures, *draft.differentiated, *inferred.unknowns}
    # The language would read `i`, `uv` or `k_x` as something else than a constant.
    doubtful = (
        "i" in constants or inferred.products or any(re.search("_[xyzt]+$", name) for name in constants)
    )
    if constants and doubtful:
        added.append("parameters " + ", ".join(sorted(constants, key=natural)))
    needed = [
        name for name in others if name in draft.differentiated or (doubtful and is_plausible_function(name))
    ]
    if needed:
        signatures = (f"{name}({', '.join(draft.signatures[name])})" for name in needed)
        added.append(f"{'sequences' if draft.index else 'functions'} {', '.join(signatures)}")
    if conjugated := sorted(draft.conjugated & {*inferred.unknowns, *unknowns}):
        added.append("complex " + ", ".join(conjugated))
    return added
