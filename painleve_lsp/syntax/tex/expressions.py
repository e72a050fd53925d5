"""The grammar of a formula in LaTeX. Every piece becomes part of the tree, or is refused."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from painleve_lsp.syntax import limits
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.pieces import (
    TOO_DEEP,
    Piece,
    Stream,
    is_command,
    is_group,
    is_operator,
    nest,
    order_of,
    separate,
)
from painleve_lsp.syntax.source import Fix, InputError, Notice, Span, cover, excerpt, shorten, warning
from painleve_lsp.syntax.tex import marks
from painleve_lsp.syntax.tex.marks import Scripts, bare
from painleve_lsp.syntax.tex.names import Names
from painleve_lsp.syntax.vocabulary import (
    ALIASES,
    ARITY,
    COEFFICIENTS,
    ELLIPTIC,
    INVERSE,
    NUMBERS,
    QUASIPERIODIC,
    SUBSCRIPT_VARIABLES,
    VARIABLES,
)

_CLOSERS = {"(": ")", "[": "]", r"\{": r"\}", r"\lvert": r"\rvert"}
_DOTS = {"dot": 1, "ddot": 2, "dddot": 3, "ddddot": 4}
_ACCENTS = ("bar", "hat", "tilde", "check", "breve")
_FUNCTIONS = (
    {name: name for name in ARITY}
    | ALIASES
    | {name: name for name in COEFFICIENTS}
    | {"K": "ellipk", "Re": "Re", "Im": "Im"}
)
_FUNCTIONS |= {
    "sh": "sinh",
    "ch": "cosh",
    "th": "tanh",
    "cth": "coth",
    "tg": "tan",
    "ctg": "cot",
    "sen": "sin",
}
_REFUSED = dict.fromkeys(
    ("mathbf", "boldsymbol", "bm", "vec", "vb", "pmb"), "Vectors are not read: write the components."
)
_REFUSED |= dict.fromkeys(("iint", "oint"), "Only indefinite integrals by one variable are read.")
_REFUSED |= dict.fromkeys(("dots", "ldots", "cdots"), "Terms are left out here.")
_REFUSED |= dict.fromkeys(("sum", "prod"), "Sums and products over an index are not read: write them out.")


def bracketed(pieces: list[Piece]) -> list[Piece]:
    """Pieces that are nested by their braces, nested by their other brackets too."""
    printed = [piece for piece in pieces if piece.kind not in ("row", "column", "gap", "label")]
    copies = (replace(p, inside=bracketed(p.inside)) if p.kind == "group" else p for p in printed)
    return nest(copies, _CLOSERS)


class Parser:
    """`sign` is 1 or -1: what ± stands for. `lines` are those that the spans refer to."""

    def __init__(self, names: Names, lines: list[str], sign: int = 1) -> None:
        self.names = names
        self.lines = lines
        self.signs = {"+": 1, "-": -1, "±": sign, "∓": -sign}
        self.notices: list[Notice] = []
        self._depth = 0
        self._in_bars = False

    def formula(self, pieces: list[Piece], span: Span) -> t.Node:
        """`span` is where the pieces stand, should there be none."""
        if not pieces:
            raise InputError(span, "Expected a formula here.")
        over = next((k for k, piece in enumerate(pieces) if is_command(piece, "over")), None)
        if over is not None:
            halves = (Piece("group", "{", span, part) for part in (pieces[:over], pieces[over + 1 :]))
            pieces = [Piece("command", "frac", pieces[over].span), *halves]
        stream = Stream(pieces)
        outer, self._in_bars = self._in_bars, False
        node = self._sum(stream)
        self._in_bars = outer
        if stray := stream.peek():
            raise self._unexpected(stray)
        return node

    def _inside(self, group: Piece) -> t.Node:
        return self.formula(group.inside, group.span)

    def _quoted(self, span: Span) -> str:
        return shorten(excerpt(self.lines, span))

    def _doubt(self, span: Span, message: str, title: str, other: Span) -> None:
        """Warn, and offer the reading in which `other` is in brackets."""
        self.notices.append(warning(span, message, Fix(title, other, f"({excerpt(self.lines, other)})")))

    def _unexpected(self, piece: Piece) -> InputError:
        if piece.kind == "command":
            known = _REFUSED.get(piece.text)
            return InputError(piece.span, known or f"'\\{shorten(piece.text)}' is not read, or not defined.")
        return InputError(piece.span, f"'{shorten(piece.text)}' is not expected here.")

    def _sum(self, stream: Stream) -> t.Node:
        start = stream.position
        signed = is_operator(stream.peek(), *self.signs)
        items = [(self._sign(stream), self._product(stream))]
        while is_operator(stream.peek(), *self.signs):
            items.append((self._sign(stream), self._product(stream)))
        return t.Terms(stream.since(start), items) if signed or len(items) > 1 else items[0][1]

    def _sign(self, stream: Stream) -> int:
        sign = 1
        while is_operator(stream.peek(), *self.signs):
            sign *= self.signs[stream.take().text]
        return sign

    def _starts_factor(self, stream: Stream) -> bool:
        piece = stream.peek()
        if piece is None or piece.kind != "operator":
            return piece is not None
        return piece.text == "|" and not self._in_bars

    def _product(self, stream: Stream) -> t.Node:
        start = stream.position
        items: list[tuple[str, t.Node]] = [("*", self._factor(stream))]
        while True:
            if stream.accept("/"):
                items.append(("/", self._divisor(stream, items[-1][1])))
            elif stream.accept("·", "*"):
                at, sign = stream.position, self._sign(stream)
                factor = self._factor(stream)
                items.append(("*", factor if sign > 0 else t.Terms(stream.since(at), [(-1, factor)])))
            elif self._starts_factor(stream):
                items.append(("", self._factor(stream)))
            else:
                return t.product(stream.since(start), items)

    def _divisor(self, stream: Stream, dividend: t.Node) -> t.Node:
        """`a/2u` divides by both, as in print, but `1/2 u` and `a/b (u + 1)` do not."""
        start = stream.position
        items: list[tuple[str, t.Node]] = [("*", self._factor(stream))]
        first = items[0][1]
        is_number = isinstance(dividend, t.Literal) and isinstance(first, t.Literal)
        while not (is_number or isinstance(first, t.Group)) and self._at_plain_letter(stream, spaces=0):
            items.append(("", self._factor(stream)))
        span = stream.since(start)
        if len(items) > 1:
            fix = Fix("Divide by the first alone", first.span.after, r" \cdot ")
            self.notices.append(warning(span, f"The divisor is read as all of '{self._quoted(span)}'.", fix))
        elif self._starts_factor(stream) and (following := stream.peek()):
            if following.space < 2 and not isinstance(first, t.Group) and not (is_number and following.space):
                message = f"The divisor is read as '{self._quoted(span)}' alone."
                self._doubt(span, message, "Divide by both", cover(span, following.span))
            stream.pieces.insert(stream.position, Piece("operator", "·", span.after))
        return t.Group(span, t.product(span, items))

    def _at_plain_letter(self, stream: Stream, spaces: int) -> bool:
        """Whether a letter follows that has no prime, and no subscript that may be a derivative."""
        piece, mark, script = stream.peek(), stream.peek(1), bare(stream.peek(2))
        if piece is None or piece.kind != "letter" or piece.space > spaces or is_operator(mark, "'"):
            return False
        return not is_operator(mark, "_") or (script is not None and script.kind == "digit")

    def _factor(self, stream: Stream) -> t.Node:
        self._depth += 1
        if self._depth > limits.NESTING:
            raise InputError(stream.take().span, TOO_DEEP)
        node = self._slashed_derivative(stream) or self._primary(stream)
        self._depth -= 1
        return node

    def _primary(self, stream: Stream) -> t.Node:
        start = stream.position
        piece = stream.take()
        if is_group(piece, "{") and _is_symbol(piece.inside):
            stream.pieces[start : start + 1] = piece.inside
            stream.position = start
            return self._factor(stream)
        if piece.kind in ("letter", "word") or is_command(piece, *_DOTS, *_ACCENTS):
            return self._name(piece, stream, start)
        if is_command(piece, "partial"):
            return self._partial(stream, start)
        if is_command(piece, "int"):
            return self._integral(stream, start)
        if is_command(piece, "frac"):
            return self._fraction(stream, start)
        if is_command(piece, *_FUNCTIONS) and piece.text != "sqrt":
            return self._call(piece, stream, start)
        return self._decorated(self._atom(piece, stream, start), stream, start)

    def _atom(self, piece: Piece, stream: Stream, start: int) -> t.Node:
        if piece.kind == "digit" or (is_operator(piece, ".") and _is_digit(stream.peek())):
            return self._number(piece, stream, start)
        if is_group(piece, r"\lvert"):
            return t.Builtin(piece.span, "abs", [self._inside(piece)])
        if piece.kind == "group":
            inner = self._inside(piece)
            is_one = piece.text == "{" and not isinstance(inner, t.Terms | t.Factors)
            return inner if is_one else t.Group(piece.span, inner)
        if is_operator(piece, "|"):
            outer, self._in_bars = self._in_bars, True
            inner = self._sum(stream)
            self._in_bars = outer
            if not stream.accept("|"):
                raise InputError(piece.span, "Unbalanced bracket: this '|' is never closed.")
            return t.Builtin(stream.since(start), "abs", [inner])
        if is_command(piece, "sqrt"):
            index = self._inside(stream.take()) if is_group(stream.peek(), "[") else None
            radicand, span = self._inside(marks.argument(stream)), stream.since(start)
            if index is None:
                return t.Builtin(span, "sqrt", [radicand])
            return t.Raised(span, t.Group(span, radicand), t.quotient(span, t.number(span, 1), index))
        raise self._unexpected(piece)

    def _number(self, first: Piece, stream: Stream, start: int) -> t.Literal:
        text = first.text
        while piece := stream.peek():
            is_point = piece.text == "." or (is_group(piece, "{") and marks.spelt(piece.inside) == ",")
            if not (piece.kind == "digit" or (is_point and "." not in text and _is_digit(stream.peek(1)))):
                break
            text += "." if is_point else piece.text
            stream.take()
        if len(text) > limits.DIGITS:
            raise InputError(stream.since(start), f"This number has more than {limits.DIGITS:,} digits.")
        return t.Literal(stream.since(start), Fraction(text))

    def _decorated(self, node: t.Node, stream: Stream, start: int) -> t.Node:
        """The scripts of what is no name: a subscript differentiates."""
        found = marks.scripts(stream, self.notices)
        span = stream.since(start)
        if found.lower and any(is_operator(piece, "_") for piece in found.lower.inside):
            node = t.Differentiated(span, node, marks.variables(found.lower))
        elif found.lower:
            node = t.Subscripted(
                span, node, t.Word(found.lower.span, "_".join(marks.subscripts(found.lower)))
            )
        if orders := marks.bracketed_orders(found.raised, span):
            found = Scripts(None, found.primes + orders[0], found.upper if orders[1:] else None)
        node = t.Primed(span, node, found.primes) if found.primes else node
        if found.raised in ("*", "dagger"):
            return t.Builtin(span, "conj", [node])
        return t.Raised(span, node, self._exponent(found.upper)) if found.upper else node

    def _exponent(self, upper: Piece) -> t.Node:
        exponent = self._inside(upper)
        if (
            len(upper.inside) == 1
            and is_group(upper.inside[0], "(")
            and isinstance(t.ungrouped(exponent), t.Word)
        ):
            raise InputError(upper.span, "The order of a derivative must be a number.")
        return exponent if isinstance(exponent, t.Literal) else t.Group(upper.span, exponent)

    def _name(self, piece: Piece, stream: Stream, start: int) -> t.Node:
        accents: list[str] = []
        while is_command(piece, *_DOTS, *_ACCENTS):
            accents.append(piece.text)
            under = marks.argument(stream)
            if not _is_symbol(under.inside, scripts=True) or len(accents) > 3:
                return self._decorated(self._accented(accents, under, stream.since(start)), stream, start)
            stream.pieces[stream.position : stream.position] = under.inside
            piece = stream.take()
        if piece.kind not in ("letter", "word"):
            raise self._unexpected(piece)
        found = marks.scripts(stream, self.notices)
        if special := None if accents else self._special_name(piece, found, stream, start):
            return special
        is_starred = found.raised.startswith(("*", "dagger"))
        if is_starred and found.upper:
            rest = found.upper.inside[1:]
            found = found._replace(upper=Piece("group", "{", found.upper.span, rest) if rest else None)
        stem = piece.text + "".join(accent for accent in reversed(accents) if accent in _ACCENTS[1:])
        stem += "star" * (is_starred and not self.names.is_complex)
        barred = ("bar" in accents) != (is_starred and self.names.is_complex)
        node = self._subscripted(stem, barred, found.lower, stream, start)
        return self._marked(node, found, sum(_DOTS.get(accent, 0) for accent in accents), stream, start)

    def _accented(self, accents: list[str], under: Piece, span: Span) -> t.Node:
        node = self._inside(under)
        for accent in reversed(accents):
            if accent in _DOTS:
                node = t.Differentiated(span, t.Group(span, node), [(t.Word(span, "t"), _DOTS[accent])], True)
            elif accent == "bar" and self.names.is_complex:
                node = t.Builtin(span, "conj", [node])
            else:
                raise InputError(span, f"\\{accent} is understood over a name only.")
        return node

    def _special_name(self, piece: Piece, found: Scripts, stream: Stream, start: int) -> t.Node | None:
        """The base of exp, the imaginary unit, Weierstrass's ζ and σ, and what only looks like a name."""
        text, upright, following = piece.text, piece.kind == "word", bare(stream.peek())
        if text in ("O", "o", "Ocal") and is_group(following, "(") and text not in self.names.known:
            raise InputError(piece.span, "Terms are left out here.")
        if text in QUASIPERIODIC and following and is_group(following, "("):
            parts = separate(following.inside, ",", ";")
            if len(parts) == 3 and marks.spelt(parts[1]) not in VARIABLES and found == Scripts():
                stream.take()
                arguments = [self.formula(part, following.span) for part in parts]
                return self._decorated(t.Builtin(stream.since(start), text, arguments), stream, start)
        if found.lower or found.primes or (text in self.names.known and not upright):
            return None
        if text == "e" and found.upper and (upright or not found.raised.isdigit()) and found.raised != "*":
            return t.Builtin(stream.since(start), "exp", [self._inside(found.upper)])
        if text == "i" and upright:
            unit = t.Word(piece.span, "I")
            return t.Raised(stream.since(start), unit, self._exponent(found.upper)) if found.upper else unit
        if upright and len(text.rstrip("0123456789")) > 1 and text not in (*NUMBERS, "const", "constant"):
            message = f"The word '{shorten(text)}' is read as the name of one quantity."
            self.notices.append(warning(piece.span, message))
        return None

    def _subscripted(
        self, stem: str, barred: bool, lower: Piece | None, stream: Stream, start: int
    ) -> t.Node:
        if (
            lower
            and lower.inside[:1]
            and lower.inside[0].text in VARIABLES
            and "_" in marks.spelt(lower.inside)
        ):
            word = t.Word(stream.pieces[start].span, self.names.compose(stem, [], barred))
            return t.Differentiated(stream.since(start), word, marks.variables(lower))
        parts = marks.subscripts(lower) if lower else []
        span = stream.since(start)
        shifts = [part for part in parts if marks.SHIFT.fullmatch(part)]
        if not shifts:
            return t.Word(span, self.names.compose(stem, parts, barred))
        name = self.names.compose(stem, [], barred)
        is_plain = not any(part[0] in VARIABLES for part in parts)
        if is_plain and (term := t.doubly_shifted(t.Word(span, f"{name}_{{{','.join(parts)}}}"))):
            return term
        *own, last = parts
        if shifts != [last] or not all(map(str.isdigit, own)):
            raise InputError(span, "A shift is read in one or two indices, and without a derivative.")
        head = t.Word(span, self.names.compose(stem, own, barred))
        return t.Indexed(span, head, t.Word(span.after, last[0]), int(last[1:]))

    def _marked(self, node: t.Node, found: Scripts, dots: int, stream: Stream, start: int) -> t.Node:
        """A name with its primes, dots, power and arguments."""
        orders = marks.bracketed_orders(found.raised, node.span)
        upper = None if orders else found.upper
        primes = found.primes + (orders[0] if len(orders) == 1 else 0)
        if len(orders) == 1 and orders[0] < 3:
            message = f"'{self._quoted(stream.since(start))}' is read as a derivative of order {orders[0]}."
            self.notices.append(warning(stream.since(start), message))
        power = self._exponent(upper) if upper else None
        following, plain = bare(stream.peek()), marks.plain_arguments(stream.peek())
        is_name = isinstance(node, t.Word)
        if len(orders) > 1 and len(plain) != len(orders):
            raise InputError(stream.since(start), "This derivative needs one variable for each order.")
        if primes:
            node = t.Primed(stream.since(start), node, primes)
        if (
            following
            and is_group(following, "(")
            and (plain or (is_name and not dots and following.space < 2))
        ):
            stream.take()
            if not is_name and isinstance(node, t.Differentiated):
                operand = t.Applied(stream.since(start), node.operand, [*plain], following.span)
                node = replace(node, operand=operand)
            elif is_name:
                parts = separate(following.inside, ",", ";") or [[]]
                arguments = [self.formula(part, following.span) for part in parts]
                own = None if dots or orders[1:] else power
                node, power = (
                    t.Applied(stream.since(start), node, arguments, following.span, own),
                    None if own else power,
                )
            else:
                stream.position -= 1
        if len(orders) > 1:
            node = t.Differentiated(node.span, node, [(word, k) for word, k in zip(plain, orders) if k])
        if dots:
            by = plain[0] if len(plain) == 1 and plain[0].text not in "xyz" else t.Word(node.span, "t")
            node = t.Differentiated(stream.since(start), node, [(by, dots)], True)
        node = t.Raised(stream.since(start), node, power) if power else node
        return self._decorated(node, stream, start)

    def _call(self, head: Piece, stream: Stream, start: int) -> t.Node:
        function = _FUNCTIONS[head.text]
        found = marks.scripts(stream, self.notices)
        if found.raised == "-1" and "a" + function in INVERSE:
            function, found = "a" + function, found._replace(upper=None)
        if function in ("wp", "Ai") and found.primes == 1:
            function, found = function + "p", found._replace(primes=0)
        if found.lower or found.primes or found.raised.startswith(("-1", "(")):
            raise InputError(head.span, f"Ambiguous: this mark on {head.text} could mean several things.")
        following = stream.peek()
        if following and is_group(following, "{") and len(following.inside) == 1:
            following = following.inside[0] if following.inside[0].kind == "group" else following
        enclosed = following is not None and is_group(following, "(", "[", r"\{", "{")
        if following and enclosed and not (following.text == "{" and is_operator(stream.peek(1), "_")):
            stream.take()
            arguments = self._arguments(function, following, head)
        else:
            arguments = [self._bare_argument(head, stream)]
        span = stream.since(start)
        count = (ARITY | COEFFICIENTS).get(function, 1)
        if len(arguments) != count:
            raise InputError(span, f"Wrong number of arguments: {head.text} takes {count}.")
        call = (
            t.part(function, arguments[0], span)
            if function in ("Re", "Im")
            else t.Builtin(span, function, arguments)
        )
        if found.upper:
            return t.Raised(span, call, self._exponent(found.upper))
        return self._decorated(call, stream, start)

    def _arguments(self, function: str, group: Piece, head: Piece) -> list[t.Node]:
        parts = separate(group.inside, ",", ";", *["|"] * (function in ELLIPTIC)) or [[]]
        arguments = [self.formula(part, group.span) for part in parts]
        has_bar = any(is_operator(piece, "|") for piece in group.inside)
        if ELLIPTIC.get(function) == len(arguments) == 2 and not has_bar and marks.spelt(parts[1]) != "m":
            modulus = arguments[1]
            arguments[1] = t.Raised(modulus.span, t.Group(modulus.span, modulus), t.number(modulus.span, 2))
            comma = next(piece for piece in group.inside if is_operator(piece, ",", ";"))
            message = (
                f"'{self._quoted(modulus.span)}' is read as the modulus k of {head.text}, not as m = k²."
            )
            self.notices.append(warning(modulus.span, message, Fix("Make it m", comma.span, r" \mid ")))
        return arguments

    def _bare_argument(self, head: Piece, stream: Stream) -> t.Node:
        r"""`\sin 2u` and `\cos \omega t` take what is glued to them; `\sin\theta\,\dot\phi` does not."""
        start = stream.position
        items: list[tuple[str, t.Node]] = [("*", self._argument_factor(stream))]
        while self._at_plain_letter(stream, spaces=1) or (
            t.is_number(items[-1][1]) and self._starts_factor(stream)
        ):
            items.append(("", self._argument_factor(stream)))
        letters = [node for _, node in items if not t.is_number(node)]
        is_phase = (
            bool(letters) and isinstance(letters[-1], t.Word) and letters[-1].text in (*VARIABLES, "tau")
        )
        divided = is_operator(stream.peek(), "/") and _is_digit(stream.peek(1))
        if divided:
            stream.take()
            items.append(("/", self._factor(stream)))
        span = stream.since(start)
        if divided or (len(letters) > 1 and not is_phase):
            message = f"The argument of {head.text} is read as all of '{self._quoted(span)}'."
            self._doubt(
                span,
                message,
                "Take the first factor alone",
                cover(items[0][1].span, *(n.span for n in letters[:1])),
            )
        return t.product(span, items)

    def _argument_factor(self, stream: Stream) -> t.Node:
        r"""In `\sin u (1 - u)` the bracket is a factor beside the sine, but not in `\tanh k(x - ct)`."""
        letter, following = stream.peek(), stream.peek(1)
        if letter and following and is_group(following, "(") and not marks.plain_arguments(following):
            inside = {piece.text for piece in following.inside}
            is_phase = letter.text not in (*inside, *SUBSCRIPT_VARIABLES, *"uvw") and inside & {
                *VARIABLES,
                "xi",
            }
            following.space = following.space if is_phase else 2
        return self._factor(stream)

    def _integral(self, stream: Stream, start: int) -> t.Node:
        r"""`\int u_y \, dx`."""
        rest = stream.pieces[stream.position :]
        d = next((k for k, piece in enumerate(rest) if marks.spelt([piece]) == "d"), 0)
        if not d or is_operator(rest[0], "_", "^"):
            raise InputError(stream.since(start), _REFUSED["oint"])
        integrand = self.formula(rest[:d], rest[0].span)
        stream.position += d + 1
        if (variable := marks.variable(stream)) is None or is_operator(stream.peek(), "'"):
            raise InputError(stream.since(start), _REFUSED["oint"])
        return t.Builtin(stream.since(start), "int", [integrand, variable])

    def _partial(self, stream: Stream, start: int) -> t.Node:
        r"""`\partial_x^3 u`, and `\partial^2_{xt} u`, whose 2 is the total order."""
        found = marks.scripts(stream, self.notices)
        if found.lower is None or found.primes:
            raise InputError(stream.since(start), r"Expected \partial_x, or \frac{\partial u}{\partial x}.")
        variables = self._spelt(marks.variables(found.lower))
        if found.raised == "-1" and [k for _, k in variables] == [1] and self._starts_factor(stream):
            integrand = self._factor(stream)
            return t.Builtin(stream.since(start), "int", [integrand, variables[0][0]])
        order = order_of(found.upper.span, found.raised) if found.upper else None
        if order is not None and order != sum(k for _, k in variables):
            variables = [(word, k * order) for word, k in variables]
        return self._operate(variables, stream, start, reaches_far=False)

    def _spelt(self, variables: list[tuple[t.Word, int]]) -> list[tuple[t.Word, int]]:
        return [(t.Word(word.span, self.names.spelling(word.text)), order) for word, order in variables]

    def _operate(
        self,
        variables: list[tuple[t.Word, int]],
        stream: Stream,
        start: int,
        reaches_far: bool,
        total: bool = False,
    ) -> t.Node:
        """An operator acts on the next factor. One that is a fraction goes on over letters that follow."""
        if not self._starts_factor(stream):
            span = stream.since(start)
            return t.Differentiated(span, t.Hole(span), variables, total)
        at = stream.position
        operand = first = self._factor(stream)
        core = first.base if isinstance(first, t.Raised) else first
        is_closed = isinstance(core, t.Group | t.Applied | t.Differentiated) and not t.is_number(first)
        is_loose = self._at_plain_letter(stream, spaces=1) if is_closed else self._starts_factor(stream)
        if not reaches_far and isinstance(first, t.Word):
            is_loose = self._at_plain_letter(stream, spaces=1)
        if is_loose and (t.is_number(first) or (reaches_far and not is_closed)):
            operand = t.Group(first.span, t.Factors(first.span, [("*", first), ("", self._product(stream))]))
            operand.span = operand.inner.span = stream.since(at)
        span = stream.since(at)
        message = f"The derivative is taken of '{self._quoted(span)}'."
        if is_loose and not t.is_number(first) and not isinstance(first, t.Applied):
            other = (
                cover(stream.pieces[start].span, first.span)
                if operand is not first
                else cover(span, stream.pieces[stream.position].span)
            )
            self._doubt(span, message, "Let it reach otherwise", other)
        elif isinstance(first, t.Raised) and isinstance(core, t.Word) and not reaches_far:
            whole = stream.since(start)
            written = excerpt(self.lines, whole).rpartition("^")
            fix = Fix("Raise the derivative", whole, f"({written[0]})^{written[2]}")
            self.notices.append(warning(span, message, fix))
        return t.Differentiated(stream.since(start), operand, variables, total)

    def _fraction(self, stream: Stream, start: int) -> t.Node:
        above, below = marks.argument(stream), marks.argument(stream)
        if not above.inside or not below.inside:
            raise InputError(stream.since(start), "This fraction lacks a part.")
        top, bottom = Stream(_opened(above.inside)), Stream(_opened(below.inside))
        first = bare(top.peek())
        is_constant = first is not None and first.kind == "letter" and first.text in self.names.known
        variables = marks.differentials(bottom) if marks.is_differential(first) and not is_constant else []
        if not variables or first is None:
            span = stream.since(start)
            if marks.spelt(above.inside)[:1] == marks.spelt(below.inside)[:1] == "D" or _are_increments(
                above, below
            ):
                raise InputError(span, "Material and variational derivatives and increments are not read.")
            if (
                marks.is_differential(bottom.peek())
                and bottom.peek(1)
                and "d" in marks.spelt(above.inside)[1:]
            ):
                raise InputError(span, "Write a derivative as a fraction of its own.")
            return self._decorated(t.quotient(span, self._inside(above), self._inside(below)), stream, start)
        if stray := bottom.peek():
            raise InputError(stray.span, "Expected a variable of one letter in this derivative.")
        top.take()
        if marks.order(top) != sum(k for _, k in variables):
            raise InputError(stream.since(start), "The orders above and below the line differ.")
        total = first.text == "d"
        if top.peek() is None:
            return self._operate(variables, stream, start, reaches_far=True, total=total)
        operand = self.formula(top.pieces[top.position :], above.span)
        plain = marks.plain_arguments(stream.peek())
        if isinstance(operand, t.Word) and {word.text for word, _ in variables} <= {
            word.text for word in plain
        }:
            operand = t.Applied(operand.span, operand, [*plain], stream.take().span)
        return self._decorated(
            t.Differentiated(stream.since(start), operand, variables, total), stream, start
        )

    def _slashed_derivative(self, stream: Stream) -> t.Node | None:
        r"""`du/dx`, `d^2u/dx^2` and `\partial u/\partial t`."""
        start, first = stream.position, stream.peek()
        if first is None or not marks.is_differential(first) or first.text in self.names.known:
            return None
        slash = next((k for k in range(1, 9) if is_operator(stream.peek(k), "/", "+", "-", "·")), 0)
        if not is_operator(stream.peek(slash), "/") or not marks.is_differential(stream.peek(slash + 1)):
            return None
        top = Stream(stream.pieces[start : start + slash])
        top.take()
        if is_operator(top.peek(), "_") or any(map(marks.is_differential, top.pieces[1:])):
            return None
        order = marks.order(top)
        stream.position += slash + 1
        variables = marks.differentials(stream, order)
        if sum(k for _, k in variables) != order:
            stream.position = start
            return None
        total = first.text == "d"
        if top.peek() is None:
            return self._operate(variables, stream, start, reaches_far=True, total=total)
        operand = self.formula(top.pieces[top.position :], first.span)
        return t.Differentiated(stream.since(start), operand, variables, total)


