"""Results depend neither on the clocks, nor on suspensions, hash seeds or what a worker ran before."""

import asyncio
import json
import os
import subprocess
import sys

import pytest
from lsp_session import SERVER, serving, until

from painleve_lsp.model.document import read
from painleve_lsp.runtime.cache import DiskCache
from painleve_lsp.runtime.jobs import Request, plan

LORENZ = "unknowns x(t), y(t), z(t)\nx' = sigma*(y - x)\ny' = r*x - y - x*z\nz' = x*y - b*z"

FAST_PROCESSOR = """
import time
for name in ("process_time", "thread_time", "process_time_ns", "thread_time_ns"):
    setattr(time, name, lambda real=getattr(time, name): 50 * real())
"""

# Whoever is resumed finds that an hour has passed.
LONG_SLEEP = """
import signal, time
slept = []
signal.signal(signal.SIGCONT, lambda *_: slept.append(3600))
for name in ("monotonic", "perf_counter"):
    setattr(time, name, lambda real=getattr(time, name): real() + sum(slept))
"""

# The work of each stage after others in one process, with limits so low that they are reached.
COUNT_WORK = """
import sys
from painleve_lsp.algebra import limits, work
from painleve_lsp.analysis import pipeline
from painleve_lsp.model.document import read
from painleve_lsp.results.block import Results
limits.SOLVE_WORK.base, limits.TRUNCATION_STEP_WORK.base = 150_000, 5000
for stage, text in zip(sys.argv[1::2], sys.argv[2::2]):
    work.METER.reset()
    *_, results = pipeline.run(stage, read(text)[0].system, Results())
    print(stage, work.used(), results)
"""


def solved(environment):
    call = [sys.executable, "-m", "painleve_lsp", "solve", "--json", "--no-cache", "-e", LORENZ]
    blocks = json.loads(subprocess.check_output(call, env={**os.environ, **environment}))["files"][0][
        "blocks"
    ]
    return [{**block, "seconds": None} for block in blocks]


@pytest.mark.slow
def test_a_processor_clock_fifty_times_too_fast_changes_nothing(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(FAST_PROCESSOR)
    usual = solved({})
    assert all(block["solutions"] for block in usual)
    assert solved({"PYTHONPATH": str(tmp_path), "PYTHONHASHSEED": "7"}) == usual


def test_limits_fall_at_the_same_point_whatever_the_hash_seed_and_the_earlier_work():
    runs = [("solve", LORENZ), ("test", LORENZ), ("truncate", "u_t + u u_x + u_xxx = 0")]

    def counted(seed, order):
        call = [sys.executable, "-c", COUNT_WORK, *(word for run in order for word in run)]
        return sorted(subprocess.check_output(call, env={**os.environ, "PYTHONHASHSEED": seed}).splitlines())

    assert counted("1", runs) == counted("2", runs[::-1])


@pytest.mark.slow
async def test_a_server_that_is_suspended_and_resumed_gives_the_same_results(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(LONG_SLEEP)
    sleepy = f"{LONG_SLEEP}\nimport os\nos.environ['PYTHONPATH'] += os.pathsep + {str(tmp_path)!r}\n{SERVER}"

    async def results(name, suspend):
        folder = tmp_path / name
        folder.mkdir()
        program = sleepy if hasattr(os, "fork") else SERVER
        async with serving(folder, settings={"budget": 100}, program=program) as session:
            uri = session.write(LORENZ)
            if suspend:
                await until(lambda: session.ran(stage="solve"))
                processes = [session.process, *session.process.children(recursive=True)]
                for process in processes:
                    process.suspend()
                await asyncio.sleep(0.6)
                for process in processes:
                    process.resume()
            await session.settle(uri)
            assert not session.diagnostics(uri, "budget")
            tasks = plan(Request(read(LORENZ)[0].system, ("test", "solve", "integrals"), 100))
            keys, cache = [task.key for task in tasks], DiskCache(folder / "cache")
            records = await until(lambda: all(found := [cache.get(key) for key in keys]) and found)
        assert sum(record.seconds for record in records) < 3600
        return [record.results for record in records]

    usual = await results("usual", False)
    assert usual[1].solutions.solutions
    assert await results("suspended", True) == usual
