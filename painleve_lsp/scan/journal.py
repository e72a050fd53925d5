"""The finished rows of a scan, in an SQLite file. Each is safe there from the moment that it ends."""

from __future__ import annotations

import sqlite3
from pathlib import Path

from painleve_lsp.model.system import Options
from painleve_lsp.runtime.keys import code_version, digest
from painleve_lsp.scan.entries import Entry, Method

_SETUP = """
PRAGMA locking_mode = EXCLUSIVE;
PRAGMA journal_mode = WAL;
PRAGMA synchronous = NORMAL;
BEGIN EXCLUSIVE;
CREATE TABLE IF NOT EXISTS entries (key TEXT PRIMARY KEY, report TEXT, stopped_at REAL);
COMMIT;
"""


class Journal:
    """Rows are found by their text, so a changed grid or template reuses exactly what it shares.

    Without a path the journal is temporary. Raises sqlite3.Error, also if another scan has the file.
    """

    def __init__(self, path: Path | None, method: Method) -> None:
        self._budget = method.budget
        self._prefix = digest(code_version(), method.stages, Options(budget=method.budget).patience)
        self._base = sqlite3.connect(path or "", isolation_level=None, timeout=0)
        try:
            self._base.executescript(_SETUP)
        except sqlite3.Error:
            self._base.close()
            raise

    def report(self, text: str) -> str | None:
        """None if the row has not ended, or was stopped under a smaller budget."""
        query = "SELECT report FROM entries WHERE key = ? AND (stopped_at IS NULL OR stopped_at >= ?)"
        found = self._base.execute(query, (digest(self._prefix, text), self._budget)).fetchone()
        return None if found is None else str(found[0])

    def is_empty(self) -> bool:
        return self._base.execute("SELECT 1 FROM entries LIMIT 1").fetchone() is None

    def add(self, entry: Entry) -> None:
        values = digest(self._prefix, entry.text), entry.report, self._budget if entry.stopped else None
        self._base.execute("INSERT OR REPLACE INTO entries VALUES (?, ?, ?)", values)

    def clear(self) -> None:
        self._base.execute("DELETE FROM entries")

    def close(self) -> None:
        self._base.close()
