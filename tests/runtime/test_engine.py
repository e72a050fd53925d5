"""Scheduling, budgets and faults, on stages that do nothing but misbehave."""

import logging
import sys
import time
from dataclasses import replace

import psutil
import pytest
from scripted_stages import journal

from painleve_lsp.model.expr import Name
from painleve_lsp.model.system import Claim, Function, Relation, System
from painleve_lsp.results.block import Results
from painleve_lsp.runtime.cache import Record
from painleve_lsp.runtime.engine import Engine
from painleve_lsp.runtime.jobs import Job, Request, Urgency, allowance, assess, plan

STAGES = ("test", "claims", "solve", "integrals")


def system(*parameters, claims=""):
    claims = tuple(Claim("integral", expr=Name(name)) for name in claims)
    return System(("x",), (Function("u", ("x",)),), (Relation((Name("u"),)),), parameters, claims=claims)


def until(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return value


class Rig:
    def __init__(self, path, **options):
        self.path = path
        self.engine = Engine(1, **{"interactive": True, "pipeline": "scripted_stages", **options})

    def start(self, system, budget=600, urgency=Urgency.OPEN, stages=STAGES, **options):
        return self.engine.submit(Request(system, stages, budget, **options), lambda _: None, urgency)

    def end(self, job):
        return until(lambda: job.outcome and not job.outcome.pending and job.outcome)

    def run(self, system, **options):
        job = self.start(system, **options)
        outcome = self.end(job)
        self.engine.release(job)
        return outcome

    def seen(self, event="start", **wanted):
        return journal(self.path, event, **wanted)


@pytest.fixture
def rigs(tmp_path, monkeypatch):
    monkeypatch.setenv("SCRIPTED_STAGES", "hollow")
    monkeypatch.setenv("SCRIPTED_JOURNAL", str(tmp_path / "journal"))
    monkeypatch.setenv("PAINLEVE_CACHE_DIR", str(tmp_path / "cache"))
    made = []
    yield lambda **options: made.append(Rig(tmp_path / "journal", **options)) or made[-1]
    for rig in made:
        rig.engine.close()


@pytest.fixture
def rig(rigs):
    return rigs()


def reasons(outcome):
    return [(stop.stage, stop.reason) for stop in outcome.stops]


def test_a_known_key_costs_nothing_under_another_ordinary_budget(rig):
    first = rig.run(system("a"), cache="memory", budget=100)
    again = rig.run(system("a"), cache="memory", budget=5)
    assert again.results == first.results
    assert [entry["stage"] for entry in rig.seen()] == ["test", "solve", "integrals"]
    rig.run(system("a"), cache="none")
    assert len(rig.seen()) == 6


def test_editing_a_claim_recomputes_that_claim_alone(rig):
    old = rig.start(system("spinsolve", claims="ab"))
    until(lambda: rig.seen("fault"))
    new = rig.start(system("spinsolve", claims="cab"))
    rig.engine.release(old)
    until(lambda: new.outcome and new.outcome.pending == ("solve", "integrals"))
    assert [claim.residual for claim in new.outcome.results.claims] == ["c", "a", "b"]
    assert [entry["stage"] for entry in rig.seen()] == ["test", "claims", "claims", "solve", "claims"]
    assert not rig.seen("end", stage="solve")


def test_claims_do_not_wait_for_a_slow_verdict(rig):
    job = rig.start(system("spintest", claims="ab"))
    until(lambda: job.outcome and job.outcome.pending == ("test", "solve", "integrals"))
    assert [claim.holds for claim in job.outcome.results.claims] == [True, True]


def test_stale_work_is_interrupted_and_its_worker_stays_warm(rig):
    job = rig.start(system("spinsolve"))
    (fault,) = until(lambda: rig.seen("fault"))
    rig.engine.release(job)
    until(lambda: rig.seen("end", stage="solve"))
    assert psutil.Process(fault["pid"]).is_running()


def test_stale_work_that_cannot_be_interrupted_is_killed(rig):
    job = rig.start(system("sticktest"))
    (fault,) = until(lambda: rig.seen("fault"))
    rig.engine.release(job)
    until(lambda: not psutil.pid_exists(fault["pid"]))
    assert not rig.run(system("a")).stops


def test_a_verdict_waits_neither_for_dear_stages_nor_for_slow_verdicts(rig):
    for name in "abc":
        rig.start(system("spinsolve", name))
    until(lambda: rig.seen("fault"))
    rig.start(system("spintest"))
    assert rig.run(system("d"), stages=("test",)).results.relations == ("test",)


def test_the_block_under_the_cursor_goes_first_and_the_background_last(rig):
    jobs = [
        rig.start(system(name), urgency=urgency, stages=("test",))
        for name, urgency in zip("abcd", (Urgency.BACKGROUND, Urgency.OPEN, Urgency.OPEN, Urgency.OPEN))
    ]
    rig.engine.prioritise(jobs[3], Urgency.CURSOR)
    for job in jobs:
        rig.end(job)
    assert rig.seen()[0]["parameters"] == ["d"]
    assert rig.seen()[-1]["parameters"] == ["a"]


def test_the_cursor_takes_a_worker_when_all_are_busy(rig):
    for name in "abc":
        rig.start(system("spintest", name))
    until(lambda: len(rig.seen("fault")) == 3)
    assert not rig.run(system("d"), urgency=Urgency.CURSOR, stages=("test",)).stops
    until(lambda: len(rig.seen("fault")) == 4)


def test_a_slow_stage_keeps_its_results_and_leaves_time_to_the_next(rig):
    outcome = rig.run(system("spinsolve"), budget=1)
    assert reasons(outcome) == [("solve", "time")]
    assert outcome.results.relations == ("integrals",)


def test_what_the_clock_cut_short_is_never_cached(rig):
    for _ in range(2):
        assert reasons(rig.run(system("spinsolve"), budget=1)) == [("solve", "time")]
    assert [entry["stage"] for entry in rig.seen()] == ["test", "solve", "integrals", "solve"]


def test_a_suspended_worker_spends_none_of_its_budget(rig):
    job = rig.start(system("spintest"), budget=1.5, stages=("test",))
    (fault,) = until(lambda: rig.seen("fault"))
    worker = psutil.Process(fault["pid"])
    worker.suspend()
    if sys.platform == "win32" and worker.status() != psutil.STATUS_STOPPED:
        worker.resume()
        pytest.skip("Wine does not say that a process is suspended")
    time.sleep(2)
    assert job.outcome.pending
    worker.resume()
    assert reasons(rig.end(job)) == [("test", "time")]


def test_a_new_claim_gets_its_time_though_a_later_stage_used_the_budget():
    job = Job(Request(system(claims="a"), ("test", "claims", "solve"), 10), print, Urgency.OPEN)
    test, _, solve = job.tasks = list(plan(job.request))
    test.record, solve.record = Record(Results(), 1), Record(Results(), 9, "time", budget=10, memory=2048)
    assert allowance(job, *assess(job)) == 9


def test_the_time_of_a_cached_stage_is_not_taken_from_the_budget():
    job = Job(Request(system(), ("test", "solve"), 10), print, Urgency.OPEN)
    test, _ = job.tasks = list(plan(job.request))
    test.record, test.recalled = Record(Results(), 9), True
    assert allowance(job, *assess(job)) == 10


def test_cancelling_keeps_what_was_found(rig):
    job = rig.start(system("spinsolve"))
    until(lambda: job.outcome and job.outcome.results.relations == ("solve",))
    rig.engine.cancel(job)
    assert reasons(rig.end(job)) == [("solve", "cancelled")]
    assert job.outcome.results.relations == ("solve",)


def test_each_fault_stays_within_its_block(rig, caplog):
    expected = {"crashtest": "crash", "hogtest": "memory", "blundertest": "internal", "chattertest": None}
    with caplog.at_level(logging.ERROR):
        jobs = {name: rig.start(system(name), memory=150) for name in expected}
        for name, reason in expected.items():
            assert reasons(rig.end(jobs[name])) == ([("test", reason)] if reason else [])
    assert jobs["crashtest"].outcome.stops[0].detail == "exit status 3"
    assert jobs["blundertest"].outcome.stops[0].detail == "KeyError: 'planted'"
    assert "in blunder" in caplog.text


def test_a_crash_is_not_remembered(rig):
    for _ in range(2):
        rig.run(system("crashtest"), stages=("test",))
    assert len(rig.seen()) == 2


def test_workers_that_cannot_start_end_the_job(rigs):
    outcome = rigs(pipeline="no_such_module").run(system("a"), stages=("test",))
    assert reasons(outcome) == [("test", "crash")]


def test_a_second_engine_reads_the_first_one_s_results_from_disk(rigs):
    first = rigs(interactive=False)
    outcome = first.run(system("a", claims="b"))
    first.engine.close()
    count = len(first.seen())
    assert rigs().run(system("a", claims="b")) == outcome
    assert len(first.seen()) == count


def test_options_other_than_the_budget_enter_the_key(rig):
    plain = system("a")
    for options in ({}, {"budget": 3.0}, {"perturbation": 5}):
        rig.run(replace(plain, options=replace(plain.options, **options)), stages=("test",))
    assert len(rig.seen()) == 2


def test_figures_come_last_and_follow_what_was_found(rig):
    for last in ("test", "solve"):
        outcome = rig.run(system("a"), stages=tuple(dict.fromkeys(("test", last, "figures"))))
        assert outcome.results.relations == (last, "figures")
