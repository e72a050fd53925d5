"""Lines to tokens. Typographic characters are read as the plain ones that they stand for."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from painleve_lsp.syntax.source import Span
from painleve_lsp.syntax.vocabulary import ascii_name


class Token(NamedTuple):
    """`kind` is the operator itself, or a word. `glued` says that no space precedes the token."""

    kind: str
    text: str
    span: Span
    glued: bool


_SAME = {
    " ": "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u2061\u2062\u00ad",
    "-": "−–—‐‑‒﹣",
    "*": "·×⋅∙•∗",
    "/": "÷∕⁄",
    "'": "′’‘´ʹʼ",
    "″": '"”“ʺ',
    "^": "ˆ∧",
    "|": "∣│",
    "I": "ⅈ",
    "Δ": "∆",
}
_PLAIN = {character: plain for plain, characters in _SAME.items() for character in characters}
# Capitals of other alphabets that cannot be told from Latin ones.
_PLAIN |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX"))
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_RAISED_LETTERS = "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ"
_LOWERED = "₀-₉ₐ-ₜᵢ-ᵥⱼ"
_PRIMES = {"'": 1, "″": 2, "‴": 3, "⁗": 4}
_DOTS = {"\u0307": 1, "\u0308": 2, "\u20db": 3, "\u20dc": 4}
_BARS = "\u0304\u0305"
_GREEK = "α-ωΓΔΘΛΞΠΣΥΦΨΩ"
_MARKED = "ĀāĒēŌōŪūȲȳḠḡȦȧḂḃĊċḊḋĖėḞḟĠġḢḣṀṁṄṅṖṗṘṙṠṡṪṫẆẇẊẋẎẏŻżẌẍŸÿÜüẄẅ"
_SUBSCRIPT = rf"(?:_[A-Za-z0-9]+|_[{_GREEK}]+|_\{{[A-Za-z0-9{_GREEK}, +-]+\}}|[{_LOWERED}][{_LOWERED}₊₋]*)"
_ACCENTED = rf"(?:[{_MARKED}]|[A-Za-z{_GREEK}][{_BARS}{''.join(_DOTS)}])"
_STEM = rf"(?:[A-Za-z](?:(?!{_ACCENTED})[A-Za-z0-9ﬀ-ﬄ])*|[{_GREEK}][0-9]*(?:bar)?)"
_TOKEN = re.compile(
    rf"""(\s*)(?:
      (?P<accented>{_ACCENTED}[0-9]*{_SUBSCRIPT}*)
    | (?P<name>{_STEM}{_SUBSCRIPT}*)
    | (?P<number>(?:[0-9]*\.[0-9]+|1(?=[eE][0-9]))(?:[eE][+-]?[0-9]+)?
        | [0-9]+(?:[eE][+-][0-9]+|\.(?=\s*[-+*/)]))?)
    | (?P<operator>\*\*|==|!=|:=|[-+*/^=,;()\[\]{{}}|∂√.≠])
    | (?P<prime>['″‴⁗]+|⁽[{_RAISED}]{{1,3}}⁾)
    | (?P<subscript>{_SUBSCRIPT})
    | (?P<exponent>[⁻⁺{_RAISED}]{{0,9}}[{_RAISED_LETTERS}][⁻⁺{_RAISED}{_RAISED_LETTERS}]*)
    | (?P<raised>[⁻⁺]?[{_RAISED}]+)
    | (?P<fraction>[¼-¾⅐-⅞])
    | (?P<weierstrass>℘'?)
    | (?P<nabla>∇)
    | (?P<backslash>\\(?=\s*$))
    | (?P<bad>\\[A-Za-z]+|\S)
    )""",
    re.VERBOSE,
)
_OPERATORS = {"**": "^", "==": "=", "≠": "!="}
_LOWERED_RUN = re.compile(rf"[{_LOWERED}₊₋]+")


@lru_cache(maxsize=4096)
def _plain_character(character: str) -> str:
    if character in _PLAIN:
        return _PLAIN[character]
    if unicodedata.decomposition(character).startswith(("<super>", "<sub>", "<circle>")):
        return character
    normal = unicodedata.normalize("NFKC", character)
    return _PLAIN.get(normal, normal) if len(normal) == 1 else character


def plain_characters(text: str) -> str:
    """The text with one plain character for each typographic one, so that columns do not move."""
    return text if text.isascii() else "".join(map(_plain_character, text))


def _spelling(text: str) -> str:
    """A name or subscript in ASCII. Braces stay only where they mean something: `u_{5x}`, `u_{n+1}`."""
    if not text.isascii():
        text = _LOWERED_RUN.sub(lambda run: "_{" + run[0] + "}", text)
        text = ascii_name(text).replace("−", "-")
    if "{" in text:
        text = re.sub(r"\{([A-Za-z]+|[A-Za-z]*[0-9]+)\}", r"\1", text.replace(" ", ""))
    return text


def _accented(text: str, span: Span, glued: bool) -> list[Token]:
    """`Ā` is `Abar`, and each dot of `ẍ` is a derivative by t."""
    letter, accent, *rest = list(unicodedata.normalize("NFD", text))
    digits, mark, subscripts = _spelling("".join(rest)).partition("_")
    stem = _spelling(letter) + digits
    if accent in _BARS:
        return [Token("name", f"{stem}bar{mark}{subscripts}", span, glued)]
    return [Token("name", f"{stem}{mark}{subscripts}_{'t' * _DOTS[accent]}", span, glued)]


def _special(kind: str, text: str, span: Span, glued: bool) -> list[Token]:
    if kind == "accented":
        return _accented(text, span, glued)
    if kind == "exponent":
        letters = re.sub("([a-z])", r"\1 ", unicodedata.normalize("NFKC", text))
        return [token._replace(span=span) for token in tokenize(f"^({letters})")]
    if kind == "nabla":
        return [Token("name", kind, span, glued)]
    if kind == "weierstrass":
        return [Token("name", "wp" + "p" * (len(text) - 1), span, glued)]
    if kind == "fraction":
        return [Token("number", unicodedata.normalize("NFKC", text).replace("⁄", "/"), span, glued)]
    if kind == "raised":
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
    elif kind == "subscript":
        text = _spelling(text)[1:]
    elif kind == "prime":
        raised = text[0] == "⁽"
        text = unicodedata.normalize("NFKC", text[1:-1]) if raised else str(sum(_PRIMES[c] for c in text))
    return [Token(kind, text, span, glued)]


def tokenize(line: str, number: int = 0) -> list[Token]:
    """The tokens of one line. A character that means nothing is a token of kind `bad`."""
    tokens: list[Token] = []
    for match in _TOKEN.finditer(plain_characters(line.partition("#")[0]).rstrip()):
        kind = match.lastgroup or "bad"
        text = match[kind]
        start, end = match.span(kind)
        span = Span(number, start, number, end)
        glued = bool(tokens) and not match[1]
        if kind == "name":
            tokens.append(Token(kind, _spelling(text), span, glued))
        elif kind == "operator":
            tokens.append(Token(_OPERATORS.get(text, text), text, span, glued))
        else:
            tokens += _special(kind, text, span, glued)
    return tokens
