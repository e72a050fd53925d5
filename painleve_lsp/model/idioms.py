"""Rewrites the trees of a block where the way that people write needs the whole block to be understood."""

from __future__ import annotations

from collections.abc import Callable

from painleve_lsp.model import steps
from painleve_lsp.model.differentials import divide_differentials
from painleve_lsp.model.integrals import Potentials, is_integral
from painleve_lsp.model.operators import Operators, has_operators, is_operator, question_symbols
from painleve_lsp.model.scope import Scope
from painleve_lsp.model.spelling import derivatives, flat
from painleve_lsp.syntax import limits
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.source import InputError, excerpt, hint, warning, write
from painleve_lsp.syntax.vocabulary import CLAIMS, COEFFICIENTS, RESTRICTIONS, SUBSCRIPT_VARIABLES, VARIABLES

_Derivation = t.Primed | t.Subscripted | t.Differentiated
_INDICES = ("n", "k", "m", "j")


def prepare(scope: Scope, clauses: list[t.Clause], remarked: tuple[str, ...]) -> None:
    """Changes the clauses in place. `remarked` are variables that a remark beside the relations names."""
    _set_conditions_aside(scope, clauses)
    system = [clause for clause in clauses if clause.keyword not in (*CLAIMS, *RESTRICTIONS)]
    nodes = list(t.nodes_of(system))
    if scope.notation in ("deq", "latex") and has_operators(nodes):
        _apply_operators(scope, system, nodes, remarked)
        nodes = list(t.nodes_of(system))
    if any(isinstance(node, t.Word) and node.text in COEFFICIENTS for node in t.nodes_of(clauses)):
        _change(clauses, lambda node: _with_special_functions(scope, node))
        nodes = list(t.nodes_of(system))
    if scope.notation == "latex":
        question_symbols(scope, nodes)
    if any(map(is_integral, nodes)):
        potentials = Potentials(scope, clauses)
        _change([clause for clause in system if clause.keyword in ("relation", "let")], potentials.replaced)
        added = [t.Clause("relation", each.span, None, [each], [], []) for each in potentials.relations]
        clauses += added
        system += added
        nodes = list(t.nodes_of(system))
    if scope.notation == "latex" and not scope.role("d") and not any(map(is_derivative, nodes)):
        for equality in (
            each for clause in system if clause.keyword == "relation" for each in clause.equalities
        ):
            divide_differentials(equality)
        nodes = list(t.nodes_of(system))
    if scope.notation == "deq":
        _read_orders(scope, system, nodes)
    indexed = [node for node in nodes if isinstance(node, t.Indexed)]
    if not any(is_derivative(node) for node in nodes):
        if not indexed and (change := steps.as_sequences(scope, nodes)):
            _change(clauses, change)
        elif scope.notation not in ("deq", "latex") and any(node.second for node in indexed):
            _change(system, _with_indices)
        else:
            _read_shifts(scope, system, nodes, indexed)
    elif (
        any(node.offset for node in indexed)
        and not scope.discrete
        and all(indexed[0].index.text not in v for v in scope.unknowns.values())
    ):
        _read_lattice(scope, system, indexed)


def is_derivative(node: t.Node) -> bool:
    return isinstance(node, _Derivation) or (
        isinstance(node, t.Word) and bool(derivatives(node.text, VARIABLES))
    )


def stem(node: t.Node) -> str:
    """The name in `u`, `u_xx`, `u'(x)` or `∂u/∂x`; empty for anything else."""
    while isinstance(node, _Derivation | t.Applied):
        node = node.head if isinstance(node, t.Applied) else node.operand
    if not isinstance(node, t.Word):
        return ""
    readings = derivatives(node.text, SUBSCRIPT_VARIABLES)
    return readings[-1].name if readings else flat(node.text)


def _change(clauses: list[t.Clause], change: Callable[[t.Node], t.Node]) -> None:
    for clause in clauses:
        for equality in clause.equalities:
            equality.left = equality.left if clause.keyword == "let" else change(equality.left)
            equality.right = equality.right and change(equality.right)


def _set_conditions_aside(scope: Scope, clauses: list[t.Clause]) -> None:
    """`u(0) = 1` beside a relation for u."""
    relations = [clause for clause in clauses if clause.keyword == "relation"]
    points = [e for clause in relations for e in clause.equalities if _is_at_point(e)]
    if not points:
        return
    others = (e for clause in relations for e in clause.equalities if not _is_at_point(e))
    names = {stem(node) for e in others for node in t.descend(e.left, e.right) if is_derivative(node)}
    aside = {id(equality): equality for equality in points if stem(equality.left) in names}
    for equality in aside.values():
        scope.notices.append(
            hint(equality.span, "This is an initial or boundary condition, and is not used.")
        )
    for clause in relations:
        clause.equalities = [equality for equality in clause.equalities if id(equality) not in aside]


def _is_at_point(equality: t.Equality) -> bool:
    left = equality.left
    if not isinstance(left, t.Applied) or not all(
        t.is_number(a) or isinstance(a, t.Word) for a in left.arguments
    ):
        return False
    return equality.right is not None and any(map(t.is_number, left.arguments))


