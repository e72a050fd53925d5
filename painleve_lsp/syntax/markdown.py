"""The mathematics of a Markdown text: what is left once its code and comments are blanked out."""

from __future__ import annotations

import re
from typing import NamedTuple

from painleve_lsp.syntax.tex.displays import blanked
from painleve_lsp.syntax.vocabulary import DIRECTIVE

_QUOTE = re.compile(r"^(?: {0,3}> ?)+", re.MULTILINE)
_FENCE = re.compile(r"\s*(?:[-*+] +|[0-9]+[.)] +)?(`{3,}(?!.*`)|~{3,})\s*\{?\.?(\w*)")
_ITEM = re.compile(r"\s*(?:[-*+]|[0-9]+[.)]) ")
_INLINE = re.compile(r"<!--(?s:.*?)(?:-->|\Z)|<(pre|code)\b(?s:.*?)(?:</\1>|\Z)|(`+)[^`\n]{1,2000}\2")


class Prose(NamedTuple):
    r"""`text` has the length of the original, with `\[` and `\]` for the fences of a `math` block.

    `fences` has the first line of each `deq` block's text, and the line of its closing fence.
    """

    text: str
    fences: list[tuple[int, int]]


def prose(text: str) -> Prose:
    lines = _QUOTE.sub(lambda quote: " " * len(quote[0]), text).split("\n")
    fences = []
    fence, language, opened = "", "", 0
    may_be_code, in_list, in_display = True, False, False
    for number, (line, original) in enumerate(zip(lines, text.split("\n"))):
        is_blank, is_indented = not line.strip(), original.startswith(("    ", "\t"))
        if fence and line.strip().startswith(fence) and not line.strip().strip(fence[0]):
            lines[number] = (r"\]" if language == "math" else "").rjust(len(line))
            if language in ("deq", "painleve"):
                fences.append((opened + 1, number))
            fence = ""
        elif fence:
            if language != "math":
                lines[number] = blanked(line)
            elif is_blank:
                lines[number] = "~" * len(line)
        elif is_indented and may_be_code and not in_list and not in_display:
            lines[number] = blanked(line)
            continue
        elif found := _FENCE.match(line):
            fence, language, opened = found[1], found[2], number
            lines[number] = (r"\[" if language == "math" else "").rjust(len(line))
        elif not is_blank:
            in_list = bool(_ITEM.match(line)) or (in_list and (line[0].isspace() or not may_be_code))
            in_display ^= line.count("$$") % 2 == 1
        in_display &= not is_blank
        may_be_code = is_blank
    return Prose(_INLINE.sub(_hidden, "\n".join(lines)), fences)


def _hidden(code: re.Match[str]) -> str:
    """Blanks, but `<!-- deq: ... -->` becomes the comment that LaTeX would have."""
    if directive := re.fullmatch(rf"<!--( *{DIRECTIVE}.*)-->", code[0]):
        return f"%   {directive[1]}   "
    return blanked(code[0])
