"""Expressions of Mathematica, Maple and SymPy as text of the language. Nothing is evaluated."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import NamedTuple

from painleve_lsp.notation.code import MAPLE_FUNCTIONS, MATHEMATICA_FUNCTIONS
from painleve_lsp.notation.foreign import (
    Draft,
    Piece,
    Stream,
    UnreadableError,
    bracketed,
    differentiate,
    is_group,
    is_operator,
    order_of,
    separate,
)
from painleve_lsp.syntax.source import shorten
from painleve_lsp.syntax.vocabulary import ARITY, ELLIPTIC, ascii_name

_COMMON = {"Abs": "abs", "Conjugate": "conj", "conjugate": "conj"}
_FUNCTIONS = {
    "mathematica": {theirs: ours for ours, theirs in MATHEMATICA_FUNCTIONS.items()} | _COMMON,
    "maple": {name: name for name in ARITY}
    | {theirs: ours for ours, theirs in MAPLE_FUNCTIONS.items()}
    | _COMMON,
    "sympy": {name: name for name in ARITY} | {"ln": "log"} | _COMMON,
}
_DIFFERENTIATE = {"mathematica": ("D", "Dt"), "maple": ("diff", "Diff"), "sympy": ("diff", "Derivative")}
_JOINERS = {"Plus": " + ", "Add": " + ", "Times": "*", "Mul": "*", "Power": "^", "Pow": "^", "Rational": "/"}
_JOINERS |= {"Eq": " = ", "Equal": " = ", "Fraction": "/", "S": "", "Integer": "", "sympify": ""}
_OPERATORS = {"+": " + ", "-": " - ", "*": "*", "/": "/", "^": "^", "**": "^", "=": " = ", "==": " = "}
_CHARACTERS = {"ImaginaryI": "I", "ExponentialE": "E", "Pi": "pi"}
_SHIFT = re.compile(r"([A-Za-z]\w*) ([+-]) ([0-9]+)|(-?[0-9]+) \+ ([A-Za-z]\w*)")
MODULES = ("sp", "sym", "sympy", "smp", "sm", "sy")


class Value(NamedTuple):
    """`kind` is `text`, `name` (perhaps of a function) or `operator`, a derivative awaiting its function.

    `positions` are those of the arguments by which a name or an operator differentiates.
    """

    kind: str
    text: str = ""
    positions: tuple[int, ...] = ()


def symbol_name(text: str) -> str:
    """A foreign symbol as a name of the language."""
    if text.startswith("\\["):
        text = text[2:-1]
        return _CHARACTERS.get(text) or (
            text.removeprefix("Capital")
            if text.startswith("Capital")
            else text.replace("Curly", "var").lower()
        )
    return {"lamda": "lambda", "Pi": "pi"}.get(text) or re.sub("_+", "_", ascii_name(text)).strip("_$")


class Translator:
    """`bound` maps a SymPy variable to the arguments it was applied to, `symbols` are those declared."""

    def __init__(self, notation: str) -> None:
        self.notation = notation
        self.call = "[" if notation == "mathematica" else "("
        self.draft = Draft()
        self.bound: dict[str, tuple[str, ...]] = {}
        self.symbols: set[str] = set()
        self.points: dict[str, Piece] = {}

    def text(self, pieces: list[Piece]) -> str:
        return self._shown(self._value(pieces), pieces[0])

    def _value(self, pieces: list[Piece]) -> Value:
        stream = Stream(pieces)
        parts: list[str] = []
        after_operand = False
        while piece := stream.peek():
            if piece.kind == "operator":
                if piece.text not in _OPERATORS:
                    raise UnreadableError(piece, f"'{piece.text}' has no counterpart in an equation file.")
                stream.take()
                parts.append(_OPERATORS[piece.text] if after_operand else piece.text)
            else:
                value = self._operand(stream)
                if not parts and stream.peek() is None:
                    return value
                parts.append("*" * after_operand + self._shown(value, piece))
            after_operand = piece.kind != "operator"
        return Value("text", "".join(parts))

    def _shown(self, value: Value, piece: Piece) -> str:
        if value.kind == "operator":
            raise UnreadableError(piece, "This derivative is applied to no function.")
        if value.kind == "name" and value.text in self.bound:
            return self._evaluated(value, self.bound[value.text], piece)
        if value.kind == "name" and not value.positions:
            self.draft.constants.add(value.text)
        return value.text + "'" * len(value.positions)

    def _operand(self, stream: Stream) -> Value:
        first = stream.take()
        if self.notation == "sympy" and first.text in MODULES and stream.accept("."):
            first = stream.take()
        value = self._atom(first, stream)
        while piece := stream.peek():
            if is_operator(piece, "'") and value.kind == "name":
                value = value._replace(positions=(*value.positions, 0))
            elif is_group(piece, self.call) and value.kind != "text":
                value = self._apply(value, piece, first)
            elif is_group(piece, "[") and value.kind == "name":
                value = self._subscripted(value.text, separate(piece.inside, ","), piece)
            elif is_operator(piece, ".") and self.notation == "sympy":
                stream.take()
                value = self._method(value, stream)
                continue
            else:
                break
            stream.take()
        return value

    def _atom(self, piece: Piece, stream: Stream) -> Value:
        if piece.kind == "number":
            text = piece.text.replace("*^", "e").rstrip(".")
            return Value(
                "text", format(Decimal(text), "f") if re.search(r"[eE][+-]?\d{1,3}$", text) else text
            )
        if is_group(piece, "(") and piece.inside:
            match [part.text for part in piece.inside]:
                case ["D", "@@", order]:
                    return Value("operator", positions=(0,) * order_of(piece, order))
            inner = self._value(piece.inside)
            return Value("text", bracketed(inner.text)) if inner.kind == "text" else inner
        if piece.kind != "name":
            raise UnreadableError(piece, f"Expected a formula, but found '{shorten(piece.text)}'.")
        name, following = symbol_name(piece.text), stream.peek()
        if piece.text in self.symbols or piece.text.endswith(("_", "$")):
            return Value("name", name)
        if self.notation == "maple" and name == "D" and is_group(following, "(", "["):
            chosen = stream.take().inside if is_group(following, "[") else []
            positions = [order_of(part, part.text) - 1 for part in chosen if part.text != ","]
            return Value("operator", positions=tuple(positions or [0]))
        if is_group(following, self.call) and (called := self._builtin(piece, stream)):
            return called
        if name == "E" and self.notation != "maple":
            return Value("text", f"exp({self._exponent(stream) if stream.accept('^', '**') else 1})")
        return Value("text" if name == "I" else "name", name)

    def _exponent(self, stream: Stream) -> str:
        sign, piece = "-" * stream.accept("-"), stream.pieces[-1]
        text = self._shown(self._operand(stream), piece)
        while stream.accept("^", "**"):
            text += "^" + "-" * stream.accept("-") + self._shown(self._operand(stream), piece)
        return sign + text if sign or "^" in text else _unbracketed(text)

    def _builtin(self, head: Piece, stream: Stream) -> Value | None:
        name, group = head.text, stream.pieces[stream.position]
        arguments = separate(group.inside, ",")
        if self.notation == "sympy":
            arguments = [part for part in arguments if not (len(part) > 1 and is_operator(part[1], "="))]
        if not arguments:
            raise UnreadableError(head, f"{name} has no arguments.", group)
        if name in _DIFFERENTIATE[self.notation]:
            value = self._derivative(self._value(arguments[0]), arguments[1:], group)
        elif name in _FUNCTIONS[self.notation]:
            value = self._function(_FUNCTIONS[self.notation][name], arguments)
        elif name in _JOINERS and (name != "S" or self.notation == "sympy"):
            joiner, texts = _JOINERS[name], [self.text(part) for part in arguments]
            texts += ["0"] * (joiner == " = " and len(texts) == 1)
            equality = joiner == " = "
            value = Value(
                "text", joiner.join(texts) if equality else bracketed(joiner.join(map(bracketed, texts)))
            )
        elif name == "Derivative" and self.notation == "mathematica":
            orders = [order_of(part[0], self.text(part)) for part in arguments]
            value = Value("operator", positions=tuple(k for k, n in enumerate(orders) for _ in range(n)))
        elif name == "Subscript":
            value = self._subscripted(self._value(arguments[0]).text, arguments[1:], group)
        elif name in ("Function", "Symbol") and arguments[0][0].kind == "string":
            value = Value("name", symbol_name(arguments[0][0].text))
        else:
            return None
        stream.take()
        return value

    def _function(self, function: str, arguments: list[list[Piece]]) -> Value:
        if function in ELLIPTIC and is_group(arguments[-1][0], "{"):
            arguments = [*arguments[:-1], *separate(arguments[-1][0].inside, ",")]
        texts = [self.text(part) for part in arguments]
        if ELLIPTIC.get(function) == 2 and self.notation == "maple":  # the modulus k, where ours is m = k^2
            texts[-1] = bracketed(texts[-1]) + "^2"
        return Value("text", f"{function}({', '.join(texts)})")

    def _method(self, value: Value, stream: Stream) -> Value:
        method = stream.take()
        if value == Value("name", "S") and method.text in ("Half", "One"):
            return Value("text", "(1/2)" if method.text == "Half" else "1")
        if method.text not in ("diff", "doit", "conjugate") or not is_group(stream.peek(), "("):
            raise UnreadableError(method, f".{shorten(method.text)} has no counterpart in an equation file.")
        group = stream.take()
        if method.text == "conjugate":
            return Value("text", f"conj({self._shown(value, method)})")
        return value if method.text == "doit" else self._derivative(value, separate(group.inside, ","), group)

    def _variables(self, arguments: list[list[Piece]]) -> list[str]:
        """`x, 3`, `{x, 3}`, `(x, 3)`, `x$3` or `[x, x, x]`."""
        variables: list[str] = []
        for part in arguments:
            if len(part) == 1 and part[0].kind == "group":
                variables += self._variables(separate(part[0].inside, ","))
            elif len(part) == 1 and part[0].kind == "number" and variables:
                variables += [variables.pop()] * order_of(part[0], part[0].text)
            else:
                repeated = len(part) > 2 and is_operator(part[-2], "$")
                value = self._value(part[:-2] if repeated else part)
                if value.kind != "name":
                    raise UnreadableError(part[0], "Expected a variable of differentiation.", part[-1])
                variables += [value.text] * (order_of(part[-1], part[-1].text) if repeated else 1)
        return variables

    def _derivative(self, operand: Value, arguments: list[list[Piece]], group: Piece) -> Value:
        variables, text = self._variables(arguments), self._shown(operand, group)
        for name in set(re.findall(r"[A-Za-z]\w*(?=\()", text)) & self.draft.signatures.keys():
            own = self.draft.signatures[name]
            if text == f"{name}({', '.join(own)})":
                return Value("text", self._differentiated(name, variables if arguments else list(own), group))
            self.draft.differentiated.setdefault(name, set())
        if not arguments:
            raise UnreadableError(group, "The variable of this derivative is not given.")
        if operand.kind == "name":
            self.draft.differentiated.setdefault(operand.text, set()).update(variables)
        return Value("text", differentiate(text, variables))

    def _differentiated(self, name: str, variables: list[str], piece: Piece) -> str:
        own = self.draft.signatures[name]
        if stray := [variable for variable in variables if variable not in own]:
            raise UnreadableError(
                piece, f"{name} is differentiated by {stray[0]}, on which it does not depend."
            )
        self.draft.differentiated.setdefault(name, set())
        return name + "'" * len(variables) if len(own) == 1 else differentiate(name, variables)

    def _subscripted(self, name: str, indices: list[list[Piece]], group: Piece) -> Value:
        texts = [part[0].text if part[0].kind == "string" else self._value(part).text for part in indices]
        if texts and (shift := self._shift(texts[-1])):
            return Value("text", "_".join([name, *texts[:-1]]) + shift)
        if not all(text.isalnum() for text in texts):
            raise UnreadableError(
                group, "A subscript holds only letters and digits, or a shift such as n + 1."
            )
        return Value("name", "_".join([name, *texts]))

    def _shift(self, text: str) -> str | None:
        match = _SHIFT.fullmatch(text)
        if match is None:
            return None
        self.draft.index = match[1] or match[5]
        offset = match[2] + match[3] if match[1] else match[4]
        return f"[{self.draft.index}{'+' * offset[0].isdigit()}{offset}]"

    def _apply(self, head: Value, group: Piece, first: Piece) -> Value:
        arguments = [self._value(part) for part in separate(group.inside, ",")]
        texts = [argument.text for argument in arguments]
        if head.kind == "operator":
            if len(arguments) != 1 or arguments[0].kind != "name":
                raise UnreadableError(first, "Expected the name of a function after this derivative.", group)
            return Value("name", texts[0], arguments[0].positions + head.positions)
        if len(texts) == 1 and not head.positions:
            if shift := self._shift(texts[0]):
                self.draft.differentiated.setdefault(head.text, set())
                return Value("text", head.text + shift)
            if texts[0].isdigit() and self.notation == "mathematica":
                self.points[head.text] = Piece("name", head.text, first.start, group.stop)
                return Value("name", f"{head.text}_{texts[0]}")
        names = {text for kind, text, by in arguments if kind == "name" and not by and text not in self.bound}
        if head.text in self.draft.signatures and any(text.replace(".", "").isdigit() for text in texts):
            raise point_error(first, group)
        if not texts or len(names) != len(texts):
            message = (
                f"Unsupported function {shorten(head.text)}: its arguments must be independent variables."
            )
            raise UnreadableError(first, message, group)
        return Value("text", self._evaluated(head, tuple(texts), first))

    def _evaluated(self, head: Value, arguments: tuple[str, ...], piece: Piece) -> str:
        name = head.text
        if self.draft.signatures.setdefault(name, arguments) != arguments:
            raise UnreadableError(piece, f"{name} is written with two different lists of arguments.")
        if not head.positions:
            return f"{name}({', '.join(arguments)})"
        if not all(0 <= position < len(arguments) for position in head.positions):
            raise UnreadableError(piece, f"{name} is differentiated by an argument that it does not have.")
        return self._differentiated(name, [arguments[position] for position in head.positions], piece)


def point_error(first: Piece, last: Piece | None = None) -> UnreadableError:
    return UnreadableError(
        first, "This is a value at a point: leave out initial and boundary conditions.", last
    )


def _unbracketed(text: str) -> str:
    """`(x + 1)` as `x + 1`, but `(x + 1)_t` as it is."""
    return text[1:-1] if text[0] + text[-1] == "()" else text
