"""One display of a paper, read on first use, with the macros on which that reading rests."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

from painleve_lsp.model import foreign
from painleve_lsp.model.document import Block, fresh_blocks
from painleve_lsp.model.linearity import is_definition, is_nonlinear
from painleve_lsp.model.reading import Reading
from painleve_lsp.syntax import limits
from painleve_lsp.syntax.pieces import leaves
from painleve_lsp.syntax.source import Fix, InputError, Notice, Offsets, Span, warning
from painleve_lsp.syntax.tex import layout, relations
from painleve_lsp.syntax.tex.displays import Display
from painleve_lsp.syntax.tex.macros import Macro, Macros, tokenize
from painleve_lsp.syntax.tex.symbols import symbols
from painleve_lsp.syntax.vocabulary import DIRECTIVE

_LAPLACIAN = re.compile(r"\\(?:Delta|nabla|laplacian)(?![A-Za-z])")
_POINT = re.compile(r"\((?:t, ?)?x, ?y(, ?z)?(?:[,;] ?t)?\)")
_LETTER = r"(\\[A-Za-z]+|[A-Za-z])"
_BY_TIME = re.compile(
    rf"\\d?dot\b\s*\{{?{_LETTER}|\{{(?:d|\\partial|\\mathrm\{{d\}}) ?{_LETTER}\}}\{{"
    rf"|(?<![A-Za-z]){_LETTER}_\{{?t\b"
)
_NEARBY = 1500
_SELDOM_CONSTANT = ("u", "v", "w", "x", "y", "z", "f", "psi", "phi", "theta")
_DERIVATIVE = re.compile(r"partial|nabla|Delta|dd?ot(?!s)|'|_[,xyzt]|_xi|_tau|fracd|_[a-z][-+]1")


class Source(NamedTuple):
    """All that a reading depends on but the macros. `directives` have a line and a column before their text.

    Lines count from the first directive, or from the display. `space` are the variables that the
    text nearby names, for a display with a Laplacian. `varying` are the letters that the displays
    beside it differentiate.
    """

    text: str
    line: int
    column: int
    directives: tuple[tuple[int, int, str], ...]
    comment: str
    space: tuple[str, ...] = ()
    varying: frozenset[str] = frozenset()
    lines_are_rows: bool = False
    is_embedded: bool = True


@dataclass
class Content:
    """`is_differential` says that the display seems to hold a differential equation, read or not."""

    readings: list[Reading] = field(default_factory=list)
    macros: dict[str, Macro | None] = field(default_factory=dict)
    digest: int = 0
    is_differential: bool = True
    equations: list[Reading] = field(default_factory=list)


class Passage:
    """`start` is the line from which its spans count, and `lines` are those of the whole text."""

    def __init__(self, start: int, source: Source, macros: Macros, version: int, lines: list[str]) -> None:
        self._lines = lines
        self.start = start
        self.source = source
        self.content: Content | None = None
        self._macros = macros
        self._version = version

    @staticmethod
    def of(display: Display, text: str, offsets: Offsets, macros: Macros, comment: str) -> Passage:
        line, column = offsets.place(display.start)
        places = [(*offsets.place(start), text[start:stop]) for start, stop in display.directives]
        first = min([line, *(place[0] for place in places)])
        directives = tuple((number - first, indent, statement) for number, indent, statement in places)
        return Passage(
            first,
            Source(display.source, line - first, column, directives, comment, _space(display, text)),
            macros,
            display.version,
            offsets.lines,
        )

    def adjoin(self, neighbours: Iterable[Display]) -> None:
        varying = frozenset().union(*(_differentiated(each.source) for each in neighbours))
        self.source = self.source._replace(varying=varying)

    def inherit(self, content: Content | None) -> None:
        """Take over what was read from the same source, unless a macro that it uses has changed."""
        digest = self._macros.digests[self._version]
        if content is not None and (
            content.digest == digest
            or all(self._macros.get(name, self._version) == macro for name, macro in content.macros.items())
        ):
            content.digest, self.content = digest, content

    @property
    def span(self) -> Span:
        """That of the display, relative to `start`."""
        source = self.source
        last = source.text.rpartition("\n")[2]
        below = source.text.count("\n")
        return Span(source.line, source.column, source.line + below, len(last) + source.column * (not below))

    def read(self) -> Content:
        if self.content is None:
            content = Content(digest=self._macros.digests[self._version])
            try:
                found = self._readings(content)
            except InputError as error:
                found = [Reading(error.notice.span, problems=(error.notice,), notation="latex")]
            content.readings = [
                replace(r, display=self.span) if self.source.is_embedded else r for r in found
            ]
            content.equations = [
                r for r in content.readings if r.system and is_nonlinear(r.system) and not is_definition(r)
            ]
            self.content = content
        return self.content

    def blocks(self) -> list[Block]:
        """Its nonlinear equations."""
        return self._placed(self.read().equations)

    def unread(self) -> list[Block]:
        """What seems to be a differential equation, and could not be read."""
        content = self.read()
        return self._placed(
            [each for each in content.readings if each.system is None and content.is_differential]
        )

    def _placed(self, readings: list[Reading]) -> list[Block]:
        text = "\n".join(self._lines[self.start : self.start + self.span.end_line + 1]) if readings else ""
        return [Block(self.start, text, reading) for reading in readings]

    def remarks(self) -> list[Notice]:
        """Why those were not read."""
        errors = (next((n for n in block.problems if n.severity == "error"), None) for block in self.unread())
        return list(filter(None, errors))

    def _guess(self) -> Notice:
        variables = ", ".join(self.source.space)
        return warning(self.span.before, f"The variables of space are taken to be {variables}, as nearby.")

    def _readings(self, content: Content) -> list[Reading]:
        source = self.source
        if len(source.text) > limits.DISPLAY_CHARACTERS:
            raise InputError(
                self.span, f"This display has more than {limits.DISPLAY_CHARACTERS:,} characters."
            )
        lines = [""] * source.line + (" " * source.column + source.text).split("\n")
        for number, column, statement in source.directives:
            lines[number] = (
                lines[number][:column].ljust(column) + statement + lines[number][column + len(statement) :]
            )
        spans = [
            Span(number, column, number, column + len(text)) for number, column, text in source.directives
        ]
        directives = foreign.Directives(spans, lines)

        def lookup(name: str) -> Macro | None:
            content.macros[name] = self._macros.get(name, self._version)
            return content.macros[name]

        content.is_differential = bool(re.search(r"\\(?!begin|end|label)[A-Za-z]|['_]", source.text))
        pieces = symbols(tokenize(source.text, source.line, source.column), lookup, source.lines_are_rows)
        spelling = "".join(piece.text for piece in leaves(pieces) if piece.kind not in ("label", "text"))
        is_undefined = any(
            piece.kind == "command" and piece.text not in relations.STANDARD for piece in leaves(pieces)
        )
        content.is_differential = "=" in spelling and bool(is_undefined or _DERIVATIVE.search(spelling))
        if source.is_embedded and "=" not in spelling:
            return []
        arranged = layout.arrange(pieces)
        signs = {1: "upper sign", -1: "lower sign"} if relations.has_double_sign(arranged.pieces) else {1: ""}
        found: list[Reading] = []
        for sign, title in signs.items():
            excerpt = relations.excerpt(arranged, lines, directives.names, sign)
            is_guessed = bool(source.space) and not excerpt.variables and not directives.rows
            excerpt.variables = excerpt.variables or source.space
            if is_guessed and excerpt.formulas:
                excerpt.formulas[0].notices.append(self._guess())
            for reading in foreign.readings(excerpt, directives, "latex", source.comment):
                found.append(_signed(_questioned(reading, source), title))
        return _distinct(found)


@lru_cache(maxsize=2048)
def _differentiated(source: str) -> frozenset[str]:
    """The letters under a dot or a derivative by time, at a glance."""
    return frozenset("".join(groups).lstrip("\\") for groups in _BY_TIME.findall(source))


def _space(display: Display, text: str) -> tuple[str, ...]:
    if not _LAPLACIAN.search(display.source) or _POINT.search(display.source):
        return ()
    near = _POINT.finditer(text, max(display.start - _NEARBY, 0), display.stop + _NEARBY)
    found = {("x", "y", "z") if point[1] else ("x", "y") for point in near}
    return found.pop() if len(found) == 1 else ()


def _questioned(reading: Reading, source: Source) -> Reading:
    """A paper may give in its prose, or in the next display, what a display leaves a constant."""
    if reading.system is None or not source.is_embedded:
        return reading
    names = [
        name for name in reading.inferred.parameters if name in _SELDOM_CONSTANT or name in source.varying
    ]
    places = {each.name: each.span for each in reversed(reading.occurrences)}
    top, notices = Span(0, source.column * (not source.line), 0, source.column * (not source.line)), []
    for name in (name for name in names if name in places):
        statements = f"functions {name}({', '.join(reading.system.variables)})", f"parameters {name}"
        fixes = (Fix(f"Add '{s}'", top, source.comment.format(f"{DIRECTIVE} {s}") + "\n") for s in statements)
        notices.append(warning(places[name], f"{name} is read as a constant, not as a function.", *fixes))
    return replace(reading, problems=(*reading.problems, *notices))


def _signed(reading: Reading, title: str) -> Reading:
    return replace(reading, name=f"{reading.name}, {title}" if reading.name else title) if title else reading


def _distinct(readings: list[Reading]) -> list[Reading]:
    """Once, what ± leaves the same."""
    found: dict[object, Reading] = {}
    for reading in readings:
        key = (reading.span, reading.system or reading.problems)
        if key in found:
            reading = replace(reading, name=re.sub("(, )?lower sign$", "", reading.name or "") or None)
        found[key] = reading
    return list(found.values())


class Fence:
    """A fenced `deq` block of a Markdown text. It has the interface of a Passage."""

    def __init__(self, start: int, text: str) -> None:
        self.start = start
        self.source = Source(text, 0, 0, (), "")
        self.content: Content | None = None

    @property
    def span(self) -> Span:
        text = self.source.text
        return Span(0, 0, text.count("\n"), len(text.rpartition("\n")[2]))

    def inherit(self, content: Content | None) -> None:
        self.content = content

    def read(self) -> Content:
        if self.content is None:
            blocks = fresh_blocks(self.source.text)
            self.content = Content([replace(b.reading, display=self.span.moved(-b.start)) for b in blocks])
        return self.content

    def blocks(self) -> list[Block]:
        pairs = zip(fresh_blocks(self.source.text), self.read().readings)
        return [Block(self.start + block.start, block.text, reading) for block, reading in pairs]

    def unread(self) -> list[Block]:
        return []

    def remarks(self) -> list[Notice]:
        return []
