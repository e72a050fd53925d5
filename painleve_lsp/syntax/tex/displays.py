"""Finds the displays of a paper, and the macros that each can use, in one pass over its text."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from painleve_lsp.syntax import limits
from painleve_lsp.syntax.tex.definitions import DEFINERS, argument_at, define
from painleve_lsp.syntax.tex.macros import Macros
from painleve_lsp.syntax.vocabulary import DIRECTIVE

# The text of the file that `\input` or `\usepackage` names, if it may be read.
Files: TypeAlias = Callable[[str], str | None]

_NAMES = "equation|x?align(?:at)?|gather|multline|(?:IEEE)?eqnarray|displaymath|flalign|dmath|empheq"
_NAMES += "|(?:sub)?numcases"
_BEGIN = re.compile(rf"\\begin\s*\{{(?:{_NAMES})\*?\}}|(?<!\\)\\\[|\$\$")
_END = re.compile(rf"\\end\s*\{{(?:{_NAMES})\*?\}}|(?<!\\)\\\]|\$\$")
_MARK = re.compile(r"%.*|\\(?:begin|end)\s*\{[A-Za-z*]{1,30}\}|\\[A-Za-z]+|\\.|\$\$?|\n[^\S\n]*(?=\n)")
_VERBATIM = re.compile(r"\\begin\{((?:[vV]erbatim|lstlisting|minted|comment|alltt|filecontents|pycode)\*?)\}")
_VERB = re.compile(r"\*?([^A-Za-z\s])[^\n]{0,500}?\1")
_CONDITIONAL = re.compile(r"%.*|\\(?:if(?!f\b|thenelse)[a-zA-Z]*|fi\b|else\b)|\\.")
_FILE = re.compile(r"(?:\[[^\]]{0,200}\])?\s*(?:\{([^{}]{1,500})\}|([\w./-]+))")
_INCLUDERS = {r"\input": ".tex", r"\include": ".tex", r"\usepackage": ".sty", r"\RequirePackage": ".sty"}
_CONTROL = re.compile(r"\\[A-Za-z]+")


class Display(NamedTuple):
    """Offsets in the text. `body` is past the opening delimiter; `version` is that of the macros.

    `source` is the text from `start` to `stop`, with any definition in it blanked out. `directives`
    are the statements in comments since the last display.
    """

    start: int
    body: int
    stop: int
    source: str
    version: int
    directives: tuple[tuple[int, int], ...] = ()


@dataclass
class Scan:
    displays: list[Display] = field(default_factory=list)
    inline: list[Display] = field(default_factory=list)
    macros: Macros = field(default_factory=Macros)
    definitions: list[tuple[int, int]] = field(default_factory=list)


def blanked(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def scan(text: str, files: Files | None = None, preamble: str = "", prose_has_comments: bool = True) -> Scan:
    """`preamble` is another text, whose macros this one may use."""
    shared = _Shared(files)
    _Scanner(preamble, shared, True).run()
    return _Scanner(text, shared, prose_has_comments).run()


def paragraphs(text: str, found: Scan) -> list[Display]:
    """The paragraphs of a text without displays, as if each were one."""
    parts, end = [], 0
    for first, last in found.definitions:
        parts += [text[end:first], blanked(text[first:last])]
        end = last
    text = "".join(parts) + text[end:]
    displays = []
    for match in re.finditer(r"\S.*(?:\n[^\S\n]*\S.*)*", text):
        start, stop = match.span()
        marks = re.finditer(rf"%[% ]*{DIRECTIVE}(.*)", match[0])
        directives = tuple((start + mark.start(1), start + mark.end(1)) for mark in marks)
        displays.append(
            Display(start, start, stop, match[0], found.macros.version, directives[: limits.NOTICES])
        )
    return displays


@dataclass
class _Shared:
    """What a paper and the files that it includes have in common."""

    files: Files | None
    macros: Macros = field(default_factory=Macros)
    included: set[str] = field(default_factory=set)
    # For each macro that opens or closes a display: whether it does the one, and the other.
    delimiters: dict[str, tuple[bool, bool]] = field(default_factory=dict)


class _Scanner:
    def __init__(self, text: str, shared: _Shared, prose_has_comments: bool) -> None:
        self.text = text
        self.shared = shared
        self.prose_has_comments = prose_has_comments
        self.found = Scan(macros=shared.macros)
        self.position = 0
        self.opener: re.Match[str] | None = None
        self.inline: int | None = None
        self.directives: list[tuple[int, int]] = []

    def run(self) -> Scan:
        while mark := _MARK.search(self.text, self.position):
            self.position = mark.end()
            first = mark[0][0]
            if first == "\\":
                self.command(mark)
            elif first == "$":
                self.dollars(mark)
            elif first == "%":
                self.comment(mark)
            else:
                self.inline = None
                if self.opener and self.opener[0] in ("$$", r"\["):
                    self.close(mark.start())
        self.close(len(self.text))
        return self.found

    def comment(self, mark: re.Match[str]) -> None:
        statement = mark[0].lstrip("% ")
        if statement.startswith(DIRECTIVE):
            self.directives.append((mark.end() - len(statement) + len(DIRECTIVE), mark.end()))
        elif not (self.prose_has_comments or self.opener):
            self.position = mark.start() + 1

    def dollars(self, mark: re.Match[str]) -> None:
        if self.opener:
            if mark[0] == "$$":
                self.close(mark.end())
        elif mark[0] == "$$" and (self.inline is None or not self.prose_has_comments):
            self.opener, self.inline = mark, None
        else:
            self.position = mark.start() + 1
            self.toggle_inline(mark.start())

    def toggle_inline(self, start: int) -> None:
        if self.inline is None:
            self.inline = start
        else:
            self.found.inline.append(self.display(self.inline, self.inline + 1, self.position))
            self.inline = None

    def command(self, mark: re.Match[str]) -> None:
        name = mark[0]
        if name[1:2] in "be":
            name = "".join(name.split())
        if name in self.shared.delimiters:
            self.delimit(mark, *self.shared.delimiters[name])
        elif name in DEFINERS:
            self.definition(mark)
        elif name.startswith((r"\begin{", r"\end{", r"\[", r"\]")):
            if verbatim := _VERBATIM.match(name):
                stop = self.text.find(rf"\end{{{verbatim[1]}}}", self.position)
                self.position = len(self.text) if stop < 0 else stop
            elif name == r"\end{document}":
                self.close(mark.start())
                self.position = len(self.text)
            else:
                self.delimit(mark, bool(_BEGIN.match(name)), bool(_END.match(name)))
        elif name in (r"\(", r"\)") and not self.opener:
            self.toggle_inline(mark.start())
        elif name in (r"\verb", r"\lstinline") and (verb := _VERB.match(self.text, self.position)):
            self.position = verb.end()
        elif name == r"\iffalse":
            self.skip_conditional()
        elif name in _INCLUDERS and (named := _FILE.match(self.text, self.position)):
            self.include((named[1] or named[2]).split(","), _INCLUDERS[name])

    def delimit(self, mark: re.Match[str], opens: bool, closes: bool) -> None:
        macro = self.shared.macros.get(mark[0])
        if opens and closes and macro and macro.arity:
            self.skip_arguments(macro.arity)
            self.close(mark.start())
            self.add(self.display(mark.start(), mark.start(), self.position))
        elif closes and self.opener:
            self.skip_arguments((macro and macro.arity) or 0)
            self.close(self.position)
        elif opens and not (self.opener and self.opener[0] in ("$$", r"\[") and mark[0] != r"\["):
            self.close(mark.start())
            self.opener, self.inline = mark, None

    def skip_arguments(self, count: int) -> None:
        for _ in range(count):
            self.position = (argument_at(self.text, self.position) or ("", self.position))[1]

    def definition(self, mark: re.Match[str]) -> None:
        macros, delimiters = self.shared.macros, self.shared.delimiters
        self.position = define(mark[0], self.text, self.position, macros)
        self.found.definitions.append((mark.start(), self.position))
        for name, macro in macros.take_recent():
            used = [delimiters[word] for word in _CONTROL.findall(macro.body) if word in delimiters]
            opens = bool(_BEGIN.search(macro.body)) or any(each[0] for each in used)
            closes = bool(_END.search(macro.body)) or any(each[1] for each in used)
            delimiters.pop(name, None)
            if opens or closes:
                delimiters[name] = (opens, closes)

    def skip_conditional(self) -> None:
        depth = 1
        for word in _CONDITIONAL.finditer(self.text, self.position):
            depth += word[0].startswith(r"\if") - (word[0] == r"\fi")
            if depth == 0 or (depth == 1 and word[0] == r"\else"):
                self.position = word.end()
                return
        self.position = len(self.text)

    def include(self, names: list[str], suffix: str) -> None:
        shared = self.shared
        for name in map(str.strip, names):
            name += "" if name.endswith((".tex", ".sty", ".def")) else suffix
            if shared.files and name not in shared.included and len(shared.included) < limits.INCLUDED_FILES:
                shared.included.add(name)
                _Scanner(shared.files(name) or "", shared, True).run()

    def close(self, stop: int) -> None:
        if self.opener:
            self.add(self.display(self.opener.start(), self.opener.end(), stop))
        self.opener = None

    def add(self, display: Display) -> None:
        self.found.displays.append(display)
        self.directives.clear()

    def display(self, start: int, body: int, stop: int) -> Display:
        parts, end = [], stop
        for first, last in reversed(self.found.definitions):
            if first < start:
                break
            parts += [self.text[last:end], blanked(self.text[first:last])]
            end = first
        source = self.text[start:end] + "".join(reversed(parts))
        directives = tuple(self.directives[-limits.NOTICES :])
        return Display(start, body, stop, source, self.shared.macros.version, directives)
