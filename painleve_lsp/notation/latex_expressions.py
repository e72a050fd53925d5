"""A formula in LaTeX as text of the language. Each letter is a name of its own, as TeX sets it."""

from __future__ import annotations

import re
from collections.abc import Iterable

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
from painleve_lsp.syntax import limits
from painleve_lsp.syntax.source import shorten
from painleve_lsp.syntax.vocabulary import ALIASES, ARITY, ELLIPTIC, VARIABLES

_OPERATORS = {
    "+": " + ",
    "-": " - ",
    "=": " = ",
    "!=": " != ",
    "*": "*",
    "/": "/",
    r"\cdot": "*",
    r"\times": "*",
}
_DOTS = {"dot": 1, "ddot": 2, "dddot": 3, "ddddot": 4}
_ACCENTS = {
    "bar": "bar",
    "overline": "bar",
    "hat": "hat",
    "widehat": "hat",
    "tilde": "tilde",
    "widetilde": "tilde",
}
_SHIFT = re.compile(r"([a-z])[+-][0-9]+")
_NAME = re.compile(r"[A-Za-z]\w*")


def _is_command(piece: Piece | None, *names: str) -> bool:
    return piece is not None and piece.kind == "command" and piece.text in names


def _function_of(piece: Piece | None) -> str | None:
    name = ALIASES.get(piece.text, piece.text) if piece and piece.kind in ("command", "word") else None
    return name if name in ARITY else None


def _is_differential(piece: Piece | None) -> bool:
    return piece is not None and piece.text in ("d", "partial")


