import io
import json
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest
import sympy
from report_kit import state_of

from painleve_lsp.cli import commands, main, terminal
from painleve_lsp.report import export

P1 = "u'' = 6u^2 + x"
BLOCK_FIELDS = {
    *("name", "line", "unknowns", "variables", "parameters", "functions", "relations", "verdict", "reason"),
    *("assumptions", "families", "cases", "subequations", "solutions", "integrals", "lax_pairs", "claims"),
    *("discrete", "diagnostics", "seconds"),
}


@pytest.fixture
def call(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words):
        try:
            status = main([*words, *(() if words[0] == "export" else ["--no-cache"])])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def blocks(output):
    return [block for file in json.loads(output)["files"] for block in file["blocks"]]


def test_json(call):
    Path("a.deq").write_text(
        f"# P1\nequation p1\n  {P1}^2\n\nequation broken\n  u' = (u\n", encoding="utf-16"
    )
    status, output, errors = call("check", "--json", "a.deq")
    assert (status, errors) == (1, "")
    assert (json.loads(output)["schema"], json.loads(output)["files"][0]["path"]) == (1, "a.deq")
    good, broken = blocks(output)
    assert set(good) == set(broken) >= BLOCK_FIELDS
    assert (good["name"], good["line"], good["verdict"], good["unknowns"]) == ("p1", 2, "fail", ["u"])
    (family,) = good["families"]
    assert (family["chart"], family["exponents"], family["indices"]) == (None, {"u": "-2"}, ["-1", "6"])
    assert [(c["index"], c["order"]) for c in family["conditions"]] == [("6", 0)]
    assert good["solutions"] == good["lax_pairs"] == broken["families"] == []
    assert (broken["verdict"], broken["diagnostics"][0]["line"]) == ("error", 6)


@pytest.mark.parametrize(
    ("words", "status"),
    [
        (["-e", P1], 0),
        (["-e", "-u''+u^3"], 0),
        (["-e", P1 + "^2"], 0),
        (["-e", P1, "--require", "pass"], 0),
        (["-e", P1 + "^2", "--require", "pass"], 1),
        (["-e", "# nothing"], 1),
        (["-e", "u'' = "], 1),
        (["-e", "u'' = 6u^2\nsolution u = 1/x^2"], 0),
        (["-e", "u'' = 6u^2\nsolution u = 1/x"], 1),
        ([], 2),
        (["absent.deq"], 2),
        (["-e", P1, "--budget", "-1"], 2),
        (["-e", P1, "--budget", "nan"], 2),
        (["-e", P1, "--watch"], 2),
        (["-e", P1, "--json", "--to", "maple"], 2),
    ],
)
def test_exit_status(call, words, status):
    assert call("check", *words)[0] == status


def test_text_and_colour(call):
    _, output, errors = call("check", "-e", P1)
    assert "pass: " in output
    assert "−1, 6" in output
    assert "\x1b" not in output + errors
    assert "\x1b[1;32mpass" in call("check", "-e", P1, "--color", "always")[1]


def test_an_error_is_shown_under_its_line(call):
    place, row, marker = call("check", "-e", "u'' = u^2 + ?")[1].splitlines()[:3]
    assert place.startswith("<text>:1:13: error: ")
    assert row[marker.index("^")] == "?"


def test_a_false_claim_is_told_also_when_the_output_goes_elsewhere(call):
    status, _, errors = call("check", "-e", "u'' = 6u^2\nsolution u = 1/x", "--to", "maple")
    assert status == 1
    assert errors.startswith("<text>:2:1: error: ")


def test_folders_and_standard_input(call, monkeypatch):
    for name in ("d/b.deq", "d/e f/a.deq", "d/.hidden/c.deq", "d/notes.txt"):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(P1)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("u″ = 6u² + x".encode())))
    output = call("check", "d", "--json", "-")[1]
    assert [Path(file["path"]).as_posix() for file in json.loads(output)["files"]] == [
        "d/b.deq",
        "d/e f/a.deq",
        "-",
    ]
    assert [block["verdict"] for block in blocks(output)] == ["pass"] * 3


