"""For a scalar map of the first or second order: an invariant, and continuum limits by scaling."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from math import factorial

from painleve_lsp.algebra.field import Element, Field, common_denominator, normalised
from painleve_lsp.algebra.generators import inner_symbols
from painleve_lsp.algebra.jets import isolated
from painleve_lsp.algebra.linear import dependences
from painleve_lsp.algebra.radicals import in_radicals
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.solve import solve
from painleve_lsp.algebra.univariate import truncated
from painleve_lsp.analysis.claims.verify import integral_holds
from painleve_lsp.analysis.evaluate import base_field
from painleve_lsp.analysis.identify.writing import free_letters, renamed
from painleve_lsp.analysis.sequences import SequenceEvaluator
from painleve_lsp.analysis.transformations.writing import relation_tree
from painleve_lsp.formula import trees
from painleve_lsp.formula.text import factored
from painleve_lsp.model import build
from painleve_lsp.model.plain import plain
from painleve_lsp.model.system import System
from painleve_lsp.results.structures import Gap, Structure

_DEGREES = (2, 4)


@dataclass(frozen=True)
class _Recurrence:
    """`polynomial` = 0 relates the `terms`, which are consecutive, and the index `n`."""

    system: System
    field: Field
    polynomial: Element
    terms: list[Symbol]
    n: Symbol


def _recurrence(system: System) -> _Recurrence | None:
    """None unless it is rational in one unknown, in the index and in the parameters."""
    if len(system.unknowns) != 1 or len(system.variables) != 1 or system.functions:
        return None
    evaluator = SequenceEvaluator(system, base_field(system))
    value = evaluator.settled(lambda: evaluator(build.add(*system.relations[0].terms))).numerator()
    field, offsets = (
        evaluator.field,
        [evaluator.shifts[s].offset for s in value.symbols() if s in evaluator.shifts],
    )
    if (
        not offsets
        or max(offsets) - min(offsets) not in (1, 2)
        or evaluator.alternates
        or inner_symbols(field, [value])
    ):
        return None
    terms = [evaluator.term(system.unknowns[0].name, k) for k in range(min(offsets), max(offsets) + 1)]
    return _Recurrence(system, field, value, terms, field.ring.symbol(evaluator.index))


def invariants(system: System) -> Iterator[Structure | Gap]:
    """A quotient of two polynomials P with P∘φ = ±J P, where J is the Jacobian of the autonomous map φ.

    That is linear in P. Its degree in each variable is 2, as for the QRT maps, or 4.

    >>> from painleve_lsp.model.document import read
    >>> next(invariants(read("u[n+1]*u[n-1] = u[n] + a")[0].system)).kind
    'invariant'

    Celledoni, Evripidou, McLaren, Owren, Quispel, Tapley and van der Kamp, Using discrete Darboux polynomials
    to detect and determine preserved measures and integrals of rational maps.
    """
    recurrence = _recurrence(system)
    if recurrence is None or len(recurrence.terms) != 3 or recurrence.polynomial.degree(recurrence.n):
        return
    field, (before, now, after) = recurrence.field, recurrence.terms
    if (image := isolated(recurrence.polynomial, after)) is None:
        return
    jacobian = -image.partial(before)
    for degree, sign in product(_DEGREES, (1, -1)):
        monomials = [field(now) ** i * field(before) ** j for i, j in product(range(degree + 1), repeat=2)]
        changes = [m.subs({before: field(now), now: image}) - jacobian * m * sign for m in monomials]
        common = common_denominator(field, changes)
        kernel = dependences(field, [change * common for change in changes], [before, now])
        if len(kernel) >= 2:
            below, above, *_ = sorted((field.dot(zip(row, monomials)) for row in kernel), key=Element.size)
            invariant = factored(above.numerator() / below.numerator())
            yield (
                Structure("invariant", relations=(invariant,))
                if integral_holds(system, invariant)
                else Gap("invariant", "unconfirmed")
            )
            return


def scalings(system: System) -> Iterator[Structure]:
    """Continuum limits about a fixed point u* at which every eigenvalue of the linearised map is 1.

    Put u = u* + h^p U(X) and X = n h, with p = 2, or 1 where no quadratic term is left. The parameters tend
    to the values that make such a point, at the rates at which they show in the limit.

    Conte and Musette, The Painlevé Handbook, (7.6) to (7.8) and (7.31) to (7.35).
    """
    if (recurrence := _recurrence(system)) is None or not system.parameters:
        return
    field, terms, n = recurrence.field, recurrence.terms, recurrence.n
    parameters = [field.ring.symbol(name) for name in system.parameters]
    drifts = [p for p in parameters if recurrence.polynomial.partial(p).degree(n)]
    frozen = recurrence.polynomial.subs(dict.fromkeys(drifts, 0))
    if frozen.degree(n):
        return
    centre = field.ring.symbol(field.ring.fresh("u0"))
    fixed = dict.fromkeys(terms, field(centre))
    slopes = [frozen.partial(term).subs(fixed) for term in terms]
    conditions = [
        frozen.subs(fixed),
        sum(slopes, field(0)),
        *([slopes[0] - slopes[2]] if len(terms) == 3 else []),
    ]
    unknowns = [*(p for p in parameters if p not in drifts), centre]
    quadratic = frozen.subs(fixed).partial(centre).partial(centre)
    for power, more in [(2, []), (1, [quadratic])] if len(terms) == 3 else [(1, [])]:
        for component in solve(field, [*conditions, *more], unknowns, [slopes[-1]]):
            if (embed := in_radicals(field, component.field)) is not None:
                values = {symbol: embed(component.at(field(symbol))) for symbol in unknowns}
                yield from _limit(recurrence, values.pop(centre), values, drifts, power)


def _limit(
    recurrence: _Recurrence, centre: Element, values: dict[Symbol, Element], drifts: list[Symbol], power: int
) -> Iterator[Structure]:
    """The limit at the order h^(power + order of the map), if no lower one is left. X has the symbol of n."""
    system, field, order, index = (
        recurrence.system,
        centre.field,
        len(recurrence.terms) - 1,
        recurrence.n.name,
    )
    h, U = field.symbol(field.ring.fresh("h")), field.symbol(field.ring.fresh("U"), [index])
    (step,), (variable,), size = h.symbols(), free_letters(system, "X"), power + order
    at_centre = dict.fromkeys(recurrence.terms, centre) | values | dict.fromkeys(drifts, field(0))

    def scale(parameter: Symbol) -> int:
        """The power of h with which a change of the parameter shows in the limit."""
        return size if field(recurrence.polynomial).partial(parameter).subs(at_centre) else size - power

    table = values | {p: field(p) * h ** (scale(p) + 1) for p in drifts}
    taken = {scale(p) for p in drifts}
    for p in (p for p, value in values.items() if value != field(p) and scale(p) not in taken):
        taken.add(scale(p))
        table[p] += h ** scale(p) * field.symbol(field.ring.fresh(f"{p.name}1"))
    change = {system.unknowns[0].name: centre + h**power * U} | {
        p.name: e for p, e in table.items() if e != field(p)
    }
    for k, term in enumerate(recurrence.terms, 1 - order):
        taylor = (U.diff(*[index] * j) * (h * k) ** j / factorial(j) for j in range(order + 1))
        table[term] = centre + h**power * sum(taylor, field(0))
    expanded = field(recurrence.polynomial).subs(table | {recurrence.n: field(recurrence.n) / h}).numerator()
    *lower, limit = truncated(expanded, step, size + 1).coefficients(step) or [field(0)]
    if len(lower) == size and not any(lower) and limit.degree(*U.symbols()) > 1:
        written = {name: plain(trees.expanded(e)) for name, e in change.items()}
        written[variable] = factored(field(recurrence.n) * h)
        relation = renamed(relation_tree(normalised(limit), [str(U)]), {index: variable})
        yield Structure("scaling", written, (plain(relation),), names=(step.name,))
