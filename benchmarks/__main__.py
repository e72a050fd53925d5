"""Print the table of docs/performance.md. The exit status is 1 if a target is missed."""

from __future__ import annotations

import argparse
import platform
import sys

from benchmarks import algebra, analysis, classifications, editor, papers, scan, structures, waves
from benchmarks.figures import HEADER, Run, WrongAnswer, failed
from painleve_lsp.runtime.batch import available_cores

SECTIONS = {
    section.__name__: section
    for section in (
        *(analysis.core, analysis.deep, analysis.solve, analysis.truncate, analysis.discrete),
        *(waves.waves, structures.structures, algebra.algebra, classifications.classifications, scan.scan),
        *(editor.typing, editor.hover, editor.memory, editor.endurance, editor.opening),
        papers.papers,
    )
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)}; default: all"
    )
    parser.add_argument("--repeats", type=int, default=3, help="samples behind each median (default: 3)")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.sections if name not in SECTIONS]:
        parser.error(f"no such section: {', '.join(unknown)}")
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    run = Run(arguments.repeats)
    machine = f"{platform.system()} {platform.machine()}, {available_cores()} cores"
    print(f"{machine}, Python {platform.python_version()}.\n\n{HEADER}", flush=True)
    missed = 0
    for name in arguments.sections or SECTIONS:
        try:
            for figure in SECTIONS[name](run):
                print(figure.row(), flush=True)
                missed += not figure.met
        except WrongAnswer as error:
            print(failed(f"Section `{name}`", error).row(), flush=True)
            missed += 1
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
