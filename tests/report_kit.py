"""Analysis in the test's own process, and edits applied as an editor would."""

import re
from functools import cache

from painleve_lsp.analysis import pipeline
from painleve_lsp.model.document import read
from painleve_lsp.report.actions import actions
from painleve_lsp.report.hover import hover
from painleve_lsp.report.state import State
from painleve_lsp.results.block import CHECK, Results, applies
from painleve_lsp.results.outcome import Outcome


@cache
def _outcome(system, stages):
    results = Results()
    for stage in stages:
        if applies(stage, system, results):
            for news in pipeline.run(stage, system, results):
                results = results.updated(news)
    return Outcome(results, stages=stages, budget=10)


def state_of(text, position=0, stages=CHECK):
    block = read(text)[position]
    return State(block, block.system and _outcome(block.system, stages))


def covered(text, span):
    assert span.line == span.end_line
    return text.splitlines()[span.line][span.column : span.end_column]


def hover_at(marked, markdown=True):
    """The hover where the text has a `¦`."""
    before = marked[: marked.index("¦")]
    state = state_of(marked.replace("¦", ""))
    found = hover(state, before.count("\n"), len(before.rpartition("\n")[2]), markdown)
    return found and found[1]


def offered(text, title, position=0, stages=CHECK):
    return [action for action in actions(state_of(text, position, stages), text) if title in action.title]


def applied(text, action):
    starts = [0, *(found.end() for found in re.finditer(r"\r\n|\r|\n", text))]
    for span, new in sorted(action.edits, reverse=True):
        text = text[: starts[span.line] + span.column] + new + text[starts[span.end_line] + span.end_column :]
    return text
