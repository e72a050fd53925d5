"""The birational transformations of P2 to P6, their Riccati subequations and a contiguity relation."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from math import prod

from painleve_lsp.algebra.elementary import split_power
from painleve_lsp.algebra.errors import Undefined
from painleve_lsp.algebra.field import Element, normalised
from painleve_lsp.algebra.generators import varying
from painleve_lsp.algebra.jets import isolated
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.algebra.univariate import evaluate, truncated
from painleve_lsp.analysis.claims.verify import subequation_holds
from painleve_lsp.analysis.identify.homography import poles
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.analysis.transformations.canonical import PainleveEquation, as_it_stands
from painleve_lsp.formula import trees
from painleve_lsp.formula.text import text
from painleve_lsp.model import build
from painleve_lsp.model.expr import Expr, Name
from painleve_lsp.model.plain import plain
from painleve_lsp.results.identity import Identity
from painleve_lsp.results.structures import Derived, Gap, Structure
from painleve_lsp.results.transformation import Transformation


@dataclass(frozen=True)
class _Riccati:
    """u' = `g`, with each parameter written in the monodromy `exponents`, whose squares are given."""

    g: Element
    parameters: dict[Symbol, Element]
    exponents: dict[Symbol, Element]


@dataclass(frozen=True)
class _Map:
    """The new solution is `sign` (u + `numerator`/(u' - g)), and it has these `parameters`."""

    riccati: _Riccati
    sign: int
    numerator: Element
    parameters: dict[Symbol, Element]


def birational_transformations(
    equations: Equations, identity: Identity | None
) -> Iterator[Derived | Structure | Gap]:
    """Two maps, for opposite signs of the exponents. They are derived from the equation.

    1. One family at each singular value of u fixes a Riccati equation R = u' - g(u, x) = 0 (`_riccati`).
    2. It leaves a constant times r(u, x). It is a subequation where a factor N of that constant vanishes.
    3. U = u + N h(x) r/R, with h as in the residue of a pole, has other parameters (`_map`).
    4. Eliminating u' between the two maps gives a contiguity relation.

    Conte and Musette, The Painlevé Handbook, 5.8.2 to 5.8.4.
    """
    equation = as_it_stands(equations, identity)
    if equation is None or equation.name == "P1":
        return
    field, u, slope = equation.field, equation.field(equation.u), equation.field(equation.slope)
    jumps: list[tuple[Expr, Element]] = []
    for sign, letter in ((1, "U"), (-1, "V")):
        generic = _map(equation, _riccati(equation, sign))
        try:
            found, constraints = (None, ()) if generic is None else _specialised(equation, generic)
        except Undefined:  # an exponent by which the map divides is zero
            found = None
        if found is None:
            yield Gap("birational", "degenerate")
            return
        g, new = found.riccati.g, Name(field.ring.fresh(letter))
        riccati = trees.combination([(field(1), trees.expanded(slope)), *_by_powers(-g, equation.u)])
        condition = prod((f for f, _ in found.numerator.factors() if not varying(f)), start=field(1))
        if not found.numerator or condition != 1:
            conditions = (*constraints, *([text(normalised(condition))] if found.numerator else []))
            if subequation_holds(equations.system, plain(riccati), conditions):
                yield Structure("riccati", relations=(plain(riccati),), constraints=conditions)
        if not found.numerator:
            continue
        jump = trees.factored(found.numerator * found.sign)
        value = build.add(trees.expanded(u * found.sign), build.divide(jump, riccati))
        relation = _relation(equation, found.parameters, new)
        variables = equations.system.variables
        yield Derived(
            "birational",
            Transformation((new.name,), variables, {new.name: plain(value)}, (relation,), constraints),
        )
        jumps.append((build.divide(jump, build.subtract(new, trees.expanded(u * found.sign))), g))
    if len(jumps) == 2:
        (first, g), (second, other) = jumps
        relation = plain(
            build.add(first, build.negate(second), trees.combination(_by_powers(g - other, equation.u)))
        )
        yield Structure("contiguity", relations=(relation,), constraints=constraints)


def _by_powers(value: Element, u: Symbol) -> list[tuple[Element, Expr]]:
    powers = reversed(list(enumerate(value.coefficients(u))))
    return [(c, build.power(Name(u.name), build.number(k))) for k, c in powers]


