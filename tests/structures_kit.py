"""One search for changes of variables, without the rest of `truncate`."""

from functools import cache

from msgspec import structs
from report_kit import state_of

from painleve_lsp.analysis.transformations import stage
from painleve_lsp.report.state import State
from painleve_lsp.results.block import TRUNCATE
from painleve_lsp.results.structures import Structures


@cache
def structures_of(text, kind):
    state = state_of(text, stages=("test",) if kind == "similarity" else ())
    searches = [search for name, search in stage.searches(state.system) if name == kind]
    found = [item for search in searches for item in stage.outcomes(state.system, kind, search)]
    results = structs.replace(state.results, structures=Structures.of(found, complete=True))
    return State(state.block, structs.replace(state.outcome, results=results, stages=TRUNCATE))


def derived(text, kind):
    return structures_of(text, kind).results.structures.derived
