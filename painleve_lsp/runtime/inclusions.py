"""The files that a paper includes for their macros. Only those within the workspace are opened."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from painleve_lsp.syntax import limits
from painleve_lsp.syntax.decoding import decode

_ROOT = re.compile(r"^%\s*!\s*TeX\s+root\s*=\s*(.+?)\s*$", re.IGNORECASE | re.MULTILINE)
_MOST_NEIGHBOURS = 30

Stamp = tuple[int, int] | None


def _stamp(path: Path) -> Stamp:
    with suppress(OSError, ValueError):
        status = path.stat()
        return status.st_mtime_ns, status.st_size
    return None


class Inclusions:
    """Called with a name, it gives that file's text. The paper's own folder counts as workspace too.

    `opened` gives the text of a file that an editor holds.
    """

    def __init__(
        self, paper: Path, workspace: Sequence[Path], opened: Callable[[Path], str | None] = lambda _: None
    ) -> None:
        self._opened = opened
        self._folders = [paper.parent]
        self._paper = Path(os.path.realpath(paper))
        self._allowed = [self._paper.parent, *(Path(os.path.realpath(folder)) for folder in workspace)]
        self._texts: dict[Path, tuple[Stamp, str | None]] = {}
        self._main: list[Path | None] = []

    def __call__(self, name: str) -> str | None:
        return next(filter(None, (self._text(folder / name) for folder in self._folders)), None)

    def has_asked(self, path: Path) -> bool:
        return path in self._texts

    def has_changed(self) -> bool:
        """Whether a file that was asked for has changed since. It will then be read anew."""
        changed = [path for path, (stamp, _) in self._texts.items() if stamp != _stamp(path)]
        for path in changed:
            del self._texts[path]
        return bool(changed)

    def preamble(self, text: str) -> str:
        r"""That of a chapter's main file, which `% !TeX root` names or which inputs it from nearby."""
        if r"\documentclass" in text or self._paper.suffix.lower() not in (".tex", ".ltx"):
            return ""
        if named := _ROOT.search(text, 0, 2000):
            self._main = [self._folders[-1] / named[1]]
        elif not self._main:
            self._main = [self._includer()]
        if (main := self._main[0]) is None:
            return ""
        self._folders = [main.parent, self._folders[-1]]
        return (self._text(main) or "").partition(r"\begin{document}")[0]

    def _includer(self) -> Path | None:
        call = re.compile(
            rf"\\(?:input|include|subfile)\s*\{{(?:[^{{}}]*/)?{re.escape(self._paper.stem)}(?:\.tex)?\}}"
        )
        for folder in (self._folders[-1], self._folders[-1].absolute().parent):
            with suppress(OSError):
                for path in sorted(folder.glob("*.tex"))[:_MOST_NEIGHBOURS]:
                    text = self._load(path) or ""
                    if r"\documentclass" in text and call.search(text):
                        return path
        return None

    def _text(self, path: Path) -> str | None:
        path = Path(os.path.normpath(path))
        if path not in self._texts:
            self._texts[path] = (_stamp(path), self._load(path))
        saved = self._texts[path][1]
        return None if saved is None else self._opened(path.absolute()) or saved

    def _load(self, path: Path) -> str | None:
        with suppress(OSError, ValueError):
            real = Path(os.path.realpath(path))
            if real != self._paper and real.is_file() and any(map(real.is_relative_to, self._allowed)):
                with real.open("rb") as file:
                    return decode(file.read(limits.FILE_CHARACTERS))
        return None
