"""How the time and the memory of `painleve scan` grow with the number of rows."""

from __future__ import annotations

import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from benchmarks.figures import Figure, Run, WrongAnswer, duration

TEMPLATE = "u_t + a u u_x + u_xxx = 0"
SMALL, LARGE = 200, 2000


def scanned(size: int) -> tuple[float, float]:
    """Seconds, and the peak of the megabytes that the command and its workers hold."""
    with tempfile.TemporaryDirectory() as folder:
        table, peak = Path(folder) / "table.csv", 0
        words = ["scan", "--no-cache", "-e", TEMPLATE, "--vary", f"a=1..{size}", "-o", str(table)]
        with (Path(folder) / "log").open("w") as log:
            start = time.perf_counter()
            process = psutil.Popen([sys.executable, "-m", "painleve_lsp", *words], stderr=log)
            while process.poll() is None:
                with suppress(psutil.Error):
                    peak = max(peak, sum(p.memory_info().rss for p in (process, *process.children())))
                time.sleep(0.05)
            seconds = time.perf_counter() - start
        if process.returncode or table.read_text(encoding="utf-8").count(",pass,") != size:
            raise WrongAnswer("not every row passed")
    return seconds, peak / 2**20


def scan(_: Run) -> Iterator[Figure]:
    (small, little), (large, much) = scanned(SMALL), scanned(LARGE)
    ratio = f"{large / small:.1f} × {SMALL} rows ({duration(small)})"
    yield Figure(f"A scan of {LARGE:,} rows", duration(large), ratio, "≤ 12", large <= 12 * small)
    ratio = f"{much / little:.2f} × {SMALL} rows"
    yield Figure("Its peak memory", f"{much:.0f} MB", ratio, "≤ 1.2", much <= 1.2 * little)
