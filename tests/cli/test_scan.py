import csv
import io
import json
import socket
import subprocess
import sys
from contextlib import closing

import psutil
import pytest

from painleve_lsp.cli import main
from painleve_lsp.scan.entries import Entry, Method
from painleve_lsp.scan.journal import Journal

# Painlevé's first equation needs g'' = 0.
P1 = ("-e", "option witness = 0\nu'' = 6u^2 + a x^2 + b x")
QUICK = ("-e", "u_t + a u u_x + u_xx = 0")


@pytest.fixture
def scan(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main(["scan", "--no-cache", *words])
        return status, *capsys.readouterr()

    return run


def rows(path):
    return list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8"))))


def test_a_grid_gives_both_tables_in_its_own_order(scan, tmp_path):
    status, _, log = scan(
        *P1, "--vary", "a=-1/2..1/2:1/2", "--vary", "b=1,1+I", "-o", "t.csv", "-o", "t.json"
    )
    expected = [(a, b, "pass" if a == "0" else "fail") for a in ("-1/2", "0", "1/2") for b in ("1", "1+I")]
    assert (status, log) == (0, "6 rows: 4 fail, 2 pass\n")
    table = rows(tmp_path / "t.csv")
    assert [(row["a"], row["b"], row["verdict"]) for row in table] == expected
    assert {(row["exponents"], row["indices"]) for row in table} == {("-2", "-1, 6")}
    reports = json.loads((tmp_path / "t.json").read_text())["rows"]
    assert [(*row["point"].values(), row["verdict"]) for row in reports] == expected


def test_a_list_of_equations_and_a_file_of_points(scan, tmp_path):
    (tmp_path / "list.deq").write_text(
        "equation @power\nu_t + u^n u_x + u_xxx = 0\n\n# a note\n\nequation broken\nu' = (u\n"
    )
    (tmp_path / "points.csv").write_text("\ufeffn\r\n2\r\n3\r\n", encoding="utf-8")
    status, out, _ = scan("list.deq", "--points", "points.csv")
    table = [(row["name"], row["line"], row["n"], row["verdict"]) for row in csv.DictReader(io.StringIO(out))]
    assert table[:2] == [("'@power", "1", "2", "pass"), ("'@power", "1", "3", "weak")]
    assert (status, table[2:]) == (1, [("broken", "6", n, "error") for n in "23"])


def test_an_interrupted_scan_keeps_its_rows_and_resumes(scan, tmp_path, monkeypatch):
    added, add = [], Journal.add

    def adding(journal, entry):
        add(journal, entry)
        added.append(entry.text)
        if len(added) == 3:
            raise KeyboardInterrupt

    monkeypatch.setattr(Journal, "add", adding)
    status, _, log = scan(*QUICK, "--vary", "a=1..5", "-j1", "-o", "t.csv")
    assert (status, len(rows(tmp_path / "t.csv"))) == (130, 3) and "2 not done" in log
    status, _, log = scan(*QUICK, "--vary", "a=1..6", "-j1", "-o", "t.csv")
    assert status == 0 and "Resuming after 3 of 6 rows" in log
    assert [row["a"] for row in rows(tmp_path / "t.csv")] == list("123456")
    assert len(added) == len(set(added)) == 6


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--vary", "a"), "NAME=VALUES"),
        (("--vary", "c=1"), "no equation has a parameter or function c"),
        (("--vary", "u=1"), "no equation has a parameter or function u"),
        (("--vary", "a+b=1"), "not a name"),
        (("--vary", "a=3..1"), "holds no value"),
        (("--vary", "a=1..3:0"), "holds no value"),
        (("--vary", "a=1,"), "neither a formula"),
        (("--vary", "a=1; u = 0"), "neither a formula"),
        (("--vary", "a=1", "--vary", "a=2"), "twice"),
        (("--points", "absent.csv"), "cannot read"),
        (("--points", "p.csv", "-o", "p.csv"), "would be overwritten"),
        (("--points", "p.csv"), "has not 2 values"),
        (("-o", "t.xls"), ".csv or .json"),
        (("-o", "absent/t.csv"), "cannot write"),
        (("-o", "other.csv"), "cannot keep the journal"),
    ],
)
def test_wrong_calls(scan, tmp_path, words, message):
    (tmp_path / "p.csv").write_text("a,b\n1\n")
    (tmp_path / "other.scan").write_text("a file of the user's, which is no journal" * 10)
    status, _, log = scan(*P1, *words)
    assert status == 2 and message in log


