"""The grammar of expressions, by recursive descent.

sum     = signed {("+" | "-") signed}
product = power {["*" | "/"] power}
power   = postfix ["^" power]
postfix = atom {prime | subscript | superscript | "(" arguments ")"}
"""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction
from itertools import islice

from painleve_lsp.syntax import limits
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.cursor import CLOSERS, Cursor
from painleve_lsp.syntax.lexer import Token
from painleve_lsp.syntax.source import InputError, Span, excerpt, hint, shorten, write
from painleve_lsp.syntax.vocabulary import (
    ALIASES,
    ARITY,
    ELLIPTIC,
    GREEK,
    QUASIPERIODIC,
    SUBSCRIPT_VARIABLES,
    VARIABLES,
)

_STARTS = frozenset(("name", "number", "(", "[", "{", "∂", "√"))
_POSTFIXES = frozenset(("prime", "subscript", "raised", "("))
_DIFFERENTIALS = frozenset("d" + variable for variable in SUBSCRIPT_VARIABLES)
_TOO_DEEP = f"Brackets and powers are nested more than {limits.NESTING} deep."


class ExpressionParser(Cursor):
    depth = 0
    in_bars = False
    leibniz = True
    digits = limits.DIGITS

    def sum(self) -> t.Node:
        start = self.token.span
        signed = self.token.kind in ("+", "-")
        items = [(self._sign(), self._product())]
        while self.token.kind in ("+", "-"):
            items.append((self._sign(), self._product()))
        if len(items) == 1 and not signed:
            return items[0][1]
        return t.Terms(self._since(start), items)

    def _since(self, start: Span) -> Span:
        return start.through(self.tokens[self.position - 1].span)

    def _sign(self) -> int:
        sign = 1
        while self.token.kind in ("+", "-"):
            sign *= -1 if self.advance().kind == "-" else 1
        return sign

    def _starts_factor(self) -> bool:
        return self.token.kind in _STARTS or (self.token.kind == "|" and not self.in_bars)

    def _product(self) -> t.Node:
        start = self.token.span
        items: list[tuple[str, t.Node]] = [("*", self._power())]
        while True:
            if self.token.kind in ("*", "/"):
                items.append((self.advance().kind, self._signed_power()))
            elif self._starts_factor():
                self._check_juxtaposed_number()
                items.append(("", self._power()))
            else:
                return items[0][1] if len(items) == 1 else t.Factors(self._since(start), items)

    def _check_juxtaposed_number(self) -> None:
        token, previous = self.token, self.previous
        if token.kind != "number":
            return
        gap = previous.span.after.through(token.span.before)
        if previous.kind == "number":
            raise InputError(token.span, "Expected an operator between two numbers.", write(gap, "*"))
        message = f"Read as a factor {shorten(token.text)}; an exponent needs '^'."
        self.notices.append(hint(token.span, message, write(gap, "^"), write(gap, "*")))

    def _signed_power(self) -> t.Node:
        if self.token.kind not in ("+", "-"):
            return self._power()
        start = self.token.span
        item = (self._sign(), self._power())
        return t.Terms(self._since(start), [item])

    def _power(self) -> t.Node:
        self.depth += 1
        if self.depth > limits.NESTING + 1:
            raise InputError(self.previous.span, _TOO_DEEP)
        node = self._atom()
        if self.token.kind in _POSTFIXES:
            node = self._postfixes(node)
        if self.accept("^"):
            node = self._raise(node)
        self.depth -= 1
        return node

    def _raise(self, base: t.Node) -> t.Node:
        if self.accept("*"):
            return t.Builtin(self._since(base.span), "conj", [base])
        exponent = self._signed_power()
        span = self._since(base.span)
        match base, exponent:
            case t.Word(), t.Group(inner=t.Group(inner=t.Literal(value=order))) if 0 < order <= limits.ORDER:
                name = excerpt(self.lines, base.span)
                fixes = write(span, name + "'" * int(order)), write(span, f"{name}^{order}")
                raise InputError(span, "This could be a derivative or a power.", *fixes)
            case _, t.Primed(operand=t.Literal()) | t.Subscripted(operand=t.Literal()):
                message = "A derivative after an exponent is ambiguous: write u_x^2 or (u^2)_x."
                raise InputError(span, message)
        return t.Raised(span, base, exponent)

    def _postfixes(self, node: t.Node) -> t.Node:
        for _ in range(limits.NESTING):
            token = self.token
            if token.kind == "prime":
                order = self.count("a prime")
                node = t.Primed(self._since(node.span), node, order)
            elif token.kind == "subscript":
                node = t.Subscripted(node.span.through(token.span), node, t.Word(token.span, token.text))
                self.advance()
            elif token.kind == "raised":
                node = t.Raised(node.span.through(token.span), node, self._literal())
            elif token.kind == "(" and token.glued and _is_name(node):
                arguments = self._arguments()
                node = t.Applied(self._since(node.span), node, arguments, self._since(token.span))
            else:
                return node
        raise InputError(self.previous.span, _TOO_DEEP)

    def _arguments(self) -> list[t.Node]:
        opener = self.advance()
        outer, self.in_bars = self.in_bars, False
        arguments = [self.sum()]
        while self.accept(",") or self.accept(";"):
            arguments.append(self.sum())
        self.close(opener)
        self.in_bars = outer
        return arguments

    def _atom(self) -> t.Node:
        kind = self.token.kind
        if kind == "name":
            return self._named()
        if kind == "number":
            return self._literal()
        if kind in CLOSERS or kind == "|":
            opener = self.advance()
            outer, self.in_bars = self.in_bars, kind == "|"
            inner = self.sum()
            span = opener.span.through(self.close(opener).span)
            self.in_bars = outer
            return t.Builtin(span, "abs", [inner]) if kind == "|" else t.Group(span, inner)
        if kind == "√":
            start = self.advance().span
            radicand = self._literal() if self.token.kind == "number" else self._radicand()
            return t.Builtin(self._since(start), "sqrt", [radicand])
        if kind == "∂":
            return self._partial()
        raise self.unexpected("an expression")

    def _radicand(self) -> t.Node:
        if self.token.kind in CLOSERS:
            return self._atom()
        return self.word("a number, a name or a bracket")

    def _literal(self) -> t.Literal:
        token = self.advance()
        text = token.text
        if len(text) < 20 and text.isdigit():
            return t.Literal(token.span, Fraction(int(text)))
        if "/" in text:
            return t.Literal(token.span, Fraction(text))
        digits, _, exponent = text.lower().partition("e")
        if len(exponent) > 6 or len(digits) + abs(int(exponent or 0)) > self.digits:
            raise InputError(token.span, f"This number has more than {self.digits:,} digits.")
        if exponent:
            message = f"{shorten(text)} is read as the number {shorten(digits)}*10^({int(exponent)})."
            self.notices.append(hint(token.span, message))
        return t.Literal(token.span, Fraction(Decimal(text)))

    def _named(self) -> t.Node:
        text, following = self.token.text, self.peek()
        function = ALIASES.get(text, text)
        if function in ARITY and (call := self._builtin(function)):
            return call
        if text in QUASIPERIODIC and following.kind == "(" and self._count_arguments() == 3:
            start = self.advance().span
            arguments = self._arguments()
            return t.Builtin(self._since(start), text, arguments, start)
        if text in ("int", "integrate") and following.kind == "(":
            return self._integral()
        if text == "diff" and following.kind == "(":
            return self._diff()
        if text[0] == "d" and self.leibniz and self._at_leibniz():
            return self._leibniz()
        word = self.word()
        if following.kind == "[" and (following.glued or self._at_index()):
            return self._indexed(word)
        if shift := "{" in text and re.fullmatch(r"(\w+)_\{([a-z])([+-][0-9]{1,2})\}", text):
            head = t.Word(word.span, shift[1])
            return t.Indexed(word.span, head, t.Word(word.span.after, shift[2]), int(shift[3]))
        if "{" in text and (term := t.doubly_shifted(word)):
            return term
        return word

    def _count_arguments(self) -> int:
        """Those of the name here, or 0 if they are variables, as in zeta(x, y, t)."""
        depth, count, plain = 0, 1, True
        for token in islice(self.tokens, self.position + 1, None):
            depth += (token.kind in CLOSERS) - (token.kind in CLOSERS.values())
            if depth == 0:
                break
            count += depth == 1 and token.kind in (",", ";")
            plain &= token.kind in ("(", ",") or (token.kind == "name" and token.text[0] != "g")
        return 0 if plain else count

    def _at_index(self) -> bool:
        kinds = [self.peek(ahead).kind for ahead in (1, 2, 3, 4)]
        shifted = kinds[1] in ("+", "-") and kinds[2:] == ["number", "]"]
        return self.peek().text == "n" and (kinds[1] == "]" or shifted)

    def _indexed(self, head: t.Word) -> t.Node:
        start = self.position
        opener = self.advance()
        indices = [self._index(start)]
        if self.peek(0).kind == ",":
            self.advance()
            indices.append(self._index(start))
        span = head.span.through(self.close(opener).span)
        if any(offset.denominator != 1 or abs(offset) > limits.ORDER for _, offset in indices):
            raise InputError(span, f"A shift must be an integer of at most {limits.ORDER}.")
        first, *others = ((index, int(offset)) for index, offset in indices)
        return t.Indexed(span, head, *first, others[0] if others else None)

    def _index(self, start: int) -> tuple[t.Word, Fraction]:
        """`n + 1`, within the bracket that opens at the token `start`."""
        opener = self.tokens[start]
        match self.sum():
            case t.Word() as index:
                offset = Fraction(0)
            case t.Terms(items=[(1, t.Word() as index), (sign, t.Literal(value=size))]):
                offset = sign * size
            case t.Terms(items=[(sign, t.Literal(value=size)), (1, t.Word() as index)]):
                offset = sign * size
            case _:
                span = self.tokens[start].span.through(self.close(opener).span)
                message = "Expected a shift such as [n+1]; a product needs '*' before a square bracket."
                raise InputError(span, message, write(opener.span.before, "*"))
        return index, offset

    def _builtin(self, function: str) -> t.Node | None:
        """`sin(u)`, or as in print `sin u` and `sin^2 u`. Otherwise the name is an ordinary one."""
        skip = 1 if self.peek().kind == "raised" else 2 * (self.peek().kind == "^")
        after = self.peek(1 + skip)
        if skip == 2 and self.peek(2).kind != "number":
            return None
        bare = after.kind in ("name", "number", "{") and function not in ELLIPTIC
        if after.kind != "(" and not bare:
            return None
        head = self.advance().span
        self.accept("^")
        exponent = self._literal() if skip else None
        if exponent is not None and exponent.value < 0:
            raise InputError(self._since(head), "This could be an inverse function or a reciprocal.")
        arguments = self._arguments() if after.kind in CLOSERS else [self._bare_argument(function)]
        span = self._since(head)
        if len(arguments) != ARITY[function]:
            usage = {1: "z", 2: "z, m", 3: "z, g2, g3"}[ARITY[function]]
            raise InputError(span, f"Wrong number of arguments: write {function}({usage}).")
        call = t.Builtin(span, function, arguments, head)
        return call if exponent is None else t.Raised(span, call, exponent)

    def _bare_argument(self, function: str) -> t.Node:
        start = self.token.span
        items: list[tuple[str, t.Node]] = [("*", self._power())]
        while self.token.kind == "name" and (self.token.glued or isinstance(items[-1][1], t.Literal)):
            items.append(("", self._power()))
        span = self._since(start)
        another = self.token.kind == "name" and ALIASES.get(self.token.text, self.token.text) in ARITY
        if self.token.kind == "/" or (self._starts_factor() and not another):
            text = excerpt(self.lines, span)
            message = f"The argument of {function} is read as {shorten(text)} alone."
            self.notices.append(hint(span, message, write(span, f"({text})")))
        return items[0][1] if len(items) == 1 else t.Factors(span, items)

    def _integral(self) -> t.Node:
        start = self.advance().span
        opener = self.advance()
        integrand = self.sum()
        self.expect(",", "',' and a variable, as in int(u, x)")
        variable = self.word("a variable")
        return t.Builtin(start.through(self.close(opener).span), "int", [integrand, variable], start)

    def _diff(self) -> t.Node:
        start = self.advance().span
        opener = self.advance()
        operand = self.sum()
        variables: list[tuple[t.Word, int]] = []
        self.expect(",", "',' and a variable, as in diff(u, x, 3)")
        while True:
            variable, order = self.word("a variable"), 1
            if self.token.kind == "," and self.peek().kind == "number":
                self.advance()
                order = self.count("the order of the derivative")
            variables.append((variable, order))
            if not self.accept(","):
                return t.Differentiated(start.through(self.close(opener).span), operand, variables)

    def _order(self) -> int:
        if self.token.kind == "raised" or self.accept("^"):
            opener = self.advance() if self.token.kind in CLOSERS else None
            order = self.count("the order of the derivative")
            if opener:
                self.close(opener)
            return order
        return 1

    def _partial(self) -> t.Node:
        """`∂_x^3 u`, `∂x u`, `∂²u/∂x∂t` and `∂/∂x (u^2)`."""
        start = self.advance().span
        order = self._order()
        if self.token.kind == "subscript" or (self.token.text in VARIABLES and self.peek().kind != "/"):
            token = self.advance()
            variables = [(t.Word(token.span, token.text), order * self._order())]
            operand = self._operand()
            return t.Differentiated(self._since(start), operand, variables)
        above = None if self.token.kind == "/" else self._power()
        self.expect("/", "'/∂' and a variable, as in ∂u/∂x")
        opener = self.advance() if self.token.kind == "(" else None
        variables = []
        while not variables or (self.token.kind == "∂" and sum(k for _, k in variables) < order):
            self.expect("∂", "'∂' and a variable, as in ∂u/∂x")
            variables.append((self.word("a variable"), self._order()))
        if opener:
            self.close(opener)
        return self._quotient(start, order, above, variables)

    def _operand(self) -> t.Node:
        """What an operator such as ∂_x acts on: the next factor, or else what follows its bracket."""
        if self.token.kind in ("+", "-", *CLOSERS.values(), "end"):
            return t.Hole(self.previous.span)
        operand = self._power()
        if isinstance(operand, t.Raised):
            fix = write(operand.span, f"({excerpt(self.lines, operand.span)})")
            self.notices.append(hint(operand.span, "The derivative is taken of the whole power.", fix))
        return operand

    def _at_leibniz(self) -> bool:
        """Whether `du/dx`, `d^2u/dx^2` or `d/dx` starts here."""
        ahead, text = 1, self.token.text
        if text != "d" and not re.fullmatch(r"d[A-Za-z](_?[0-9]+|_[nkj])?", text) and text[1:] not in GREEK:
            return False
        if text == "d":
            ahead += 1 if self.peek().kind == "raised" else 2 * (self.peek().kind == "^")
            ahead += ahead > 1 and self.peek(ahead).kind == "*"
            ahead += self.peek(ahead).kind == "name"
        return self.peek(ahead).kind == "/" and self.peek(ahead + 1).text in _DIFFERENTIALS

    def _leibniz(self) -> t.Node:
        first = self.word()
        order = self._order()
        above = _without_d(self.previous) if first.text != "d" else None
        self.accept("*")
        if self.token.kind == "name":
            above = self.word()
        self.advance()
        variable = _without_d(self.advance())
        return self._quotient(first.span, order, above, [(variable, self._order())])

    def _quotient(
        self, start: Span, order: int, above: t.Node | None, variables: list[tuple[t.Word, int]]
    ) -> t.Node:
        if sum(k for _, k in variables) != order:
            raise InputError(self._since(start), "The orders above and below the line differ.")
        operand = self._operand() if above is None else above
        return t.Differentiated(self._since(start), operand, variables)


def _without_d(token: Token) -> t.Word:
    return t.Word(token.span._replace(column=token.span.column + 1), token.text[1:])


def _is_name(node: t.Node) -> bool:
    return isinstance(node.operand if isinstance(node, t.Primed) else node, t.Word)
