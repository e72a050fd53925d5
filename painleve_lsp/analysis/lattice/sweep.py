"""A lattice solved for its last terms in some direction, so that it can be iterated site by site.

The level of a site is its scalar product with the direction. A step gives the terms of highest level from
those below, as rational functions of them and their derivatives or through a Riccati equation. These are the
only steps of order and degree at most one that do not themselves bring movable branch points.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product
from operator import mul

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.jets import isolated
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.discrete.maps import Factored
from painleve_lsp.analysis.lattice.equations import Equations, Site, Term

_DIRECTIONS: dict[int, list[Site]] = {
    1: [(1,), (-1,)],
    2: [(1, 1), (1, -1), (-1, 1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0)],
}
_MAX_ALIGNED = 4


@dataclass(frozen=True, eq=False)
class Function:
    """A rational function of `symbols`: terms, their derivatives, and coefficients that vary with t."""

    value: Element
    symbols: list[Symbol]

    @cached_property
    def factored(self) -> Factored:
        return Factored.of(self.value, self.symbols)

    @property
    def poles(self) -> list[Element]:
        return [factor for factor, power in self.factored.powers.items() if power < 0]


@dataclass(frozen=True, eq=False)
class Update:
    """The term y is the one function in `parts`, or if these are c, b and a has y' = c + b y + a y²."""

    term: Term
    parts: list[Function]

    @property
    def is_riccati(self) -> bool:
        return len(self.parts) > 1


@dataclass(frozen=True, eq=False)
class Sweep:
    """The step at a position gives each update's term, counted from there. Below level 0 lie the data."""

    equations: Equations
    direction: Site
    updates: dict[str, Update]

    def level(self, site: Site) -> int:
        return _level(self.direction, site)

    def position(self, level: int) -> Site:
        """One of those at this level."""
        axis = next(k for k, step in enumerate(self.direction) if step)
        return tuple(level * step * (k == axis) for k, step in enumerate(self.direction))

    @property
    def is_rational(self) -> bool:
        return not any(update.is_riccati for update in self.updates.values())

    @cached_property
    def functions(self) -> list[Function]:
        return [part for update in self.updates.values() for part in update.parts]

    @cached_property
    def state(self) -> list[Symbol]:
        return self.equations.jets(*(function.value for function in self.functions))

    def age(self, symbol: Symbol) -> int:
        """The number of steps since the term was computed."""
        name, site = self.equations.term(symbol)
        return self.level(self.updates[name].term.site) - self.level(site)

    @cached_property
    def span(self) -> int:
        return max(map(self.age, self.state), default=0)

    def function(self, value: Element) -> Function:
        return _function(self.equations, value)


def sweeps(equations: Equations) -> Iterator[Sweep]:
    """One for each direction in which the lattice can be solved.

    Toda's lattice in Flaschka's variables gives first a[n], and then b[n+1]:

    >>> from painleve_lsp.analysis.lattice.equations import example
    >>> toda = example("a[n]' = a[n]*(b[n] - b[n+1]); b[n]' = a[n-1] - a[n]")
    >>> [(update.term.name, update.term.site) for update in next(sweeps(toda)).updates.values()]
    [('a', (0,)), ('b', (1,))]
    """
    for direction in _DIRECTIONS[len(equations.indices)]:
        solved = (_solved(equations, direction, relations) for relations in _alignments(equations))
        if (found := next((sweep for sweep in solved if sweep and sweep.span), None)) is not None:
            yield found


def _level(direction: Site, site: Site) -> int:
    return sum(map(mul, direction, site))


def _function(equations: Equations, value: Element) -> Function:
    return Function(value, [*equations.jets(value), *equations.varying(value)])


def _sites(equations: Equations, relations: Sequence[Element]) -> dict[str, set[Site]]:
    sites: dict[str, set[Site]] = {}
    for name, site in map(equations.term, equations.jets(*relations)):
        sites.setdefault(name, set()).add(site)
    return sites


def _alignments(equations: Equations) -> list[list[Element]]:
    """The relations shifted against each other, the ways with the fewest terms first."""
    first, *others = equations.relations
    steps = (0, 1, -1) if len(others) * len(equations.indices) < _MAX_ALIGNED else (0,)
    lags = list(product(steps, repeat=len(equations.indices)))
    choices = product(*([equations.moved(relation, lag) for lag in lags] for relation in others))

    def extent(relations: list[Element]) -> int:
        columns = (column for sites in _sites(equations, relations).values() for column in zip(*sites))
        return sum(max(column) - min(column) for column in columns)

    found = sorted(([first, *rest] for rest in choices), key=extent)
    return (
        found if len(equations.indices) == 1 else [each for each in found if extent(each) == extent(found[0])]
    )


