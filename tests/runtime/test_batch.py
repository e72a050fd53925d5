"""The blocking call works wherever a user's code may run."""

import multiprocessing
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from painleve_lsp import runtime
from painleve_lsp.model.document import read
from painleve_lsp.runtime.jobs import Request, plan


def verdict(power):
    (outcome,) = runtime.run([read(f"u'' = 6u^2 + x^{power}")[0].system], ("test",), cache=False)
    return outcome.results.test.verdict


async def test_inside_an_event_loop_and_in_threads():
    assert verdict(1) == "pass"
    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(verdict, (1, 2, 3))) == ["pass", "fail", "fail"]


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_in_a_daemonic_child_forked_after_the_parent_s_first_call():
    assert verdict(1) == "pass"
    context = multiprocessing.get_context("fork")
    answers = context.Queue()
    child = context.Process(target=lambda: answers.put(verdict(2)), daemon=True)
    child.start()
    assert answers.get(timeout=120) == "fail"
    child.join()
    assert verdict(2) == "fail"


def test_updates_end_with_each_block_s_outcome():
    systems = [block.system for block in read("u' = u^2\n\noption budget = 50\nu' = u^2")]
    last = {}
    outcomes = runtime.run(systems, ("test",), budget=70, cache=False, on_update=last.__setitem__)
    assert [last[0], last[1]] == outcomes
    assert [(outcome.budget, outcome.pending) for outcome in outcomes] == [(70, ()), (50, ())]
    assert runtime.run([]) == []


def test_the_caller_imports_no_algebra_and_the_worker_nothing_from_the_current_folder(tmp_path):
    (tmp_path / "flint.py").write_text("raise SystemExit('imported from the current folder')")
    program = """
import sys
from painleve_lsp import runtime
from painleve_lsp.model.document import read
(outcome,) = runtime.run([read("u' = u^2")[0].system], ("test",), cache=False)
print(outcome.results.test.verdict, *{"flint", "sympy", "pygls", "asyncio"} & set(sys.modules))
"""
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("pass\n", "")


def test_a_budget_of_minutes_raises_the_limits_of_every_stage():
    (block,) = read("u'' = 6u^2")

    def tasks(budget):
        return list(plan(Request(block.system, ("test", "solve"), budget)))

    usual, same, longer = tasks(60), tasks(10), tasks(180)
    assert [t.key for t in usual] == [t.key for t in same]
    assert [a.key == b.key for a, b in zip(usual, longer)] == [False, False]
    assert [task.system.options.patience for task in longer] == [3, 3]
