"""The `painleve` and `painleve-lsp` commands. Each subcommand imports only what it needs."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence

from painleve_lsp.cli.arguments import WrongCall, parse

_INTERRUPTED = 130
_BROKEN_PIPE = 141


def main(argv: Sequence[str] | None = None) -> int:
    call = parse(argv)
    if call.verbose:
        _log_steps()
    if call.command == "serve":
        from painleve_lsp.server import serve as run_server

        return run_server()
    _write_utf8()
    try:
        if call.command not in ("export", "scan"):
            from painleve_lsp import runtime

            runtime.warm()  # The worker starts while the rest is imported.
        if call.command == "scan":
            from painleve_lsp.cli.scanning import run
        else:
            from painleve_lsp.cli.commands import run

        status = run(call)
        sys.stdout.flush()
    except WrongCall as error:
        print(f"painleve: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes standard output again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    return status


def serve() -> int:
    return main(["serve", *sys.argv[1:]])


def _log_steps() -> None:
    import logging

    log = logging.getLogger("painleve_lsp.steps")
    log.setLevel(logging.DEBUG)
    log.addHandler(logging.StreamHandler())
    log.propagate = False


def _write_utf8() -> None:
    """Formulas need more than the code page that Windows gives a pipe, or the ASCII of a bare locale."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
