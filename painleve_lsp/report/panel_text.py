"""The panel as lines of text, with the regions on which a client's keys act (docs/server.md)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from painleve_lsp.report.document import Figure, Node, Paragraph
from painleve_lsp.report.panel import Card, Fold, Panel, Part
from painleve_lsp.report.plots import Plot
from painleve_lsp.report.render import braille
from painleve_lsp.report.render.text import Text, printable
from painleve_lsp.report.state import State


def graph(plot: Plot, moved: Mapping[str, float] | None = None) -> str:
    """The picture, a line for its caption and one for each slider: always as many lines."""
    figure = plot.figure(moved)
    sliders = []
    for slider in plot.sliders:
        value = (moved or {}).get(slider.name, slider.value)
        knob = min(max(round(20 * (value - slider.low) / (slider.high - slider.low)), 0), 20)
        sliders.append(f"{slider.label:>8} {'─' * knob}◆{'─' * (20 - knob)} {value:.4g}")
    return "\n".join([*braille.draw(figure), f"{'':9}{plot.state.line(figure.caption)}".rstrip(), *sliders])


class Page:
    """Each region has its `kind`, and its first and last `line` and `endLine`, from 0."""

    def __init__(self, state: State, panel: Panel, width: int) -> None:
        self._text = Text(state.printer, width)
        self.lines = [printable(panel.title)]
        self.regions: list[dict[str, object]] = []
        self._parts([*([panel.equation] if panel.equation else []), *panel.answer, *panel.parts], "")

    def _parts(self, parts: Iterable[Part], path: str) -> None:
        folds_follow = False
        for part in parts:
            if not (folds_follow and isinstance(part, Fold)):
                self.lines.append("")
            folds_follow = isinstance(part, Fold)
            if isinstance(part, Fold):
                self._fold(part, f"{path}/{part.title}")
            elif isinstance(part, Card):
                self._card(part)
            else:
                self._node(part)

    def _node(self, node: Node) -> None:
        if isinstance(node, Figure):
            self.lines += filter(None, braille.draw(node))
            node = Paragraph(node.caption)
        self.lines += self._text.render([node]).split("\n")

    def _region(self, kind: str, start: int, **fields: object) -> None:
        self.regions.append({"kind": kind, "line": start, "endLine": len(self.lines) - 1, **fields})

    def _fold(self, fold: Fold, path: str) -> None:
        start, sign = len(self.lines), "▸" * path.count("/")
        self.lines.append(printable(f"{sign} {fold.title}" + f"  ({fold.note})" * bool(fold.note)))
        self._parts(fold.parts, path)
        self.lines.append("")
        self._region("fold", start, fold=path, topic=fold.topic, open=fold.open)

    def _card(self, card: Card) -> None:
        start = len(self.lines)
        for node in card.nodes:
            self._node(node)
        if card.plot:
            top = len(self.lines)
            self.lines += graph(card.plot).split("\n")
            sliders = [slider._asdict() for slider in card.plot.sliders]
            self._region("plot", top, plot=card.plot.position, sliders=sliders)
        excerpt = card.excerpt if card.formulas else None
        self._region("result", start, result=card.kind, insert=card.key, excerpt=excerpt)
