"""What a user of an editor waits for, and what the server costs, measured over LSP."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from statistics import mean, median, quantiles

import psutil

from benchmarks.client import Client
from benchmarks.figures import Figure, Run, WrongAnswer, duration, within

SAMPLES = Path(__file__).parent.parent / "samples"
URI = "untitled:benchmark"
EDITS = 15
PAUSE_BETWEEN_EDITS = 0.3

# Each takes a number, which makes it an equation that the server has not seen.
EQUATIONS = (
    "u_t + {} u u_x + u_xxx = 0",
    "u'' = 6 u^2 + {} x^2",
    "u'' = 2 u^3 + {} x u + alpha",
    "u_t + u u_x = {} u_xx",
)
SAWADA_KOTERA = "{} u_t + u_xxxxx + 30 u u_xxx + 30 u_x u_xx + 180 u^2 u_x = 0"
ENDLESS = "option terms = 1000\n(u_t + 6 u u_x + u_xxx)_x + {} u_yy = 0"


def blocks(count: int, first: int = 1) -> list[str]:
    """Blocks of three lines each, no two alike."""
    numbers = range(first, first + count)
    return [f"equation e{n}\n  {EQUATIONS[n % len(EQUATIONS)].format(n)}\n\n" for n in numbers]


def edit_to_verdict(count: int) -> float:
    """Sawada-Kotera, in the middle of the file, gets a new coefficient with each edit."""
    others, middle = blocks(count - 1), count // 2
    samples = []
    with closing(Client()) as client:
        for number in range(1, EDITS + 2):
            edited = f"equation edited\n  {SAWADA_KOTERA.format(number)}\n\n"
            text = "".join([*others[:middle], edited, *others[middle:]])
            start = time.perf_counter()
            client.write(URI, text)
            if client.verdict(URI, 3 * middle) != "pass":
                raise WrongAnswer("Sawada-Kotera did not pass")
            samples.append(time.perf_counter() - start)
            if number == 1:
                client.settle()
            time.sleep(PAUSE_BETWEEN_EDITS)
    return median(samples[1:])


def typing(run: Run) -> Iterator[Figure]:
    alone = edit_to_verdict(1)
    yield run.within_sawada_kotera("Edit to verdict, Sawada-Kotera", alone, 0.2)
    yield within("The same in a file of 200 blocks", edit_to_verdict(200), alone, "one block", 2)


def hover_latency(client: Client) -> float:
    samples = []
    for _ in range(300):
        start = time.perf_counter()
        hover = client.request(
            "textDocument/hover", textDocument={"uri": URI}, position={"line": 0, "character": 3}
        )
        samples.append(time.perf_counter() - start)
        if not hover:
            raise WrongAnswer("no hover")
        time.sleep(0.005)
    return quantiles(samples, n=20)[-1]


def hover(_: Run) -> Iterator[Figure]:
    with closing(Client(budget=600)) as client:
        client.write(URI, f"equation hovered\n  {SAWADA_KOTERA.format(1)}\n")
        client.settle()
        idle = hover_latency(client)
        client.write("untitled:load", "\n\n".join(ENDLESS.format(n) for n in range(1, 21)))
        time.sleep(3)
        workers = client.processes()[1:]
        busy = hover_latency(client)
        running = sum(w.is_running() and w.status() == psutil.STATUS_RUNNING for w in workers)
    if running < len(workers):
        raise WrongAnswer("a worker was idle")
    yield Figure(
        f"Hover, 95th percentile, all {running} workers busy",
        f"{duration(busy)} (idle {duration(idle)})",
        f"{busy / idle:.2g} × idle",
        "≤ 3, or under 20 ms",
        busy <= 3 * idle or busy < 0.02,
    )


def memory(_: Run) -> Iterator[Figure]:
    readings = []
    finished = threading.Event()
    with closing(Client()) as client:

        def watch() -> None:
            while not finished.wait(0.05):
                readings.append(client.megabytes())

        watcher = threading.Thread(target=watch)
        watcher.start()
        try:
            for path in sorted(SAMPLES.glob("*.deq")):
                client.write(path.as_uri(), path.read_text(encoding="utf-8"))
            client.settle()
        finally:
            finished.set()
            watcher.join()
        peak = max(client.megabytes(), *readings)
        what = f"Peak memory of server and workers, {len(client.versions)} samples open"
    yield Figure(what, f"{peak:.0f} MB", "", "< 400 MB", peak < 400)


def endurance(_: Run) -> Iterator[Figure]:
    """Every edit is a new equation, and the next one waits for its verdict."""
    readings = {}
    with closing(Client()) as client:
        for number in range(1, 5001):
            client.write(URI, blocks(1, number)[0])
            client.verdict(URI, 0)
            if number in (500, 5000):
                client.settle()
                readings[number] = client.megabytes()
    early, late = readings.values()
    measured = f"{late:.0f} MB ({early:.0f} MB after 500)"
    yield Figure(
        "Memory after 5,000 edits", measured, f"{late / early:.2f} × after 500", "≤ 1.2", late <= 1.2 * early
    )


def time_to_open(count: int) -> float:
    """Until every stage has ended on every block. The server's start is not counted."""
    with closing(Client()) as client:
        client.write("untitled:warm-up", "".join(blocks(len(EQUATIONS), 10_000)))
        client.settle()
        start = time.perf_counter()
        client.write(URI, "".join(blocks(count)))
        client.settle()
        return time.perf_counter() - start


def opening(run: Run) -> Iterator[Figure]:
    """The small file is timed before and after the large one, since the machine's speed drifts."""
    before = [time_to_open(200) for _ in range(run.repeats)]
    many = time_to_open(2000)
    few = mean([*before, *(time_to_open(200) for _ in range(run.repeats))])
    yield within("Opening 2,000 blocks", many, few, f"200 blocks ({duration(few)})", 12)
