"""From the tree of an expression to an Expr, within the limits."""

from __future__ import annotations

from dataclasses import replace
from typing import cast

from painleve_lsp.model import build
from painleve_lsp.model.bounds import BITS, TOO_MANY_DIGITS, Meter, bits_of_coefficient
from painleve_lsp.model.calculus import conjugate, shifted, translated
from painleve_lsp.model.expr import Call, Expr, Imaginary, Name, Number, Shift
from painleve_lsp.model.fingerprint import Fingerprint
from painleve_lsp.model.reading import Occurrence
from painleve_lsp.model.scope import Scope, indices_of
from painleve_lsp.model.spelling import flat
from painleve_lsp.model.words import Words
from painleve_lsp.syntax import limits
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.source import Fix, InputError, Span, excerpt, hint, shorten, warning, write
from painleve_lsp.syntax.vocabulary import EXPONENTIAL, INVERSE

Term = tuple[Expr, Span]
_Derivation = t.Primed | t.Subscripted | t.Differentiated
_POLES_AT_ZERO = ("log", "cot", "csc", "coth", "csch", "wp", "wpp", "zeta")


class BrokenLetError(Exception):
    """The statement uses an abbreviation whose own error is already reported."""


class Lowering:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.words = Words(scope)
        self.meter = Meter()
        self.fingerprint = Fingerprint()
        self.values: dict[str, Expr] = {}
        # Those of the claim at hand. While there are any, only the analysis knows what depends on what.
        self.further_variables: tuple[str, ...] = ()
        self._split: dict[int, tuple[t.Node, list[t.Node]]] = {}

    def terms(self, node: t.Node) -> list[Term]:
        """The summands, each with its own span as far as brackets and derivatives of sums allow."""
        if isinstance(node, t.Terms):
            signed = ((sign, term) for sign, item in node.items for term in self.terms(item))
            return [(expr if sign > 0 else build.negate(expr), span) for sign, (expr, span) in signed]
        if isinstance(node, t.Group):
            return self.terms(node.inner)
        if isinstance(node, _Derivation) and _is_sum(node):
            variables = self._variables(node)
            inner = self.terms(node.operand)
            parts = [(self._differentiate(expr, variables, node.span), span) for expr, span in inner]
        else:
            parts = [(self.expr(node), node.span)]
        return [(summand, span) for expr, span in parts for summand in build.summands(expr)]

    def difference(self, equality: t.Equality) -> Expr:
        left = self.expr(equality.left)
        return left if equality.right is None else build.subtract(left, self.expr(equality.right))

    def expr(self, node: t.Node) -> Expr:
        try:
            pieces = self._pieces(node)
            if len(pieces) > 1:
                return self.meter.check(build.multiply(*map(self._single, pieces)), node.span)
            return self._single(node)
        except build.GaveUpError:
            raise InputError(node.span, TOO_MANY_DIGITS) from None

    def _pieces(self, node: t.Node) -> list[t.Node]:
        """The factors of what the parser took for one: `uu_x^2` is u times u_x^2; likewise `a(u - 1)`."""
        if isinstance(node, t.Literal | t.Factors | t.Group):
            return [node]
        known = self._split.get(id(node))
        if known is None:
            known = self._split[id(node)] = (node, self._regroup(node))
            self._split.setdefault(id(known[1][-1]), (known[1][-1], known[1][-1:]))
        return known[1]

    def _regroup(self, node: t.Node) -> list[t.Node]:
        match node:
            case t.Word():
                return self.words.split(node)
            case t.Terms(items=[(sign, item)]) if len(pieces := self._pieces(item)) > 1:
                return [t.Terms(node.span.through(pieces[0].span), [(sign, pieces[0])]), *pieces[1:]]
            case t.Raised():
                self.words.enclosed.add(id(node.base))
                (*before, base), (exponent, *after) = self._pieces(node.base), self._pieces(node.exponent)
                if before or after:
                    return [*before, t.Raised(base.span.through(exponent.span), base, exponent), *after]
            case t.Primed() | t.Subscripted() | t.Differentiated():
                self.words.enclosed.add(id(node.operand))
                *before, last = self._pieces(node.operand)
                if before and not isinstance(node, t.Differentiated):
                    return [*before, replace(node, span=last.span.through(node.span), operand=last)]
            case t.Indexed() if len(pieces := self._pieces(node.head)) > 1:
                return [*pieces[:-1], replace(node, head=cast(t.Word, pieces[-1]))]
            case t.Applied():
                *before, head = self._pieces(node.head)
                word = cast(t.Word, head.operand if isinstance(head, t.Primed) else head)
                if self.words.is_product(node, word):
                    head = t.Raised(head.span, head, node.power) if node.power else head
                    return [*before, head, t.Group(node.brackets, node.arguments[0])]
                if before:
                    return [*before, replace(node, head=head)]
        return [node]

    def _single(self, node: t.Node) -> Expr:
        match node:
            case t.Word():
                return self._word(node)
            case t.Literal():
                return Number(node.value)
            case t.Group():
                return self.expr(node.inner)
            case t.Factors():
                expr = self._product(node)
            case t.Terms():
                signed = ((sign, self.expr(item)) for sign, item in node.items)
                expr = build.add(*(item if sign > 0 else build.negate(item) for sign, item in signed))
            case t.Raised():
                expr = self._power(node)
            case t.Builtin():
                expr = self._call(node)
            case t.Applied():
                expr = self._applied(node)
            case t.Indexed():
                expr = self._indexed(node)
            case t.Hole():
                raise InputError(node.span, "This operator acts on nothing.")
            case _:
                variables = self._variables(node)
                expr = self._differentiate(self.expr(node.operand), variables, node.span)
        return self.meter.check(expr, node.span)

    def _word(self, word: t.Word) -> Expr:
        scope = self.scope
        name, _, subscript = word.text.rpartition("_")
        if scope.discrete and subscript in self.further_variables and name in scope.functions:
            return build.derivative(Shift(name, 0), [subscript])
        if scope.discrete and not scope.role(word.text):
            stem, _ = scope.unindexed(word.text)
            word = t.Word(word.span.part(0, len(stem)), stem) if scope.varies(stem) else word
        name, variables = self.words.resolve(word)
        expr = self._named(name, word.span)
        return self._differentiate(expr, variables, word.span) if variables else expr

    def _named(self, name: str, span: Span) -> Expr:
        scope = self.scope
        if name in scope.lets:
            if name not in self.values:
                raise BrokenLetError
            return self.meter.copy(self.values[name], span)
        if name.endswith("bar") and name[:-3] in scope.conjugates and name[:-3] in scope.lets:
            return conjugate(self._named(name[:-3], span), scope.conjugates)
        if name == "I":
            return Imaginary()
        if scope.discrete and scope.varies(name):
            return Shift(name, 0, 0 if len(scope.functions.get(name, scope.variables)) == 2 else None)
        return Name(name)

    def _product(self, node: t.Factors) -> Expr:
        factors: list[Expr] = []
        divisor: t.Node | None = None
        for operator, item in node.items:
            first, *others = self._pieces(item)
            factor = self._single(first)
            factors.append(self._inverse(factor, first.span) if operator == "/" else factor)
            factors += map(self._single, others)
            if operator == "/" and others:
                self._advise_division(node, first, item)
            elif divisor is not None and not operator:
                self._advise_division(node, divisor, item)
            divisor = item if operator == "/" and not others else None
        return build.multiply(*factors)

    def _advise_division(self, product: t.Node, divisor: t.Node, factor: t.Node) -> None:
        both = divisor.span.through(factor.span)
        gap = divisor.span.after.through(factor.span.before) if divisor.span.after <= factor.span else None
        spans = product.span.through(divisor.span), (gap or divisor.span).after.through(factor.span)
        quotient, rest = (shorten(excerpt(self.scope.lines, span)) for span in spans)
        fixes = (
            Fix("Multiply, as it is read now", gap or divisor.span.after, "*"),
            Fix("Divide by both", both, f"({excerpt(self.scope.lines, both)})"),
        )
        self.scope.notices.append(
            hint(both, f"Read as ({quotient})*{rest}: juxtaposition binds as * does.", *fixes)
        )

    def _inverse(self, expr: Expr, span: Span) -> Expr:
        self._require_nonzero(expr, span)
        return build.power(expr, build.MINUS_ONE)

    def is_zero(self, expr: Expr) -> bool:
        if isinstance(expr, Name | Shift | Number):
            return expr == build.ZERO
        return self.fingerprint.value(expr) == 0

    def _require_nonzero(self, expr: Expr, span: Span) -> None:
        if self.is_zero(expr):
            shown = shorten(excerpt(self.scope.lines, span))
            raise InputError(
                span, "Division by zero." if shown == "0" else f"Division by zero: {shown} is 0."
            )

    def holds_unknown(self, expr: Expr) -> bool:
        return not self.meter.size(expr).names.isdisjoint(self.scope.unknowns)

    def _restricted(self, expr: Expr) -> bool:
        return self.words.context != "claim" and self.holds_unknown(expr)

    def _power(self, node: t.Raised) -> Expr:
        inner = node.base
        while isinstance(inner, t.Group):
            inner = inner.inner
        exponent = self.expr(node.exponent)
        if self._is_exponential(node.base, exponent):
            return Call("exp", (exponent,))
        if isinstance(inner, t.Builtin) and inner.function == "abs":
            base, n = self._modulus_squared(inner), build.integer(exponent)
            if (n is None and isinstance(exponent, Number)) or (n or 0) % 2:
                raise InputError(node.span, "Only even powers of a modulus, such as |A|^2, are supported.")
            exponent = build.divide(exponent, build.number(2))
        else:
            base = self.expr(node.base)
        return self._raised(node, base, exponent)

    def _raised(self, node: t.Raised, base: Expr, exponent: Expr) -> Expr:
        if not isinstance(exponent, Number) or exponent.value.denominator != 1:
            self._check_general_power(node, base, exponent)
        if isinstance(exponent, Number):
            value = exponent.value
            if max(abs(value.numerator), value.denominator) > limits.EXPONENT:
                raise InputError(node.span, f"This exponent is above the limit of {limits.EXPONENT:,}.")
            if (bits_of_coefficient(base) - 1) * abs(value) > BITS:
                raise InputError(node.span, TOO_MANY_DIGITS)
            if value < 0:
                self._require_nonzero(base, node.base.span)
            self._advise_power(node, base)
        return build.power(base, exponent)

    def _is_exponential(self, base: t.Node, exponent: Expr) -> bool:
        """An undeclared e is the base of exp, where the exponent is not a constant."""
        if not isinstance(base, t.Word) or base.text != "e" or self.scope.role("e"):
            return False
        return any(
            self.scope.varies(name) or name in self.scope.variables
            for name in self.meter.size(exponent).names
        )

    def _advise_power(self, node: t.Raised, base: Expr) -> None:
        match node.exponent:
            case t.Group(inner=t.Literal(value=n)) if isinstance(base, Name) and self.scope.varies(base.name):
                if n.denominator == 1 and 2 < n <= limits.ORDER and self.scope.notation == "deq":
                    fix = write(node.span, f"diff({base.name}, {self.scope.prime}, {n})")
                    message = f"{base.name}^({n}) is read as a power, not as a derivative."
                    self.scope.notices.append(warning(node.span, message, fix))

    def _check_general_power(self, node: t.Raised, base: Expr, exponent: Expr) -> None:
        text = excerpt(self.scope.lines, node.exponent.span)
        inside = text[1:-1] if isinstance(node.exponent, t.Group) else text
        fixes = [write(node.span, f"exp({inside})")] if base == Name("e") else []
        if self._restricted(exponent) and (fixes or self.scope.discrete):
            raise InputError(node.span, "An unknown in an exponent is supported only as exp(...).", *fixes)
        if self._restricted(base):
            names = self.meter.size(exponent).names
            if names and all(self.scope.role(name) in (None, "parameter") for name in names):
                name = min(names)
                fix = self.scope.insertion(f"let {name} = 2")
                self.scope.notices.append(hint(node.span, f"The test needs a value of {name}.", fix))
            elif self.scope.discrete:
                message = (
                    f"A difference equation must be rational: the exponent {shorten(text)} is no integer."
                )
                raise InputError(node.span, message)
        if fixes and "e" not in self.scope.parameters:
            message = "e is read as a constant like any other, not as the base of exp."
            self.scope.notices.append(hint(node.span, message, *fixes))

    def _arguments(self, node: t.Builtin) -> tuple[Expr, ...]:
        if node.head is not None:
            self.scope.occurrences.append(Occurrence(node.function, "builtin", node.head))
        return tuple(map(self.expr, node.arguments))

    def _modulus_squared(self, node: t.Builtin) -> Expr:
        (argument,) = self._arguments(node)
        return build.multiply(
            argument, conjugate(self.meter.copy(argument, node.span), self.scope.conjugates)
        )

    def _call(self, node: t.Builtin) -> Expr:
        function, arguments = node.function, self._arguments(node)
        if function == "conj":
            return conjugate(arguments[0], self.scope.conjugates)
        if function == "abs":
            raise InputError(node.span, "Only even powers of a modulus, such as |A|^2, are supported.")
        if function == "sqrt" and arguments[0] == build.MINUS_ONE and self.scope.conjugates:
            return Imaginary()
        if function == "int":
            raise InputError(node.span, "An integral is read only in a relation.")
        is_elementary = function in (*EXPONENTIAL, "log") or (
            function in ("sqrt", *INVERSE) and not self.scope.discrete
        )
        if not is_elementary and any(map(self._restricted, arguments)):
            raise InputError(node.span, f"Unsupported function of an unknown: {function}.")
        if function in _POLES_AT_ZERO and self.is_zero(arguments[0]):
            raise InputError(node.span, f"{function} is infinite at 0.")
        return Call(function, arguments)

    def _applied(self, node: t.Applied) -> Expr:
        """An unknown or function with its arguments."""
        for argument in t.descend(*node.arguments):
            if isinstance(argument, t.Word):
                self.words.note(argument, argument.text)
        expr = self.expr(node.head)
        offset = self.words.shift_of(node) if self.scope.discrete else None
        expr = shifted(expr, self.scope.variables[0], offset) if offset else expr
        return (
            self._raised(t.Raised(node.span, node, node.power), expr, self.expr(node.power))
            if node.power
            else expr
        )

    def _indexed(self, node: t.Indexed) -> Expr:
        scope = self.scope
        if node.second or (scope.discrete and len(scope.variables) == 2):
            return self._doubly_indexed(node)
        if node.index.text == scope.lattice:
            name = flat(node.head.text)
            if name not in scope.unknowns:
                raise InputError(node.span, f"{name} is shifted, but is not an unknown of the lattice.")
            self.words.note(node.head, name)
            return Shift(name, node.offset)
        if not scope.discrete:
            raise InputError(
                node.span, "A shift belongs to a difference equation, and this block is not one."
            )
        if node.index.text != scope.variables[0]:
            message = f"The index of this block is {scope.variables[0]}, not {node.index.text}."
            raise InputError(node.span, message, write(node.index.span, scope.variables[0]))
        if not self.words.varies(flat(node.head.text)):
            raise self.words.not_varying(node.head, flat(node.head.text))
        head = node.head
        if node.index.span != head.span.after:
            self.words.note(node.index, node.index.text)
        else:
            head = t.Word(head.span.part(0, len(head.text)), head.text)
        return shifted(self._word(head), node.index.text, node.offset)

    def _doubly_indexed(self, node: t.Indexed) -> Expr:
        """A term of a partial difference equation. A sequence may have just one of the indices."""
        scope, name = self.scope, flat(node.head.text)
        if not scope.discrete:
            raise InputError(node.span, "Derivatives and two indices in one block are not supported.")
        if not self.words.varies(name):
            raise self.words.not_varying(node.head, name)
        own = scope.functions.get(name, scope.variables)
        if indices_of(node) != own:
            raise InputError(node.span, f"{name} takes the indices [{', '.join(own)}].")
        head = node.head
        if node.index.span == head.span.after:
            head = t.Word(head.span.part(0, len(head.text)), head.text)
        else:
            for index in (node.index, node.second[0]) if node.second else (node.index,):
                self.words.note(index, index.text)
        offsets = dict(zip(own, (node.offset, node.second[1] if node.second else 0)))
        by = dict.fromkeys(scope.variables, 0) | offsets
        return translated(self._word(head), by, scope.unknowns | scope.functions)

    def _variables(self, node: _Derivation) -> tuple[str, ...]:
        operand = node.operand.head if isinstance(node.operand, t.Applied) else node.operand
        name = None
        if isinstance(operand, t.Word) and len(self._pieces(operand)) == 1:
            found = self.words.lookup(operand.text)
            name = found.name if found else flat(operand.text)
            if not self.words.varies(name) and (isinstance(node, t.Primed) or not found):
                raise self.words.not_varying(operand, name)
        if isinstance(node, t.Subscripted):
            return self.words.variables(node.subscript)
        if isinstance(node, t.Differentiated):
            return tuple(v for word, order in node.variables for v in self.words.variables(word) * order)
        own = self.scope.functions.get(name or "", ())
        return (own[0] if len(own) == 1 else self.scope.prime,) * node.order

    def _differentiate(self, expr: Expr, variables: tuple[str, ...], span: Span) -> Expr:
        """The derivative, without the terms that do not depend on the variables."""
        if self.further_variables and not self.scope.discrete:
            return self.meter.check(build.derivative(expr, variables), span)
        if self.scope.discrete:
            raise InputError(span, "Derivatives and shifts in one block are not supported.")
        if not variables:
            return expr
        if len(variables) > limits.ORDER:
            raise InputError(span, f"The order of a derivative is limited to {limits.ORDER}.")
        if isinstance(expr, Name) and expr.name in self.scope.unknowns:
            return build.derivative(expr, variables)
        coefficient, factors = build.split_coefficient(expr)
        kept: list[Expr] = []
        constant: list[Expr] = []
        for term in build.summands(build.multiply(*factors)):
            scale, rest = build.split_coefficient(term)
            if len(rest) == 1 and isinstance(rest[0], Name) and rest[0].name in self.scope.variables:
                constant.append(Number(scale * (variables == (rest[0].name,))))
            elif self._depends(term, variables):
                kept.append(term)
        total = build.add(build.derivative(build.add(*kept), variables), *constant)
        return self.meter.check(build.multiply(Number(coefficient), total), span)

    def _depends(self, expr: Expr, variables: tuple[str, ...]) -> bool:
        scope = self.scope
        found: set[str] = set()
        for name in self.meter.size(expr).names:
            found.update(
                scope.functions.get(name) or (scope.variables if self.words.varies(name) else (name,))
            )
        return found.issuperset(variables)


def _is_sum(node: t.Node) -> bool:
    while isinstance(node, _Derivation | t.Group):
        node = node.inner if isinstance(node, t.Group) else node.operand
    return isinstance(node, t.Terms)
