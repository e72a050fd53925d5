"""Constant solutions, and the constants of an ansatz on them."""

from __future__ import annotations

from collections.abc import Sequence

from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import varying
from painleve_lsp.algebra.jets import split
from painleve_lsp.algebra.radicals import in_radicals
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.truncation.setting import Setting, hidden


def unknown_constants(field: Field, count: int) -> list[Symbol]:
    return [field.ring.symbol(hidden(f"k{n}")) for n in range(count)]


def points(
    field: Field, equations: Sequence[Element], unknowns: Sequence[Symbol], nonzero: Sequence[Element] = ()
) -> list[tuple[Field, list[Element]]]:
    """One solution in radicals on each component, with 0 for what is free; the simplest first."""
    found = []
    for component in solve(field, equations, unknowns, nonzero):
        if component.free:
            found += points(field, [*equations, *map(field, component.free)], unknowns, nonzero)
        elif (embed := in_radicals(field, component.field)) is not None:
            found.append((embed.field, [embed(component.values[s]) for s in unknowns]))
    return sorted(found, key=lambda point: (len(point[0].roots), len(str(point[1]))))


def vacua(setting: Setting, field: Field, *, finite: bool = True) -> list[tuple[Field, dict[str, Element]]]:
    """Constant solutions. An exponential may only vanish if they need not be `finite`."""
    unknowns = unknown_constants(field, len(setting.unknowns))
    values = {name: field(s) for name, s in zip(setting.unknowns, unknowns)}
    equations = [row for e in setting.residuals(field, values) for row in split(e, varying(e))]
    nonzero = [values[name] for name in setting.equations.rates if finite]
    return [(f, dict(zip(values, point))) for f, point in points(field, equations, unknowns, nonzero)]
