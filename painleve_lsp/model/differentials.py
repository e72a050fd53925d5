"""M dx + N dy = 0 as M + N dy/dx = 0."""

from __future__ import annotations

from painleve_lsp.syntax import tree as t

# The variable and the unknown, where these are the two differentials.
_PAIRS = (("x", "y"), ("t", "x"), ("t", "y"), ("t", "u"), ("t", "v"))


def divide_differentials(equality: t.Equality) -> None:
    """Changes it in place, if each of its terms ends in one of the two differentials."""
    sides = [side for side in (equality.left, equality.right) if side and not _is_zero(side)]
    terms = [term for side in sides for term in (t.branches(side) if isinstance(side, t.Terms) else [side])]
    letters = set(map(_differential, terms))
    for variable, unknown in _PAIRS:
        if letters == {variable, unknown}:
            equality.left = _divided(equality.left, variable)
            equality.right = equality.right and _divided(equality.right, variable)


def _is_zero(node: t.Node) -> bool:
    return isinstance(node, t.Literal) and node.value == 0


def _differential(term: t.Node) -> str | None:
    match term:
        case t.Factors(items=[*_, (sign, t.Word(text="d")), ("", t.Word(text=letter))]) if sign != "/":
            return letter
    return None


def _divided(node: t.Node, variable: str) -> t.Node:
    if not isinstance(node, t.Factors):
        return t.mapped(node, lambda term: _divided(term, variable))
    *factors, (_, d), (_, letter) = node.items
    span = d.span.through(letter.span)
    slope = t.Differentiated(span, letter, [(t.Word(span, variable), 1)], total=True)
    return t.Factors(
        node.span, [*factors, ("*", t.number(span, 1) if _differential(node) == variable else slope)]
    )