def test_a_row_that_was_stopped_is_tried_again_under_a_larger_budget(tmp_path):
    def journal(budget):
        return closing(Journal(tmp_path / "t.scan", Method(("test",), budget, False)))

    with journal(1) as first:
        first.add(Entry("ended", "{}", False))
        first.add(Entry("stopped", "{}", True))
        assert first.report("stopped") == "{}"
    with journal(2) as second:
        assert (second.report("ended"), second.report("stopped")) == ("{}", None)


def test_two_scans_do_not_share_a_table(scan, tmp_path):
    with closing(Journal(tmp_path / "t.scan", Method(("test",), 1, False))):
        status, _, log = scan(*P1, "-o", "t.csv")
    assert status == 2 and "another scan is using it" in log


def test_a_cluster_needs_dask(scan, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, log = scan(*P1, "--cluster", "unused")
    assert status == 2 and "painleve-lsp[cluster]" in log


@pytest.mark.slow
def test_an_address_without_a_scheduler(scan):
    dask = pytest.importorskip("dask")
    assert "expected an address" in scan(*P1, "--cluster", "nonsense://")[2]
    with socket.socket() as deaf, dask.config.set({"distributed.comm.timeouts.connect": "1s"}):
        deaf.bind(("127.0.0.1", 0))
        status, _, log = scan(*P1, "--cluster", f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    assert status == 2 and "no Dask scheduler answers" in log


@pytest.mark.slow
def test_a_killed_scan_resumes(scan, tmp_path):
    words = (*QUICK, "-j1", "-o", "t.csv", "--vary")
    call = [sys.executable, "-m", "painleve_lsp", "scan", "--no-cache", "-v", *words, "a=1..100000"]
    with subprocess.Popen(call, stderr=subprocess.PIPE, text=True) as process:
        done = (line for line in process.stderr if line.rstrip().endswith("done"))
        for _ in range(30):
            next(done)
        process.kill()
    status, _, log = scan(*words, "a=1..10,-1")
    assert status == 0 and "Resuming after" in log
    assert [(row["a"], row["verdict"]) for row in rows(tmp_path / "t.csv")] == [
        (str(a), "pass") for a in (*range(1, 11), -1)
    ]


@pytest.fixture
def cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, local_directory=str(tmp_path), **loopback
    ) as cluster:
        yield cluster


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_halfway_gives_the_local_table(scan, cluster, tmp_path, monkeypatch):
    words = (*P1, "--vary", "a=-1..1", "--vary", "b=1..8")
    assert scan(*words, "-o", "local.csv")[0] == 0
    victim = psutil.Process(next(iter(cluster.workers.values())).pid)
    added, add = [], Journal.add

    def adding(journal, entry):
        add(journal, entry)
        added.append(entry)
        if len(added) == 12:
            victim.kill()

    monkeypatch.setattr(Journal, "add", adding)
    assert scan(*words, "--cluster", cluster.scheduler_address, "-o", "cluster.csv")[0] == 0
    local, remote = (
        [row | {"seconds": ""} for row in rows(tmp_path / f)] for f in ("local.csv", "cluster.csv")
    )
    assert len(local) == len(added) == 24 and remote == local


@pytest.mark.slow
def test_a_cluster_that_goes_away_leaves_the_rows_that_it_sent(scan, cluster, tmp_path, monkeypatch):
    add = Journal.add

    def adding(journal, entry):
        add(journal, entry)
        cluster.close()

    monkeypatch.setattr(Journal, "add", adding)
    status, _, log = scan(*QUICK, "--vary", "a=1..50", "--cluster", cluster.scheduler_address, "-o", "t.csv")
    assert status == 1 and "was lost" in log
    assert 1 <= len(rows(tmp_path / "t.csv")) < 50
