"""The rational system that is tested for one with roots, powers or exponentials of the unknowns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from flint import fmpq_mat, fmpz_mat

from painleve_lsp.algebra import jets, univariate
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import dependencies, exponent_of, logarithm_of
from painleve_lsp.algebra.linear import solve_linear
from painleve_lsp.algebra.polyhedra import Form, minus
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.reading import Equations, Unreadable, evaluated, rational
from painleve_lsp.model.system import System


def rationalised(system: System, field: Field | None = None) -> Equations:
    """As `reading.read`, but the result may be another system with the same singularities. Raises Unreadable.

    A root is removed by taking the product over its values. Exponentials and symbolic powers become unknowns:

    >>> from painleve_lsp.model.document import read
    >>> rationalised(read("u' = sqrt(4u^3 - 1)")[0].system).polynomials
    [-4*u^3 + u_x^2 + 1]
    >>> rationalised(read("u'' = exp(u - v); v'' = -exp(u - v)")[0].system).changes
    {'u': 'exp(u - v)'}
    """
    written = evaluated(system, field)
    try:
        plain = rational(written)
    except Unreadable as error:
        if error.problem.kind != "not-rational":
            raise
        changed = _without_roots(written) or _in_exponentials(written) or _in_logarithms(written)
        if changed is None:
            raise
        return changed
    are_coupled = len(plain.rates) > 1 and _has_mixed_exponential(plain)
    return (_in_exponentials(written) if are_coupled else None) or plain


def _has_mixed_exponential(equations: Equations) -> bool:
    terms = (term for row in equations.terms for term in row)
    return any(sum(s.name in equations.rates for s in term.symbols()) > 1 for term in terms)


def _finished(written: Equations, relations: list[Element]) -> Equations | None:
    """The terms no longer add up to the relations, so none is named as dominant."""
    try:
        other = replace(written, written=relations, terms=[[] for _ in relations])
        return replace(rational(other), written=written.written)
    except Unreadable as error:
        if error.problem.kind != "not-rational":
            raise
        return None


def _without_roots(written: Equations) -> Equations | None:
    """Each relation times its conjugates. That needs each root to occur in one relation only."""
    field = written.field
    roots = [r for r in field.roots if any(s.base in written.unknowns for s in dependencies(field(r.symbol)))]
    held = [[r for r in roots if relation.degree(r.symbol)] for relation in written.written]
    if not any(held) or any(sum(root in row for row in held) > 1 for root in roots):
        return None
    norms = [univariate.norm(e.numerator(), roots) if row else e for e, row in zip(written.written, held)]
    return _finished(written, norms)


def _in_exponentials(written: Equations) -> Equations | None:
    """The system for a basis w = exp(ℓ) of the exponentials that occur, ℓ being linear in the unknowns U.

    Under a symbolic power, U is the logarithm of the user's unknown. The unknowns that the ℓ leave free
    must only occur in one derivative each, which is eliminated.
    """
    field = written.field
    exponents, relations = _logarithmic(written)
    waves = list(exponents)
    names = [
        u
        for u in reversed(written.unknowns)
        if any(e.degree(_symbol(written, u)) for e in exponents.values())
    ]
    U = [_symbol(written, name) for name in names]
    is_linear = all(not written.jets(e.partial(u)) for e in exponents.values() for u in U)
    if not waves or not is_linear:
        return None

    rows = [_by_exponential(written, relation, waves) for relation in relations]
    basis = _lattice_basis([powers for row in rows for powers in row if any(powers)])
    if not basis:
        return None
    forms = [field.dot((field(k), exponents[w]) for k, w in zip(powers, waves)) for powers in basis]
    slopes = [[form.partial(u) for u in U] for form in forms]
    free = list(solve_linear(field, slopes).kernel)
    if len(basis) + len(free) != len(U):
        return None

    # Each w takes the name of an unknown that the ℓ determine.
    bound = [k for k in range(len(U)) if k not in free]
    w = [field(U[k]) for k in bound]
    logarithms = [field.symbol(f"#log.{u}", u.depends) for u in (U[k] for k in bound)]
    found = solve_linear(field, slopes, logarithms)
    values = [
        c + field.dot((v[i], field(U[k])) for k, v in found.kernel.items())
        for i, c in enumerate(found.particular)
    ]
    put = jets.Substitution(field, dict(zip(names, values)))
    rows = [{powers: put(c) for powers, c in row.items()} for row in rows]
    table = {}
    for y, (logarithm,) in zip(w, (e.symbols() for e in logarithms)):
        for jet in {s for row in rows for c in row.values() for s in jets.jets(c, [logarithm.base])}:
            if not jet.orders:
                return None
            table[jet] = (y.diff(jet.orders[0]) / y).diff(*jet.orders[1:])
    changed = [
        field.dot((c.subs(table), _power(w, _coordinates(basis, powers))) for powers, c in row.items())
        for row in rows
    ]
    remaining = _eliminated(written, changed, [names[k] for k in free])
    if remaining is None:
        return None
    kept = tuple(u for u in written.system.unknowns if u.name not in [names[k] for k in free])
    meanings = {names[k]: _meaning(written, waves, powers) for k, powers in zip(bound, basis)}
    return _finished(
        replace(written, system=replace(written.system, unknowns=kept), meanings=meanings), remaining
    )


def _in_logarithms(written: Equations) -> Equations | None:
    """The system for log u, if that occurs and u itself then cancels."""
    field = written.field
    exponents, relations = _logarithmic(written)
    rows = [list(relation.numerator().terms(list(exponents)).values()) for relation in relations]
    meanings = {
        name: field(s)
        for s in field.chains
        for name in written.unknowns
        if logarithm_of(field, s) == written.unknown(name)
    }
    if not meanings or any(len(row) != 1 for row in rows):
        return None
    return _finished(replace(written, meanings=meanings), [row[0] for row in rows])


def _symbol(equations: Equations, name: str) -> Symbol:
    return equations.unknown(name).symbols()[0]


def _logarithmic(written: Equations) -> tuple[dict[Symbol, Element], list[Element]]:
    """The exponents of the exponentials of unknowns, and the relations with u = exp(U) where log u occurs."""
    field, exponents = written.field, {}
    for symbol in dict.fromkeys(s for e in written.written for s in e.symbols()):
        exponent = exponent_of(field, symbol)
        if exponent is not None and any(s.base in written.unknowns for s in dependencies(exponent)):
            exponents[symbol] = exponent
    logarithms = {
        s: u
        for e in (*exponents.values(), *written.written)
        for s in e.symbols()
        for u in map(written.unknown, written.unknowns)
        if logarithm_of(field, s) == u
    }
    exponents = {wave: e.subs(logarithms) for wave, e in exponents.items()}
    table = dict(logarithms)
    for u in logarithms.values():
        (symbol,) = u.symbols()
        wave = field.ring.symbol(f"#exp.{symbol}")
        wave.meaning, exponents[wave] = symbol, u
        for jet in {s for e in written.written for s in written.jets(e) if s.base == symbol.base}:
            ratio = field(1)  # a derivative of exp(U), over exp(U)
            for variable in jet.orders:
                ratio = ratio.diff(variable) + ratio * u.diff(variable)
            table[jet] = ratio * field(wave)
    return exponents, [e.subs(table) for e in written.written]


def _by_exponential(written: Equations, relation: Element, waves: Sequence[Symbol]) -> dict[Form, Element]:
    """The terms of the numerator, over the exponential that comes with the highest derivative."""
    terms = relation.numerator().terms(waves)
    top = max(terms, key=lambda k: max((len(s.orders) for s in written.jets(terms[k])), default=0))
    return {minus(powers, top): c for powers, c in terms.items()}


def _lattice_basis(vectors: Sequence[Form]) -> list[Form]:
    """A basis of the group that they generate: some of themselves if that will do, else Hermite's."""
    basis: list[Form] = []
    for vector in vectors:
        if fmpz_mat([*basis, vector]).rank() > len(basis):
            basis.append(vector)
    if all(k.denominator == 1 for vector in vectors for k in _coordinates(basis, vector)):
        return basis
    return [tuple(map(int, row)) for row in fmpz_mat(list(vectors)).hnf().tolist() if any(row)]


