"""Linear changes of unknowns, for a balance whose dominant terms cancel because two unknowns are parallel.

If u and v have the same exponent and v ~ λu, then w = v - λu has a greater one, which the equations may
fix where they do not fix that of v. The ratio λ is a number, or an arbitrary coefficient.
"""

from __future__ import annotations

from itertools import combinations

from painleve_lsp.algebra.field import Derivation, Element
from painleve_lsp.algebra.polyhedra import Form, Polyhedron
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.local.balance import Balance
from painleve_lsp.analysis.local.chart import Chart, Offset
from painleve_lsp.analysis.local.cones import exponent_symbols
from painleve_lsp.analysis.reading import Equations


def mixed(balance: Balance) -> list[tuple[Chart, Polyhedron]]:
    """The system in the new unknowns, with the exponents to search; nothing if no change suggests itself."""
    chart, field = balance.chart, balance.chart.field
    sources = _parallel(balance)
    region = _region(balance.region, sources) if sources and balance.region else None
    if region is None:
        return []
    symbols, ratios = chart.leading_symbols(), chart.offset_symbols()
    table = {symbols[k]: field(ratios[k]) * field(symbols[i]) for k, i in sources.items()}
    kept = [s for k, s in enumerate(symbols) if k not in sources]
    wanted = [ratios[k] for k in sources]
    equations = [e.subs(table) for e in balance.component.equations]
    nonzero = [field(s).subs(table) for s, c in zip(symbols, balance.leading) if c]
    unknowns = [*exponent_symbols(field, chart.size), *kept, *wanted]
    found = solve(field, equations, unknowns, nonzero, ordered=True)
    charts = []
    for shadow in dict.fromkeys(tuple(e for s, e in c.triangle.items() if s in wanted) for c in found):
        for component in solve(field, shadow, wanted, map(field, wanted)):
            offsets = [Offset(k, component.at(field(ratios[k])), 0, i) for k, i in sources.items()]
            charts.append((chart.shifted(component, offsets), region))
    return charts


def _parallel(balance: Balance) -> dict[int, int]:
    """For each unknown to change, the one to which it is parallel: in a fixed ratio, or else its twin."""
    p, c = balance.exponents, balance.leading
    pairs = [(i, k) for i, k in combinations(range(len(p)), 2) if c[i] and c[k] and p[i] == p[k]]
    free = balance.component.free
    fixed = [(i, k) for i, k in pairs if not any(_depends(c[k] / c[i], s, balance) for s in free)]
    sources: dict[int, int] = {}
    for i, k in fixed or [pair for pair in pairs if _twins(balance.chart.equations, *pair)]:
        if i not in sources:
            sources.setdefault(k, i)
    return sources


def _depends(value: Element, symbol: Symbol, balance: Balance) -> bool:
    return bool(Derivation(balance.field, lambda s: balance.field(int(s is symbol)))(value))


def _twins(equations: Equations, first: int, second: int) -> bool:
    """Whether the same differential operator acts on the two unknowns, each in a relation of its own."""
    names, forms = equations.unknowns, []
    for k in (first, second):
        found = []
        for polynomial in equations.polynomials:
            jets = [s for s in equations.jets(polynomial) if s.base == names[k] and s.orders]
            part = polynomial - polynomial.subs(dict.fromkeys(jets, 0))
            found += (
                [part.subs({s: equations.unknown(names[first]).diff(*s.orders) for s in jets})]
                if jets
                else []
            )
        forms.append(found)
    return any(not equations.jets(a / b) for a in forms[0] for b in forms[1])


def _region(cone: Polyhedron, sources: dict[int, int]) -> Polyhedron | None:
    """The cone with each changed unknown's exponent read off its source, and its own one greater."""

    def moved(form: Form) -> Form:
        row = list(form)
        for k, i in sources.items():
            row[i], row[k] = row[i] + row[k], 0
        return tuple(row)

    region: Polyhedron | None = Polyhedron(cone.size)
    for _, form in cone.zero:
        region = region and region.where_zero(moved(form))
    greater = (tuple((n == k) - (n == i) for n in range(cone.size + 1)) for k, i in sources.items())
    return region and region.where_positive(*map(moved, cone.positive), *greater)
