"""The macros that a paper defines, and their expansion within bounds."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from painleve_lsp.syntax import limits
from painleve_lsp.syntax.lexer import plain_characters
from painleve_lsp.syntax.source import InputError, Span, cover

_TOKEN = re.compile(r"%.*|\\[A-Za-z]+|\\.?|#[1-9]|\s+|.")
# Before a command, this says that it has its standard meaning, whatever the paper has made of it since.
FROZEN = "\0"


class Token(NamedTuple):
    text: str
    span: Span


class Macro(NamedTuple):
    """`default` is that of an optional first argument. `arity` is None for arguments with delimiters."""

    body: str
    arity: int | None = 0
    default: str | None = None


Lookup: TypeAlias = Callable[[str], Macro | None]


class Macros:
    """Every definition of a paper, so that each display sees those before it. `version` counts them.

    `digests` has a hash for each version, of the definitions up to it.
    """

    def __init__(self) -> None:
        self.version = 0
        self.digests = [0]
        self._history: dict[str, list[tuple[int, Macro]]] = {}
        self._recent: list[tuple[str, Macro]] = []

    def take_recent(self) -> list[tuple[str, Macro]]:
        """The definitions since the last call."""
        recent, self._recent = self._recent, []
        return recent

    def define(self, name: str, macro: Macro) -> None:
        self.version += 1
        self.digests.append(hash((self.digests[-1], name, macro)))
        self._recent.append((name, macro))
        self._history.setdefault(name, []).append((self.version, macro))

    def get(self, name: str, version: int | None = None) -> Macro | None:
        history = self._history.get(name)
        if history is None or version is None:
            return history[-1][1] if history else None
        known = bisect_right(history, version, key=lambda entry: entry[0])
        return history[known - 1][1] if known else None


def tokenize(source: str, line: int = 0, column: int = 0) -> list[Token]:
    """As TeX does. Each line's end is a token, and any other white space is one space."""
    tokens = []
    for number, row in enumerate(plain_characters(source).split("\n"), line):
        shift = column if number == line else 0
        for match in _TOKEN.finditer(row):
            text = " " if match[0].isspace() else match[0]
            if text[0] != "%":
                tokens.append(Token(text, Span(number, match.start() + shift, number, match.end() + shift)))
        tokens.append(Token("\n", Span(number, len(row) + shift, number, len(row) + shift)))
    return tokens[:-1]


class Expander:
    """Gives the tokens of one display. What a macro adds has the span of its call."""

    def __init__(self, tokens: list[Token], lookup: Lookup) -> None:
        self._pending = tokens[::-1]
        self._lookup = lookup
        self._redefined: set[str] = set()
        self._allowance = limits.MACRO_TOKENS
        self.last = tokens[0].span if tokens else Span(0, 0, 0, 0)

    def next(self) -> Token | None:
        """The next token that is no macro."""
        while self._pending:
            token = self._pop()
            if token.text[0] == FROZEN:
                return Token(token.text[1:] or " ", token.span)
            if token.text[0] != "\\" or not self.expand(token.text, token):
                return token
        return None

    def expand(self, name: str, call: Token) -> bool:
        """Replace a call by the macro's body, if there is such a macro."""
        if name in self._redefined:
            raise InputError(call.span, f"{name} is redefined by a macro, which is not followed.")
        macro = self._lookup(name)
        if macro is None:
            return False
        if macro.arity is None:
            raise InputError(call.span, f"{name} has delimited arguments, which are not read.")
        arguments = []
        if macro.default is not None:
            given = self.optional()
            arguments.append(self.written(macro.default, call.span) if given is None else given)
        arguments += [self.argument(call) for _ in range(macro.arity - len(arguments))]
        self.insert(macro.body, arguments, call)
        return True

    def pass_definition(self, definer: Token) -> None:
        """Skip one that a macro makes, such as that of an equation's number."""
        self._redefined.add(spelling(self.argument(definer)))
        self.accept("=")
        self.optional()
        while self.peek().startswith("#"):
            self.argument(definer)
        self.argument(definer)

    def written(self, text: str, span: Span) -> list[Token]:
        texts = _TOKEN.findall(plain_characters(text.lstrip(FROZEN)))
        frozen = FROZEN * text.startswith(FROZEN)
        return [Token(" " if each.isspace() else frozen + each, span) for each in texts if each[0] != "%"]

    def insert(self, body: str, arguments: Sequence[list[Token]], call: Token) -> None:
        """Go on with the body, in which #1 stands for the first argument."""
        values = {f"#{number}": argument for number, argument in enumerate(arguments, 1)}
        parts = [values.get(token.text, [token]) for token in self.written(body, cover(call.span, self.last))]
        self._allowance -= 1 + sum(map(len, parts)) + sum(map(len, arguments))
        if self._allowance < 0:
            message = f"The macros here expand without end, or to more than {limits.MACRO_TOKENS:,} tokens."
            raise InputError(call.span, message)
        self._pending += [token for part in parts for token in part][::-1]

    def _pop(self) -> Token:
        token = self._pending.pop()
        self.last = token.span
        return token

    def peek(self) -> str:
        """The next token other than a space, unexpanded."""
        return next((token.text for token in reversed(self._pending) if not token.text.isspace()), "")

    def accept(self, text: str) -> bool:
        found = self.peek() == text
        while found and self._pop().text != text:
            pass
        return found

    def argument(self, call: Token) -> list[Token]:
        if self.accept("{"):
            return self._until("}")
        if self.peek() in ("", "}"):
            raise InputError(call.span, f"{call.text} lacks an argument.")
        while (token := self._pop()).text.isspace():
            pass
        return [token]

    def optional(self) -> list[Token] | None:
        return self._until("]") if self.accept("[") else None

    def _until(self, closer: str) -> list[Token]:
        opening, depth = self.last, 0
        tokens: list[Token] = []
        while self._pending:
            token = self._pop()
            if token.text == closer and depth == 0:
                return tokens
            depth += (token.text == "{") - (token.text == "}")
            tokens.append(token)
        raise InputError(opening, f"Unbalanced bracket: no '{closer}' closes this one.")


def spelling(tokens: list[Token]) -> str:
    return "".join(token.text for token in tokens).strip()
