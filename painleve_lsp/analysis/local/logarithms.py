"""Leading terms that hold a logarithm, which no power of χ describes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.polyhedra import Polyhedron
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.analysis.local.balance import Balance, Values, leading_form, power_values
from painleve_lsp.analysis.local.chart import Chart, Offset, lowest
from painleve_lsp.analysis.local.cones import exponent_symbols, falling
from painleve_lsp.analysis.local.frame import Jet
from painleve_lsp.analysis.local.leading import at_point, cone_exponents, placed


def scalar_logs(chart: Chart, p: Fraction, signs: Sequence[int], assumed: list[Element]) -> Iterator[Balance]:
    """The behaviours u_0 χ^p (log χ)^s of a scalar equation, with s of the given signs.

    With u = χ^p w(τ) and τ = log χ, the dominant terms are autonomous. Where a power balance is lost
    because the coefficient of an end of the edge vanishes, w ~ u_0 τ^s balances them as τ → ∞.
    Terms of one degree may also cancel among themselves, as for u = u_0 log χ here:

    >>> from painleve_lsp.analysis.local.chart import localise
    >>> from painleve_lsp.analysis.reading import example
    >>> [b.logs for b in scalar_logs(localise(example("u' u''' = 2 u''^2 - 2")), Fraction(0), [1], [])]
    [((0, Fraction(1, 1)),)]
    """
    field, dominant = chart.field, lowest(chart.relations[0], [p])[1]
    degrees = sorted({m.weight[0] for m in dominant})
    if len(dominant) == 1 or any(jet.along for m in dominant for jet in m.factors):
        return
    plain = power_values([field(p)], [field(1)])
    ends = ([m for m in dominant if m.weight[0] == d] for d in (degrees[0], degrees[-1]))
    if all(leading_form(field, end, plain) for end in ends):
        return

    s, step = field.ring.symbol("#s"), field.ring.symbol("#step")
    (symbol,) = chart.leading_symbols()

    def value(jet: Jet) -> Element:
        """The jet over χ^(p - n) τ^s, with `step` for 1/τ."""
        operator = falling(field(step) + p, jet.normal).coefficients(step)
        return field(symbol) * field.dot(
            (c * field(step) ** k, falling(field(s), k)) for k, c in enumerate(operator)
        )

    # The terms of each degree d begin with c(s) u_0^d τ^(d s - drop).
    parts: dict[int, tuple[int, Element]] = {}
    for (degree, drop), c in sorted(leading_form(field, dominant, value).terms([symbol, step]).items()):
        parts.setdefault(degree, (drop, c))
    ties = {Fraction(a[1][0] - b[1][0], a[0] - b[0]) for a, b in combinations(parts.items(), 2)}
    roots = {root for _, c in parts.values() for root in _rational_zeros(c, s)} if len(degrees) == 1 else ()
    for power in sorted({*ties, *roots}):
        if (power > 0) - (power < 0) not in signs:
            continue
        top = max(degree * power - drop for degree, (drop, _) in parts.items())
        edge = [
            (c.subs({s: power}), field(symbol) ** d)
            for d, (drop, c) in parts.items()
            if d * power - drop == top
        ]
        if power in roots or sum(bool(c) for c, _ in edge) > 1:
            for component in solve(field, [field.dot(edge)], [symbol], [field(symbol)], assumed=assumed):
                found = at_point(chart, component, [field(p)], [symbol], (dominant,), Polyhedron(1))
                yield replace(found, logs=((0, power),), mark="leading-log")


def _rational_zeros(polynomial: Element, symbol: Symbol) -> list[Fraction]:
    linear = (f.coefficients(symbol) for f, _ in polynomial.factors() if f.degree(symbol) == 1)
    return [zero for rest, slope in linear if (zero := (-rest / slope).rational()) is not None]


def solves(balance: Balance, equation: Element) -> bool:
    """Whether a logarithmic behaviour of a scalar equation is also one of this other equation."""
    chart = balance.chart
    other = replace(chart, polynomials=(chart.translated(equation).numerator(),))
    return any(
        found.logs == balance.logs and found.component.triangle == balance.component.triangle
        for found in scalar_logs(other, balance.weights[0], [-1, 1], [])
    )


def system_logs(chart: Chart, cone: Polyhedron, assumed: list[Element]) -> Iterator[Balance]:
    """The behaviours u_0 χ^p log χ of unknowns whose dominant derivatives all annihilate χ^p."""
    field, exponents, symbols = chart.field, cone_exponents(chart, cone), chart.leading_symbols()
    sample = cone.sample()
    dominant = tuple(lowest(relation, sample)[1] for relation in chart.relations)
    jets = {jet for relation in dominant for m in relation for jet in m.factors}
    hidden = [
        k
        for k, p in enumerate(exponents)
        if p.rational() is not None and not any(falling(p, jet.normal) for jet in jets if jet.unknown == k)
    ]
    if not hidden or any(jet.along for jet in jets):
        return
    values = _log_values(exponents, [field(s) for s in symbols], hidden)
    unknowns = [*(exponent_symbols(field, chart.size)[k] for k in cone.free), *symbols]
    nonzero = [field(s) for k, s in enumerate(symbols) if k not in hidden]
    for component in solve(
        field, [leading_form(field, r, values) for r in dominant], unknowns, nonzero, assumed=assumed
    ):
        found = at_point(chart, component, exponents, symbols, dominant, cone)
        logs = tuple((k, Fraction(1)) for k in hidden if found.leading[k])
        values = _log_values(found.exponents, found.leading, hidden)
        inside = placed(replace(found, values=values, logs=logs, mark="leading-log"), cone)
        if logs and inside is not None and inside.indicial:
            yield inside


def _log_values(exponents: Sequence[Element], leading: Sequence[Element], hidden: Sequence[int]) -> Values:
    plain = power_values(exponents, leading)

    def value(jet: Jet) -> Element:
        if jet.unknown not in hidden:
            return plain(jet)
        total = leading[jet.unknown]
        for k in range(jet.normal):
            total *= (exponents[jet.unknown] - k) or 1
        return total

    return value


def as_potential(balance: Balance) -> Balance | None:
    """The family without its logarithm, if that is a constant times log χ in potentials of a PDE.

    A potential only occurs differentiated, so the equation is one for its derivatives, which have poles.
    """
    chart, frame = balance.chart, balance.chart.frame
    logged = [k for k, _ in balance.logs]
    bare = {jet for relation in chart.relations for m in relation for jet in m.factors}
    if len(frame.gradient) == 1 or chart.offsets or not balance.rational or not logged:
        return None
    for k, power in balance.logs:
        varies = any(frame.partial(balance.field, v)(balance.leading[k]) for v in frame.along)
        if power != 1 or balance.weights[k] or Jet(k, 0) in bare or varies:
            return None
    symbols, renamed = chart.leading_symbols(), chart.offset_symbols()
    names = {symbols[k]: chart.field(renamed[k]) for k in logged}
    unknowns = [renamed[k] if k in logged else s for k, s in enumerate(symbols)]
    equations = [
        e.subs(names)
        for s, e in balance.component.triangle.items()
        if s in symbols and balance.component.at(chart.field(s))
    ]
    component = solve(chart.field, equations, unknowns[::-1], map(chart.field, unknowns))[0]
    shifted = chart.shifted(component, [Offset(k, component.at(names[symbols[k]]), None) for k in logged])
    (rest,) = solve(shifted.field, [], [symbols[k] for k in logged])
    exponents = tuple(shifted.field(p) for p in balance.weights)
    leading = tuple(component.at(chart.field(s)) for s in symbols)
    dominant = tuple(lowest(relation, balance.weights)[1] for relation in shifted.relations)
    return Balance(
        shifted, rest, exponents, leading, balance.weights, dominant, power_values(exponents, leading)
    )
