"""The panel as HTML. It has no script: the client acts on the `data-` attributes (docs/server.md)."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping

from painleve_lsp.report.panel import Card, Fold, Panel, Part
from painleve_lsp.report.plots import Plot
from painleve_lsp.report.render import html
from painleve_lsp.report.render.html import Html, escape
from painleve_lsp.report.state import State

_NOTATIONS = {
    "deq": "text",
    "latex": "LaTeX",
    "mathematica": "Mathematica",
    "maple": "Maple",
    "sympy": "SymPy",
}


def page(state: State, panel: Panel) -> str:
    writer = _Writer(Html(state.printer))
    body = [
        f"<h1>{escape(panel.title)}</h1>",
        writer.parts([panel.equation] if panel.equation else []),
        f'<div class="answer">{writer.parts(panel.answer)}</div>',
        '<div class="commands"></div>',
        writer.parts(panel.parts),
    ]
    return html.page(panel.title, ["\n".join(body)])


def graph(plot: Plot, moved: Mapping[str, float] | None = None) -> str:
    return Html(plot.state.printer).node(plot.figure(moved))


class _Writer:
    def __init__(self, renderer: Html) -> None:
        self._renderer = renderer

    def parts(self, parts: Iterable[Part], path: str = "") -> str:
        return "\n".join(self._part(part, path) for part in parts)

    def _part(self, part: Part, path: str) -> str:
        if isinstance(part, Fold):
            return self._fold(part, f"{path}/{part.title}")
        return self._card(part) if isinstance(part, Card) else self._renderer.node(part)

    def _fold(self, fold: Fold, path: str) -> str:
        note = f' <span class="note">{escape(fold.note)}</span>' if fold.note else ""
        return (
            f'<details data-fold="{escape(path)}" data-topic="{fold.topic}"{" open" * fold.open}>'
            f"<summary>{escape(fold.title)}{note}</summary>{self.parts(fold.parts, path)}</details>"
        )

    def _card(self, card: Card) -> str:
        buttons = f'<button data-insert="{card.key}">Insert</button>' if card.key else ""
        if card.formulas:
            choices = "".join(f'<button data-copy="{k}">{name}</button>' for k, name in _NOTATIONS.items())
            excerpt = escape(json.dumps(card.excerpt))
            buttons += f'<span class="copy" data-excerpt="{excerpt}">Copy as {choices}</span>'
        kind = f' data-kind="{card.kind}"' if card.kind else ""
        plot = _plot(card.plot) if card.plot else ""
        body = self.parts(card.nodes)
        return f'<div class="card"{kind}>{body}<div class="buttons">{buttons}</div>{plot}</div>'


def _plot(plot: Plot) -> str:
    sliders = "".join(
        f'<label><var>{escape(slider.label)}</var><input type="range" name="{escape(slider.name)}" '
        f'min="{slider.low:g}" max="{slider.high:g}" step="{(slider.high - slider.low) / 80:g}" '
        f'value="{slider.value:g}"><output>{slider.value:.4g}</output></label>'
        for slider in plot.sliders
    )
    return (
        f'<div class="plot" data-plot="{plot.position}"><div class="graph">{graph(plot)}</div>'
        f'<div class="sliders">{sliders}</div></div>'
    )
