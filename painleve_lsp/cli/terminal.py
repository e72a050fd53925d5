"""Results as text on standard output, and progress on standard error."""

from __future__ import annotations

import os
import shutil
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from textwrap import indent

from painleve_lsp.cli.sources import Source
from painleve_lsp.report import faults, gaps, summary
from painleve_lsp.report.document import Node, counted
from painleve_lsp.report.full import equations
from painleve_lsp.report.marks import Diagnostic
from painleve_lsp.report.render.text import Text, paint, printable, shortened
from painleve_lsp.report.state import State
from painleve_lsp.report.topics import FURTHER, TESTS
from painleve_lsp.report.verdict import judge
from painleve_lsp.syntax.source import LINE_END, Span

_FORMULA_LENGTH = 1200
_WIDEST = 120
_QUIET_SECONDS = 0.5


def is_terminal(stream: object) -> bool:
    """Whether the stream understands escape sequences. The old console of Windows does not."""
    capable = os.environ.get("TERM") != "dumb" and (
        os.name != "nt" or bool({"WT_SESSION", "TERM", "TERM_PROGRAM"} & set(os.environ))
    )
    return capable and bool(getattr(stream, "isatty", bool)())


class Terminal:
    def __init__(self, colour: str) -> None:
        self._colour = colour == "always" or (
            colour == "auto" and is_terminal(sys.stdout) and not os.environ.get("NO_COLOR")
        )
        self._width = max(40, min(shutil.get_terminal_size((100, 24)).columns, _WIDEST))

    def block(self, source: Source, state: State) -> str:
        name = f"  {state.block.name}" if state.block.name else ""
        title = printable(f"{source.path}:{state.block.line}{name}")
        parts = [paint(title, None) if self._colour else title] if state.readable else []
        if state.readable:
            text = Text(state.printer, self._width - 2, self._colour, _FORMULA_LENGTH, compact=True)
            parts += [indent("\n\n".join(filter(None, map(text.render, _parts(state)))), "  ")]
        parts += self.faults(source.path, source.text, faults.input_faults(state))
        return "\n".join(parts)

    def faults(self, path: str, text: str, diagnostics: Iterable[Diagnostic]) -> Iterator[str]:
        """As compilers write them, so that editors can jump to them."""
        for fault in diagnostics:
            severity = fault.severity
            word = paint(severity, "bad" if severity == "error" else None) if self._colour else severity
            place = f"{printable(path)}:{fault.span.line + 1}:{fault.span.column + 1}"
            yield f"{place}: {word}: {printable(fault.message)}"
            yield from self._excerpt(text, fault.span)

    def _excerpt(self, text: str, span: Span) -> Iterator[str]:
        rows = LINE_END.split(text, span.line + 1)
        if span.line >= len(rows) or not rows[span.line].strip():
            return
        room = self._width - 4
        start = max(0, span.column - room // 2) if len(rows[span.line]) > room else 0
        shown = printable(rows[span.line][start : start + room])
        end = min(span.end_column - start, len(shown)) if span.end_line == span.line else len(shown)
        yield "    " + shown
        yield "    " + " " * (span.column - start) + "^" * max(1, end - span.column + start)


def _parts(state: State) -> Iterator[Iterable[Node]]:
    """The test with its premises, then each further topic."""
    findings = (node for topic in TESTS for node in topic.terminal(state))
    yield [equations(state), summary.verdict(state), *findings, *summary.premises(state)]
    yield from (topic.terminal(state) for topic in FURTHER)
    yield gaps.nodes(state)
    yield summary.progress(state)


def tally(states: Sequence[State]) -> str:
    verdicts = [judgement.verdict for judgement in map(judge, states) if judgement]
    counts = (f"{verdicts.count(verdict)} {verdict}" for verdict in dict.fromkeys(verdicts))
    return f"{counted(len(states), 'block')}: {', '.join(counts)}"


class Progress:
    """A status line with a clock. It appears only on a terminal, and only once the wait is felt."""

    def __init__(self) -> None:
        self.status = ""
        self._started = time.monotonic()
        self._visible = False
        self._lock = threading.Lock()
        self._done = threading.Event()

    @contextmanager
    def running(self) -> Iterator[None]:
        if is_terminal(sys.stderr):
            threading.Thread(target=self._tick, daemon=True).start()
        try:
            yield
        finally:
            with self.hidden():
                self._done.set()

    @contextmanager
    def hidden(self) -> Iterator[None]:
        with self._lock:
            if self._visible:
                self._draw("")
            yield

    def _tick(self) -> None:
        while not self._done.wait(_QUIET_SECONDS):
            with self._lock:
                if not self._done.is_set():
                    self._draw(f"{time.monotonic() - self._started:.0f} s  {self.status}")

    def _draw(self, text: str) -> None:
        self._visible = bool(text)
        width = shutil.get_terminal_size().columns - 1
        print("\r\x1b[K" + shortened(printable(text), width), end="", file=sys.stderr, flush=True)
