"""The time from the text of an equation to its last result, in a warm worker and with no cache."""

from __future__ import annotations

import queue
import time
import tomllib
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import closing
from pathlib import Path
from statistics import mean, median
from typing import Any, NamedTuple

from benchmarks.baseline import SUITE
from benchmarks.figures import Figure, Run, WrongAnswer, duration, failed, time_baseline
from painleve_lsp.model.document import read
from painleve_lsp.results.block import CHECK, SOLVE, TRUNCATE, Results, Stage
from painleve_lsp.results.outcome import Outcome
from painleve_lsp.runtime.engine import Engine
from painleve_lsp.runtime.jobs import Request

BUDGET = 60.0
# The baseline's first equations are quick, and are timed this many times for each run of them all.
SHORT, SHORT_TURNS = 3, 5
CORPUS = Path(__file__).parent.parent / "tests" / "corpus"

# These make a worker import every stage, and are none of the equations that are timed.
WARM_UP = (
    "w' = 7 w^2 + 3\nintegral w",
    "w'' + 5 w w' + 3 w^3 = 0",
    "w_t + 5 w w_x + 7 w_xx = 0",
    "w[n+1] = 3 w[n] + 1",
)

KURAMOTO_SIVASHINSKY = "assume nu != 0\nnu u''' + b u'' + mu u' + u^2/2 + A = 0"
BUREAU = "option perturbation = 7\nu'''' + 3 u u'' - 4 u'^2 = 0"
PAINLEVE = {
    "P1": "u'' = 6 u^2 + x",
    "P2": "u'' = 2 u^3 + x u + alpha",
    "P3": "u'' = u'^2/u - u'/x + (alpha u^2 + beta)/x + gamma u^3 + delta/u",
    "P4": "u'' = u'^2/(2 u) + 3 u^3/2 + 4 x u^2 + 2 (x^2 - alpha) u + beta/u",
    "P5": "u'' = (1/(2 u) + 1/(u - 1)) u'^2 - u'/x + (u - 1)^2/x^2 * (alpha u + beta/u)"
    " + gamma u/x + delta u * (u + 1)/(u - 1)",
    "P6": "u'' = (1/u + 1/(u - 1) + 1/(u - x)) u'^2/2 - (1/x + 1/(x - 1) + 1/(u - x)) u'"
    " + u * (u - 1) (u - x)/(x^2 * (x - 1)^2) * (alpha + beta x/u^2"
    " + gamma * (x - 1)/(u - 1)^2 + delta x * (x - 1)/(u - x)^2)",
}


class Times(NamedTuple):
    """`analysis` is parsing and the stages in the worker. `whole` adds the scheduler and the pipes."""

    analysis: float
    whole: float


def analyse(engine: Engine, text: str, stages: tuple[Stage, ...]) -> tuple[Times, Outcome]:
    news: queue.SimpleQueue[Outcome] = queue.SimpleQueue()
    start = time.perf_counter()
    system = read(text)[0].system
    parsing = time.perf_counter() - start
    if system is None:
        raise WrongAnswer("unreadable")
    job = engine.submit(Request(system, stages, BUDGET, cache="none"), news.put)
    while (outcome := news.get()).pending:
        pass
    seconds = time.perf_counter() - start
    engine.release(job)
    return Times(parsing + outcome.seconds, seconds), outcome


def timed(engine: Engine, text: str, stages: tuple[Stage, ...], right: Callable[[Results], object]) -> Times:
    times, outcome = analyse(engine, text, stages)
    for stop in outcome.stops:
        raise WrongAnswer(f"'{stop.stage}' stopped: {stop.reason}")
    if not right(outcome.results):
        raise WrongAnswer("not the expected result")
    return times


def warm_engine(stages: tuple[Stage, ...]) -> closing[Engine]:
    engine = Engine(1)
    for text in WARM_UP:
        analyse(engine, text, stages)
    return closing(engine)


def sample(text: str, stages: tuple[Stage, ...], right: Callable[[Results], object]) -> Times:
    """In a new worker, so that no sample profits from what an earlier one memoised."""
    with warm_engine(stages) as engine:
        return timed(engine, text, stages, right)


def verdict(expected: str) -> Callable[[Results], bool]:
    return lambda results: results.test is not None and results.test.verdict == expected