def _is_digit(piece: Piece | None) -> bool:
    return piece is not None and piece.kind == "digit"


def _opened(pieces: list[Piece]) -> list[Piece]:
    r"""`{\partial x}{\partial t}` and `{\mathrm{d}x}` without their braces."""
    opens = (is_group(p, "{") and bool(p.inside) and marks.is_differential(p.inside[0]) for p in pieces)
    return [each for piece, is_open in zip(pieces, opens) for each in (piece.inside if is_open else [piece])]


def _are_increments(above: Piece, below: Piece) -> bool:
    heads = {part.inside[0].text for part in (above, below)}
    return heads in ({"delta"}, {"Delta"}) and len(below.inside) > 1 and below.inside[1].kind == "letter"


def _is_symbol(pieces: list[Piece], scripts: bool = False) -> bool:
    r"""Whether braces round these print nothing: one letter or operator, perhaps under accents."""
    while len(pieces) > 1 and is_command(pieces[0], *_DOTS, *_ACCENTS):
        pieces = [*(pieces[1].inside if is_group(pieces[1], "{") else pieces[1:2]), *pieces[2:]]
    if not pieces or not (
        pieces[0].kind in ("letter", "word") or is_command(pieces[0], "partial", *_FUNCTIONS)
    ):
        return len(pieces) == 1 and is_group(pieces[0], "{") and _is_symbol(pieces[0].inside, scripts)
    if is_command(pieces[0], "partial"):
        scripts = True
    marked = pieces[1:]
    lowered = scripts and len(marked) in (2, 4) and all(is_operator(piece, "_", "^") for piece in marked[::2])
    return not marked or (
        lowered and (pieces[0].kind == "command" or (len(marked) == 2 and marked[0].text == "_"))
    )
