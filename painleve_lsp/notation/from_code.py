"""The statements of a Mathematica, Maple or SymPy text: which are relations, and which only serve them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from painleve_lsp.notation.code_expressions import Translator, point_error, symbol_name
from painleve_lsp.notation.export import DIRECTIVE
from painleve_lsp.notation.foreign import (
    Draft,
    Item,
    Piece,
    UnreadableError,
    continues,
    is_group,
    is_operator,
    nest,
    separate,
)
from painleve_lsp.syntax.lexer import plain_characters

_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
_TAIL = r"""| (?P<string>"[^"\n]*"%s) | (?P<newline>\n)
    | (?P<operator>\*\*|===?|:=|&&|@@|->|/\.(?![0-9])|//|\S)"""
_SCRIPT = rf"\\\n | (?P<comment>\#.*) | (?P<number>{_DECIMAL}(?:[eE][+-]?[0-9]+)?) | (?P<name>[^\W\d]\w*)"
_TOKENS = {
    "mathematica": rf"""(?P<comment>\(\*(?s:.*?)(?:\*\)|\Z)) | (?P<number>{_DECIMAL}(?:\*\^-?[0-9]+)?)
        | (?P<name>\\\[[A-Za-z]+\]|[^\W\d_][^\W_]*\$?)"""
    + _TAIL % "",
    "maple": _SCRIPT + _TAIL % "",
    "sympy": _SCRIPT + _TAIL % r"|'[^'\n]*'",
}
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_SKIPPED = frozenset(
    [
        "import",
        "from",
        "print",
        "pprint",
        "display",
        "init_printing",
        "restart",
        "with",
        "declare",
        "Clear",
        "ClearAll",
        "Needs",
        "Print",
    ]
)
_WRAPPERS = frozenset(
    ["DSolve", "DSolveValue", "NDSolve", "RSolve", "PainleveTest", "List", "dsolve", "pdsolve", "rsolve"]
)
_DECLARERS = frozenset(("symbols", "Symbol", "Function", "var", "IndexedBase", "dynamicsymbols"))


def _tokens(text: str, notation: str) -> Iterator[Piece]:
    plain = "".join('"' if c == '"' else p for c, p in zip(text, plain_characters(text)))
    for match in re.finditer(_TOKENS[notation], plain, re.VERBOSE):
        kind, found = match.lastgroup, match[0]
        if kind == "comment":
            found = text[match.start() : match.end()].removeprefix("(*").removesuffix("*)").strip("# \t")
        elif found in ("\\[Equal]", "\uf431"):
            kind, found = "operator", "=="
        if kind is not None:
            yield Piece(kind, found[1:-1] if kind == "string" else found, *match.span())


def _paragraphs(pieces: list[Piece]) -> list[list[list[Piece]]]:
    """Paragraphs of statements. A directive is a statement of one piece."""
    paragraphs: list[list[list[Piece]]] = [[]]
    row: list[Piece] = []
    open_ended, blank = False, False
    for piece in [*pieces, Piece("newline", "", 0, 0)]:
        if piece.kind == "comment":
            if piece.text.startswith(DIRECTIVE):
                paragraphs[-1].append([piece])
        elif piece.kind == "newline" or is_operator(piece, ";", ":"):
            statements = paragraphs[-1]
            if row and open_ended and statements and continues(statements[-1], row):
                statements[-1] += row
            elif row:
                statements.append(row)
            elif blank and piece.kind == "newline":
                paragraphs.append([])
            open_ended, row = piece.kind == "newline" and bool(row), []
        else:
            row.append(piece)
        blank = piece.kind == "newline"
    return [paragraph for paragraph in paragraphs if paragraph]


def _names(pieces: list[Piece]) -> Iterator[str]:
    for piece in pieces:
        yield from _names(piece.inside) if piece.kind == "group" else [piece.text] * (piece.kind == "name")


class _Reader:
    def __init__(self, notation: str) -> None:
        self.translator = Translator(notation)
        self.assigned: set[str] = set()
        self.lets: dict[str, list[Piece]] = {}
        self.used: Counter[str] = Counter()

    def assignment(self, statement: list[Piece]) -> tuple[str | None, list[Piece]]:
        signs = (":=",) if self.translator.notation == "maple" else ("=", ":=")
        if len(statement) > 2 and statement[0].kind == "name" and is_operator(statement[1], *signs):
            return statement[0].text, statement[2:]
        return None, statement

    def members(self, pieces: list[Piece]) -> list[list[Piece]]:
        """The relations of a list, of a conjunction, or of a call to a solver."""
        parts = separate(pieces, ",", "&&")
        if len(parts) != 1:
            return [member for part in parts for member in self.members(part)]
        last = parts[0][-1]
        if last.kind == "group" and len(parts[0]) in (2, 4) and parts[0][-2].text in _WRAPPERS:
            inside = separate(last.inside, ",")
            chosen = inside if parts[0][-2].text == "List" else inside[:1]
            return [member for part in chosen for member in self.members(part)]
        return self.members(last.inside) if len(parts[0]) == 1 and last.kind == "group" else parts

    def declaration(self, statement: list[Piece]) -> bool:
        """Takes note of `x, t = symbols("x t")` or `u = Function("u")(x, t)`."""
        translator = self.translator
        texts = [piece.text for piece in statement]
        if translator.notation != "sympy":
            return False
        targets = list(_names(statement[: texts.index("=")])) if "=" in texts else []
        value = statement[texts.index("=") + 1 :] if targets else statement
        value = value[2:] if len(value) > 2 and is_operator(value[1], ".") else value
        if not value or not all(is_group(piece, "(") for piece in value[1:]) or len(value) == 1:
            return False
        rebound = targets == [value[0].text]
        if value[0].text not in _DECLARERS and not rebound:
            return False
        translator.symbols.update(targets)
        if len(value) == 3 or rebound or value[0].text == "dynamicsymbols":
            arguments = tuple(map(symbol_name, _names(value[-1].inside))) or ("t",)
            translator.bound.update(dict.fromkeys(map(symbol_name, targets), arguments))
        return True

    def statement(self, statement: list[Piece], draft: Draft) -> None:
        if statement[0].kind == "comment":
            draft.items.append(
                Item("directive", statement[0].text.removeprefix(DIRECTIVE).strip(), statement[0].start)
            )
            return
        if statement[0].text in _SKIPPED or self.declaration(statement):
            return
        target, value = self.assignment(statement)
        members = [part for part in self.members(value) if len(part) > 1 or part[0].text not in self.assigned]
        if target is not None:
            self.assigned.add(target)
            constant = not any(piece.kind == "group" or piece.text in ("=", "==") for piece in value)
            if len(members) == 1 and (self.used[target] or constant):
                self.lets[target] = value
                return
        for member in members:
            text = self.translator.text(member)
            draft.items.append(Item("relation", text if " = " in text else f"{text} = 0", member[0].start))

    def add_lets(self, draft: Draft, start: int) -> None:
        """The assignments that the relations need, wherever in the text they stand."""
        done: set[str] = set()
        while needed := [name for name in self.lets if symbol_name(name) in draft.constants - done]:
            for name in needed:
                done.add(symbol_name(name))
                value = self.translator.text(self.lets[name])
                if draft.differentiated.pop(symbol_name(name), None) is not None:
                    for function in draft.signatures.keys() & set(re.findall(r"\w+", value)):
                        draft.differentiated.setdefault(function, set())
                draft.items.insert(0, Item("let", f"let {symbol_name(name)} = {value}", start))
        draft.constants -= done


def drafts(text: str, notation: str) -> list[Draft]:
    """Each paragraph with a relation is a block."""
    paragraphs = _paragraphs(nest(_tokens(text, notation), _CLOSERS))
    reader = _Reader(notation)
    for statement in (statement for paragraph in paragraphs for statement in paragraph):
        if statement[0].text not in _SKIPPED:
            members = reader.members(reader.assignment(statement)[1])
            reader.used.update(name for member in members if len(member) > 1 for name in _names(member))
    found = [Draft()]
    for paragraph in paragraphs:
        draft = reader.translator.draft = found[-1]
        reader.translator.points.clear()
        for statement in paragraph:
            try:
                reader.statement(statement, draft)
            except UnreadableError as error:
                draft.errors.append(error)
        relations = [item for item in draft.items if item.kind == "relation"]
        if relations or draft.errors:
            found.append(Draft())
            try:
                reader.add_lets(draft, draft.items[0].start if draft.items else 0)
            except UnreadableError as error:
                draft.errors.append(error)
            points = reader.translator.points
            draft.errors += [point_error(piece) for name, piece in points.items() if name in draft.signatures]
    return found[:-1]
