"""Names, reductions and Lax pairs."""

from __future__ import annotations

import queue
import time
import tomllib
from collections.abc import Iterator
from functools import partial
from statistics import median

from benchmarks.analysis import BUDGET, CORPUS, PAINLEVE, timed, warm_engine
from benchmarks.figures import Figure, Run, WrongAnswer, within
from painleve_lsp.model.document import read
from painleve_lsp.results.block import CHECK, QUICK, TRUNCATE, Stage
from painleve_lsp.results.outcome import Outcome
from painleve_lsp.runtime.jobs import Request


def structures(run: Run) -> Iterator[Figure]:
    """The slowest case of the corpus's structures, and what naming adds to the wait for a verdict."""
    cases = tomllib.loads((CORPUS / "structures.toml").read_text(encoding="utf-8"))["case"]
    with warm_engine(TRUNCATE) as engine:
        seconds = {
            case["id"]: timed(
                engine,
                case["source"],
                TRUNCATE if case["stage"] == "truncate" else CHECK,
                lambda r: r.test or r.discrete,
            ).whole
            for case in cases
        }
    slowest = max(seconds, key=seconds.__getitem__)
    yield run.within_total(f"Slowest of {len(cases)} structures: {slowest}", seconds[slowest], 2)

    with_names, without = zip(
        *((_until_verdicts(CHECK), _until_verdicts(QUICK)) for _ in range(3 * run.repeats))
    )
    yield within("Verdicts of P1 to P6, with naming", median(with_names), median(without), "without", 1.1)


def _until_verdicts(stages: tuple[Stage, ...]) -> float:
    """The time until each equation's test has ended. Later stages run to their end before the next starts."""
    total = 0.0
    with warm_engine(stages) as engine:
        for text in PAINLEVE.values():
            news: queue.SimpleQueue[tuple[float, Outcome]] = queue.SimpleQueue()
            start, system = time.perf_counter(), read(text)[0].system
            assert system is not None
            job = engine.submit(Request(system, stages, BUDGET, cache="none"), partial(_stamp, news))
            heard = [news.get()]
            while heard[-1][1].pending:
                heard.append(news.get())
            total += next(moment for moment, outcome in heard if "test" not in outcome.pending) - start
            engine.release(job)
            if "identify" in stages and heard[-1][1].results.identity is None:
                raise WrongAnswer("not named")
    return total


def _stamp(news: queue.SimpleQueue[tuple[float, Outcome]], outcome: Outcome) -> None:
    news.put((time.perf_counter(), outcome))
