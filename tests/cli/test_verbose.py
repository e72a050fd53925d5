import json
import re
import subprocess
import sys


def test_verbose_logs_the_steps_with_their_sizes_beside_the_report():
    words = ["check", "--json", "--no-cache", "--verbose", "-e", "u_t + u u_x + u_xxx = 0"]
    done = subprocess.run([sys.executable, "-m", "painleve_lsp", *words], capture_output=True, text=True)
    assert json.loads(done.stdout)["files"][0]["blocks"][0]["verdict"] == "pass"
    lines = [
        re.fullmatch(r"\[1 test\] +[\d.]+ s +(\d+) work  (.+)", line) for line in done.stderr.splitlines()
    ]
    work, steps = zip(*((int(line[1]), line[2]) for line in lines if line))
    assert list(work) == sorted(work) and work[-1] > 0
    assert "families: count 1" in steps and steps[-1] == "done"
    assert any(step.startswith("series: order 0, steps 7") for step in steps)  # up to the index 6
