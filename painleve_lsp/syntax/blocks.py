"""A file to the texts of its blocks, without parsing them."""

from __future__ import annotations

import re

_SPACE = r"(?:[^\S\n]|[\ufeff\u200b])"
HEADER = re.compile(rf"^{_SPACE}*+(equation)(?={_SPACE}|#|$)(?!{_SPACE}*+[=*/^+])", re.MULTILINE)
# From a line with a statement up to the next blank line.
_PARAGRAPH = re.compile(rf"^{_SPACE}*+[^#\n].*(?:\n{_SPACE}*+.+)*", re.MULTILINE)


def split(text: str) -> list[tuple[int, int]]:
    """The start and stop of each block, in a text whose lines end with a line feed."""
    starts = [match.start() for match in HEADER.finditer(text)]
    paragraphs = _PARAGRAPH.finditer(text, 0, starts[0] if starts else len(text))
    return [match.span() for match in paragraphs] + list(zip(starts, [*starts[1:], len(text)]))
