"""Compare the JSON reports that two commands give for the corpus. Exits 1 if a result was lost or changed.

Lists are compared without their order, formulas by their values, and equations up to a constant factor.
Sentences and times are ignored. New fields are ignored too, and new entries of a list are counted as gains.
"""

import argparse
import json
import shlex
import subprocess
import sys
import tempfile
import tomllib
from functools import cache
from pathlib import Path

from score import TINY, VERB, generic, parse, value

IGNORED = {"reason", "message", "seconds", "diagnostics"}
WORDS = {"name", "verdict", "status", "kind", "growth", "outcome", "search"}
EQUATIONS = {"relations", "constraints", "assumptions", "balance", "conditions", "equations", "expr", "entry"}


def reports(command, cases):
    """The block of each case by its id. One call serves all cases of a subcommand."""
    found = {}
    for verb in dict.fromkeys(VERB.get(case["stage"], "check") for case in cases):
        with tempfile.TemporaryDirectory() as folder:
            for case in cases:
                if VERB.get(case["stage"], "check") == verb:
                    Path(folder, f"{case['id']}.deq").write_text(case["source"], encoding="utf-8")
            done = subprocess.run([*shlex.split(command), verb, folder, "--json"], stdout=subprocess.PIPE)
        found |= {Path(file["path"]).stem: file["blocks"][0] for file in json.loads(done.stdout)["files"]}
    return found


@cache
def samples(formula):
    """Its values at two points, or None if it is no formula."""
    try:
        expr = parse(formula.replace(")_", ")^D"))  # a derivative of a bracket is told by its operand
        return [value(expr, {s: generic(s, seed) for s in expr.free_symbols}) for seed in (1, 2)]
    except Exception:
        return None


def same_formula(before, after, up_to_factor):
    old, new = samples(before), samples(after)
    if old is None or new is None:
        return False
    if up_to_factor and old[0] and new[0]:
        old, new = [old[1] / old[0]], [new[1] / new[0]]
    return all(abs(a - b) <= TINY * (1 + abs(a)) for a, b in zip(old, new))


def differences(before, after, path=()):
    """Each is ("lost" or "changed" or "gained", path, what)."""
    key = next((part for part in reversed(path) if isinstance(part, str)), None)
    if before == after:
        return
    if isinstance(before, dict) and isinstance(after, dict):
        for name in (name for name in before if name not in IGNORED):
            if name in after:
                yield from differences(before[name], after[name], (*path, name))
            else:
                yield "lost", (*path, name), before[name]
    elif isinstance(before, list) and isinstance(after, list):
        yield from list_differences(before, after, path)
    elif before is None:
        yield "gained", path, after
    else:
        are_formulas = isinstance(before, str) and isinstance(after, str) and key not in WORDS
        if not (are_formulas and same_formula(before, after, key in EQUATIONS)):
            yield "changed", path, f"{json.dumps(before)} -> {json.dumps(after)}"


def list_differences(before, after, path):
    """Entries that agree are paired first. Of the others, each is compared with the most similar."""

    def losses(k, old, new):
        return [found for found in differences(old, new, (*path, k)) if found[0] != "gained"]

    if path[-1] in ("indicial", "degrees", "recurrence", "pattern"):  # their order has a meaning
        for k, old in enumerate(before):
            yield from differences(old, after[k], (*path, k)) if k < len(after) else [("lost", path, old)]
        return
    rest, unpaired = list(after), []
    for k, old in enumerate(before):
        twin = next((n for n, new in enumerate(rest) if not losses(k, old, new)), None)
        if twin is None:
            unpaired.append((k, old))
        else:
            yield from differences(old, rest.pop(twin), (*path, k))
    for k, old in unpaired:
        if rest:
            nearest = min(range(len(rest)), key=lambda n: len(losses(k, old, rest[n])))
            yield from differences(old, rest.pop(nearest), (*path, k))
        else:
            yield "lost", (*path, k), old
    yield from (("gained", path, new) for new in rest)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("before", help="a command, such as ../old/.venv/bin/painleve")
    parser.add_argument("after", help="another")
    parser.add_argument("files", nargs="*", type=Path, default=sorted(Path(__file__).parent.glob("*.toml")))
    parser.add_argument("--stage")
    parser.add_argument("--id")
    parser.add_argument("--gains", action="store_true", help="list the gains too")
    args = parser.parse_args()
    cases = [c for f in args.files for c in tomllib.loads(f.read_text(encoding="utf-8"))["case"]]
    cases = [c for c in cases if args.stage in (None, c["stage"]) and args.id in (None, c["id"])]
    before, after = reports(args.before, cases), reports(args.after, cases)
    kept = 0
    for name in before:
        found = list(differences(before[name], after[name]))
        gains = sum(kind == "gained" for kind, *_ in found)
        kept += gains == len(found)
        if found:
            print(f"{'same' if gains == len(found) else 'DIFFERS':7} {name}, gains: {gains}", flush=True)
        for kind, path, what in found:
            if kind != "gained" or args.gains:
                print(f"        {kind} {'.'.join(map(str, path))}: {what}"[:240])
    print(f"{kept} of {len(before)} cases keep all their results")
    return 0 if before and kept == len(before) else 1


if __name__ == "__main__":
    sys.exit(main())
