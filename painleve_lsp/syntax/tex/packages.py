"""The commands of physics, esdiff, diffcoeff, derivative and commath, as the LaTeX that they stand for."""

from __future__ import annotations

import re

from painleve_lsp.syntax.source import InputError
from painleve_lsp.syntax.tex.macros import Expander, Token, spelling

_ORDINARY, _PARTIAL = r"\mathrm{d}", r"\partial "
_PHYSICS = dict.fromkeys(("dv", "derivative", "odv"), _ORDINARY)
_PHYSICS |= dict.fromkeys(("pdv", "pderivative", "partialderivative"), _PARTIAL)
_DIFFCOEFF = dict.fromkeys(("diff", "difs", "difc", "od", "dod", "tod"), _ORDINARY)
_DIFFCOEFF |= dict.fromkeys(("diffp", "difsp", "difcp", "pd", "dpd", "tpd"), _PARTIAL)
_BARS = r"\left|#1\right|"
_ENCLOSING = {"abs": _BARS, "absolutevalue": _BARS, "vqty": _BARS, "envert": _BARS, "norm": r"\|#1\|"}
_ENCLOSING |= dict.fromkeys(("pqty", "bqty", "Bqty", "del", "sbr", "cbr"), "(#1)")
_ENCLOSING |= {"qq": r"\quad\text{#1 }\quad", "qqtext": r"\quad\text{#1 }\quad"}
_PLAIN = dict.fromkeys(("rmd", "d", "ud", "dif", "dl", "differential"), _ORDINARY)
_PLAIN |= {"rme": r"\mathrm{e}", "rmi": r"\mathrm{i}", "laplacian": r"\nabla^2", "qc": ",", "qcomma": ","}
_PLAIN |= {f"q{word}": rf"\quad\text{{{word} }}" for word in ("and", "if", "for", "all", "in", "as", "let")}


def rewrite(call: Token, tokens: Expander) -> bool:
    """Go on with what the command stands for, if it is one of a package."""
    name = call.text[1:]
    if name in _PLAIN:
        tokens.insert(_PLAIN[name], [], call)
    elif name in _ENCLOSING:
        tokens.accept("*")
        tokens.insert(_ENCLOSING[name], [tokens.argument(call)], call)
    elif name in ("qty", "quantity"):
        if tokens.peek() == "{":
            tokens.insert("(#1)", [tokens.argument(call)], call)
    elif name == "dd":
        order = tokens.optional()
        tokens.insert(_ORDINARY + "^{#1}" * bool(order), [order or []], call)
    elif name == "paired":
        delimiters = [tokens.argument(call), tokens.argument(call)]
        tokens.accept("*")
        tokens.optional()
        tokens.insert(r"\left#1 #3\right#2", [*delimiters, tokens.argument(call)], call)
    elif name in _PHYSICS or name in _DIFFCOEFF:
        _derivative(call, tokens)
    else:
        return False
    return True


def _derivative(call: Token, tokens: Expander) -> None:
    name = call.text[1:]
    d = _PHYSICS.get(name) or _DIFFCOEFF[name]
    stars = tokens.accept("*") + tokens.accept("*")
    orders = re.findall(r"[^,{}\s]+", spelling(tokens.optional() or []).rpartition("=")[2])
    arguments = [tokens.argument(call)]
    tokens.accept("/")
    if name in _DIFFCOEFF:
        arguments.append(tokens.argument(call))
    while name in _PHYSICS and tokens.peek() == "{" and len(arguments) < 2 + (d == _PARTIAL):
        arguments.append(tokens.argument(call))
    if name in _DIFFCOEFF and tokens.peek() in ("[", "{" * stars):
        raise InputError(call.span, "This is a derivative at a point.")
    if stars == 2:
        arguments.reverse()
    operand, *below = arguments if len(arguments) > 1 else [[], *arguments]
    variables = [variable for argument in below for variable in _variables(argument)]
    powers = [(v, k or default) for (v, k), default in zip(variables, [*orders, *["1"] * len(variables)])]
    if not all(order.isascii() and order.isdigit() and len(order) < 4 for _, order in powers):
        raise InputError(call.span, "The order of a derivative must be a number.")
    total = sum(int(order) for _, order in powers)
    bottom = "".join(f"{d}{variable}^{{{order}}}" for variable, order in powers)
    tokens.insert(rf"\frac{{{d}^{{{total}}}#1}}{{{bottom}}}", [operand], call)


def _variables(tokens: list[Token]) -> list[tuple[str, str]]:
    """`x`, `x,y`, `x:2,y` or `{x^2}{y}`: each variable, with its order if it has one."""
    parts = re.split(r",|\}\s*\{", re.sub(r"^\{(.*)\}$", r"\1", spelling(tokens)))
    pairs = (re.split(r"[:^]", part, maxsplit=1) for part in parts)
    return [(variable, "".join(order).strip("{} ")) for variable, *order in pairs]
