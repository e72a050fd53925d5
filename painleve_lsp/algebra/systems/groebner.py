"""Buchberger's algorithm over the integers, one reduction at a time, so that its work can be rationed.

FLINT reduces; the pairs are chosen by sugar and pruned as in Gebauer and Möller, On an installation
of Buchberger's algorithm.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable, Sequence
from operator import le
from typing import Any, NamedTuple, TypeAlias

from flint import fmpz_mpoly_vec

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.work import spend

IntegerPoly: TypeAlias = Any  # flint.fmpz_mpoly
Exponents: TypeAlias = tuple[int, ...]


class _Member(NamedTuple):
    poly: IntegerPoly
    lead: Exponents
    sugar: int


class _Pair(NamedTuple):
    """The S-polynomial of two members, or a given polynomial if there is no second."""

    sugar: int
    order: tuple[int, ...]
    lcm: Exponents
    first: _Member
    second: _Member | None


class Reducer:
    """Remainders by some polynomials, up to a rational factor."""

    def __init__(self, polys: Sequence[IntegerPoly], ctx: Any) -> None:
        self._divisors = fmpz_mpoly_vec(polys, ctx)
        self._terms = sum(map(len, polys))
        self._words = 1 + max((int(p.leading_coefficient().bit_length()) for p in polys), default=0) // 64

    def __call__(self, poly: IntegerPoly) -> IntegerPoly:
        spend(30 + self._terms * self._words * (8 + self._words // 4 + len(poly)) // 400)
        return poly.reduction_primitive_part(self._divisors)


def leading_exponents(poly: IntegerPoly) -> Exponents:
    return tuple(map(int, poly.monomial(0)))


def divides(a: Exponents, b: Exponents) -> bool:
    return all(map(le, a, b))


def basis_steps(polys: Iterable[IntegerPoly], ctx: Any) -> Generator[None, None, list[IntegerPoly]]:
    """Returns the reduced Gröbner basis in the context's order, and yields after each reduction.

    Gives up if the coefficients swell, since the next reduction could not be interrupted.
    A circle and a hyperbola (Cox, Little and O'Shea, Ideals, varieties, and algorithms, 2.7):

    >>> from flint import fmpz_mpoly_ctx
    >>> ctx = fmpz_mpoly_ctx.get(("x", "y"), "lex")
    >>> x, y = ctx.gens()
    >>> finished(basis_steps([x**2 + y**2 - 4, x*y - 1], ctx))
    [y^4 - 4*y^2 + 1, x + y^3 - 4*y]
    """
    given = [_Member(p, leading_exponents(p), int(p.total_degree())) for p in polys if p]
    pairs = [_Pair(member.sugar, _order(member.lead), member.lead, member, None) for member in given]
    basis: list[_Member] = []
    reduce = Reducer([], ctx)
    while pairs:
        spend(10 + len(pairs))
        pair = pairs.pop(min(range(len(pairs)), key=lambda k: pairs[k][:2]))
        rest = reduce(pair.first.poly if pair.second is None else pair.first.poly.spoly(pair.second.poly))
        if rest and rest.is_constant():
            return [ctx.constant(1)]
        if rest:
            limits.BASIS_BITS.require(rest.leading_coefficient().bit_length())
            new = _Member(rest, leading_exponents(rest), max(pair.sugar, int(rest.total_degree())))
            spend((len(basis) * (10 + len(basis)) + 2 * len(pairs)) * (4 + ctx.nvars()) // 8)
            pairs = [*(old for old in pairs if not _is_chained(old, new.lead)), *_new_pairs(basis, new)]
            basis = [*(member for member in basis if not divides(new.lead, member.lead)), new]
            reduce = Reducer([member.poly for member in basis], ctx)
        yield
    polys = [member.poly for member in basis]
    for k, poly in enumerate(polys):
        poly = Reducer(polys[:k] + polys[k + 1 :], ctx)(poly)
        polys[k] = poly if poly.leading_coefficient() > 0 else -poly
    return sorted(polys, key=leading_exponents)


def finished(steps: Generator[None, None, list[IntegerPoly]]) -> list[IntegerPoly]:
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return list(end.value)


def _order(monomial: Exponents) -> tuple[int, ...]:
    """Its key in the degree reverse lexicographic order."""
    return sum(monomial), *(-k for k in reversed(monomial))


def _lcm(a: Exponents, b: Exponents) -> Exponents:
    return tuple(map(max, a, b))


def _is_chained(pair: _Pair, lead: Exponents) -> bool:
    """Whether the pair follows from the two that its members make with a new one."""
    if pair.second is None or not divides(lead, pair.lcm):
        return False
    return pair.lcm not in (_lcm(pair.first.lead, lead), _lcm(pair.second.lead, lead))


def _new_pairs(basis: Sequence[_Member], new: _Member) -> list[_Pair]:
    """One pair for each minimal least common multiple, unless coprime leading terms have it."""
    by_lcm: dict[Exponents, list[_Member]] = {}
    for member in basis:
        by_lcm.setdefault(_lcm(member.lead, new.lead), []).append(member)
    pairs = []
    minimal: list[Exponents] = []
    for lcm in sorted(by_lcm, key=sum):
        if any(divides(other, lcm) for other in minimal):
            continue
        minimal.append(lcm)
        members = by_lcm[lcm]
        if all(any(map(min, member.lead, new.lead)) for member in members):
            sugar = sum(lcm) + max(member.sugar - sum(member.lead) for member in (members[0], new))
            pairs.append(_Pair(sugar, _order(lcm), lcm, members[0], new))
    return pairs