def _coordinates(basis: Sequence[Form], vector: Form) -> list[Fraction]:
    B = fmpq_mat(fmpz_mat(list(basis)))
    found = (B * B.transpose()).solve(B * fmpz_mat([vector]).transpose())
    return [Fraction(int(k.p), int(k.q)) for k in found.entries()]


def _power(bases: Sequence[Element], powers: Sequence[Fraction | int]) -> Element:
    total = bases[0].field(1)
    for base, power in zip(bases, powers):
        total *= base ** int(power)
    return total


def _meaning(written: Equations, waves: Sequence[Symbol], powers: Form) -> Element:
    """The product of exponentials, written as one where it holds several."""
    field = written.field
    factors = [(w if not isinstance(w.meaning, Symbol) else w.meaning, k) for w, k in zip(waves, powers) if k]
    exponents = [(exponent_of(field, w), k) for w, k in factors]
    if len(factors) > 1 and all(e is not None for e, _ in exponents):
        exponent = field.dot((e, field(k)) for e, k in exponents if e is not None)
        wave = field.ring.applied("exp", exponent)
        return field.with_chain(wave, field(wave), exponent)(wave)
    return _power([field(w) for w, _ in factors], [k for _, k in factors])


def _eliminated(written: Equations, relations: list[Element], names: Sequence[str]) -> list[Element] | None:
    for name in names:
        held = {s for e in relations for s in jets.jets(e, [name])}
        if len(held) != 1 or not min(held, key=str).orders:
            return None
        (jet,) = held
        solved = [(e, value) for e in relations if (value := jets.isolated(e, jet)) is not None]
        if not solved:
            return None
        used, value = min(solved, key=lambda pair: pair[1].size())
        relations = [e.subs({jet: value}) for e in relations if e is not used]
    return relations
