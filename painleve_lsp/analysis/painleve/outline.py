"""A balance as plain data: chart, exponents, leading coefficients and indices, in the user's names."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from painleve_lsp.algebra import limits, univariate, work
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, Field, deepest, normalised
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.numeric import approximate, complex_zeros, embeddings
from painleve_lsp.algebra.radicals import Conjugate, explicit_solutions, explicit_zeros
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.local.balance import Balance
from painleve_lsp.analysis.local.chart import Offset
from painleve_lsp.analysis.local.leading import is_reached
from painleve_lsp.formula.circular import equation
from painleve_lsp.formula.text import factored, power_text, sum_text, text
from painleve_lsp.results.painleve import Exponential, Family

Namer = Callable[[Element], Element]


@dataclass(frozen=True)
class Outline:
    """`plain` writes an element of the balance's field in the names that `family` uses."""

    family: Family
    plain: Namer


def outlines(balance: Balance, outer: Mapping[Symbol, Element]) -> Iterator[Outline]:
    """One entry, or one for each conjugate that has a chart or exponents of its own.

    `outer` writes the algebraic numbers of a special case in its parameters.
    """
    chart, symbols, triangle = balance.chart, balance.chart.leading_symbols(), _triangle(balance)
    visible = [*balance.exponents, *(o.coefficient for o in chart.offsets if o.power is not None)]
    visible += [c.function for c in chart.given]
    shown = {s for value in visible for s in balance.named(value).symbols() if s in triangle}
    groups: dict[tuple[str, ...], list[Conjugate]] = {}
    for conjugate in _in_radicals(chart.frame.field, triangle):
        groups.setdefault(tuple(str(conjugate[s]) for s in triangle if s in shown), []).append(conjugate)
    for group in list(groups.values()) or [[]]:
        fixed = {s: group[0][s] for s in shown} if group else {}
        plain = _namer(balance, fixed, outer)
        exponents = [plain(p) for p in balance.exponents]
        are_numbers = not balance.rational and not any(map(dependencies, exponents))
        if fixed and are_numbers and balance.region and not is_reached(exponents, balance.region):
            continue
        kept = {s: e for s, e in triangle.items() if s in symbols or (not group and e.degree(s) > 1)}
        defining = (e.field(s) - fixed[s] if s in fixed else plain(e) for s, e in kept.items())
        names = dict(zip(chart.names, symbols))
        indicial = _monic_indicial(balance) if balance.indicial and not balance.mark else []
        indices, unsolved = _indices(balance, plain) if indicial else ((), ())
        coordinates = _coordinates(balance, plain)
        family = Family(
            chart=", ".join(coordinates.values()) or None,
            coordinates=coordinates,
            essential=_essential(balance, plain),
            exponents=dict(zip(names, map(factored, exponents))),
            balance=tuple(text(equation(e)) for e in defining),
            status="pending",
            symbols={u: s.name for u, s in names.items()},
            leading=tuple(
                {u: factored(known[s].subs(outer)) if s in known else s.name for u, s in names.items()}
                for known in group
            ),
            indicial=tuple(text(plain(c)) for c in reversed(indicial)),
            indices=indices,
            unsolved=unsolved,
            points=_points(balance) if indicial else (),
        )
        yield Outline(family, plain)


def _monic_indicial(balance: Balance) -> list[Element]:
    if balance.indicial[-1].rational() is not None:
        return univariate.monic(balance.indicial)
    j, product = balance.index_symbol, balance.field(1)
    for factor, times in balance.factors:
        product *= univariate.evaluate(factor, balance.field(j)) ** times
    return product.coefficients(j)


def _in_radicals(field: Field, triangle: Mapping[Symbol, Element]) -> list[Conjugate]:
    """The solutions, or none if they are too long to find: the triangle then stands for them."""
    try:
        with work.apart(limits.RADICAL_WORK.most):
            return explicit_solutions(field, triangle)
    except GaveUp:
        return []


def _triangle(balance: Balance) -> dict[Symbol, Element]:
    """The equations of the offsets' and the leading coefficients, each in the ones before it."""
    levels, found = (*balance.chart.history, balance.component), {}
    for k, component in enumerate(levels):
        for symbol, defining in component.triangle.items():
            for below in reversed(levels[:k]):
                defining = below.named(defining)
            found[symbol] = normalised(defining)
    return found


def _namer(balance: Balance, fixed: Conjugate, outer: Mapping[Symbol, Element]) -> Namer:
    field = deepest(fixed.values()) if fixed else balance.chart.frame.field
    table = {**outer, **fixed}
    return lambda value: field(balance.named(value)).subs(table) if table else balance.named(value)


def _coordinates(balance: Balance, plain: Namer) -> dict[str, str]:
    """The functions that were expanded, by name, where they are not just an unknown or its derivative."""
    chart, changes = balance.chart, balance.chart.equations.changes
    wholes = [changes.get(c.name, c.name) for c in chart.coordinates]
    if chart.given:
        wholes = [factored(plain(chart.equations.restored(c.function))) for c in chart.given]

    def multiplied(offset: Offset) -> str:
        if offset.source is None:
            return power_text(chart.frame.chi.name, offset.power or 0)
        return wholes[offset.source]

    found = {}
    for k, (name, whole) in enumerate(zip(chart.names, wholes)):
        offsets = [o for o in chart.offsets if o.unknown == k and o.power is not None]
        terms = [(chart.field(1), whole), *((-plain(o.coefficient), multiplied(o)) for o in offsets)]
        found[name] = sum_text(terms) if offsets else whole
    return {name: function for name, function in found.items() if function != name}


def _essential(balance: Balance, plain: Namer) -> Exponential | None:
    if (essential := balance.essential) is None:
        return None
    chi, function = balance.chart.frame.chi.name, essential.function
    return Exponential(
        function=None if function is None else factored(plain(balance.chart.equations.restored(function))),
        rate=sum_text((plain(c), power_text(chi, power)) for power, c in sorted(essential.polar.items())),
    )


def _indices(balance: Balance, plain: Namer) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The indices, and the factors of the indicial polynomial that square roots do not solve."""
    found, unsolved = [str(j) for j, times in balance.indices.items() for _ in range(times)], []
    for poly, times in balance.other_factors:
        named = [plain(c) for c in poly]
        field = deepest(named)
        zeros = explicit_zeros(field, named)
        if zeros is None:
            unsolved += [text(equation(univariate.evaluate(named, field(balance.index_symbol))))] * times
        found += [text(z) for z in zeros or () for _ in range(times)]
    return tuple(found), tuple(unsolved)


def _points(balance: Balance) -> tuple[tuple[float, float], ...]:
    found = [complex(j) for j, times in balance.indices.items() for _ in range(times)]
    for poly, times in balance.other_factors:
        if not any(dependencies(c) for c in poly):
            point = next(embeddings(balance.field))
            found += complex_zeros([approximate(balance.field(c), point) for c in poly]) * times
    return tuple((round(z.real, 9), round(z.imag, 9)) for z in found)
