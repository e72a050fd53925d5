"""The `scan` command."""

from __future__ import annotations

import os
import signal
import sqlite3
import sys
import threading
import time
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from painleve_lsp.cli.arguments import WrongCall
from painleve_lsp.cli.sources import gather, require_existing
from painleve_lsp.cli.terminal import Progress, Terminal
from painleve_lsp.report import faults
from painleve_lsp.report.document import counted
from painleve_lsp.results.block import CHECK, SOLVE, TRUNCATE
from painleve_lsp.runtime.batch import DEFAULT_BUDGET, available_cores
from painleve_lsp.scan import table
from painleve_lsp.scan.cluster import ClusterLost, on_cluster
from painleve_lsp.scan.entries import Method
from painleve_lsp.scan.grid import Axis, BadScan, Grid, PointFile
from painleve_lsp.scan.journal import Journal
from painleve_lsp.scan.local import on_cores

_WRITERS = {".csv": table.write_csv, ".json": table.write_json}
_BAR_WIDTH = 24


def run(call: Namespace) -> int:
    require_existing(call.paths)
    outputs = [_checked(Path(name), [*call.paths, *call.points]) for name in call.outputs]
    sources = list(gather(call.paths, call.texts, call.notation))
    problems = [(source, notice) for source in sources for notice in source.problems]
    for source, notice in problems:
        lines = Terminal("auto").faults(source.path, source.text, [faults.syntax_diagnostic(notice)])
        print(*lines, sep="\n", file=sys.stderr)
    templates = [(source.path, block) for source in sources for block in source.blocks]
    if not templates:
        print("painleve: no equation found", file=sys.stderr)
        return 1

    stages = (*(SOLVE if call.solve else CHECK), *(TRUNCATE if call.truncate else ()))
    method = Method(tuple(dict.fromkeys(stages)), call.budget or DEFAULT_BUDGET, not call.no_cache)
    path = outputs[0].with_suffix(".scan") if outputs else None
    try:
        grid = Grid(templates, [*(PointFile(Path(name)) for name in call.points), *map(Axis, call.axes)])
        with closing(Journal(path, method)) as journal:
            is_sound = _scan(call, grid, journal, method, outputs)
    except BadScan as error:
        raise WrongCall(str(error)) from None
    except sqlite3.Error as error:
        is_busy = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY
        cause = "another scan is using it" if is_busy else error
        raise WrongCall(f"cannot keep the journal {path or ''}: {cause}") from None
    return int(not is_sound or any(notice.severity == "error" for _, notice in problems))


def _checked(output: Path, inputs: Sequence[str]) -> Path:
    if output.suffix.lower() not in _WRITERS:
        raise WrongCall(f"the table {output} must end in .csv or .json")
    if not output.parent.is_dir() or output.is_dir():
        raise WrongCall(f"cannot write {output}")
    if output.exists() and any(os.path.isfile(name) and output.samefile(name) for name in inputs):
        raise WrongCall(f"{output} is an input, and would be overwritten")
    return output


def _scan(call: Namespace, grid: Grid, journal: Journal, method: Method, outputs: Sequence[Path]) -> bool:
    """Whether every row ended without an error. An interruption leaves the table of those that ended."""
    if call.restart:
        journal.clear()
    try:
        with _ended_by_sigterm():
            _fill(call, grid, journal, method)
    except ClusterLost as error:
        print(f"painleve: {error}", file=sys.stderr)
    except KeyboardInterrupt:
        _write(grid, journal, outputs)
        raise
    verdicts = _write(grid, journal, outputs)
    return verdicts.total() == grid.count and not verdicts["error"]


def _fill(call: Namespace, grid: Grid, journal: Journal, method: Method) -> None:
    known = 0 if journal.is_empty() else sum(journal.report(row.text) is not None for row in grid)
    if known == grid.count:
        return
    if known:
        print(f"Resuming after {known} of {counted(grid.count, 'row')}.", file=sys.stderr)
    texts = (row.text for row in grid if journal.report(row.text) is None)
    if call.cluster:
        entries = on_cluster(texts, method, call.cluster)
    else:
        entries = on_cores(texts, method, call.jobs or available_cores())
    progress, start = Progress(), time.monotonic()
    progress.status = bar(known, grid.count, None)
    with progress.running(), closing(entries):
        for ended, entry in enumerate(entries, 1):
            journal.add(entry)
            progress.status = bar(known + ended, grid.count, (time.monotonic() - start) / ended)


def bar(ended: int, size: int, seconds_per_row: float | None) -> str:
    """
    >>> bar(100, 400, 0.5)
    '██████░░░░░░░░░░░░░░░░░░ 100/400, about 2:30 left'
    """
    filled = _BAR_WIDTH * ended // size
    text = f"{'█' * filled}{'░' * (_BAR_WIDTH - filled)} {ended}/{size}"
    if seconds_per_row is None:
        return text
    minutes, seconds = divmod(round((size - ended) * seconds_per_row), 60)
    return f"{text}, about {minutes}:{seconds:02} left"


def _write(grid: Grid, journal: Journal, outputs: Sequence[Path]) -> Counter[str]:
    verdicts: Counter[str] = Counter()

    def rows() -> Iterator[table.Report]:
        verdicts.clear()
        for row in table.reports(grid, journal):
            verdicts[row["verdict"]] += 1
            yield row

    if not outputs:
        table.write_csv(sys.stdout, grid, rows())
    for output in outputs:
        draft = output.with_name(f"{output.name}.{os.getpid()}")
        try:
            with draft.open("w", encoding="utf-8", newline="") as file:
                _WRITERS[output.suffix.lower()](file, grid, rows())
            draft.replace(output)
        except OSError as error:
            raise WrongCall(f"cannot write {output}: {error.strerror}") from None
        finally:
            draft.unlink(missing_ok=True)
    counts = [f"{count} {verdict}" for verdict, count in verdicts.items()]
    if missing := grid.count - verdicts.total():
        counts.append(f"{missing} not done" + (" (the same command resumes)" if outputs else ""))
    print(f"{counted(grid.count, 'row')}: {', '.join(counts)}", file=sys.stderr)
    return verdicts


@contextmanager
def _ended_by_sigterm() -> Iterator[None]:
    """A batch system ends a job with SIGTERM, which then acts as Ctrl-C."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
