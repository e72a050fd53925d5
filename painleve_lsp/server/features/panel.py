"""The panel that follows the cursor, and what its sliders and its buttons ask for."""

from __future__ import annotations

from pygls.exceptions import JsonRpcInvalidParams

from painleve_lsp.model.formula import FormulaError
from painleve_lsp.report import faults, panel_html, panel_text
from painleve_lsp.report.excerpt import excerpt as written
from painleve_lsp.report.panel import arrange
from painleve_lsp.report.plots import plots
from painleve_lsp.report.state import State
from painleve_lsp.server.core import Server
from painleve_lsp.server.features.commands import offers
from painleve_lsp.server.features.report import block_near, order_figures
from painleve_lsp.server.messages import ExcerptParams, PanelParams, Place, PlotParams


def panel(ls: Server, params: PanelParams) -> dict[str, object] | None:
    """Answers at once with what is known. A block that is being typed keeps its last results, as stale."""
    publisher = ls.publisher(params.textDocument.uri)
    if publisher is None or (block := block_near(publisher.document, params.position.line)) is None:
        return None
    document, state = publisher.document, publisher.document.state(block)
    stale = publisher.view(block).stale
    order_figures(document, [block])
    shown = stale or state
    arranged = arrange(shown, None if stale else document.lines.text)
    pending = state.outcome.pending if state.outcome else ()
    answer: dict[str, object] = {
        "name": block.name,
        "line": block.line - 1,
        "version": document.version,
        "stale": stale is not None,
        "running": faults.STAGES[pending[0]] if pending else None,
        "commands": [{"title": o.label, "command": o.command} for o in offers(state)],
    }
    if params.format == "html":
        return answer | {"content": panel_html.page(shown, arranged)}
    page = panel_text.Page(shown, arranged, params.width)
    return answer | {"content": "\n".join(page.lines), "regions": page.regions}


def _shown(ls: Server, params: Place) -> State | None:
    publisher = ls.publisher(params.textDocument.uri)
    if publisher is None or (block := block_near(publisher.document, params.position.line)) is None:
        return None
    return publisher.view(block).stale or publisher.document.state(block)


def plot(ls: Server, params: PlotParams) -> str | None:
    state = _shown(ls, params)
    found = next((each for each in plots(state) if each.position == params.plot), None) if state else None
    graph = panel_html.graph if params.format == "html" else panel_text.graph
    return graph(found, params.values) if found else None


def excerpt(ls: Server, params: ExcerptParams) -> str | None:
    if (state := _shown(ls, params)) is None:
        return None
    try:
        return written(state, params.formulas, params.conditions, params.notation, params.series)
    except FormulaError as error:
        raise JsonRpcInvalidParams(str(error)) from error