def _apply_operators(
    scope: Scope, clauses: list[t.Clause], nodes: list[t.Node], remarked: tuple[str, ...]
) -> None:
    written = (tuple(map(stem, node.arguments)) for node in nodes if isinstance(node, t.Applied))
    lists = [
        *scope.unknowns.values(),
        *(names for names in written if len(names) > 1 and all(names)),
        remarked,
    ]
    operators = Operators(scope, nodes, next(filter(None, lists), ()))
    for name, equality in list(scope.lets.items()):
        if equality.right and is_operator(equality.right):
            operators.defined[name] = t.Group(equality.span, operators.resolve(equality.right))
            equality.right = t.number(equality.span, 0)
            del scope.lets[name]
    _change(clauses, operators.resolve)
    for node in t.nodes_of(clauses):
        if isinstance(node, t.Hole):
            raise InputError(node.span, "This operator acts on nothing.")


def _with_special_functions(scope: Scope, node: t.Node) -> t.Node:
    node = t.mapped(node, lambda branch: _with_special_functions(scope, branch))
    match node:
        case t.Applied(head=t.Word(text=name)) if COEFFICIENTS.get(name) == len(node.arguments):
            return node if scope.role(name) else t.Builtin(node.span, name, node.arguments, node.head.span)
    return node


def _read_orders(scope: Scope, clauses: list[t.Clause], nodes: list[t.Node]) -> None:
    """`w^(3)` is a derivative where it opens a relation in w'' or w', and is higher than those."""
    for equality in (e for clause in clauses if clause.keyword == "relation" for e in clause.equalities):
        left = equality.left
        first = left.items[0][1] if isinstance(left, t.Terms) else left
        match first:
            case t.Raised(exponent=t.Group(inner=t.Word(text="iv")) as order) if not scope.role("iv"):
                first.exponent = t.Group(order.span, t.number(order.span, 4))
        match first:
            case t.Raised(base=t.Word() as word, exponent=t.Group(inner=t.Literal(value=n))):
                orders = [p.order for p in nodes if isinstance(p, t.Primed) and stem(p) == word.text]
                is_alone = not any(map(is_derivative, nodes))
                if (
                    n.denominator != 1
                    or not max(2, *orders, 0) < n <= limits.ORDER
                    or not (orders or is_alone)
                ):
                    continue
                name = excerpt(scope.lines, word.span)
                fixes = write(first.span, name + "'" * int(n)), write(first.span, f"{name}^{n}")
                message = f"{name}^({n}) is read as a derivative of {name}, not as a power."
                scope.notices.append(warning(first.span, message, *fixes))
                primed = t.Primed(first.span, word, int(n))
                if isinstance(left, t.Terms):
                    left.items[0] = (left.items[0][0], primed)
                else:
                    equality.left = primed


def _round_shift(node: t.Node) -> t.Indexed | None:
    """`u(n + 1)` or `u(n)`."""
    match node:
        case t.Applied(head=t.Word() as head, arguments=[t.Word() as index]):
            return t.Indexed(node.span, head, index, 0)
        case t.Applied(
            head=t.Word() as head,
            arguments=[t.Terms(items=[(1, t.Word() as index), (sign, t.Literal(value=size))])],
        ) if size.denominator == 1 and size <= limits.ORDER:
            return t.Indexed(node.span, head, index, sign * int(size))
    return None


def _with_indices(node: t.Node) -> t.Node:
    """Beside u(n + 1, m), a script's u(n, m) and a(n) are terms of sequences too."""
    match node:
        case t.Applied(head=t.Word() as head, arguments=[t.Word() as first, t.Word() as second]):
            return t.Indexed(node.span, head, first, 0, (second, 0))
    return _round_shift(node) or t.mapped(node, _with_indices)


def _read_shifts(
    scope: Scope, clauses: list[t.Clause], nodes: list[t.Node], indexed: list[t.Indexed]
) -> None:
    """Without a derivative, a name that is written at two values of an index is a sequence."""
    if scope.closed and scope.notation in ("deq", "latex"):
        return
    offsets: dict[tuple[str, str], set[int]] = {}
    for shift in filter(None, map(_round_shift, nodes)):
        offsets.setdefault((shift.head.text, shift.index.text), set()).add(shift.offset)
    if scope.notation in ("deq", "latex"):
        moved = [
            key for key, found in offsets.items() if len(found) > 1 and key[1] in _INDICES and not indexed
        ]
    else:
        moved = [(node.head.text, node.index.text) for node in indexed]
    if not moved:
        return

    def change(node: t.Node) -> t.Node:
        shift = _round_shift(node)
        if shift and shift.index.text == moved[0][1] and scope.role(shift.head.text) != "parameter":
            is_sequence = (shift.head.text, shift.index.text) in moved or 0 in offsets[
                shift.head.text, moved[0][1]
            ]
            if is_sequence and isinstance(node, t.Applied):
                return t.Raised(node.span, shift, node.power) if node.power else shift
        return t.mapped(node, change)

    _change(clauses, change)


def _read_lattice(scope: Scope, clauses: list[t.Clause], indexed: list[t.Indexed]) -> None:
    """Derivatives beside shifts. The unknown at n is then its bare name, however it was written."""
    index = scope.lattice = indexed[0].index.text

    def change(node: t.Node) -> t.Node:
        if isinstance(node, t.Indexed) and (node.offset, node.index.text, node.second) == (0, index, None):
            scope.on_lattice.setdefault(flat(node.head.text), node.span)
            return t.Word(node.span, node.head.text)
        if isinstance(node, t.Word) and index in (parts := flat(node.text).split("_"))[1:]:
            scope.on_lattice.setdefault("_".join(parts[: parts.index(index, 1)]), node.span)
            del parts[parts.index(index, 1)]
            return t.Word(node.span, "_".join(parts))
        return t.mapped(node, change)

    _change(clauses, change)
