"""Applies differential operators to what follows them: (∂_t - ∂_x²) u, Δu, ∇·(u ∇v), D_x u."""

from __future__ import annotations

import re
from itertools import islice, pairwise

from painleve_lsp.model.scope import Scope
from painleve_lsp.model.spelling import differentiations, flat
from painleve_lsp.syntax import limits
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.source import InputError, Span, excerpt, shorten, warning
from painleve_lsp.syntax.vocabulary import SUBSCRIPT_VARIABLES, TIMES, VARIABLES

_Items = list[tuple[str, t.Node]]
_NAMES = re.compile(r"(Delta|nabla|Box)(?:_(perp|[xyz]+))?|D_([a-z]+)")
_COMPONENT = "∂"
_MOST_NODES = limits.SYMBOLS // 10


def has_operators(nodes: list[t.Node]) -> bool:
    return any(isinstance(n, t.Hole) or (isinstance(n, t.Word) and _NAMES.fullmatch(n.text)) for n in nodes)


def question_symbols(scope: Scope, nodes: list[t.Node]) -> None:
    """A power of D, or a calligraphic letter, before a factor may be an operator that the prose defines."""
    for node in nodes:
        for _, item in node.items[:-1] if isinstance(node, t.Factors) else ():
            word = item.base if isinstance(item, t.Raised) else item
            if not isinstance(word, t.Word) or scope.role(word.text):
                continue
            if word.text.endswith("cal") or (word.text == "D" and word is not item):
                message = f"{excerpt(scope.lines, word.span)} is read as a constant, not as an operator."
                scope.notices.append(warning(word.span, message, scope.constant_declaration(word.text)))


def is_operator(node: t.Node) -> bool:
    return any(isinstance(part, t.Hole) for part in t.descend(node))


