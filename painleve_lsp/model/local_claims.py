"""Claims that bring variables of their own: transformations, and Lax pairs with a spectral variable."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from painleve_lsp.model.expr import Derivative, Expr, Name, Shift
from painleve_lsp.model.lowering import Lowering
from painleve_lsp.model.scope import arguments_of, checked_name
from painleve_lsp.model.spelling import derivatives, flat
from painleve_lsp.model.system import Claim, Function
from painleve_lsp.syntax import tree as t
from painleve_lsp.syntax.source import InputError


@contextmanager
def _local_names(lowering: Lowering, functions: Sequence[Function]) -> Iterator[None]:
    """The functions and their variables have these roles within one claim."""
    scope = lowering.scope
    outer = scope.variables, scope.functions
    variables = tuple(dict.fromkeys(v for function in functions for v in function.variables))
    if scope.discrete:  # a second variable would be taken for a second index
        functions = [Function(function.name, scope.variables) for function in functions]
    else:
        scope.variables = tuple(dict.fromkeys((*scope.variables, *variables)))
    scope.functions = scope.functions | {function.name: function.variables for function in functions}
    lowering.further_variables = tuple(v for v in variables if not scope.discrete or v not in scope.variables)
    try:
        yield
    finally:
        scope.variables, scope.functions = outer
        lowering.further_variables = ()


def transformation(lowering: Lowering, clause: t.Clause) -> Claim:
    """`transformation U(X) with u = ..., X = ... gives ... = 0`."""
    scope = lowering.scope
    if scope.discrete or scope.lattice:
        raise InputError(clause.span, "A transformation is for differential equations.")
    unknowns = _new_unknowns(lowering, clause.introduced)
    lefts = [_left_side(lowering, equality.left) for equality in clause.equalities]
    for position, left in enumerate(lefts):
        if left in lefts[:position]:
            raise InputError(clause.equalities[position].left.span, "This already has a value in the claim.")
    given = (left.operand if isinstance(left, Derivative) else left for left in lefts)
    taken = {*scope.unknowns, *(u.name for u in unknowns), *unknowns[0].variables}
    auxiliary = [
        Function(e.name, scope.variables) for e in given if isinstance(e, Name) and e.name not in taken
    ]
    with _local_names(lowering, [*unknowns, *auxiliary]):
        values = [lowering.expr(equality.right or equality.left) for equality in clause.equalities]
        relations, where = (tuple(map(lowering.difference, part)) for part in (clause.gives, clause.where))
    return Claim("transformation", tuple(zip(lefts, values)), None, where, unknowns, relations)


def _new_unknowns(lowering: Lowering, introduced: Sequence[t.Declared]) -> tuple[Function, ...]:
    scope, found = lowering.scope, list[Function]()
    for item in introduced:
        unknown = Function(checked_name(item.name), arguments_of(item) or scope.variables)
        if scope.role(unknown.name) or unknown.name in (*unknown.variables, *(u.name for u in found)):
            raise InputError(item.name.span, f"{unknown.name} is taken: a new unknown needs a new name.")
        if found and unknown.variables != found[0].variables:
            raise InputError(item.name.span, "The new unknowns must have the same variables.")
        for word in item.arguments:
            if scope.role(flat(word.text)) not in (None, "variable"):
                raise InputError(word.span, f"{word.text} is taken: a new variable needs a new name.")
        found.append(unknown)
    return tuple(found)


def _left_side(lowering: Lowering, node: t.Node) -> Expr:
    """An unknown, a new name, or the first derivative of a new name by an old variable."""
    scope = lowering.scope
    if isinstance(node, t.Primed) and isinstance(node.operand, t.Word) and node.order == 1:
        name, by = flat(node.operand.text), tuple[str, ...]((scope.prime,))
    elif isinstance(node, t.Word):
        name, by = next(iter(derivatives(node.text, scope.variables)), (flat(node.text), ()))
    else:
        name, by = "I", ()
    if name == "I" or len(by) > 1 or scope.role(name) not in ((None,) if by else (None, "unknown")):
        raise InputError(node.span, "Expected an unknown, a new variable, or its gradient, as in X_x.")
    if isinstance(node, t.Word):
        lowering.words.note(node, name)
    return Derivative(Name(name), by) if by else Name(name)


def isomonodromic_pair(lowering: Lowering, clause: t.Clause) -> Claim | None:
    """A pair in which a left side, such as `p_z`, is differentiated by a variable that the block lacks."""
    scope = lowering.scope
    heads = [node for equality in clause.equalities if isinstance(node := _head(equality.left), t.Word)]
    known = {
        found[-1].name if (found := derivatives(word.text, scope.variables)) else flat(word.text)
        for word in heads
    }
    splits = (flat(word.text).rpartition("_") for word in heads)
    further = {
        name: _repeated(subscript)
        for name, _, subscript in splits
        if name in known and subscript.isalpha() and not scope.role(_repeated(subscript))
    }
    further = {name: z for name, z in further.items() if not scope.role(name)}
    if len(set(further.values())) != 1 or len(scope.variables) != 1 or scope.lattice:
        return None
    unknowns = tuple(Function(name, (*scope.variables, z)) for name, z in further.items())
    with _local_names(lowering, unknowns):
        rules = tuple((lowering.expr(e.left), lowering.expr(e.right or e.left)) for e in clause.equalities)
        where = tuple(map(lowering.difference, clause.where))
    for (left, _), equality in zip(rules, clause.equalities):
        operand = left.operand if isinstance(left, Derivative) else left
        if isinstance(left, Name) or not isinstance(operand, Name | Shift) or operand.name not in further:
            raise InputError(equality.left.span, "Expected a derivative or a shift of an eigenfunction.")
    return Claim("lax", rules, None, where, unknowns)


def _head(node: t.Node) -> t.Node:
    if isinstance(node, t.Primed):
        return node.operand
    return node.head if isinstance(node, t.Indexed | t.Applied) else node


def _repeated(subscript: str) -> str:
    """z of zz; `lam` stays whole."""
    return subscript[0] if len(set(subscript)) == 1 else subscript
