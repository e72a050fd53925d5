"""The grammar of the command line."""

from __future__ import annotations

import math
import sys
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence

from painleve_lsp import __version__
from painleve_lsp.notation.export import NOTATIONS

_ANALYSES = {
    "check": "run the Painlevé test, and check the claims of each block",
    "solve": "check, then find subequations, closed forms and first integrals",
    "truncate": "check, then seek Lax pairs, reductions and transformations",
}
_EPILOG = """example: painleve check -e "u'' = 6u^2 + x". Exit status: 0 when every block was analysed,
whatever its verdict; 1 for an error in the input or a false claim; 2 for a wrong call."""


class WrongCall(Exception):
    """The command cannot be carried out as it was given."""


def parse(argv: Sequence[str] | None) -> Namespace:
    parser = ArgumentParser(
        prog="painleve",
        description="The Painlevé test and exact solutions of nonlinear equations.",
        epilog=_EPILOG,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"painleve {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    made: dict[str, ArgumentParser] = {}

    def command(name: str, purpose: str) -> ArgumentParser:
        made[name] = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        return made[name]

    for name, purpose in _ANALYSES.items():
        _add_check_options(_add_limits(_add_inputs(command(name, purpose))))
    _add_report_options(_add_limits(_add_inputs(command("report", "write every step, with figures"))))
    _add_scan_options(_add_limits(_add_inputs(command("scan", "check many variants, into a table"))))
    export = _add_inputs(command("export", "write the equations in another notation"))
    export.add_argument("--to", choices=(*NOTATIONS, "deq"), required=True, help="the notation to write")
    _add_server_options(
        _add_verbose(command("serve", "run the language server on standard input and output"))
    )

    words = _with_texts_attached(sys.argv[1:] if argv is None else argv)
    if not words:
        parser.exit(2, parser.format_help())
    if words[0] not in made:
        return parser.parse_args(words)
    # Only a parser without subcommands lets files and options come in any order.
    call = Namespace(
        command=words[0], watch=False, json=False, require=None, to=None, color="auto", verbose=False
    )
    call = made[words[0]].parse_intermixed_args(words[1:], call)
    if call.command != "serve" and not call.paths and not call.texts:
        made[words[0]].error("give a file, a folder, - for standard input, or -e TEXT")
    if call.watch and (call.texts or "-" in call.paths):
        made[words[0]].error("--watch takes only files and folders")
    return call


def _with_texts_attached(words: Sequence[str]) -> list[str]:
    """An equation may start with a minus sign, which would make it look like an option."""
    remaining = iter(words)
    return [
        f"-e={text}" if word == "-e" and (text := next(remaining, None)) is not None else word
        for word in remaining
    ]


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds < math.inf:
        raise ArgumentTypeError(f"expected a positive number, not {text!r}")
    return seconds


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"expected a positive integer, not {text!r}")
    return int(text)


def _add_inputs(parser: ArgumentParser) -> ArgumentParser:
    parser.add_argument(
        "paths", nargs="*", metavar="FILE", help="a file, a folder of .deq files, or - for standard input"
    )
    parser.add_argument(
        "-e", dest="texts", action="append", default=[], metavar="TEXT", help="the text itself"
    )
    parser.add_argument("--from", dest="notation", choices=NOTATIONS, help="read another notation")
    return parser


def _add_limits(parser: ArgumentParser) -> ArgumentParser:
    parser.add_argument(
        "--budget", type=_seconds, metavar="SECONDS", help="time allowed for each block (default: 60)"
    )
    parser.add_argument("--no-cache", action="store_true", help="neither read nor write the cache")
    return _add_verbose(parser)


def _add_verbose(parser: ArgumentParser) -> ArgumentParser:
    parser.add_argument(
        "-v", "--verbose", action="store_true", help="log each step with its size on standard error"
    )
    return parser


def _add_check_options(parser: ArgumentParser) -> None:
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print the JSON report and nothing else")
    form.add_argument("--to", choices=NOTATIONS, help="print equations and results in another notation")
    parser.add_argument("--require", choices=["pass"], help="exit with 1 on any other verdict")
    parser.add_argument("--watch", action="store_true", help="run again whenever a file changes")
    parser.add_argument(
        "--color", choices=["auto", "always", "never"], default="auto", help="default: on a terminal"
    )


def _add_report_options(parser: ArgumentParser) -> None:
    formats = ("html", "markdown", "latex", "text")
    parser.add_argument("--format", choices=formats, help="default: by the extension of --output, else text")
    parser.add_argument("-o", "--output", metavar="FILE", help="write here instead of standard output")


def _add_scan_options(parser: ArgumentParser) -> None:
    for flags, name, metavar, purpose in (
        (["--vary"], "axes", "NAME=VALUES", "an axis of the grid, such as a=1..5 or b=0..1:1/4,sqrt(2)"),
        (["--points"], "points", "FILE", "a CSV file of values, with the names in its first line"),
        (["-o", "--output"], "outputs", "FILE", "a .csv or .json table; the scan can then be resumed"),
    ):
        parser.add_argument(*flags, dest=name, action="append", default=[], metavar=metavar, help=purpose)
    parser.add_argument("--solve", action="store_true", help="also seek solutions and first integrals")
    parser.add_argument("--truncate", action="store_true", help="also apply the singular manifold method")
    parser.add_argument("--restart", action="store_true", help="forget the rows of earlier runs")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("-j", "--jobs", type=_count, metavar="N", help="cores to use (default: all)")
    where.add_argument("--cluster", metavar="ADDRESS", help="run on the Dask cluster of this scheduler")


def _add_server_options(parser: ArgumentParser) -> None:
    """Editors pass these unasked."""
    parser.add_argument("--stdio", action="store_true", help=SUPPRESS)
    parser.add_argument("--clientProcessId", help=SUPPRESS)
    parser.add_argument("--version", action="version", version=f"painleve {__version__}")