def _relation(equation: PainleveEquation, parameters: dict[Symbol, Element], new: Name) -> str:
    """The equation with these parameters, term by term."""
    x, right, field = equation.x.name, equation.right, equation.field
    names = {equation.u: new, equation.slope: build.derivative(new, [x])}
    plain_part = right.subs(dict.fromkeys(parameters, 0)).terms([equation.slope])
    terms = [c * field(equation.slope) ** k for (k,), c in sorted(plain_part.items(), reverse=True)]
    terms += [right.partial(symbol) * value for symbol, value in parameters.items()]
    return plain(build.add(build.derivative(new, [x, x]), *(trees.factored(-term, names) for term in terms)))


def _residual(equation: PainleveEquation, g: Element, parameters: dict[Symbol, Element]) -> Element:
    """What u' = g leaves of the equation."""
    on_curve = {equation.slope: g}
    return equation.right.subs(parameters).subs(on_curve) - g.diff(equation.x.name).subs(on_curve)


def _riccati(equation: PainleveEquation, sign: int) -> _Riccati:
    """g = a u² + b u + c. A singular value gives one condition, or two if its residue is 1; ∞ the rest."""
    field, u, x = equation.field, equation.u, equation.x.name
    unknowns = [field.ring.symbol(f"#riccati{k}", [x]) for k in range(3)]
    state = _Riccati(
        field.dot((field(c), field(u) ** k) for k, c in enumerate(unknowns)),
        {symbol: field(symbol) for symbol in equation.parameters},
        {},
    )
    found = poles(equation.right.partial(equation.slope).partial(equation.slope) / 2, u)
    assert found is not None
    places = [p.place for p in found[1] if p.place is not None for _ in range(1 + (p.residue == 1))]
    for place in [*places, *[None] * (len(unknowns) - len(places))]:
        numerator = _residual(equation, state.g, state.parameters).numerator()
        lowest = numerator.coefficients(u)[-1] if place is None else _lowest_term(numerator, u, place)
        condition = prod((f for f, _ in lowest.factors() if any(map(f.degree, unknowns))), start=field(1))
        state = _imposed(state, condition, next(c for c in unknowns if condition.degree(c)), sign)
    if len(places) < len(unknowns):
        return state
    (parameter,) = (s for s in _leading_coefficient(equation).symbols() if s in equation.parameters)
    return _with_exponent(state, field(parameter) * 2)[0]


def _leading_coefficient(equation: PainleveEquation) -> Element:
    """Of u³, as u tends to infinity."""
    force = equation.right.subs({equation.slope: 0})
    return force.numerator().coefficients(equation.u)[-1] / force.denominator().coefficients(equation.u)[-1]


def _with_exponent(state: _Riccati, square: Element) -> tuple[_Riccati, Element]:
    """A new exponent θ, where θ² is this affine function of a parameter."""
    field, (parameter,) = square.field, square.symbols()
    theta = field.symbol(field.ring.fresh(f"theta{len(state.exponents) + 1}"))
    parameters = state.parameters | {
        parameter: (theta**2 - square.subs({parameter: 0})) / square.partial(parameter)
    }
    return _Riccati(state.g, parameters, state.exponents | {theta.symbols()[0]: square}), theta


def _lowest_term(polynomial: Element, u: Symbol, place: Element) -> Element:
    return next(filter(None, polynomial.subs({u: polynomial.field(u) + place}).coefficients(u)))


def _imposed(state: _Riccati, condition: Element, unknown: Symbol, sign: int) -> _Riccati:
    """Solve for the unknown. The root of a discriminant that holds a parameter becomes an exponent θ."""
    if (value := isolated(condition, unknown)) is not None:
        return replace(state, g=state.g.subs({unknown: value}))
    c, b, a = condition.coefficients(unknown)
    root, square = split_power((b**2 - a * c * 4) / (a**2 * 4), 2)
    if square != 1:
        state, theta = _with_exponent(state, square)
        root *= theta
    return replace(state, g=state.g.subs({unknown: root * sign - b / (a * 2)}))


