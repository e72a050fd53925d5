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
    from painleve_lsp.model.papers import Language
    from painleve_lsp.notation.export import Notation

# Far beyond the largest text that the reader accepts, so that it is the reader that refuses.
_MOST_BYTES = 64_000_000
_PAPERS: dict[str, Language] = {".tex": "latex", ".ltx": "latex", ".md": "markdown", ".markdown": "markdown"}
_SCRIPTS: dict[str, Notation] = {
    ".nb": "mathematica",
    ".wl": "mathematica",
    ".wls": "mathematica",
    ".mpl": "maple",
}


@dataclass(frozen=True)
class Source:
    """`problems` belong to no block: the file could not be opened, or an equation in it did not parse."""

    path: str
    text: str = ""
    blocks: tuple[Block, ...] = ()
    problems: tuple[Notice, ...] = ()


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
    suffix = Path(path).suffix.lower()
    notation = notation or _SCRIPTS.get(suffix)
    if notation is None and suffix not in _PAPERS:
        return Source(path, text, read(text))
    # Imported here, so that an equation file does not wait for the other readers to load.
    from painleve_lsp.model.papers import Paper
    from painleve_lsp.notation.pasted import convert
    from painleve_lsp.runtime.inclusions import Inclusions

    included = Inclusions(Path(path), [Path.cwd()]) if os.path.isfile(path) else None
    if notation is not None:
        return Source(path, *convert(text, notation, included))
    paper = Paper(text, _PAPERS[suffix], included, included.preamble(text) if included else "")
    return Source(path, text, paper.blocks(), (paper.refusal,) if paper.refusal else tuple(paper.remarks()))
