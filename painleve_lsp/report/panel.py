"""The report arranged for an editor's panel: the answer first, the rest in folds, and each result a card.

Topics write ordinary nodes. A card is found among them: a display with the sentence that leads to it, or a
line of a list. It can be inserted if an insertion states the same formulas under the same conditions.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from painleve_lsp.report import full, gaps, menu, pictures, summary
from painleve_lsp.report.actions import actions, insertions
from painleve_lsp.report.document import Display, Figure, Heading, Items, Line, Math, Node, Paragraph, counted
from painleve_lsp.report.formulas import RELATION
from painleve_lsp.report.plots import Plot, plots
from painleve_lsp.report.state import State
from painleve_lsp.report.topic import Insertion
from painleve_lsp.report.topics import TOPICS, identity

_GAPS_SHOWN = 2
_CONDITIONS_FOLLOW = re.compile(r"\b(?:where|with|if)\b")
_COUNTED = ("let", "lax", "solution", "subequation", "integral")


@dataclass
class Card:
    """`key` names the insertion that the block still lacks; `kind` is its kind even if it has it."""

    nodes: list[Node]
    formulas: Sequence[Math] = ()
    conditions: Sequence[str] = ()
    kind: str | None = None
    key: str | None = None
    plot: Plot | None = None

    @property
    def excerpt(self) -> dict[str, object]:
        """What a client sends back to have the result in some notation."""
        return {
            "formulas": [math.plain for math in self.formulas],
            "conditions": list(self.conditions),
            "series": any(math.tail for math in self.formulas),
        }


@dataclass
class Fold:
    """`topic` names the module of the topic, and `note` counts what is inside."""

    title: str
    topic: str
    parts: list[Part] = field(default_factory=list)
    note: str = ""
    open: bool = False


Part: TypeAlias = Node | Card | Fold


@dataclass(frozen=True)
class Panel:
    title: str
    equation: Card | None
    answer: list[Node]
    parts: list[Part]


def arrange(state: State, text: str | None) -> Panel:
    """`text` is the whole document, against which insertions are tried. Without it none is offered."""
    if not state.readable:
        return Panel(state.title, None, list(full.errors(state)), [])
    cards = _Cards(state, text)
    test = state.results.test
    lines = list(pictures.index_lines(test)) if test else []
    opening: list[Part] = [*full.errors(state), *lines, *summary.premises(state, greek=True), *_gaps(state)]
    opening += summary.stops(state)
    folds: list[Part] = []
    for topic in TOPICS:
        nodes = (node for node in topic.sections(state) if not (isinstance(node, Figure) and node in lines))
        folds += _folded(cards.among(nodes), type(topic).__module__.rpartition(".")[2])
    if others := cards.unplaced():
        folds.append(Fold("More to insert", "insertions", others))
    equations = full.equations(state)
    answer = [*summary.answer(state), *identity.TOPIC.summary(state)]
    return Panel(state.title, Card([equations], equations.formulas), answer, opening + folds)


def _gaps(state: State) -> Iterator[Part]:
    if found := gaps.gaps(state):
        words = Items(*(gap.words for gap in found))
        yield Fold("Not examined", "gaps", [words], str(len(found)), open=len(found) <= _GAPS_SHOWN)


def _folded(parts: Iterable[Node | Card], topic: str) -> list[Part]:
    top: list[Part] = []
    section: Fold | None = None
    current = top
    for part in parts:
        if not isinstance(part, Heading):
            current.append(part)
            continue
        fold = Fold(part.text, topic)
        if part.level > 2 and section is not None:
            section.parts.append(fold)
        else:
            section = fold
            top.append(fold)
        current = fold.parts
    for outer in (part for part in top if isinstance(part, Fold)):
        _annotate(outer)
    return top


def _annotate(fold: Fold) -> Counter[str | None]:
    """Count the results, and open the inner folds that hold those which people come for."""
    kinds = Counter(part.kind for part in fold.parts if isinstance(part, Card))
    for inner in (part for part in fold.parts if isinstance(part, Fold)):
        theirs = _annotate(inner)
        inner.open = bool(theirs["solution"] or theirs["lax"])
        kinds += theirs
    nouns = {**menu.NOUNS, "lax": ("Lax pair", "Lax pairs")}
    fold.note = ", ".join(counted(kinds[kind], *nouns[kind]) for kind in _COUNTED if kinds[kind])
    return kinds


class _Cards:
    def __init__(self, state: State, text: str | None) -> None:
        self._offered = [action.insertion for action in actions(state, text)] if text else []
        self._stated = {insertion: _statements(insertion) for insertion in insertions(state)}
        self._plots = list(plots(state))
        self._placed: set[Insertion] = set()

    def among(self, nodes: Iterable[Node]) -> list[Node | Card]:
        parts: list[Node | Card] = []
        for node in nodes:
            if isinstance(node, Display) and node.formulas:
                lead = parts[-1] if parts and isinstance(parts[-1], Paragraph) else None
                if lead is None:
                    parts.append(self._card([node], node.formulas, ()))
                else:
                    parts[-1] = self._card([lead, node], node.formulas, _split(lead.content)[1])
            elif isinstance(node, Items):
                listed = [self._card([Paragraph(line)], *_split(line)) for line in node.lines]
                parts += listed if any(card.kind for card in listed) else [node]
            else:
                parts.append(node)
        return parts

    def unplaced(self) -> list[Part]:
        left = (insertion for insertion in self._offered if insertion not in self._placed)
        return [Card([Paragraph(insertion.title)], key=menu.key(insertion)) for insertion in left]

    def _card(self, nodes: list[Node], formulas: Sequence[Math], conditions: Sequence[str]) -> Card:
        card = Card(nodes, formulas, conditions)
        shown = {_squeezed(math.plain) for math in formulas}
        wanted = shown | set(map(_squeezed, conditions))
        fitting = [insertion for insertion, stated in self._stated.items() if stated.fits(shown)]
        if fitting:
            best = min(fitting, key=lambda each: (len(self._stated[each].all ^ wanted), len(each.lines)))
            # A case is listed, and then described. It counts once.
            card.kind = None if best in self._placed and self._stated[best].is_case else menu.kind(best)
            self._placed.add(best)
            card.key = menu.key(best) if best in self._offered else None
        for plot in self._plots:
            if {_squeezed(plot.formula), *map(_squeezed, plot.solution.where)} <= wanted:
                self._plots.remove(plot)
                card.plot = plot
                break
        return card


def _split(content: Line) -> tuple[list[Math], list[str]]:
    """The formulas of a line up to its `where`, and the relations after it."""
    marks = (n for n, item in enumerate(content) if isinstance(item, str) and _CONDITIONS_FOLLOW.search(item))
    start = next(marks, len(content))
    after = (item.plain for item in content[start:] if isinstance(item, Math))
    return [item for item in content[:start] if isinstance(item, Math)], list(filter(RELATION.search, after))


def _squeezed(formula: str) -> str:
    return "".join(formula.split())


class _Stated(NamedTuple):
    """The formulas of the claims and values in an insertion, without spaces. `all` has the conditions too."""

    main: set[str]
    all: set[str]
    is_case: bool

    def fits(self, shown: set[str]) -> bool:
        """Some of the values of a case are another case."""
        return shown == self.all if self.is_case else shown <= self.all and bool(shown & self.main)


def _statements(insertion: Insertion) -> _Stated:
    text = "\n".join(line.strip() for line in insertion.lines).replace("\n+", "+")
    found = _Stated(set(), set(), menu.kind(insertion) == "let")
    for keyword, _, body in (statement.partition(" ") for statement in text.split("\n")):
        if keyword in _COUNTED:
            found.all.update(map(_squeezed, _at_commas(body.replace(" where ", ","))))
            found.main.update(map(_squeezed, _at_commas(body.partition(" where ")[0])))
    return found


def _at_commas(text: str) -> Iterator[str]:
    depth = start = 0
    for sign in re.finditer(r"[(),]", text):
        depth += (sign[0] == "(") - (sign[0] == ")")
        if sign[0] == "," and not depth:
            yield text[start : sign.start()]
            start = sign.end()
    yield text[start:]
