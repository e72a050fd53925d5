r"""Reads `\newcommand`, `\def` and their kin from the text of a paper."""

from __future__ import annotations

import re

from painleve_lsp.syntax import limits
from painleve_lsp.syntax.tex.macros import FROZEN, Macro, Macros

_COMMANDS = ("newcommand", "renewcommand", "providecommand", "DeclareRobustCommand", "newrobustcmd")
_DEFS = ("def", "gdef", "edef", "xdef")
_XPARSE = tuple(f"{verb}DocumentCommand" for verb in ("New", "Renew", "Provide", "Declare"))
_ENVIRONMENTS = ("newenvironment", "renewenvironment")
_OTHERS = ("let", "DeclareMathOperator", "DeclarePairedDelimiter")
DEFINERS = frozenset("\\" + name for name in (*_COMMANDS, *_DEFS, *_XPARSE, *_ENVIRONMENTS, *_OTHERS))

_GAP = r"(?:\s|%.*\n){0,200}+"
_CONTROL = r"\\(?:[A-Za-z@]+|.)"
_NAME = re.compile(rf"\*?{_GAP}(?:\{{\s*({_CONTROL}|[A-Za-z*]+)\s*\}}|({_CONTROL}))")
_OPTIONS = re.compile(rf"(?:{_GAP}\[\s*([0-9])\s*\](?:{_GAP}\[([^\]]{{0,200}})\])?)?")
_PARAMETERS = re.compile(r"[^{}\n]{0,80}")
_OPENING = re.compile(rf"{_GAP}=?\s?(\{{|{_CONTROL}|\S)")
_BRACE = re.compile(r"\\.|%.*|[{}]")
_LONGEST_BODY = 5_000


def argument_at(text: str, position: int) -> tuple[str, int] | None:
    """The group or the single token there, and where it stops."""
    opening = _OPENING.match(text, position)
    if opening is None or opening[1] != "{":
        return (opening[1], opening.end()) if opening else None
    depth = 1
    for brace in _BRACE.finditer(text, opening.end(), opening.end() + _LONGEST_BODY):
        depth += (brace[0] == "{") - (brace[0] == "}")
        if depth == 0:
            return text[opening.end() : brace.start()], brace.end()
        if depth > limits.NESTING:
            break
    return None


def define(definer: str, text: str, position: int, macros: Macros) -> int:
    r"""Enter the definition that follows `definer`, and return where it stops.

    An environment `E` is entered as the two macros `\begin{E}` and `\end{E}`.
    """
    named = _NAME.match(text, position)
    if named is None:
        return position
    kind, name, position = definer[1:], named[1] or named[2], named.end()
    count: int | None = 0
    default = None
    if kind in _DEFS and (parameters := _PARAMETERS.match(text, position)):
        written, position = parameters[0].strip(), parameters.end()
        count = written.count("#") if re.fullmatch("(#[1-9])*", written) else None
    elif options := _OPTIONS.match(text, position):
        count, default, position = int(options[1] or 0), options[2], options.end()
    bodies = []
    for _ in range(2 if kind in (*_XPARSE, *_ENVIRONMENTS, "DeclarePairedDelimiter") else 1):
        if (found := argument_at(text, position)) is None:
            return position
        bodies.append(found[0])
        position = found[1]
    if kind in _ENVIRONMENTS:
        macros.define(rf"\begin{{{name}}}", Macro(bodies[0], count, default))
        macros.define(rf"\end{{{name}}}", Macro(bodies[1]))
    elif not (kind.lower().startswith("provide") and macros.get(name)):
        macros.define(name, _macro(kind, bodies, macros) or Macro(bodies[0], count, default))
    return position


def _macro(kind: str, bodies: list[str], macros: Macros) -> Macro | None:
    if kind == "let":
        return macros.get(bodies[0]) or Macro(FROZEN + bodies[0])
    if kind == "DeclareMathOperator":
        return Macro(rf"\operatorname{{{bodies[0]}}}")
    if kind == "DeclarePairedDelimiter":
        return Macro(rf"\paired{{{bodies[0]}}}{{{bodies[1]}}}")
    if kind in _XPARSE:
        known = re.fullmatch(r"\s*(?:O\{([^{}]*)\})?([m\s]*)", bodies[0])
        if known is None:
            return Macro(bodies[1], None)
        return Macro(bodies[1], known[2].count("m") + (known[1] is not None), known[1])
    return None
