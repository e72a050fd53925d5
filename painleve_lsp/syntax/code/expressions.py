"""A form, with its definitions substituted, as a tree of the language."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction

from painleve_lsp.syntax import limits
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.code.definitions import members
from painleve_lsp.syntax.code.forms import Form, form
from painleve_lsp.syntax.pieces import order_of
from painleve_lsp.syntax.source import InputError, Span, shorten
from painleve_lsp.syntax.vocabulary import (
    ALIASES,
    ARITY,
    COEFFICIENTS,
    MATHEMATICA_FUNCTIONS,
    SPECIAL_NAMES,
    SYMPY_NAMES,
    WITH_MODULUS,
    ascii_name,
)

_COMMON = {"Abs": "abs", "Conjugate": "conj", "conjugate": "conj", "Re": "Re", "Im": "Im"}
_COMMON |= {theirs: ours for ours, theirs in SPECIAL_NAMES.items()}
_PLAIN = {name: name for name in (*ARITY, "erf", "besselj")} | ALIASES | _COMMON
_PLAIN |= {theirs: ours for ours, theirs in SYMPY_NAMES.items()}
_FUNCTIONS = {
    "mathematica": {theirs: ours for ours, theirs in MATHEMATICA_FUNCTIONS.items()} | _COMMON,
    "maple": _PLAIN,
    "sympy": _PLAIN | {"tg": "tan", "re": "Re", "im": "Im", "zeta": "zeta", "sigma": "sigma"},
}
_DIFFERENTIATORS = {
    "mathematica": ("D", "Dt"),
    "maple": ("diff", "Diff"),
    "sympy": ("diff", "Derivative", "D"),
}
_OPERATORS = {"Plus": "+", "Add": "+", "Times": "*", "Mul": "*", "Power": "^", "Pow": "^"}
_CHARACTERS = {"ImaginaryI": "I", "ExponentialE": "E", "Pi": "pi"}
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


def symbol_name(text: str) -> str:
    """A foreign symbol as a name of the language."""

    def spelt(character: re.Match[str]) -> str:
        name = character[1].replace("Curly", "var").removeprefix("Script")
        return _CHARACTERS.get(name) or (name[7:] if name.startswith("Capital") else name.lower())

    text = re.sub(r"\\\[([A-Za-z]+)\]", spelt, text)
    if text in ("I_", "I$"):
        return "I0"
    return {"lamda": "lambda", "Pi": "pi"}.get(text) or re.sub("_+", "_", ascii_name(text)).strip("_$")


class PointValue(InputError):
    """A function is taken at a number, as in an initial condition. `name` is the function."""

    def __init__(self, span: Span, name: str) -> None:
        super().__init__(span, f"This is a value of {name} at a point, not a function of the variables.")
        self.name = name


class Builder:
    """`signatures` has the arguments with which each function is written, and `bare` the other names."""

    def __init__(self, notation: str) -> None:
        self.notation = notation
        self.signatures: dict[str, tuple[str, ...]] = {}
        self.bare: set[str] = set()
        self.varying: set[str] = set()
        self.numbered: dict[str, Span] = {}

    def equality(self, found: Form) -> t.Equality:
        if found.kind in ("==", "!=") and len(found.parts) == 2:
            return t.Equality(found.span, *map(self.node, found.parts))
        return t.Equality(found.span, self.node(found), None)

    def node(self, found: Form) -> t.Node:
        span, parts = found.span, found.parts
        match found.kind:
            case "number":
                return _number(found)
            case "+":
                signed = ((-1, part.parts[0]) if part.kind == "-" else (1, part) for part in parts)
                return t.Terms(span, [(sign, self.node(part)) for sign, part in signed])
            case "-":
                return t.Terms(span, [(-1, self.node(parts[0]))])
            case "*":
                factors = (("/", part.parts[0]) if part.kind == "/" else ("*", part) for part in parts)
                return t.Factors(span, [(sign, self._enclosed(part)) for sign, part in factors])
            case "^" if len(parts) == 2 and self._is_euler(parts[0]):
                return t.Builtin(span, "exp", [self.node(parts[1])])
            case "^" if len(parts) == 2:
                return t.Raised(span, self._enclosed(parts[0]), self._enclosed(parts[1]))
            case "call":
                return self._call(found)
            case "'":
                return t.Primed(span, self.node(parts[0]), 1)
            case "attribute" if parts[0].text == "S" and found.text in ("Half", "One"):
                return t.Literal(span, Fraction(1, 1 + (found.text == "Half")))
            case "name" if self._is_euler(found):
                return t.Builtin(span, "exp", [t.number(span, 1)])
            case "name" | "index":
                return self._symbol(found)
            case "error":
                raise InputError(span, found.text)
        raise InputError(span, "Expected a formula: this has no counterpart in an equation.")

    def _enclosed(self, found: Form) -> t.Node:
        node = self.node(found)
        return t.Group(node.span, node) if isinstance(node, t.Terms | t.Factors | t.Raised) else node

    def _is_euler(self, found: Form) -> bool:
        return found.kind == "name" and found.text in ("E", r"\[ExponentialE]") and self.notation != "maple"

    def _symbol(self, found: Form) -> t.Node:
        if found.kind != "name" and len(found.parts) > 1 and (shift := _shift(found.parts[-1])):
            head = form(found.kind, found.span, *found.parts[:-1]) if len(found.parts) > 2 else found.parts[0]
            if found.callee == "Subscript" and len(found.parts) == 3:
                head = found.parts[1]
            return t.Indexed(found.span, self.word(head), *shift)
        word = self.word(found)
        self.bare.add(word.text)
        return word

    def word(self, found: Form) -> t.Word:
        """`a`, `a[1]` or `Subscript[a, 1]`."""
        if found.kind == "error":
            raise InputError(found.span, found.text)
        if found.kind == "name":
            text = symbol_name(found.text)
        elif found.arguments and (
            found.kind == "index" or found.callee == "Subscript" or _is_numbered(found)
        ):
            head, *indices = found.arguments if found.callee == "Subscript" else found.parts
            texts = (self.word(each).text if each.kind == "name" else each.text or "?" for each in indices)
            text = "_".join([self.word(head).text, *texts])
        else:
            raise InputError(found.span, "Expected a name here.")
        if not _NAME.fullmatch(text) or len(text) > limits.NAME_CHARACTERS:
            raise InputError(found.span, "A name and its subscripts hold only letters and digits.")
        return t.Word(found.span, text)

    def _call(self, found: Form) -> t.Node:
        callee, arguments, span = found.callee, found.arguments, found.span
        if self.notation == "sympy":
            arguments = tuple(each for each in arguments if each.kind != "=")
        if not arguments:
            raise InputError(span, "Expected a formula: this call has no arguments.")
        if callee in _DIFFERENTIATORS[self.notation]:
            return self._derivative(self.node(arguments[0]), self._variables(arguments[1:]), span)
        if callee in ("Laplacian", "laplacian") and len(arguments) == 2:
            operand = self.node(arguments[0])
            second = (self._derivative(operand, [(self.word(v), 2)], span) for v in members(arguments[1]))
            return t.Group(span, t.Terms(span, [(1, term) for term in second] or [(1, t.number(span, 0))]))
        if callee in _FUNCTIONS[self.notation] and (
            callee not in ("zeta", "sigma") or _are_invariants(arguments)
        ):
            return self._function(_FUNCTIONS[self.notation][callee], found)
        if callee in ("Integrate", "Integral", "integrate", "int", "Int"):
            if len(arguments) != 2 or arguments[1].kind != "name":
                raise InputError(span, "Only indefinite integrals by one variable are read.")
            variable = self.word(arguments[1])
            self.varying.add(variable.text)
            return t.Builtin(span, "int", [self.node(arguments[0]), variable])
        if callee in _OPERATORS:
            return self._enclosed(form(_OPERATORS[callee], span, *arguments))
        if callee in ("Rational", "Fraction", "Divide") and len(arguments) == 2:
            return t.quotient(span, *map(self.node, arguments))
        if callee == "Subscript":
            return self._symbol(found)
        return self._applied(found)

    def _function(self, function: str, found: Form) -> t.Node:
        span = found.span
        if function == "Ai" and [each.text for each in found.arguments[:-1]] == ["1"]:  # Maple's derivative
            return t.Builtin(span, "Aip", [self.node(found.arguments[1])])
        arguments = [self.node(each) for argument in found.arguments for each in members(argument)]
        count = (ARITY | COEFFICIENTS).get(function, 1 if function in ("Re", "Im") else 3)
        if len(arguments) != count:
            raise InputError(span, f"Wrong number of arguments: {found.callee} is read with {count}.")
        if function in ("Re", "Im"):
            return t.part(function, arguments[0], span)
        if function in WITH_MODULUS and self.notation == "maple":  # the modulus k, where ours is m = k²
            arguments[-1] = t.Raised(span, t.Group(span, arguments[-1]), t.number(span, 2))
        return t.Builtin(span, function, arguments)

    def _variables(self, arguments: tuple[Form, ...]) -> list[tuple[t.Word, int]]:
        """`x, 3`, `{x, 3}`, `(x, 3)`, `x$3` or `[x, x, x]`."""
        found: list[tuple[t.Word, int]] = []
        for each in arguments:
            if each.kind in ("list", "$") or each.callee == "$":
                parts = each.arguments if each.callee else each.parts
                is_counted = each.kind != "list" or self.notation != "maple"
                if is_counted and len(parts) == 2 and parts[1].kind != "number":
                    order_of(parts[1].span, "")
                found += self._variables(parts)
            elif each.kind == "number" and found:
                found[-1] = (found[-1][0], order_of(each.span, each.text))
            elif each.kind == "name" or each.callee == "Subscript" or _is_numbered(each):
                found.append((self.word(each), 1))
            else:
                raise InputError(each.span, "Expected a variable of differentiation.")
        return found

    def _derivative(self, operand: t.Node, variables: list[tuple[t.Word, int]], span: Span) -> t.Node:
        if not variables:
            own = {name for names in self.signatures.values() for name in names}
            if len(own) != 1:
                raise InputError(span, "The variable of this derivative is not given.")
            variables = [(t.Word(span, own.pop()), 1)]
        self.varying.update(word.text for word, _ in variables)
        if isinstance(operand, t.Word):
            self.varying.add(operand.text)
        if isinstance(operand, t.Differentiated):
            return t.Differentiated(span, operand.operand, operand.variables + variables)
        return t.Differentiated(span, operand, variables)

    def _differentiated(self, head: Form) -> tuple[Form, list[int]]:
        """The function in `u''`, `Derivative[1, 2][u]` or `D[1](u)`, and the position of each derivative."""
        positions: list[int] = []
        while True:
            operator = head.parts[0] if head.kind == "call" and len(head.parts) == 2 else Form("", head.span)
            orders = operator.arguments
            if head.kind == "'":
                positions.append(0)
            elif operator.callee == "Derivative":
                positions += [k for k, n in enumerate(orders) for _ in range(order_of(n.span, n.text))]
            elif self.notation != "maple" or (operator.parts or [operator])[0].text != "D":
                return head, positions
            elif operator.kind == "@@":
                positions += [0] * order_of(orders[0].span, orders[0].text)
            else:
                for each in orders or [Form("number", head.span, text="1")]:
                    place, times = each.parts if each.kind == "$" else (each, Form("", each.span, text="1"))
                    positions += [order_of(each.span, place.text) - 1] * order_of(each.span, times.text)
            head = head.parts[-1]

    def _applied(self, found: Form) -> t.Node:
        (head, positions), arguments, span = self._differentiated(found.parts[0]), found.arguments, found.span
        word = self.word(head)
        name = word.text
        if (
            len(arguments) == 1
            and (shift := _shift(arguments[0]))
            and not positions
            and shift[0].text not in "xt"
        ):
            self.varying |= {name, shift[0].text}
            return t.Indexed(span, word, *shift)
        if len(arguments) == 2 and any(map(_shift, arguments)) and not positions:
            first, second = (_shift(each) or (self.word(each), 0) for each in arguments)
            if {first[0].text, second[0].text}.isdisjoint("xt"):
                self.varying |= {name, first[0].text, second[0].text}
                return t.Indexed(span, word, *first, second)
        if self.notation == "mathematica" and _is_numbered(found) and not positions:
            self.numbered[name] = span
            return self._symbol(found)
        nodes = list(map(self.node, arguments))
        if any(map(t.is_number, nodes)):
            raise PointValue(span, name)
        variables = [node for node in nodes if isinstance(node, t.Word)]
        names = tuple(variable.text for variable in variables)
        if len(set(names)) != len(nodes):
            raise InputError(span, f"Unsupported function {shorten(name)}: its arguments must be variables.")
        if self.signatures.setdefault(name, names) != names:
            raise InputError(span, f"{name} is written with two different lists of arguments.")
        self.varying |= {name, *names}
        if not all(0 <= position < len(names) for position in positions):
            raise InputError(span, f"{name} is differentiated by an argument that it does not have.")
        applied = t.Applied(span, word, nodes, span)
        orders = [(variable, positions.count(k)) for k, variable in enumerate(variables) if k in positions]
        return t.Differentiated(span, applied, orders) if orders else applied


def _number(found: Form) -> t.Node:
    text = re.sub("`[0-9.]*", "", found.text).replace("*^", "e").lower()
    digits, _, exponent = text.removesuffix("j").partition("e")
    if len(exponent) > 6 or len(digits) + abs(int(exponent or 0)) > limits.DIGITS:
        raise InputError(found.span, f"This number has more than {limits.DIGITS:,} digits.")
    number = t.Literal(found.span, Fraction(Decimal(text.removesuffix("j"))))
    if not text.endswith("j"):
        return number
    return t.Group(found.span, t.Factors(found.span, [("*", number), ("*", t.Word(found.span, "I"))]))


def _is_numbered(found: Form) -> bool:
    return found.kind in ("call", "index") and all(each.text.isdigit() for each in found.arguments)


def _are_invariants(arguments: tuple[Form, ...]) -> bool:
    """Whether these are z, g2, g3, and not the variables of a function called zeta."""
    return len(arguments) == 3 and arguments[1].text not in ("x", "y", "z", "t")


def _shift(found: Form) -> tuple[t.Word, int] | None:
    """`n + 1`, `n - 1` or `-1 + n`."""
    if found.kind != "+" or len(found.parts) != 2:
        return None
    index, offset = sorted(found.parts, key=lambda part: part.kind != "name")
    size = offset.parts[0] if offset.kind == "-" else offset
    if index.kind != "name" or size.kind != "number" or not size.text.isdigit():
        return None
    step = order_of(size.span, size.text)
    return t.Word(index.span, symbol_name(index.text)), -step if offset.kind == "-" else step
