"""The inputs of a command, read into blocks."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from painleve_lsp.cli.arguments import WrongCall
from painleve_lsp.model.document import Block, read
from painleve_lsp.runtime import files
from painleve_lsp.syntax.decoding import decode
from painleve_lsp.syntax.source import Notice, Span

if TYPE_CHECKING:
    from painleve_lsp.notation.export import Notation

# Far beyond the largest text that the reader accepts, so that it is the reader that refuses.
_MOST_BYTES = 64_000_000


@dataclass(frozen=True)
class Source:
    """`problems` belong to no block: the file could not be opened, or not all of it could be converted.

    They refer to the `original`, of which `text` is the translation.
    """

    path: str
    text: str = ""
    blocks: tuple[Block, ...] = ()
    problems: tuple[Notice, ...] = ()
    original: str = ""


def require_existing(paths: Sequence[str]) -> None:
    for path in paths:
        if path != "-" and not os.path.exists(path):
            hint = "; to give an equation itself, use -e" if "=" in path else ""
            raise WrongCall(f"no such file or folder: {path}{hint}")


def gather(paths: Sequence[str], texts: Sequence[str], notation: Notation | None) -> Iterator[Source]:
    found = (
        map(str, files.find(Path(path))) if os.path.isdir(path) and path != "-" else [path] for path in paths
    )
    for path in dict.fromkeys(path for group in found for path in group):
        yield _load(path, notation)
    for text in texts:
        yield _source("<text>", decode(os.fsencode(text)), notation)


def _load(path: str, notation: Notation | None) -> Source:
    try:
        if path == "-":
            return _source(path, decode(sys.stdin.buffer.read(_MOST_BYTES)), notation)
        with open(path, "rb") as file:
            return _source(path, decode(file.read(_MOST_BYTES)), notation)
    except OSError as error:
        notice = Notice(Span(0, 0, 0, 0), "error", f"The file cannot be read: {error.strerror}.", ())
        return Source(path, problems=(notice,))


def _source(path: str, text: str, notation: Notation | None) -> Source:
    if notation is None:
        return Source(path, text, read(text))
    from painleve_lsp.notation.pasted import convert

    conversion = convert(text, notation)
    return Source(path, conversion.text, read(conversion.text), conversion.problems, text)