class Operators:
    """`nodes` are those of the whole block. `stated` are its variables, as far as the text states them."""

    def __init__(self, scope: Scope, nodes: list[t.Node], stated: tuple[str, ...]) -> None:
        self.scope = scope
        self.stated = stated
        self.space = tuple(variable for variable in stated if variable not in TIMES)
        self.defined: dict[str, t.Node] = {}
        words = [node for node in nodes if isinstance(node, t.Word)]
        self._is_complex = any(word.text in ("i", "I") for word in words)
        self._unknown = next((word.text[0] for word in words if word.text[1:2] == "_"), "u")
        found = {
            word.text: word
            for word in words
            if _NAMES.fullmatch(word.text)
            and not (scope.role(word.text) or scope.varies(word.text.partition("_")[0]))
        }
        self._names = {text for text, word in found.items() if self._acts(word, nodes)}

    def resolve(self, node: t.Node) -> t.Node:
        """The tree with every operator applied. One that acts on nothing keeps its Hole."""
        return self._rewrite(self._contracted(self._opened(node)))

    def _acts(self, word: t.Word, nodes: list[t.Node]) -> bool:
        """Whether a name that may be an operator is taken for one. Warns where it could be the other."""
        scope, name = self.scope, word.text
        if name.startswith("nabla"):
            return True
        operands = [operand for node in nodes for head, operand in _juxtaposed(node) if head == name]
        if name.startswith("D_"):
            variables = differentiations(name[2:], scope.variables or SUBSCRIPT_VARIABLES)
            uses = sum(isinstance(node, t.Word) and node.text in (name, "D") for node in nodes)
            is_coefficient = all(isinstance(o, t.Word) and o.text.endswith(name[2:] * 2) for o in operands)
            if (
                not variables
                or len(operands) < uses
                or is_coefficient
                or not set(variables) <= {*VARIABLES, *self.stated}
            ):
                return False
            if scope.notation == "deq" and scope.closed and scope.strict:
                return False
            message = f"{name} is read as the derivative by {name[2:]}, not as a constant."
            scope.notices.append(warning(word.span, message, scope.constant_declaration(name)))
            return True
        is_bracketed = scope.notation != "deq" and any(_leads_bracket(node, name) for node in nodes)
        if not operands and not is_bracketed:
            return False
        if any(isinstance(operand, t.Word) and operand.text in VARIABLES for operand in operands):
            is_constant = True
        else:
            is_constant = _needs_no_laplacian(nodes) or (scope.notation == "deq" and not self.space)
        if is_constant:
            scope.notices.append(warning(word.span, f"{name} is read as a constant, not as the Laplacian."))
        return not is_constant

    def _variables(self, word: t.Word) -> tuple[str, ...]:
        subscript = word.text.partition("_")[2]
        space = tuple(variable for variable in self.space if variable != "z" or subscript != "perp")
        if subscript not in ("", "perp") and (len(subscript) > 1 or not space):
            space = tuple(subscript) if len(subscript) > 1 else ()
        if space and set(space) <= {"x", "y", "z", "x_1", "x_2", "x_3", "X", "Y", "Z"}:
            return space
        scope, name = self.scope, shorten(excerpt(self.scope.lines, word.span))
        fixes = [scope.insertion(f"unknowns {self._unknown}({each}, t)") for each in ("x", "x, y", "x, y, z")]
        fixes += [scope.constant_declaration(word.text)] * word.text.startswith("Delta")
        message = f"{name} is read as an operator, but its Cartesian variables are not known: declare them."
        raise InputError(word.span, message, *fixes)

    def _is_gradient(self, node: t.Node) -> bool:
        return isinstance(node, t.Word) and node.text.startswith("nabla") and node.text in self._names

    def _opened(self, node: t.Node) -> t.Node:
        """`Δ(u²)` as an operator and a bracket."""
        match node:
            case t.Applied(head=t.Word(text=name), arguments=[argument]) if name in {
                *self._names,
                *self.defined,
            }:
                head = t.Raised(node.head.span, node.head, node.power) if node.power else node.head
                return t.Factors(
                    node.span, [("*", head), ("", t.Group(node.brackets, self._opened(argument)))]
                )
        return t.mapped(node, self._opened)

    def _rank(self, node: t.Node) -> int:
        """The number of gradients that no scalar product has taken up."""
        if isinstance(node, t.Raised):
            return 0
        ranks = list(map(self._rank, t.branches(node)))
        return sum(ranks) if isinstance(node, t.Factors) else max(ranks, default=int(self._is_gradient(node)))

    def _contracted(self, node: t.Node) -> t.Node:
        """∇·(u ∇v), ∇u·∇v and |∇u|² as sums over the variables."""
        node = t.mapped(node, self._contracted)
        if isinstance(node, t.Factors) and self._rank(node) == 2:
            return self._summed(node, node)
        if isinstance(node, t.Raised) and not self._is_gradient(node.base) and self._rank(node.base):
            base = node.base
            if isinstance(base, t.Builtin) and base.function == "abs" and not self._is_complex:
                base = t.Group(base.span, base.arguments[0])
            square = self._summed(t.Raised(node.span, base, t.number(node.span, 2)), base)
            return t.Raised(node.span, square, t.quotient(node.span, node.exponent, t.number(node.span, 2)))
        return node

    def _summed(self, node: t.Node, vectors: t.Node) -> t.Node:
        def component(part: t.Node, variable: str) -> t.Node:
            if self._is_gradient(part):
                return t.Word(part.span, _COMPONENT + variable)
            is_scalar = isinstance(part, t.Raised) and part is not node
            return part if is_scalar else t.mapped(part, lambda each: component(each, variable))

        word = next(
            part for part in t.descend(vectors) if isinstance(part, t.Word) and self._is_gradient(part)
        )
        return _bounded(_sum(node.span, [(1, component(node, v)) for v in self._variables(word)]))

    def _symbol(self, node: t.Node) -> t.Node | None:
        """The operator that a name stands for, or a power of one."""
        span = node.span
        if isinstance(node, t.Raised) and isinstance(node.base, t.Word):
            if self._is_gradient(node.base):
                if _count(node.exponent) % 2:
                    raise InputError(span, "An odd power of the gradient is a vector.")
                return t.Raised(span, self._laplacian(node.base), t.number(span, _count(node.exponent) // 2))
            base = self._symbol(node.base)
            return base and t.Raised(span, base, node.exponent)
        if not isinstance(node, t.Word):
            return None
        if node.text.startswith(_COMPONENT):
            return _derivative(span, node.text[1:], 1)
        if node.text not in self._names:
            return self.defined.get(flat(node.text))
        if self._is_gradient(node):
            variables = self._variables(node)
            if len(variables) > 1:
                raise InputError(span, "This gradient is a vector: write the components.")
            return _derivative(span, variables[0], 1)
        if node.text.startswith("Box"):
            raise InputError(span, "The sign of the wave operator is a convention: write it out.")
        return _derivative(span, node.text[2:], 1) if node.text.startswith("D_") else self._laplacian(node)

    def _laplacian(self, word: t.Word) -> t.Node:
        return _sum(word.span, [(1, _derivative(word.span, v, 2)) for v in self._variables(word)])

    def _rewrite(self, node: t.Node) -> t.Node:
        """A named operator acts on the next factor, and one in brackets on all that follow."""
        if not isinstance(node, t.Factors):
            return self._symbol(node) or t.mapped(node, self._rewrite)
        rest: _Items = []
        for sign, item in reversed(node.items):
            symbol = self._symbol(item)
            if symbol and [each for each, _ in rest[:2]] == ["", "*"] and _is_hirota(item):
                raise InputError(item.span, "Hirota's bilinear operators are not read.")
            factor = symbol or self._rewrite(item)
            if sign != "/" and rest and rest[0][0] != "/" and is_operator(factor):
                reach = 1 if symbol else len(rest)
                span = rest[0][1].span.through(rest[reach - 1][1].span)
                if reach > 1 and not any(t.is_number(each) for _, each in rest):
                    message = f"The operator acts on all of '{shorten(excerpt(self.scope.lines, span))}'."
                    self.scope.notices.append(warning(span, message))
                operand = t.product(span, [("*", rest[0][1]), *rest[1:reach]])
                factor = _bounded(t.Group(item.span.through(span), _applied(factor, operand)))
                del rest[:reach]
            rest.insert(0, (sign, factor))
        return t.product(node.span, rest)


def _is_hirota(node: t.Node) -> bool:
    return any(isinstance(part, t.Word) and part.text.startswith("D_") for part in t.descend(node))


def _juxtaposed(node: t.Node) -> list[tuple[str, t.Node]]:
    """Each name, perhaps raised to a power, that stands directly before a factor, with that factor."""
    if isinstance(node, t.Applied) and isinstance(node.head, t.Word):
        return [(node.head.text, node.arguments[0])]
    items = node.items if isinstance(node, t.Factors) else []
    pairs = (
        (a.base if isinstance(a, t.Raised) else a, b) for (_, a), (sign, b) in pairwise(items) if not sign
    )
    return [(head.text, operand) for head, operand in pairs if isinstance(head, t.Word)]


def _leads_bracket(node: t.Node, name: str) -> bool:
    """Whether the name stands in a bracket that a factor follows, as in (1 + Δ)² u."""
    brackets = [item for _, item in node.items[:-1]] if isinstance(node, t.Factors) else []
    return any(isinstance(part, t.Word) and part.text == name for part in t.descend(*brackets))


def _needs_no_laplacian(nodes: list[t.Node]) -> bool:
    """Whether the block is an ODE, or writes a second derivative in space out."""
    for node in nodes:
        if isinstance(node, t.Primed) or (
            isinstance(node, t.Word) and re.search(r"_\{?(xx|yy|zz)", node.text)
        ):
            return True
        if isinstance(node, t.Differentiated) and (
            node.total or any(k > 1 and v.text not in TIMES for v, k in node.variables)
        ):
            return True
    return False


def _derivative(span: Span, variable: str, order: int) -> t.Node:
    return t.Differentiated(span, t.Hole(span), [(t.Word(span, variable), order)])


def _sum(span: Span, items: list[tuple[int, t.Node]]) -> t.Node:
    return t.Group(span, t.Terms(span, items))


def _count(exponent: t.Node) -> int:
    value = t.ungrouped(exponent)
    if (
        not isinstance(value, t.Literal)
        or value.value.denominator != 1
        or not 0 <= value.value <= limits.NESTING // 4
    ):
        raise InputError(
            exponent.span, f"The power of an operator must be a whole number up to {limits.NESTING // 4}."
        )
    return int(value.value)


def _bounded(node: t.Node) -> t.Node:
    if next(islice(t.descend(node), _MOST_NODES, None), None) is not None:
        raise InputError(node.span, f"Applied, these operators give more than {_MOST_NODES:,} symbols.")
    level = [node]
    for _ in range(2 * limits.NESTING):
        level = [branch for each in level for branch in t.branches(each)]
    if level:
        raise InputError(node.span, f"Applied, these operators are nested more than {limits.NESTING} deep.")
    return node


def _applied(operator: t.Node, operand: t.Node) -> t.Node:
    """What holds no derivative multiplies."""
    span = operator.span
    if not is_operator(operator):
        return t.Factors(span, [("*", operator), ("*", operand)])
    match operator:
        case t.Hole():
            return operand
        case t.Terms() | t.Group() | t.Differentiated():
            return t.mapped(operator, lambda part: _applied(part, operand))
        case t.Raised() if not is_operator(operator.exponent):
            for _ in range(_count(operator.exponent)):
                operand = _bounded(t.Group(span, _applied(operator.base, operand)))
            return operand
        case t.Factors() if not any(sign == "/" and is_operator(item) for sign, item in operator.items):
            items = [
                (s, _applied(item, operand) if is_operator(item) else item) for s, item in operator.items
            ]
            return t.Factors(span, items)
        case t.Applied(arguments=[argument], power=None):
            return t.Factors(span, [("*", operator.head), ("*", t.Group(span, _applied(argument, operand)))])
    raise InputError(span, "Only sums, products and powers of derivatives are read as operators.")
