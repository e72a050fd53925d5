"""The definitions of a script, and their substitution. This rewrites forms; it computes nothing."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from painleve_lsp.syntax import limits
from painleve_lsp.syntax.code.forms import Form, form, within
from painleve_lsp.syntax.source import InputError, Span, shorten

# These change how a formula is written, and not its value.
_NEUTRAL = frozenset(
    [
        "Simplify",
        "FullSimplify",
        "Expand",
        "ExpandAll",
        "Factor",
        "Together",
        "Collect",
        "Evaluate",
        "Flatten",
        "Rationalize",
        "TrigExpand",
        "TraditionalForm",
        "InputForm",
        "simplify",
        "expand",
        "factor",
        "collect",
        "normal",
        "together",
        "cancel",
        "nsimplify",
        "combine",
        "value",
        "Matrix",
        "Tuple",
        "Integer",
        "S",
        "sympify",
    ]
)
_DECLARERS = ("symbols", "Symbol", "Function", "var", "IndexedBase", "dynamicsymbols", "Dummy")
_DIFFERENTIATORS = ("D", "Dt", "diff", "Diff", "Derivative")


def named(text: str, span: Span) -> Form:
    return Form("name", span, text=text)


def rebuilt(old: Form, parts: list[Form]) -> Form:
    return form(old.kind, old.span, *parts, text=old.text)


def members(found: Form) -> list[Form]:
    """The items of nested lists."""
    if found.kind == "list" or found.callee in ("List", "Join", "And"):
        return [member for part in found.parts[found.kind == "call" :] for member in members(part)]
    return [found]


def is_derivative(found: Form) -> bool:
    if found.kind == "call" and found.parts[0].kind in ("index", "@@"):
        return found.parts[0].parts[0].text == "D"
    is_method = found.kind == "attribute" and found.text == "diff"
    return is_method or found.kind == "'" or found.callee in (*_DIFFERENTIATORS, "Laplacian")


class Definitions:
    """`used` collects the targets that an expansion has drawn on.

    Python takes a name's value when it is assigned. The other two look it up again at each use.
    """

    def __init__(self, notation: str) -> None:
        self.notation = notation
        self.values: dict[Form, Form] = {}
        self.used: set[Form] = set()
        self._open: set[Form] = set()
        self._hidden: set[Form] = set()
        self._reserve = limits.SCRIPT_SYMBOLS
        self._steps = 0
        self._depth = 0

    def expand(self, found: Form) -> Form:
        self._depth, self._open, self._hidden = 0, set(), set()
        own = 2 * found.size + limits.STATEMENT_SYMBOLS
        self._steps = allowed = own + min(self._reserve, limits.SYMBOLS)
        try:
            return self._expand(found)
        finally:
            self._reserve = max(self._reserve - max(allowed - self._steps - own, 0), 0)

    def assign(self, target: Form, value: Form) -> None:
        """`value` is expanded already, unless the definition is a delayed one."""
        if target.kind == "list":
            items = members(value)
            for position, each in enumerate(target.parts):
                fits = len(items) == len(target.parts)
                self.assign(each, items[position] if fits else unknown_value(each))
        elif target == value:
            self.values.pop(target, None)
        else:
            self.values[target] = value

    def forget(self, names: tuple[Form, ...] | None = None) -> None:
        if names is None or any(name.kind == "string" for name in names):
            self.values.clear()
        for name in names or ():
            self.values.pop(name, None)

    def _step(self, found: Form, cost: int = 1) -> None:
        self._steps -= cost
        if self._steps < 0 or self._depth > 3 * limits.NESTING:
            raise InputError(found.span, "The definitions here expand without end, or too far.")

    def _expand(self, found: Form) -> Form:
        self._depth += 1
        self._step(found)
        if found.kind == "function":
            result = self._function(found)
        elif found.kind == "=" and len(found.parts) == 2:
            result = rebuilt(found, [found.parts[0], self._expand(found.parts[1])])
        elif (value := self._value(found)) is not None:
            result = value
        elif found.parts:
            changed = rebuilt(found, list(map(self._expand, found.parts)))
            result = self._value(changed) or self._reduce(changed)
        else:
            result = found
        self._depth -= 1
        return result

    def _function(self, function: Form) -> Form:
        """Its parameters hide the script's names."""
        hidden = set(function.parts[0].parts) - self._hidden
        self._hidden |= hidden
        body = self._expand(function.parts[1])
        self._hidden -= hidden
        return rebuilt(function, [function.parts[0], body])

    def _value(self, found: Form) -> Form | None:
        if found.size > 12 or found in self._hidden or (value := self.values.get(found)) is None:
            return None
        if found in self._open:
            return (
                Form("error", found.span, text="This function calls itself.")
                if value.kind == "function"
                else None
            )
        self.used.add(found)
        self._step(found, value.size)
        if self.notation == "sympy" and value.kind != "function":
            return replace(value, span=found.span) if value.size < 5 else value
        self._open.add(found)
        value = self._expand(value)
        self._open.discard(found)
        return replace(value, span=found.span) if value.size < 5 else value

    def _reduce(self, found: Form) -> Form:
        """One step on a form whose parts are expanded."""
        head, arguments, callee = found.parts[0], found.arguments, found.callee
        if found.kind == "/.":
            return self._replace(head, members(arguments[0]), found.span)
        if found.kind in ("part", "index") and head.kind in ("list", "==") and len(arguments) == 1:
            position = int(arguments[0].text) - (self.notation != "sympy") if _is_count(arguments[0]) else -1
            return head.parts[position] if 0 <= position < len(head.parts) else found
        if found.kind == "index" and head.callee == "diff_table" and head.arguments:
            function = head.arguments[0]
            return (
                form("call", found.span, named("diff", found.span), function, *arguments)
                if arguments
                else function
            )
        if found.kind == "attribute" and head.kind == "==" and found.text in ("lhs", "rhs"):
            return head.parts[found.text == "rhs"]
        if found.kind == "'" and head.kind == "function" and head.parts[0].parts:
            parameters, body = head.parts
            slope = form("call", found.span, named("D", found.span), body, parameters.parts[0])
            return rebuilt(head, [parameters, slope])
        if found.kind != "call":
            return found
        if head.kind == "function" and len(arguments) <= len(head.parts[0].parts):
            return self._substitute(head.parts[1], dict(zip(head.parts[0].parts, arguments)))
        if (
            head.kind == "call"
            and head.arguments == arguments
            and all(each.kind == "name" for each in arguments)
        ):
            return head  # u stands for u(x, t)
        if head.kind == "attribute":
            return self._method(found)
        return self._call(found, callee, arguments) if arguments else found

    def _call(self, found: Form, callee: str, arguments: tuple[Form, ...]) -> Form:
        first, span = arguments[0], found.span
        if callee in _DECLARERS and first.kind == "string":
            return _declared(found)
        if callee in _NEUTRAL and (callee != "S" or self.notation == "sympy"):
            return first
        if callee in ("Eq", "Equal", "Equality"):
            sides = [part for part in arguments if part.kind != "="]
            return form("==", span, *sides, *[Form("number", span, text="0")] * (len(sides) == 1))
        if callee in ("lhs", "rhs") and first.kind == "==":
            return first.parts[callee == "rhs"]
        if callee == "Thread" and first.kind == "==" and {part.kind for part in first.parts} == {"list"}:
            return form(
                "list", span, *(form("==", a.span, a, b) for a, b in zip(*(p.parts for p in first.parts)))
            )
        if callee in ("Function", "Lambda", "unapply") and len(arguments) > 1:
            body, *parameters = arguments if callee == "unapply" else arguments[1::-1]
            return form("function", span, form("list", span, *members(form("list", span, *parameters))), body)
        if callee == "subs" and self.notation == "maple":
            value = arguments[-1]
            for rules in arguments[:-1]:
                value = self._replace(value, members(rules), span)
            return value
        if callee in ("eval", "ReplaceAll"):
            return self._replace(first, members(form("list", span, *arguments[1:])), span)
        if callee == "With" and len(arguments) == 2:
            return self._replace(arguments[1], members(first), span)
        return found

    def _method(self, found: Form) -> Form:
        method, arguments, span = found.parts[0], found.arguments, found.span
        owner = method.parts[0]
        if method.text == "doit" or method.text in _NEUTRAL:
            return owner
        if method.text in ("diff", "conjugate", "integrate"):
            return form("call", span, named(method.text, method.span), owner, *arguments)
        if method.text == "subs" and len(arguments) == 2:
            return self._replace(owner, [form("->", span, *arguments)], span)
        if method.text == "subs" and len(arguments) == 1:
            for pair in arguments[0].parts:
                owner = self._replace(owner, [replace(pair, kind="->")], span)
            return owner if arguments[0].kind == "list" else found
        return found

    def _replace(self, value: Form, rules: list[Form], span: Span) -> Form:
        """Rules for names and for functions of names. Any other would need the system's own matching."""
        table: dict[Form, Form] = {}
        for rule in rules:
            if rule.kind not in ("->", "==", "=") or len(rule.parts) != 2 or not _is_plain(rule.parts[0]):
                return Form("error", span, text="Only rules for a name, such as b -> 0, are applied.")
            table[rule.parts[0]] = rule.parts[1]
        is_literal = self.notation == "mathematica" and any(old.kind == "call" for old in table)
        if is_literal and any(map(is_derivative, within(value))):
            return Form("error", span, text="This rule would not reach the derivatives.")
        return self._substitute(value, table)

    def _substitute(self, value: Form, table: Mapping[Form, Form]) -> Form:
        self._depth += 1
        self._step(value)
        if value.size <= 12 and value in table:
            value = table[value]
        elif value.parts:
            value = self._reduce(rebuilt(value, [self._substitute(part, table) for part in value.parts]))
        self._depth -= 1
        return value


