"""Results kept between edits, in memory, and between runs, on disk."""

from __future__ import annotations

import os
from collections import OrderedDict
from contextlib import suppress
from hashlib import blake2b
from pathlib import Path

import msgspec

from painleve_lsp.results.block import Results
from painleve_lsp.results.outcome import StopReason
from painleve_lsp.runtime.keys import code_version, digest

_SHARDS = 64
_BLOCK_BYTES = 4096
_CHECKSUM_CHARACTERS = 16


class Record(msgspec.Struct, frozen=True):
    """How one run of a stage ended. If it was stopped, `budget` and `memory` were the block's limits."""

    results: Results
    seconds: float
    reason: StopReason | None = None
    detail: str = ""
    budget: float = 0.0
    memory: int = 0

    @property
    def repeatable(self) -> bool:
        """Whether another run would end the same way. Time and memory depend on the machine and its load."""
        return self.reason is None

    def answers(self, budget: float, memory: int) -> bool:
        """Whether a block with these limits has nothing to gain from another run."""
        return self.reason is None or (budget <= self.budget and memory <= self.memory)


class MemoryCache:
    """The most recently used records."""

    def __init__(self, capacity: int = 512) -> None:
        self._capacity = capacity
        self._records: OrderedDict[str, Record] = OrderedDict()

    def get(self, key: str) -> Record | None:
        if key in self._records:
            self._records.move_to_end(key)
        return self._records.get(key)

    def put(self, key: str, record: Record) -> None:
        self._records[key] = record
        self._records.move_to_end(key)
        if len(self._records) > self._capacity:
            self._records.popitem(last=False)


def default_folder() -> Path:
    if chosen := os.environ.get("PAINLEVE_CACHE_DIR"):
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("painleve-lsp", appauthor=False)


class DiskCache:
    """A file for each record: a checksum, then JSON. Whatever goes wrong counts as a miss.

    Files appear by renaming, so processes can share the folder without locks. They are spread over
    subfolders, each with its share of the capacity, so that making room never lists them all.
    """

    def __init__(self, folder: Path, capacity: int = 128 * 2**20) -> None:
        self._folder = folder
        self._share = capacity // _SHARDS
        self._room: dict[Path, int] = {}

    def get(self, key: str) -> Record | None:
        try:
            path = self._path(key)
            data = path.read_bytes()
            payload = data[_CHECKSUM_CHARACTERS:]
            if data[:_CHECKSUM_CHARACTERS] != _checksum(path, payload):
                return None
            record = msgspec.json.decode(payload, type=Record)
        except (OSError, msgspec.DecodeError):
            return None
        with suppress(OSError):
            os.utime(path)
        return record

    def put(self, key: str, record: Record) -> None:
        payload = msgspec.json.encode(record)
        size = _occupied(_CHECKSUM_CHARACTERS + len(payload))
        if size > self._share:
            return
        with suppress(OSError):
            path = self._path(key)
            self._reserve(path.parent, size)
            draft = path.with_suffix(f".{os.getpid()}")
            try:
                draft.write_bytes(_checksum(path, payload) + payload)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)

    def _path(self, key: str) -> Path:
        name = digest(code_version(), key)
        return self._folder / f"results-{int(name[:2], 16) % _SHARDS:02}" / name

    def _reserve(self, shard: Path, size: int) -> None:
        """Make room by deleting the least recently used files.

        Others may be writing too, so the shard is measured again after each eighth of its share.
        """
        shard.mkdir(parents=True, exist_ok=True)
        if self._room.get(shard, 0) < size:
            wanted = max(size, self._share // 8)
            files = []
            for path in shard.iterdir():
                with suppress(OSError):
                    status = path.stat()
                    files.append((status.st_mtime_ns, _occupied(status.st_size), path))
            used = sum(occupied for _, occupied, _ in files)
            for _, occupied, path in sorted(files):
                if used + wanted <= self._share:
                    break
                path.unlink(missing_ok=True)
                used -= occupied
            self._room[shard] = wanted
        self._room[shard] -= size


def _occupied(size: int) -> int:
    return -(-size // _BLOCK_BYTES) * _BLOCK_BYTES


def _checksum(path: Path, payload: bytes) -> bytes:
    return blake2b(path.name.encode() + payload, digest_size=_CHECKSUM_CHARACTERS // 2).hexdigest().encode()
