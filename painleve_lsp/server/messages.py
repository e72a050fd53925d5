"""The parameters of the messages that this server adds to LSP. Their fields are spelled as on the wire."""

from __future__ import annotations

from typing import Annotated, Literal

from msgspec import Meta, Struct

from painleve_lsp.notation.export import Notation

CURSOR = "painleve/cursor"
REPORT = "painleve/report"
PANEL = "painleve/panel"
PLOT = "painleve/plot"
EXCERPT = "painleve/excerpt"
RESULTS = "painleve/results"


class Identifier(Struct):
    uri: str


class Position(Struct):
    line: int
    character: int = 0


class Place(Struct):
    textDocument: Identifier
    position: Position


class ReportParams(Struct):
    textDocument: Identifier
    format: Literal["html", "markdown", "latex", "text"]
    position: Position | None = None


class PanelParams(Place):
    format: Literal["html", "text"]
    width: Annotated[int, Meta(ge=20)] = 100


class PlotParams(Place):
    format: Literal["html", "text"]
    plot: int
    values: dict[str, float] = {}


class ExcerptParams(Place):
    notation: Notation | Literal["deq"]
    formulas: list[str]
    conditions: list[str] = []
    series: bool = False


class ResultsParams(Place):
    choice: str = "all"


PARAMS: dict[str, type[Struct]] = {
    CURSOR: Place,
    REPORT: ReportParams,
    PANEL: PanelParams,
    PLOT: PlotParams,
    EXCERPT: ExcerptParams,
    RESULTS: ResultsParams,
}