def headline(
    run: Run, what: str, text: str, stages: tuple[Stage, ...], right: Callable[[Results], object]
) -> Figure:
    try:
        return run.within_sawada_kotera(
            what, median(sample(text, stages, right).whole for _ in range(run.repeats))
        )
    except WrongAnswer as error:
        return failed(what, error)


def corpus(
    stage: str, stages: tuple[Stage, ...], judge: Callable[[str, float], Figure], files: str = "[!w]*.toml"
) -> Iterator[Figure]:
    """Every case of a stage is timed once. The slowest is shown, and any other that misses the target."""
    cases: list[dict[str, Any]] = [
        case
        for path in sorted(CORPUS.glob(files))
        if path.stem != "structures"  # it has a section and a target of its own
        for case in tomllib.loads(path.read_text(encoding="utf-8"))["case"]
        if case["stage"] == stage
    ]
    times = {}
    with warm_engine(stages) as engine:
        for case in cases:
            try:
                times[case["id"]] = timed(
                    engine, case["source"], stages, lambda r: r.test or r.discrete or r.lattice
                ).whole
            except WrongAnswer as error:
                yield failed(f"`{stage}` case `{case['id']}`", error)
    for rank, name in enumerate(sorted(times, key=times.__getitem__, reverse=True)):
        what = f"`{stage}` case `{name}`" if rank else f"Slowest of {len(times)} `{stage}` cases: `{name}`"
        figure = judge(what, times[name])
        if rank == 0 or not figure.met:
            yield figure


def speedup(what: str, ours: Collection[list[Times]], theirs: Iterable[list[float]], least: int) -> Figure:
    """For the sum over some equations of the means of their samples."""
    analysis = sum(mean(times.analysis for times in samples) for samples in ours)
    whole = sum(mean(times.whole for times in samples) for samples in ours)
    baseline = sum(map(mean, theirs))
    measured = f"{duration(analysis)} (baseline {duration(baseline)})"
    ratio = f"{baseline / analysis:.1f} × faster ({baseline / whole:.1f} with transfer)"
    return Figure(f"Painlevé test: {what}", measured, ratio, f"≥ {least}", baseline / analysis >= least)


def core(run: Run) -> Iterator[Figure]:
    """A shared machine changes speed every few seconds, so both sides are sampled in turn and averaged."""
    ours: dict[str, list[Times]] = {name: [] for name in SUITE}
    theirs: dict[str, list[float]] = {name: [] for name in SUITE}
    for turn in range(run.repeats * SHORT_TURNS):
        for name, seconds in time_baseline(list(SUITE)[: SHORT if turn % SHORT_TURNS else None]).items():
            theirs[name].append(seconds)
        for name, (equation, _) in SUITE.items():
            ours[name].append(sample(f"option perturbation = 0\n{equation}", CHECK, verdict("pass")))
    for name in SUITE:
        yield speedup(name, [ours[name]], [theirs[name]], 20)
    yield speedup("all six", ours.values(), theirs.values(), 300)


def deep(run: Run) -> Iterator[Figure]:
    yield headline(run, "Bureau's equation to order 7", BUREAU, CHECK, verdict("fail"))
    for name, equation in PAINLEVE.items():
        yield headline(run, f"{name}, symbolic parameters", equation, CHECK, verdict("pass"))
    yield from corpus("deep", CHECK, lambda what, seconds: run.within_total(what, seconds, 2))


def solve(run: Run) -> Iterator[Figure]:
    def complete(results: Results) -> object:
        return results.solutions and {"elliptic", "trigonometric"} <= {
            solution.kind for solution in results.solutions.solutions
        }

    yield headline(run, "Kuramoto-Sivashinsky, with closed forms", KURAMOTO_SIVASHINSKY, SOLVE, complete)
    yield from corpus("solve", SOLVE, lambda what, seconds: run.within_total(what, seconds, 2))


def truncate(run: Run) -> Iterator[Figure]:
    def complete(results: Results) -> object:
        return results.truncation and results.truncation.lax_pairs

    yield headline(run, "KdV's Lax pair", SUITE["kdv"][0], TRUNCATE, complete)
    yield from corpus("truncate", TRUNCATE, lambda what, seconds: run.within_total(what, seconds, 2))


def discrete(run: Run) -> Iterator[Figure]:
    yield from corpus("discrete", CHECK, run.within_sawada_kotera)
