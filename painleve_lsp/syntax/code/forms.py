"""The grammar that Mathematica, Maple and Python share, by operator precedence."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from painleve_lsp.syntax import limits
from painleve_lsp.syntax.code.tokens import CLOSERS
from painleve_lsp.syntax.pieces import TOO_DEEP, Piece, Stream, is_group, is_operator, nest, separate
from painleve_lsp.syntax.source import InputError, Span, cover, shorten


@dataclass(frozen=True, slots=True)
class Form:
    """`kind` is `number`, `name`, `string`, `list`, an operator, or one of the following.

    `call` and `index` have the head, then the arguments. `attribute` has the object, and `text`. A
    `function` has the list of its parameters, and its body. `error` stands for what was not understood.
    `+` and `*` take any number of parts; `-` negates one, and `/` inverts one.
    """

    kind: str
    span: Span = field(compare=False)
    parts: tuple[Form, ...] = ()
    text: str = ""
    size: int = field(default=1, compare=False)
    depth: int = field(default=0, compare=False)

    @property
    def callee(self) -> str:
        """The name that a call calls, without its module or package."""
        head = self.parts[0] if self.kind == "call" else None
        if head is not None and head.kind == "index" and head.parts[0].text in ("PDEtools", "DEtools"):
            head = head.parts[-1]
        return head.text if head is not None and head.kind == "name" else ""

    @property
    def arguments(self) -> tuple[Form, ...]:
        return self.parts[1:]


def form(kind: str, span: Span, *parts: Form, text: str = "") -> Form:
    size, depth = 1 + sum(part.size for part in parts), 1 + max((part.depth for part in parts), default=0)
    if depth > 2 * limits.NESTING:
        raise InputError(span, TOO_DEEP)
    if size > limits.SYMBOLS:
        raise InputError(span, f"Written out, this has more than {limits.SYMBOLS:,} symbols.")
    return Form(kind, span, parts, text, size, depth)


def within(root: Form) -> Iterator[Form]:
    stack = [root]
    while stack:
        yield (current := stack.pop())
        stack += reversed(current.parts)


_MODULES = ("sp", "sym", "sympy", "smp", "sm", "sy", "np", "math", "PDEtools", "DEtools")
_SUM, _PRODUCT, _SIGN = 60, 70, 75
_COMMON = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": 80}
_COMMON |= dict.fromkeys(("==", "!=", "<", ">", "<=", ">="), 50)
_BINDINGS = {
    "mathematica": _COMMON
    | {"=": 10, ":=": 10, "//": 15, "&": 20, "/.": 25, "//.": 25, "->": 30, ":>": 30, "&&": 40, "@": 90}
    | {"/@": 85, "@@": 85, ";": 2},
    "maple": _COMMON | {":=": 10, ",": 12, "->": 30, "=": 50, "$": 45, "..": 55, "union": 58, "@@": 90},
    "sympy": _COMMON | {"=": 10, "+=": 10, "-=": 10, "*=": 10, "/=": 10, ",": 12},
}
_FROM_THE_RIGHT = ("=", ":=", "->", ":>", "^", "@")


def parse(pieces: list[Piece], notation: str) -> Form:
    return _Parser(notation).whole(nest(pieces, CLOSERS))


class _Parser:
    def __init__(self, notation: str) -> None:
        self.notation = notation
        self.bindings = _BINDINGS[notation]
        self.call = "[" if notation == "mathematica" else "("
        self.depth = 0

    def whole(self, pieces: list[Piece]) -> Form:
        stream = Stream(pieces)
        found = self.expression(stream, 0)
        if stray := stream.peek():
            raise _unexpected(stray)
        return found

    def items(self, group: Piece) -> list[Form]:
        return [self.whole(part) for part in separate(group.inside, ",")]

    def binding(self, piece: Piece | None) -> int:
        if piece is None:
            return 0
        if piece.kind == "operator" or (piece.kind == "name" and piece.text in self.bindings):
            return self.bindings.get(piece.text, _PRODUCT * (piece.text == "#"))
        return _PRODUCT * (
            self.notation == "mathematica" or (self.notation == "maple" and piece.kind != "string")
        )

    def expression(self, stream: Stream, above: int) -> Form:
        self.depth += 1
        if self.depth > 2 * limits.NESTING:
            raise InputError(stream.take().span, TOO_DEEP)
        left = self.operand(stream)
        while (binding := self.binding(stream.peek())) > above:
            is_chain = binding in (_SUM, _PRODUCT) or is_operator(stream.peek(), ",", "&&", ";")
            left = self.chain(left, stream, binding) if is_chain else self.binary(left, stream, binding)
        self.depth -= 1
        return left

    def chain(self, first: Form, stream: Stream, binding: int) -> Form:
        parts = [first]
        while self.binding(stream.peek()) == binding:
            sign = stream.take().text if is_operator(stream.peek(), *self.bindings) else "*"
            if sign in ",;" and stream.peek() is None:
                break
            part = self.expression(stream, binding)
            parts.append(form(sign, part.span, part) if sign in "-/" else part)
        kind = {_SUM: "+", _PRODUCT: "*", 2: ";"}.get(binding, "list")
        return form(kind, cover(first.span, parts[-1].span), *parts)

    def binary(self, left: Form, stream: Stream, binding: int) -> Form:
        piece = stream.take()
        sign = piece.text
        if sign == "&":
            slots = (Form("name", piece.span, text=f"#{k}") for k in (1, 2, 3))
            function = form("function", cover(left.span, piece.span), form("list", piece.span, *slots), left)
            return self.postfixes(function, stream)
        right = self.expression(stream, binding - (sign in _FROM_THE_RIGHT))
        span = cover(left.span, right.span)
        if sign in ("@", "//"):
            return form("call", span, *((left, right) if sign == "@" else (right, left)))
        if sign == "->" and self.notation == "maple":
            return form("function", span, left if left.kind == "list" else form("list", span, left), right)
        if sign == "=" and self.notation == "maple":
            sign = "=="
        if sign[1:] == "=" and sign[0] in "+-*/":
            operand = form(sign[0], span, right) if sign[0] in "-/" else right
            return form("=", span, left, form("+" if sign[0] in "+-" else "*", span, left, operand))
        return form({"union": "list", ":>": "->", "//.": "/."}.get(sign, sign), span, left, right)

    def operand(self, stream: Stream) -> Form:
        piece = stream.take()
        if is_operator(piece, "+", "-"):
            inner = self.expression(stream, _SIGN)
            return form("-", cover(piece.span, inner.span), inner) if piece.text == "-" else inner
        if self.notation == "sympy" and piece.kind == "name" and piece.text in ("lambda", "def"):
            return self.python_function(piece, stream)
        return self.postfixes(self.atom(piece, stream), stream)

    def python_function(self, keyword: Piece, stream: Stream) -> Form:
        """`lambda x: ...`, or a `def` that only returns."""
        heading = []
        while not stream.accept(":"):
            heading.append(stream.take())
        is_named = keyword.text == "def"
        if is_named and not (len(heading) == 2 and stream.take().text == "return"):
            raise _unexpected(keyword)
        parameters = self.items(heading[1] if is_named else Piece("group", "(", keyword.span, heading))
        body = self.expression(stream, self.bindings[","])
        span = cover(keyword.span, body.span)
        function = form("function", span, form("list", span, *parameters), body)
        return form("=", span, Form("name", span, text=heading[0].text), function) if is_named else function

    def atom(self, piece: Piece, stream: Stream) -> Form:
        if piece.kind == "group":
            parts = self.items(piece)
            if piece.text == "(" and len(parts) == 1 and not is_operator(piece.inside[-1], ","):
                return parts[0]
            return form("list", piece.span, *parts)
        if is_operator(piece, "#"):
            following = stream.peek()
            is_numbered = following is not None and following.kind == "number" and not following.space
            return Form("name", piece.span, text="#" + (stream.take().text if is_numbered else "1"))
        if piece.kind == "operator":
            raise _unexpected(piece)
        if piece.text in _MODULES and self.notation != "mathematica" and stream.accept("."):
            piece = stream.take()
        return Form(piece.kind, piece.span, text=piece.text)

    def postfixes(self, found: Form, stream: Stream) -> Form:
        while piece := stream.peek():
            span = cover(found.span, piece.span)
            if is_group(piece, "[") and self.call == "[" and [p.text for p in piece.inside] == ["["]:
                found = form("part", span, found, *self.items(stream.take().inside[0]))
            elif is_group(piece, self.call, "[") and found.kind not in ("number", "+", "*", "-"):
                found = form(
                    "call" if piece.text == self.call else "index", span, found, *self.items(stream.take())
                )
            elif stream.accept("'"):
                found = form("'", span, found)
            elif self.notation == "sympy" and stream.accept("."):
                found = form("attribute", span, found, text=stream.take().text)
            elif stream.accept("_"):
                found = form("pattern", span, found)
                while (condition := stream.peek()) and not condition.space and condition.text not in ",:=->":
                    stream.take()
            else:
                break
        return found


def _unexpected(piece: Piece) -> InputError:
    return InputError(piece.span, f"'{shorten(piece.text)}' is not understood here.")
