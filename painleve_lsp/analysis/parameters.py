"""Parameters under a root or in the argument of a function, made parameters like any other.

Substitution does not reach a in sqrt(a) or exp(a), so no search can solve for it. The root or the function
therefore becomes a new parameter, and results are written back. That is exact as long as the new
parameters are algebraically independent of each other and of those that remain.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import count
from math import gcd, lcm

from painleve_lsp.model import build
from painleve_lsp.model.expr import Call, Expr, Name, Number, Power, Sum
from painleve_lsp.model.system import Claim, Relation, System
from painleve_lsp.model.walk import children, names, with_children

# A root is ("root", radicand), an exponential ("exp", exponent), and anything else ("call", itself).
_Key = tuple[str, Expr]


@dataclass(frozen=True)
class Exposed:
    """`system` has new parameters, which stand for their `meanings`.

    Those in `roots` are principal roots, so their real part is not negative. `inverse` gives the user's
    parameters in the new ones, where that is possible.
    """

    system: System
    meanings: dict[str, Expr] = field(default_factory=dict)
    roots: frozenset[str] = frozenset()
    inverse: dict[str, Expr] = field(default_factory=dict)

    def restored(self, formula: Expr) -> Expr:
        """The formula in the user's parameters."""

        def leaf(part: Expr) -> Expr | None:
            match part:
                case Power(Name(name), Number(k)) if name in self.roots and k % 2 == 0:
                    root = self.meanings[name]
                    return build.power(root.arguments[0], Number(k / 2)) if isinstance(root, Call) else None
            return self.meanings.get(part.name) if isinstance(part, Name) else None

        return replaced(formula, leaf) if self.meanings else formula


def exposed(system: System) -> Exposed:
    """The system, claims included, with a new parameter for each root or function of parameters.

    >>> from painleve_lsp.model.document import read
    >>> from painleve_lsp.model.plain import plain
    >>> found = exposed(read("u' = sqrt(a)*u^2 + a")[0].system)
    >>> [plain(term) for term in found.system.relations[0].terms], plain(found.meanings["rho1"])
    (['u_x', '-rho1*u^2', '-rho1^2'], 'sqrt(a)')
    """
    real = set(system.parameters) - {name for pair in system.conjugates for name in pair}
    exprs = [*(term for relation in system.relations for term in relation.terms), *system.assumptions]
    multiples: dict[_Key, list[Fraction]] = {}
    outside: set[str] = set()
    for part in _leaves(exprs, real):
        if found := _as_power(part, real):
            multiples.setdefault(found[0], []).append(found[1])
        else:
            outside |= names(part)

    fresh = (name for k in count(1) if (name := f"rho{k}") not in system.names | _claimed(system))
    units: dict[_Key, tuple[Name, Fraction]] = {}
    meanings: dict[str, Expr] = {}
    inverse: dict[str, Expr] = {}
    for key, numbers in multiples.items():
        kind, inner = key
        own = names(inner) & real - names(*(other[1] for other in multiples if other != key))
        unit = Fraction(gcd(*(q.numerator for q in numbers)), lcm(*(q.denominator for q in numbers)))
        unit = Fraction(1, unit.denominator) if kind == "root" else unit
        new = Name(next(fresh))
        value = {
            "root": build.power(new, Number(1 / unit)),
            "exp": build.divide(Call("log", (new,)), Number(unit)),
        }.get(kind)
        solved = _solved(inner, value, own if kind == "root" else own - outside) if value else {}
        if not (own - outside or solved):
            continue
        units[key], inverse = (new, unit), inverse | solved
        meanings[new.name] = _meaning(key, unit)
    if not units:
        return Exposed(system)

    def leaf(part: Expr) -> Expr | None:
        if (found := _as_power(part, real)) and found[0] in units:
            new, unit = units[found[0]]
            return build.power(new, Number(found[1] / unit))
        return inverse.get(part.name) if isinstance(part, Name) else None

    exponentials = tuple(new for (kind, _), (new, _) in units.items() if kind == "exp")
    changed = _rewritten(system, lambda expr: replaced(expr, leaf))
    parameters = (*(name for name in system.parameters if name not in inverse), *meanings)
    changed = replace(
        changed,
        parameters=parameters,
        assumptions=changed.assumptions + exponentials,
        reserved=(*system.reserved, *inverse),
    )
    roots = frozenset(new.name for (kind, _), (new, _) in units.items() if kind == "root")
    return Exposed(changed, meanings, roots, inverse)


def _meaning(key: _Key, unit: Fraction) -> Expr:
    kind, inner = key
    if kind == "root":
        return Call("sqrt", (inner,)) if unit.denominator == 2 else Power(inner, Number(unit))
    return Call("exp", (build.multiply(Number(unit), inner),)) if kind == "exp" else inner


def _claimed(system: System) -> set[str]:
    rules = (value for claim in system.claims for _, value in claim.rules)
    return names(*rules, *(e for claim in system.claims for e in (*claim.where, claim.expr) if e))


def _as_power(part: Expr, parameters: set[str]) -> tuple[_Key, Fraction] | None:
    """A constant that is not rational in the parameters, as a power of a simpler one."""
    is_irrational = isinstance(part, Call) or (
        isinstance(part, Power) and build.integer(part.exponent) is None
    )
    if not is_irrational or not set() < names(part) - {"pi"} <= parameters:
        return None
    match part:
        case Call("sqrt", (radicand,)):
            return ("root", radicand), Fraction(1, 2)
        case Power(radicand, Number(exponent)):
            return ("root", radicand), exponent
        case Call("exp", (exponent,)):
            number, factors = build.split_coefficient(exponent)
            return ("exp", build.multiply(*factors)), number
    return ("call", part), Fraction(1)


def _leaves(exprs: Iterable[Expr], parameters: set[str]) -> Iterator[Expr]:
    for expr in exprs:
        if _as_power(expr, parameters) or not children(expr):
            yield expr
        else:
            yield from _leaves(children(expr), parameters)


def _solved(inner: Expr, value: Expr, candidates: set[str]) -> dict[str, Expr]:
    """One of the candidates, from `inner = value`, if a term of `inner` is a multiple of it."""
    terms = inner.terms if isinstance(inner, Sum) else (inner,)
    for k, term in enumerate(terms):
        (number, factors), others = build.split_coefficient(term), build.add(*terms[:k], *terms[k + 1 :])
        if (
            len(factors) == 1
            and isinstance(factors[0], Name)
            and factors[0].name in candidates - names(others)
        ):
            return {factors[0].name: build.divide(build.subtract(value, others), Number(number))}
    return {}


def replaced(expr: Expr, leaf: Callable[[Expr], Expr | None]) -> Expr:
    if (new := leaf(expr)) is not None:
        return new
    return with_children(expr, [replaced(child, leaf) for child in children(expr)])


def _rewritten(system: System, change: Callable[[Expr], Expr]) -> System:
    def claim(old: Claim) -> Claim:
        rules = tuple((left, change(value)) for left, value in old.rules)
        return Claim(old.kind, rules, old.expr and change(old.expr), tuple(map(change, old.where)))

    return replace(
        system,
        relations=tuple(Relation(tuple(map(change, relation.terms))) for relation in system.relations),
        assumptions=tuple(map(change, system.assumptions)),
        claims=tuple(map(claim, system.claims)),
        hamiltonian=system.hamiltonian and change(system.hamiltonian),
    )
