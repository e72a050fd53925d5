"""The equation files of the workspace that are not open.

Every event leads to a new listing, which is compared with the last. The listing is also repeated
unasked, since some clients watch no files, and none reports those inside a folder that was moved.
"""

from __future__ import annotations

import asyncio
import os
import time
from contextlib import suppress
from itertools import islice
from pathlib import Path

from lsprotocol import types
from pygls.uris import to_fs_path

from painleve_lsp.runtime import files
from painleve_lsp.server.core import Server
from painleve_lsp.server.documents import identity
from painleve_lsp.server.features import papers
from painleve_lsp.syntax import limits
from painleve_lsp.syntax.decoding import decode

_MOST_FILES = 2000
# Enough for the reader to see that a file is past its limit, in any encoding.
_MOST_BYTES = 4 * (limits.FILE_CHARACTERS + 2)
_POLLING_SECONDS = 1.0
_POLLING_SECONDS_WITH_EVENTS = 5.0
_REST_PER_SECOND_OF_LISTING = 50


def did_change_files(ls: Server, params: types.DidChangeWatchedFilesParams) -> None:
    for change in params.changes:
        ls.file_stamps.pop(identity(change.uri), None)
    ls.files_changed.set()


def did_change_folders(ls: Server, _: types.DidChangeWorkspaceFoldersParams) -> None:
    ls.files_changed.set()


async def watch(ls: Server) -> None:
    interval = _POLLING_SECONDS_WITH_EVENTS if ls.abilities.watches_files else _POLLING_SECONDS
    while True:
        ls.files_changed.clear()
        start = time.monotonic()
        stamps = await asyncio.to_thread(files.snapshot, _folders(ls))
        rest = max(interval, _REST_PER_SECOND_OF_LISTING * (time.monotonic() - start))
        await _follow(ls, dict(islice(stamps.items(), _MOST_FILES)))
        papers.refresh(ls)
        with suppress(TimeoutError):
            await asyncio.wait_for(ls.files_changed.wait(), rest)


def _folders(ls: Server) -> list[Path]:
    if ls.settings is None or not ls.settings.workspace:
        return []
    uris = [folder.uri for folder in ls.workspace.folders.values()] + ([ls.root] if ls.root else [])
    return [Path(path) for path in map(to_fs_path, uris) if path and os.path.isabs(path)]


async def _follow(ls: Server, stamps: dict[Path, tuple[int, int]]) -> None:
    paths = {identity(path.as_uri()): path for path in stamps}
    for key in ls.publishers.keys() - paths.keys():
        if not _is_open(ls, key):
            ls.remove(key)
    for key, path in paths.items():
        if ls.file_stamps.get(key) == stamps[path] or _is_open(ls, key):
            continue
        text = await asyncio.to_thread(_read, path)
        if _is_open(ls, key):
            continue
        if text is None:
            ls.remove(key)
        elif key in ls.publishers:
            ls.publishers[key].write(text, None)
        else:
            ls.add(path.as_uri(), text, None)
        if text is not None:
            ls.file_stamps[key] = stamps[path]


def _is_open(ls: Server, key: str) -> bool:
    return key in ls.publishers and ls.publishers[key].document.is_open


def _read(path: Path) -> str | None:
    with suppress(OSError), path.open("rb") as file:
        return decode(file.read(_MOST_BYTES))
    return None
