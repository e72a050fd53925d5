"""A position in the tokens of one statement, and the messages for what is not expected there."""

from __future__ import annotations

import unicodedata

from painleve_lsp.syntax import limits
from painleve_lsp.syntax.lexer import Token
from painleve_lsp.syntax.source import Fix, InputError, Notice, excerpt, shorten, write
from painleve_lsp.syntax.tree import Word

CLOSERS = {"(": ")", "[": "]", "{": "}"}
_LOOKALIKES = dict(zip("аеорсухіАВЕКМНОРСТХ", "aeopcyxiABEKMHOPCTX"))


class Cursor:
    def __init__(self, tokens: list[Token], lines: list[str], notices: list[Notice]) -> None:
        self.tokens = [*tokens, Token("end", "", tokens[-1].span.after, False)]
        self.lines = lines
        self.notices = notices
        self.position = 0
        self.token = self.tokens[0]

    @property
    def previous(self) -> Token:
        return self.tokens[max(self.position - 1, 0)]

    def peek(self, ahead: int = 1) -> Token:
        return self.tokens[min(self.position + ahead, len(self.tokens) - 1)]

    def advance(self) -> Token:
        token = self.token
        if token.kind != "end":
            self.position += 1
            self.token = self.tokens[self.position]
        return token

    def accept(self, kind: str) -> bool:
        found = self.token.kind == kind
        if found:
            self.advance()
        return found

    def expect(self, kind: str, wanted: str) -> Token:
        if self.token.kind != kind:
            raise self.unexpected(wanted)
        return self.advance()

    def word(self, wanted: str = "a name") -> Word:
        token = self.expect("name", wanted)
        if len(token.text) > limits.NAME_CHARACTERS:
            raise InputError(token.span, f"This name is longer than {limits.NAME_CHARACTERS} characters.")
        return Word(token.span, token.text)

    def count(self, wanted: str) -> int:
        """The order of a derivative, or the size of a shift."""
        token = self.token
        if token.kind not in ("number", "raised", "prime") or not token.text.isdigit():
            raise self.unexpected(wanted)
        if len(token.text) > 9 or int(token.text) > limits.ORDER:
            raise InputError(token.span, f"The order of a derivative or shift is limited to {limits.ORDER}.")
        return int(self.advance().text)

    def close(self, opener: Token) -> Token:
        closer = CLOSERS.get(opener.kind, opener.kind)
        token = self.token
        if token.kind == closer:
            return self.advance()
        if token.kind in CLOSERS.values() and opener.kind != "|":
            message = f"Unbalanced bracket: '{opener.kind}' is closed by '{token.kind}'."
            raise InputError(token.span, message, write(token.span, closer))
        if token.kind in ("end", "=", "!=", "where", *CLOSERS.values()):
            fix = Fix(f"Insert '{closer}'", self.previous.span.after, closer)
            raise InputError(opener.span, f"Unbalanced bracket: this '{opener.kind}' is never closed.", fix)
        raise self.unexpected(f"an operator or '{closer}'")

    def unexpected(self, wanted: str) -> InputError:
        token, previous = self.token, self.previous
        if token.kind == "bad":
            return _bad_character(token)
        if token.kind == "end":
            after = shorten(excerpt(self.lines, previous.span))
            return InputError(previous.span, f"Expected {wanted} after '{after}'.")
        found = shorten(excerpt(self.lines, token.span))
        if token.kind in CLOSERS.values() and self._unopened():
            fix = Fix(f"Remove '{found}'", token.span, "")
            return InputError(token.span, f"Unbalanced bracket: this '{found}' closes nothing.", fix)
        return InputError(token.span, f"Expected {wanted}, but found '{found}'.")

    def _unopened(self) -> bool:
        kinds = [token.kind for token in self.tokens[: self.position]]
        return sum(map(kinds.count, CLOSERS)) <= sum(map(kinds.count, CLOSERS.values()))


def _bad_character(token: Token) -> InputError:
    text, span = token.text, token.span
    if len(text) > 1:
        return InputError(
            span, f"'{shorten(text)}' is a LaTeX command, which an equation file does not take."
        )
    if text == "\ufffd":
        return InputError(span, "This character could not be decoded: save the file as UTF-8.")
    if text == "\x1b":
        return InputError(span, "This is a terminal's colour code: copy the text without its colours.")
    if text == "_":
        return InputError(span, "Expected a subscript after '_', as in u_x, u_{5x} or omega_1.")
    if text in "<>≤≥":
        return InputError(span, "Inequalities are not supported: only '=', and '!=' after assume.")
    if text in "±∓":
        return InputError(span, f"Choose one sign for '{text}'.", write(span, "+"), write(span, "-"))
    if text == "%":
        return InputError(span, "Unexpected character '%': a comment starts with '#'.", write(span, "#"))
    shown = f"'{text}'" if text.isprintable() else f"U+{ord(text):04X}"
    if not text.isascii() and (name := unicodedata.name(text, "")):
        shown += f" ({name.lower()})"
    if "\u00a1" <= text <= "\u00ff":
        shown += "; if another was typed, save the file as UTF-8"
    fix = write(span, _LOOKALIKES[text]) if text in _LOOKALIKES else Fix("Remove it", span, "")
    return InputError(span, f"Unexpected character {shown}.", fix)
