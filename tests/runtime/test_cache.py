import errno
import os
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import pytest

from painleve_lsp.model.expr import Call, Derivative, Imaginary, Name, Number, Power, Product, Shift, Sum
from painleve_lsp.results.block import Results
from painleve_lsp.runtime import cache, files
from painleve_lsp.runtime.cache import DiskCache, MemoryCache, Record
from painleve_lsp.runtime.keys import digest

RECORD = Record(Results(relations=("u_xx - 6*u^2",)), 0.5)


def stored(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_different_expressions_have_different_keys():
    u, huge = Name("u"), Fraction(10**5000)
    expressions = [
        *(u, Imaginary(), Shift("u", 0), Sum((u, u)), Product((u, u)), Power(u, u)),
        *(Call("u", (u,)), Derivative(u, ("u",)), Number(huge), Number(1 / huge)),
    ]
    assert len({digest(expression) for expression in expressions}) == len(expressions)


def test_another_version_of_the_code_misses(tmp_path, monkeypatch):
    DiskCache(tmp_path).put("key", RECORD)
    assert DiskCache(tmp_path).get("key") == RECORD
    monkeypatch.setattr(cache, "code_version", lambda: "other")
    assert DiskCache(tmp_path).get("key") is None


@pytest.mark.parametrize(
    "damage", [lambda d: b"", lambda d: d[:-5], lambda d: b"\xff" * 99, lambda d: d.replace(b"6*u", b"7*u")]
)
def test_a_corrupt_file_is_a_miss_and_is_written_anew(tmp_path, damage):
    disk = DiskCache(tmp_path)
    disk.put("key", RECORD)
    (path,) = stored(tmp_path)
    path.write_bytes(damage(path.read_bytes()))
    assert disk.get("key") is None
    disk.put("key", RECORD)
    assert disk.get("key") == RECORD


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS, errno.EACCES])
def test_a_full_or_read_only_disk_still_serves_what_it_has(tmp_path, monkeypatch, code):
    disk = DiskCache(tmp_path)
    disk.put("old", RECORD)

    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(Path, "write_bytes", refuse)
    monkeypatch.setattr(os, "utime", refuse)
    disk.put("new", RECORD)
    assert (disk.get("old"), disk.get("new")) == (RECORD, None)
    assert len(stored(tmp_path)) == 1


def test_a_file_in_place_of_the_folder_does_no_harm(tmp_path):
    (tmp_path / "cache").write_text("mine")
    disk = DiskCache(tmp_path / "cache")
    disk.put("key", RECORD)
    assert disk.get("key") is None
    assert (tmp_path / "cache").read_text() == "mine"


def test_two_writers_share_a_bounded_folder(tmp_path):
    capacity = 64 * 2 * 4096

    def fill(_):
        disk = DiskCache(tmp_path, capacity)
        for number in range(400):
            disk.put(f"{number}", Record(Results(), number))
            assert disk.get(f"{number}") in (None, Record(Results(), number))

    with ThreadPoolExecutor(2) as threads:
        list(threads.map(fill, range(2)))
    assert 64 <= len(stored(tmp_path)) <= 64 * 3


def test_memory_keeps_the_most_recently_used():
    memory = MemoryCache(2)
    for key in "abac":
        memory.put(key, RECORD)
    assert [memory.get(key) for key in "abc"] == [RECORD, None, RECORD]


def test_folders_are_searched_without_hidden_ones(tmp_path):
    for name in ("a.deq", "b/c d.deq", "b/e.txt", ".git/f.deq", "node_modules/g.deq", ".#a.deq"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("u' = u^2")
    assert files.find(tmp_path) == [tmp_path / "a.deq", tmp_path / "b/c d.deq"]
    assert list(files.snapshot([tmp_path / "b", tmp_path / "gone.deq"])) == [tmp_path / "b/c d.deq"]
