"""Hovers and the inlay hint."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from painleve_lsp.report import families, faults, full, gaps, headline, summary
from painleve_lsp.report.document import Items, Line, Math, Node, Paragraph, Strong, line, nonzero
from painleve_lsp.report.plain_text import mentions
from painleve_lsp.report.render.markdown import Markdown
from painleve_lsp.report.render.pictorial import Pictorial
from painleve_lsp.report.render.text import Text, shortened
from painleve_lsp.report.state import State
from painleve_lsp.report.topics import TOPICS, claims, identity
from painleve_lsp.report.verdict import judge
from painleve_lsp.results.painleve import Test
from painleve_lsp.syntax.source import Span

_FORMULA_LENGTH = 200
_HINT_LENGTH = 64
_GAPS_SHOWN = 3
_ROLES = {"parameter": "a constant parameter", "function": "an arbitrary function"}


def hover(
    state: State, line: int, column: int, markdown: bool = True, typeset: bool = False
) -> tuple[Span, str] | None:
    """The span under the cursor, and what is known about it. `typeset` formulas are pictures."""
    found = _subject(state, line, column) if state.readable else _refusal(state, line, column)
    return found and (found[0], rendered(state, found[1], markdown, typeset))


def rendered(state: State, nodes: Iterable[Node], markdown: bool, typeset: bool) -> str:
    if not markdown:
        return Text(state.printer, width=80, limit=_FORMULA_LENGTH).render(nodes)
    renderer = Pictorial if typeset else Markdown
    return renderer(state.printer, typeset=False, limit=_FORMULA_LENGTH).render(nodes)


def hint(state: State) -> str | None:
    """The verdict, and each different set of indices."""
    if not state.readable or (judgement := judge(state)) is None:
        return None
    said = state.line(headline.headline(state, judgement))
    listed = " | ".join(dict.fromkeys(map(state.line, headline.indices(state))))
    return shortened(f"{said} · indices {listed}" if listed else said, _HINT_LENGTH)


def account(state: State, term: Span | None = None) -> Iterator[Node]:
    """The whole block, the answer first."""
    yield from summary.answer(state)
    yield from _term(state, term)
    yield from identity.TOPIC.summary(state)
    yield Paragraph(Strong("Read as"))
    yield full.equations(state)
    for topic in filter(lambda topic: topic is not identity.TOPIC, TOPICS):
        yield from topic.summary(state)
    yield from gaps.nodes(state, _GAPS_SHOWN)
    yield from summary.premises(state, greek=True)
    yield from summary.progress(state)


def _refusal(state: State, row: int, column: int) -> tuple[Span, list[Node]] | None:
    """In a paper no diagnostic says why an equation has no verdict."""
    if not state.block.embedded or not state.block.span.contains(row, column):
        return None
    return state.block.span, [Paragraph(fault.message) for fault in faults.input_faults(state)]


def _subject(state: State, row: int, column: int) -> tuple[Span, list[Node]] | None:
    block = state.block
    terms = [span for spans in block.terms for span in spans if span.contains(row, column)]
    term = max(terms, default=None)
    for name in block.occurrences:
        if name.role in _ROLES and name.span.contains(row, column) and name.name in state.system.names:
            about = _name(state, name.name, _ROLES[name.role])
            return name.span, [*summary.answer(state), *about, *_term(state, term)]
    for position, span in enumerate(block.claims):
        if span.contains(row, column):
            return span, list(_claim(state, position))
    places = [span for span in (block.header, *block.relations) if span and span.contains(row, column)]
    if term is None and not places:
        return None
    # A relation is little else than its terms, so the hover of a term goes on to the whole block.
    return term or places[0], list(account(state, term))


def _claim(state: State, position: int) -> Iterator[Node]:
    listing = (node for node in claims.TOPIC.terminal(state) if isinstance(node, Items))
    yield from (Paragraph(node.lines[position]) for node in listing)


def _term(state: State, span: Span | None) -> Iterator[Node]:
    if span is None or (test := state.results.test) is None or not test.families:
        return
    numbers = [n for n, f in enumerate(test.families, 1) if span in map(state.term, f.dominant)]
    which = (
        "the only family" if len(test.families) == 1 else families.numbers(test, numbers).removeprefix(" of ")
    )
    entered = (c.index for f in test.families for c in f.conditions if span in map(state.term, c.terms))
    if numbers or (index := next(entered, None)) is None:
        yield Paragraph(f"This term is dominant in {which if numbers else 'no family'}.")
    else:
        yield Paragraph(
            "This term is not dominant, and enters the no-log condition at index ", Math(index), "."
        )


def _name(state: State, name: str, role: str) -> Iterator[Node]:
    start = line(
        Math(name), f" is {'an arbitrary sequence' if state.system.discrete and 'function' in role else role}"
    )
    judgement, test = judge(state), state.results.test
    found = list(_involving(test, name)) if test else []
    for case, words in zip(judgement.cases, judgement.case_lines()) if judgement else ():
        if any(mentions(constraint, name) for constraint in case):
            found.append(line(Strong("Case"), ": ", words))
    if assumed := [a for a in (judgement.assumptions if judgement else ()) if mentions(a, name)]:
        found.append(line(Strong("Assumed"), ": ", nonzero(assumed)))
    if found:
        yield Paragraph(start, ". It enters:")
        yield Items(*found)
    else:
        yield Paragraph(
            start, ". It enters no condition of the test", " so far." if state.running or state.stops else "."
        )


def _involving(test: Test, name: str) -> Iterator[Line]:
    for number, family in enumerate(test.families, 1):
        if any(mentions(expr, name) for expr in (*family.indices, *family.unsolved)):
            yield line(
                Strong("Fuchs indices"), families.numbers(test, [number]), ": ", families.indices(family)
            )
        for condition in family.conditions:
            if name in condition.names or mentions(condition.expr, name):
                yield line(
                    Strong("No-log condition"), " at ", families.condition_line(test, number, condition)
                )
