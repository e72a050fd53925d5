"""A pipeline that misbehaves on request, and keeps a journal of what it ran.

A parameter named `spintest` makes the stage `test` spin after its results; likewise for the other
faults and stages. The stages are the product's own, or with SCRIPTED_STAGES=hollow, empty ones.
"""

import ctypes
import json
import os
import sys
import time
from pathlib import Path

from painleve_lsp.analysis import pipeline
from painleve_lsp.results.block import Results
from painleve_lsp.results.claims import ClaimResult


def spin():
    while True:
        time.sleep(0.01)


def stick():
    """Like a long FLINT call: no Python code runs, in any thread."""
    if sys.platform == "win32":
        ctypes.PyDLL("kernel32").Sleep(600_000)
    else:
        ctypes.PyDLL(None).sleep(600)


def stray():
    """Spin as on a system that does not kill a process with its parent."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(1, 0)
    spin()


def hog():
    held = b"x" * (200 * 2**20)
    spin()
    return held


def chatter():
    print("Content-Length: 2\r\n\r\n{}", flush=True)
    os.write(1, b"Content-Length: 2\r\n\r\n{}")


def blunder():
    raise KeyError("planted")


FAULTS = {
    "spin": spin,
    "stick": stick,
    "stray": stray,
    "hog": hog,
    "chatter": chatter,
    "blunder": blunder,
    "crash": lambda: os._exit(3),
}


def note(event, stage, system):
    entry = {"event": event, "stage": stage, "parameters": system.parameters, "pid": os.getpid()}
    with open(os.environ["SCRIPTED_JOURNAL"], "a") as journal:
        journal.write(json.dumps(entry) + "\n")


def journal(path, event="start", **wanted):
    lines = Path(path).read_text().split("\n")[:-1] if Path(path).exists() else []
    entries = map(json.loads, lines)
    return [e for e in entries if e["event"] == event and wanted.items() <= e.items()]


def hollow(stage, system, known):
    if stage == "claims":
        yield Results(claims=tuple(ClaimResult(True, claim.expr.name) for claim in system.claims))
    else:
        yield Results(relations=(*(known.relations or ()), stage))


def load(stage):
    return hollow if os.environ.get("SCRIPTED_STAGES") == "hollow" else pipeline.load(stage)


def run(stage, system, known):
    note("start", stage, system)
    try:
        yield from (hollow if load(stage) is hollow else pipeline.run)(stage, system, known)
        for name, fault in FAULTS.items():
            if name + stage in system.parameters:
                note("fault", stage, system)
                fault()
    finally:
        note("end", stage, system)