def test_watch_follows_change_creation_and_deletion(call, monkeypatch):
    def interrupt():
        raise KeyboardInterrupt

    first, second = Path("a.deq"), Path("b.deq")
    first.write_text(P1)
    events = iter(
        [lambda: first.write_text(P1 + "^2"), lambda: second.write_text(P1), first.unlink, interrupt]
    )
    monkeypatch.setattr(commands, "sleep", lambda seconds: next(events)())
    status, output, _ = call("check", ".", "--watch", "--json")
    verdicts = [[block["verdict"] for block in blocks(row)] for row in output.splitlines()]
    assert (status, verdicts) == (130, [["pass"], ["fail"], ["fail", "pass"], ["pass"]])


def test_progress_is_drawn_on_a_terminal_and_then_erased(monkeypatch):
    drawn = threading.Event()

    class Screen(io.StringIO):
        def flush(self):
            drawn.set()

    monkeypatch.setattr(sys, "stderr", screen := Screen())
    monkeypatch.setattr(terminal, "is_terminal", lambda stream: True)
    monkeypatch.setattr(terminal, "_QUIET_SECONDS", 0.01)
    progress = terminal.Progress()
    progress.status = "1/2 kdv"
    with progress.running():
        assert drawn.wait(30)
    assert "1/2 kdv" in screen.getvalue()
    assert screen.getvalue().endswith("\r\x1b[K")


def test_the_report_takes_its_format_from_the_file_name_and_spares_its_input(call):
    Path("a.deq").write_text(P1)
    assert call("report", "a.deq", "-o", "a.html") == (0, "", "")
    assert Path("a.html").read_text(encoding="utf-8").startswith("<!DOCTYPE html>")
    assert call("report", "a.deq", "-o", "a.deq")[0] == call("report", "a.deq", "-o", "no/a.tex")[0] == 2
    assert Path("a.deq").read_text() == P1


@pytest.mark.parametrize("notation", ["latex", "mathematica", "maple", "sympy"])
def test_export_and_read_back(call, notation):
    _, exported, _ = call("export", "-e", "equation kdv\n  u_t + 6 u u_x + u_xxx = 0", "--to", notation)
    (block,) = blocks(call("check", "--from", notation, "-e", exported, "--json")[1])
    assert (block["name"], block["families"][0]["indices"]) == ("kdv", ["-1", "4", "6"])


def test_results_exported_to_sympy_run():
    states = [
        state_of("u_t + 6 u u_x + lambda u_xxx = 0"),
        state_of("u[n+1] u[n-1] = a u[n] + 1"),
        state_of("u' = ("),
    ]
    names = {}
    exec(export.results(states, "sympy"), names)
    kdv, discrete, broken = names["results"]
    x, t, chi, dispersion = sympy.symbols("x t chi lambda")
    series = kdv["families"][0]["series"][sympy.Function("u")(x, t)]
    assert series.coeff(chi, -2) == -2 * dispersion
    assert series.coeff(chi, 0) == sympy.Function("xi")(t).diff(t) / 6
    assert discrete["relations"][0].has(sympy.Function("u")(sympy.Symbol("n") + 1))
    assert broken["verdict"] == "error"


@pytest.mark.parametrize(
    ("notation", "part"),
    [("mathematica", '"exponents" -> {u[x] -> -2}'), ("maple", '"exponents" = [u(x) = -2]')],
)
def test_results_exported_as_tables(call, notation, part):
    assert part in call("check", "-e", P1, "--to", notation)[1]


def test_the_command_needs_no_algebra_and_no_unicode_locale(tmp_path):
    script = (
        "import sys; from painleve_lsp.cli import main; main(['check', '--no-cache', '-e', sys.argv[1]]);"
        "sys.exit(sorted({'sympy', 'flint', 'mpmath', 'pygls'} & set(sys.modules)) or 0)"
    )
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = subprocess.run(
        [sys.executable, "-c", script, P1], capture_output=True, env=environment, cwd=tmp_path
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert "χ⁻²" in done.stdout.decode()
