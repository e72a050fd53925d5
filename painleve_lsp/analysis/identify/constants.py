"""The constants of a change of variables: the simplest values that will do, and the equations of these."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import prod

from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.field import Element, Field, Root, normalised
from painleve_lsp.algebra.ring import Application, Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.formula.text import text


def simplest_point(
    field: Field,
    equations: Sequence[Element],
    preferred: Mapping[Symbol, int | None],
    nonzero: Sequence[Element],
) -> Component | None:
    """A solution in which each unknown in turn takes its preferred value if it can, or else 1 if it is free.

    >>> from painleve_lsp.algebra.ring import Ring
    >>> K = Field(Ring(["x"]))
    >>> a, b = K.symbol("a"), K.symbol("b")
    >>> simplest_point(K, [a * b - 6], dict.fromkeys((a * b).symbols(), 1), []).values
    {b: 6, a: 1}
    """
    unknowns, equations = list(preferred), list(equations)
    pinned = [field(symbol) - value for symbol, value in preferred.items() if value is not None]
    if found := solve(field, [*pinned, *equations], unknowns[::-1], nonzero):
        equations += pinned
    else:
        found = solve(field, equations, unknowns[::-1], nonzero)
    for pin in (*pinned, *(field(symbol) - 1 for symbol, value in preferred.items() if value != 1)):
        values = [component.at(pin) for component in found]
        is_decided = not any(values) or all(value.rational() for value in values)
        if not is_decided and (narrower := solve(field, [pin, *equations], unknowns[::-1], nonzero)):
            equations, found = [pin, *equations], narrower
        elif not any(values):
            equations.append(pin)
    points = (component for component in found if not component.free)
    return min(points, key=lambda point: len(point.field.roots), default=None)


def constraints(field: Field, base: Field) -> tuple[str, ...]:
    """The equations of the algebraic constants that have names and are not radicals."""
    found = []
    for root in (root for root in field.roots_over(base) if root.value is None):
        minimal = unscaled(Element(field, field.ring.fit(root.minimal)), base)
        name = _scale_and_name(field, root)[1]
        found.append(
            text(normalised(prod((f for f, _ in minimal.factors() if f.degree(name)), start=field(1))))
        )
    return tuple(found)


def unscaled(value: Element, base: Field) -> Element:
    """With a plain symbol for each of those constants, for writing."""
    field = value.field
    plain = {
        root.symbol: _scale_and_name(field, root) for root in field.roots_over(base) if root.value is None
    }
    return value.subs({generator: scale * field(name) for generator, (scale, name) in plain.items()})


def _scale_and_name(field: Field, root: Root) -> tuple[Element, Symbol]:
    """A generator is its constant times what clears the denominators. Its equation has no such factor."""
    meaning = root.symbol.meaning
    scale, name = meaning.arguments if isinstance(meaning, Application) else (1, meaning)
    return field(scale), field.ring.symbol(str(name))