def _map(equation: PainleveEquation, riccati: _Riccati) -> _Map | None:
    """As u' tends to infinity, U - u = N h r/R is small, and the first order gives the new parameters in N.

    At a zero of R, U has a pole, whose residue must be that of a family. That leaves few values of N.
    """
    field, u, x, slope = equation.field, equation.u, equation.x, equation.slope
    residual, top = _residual(equation, riccati.g, riccati.parameters), _leading_coefficient(equation)
    shape = prod((f**k for f, k in residual.factors() if varying(f)), start=field(1))
    shape /= prod((f**k for f, k in residual.denominator().factors() if varying(f)), start=field(1))
    shape *= prod((f ** (k // 2) for f, k in top.denominator().factors()), start=field(1))
    N, small = field.ring.symbol("#N"), field.ring.symbol("#epsilon")
    found = poles(equation.right.partial(slope).partial(slope) / 2, u)
    assert found is not None
    unknowns = {symbol: field.ring.symbol(f"{symbol.name} new") for symbol in equation.parameters}
    primed = {old: field(new) for old, new in unknowns.items()}
    residue = (field(N) * shape / residual) ** 2 * top.subs(primed) - found[1][0].residue

    epsilon = field(small)
    old = equation.right.subs(riccati.parameters).subs({slope: 1 / epsilon})
    changes = [shape * epsilon * (riccati.g * epsilon + 1)]
    for size in (2, 1):
        last = changes[-1]
        change = last.partial(x) + last.partial(u) / epsilon - last.partial(small) * (epsilon**2 * old)
        changes.append(truncated(change * epsilon, small, size + 1) / epsilon)

    maps = []
    for sign in (1, -1) if equation.name == "P2" else (1,):  # a change of sign makes that of P2 a translation
        taylor = [equation.right.subs(primed | {u: field(u) * sign, slope: field(slope) * sign}) * sign]
        taylor += [taylor[0].partial(u), taylor[0].partial(u).partial(u) / 2]
        rows = [residue]
        for k in range(len(equation.parameters)):
            point = {x: Fraction(k + 2), u: Fraction(2 * k + 3, 17)}
            delta, first, second = (change.subs(point) * field(N) for change in changes)
            new = evaluate([c.subs(point).subs({slope: 1 / epsilon + first}) for c in taylor], delta)
            rows += truncated((old.subs(point) + second - new) * epsilon**2, small, 3).coefficients(small)
        for values in solve(field, [row.numerator() for row in rows], [*unknowns.values(), N], [field(N)]):
            if not values.free and values.field.roots == field.roots:
                parameters = {old: values.values[new] for old, new in unknowns.items()}
                maps.append(_Map(riccati, sign, shape * values.values[N], parameters))

    def distance(found: _Map) -> int:
        return sum((value - riccati.parameters[s]).size() for s, value in found.parameters.items())

    return min((m for m in maps if _holds_at_a_point(equation, m)), key=distance, default=None)


def _holds_at_a_point(equation: PainleveEquation, found: _Map) -> bool:
    """A filter. The proof is the caller's substitution."""
    field, u, slope, riccati = equation.field, equation.u, equation.slope, found.riccati
    constants = {s: Fraction(5 * k + 2, 11) for k, s in enumerate((*equation.parameters, *riccati.exponents))}
    old = replace(equation, right=equation.right.subs(riccati.parameters).subs(constants))
    value = (
        field(u) + found.numerator.subs(constants) / (field(slope) - riccati.g.subs(constants))
    ) * found.sign
    first, point = old.total(value), {equation.x: Fraction(3), u: Fraction(5, 7), slope: Fraction(13, 3)}
    new = {s: e.subs(constants) for s, e in found.parameters.items()} | {
        u: value.subs(point),
        slope: first.subs(point),
    }
    return old.total(first).subs(point) == equation.right.subs({equation.x: point[equation.x]}).subs(new)


def _specialised(equation: PainleveEquation, generic: _Map) -> tuple[_Map, tuple[str, ...]]:
    """For the block's parameters, with the equations of the exponents that are not rational in them."""
    table, constraints = dict(equation.parameters), []
    for theta, square in generic.riccati.exponents.items():
        value = square.subs(equation.parameters)
        root, rest = split_power(value, 2) if value else (value, value**0)
        if rest == 1:
            table[theta] = root
        else:
            constraints.append(
                plain(build.subtract(trees.expanded(equation.field(theta) ** 2), trees.expanded(value)))
            )
    riccati = replace(generic.riccati, g=generic.riccati.g.subs(table))
    parameters = {symbol: value.subs(table) for symbol, value in generic.parameters.items()}
    return _Map(riccati, generic.sign, generic.numerator.subs(table), parameters), tuple(constraints)