def unknown_value(target: Form) -> Form:
    name = next((part.text for part in within(target) if part.kind == "name"), "this")
    return Form("error", target.span, text=f"The definition of {shorten(name)} is not understood.")


def _is_count(found: Form) -> bool:
    return found.kind == "number" and found.text.isdigit() and len(found.text) < 6


def _is_plain(found: Form) -> bool:
    kinds = ("name", "number", "string", "call", "index")
    return found.kind != "number" and all(
        part.kind in kinds and not is_derivative(part) for part in within(found)
    )


def _declared(call: Form) -> Form:
    """What `symbols("x t")` or `Function("u")` gives. A trailing `_` keeps a name from being SymPy's own."""
    span, names = call.span, []
    for text in re.split(r"[\s,]+", call.arguments[0].text.strip(" ,")):
        if numbered := re.fullmatch(r"(\w+?)([0-9]?):([0-9]{1,2})", text):
            names += [f"{numbered[1]}{k}" for k in range(int(numbered[2] or 0), int(numbered[3]))]
        else:
            names.append(re.sub(r"[\\{}]", "", text))
    found = [named(name + "_" * (name in ("E", "I", "S", "D", "pi")), span) for name in names]
    if call.callee == "dynamicsymbols":
        found = [form("call", span, each, named("t", span)) for each in found]
        if len(call.arguments) > 1 and _is_count(order := call.arguments[1]):
            found = [form("call", span, named("diff", span), each, named("t", span), order) for each in found]
    return found[0] if len(found) == 1 else form("list", span, *found)
