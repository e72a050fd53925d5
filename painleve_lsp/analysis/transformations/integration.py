"""Reduced ODEs made as low in order as total derivatives allow."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import prod

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import varying
from painleve_lsp.algebra.jets import antiderivative, isolated, jets
from painleve_lsp.algebra.linear import dependences
from painleve_lsp.algebra.ring import Symbol


def leader(relation: Element, unknowns: Sequence[str]) -> Symbol | None:
    """The derivative of highest order, and of the last unknown among equals."""
    return max(jets(relation, unknowns), key=lambda s: (len(s.orders), unknowns.index(s.base)), default=None)


def order(relation: Element, unknowns: Sequence[str]) -> int:
    return max((len(s.orders) for s in jets(relation, unknowns)), default=0)


def essential(relation: Element, unknowns: Sequence[str]) -> Element:
    """Without the factors that hold no derivative of the highest order."""
    top = order(relation, unknowns)
    kept = (f for f, _ in relation.factors() if jets(f, unknowns) and order(f, unknowns) == top)
    return prod(kept, start=relation.field(1))


def euler(value: Element, u: Element, x: str) -> Element:
    """The variational derivative Σ (-d/dx)^k ∂/∂u_k, whose kernel is the total derivatives."""
    total = value.field(0)
    for jet in jets(value, [u.symbols()[0].base]):
        total += value.partial(jet).diff(*jet.orders) * (-1) ** len(jet.orders)
    return total


def integrated(
    relation: Element, unknowns: dict[str, Element], x: str, constants: Iterator[Element]
) -> Element:
    """Integrate while the relation is a total derivative. Above order two, a factor a + b x + c u may help.

    >>> from painleve_lsp.algebra.field import Field, Ring
    >>> K = Field(Ring(["x"]))
    >>> u = K.symbol("u", ["x"])
    >>> integrated(u.diff(*"xxx") + 6 * u * u.diff("x") - 1, {"u": u}, "x", iter([K.symbol("K")]))
    3*u^2 + u_xx + K - x
    """
    names = list(unknowns)
    while order(relation, names) > 1:
        integral = antiderivative(relation, x)
        if integral is None and len(names) == 1 and order(relation, names) > 2:
            integral = _with_factor(relation, unknowns[names[0]], x)
        top = integral and leader(integral, names)
        if not integral or not top or integral.degree(top) != 1:
            break
        relation = integral + next(constants)
    return relation


def _with_factor(relation: Element, u: Element, x: str) -> Element | None:
    field = relation.field
    factors = [field(1), field.symbol(x), field(u)]
    images = [euler(factor * relation, u, x) for factor in factors]
    symbols = list(dict.fromkeys(s for image in images for s in varying(image)))
    if any(varying(image.denominator()) for image in images):
        return None
    for combination in dependences(field, images, symbols):
        return antiderivative(field.dot(zip(combination, factors)) * relation, x)
    return None


def autoreduced(relations: list[Element], unknowns: Sequence[str]) -> list[Element] | None:
    """An equivalent system with one leader for each unknown, in which it is linear. None if there is none."""
    relations = list(relations)
    while True:
        relations.sort(key=lambda relation: order(relation, unknowns))
        tops = [leader(relation, unknowns) for relation in relations]
        rules: dict[Symbol, Element] = {}
        for k, (relation, top) in enumerate(zip(relations, tops)):
            field = relation.field.with_rules(rules)
            if (rewritten := relation.field(field.rewritten(field(relation)))) != relation:
                relations[k] = essential(rewritten, unknowns)
                break
            if top is None or not top.orders or (value := isolated(relation, top)) is None:
                return None
            rules[top] = value
        else:
            return relations