class LatexTranslator:
    """`declared` are the names that the directives of the text give, so that q₁ can be `q1` or `q_1`."""

    def __init__(self, draft: Draft, declared: Iterable[str]) -> None:
        self.draft = draft
        spellings = sorted(declared, key=lambda name: "_" in name)
        self.names = {tuple(re.sub(r"^([A-Za-z]+)([0-9])", r"\1_\2", n).split("_")): n for n in spellings}
        self.names |= {tuple(name.split("_")): name for name in spellings}
        self._depth = 0

    def text(self, pieces: list[Piece]) -> str:
        stream = Stream(pieces)
        parts: list[str] = []
        after_operand, divided = False, False
        while piece := stream.peek():
            if piece.kind == "operator" and piece.text != "|":
                if piece.text not in _OPERATORS:
                    raise UnreadableError(piece, f"'{piece.text}' has no counterpart in an equation file.")
                stream.take()
                parts.append(_OPERATORS[piece.text] if after_operand else piece.text)
                after_operand, divided = False, piece.text == "/"
                continue
            if after_operand and divided:
                raise UnreadableError(piece, r"Ambiguous: does this factor multiply or divide? Use \frac.")
            # Whether u(x + 1) is a product is left to the language, which says how it read it.
            before = stream.pieces[stream.position - 1]
            applied = is_group(piece, "(") and before.kind == "letter" and before.stop == piece.start
            factor = self._factor(stream)
            parts.append(
                "*" * (after_operand and not (applied and factor[0] == "("))
                + (bracketed(factor) if divided and "/" in factor else factor)
            )
            after_operand = True
        return "".join(parts)

    def _inside(self, group: Piece) -> str:
        if not group.inside:
            raise UnreadableError(group, "These brackets are empty.")
        return self.text(group.inside)

    def _argument(self, stream: Stream) -> Piece:
        """One argument as TeX takes it, as a group: `\\frac12` has the arguments 1 and 2."""
        piece = stream.take()
        if piece.kind == "number" and len(piece.text) > 1:
            stream.position -= 1
            stream.pieces[stream.position] = Piece("number", piece.text[1:], piece.start + 1, piece.stop)
            piece = Piece("number", piece.text[0], piece.start, piece.start + 1)
        return piece if is_group(piece, "{") else Piece("group", "{", piece.start, piece.stop, [piece])

    def _script(self, stream: Stream) -> Piece:
        piece, following = stream.peek(), stream.peek(1)
        if piece and ((piece.kind == "number" and len(piece.text) > 1) or is_operator(piece, "-")):
            raise UnreadableError(piece, "Ambiguous: TeX raises or lowers one character only. Add braces.")
        lowered = is_operator(stream.pieces[stream.position - 1], "_")
        variables = all(each and each.text in VARIABLES for each in (piece, following))
        if lowered and variables and piece and following and following.start == piece.stop:
            message = "Ambiguous: TeX lowers only the first of these letters. Add braces, or a space."
            raise UnreadableError(piece, message, following)
        return self._argument(stream)

    def _scripts(self, stream: Stream) -> tuple[Piece | None, int, Piece | None]:
        """The subscript, the number of primes and the superscript, in whichever order they come."""
        lower = upper = None
        primes = 0
        while True:
            if stream.accept("'"):
                primes += 1
            elif lower is None and stream.accept("_"):
                lower = self._script(stream)
            elif upper is None and stream.accept("^"):
                upper = self._script(stream)
                while upper and upper.inside and is_operator(upper.inside[0], "'"):
                    primes += 1
                    rest = upper.inside[1:]
                    upper = Piece("group", "{", upper.start, upper.stop, rest) if rest else None
            else:
                return lower, primes, upper

    def _factor(self, stream: Stream) -> str:
        piece = stream.take()
        self._depth += 1
        try:
            if self._depth > 2 * limits.NESTING:
                raise UnreadableError(piece, "This formula is nested too deeply.")
            if function := _function_of(piece):
                return self._call(function, piece, stream)
            if _is_command(piece, "partial"):
                return self._partial(piece, stream)
            if _is_command(piece, "frac"):
                return self._fraction(piece, stream)
            if piece.kind in ("letter", "word") or _is_command(piece, *_DOTS, *_ACCENTS):
                return self._name(piece, stream)
            return self._decorated(self._atom(piece, stream), stream)
        finally:
            self._depth -= 1

    def _atom(self, piece: Piece, stream: Stream) -> str:
        if piece.kind == "number":
            return piece.text
        if piece.kind == "group":
            return (
                f"abs({self._inside(piece)})" if piece.text == "\\lvert" else bracketed(self._inside(piece))
            )
        if is_operator(piece, "|"):
            inside = []
            while not stream.accept("|"):
                inside.append(stream.take())
            return f"abs({self._inside(Piece('group', '|', piece.start, piece.stop, inside))})"
        shown = "\\" * (piece.kind == "command") + shorten(piece.text)
        raise UnreadableError(piece, f"'{shown}' has no counterpart in an equation file.")

    def _decorated(self, text: str, stream: Stream) -> str:
        lower, primes, upper = self._scripts(stream)
        if lower:
            text = differentiate(text, self._subscripts(lower))
        return self._raised(text + "'" * primes, upper)

    def _raised(self, text: str, upper: Piece | None) -> str:
        match upper and [piece.text for piece in upper.inside]:
            case ["*"] | ["dagger"]:
                return f"conj({text})"
            case ["("] if upper and [piece.kind for piece in upper.inside[0].inside] == ["number"]:
                return text + "'" * order_of(upper, upper.inside[0].inside[0].text)
        return f"{text}^{bracketed(self._inside(upper))}" if upper else text

    def _subscripts(self, group: Piece) -> list[str]:
        parts = ["".join(map(self._spelled, part)) for part in separate(group.inside, ",")]
        if not parts or not all(re.fullmatch(r"\w+", part) or _SHIFT.fullmatch(part) for part in parts):
            raise UnreadableError(group, "A subscript holds only letters and digits, or a shift such as n+1.")
        return parts

    def _spelled(self, piece: Piece) -> str:
        return "".join(map(self._spelled, piece.inside)) if is_group(piece, "{") else piece.text

    def _name(self, piece: Piece, stream: Stream) -> str:
        stem, accent, dots, parts = piece.text, "", 0, list[str]()
        if stem == "Delta" and (stem,) not in self.names and self._juxtaposed(stream):
            raise UnreadableError(piece, r"Ambiguous: write a Laplacian out, or a product with \cdot.")
        if piece.kind == "command":
            inner = self._inside(self._argument(stream))
            accent, dots = _ACCENTS.get(piece.text, ""), _DOTS.get(piece.text, 0)
            if not _NAME.fullmatch(inner):
                if accent not in ("", "bar"):
                    raise UnreadableError(piece, f"\\{piece.text} is understood over a name only.")
                return self._decorated(
                    f"conj({inner})" if accent else differentiate(inner, "t" * dots), stream
                )
            stem, *parts = inner.split("_")
        lower, primes, upper = self._scripts(stream)
        parts += self._subscripts(lower) if lower else []
        if stem in ("e", "i") and not parts and (piece.kind == "word" or (stem,) not in self.names):
            if stem == "i":
                return self._raised("I", upper)
            if upper and (piece.kind == "word" or not self._inside(upper).isdigit()):
                return f"exp({self._inside(upper)})"
        text = self._compose(piece, stem, accent, parts) + ("_" + "t" * dots) * (dots > 0) + "'" * primes
        text = self._raised(text, upper)
        following = stream.peek()
        if (
            following
            and is_group(following, "(")
            and all(p.kind == "letter" or p.text == "," for p in following.inside)
        ):
            arguments = [self.text(part) for part in separate(following.inside, ",")]
            if arguments and all(map(_NAME.fullmatch, arguments)):
                stream.take()
                base, caret, exponent = text.partition("^")
                return self._decorated(f"{base}({', '.join(arguments)})", stream) + caret + exponent
        return text

    def _compose(self, piece: Piece, stem: str, accent: str, parts: list[str]) -> str:
        """The declared or numerical subscripts belong to the name; the others come after its accent."""
        own = next((k for k in range(len(parts), -1, -1) if (stem, *parts[:k]) in self.names), None)
        if own is None or (own < len(parts) and parts[own].isdigit()):
            own = next((k for k, part in enumerate(parts) if not part.isdigit()), len(parts))
        name = self.names.get((stem, *parts[:own])) or "_".join([stem, *parts[:own]])
        if name == "I":
            raise UnreadableError(
                piece, "I is the imaginary unit in an equation file: choose another letter."
            )
        if accent == "bar":
            self.draft.conjugated.add(name)
        name += accent
        for part in parts[own:]:
            if shift := _SHIFT.fullmatch(part):
                self.draft.index = shift[1]
            name += f"[{part}]" if shift else f"_{{{part}}}" if part[0].isdigit() else f"_{part}"
        return name

    def _call(self, function: str, head: Piece, stream: Stream) -> str:
        if function == "sqrt":
            root = self._inside(stream.take()) if is_group(stream.peek(), "[") else None
            radicand = self._inside(self._argument(stream))
            text = f"({bracketed(radicand)}^(1/{bracketed(root)}))" if root else f"sqrt({radicand})"
            return self._decorated(text, stream)
        lower, primes, upper = self._scripts(stream)
        if lower or primes > (function == "wp") or (upper and not self._inside(upper).isdigit()):
            raise UnreadableError(head, f"Ambiguous: this mark on {function} could mean several things.")
        following = stream.peek()
        if following and following.kind == "group" and following.text != "\\lvert":
            parts = separate(stream.take().inside, ",", ";", *["|"] * (function in ELLIPTIC))
            if ELLIPTIC.get(function) == 2 and not any(is_operator(p, "|") for p in following.inside):
                message = rf"Ambiguous: modulus k or parameter m? For m = k^2, write {function}(z \mid m)."
                raise UnreadableError(head, message, following)
            text = f"{function}{'p' * primes}({', '.join(map(self.text, parts))})"
            return self._raised(text, upper) if upper else self._decorated(text, stream)
        factors = [self._factor(stream)]
        if factors[0].isdigit() and self._juxtaposed(stream):
            factors.append(self._factor(stream))
        if (self._juxtaposed(stream) and not _function_of(stream.peek())) or is_operator(stream.peek(), "/"):
            raise UnreadableError(
                head, f"Ambiguous: where does the argument of {function} end? Add brackets."
            )
        return self._raised(f"{function}({'*'.join(factors)})", upper)

    def _juxtaposed(self, stream: Stream) -> bool:
        following = stream.peek()
        return following is not None and following.kind != "operator"

    def _partial(self, head: Piece, stream: Stream) -> str:
        """`\\partial_x^3 u`."""
        lower, _, upper = self._scripts(stream)
        if lower is None:
            raise UnreadableError(head, r"Expected \partial_x, or \frac{\partial u}{\partial x}.")
        variables = self.text(lower.inside).split("*") if lower.inside else []
        order = order_of(upper, self._inside(upper)) if upper else 1
        return self._operate(head, variables * order, stream)

    def _operate(self, head: Piece, variables: list[str], stream: Stream) -> str:
        first = stream.peek()
        if first is None or (first.kind == "operator" and first.text != "|"):
            raise UnreadableError(head, "This derivative is applied to nothing: write the operator out.")
        operand = self._factor(stream)
        loose = self._juxtaposed(stream) and not _is_command(stream.peek(), "partial", "frac")
        if (
            (loose or "^" in re.sub(r"\(.*\)", "", operand))
            and first.kind != "group"
            and not _function_of(first)
        ):
            raise UnreadableError(head, "Ambiguous: how far does this derivative reach? Add brackets.", first)
        return self._differentiated(operand, variables)

    def _differentiated(self, operand: str, variables: list[str]) -> str:
        if (applied := re.fullmatch(r"(\w+)\(([\w, ]+)\)", operand)) and applied[1] not in ARITY:
            operand = applied[1]
            self.draft.signatures[operand] = tuple(applied[2].split(", "))
        if _NAME.fullmatch(operand):
            self.draft.differentiated.setdefault(operand, set()).update(variables)
        return differentiate(operand, variables)

    def _fraction(self, head: Piece, stream: Stream) -> str:
        above, below = self._argument(stream), self._argument(stream)
        top, bottom = Stream(above.inside), Stream(below.inside)
        constant = ("d",) in self.names and not _is_command(top.peek(), "partial")
        variables = self._differentials(bottom) if _is_differential(top.peek()) and not constant else []
        if not variables:
            numerator, denominator = self._inside(above), bracketed(self._inside(below))
            text = f"{bracketed(numerator) if re.search('^-|[ /]', numerator) else numerator}/{denominator}"
            return self._decorated(f"({text})", stream) if is_operator(stream.peek(), "^", "_", "'") else text
        top.take()
        order = order_of(above, self._inside(self._argument(top))) if top.accept("^") else 1
        if order != len(variables):
            raise UnreadableError(head, "The orders above and below the line differ.", below)
        if top.peek() is None:
            return self._operate(head, variables, stream)
        return self._decorated(self._differentiated(self.text(top.pieces[top.position :]), variables), stream)

    def _differentials(self, stream: Stream) -> list[str]:
        """`dx^2` or `\\partial x \\partial t` as its variables; empty for anything else."""
        variables: list[str] = []
        while _is_differential(stream.peek()) and (name := stream.peek(1)) and name.kind == "letter":
            stream.position += 2
            order = order_of(name, self._inside(self._argument(stream))) if stream.accept("^") else 1
            variables += [name.text] * order
        if variables and (stray := stream.peek()):
            raise UnreadableError(stray, "Expected a variable of one letter in this derivative.")
        return variables
