"""The full report of some blocks, in any format."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Literal, TypeAlias, get_args

from painleve_lsp.model.build import add
from painleve_lsp.model.plain import plain
from painleve_lsp.report import faults, gaps, pictures, summary
from painleve_lsp.report.document import Display, Heading, Items, Listing, Node, zero
from painleve_lsp.report.render import html, latex
from painleve_lsp.report.render.markdown import Markdown
from painleve_lsp.report.render.text import Text
from painleve_lsp.report.state import State
from painleve_lsp.report.topics import TOPICS

Format: TypeAlias = Literal["html", "markdown", "latex", "text"]
FORMATS: tuple[Format, ...] = get_args(Format)

_LISTING_LENGTH = 2000


def render_report(states: Sequence[State], format: Format) -> str:
    """HTML and LaTeX come as whole documents."""
    if format == "html":
        title = states[0].title if len(states) == 1 else "Painlevé report"
        return html.page(title, (html.Html(state.printer).render(nodes(state)) for state in states))
    if format == "latex":
        return latex.document(latex.Latex(state.printer).render(nodes(state)) for state in states)
    renderer = Markdown if format == "markdown" else Text
    return "\n".join(renderer(state.printer).render(nodes(state)) + "\n" for state in states)


def equations(state: State) -> Display:
    """The relations, with their terms in the order in which they were typed."""
    written = state.block.written or state.system
    return Display(*(zero(plain(add(*relation.terms), written)) for relation in written.relations))


def errors(state: State) -> Iterator[Node]:
    found = [fault for fault in faults.input_faults(state) if fault.severity == "error"]
    if found:
        yield Items(*(f"Line {fault.span.line + 1}: {fault.message}" for fault in found))


def nodes(state: State) -> Iterator[Node]:
    yield Heading(state.title, 1)
    if not state.readable:
        yield Listing(state.block.text[:_LISTING_LENGTH].strip("\r\n"))
        yield from errors(state)
        return
    yield equations(state)
    yield summary.verdict(state)
    yield from summary.premises(state)
    yield from gaps.nodes(state)
    yield from summary.progress(state)
    yield from errors(state)
    for topic in TOPICS:
        yield from topic.sections(state)
    if profiles := list(pictures.profiles(state)):
        yield Heading("Profiles of solutions")
        yield from profiles
