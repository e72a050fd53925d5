"""What stands behind the generators of an element: radicals, exponentials, functions of the variables."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.ring import ROOT_SLOTS, Symbol


def imaginary_unit(field: Field) -> Element | None:
    return next((field(r.symbol) for r in field.roots if r.symbol.name == "I"), None)


def exponent_of(field: Field, symbol: Symbol) -> Element | None:
    """a, if the symbol is exp(a)."""
    if symbol not in field.chains:
        return None
    slope, argument = field.chains[symbol]
    return (
        field(argument)
        if slope.size() == 1 and slope.symbols() == [symbol] and slope == field(symbol)
        else None
    )


def logarithm_of(field: Field, symbol: Symbol) -> Element | None:
    """a, if the symbol is log(a)."""
    if symbol not in field.chains:
        return None
    slope, argument = map(field, field.chains[symbol])
    return argument if slope * argument == 1 else None


def is_pi(field: Field, symbol: Symbol) -> bool:
    """A parameter that the user calls pi is not."""
    return symbol.name == "pi" and symbol in field.chains


def angle_of(field: Field, symbol: Symbol) -> Element | None:
    """a, if the symbol is exp(I*a)."""
    unit, exponent = imaginary_unit(field), exponent_of(field, symbol)
    if unit is None or exponent is None or unit.symbols()[0] not in exponent.symbols():
        return None
    return exponent / unit


def dependencies(value: Element) -> set[Symbol]:
    """The plain symbols in the element, and those inside its radicals and functions."""
    chains = value.field.chains
    return {s for s in reached(value) if s.slot >= ROOT_SLOTS and s not in chains}


def reached(value: Element) -> set[Symbol]:
    """The generators of the element, those inside them, and so on."""
    field = value.field
    minimal = {r.symbol: Element(field, r.minimal) for r in field.roots}
    todo, seen = value.symbols(), set()
    while todo:
        if (symbol := todo.pop()) not in seen:
            seen.add(symbol)
            if symbol in minimal:
                todo += minimal[symbol].symbols()
            elif symbol in field.chains:
                todo += [s for part in field.chains[symbol] for s in part.symbols()]
    return seen


def inner_symbols(field: Field, values: Iterable[Element]) -> set[Symbol]:
    """The symbols under a radical or in an argument, which substitution does not reach."""
    generators = {s for value in values for s in value.symbols()}
    return {inner for s in generators for inner in dependencies(field(s)) if inner is not s}


def exposed(field: Field, values: Collection[Element], names: Collection[str]) -> list[Symbol]:
    """The symbols of these names that occur, and that substitution reaches wherever they do."""
    used = {s for value in values for s in value.symbols()} - inner_symbols(field, values)
    return sorted((s for s in used if s.name in names), key=lambda s: s.slot)


def varying(value: Element) -> list[Symbol]:
    """The generators of the element that are not constant."""
    field = value.field
    return [
        symbol
        for symbol in value.symbols()
        if symbol.depends
        or any(s.depends or s.name in field.ring.variables for s in dependencies(field(symbol)))
    ]
