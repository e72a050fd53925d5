"""Finding equation files, and noticing that they changed."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

SUFFIX = ".deq"


def is_searched(folder_name: str) -> bool:
    return not folder_name.startswith(".") and folder_name not in ("node_modules", "__pycache__")


def find(folder: Path) -> list[Path]:
    """The equation files below a folder, sorted. Hidden files and links to folders are skipped."""
    found = []
    for parent, folders, names in os.walk(folder):
        folders[:] = filter(is_searched, folders)
        found += [Path(parent, n) for n in names if n.endswith(SUFFIX) and not n.startswith(".")]
    return sorted(path for path in found if os.path.isfile(path))


def snapshot(paths: Iterable[Path]) -> dict[Path, tuple[int, int]]:
    """The modification time and size of the given files, and of those below the given folders."""
    stamps = {}
    for path in paths:
        for file in find(path) if os.path.isdir(path) else [path]:
            with suppress(OSError):
                status = file.stat()
                stamps[file] = (status.st_mtime_ns, status.st_size)
    return stamps
