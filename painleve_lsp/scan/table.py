"""The table of a scan as CSV or JSON, written row by row."""

from __future__ import annotations

import csv
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TextIO, TypeAlias

from painleve_lsp.report.fields import SCHEMA
from painleve_lsp.scan.grid import Grid
from painleve_lsp.scan.journal import Journal

Report: TypeAlias = dict[str, Any]


def reports(grid: Grid, journal: Journal) -> Iterator[Report]:
    """The rows that have ended, in the order of the grid."""
    for row in grid:
        if (report := journal.report(row.text)) is not None:
            yield {"path": row.path, "point": row.point, **json.loads(report), "line": row.line}


def write_json(file: TextIO, grid: Grid, rows: Iterable[Report]) -> None:
    file.write(f'{{"schema": {SCHEMA}, "size": {grid.count}, "rows": [')
    for number, row in enumerate(rows):
        file.write((",\n" if number else "\n") + json.dumps(row))
    file.write("\n]}\n")


def write_csv(file: TextIO, grid: Grid, rows: Iterable[Report]) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(["path", "line", "name", *grid.names, *_COLUMNS])
    for row in rows:
        place = _inert(row["path"]), row["line"], _inert(row["name"] or "")
        writer.writerow([*place, *row["point"].values(), *(cell(row) for cell in _COLUMNS.values())])


def _inert(name: str) -> str:
    """A spreadsheet would run a name that starts as its formulas do."""
    return f"'{name}" if len(name) > 1 and name[0] in "=+-@\t" else name


def _listed(groups: Iterable[Sequence[str]]) -> str:
    return "; ".join(", ".join(group) for group in groups)


_COLUMNS: dict[str, Callable[[Report], object]] = {
    "verdict": lambda row: row["verdict"],
    "reason": lambda row: row["reason"],
    "relations": lambda row: "; ".join(row["relations"]),
    "exponents": lambda row: _listed(list(family["exponents"].values()) for family in row["families"]),
    "indices": lambda row: _listed(family["indices"] for family in row["families"]),
    "cases": lambda row: _listed(case["constraints"] for case in row["cases"]),
    "identity": lambda row: (row.get("identity") or {}).get("name", ""),
    "solutions": lambda row: len(row["solutions"]),
    "integrals": lambda row: len(row["integrals"]),
    "lax_pairs": lambda row: len(row["lax_pairs"]),
    "gaps": lambda row: len(row["gaps"]),
    "stopped": lambda row: ", ".join(row["stopped"]),
    "seconds": lambda row: row["seconds"],
}