def _solved(equations: Equations, direction: Site, relations: list[Element]) -> Sweep | None:
    tops: dict[Symbol, Term] = {}
    for name, sites in _sites(equations, [relation.numerator() for relation in relations]).items():
        *lower, top = sorted(sites, key=lambda site: _level(direction, site))
        if lower and _level(direction, lower[-1]) == _level(direction, top):
            return None
        tops[equations.terms.symbol(Term(name, top))] = Term(name, top)
    pending = _unconstrained(equations, direction, relations) if len(tops) == len(relations) else None
    if pending is None:
        return None

    updates: dict[str, Update] = {}
    while pending:
        if (block := _block(equations, pending, tops)) is None:
            return None
        used, values = block
        pending = [substituted(relation, values) for k, relation in enumerate(pending) if k not in used]
        for symbol, value in values.items():
            term = equations.term(symbol)
            y = equations.terms.symbol(term)
            parts = [*value.coefficients(y), *[equations.field(0)] * 3][:3] if symbol.orders else [value]
            updates[term.name] = Update(term, [_function(equations, part) for part in parts])
            del tops[y]
    sweep = Sweep(equations, direction, updates)
    is_ordered = all(equations.term(s).name in updates and sweep.age(s) >= 0 for s in sweep.state)
    return sweep if is_ordered else None


def _unconstrained(equations: Equations, direction: Site, relations: list[Element]) -> list[Element] | None:
    """Without the earliest terms that an earlier copy of a relation gives, so that the data are arbitrary."""
    while len(direction) == 1:
        sites = _sites(equations, relations)
        bottoms = {name: min(_level(direction, site) for site in found) for name, found in sites.items()}

        def height(symbol: Symbol, bottoms: dict[str, int] = bottoms) -> int:
            name, site = equations.term(symbol)
            return _level(direction, site) - bottoms[name]

        earlier = (equations.moved(relation.numerator(), (-direction[0],)) for relation in relations)
        constraint = next((e for e in earlier if min(map(height, equations.jets(e)), default=-1) >= 0), None)
        if constraint is None:
            break
        jets = equations.jets(constraint)
        differentiated = {s.base for s in jets if s.orders}
        given = [
            s for s in jets if not height(s) and s.base not in differentiated and constraint.degree(s) == 1
        ]
        if not given or (value := isolated(constraint, given[0])) is None:
            return None
        relations = [substituted(relation, {given[0]: value}) for relation in relations]
    return relations


def _block(
    equations: Equations, relations: list[Element], tops: dict[Symbol, Term]
) -> tuple[tuple[int, ...], dict[Symbol, Element]] | None:
    """The fewest relations that give as many of the last terms, or the derivative of one of these."""
    field, bases = equations.field, {symbol.base for symbol in tops}
    for size in range(1, len(relations) + 1):
        for used in combinations(range(len(relations)), size):
            chosen = [relations[k] for k in used]
            jets = [s for s in equations.jets(*(e.numerator() for e in chosen)) if s.base in bases]
            slopes = [s for s in jets if s.orders]
            unknowns = list({s.base: s for s in sorted(jets, key=lambda s: len(s.orders))}.values())
            is_first_order = sum(len(s.orders) for s in slopes) <= (len(equations.terms.variables) == 1)
            if len(unknowns) != size or not is_first_order:
                continue
            nonzero = [*(e.denominator() for e in chosen), *map(field, unknowns)]
            components = solve(field, chosen, unknowns, nonzero)
            if len(components) != 1 or components[0].free or components[0].names:
                continue
            values = {symbol: components[0].at(field(symbol)) for symbol in unknowns}
            if all(_is_riccati(values[s], equations.terms.symbol(equations.term(s))) for s in slopes):
                return used, values
    return None


def _is_riccati(slope: Element, y: Symbol) -> bool:
    return slope.degree(y) <= 2 and not slope.denominator().degree(y)


def substituted(value: Element, values: dict[Symbol, Element]) -> Element:
    """With these values for some terms or their first derivatives, and for all higher derivatives."""
    by_base = {symbol.base: symbol for symbol in values}
    while True:
        table = {
            jet: values[head].diff(*jet.orders[len(head.orders) :])
            for jet in value.symbols()
            if (head := by_base.get(jet.base)) and len(jet.orders) >= len(head.orders)
        }
        if not table:
            return value
        value = value.subs(table)
