"""What each command does."""

from __future__ import annotations

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from pathlib import Path
from time import sleep, strftime
from typing import NoReturn

from painleve_lsp import runtime
from painleve_lsp.cli.arguments import WrongCall
from painleve_lsp.cli.sources import Source, gather, require_existing
from painleve_lsp.cli.terminal import Progress, Terminal, is_terminal, tally
from painleve_lsp.report import faults
from painleve_lsp.report.diagnostics import diagnostics
from painleve_lsp.report.fields import SCHEMA, diagnostic_fields, fields
from painleve_lsp.report.full import Format, render_report
from painleve_lsp.report.state import State
from painleve_lsp.report.verdict import judge
from painleve_lsp.results.block import CHECK, REPORT, SOLVE, TRUNCATE
from painleve_lsp.results.outcome import Outcome

_STAGES = {"check": CHECK, "solve": SOLVE, "truncate": TRUNCATE, "report": REPORT}
_FORMATS: dict[str, Format] = {".html": "html", ".htm": "html", ".md": "markdown", ".tex": "latex"}
_POLL_SECONDS = 0.3


def run(call: Namespace) -> int:
    require_existing(call.paths)
    if call.watch:
        _watch(call)
    return _once(call)


def _once(call: Namespace) -> int:
    sources = list(gather(call.paths, call.texts, call.notation))
    owners = [source for source in sources for _ in source.blocks]
    states = [State(block) for source in sources for block in source.blocks]
    terminal = Terminal(call.color)
    as_text = call.command in ("check", "solve", "truncate") and not call.json and not call.to

    def show(position: int) -> None:
        if as_text:
            print("\n" * bool(position) + terminal.block(owners[position], states[position]), flush=True)
        elif not call.json:
            state = states[position]
            notable = (d for d in diagnostics(state) if d.severity == "error" or d.code == "budget")
            _complain(*terminal.faults(owners[position].path, owners[position].text, notable))

    for source in sources:
        _complain(*terminal.faults(source.path, source.text, map(faults.syntax_diagnostic, source.problems)))
    if not states and not any(source.problems for source in sources):
        _complain("painleve: no equation found")
    _analyse(call, states, show)
    if not as_text:
        _write(call, sources, states)
    elif len(states) > 1:
        print("\n" + tally(states))
    unread = any(notice.severity == "error" for source in sources for notice in source.problems)
    return int(unread or not states or any(_is_faulty(state, call.require) for state in states))


def _complain(*lines: str) -> None:
    for line in lines:
        print(line, file=sys.stderr)


def _analyse(call: Namespace, states: list[State], show: Callable[[int], None]) -> None:
    """Fill in the states, and show each as soon as it and all before it are finished."""
    analysing = call.command in _STAGES
    positions = [n for n, state in enumerate(states) if analysing and state.readable]
    progress, shown = Progress(), 0

    def advance() -> None:
        nonlocal shown
        while shown < len(states) and not (analysing and states[shown].running):
            with progress.hidden():
                show(shown)
            shown += 1
        if shown < len(states):
            outcome = states[shown].outcome
            stage = f": {faults.STAGES[outcome.pending[0]]}" if outcome else ""
            progress.status = f"{shown + 1}/{len(states)}  {states[shown].title}{stage}"

    def update(index: int, outcome: Outcome) -> None:
        states[positions[index]] = State(states[positions[index]].block, outcome)
        advance()

    with progress.running():
        advance()
        if systems := [states[position].system for position in positions]:
            runtime.run(
                systems, _STAGES[call.command], budget=call.budget, cache=not call.no_cache, on_update=update
            )


def _is_faulty(state: State, required: str | None) -> bool:
    judgement = judge(state)
    if required and (judgement is None or judgement.verdict != required):
        return True
    return any(diagnostic.severity == "error" for diagnostic in diagnostics(state))


def _write(call: Namespace, sources: Sequence[Source], states: Sequence[State]) -> None:
    if call.json:
        print(json.dumps(_report(sources, states), indent=None if call.watch else 2), flush=True)
    elif call.to:
        from painleve_lsp.report import export

        write = export.equations if call.command == "export" else export.results
        print(write(states, call.to), end="", flush=True)
    elif call.output is None:
        print(render_report(states, call.format or "text"), end="")
    else:
        _save(Path(call.output), call.format, sources, states)


def _report(sources: Sequence[Source], states: Sequence[State]) -> dict[str, object]:
    remaining = iter(states)
    files = [
        {
            "path": source.path,
            "blocks": [fields(next(remaining)) for _ in source.blocks],
            "diagnostics": [
                diagnostic_fields(faults.syntax_diagnostic(notice)) for notice in source.problems
            ],
        }
        for source in sources
    ]
    return {"schema": SCHEMA, "files": files}


def _save(path: Path, format: Format | None, sources: Sequence[Source], states: Sequence[State]) -> None:
    try:
        if path.exists() and any(Path(s.path).is_file() and path.samefile(s.path) for s in sources):
            raise WrongCall(f"{path} is an input, and would be overwritten")
        report = render_report(states, format or _FORMATS.get(path.suffix.lower(), "text"))
        path.write_text(report, encoding="utf-8")
    except OSError as error:
        raise WrongCall(f"cannot write {path}: {error.strerror}") from None


def _watch(call: Namespace) -> NoReturn:
    """Run again at each change, until interrupted. Unchanged blocks come from the cache."""
    paths = [Path(path) for path in call.paths]
    while True:
        seen = runtime.files.snapshot(paths)
        if is_terminal(sys.stdout) and not call.json:
            print("\x1b[H\x1b[2J", end="", flush=True)
        _once(call)
        sys.stdout.flush()
        _complain(f"\n{strftime('%H:%M:%S')}  Watching for changes; Ctrl-C to stop.")
        while runtime.files.snapshot(paths) == seen:
            sleep(_POLL_SECONDS)
