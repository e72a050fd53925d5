"""Whether a plane curve is irreducible over the complex numbers."""

from __future__ import annotations

import random

from flint import fmpz, nmod_mpoly_ctx, nmod_poly

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.ring import Poly, Symbol, TooLarge, slots

_PRIMES_TRIED = 2000
_POINTS_TRIED = 200


def is_irreducible(curve: Element, u: Symbol, y: Symbol) -> bool:
    """Decided modulo a large prime, at random values of the other symbols. The curve is monic in y.

    An irreducible curve with a smooth rational point stays so in every extension, and reduction
    only adds factors: so True is proved, and False is wrong only by an accident of the choice.
    """
    if curve.degree(y) == 1:
        return True
    chance = random.Random(0)
    prime, values = _reduction(curve, chance)
    terms = {m: _value(c.num, values, prime) for m, c in curve.numerator().terms([y, u]).items()}
    _, factors = nmod_mpoly_ctx.get(("y", "u"), modulus=prime).from_dict(terms).factor()
    if len(factors) > 1 or factors[0][1] > 1:
        return False
    for _ in range(_POINTS_TRIED):
        at, fibre = chance.randrange(prime), [0] * (curve.degree(y) + 1)
        for (k, j), c in terms.items():
            fibre[k] += c * pow(at, j, prime)
        if any(times == 1 for _, times in nmod_poly([c % prime for c in fibre], prime).roots()):
            return True
    return False


def _reduction(curve: Element, chance: random.Random) -> tuple[int, dict[int, int]]:
    """A prime, and values for all generators that satisfy their minimal polynomials modulo it."""
    field = curve.field
    for _ in range(_PRIMES_TRIED):
        prime = chance.getrandbits(29) | 2**29 + 1
        while not fmpz(prime).is_probable_prime():
            prime += 2
        values = {s.slot: chance.randrange(prime) for s in field.ring.symbols}
        for root in field.roots:
            minimal = Element(field, root.minimal).coefficients(root.symbol)
            found = nmod_poly([_value(c.num, values, prime) for c in minimal], prime).roots()
            if not found:
                break
            values[root.symbol.slot] = int(found[0][0])
        else:
            return prime, values
    raise TooLarge("the field of the coefficients")


def _value(poly: Poly, values: dict[int, int], prime: int) -> int:
    used, total = slots(poly), 0
    for powers, c in poly.terms():
        term = int(c.p) * pow(int(c.q), -1, prime)
        for slot in used:
            term = term * pow(values[slot], int(powers[slot]), prime) % prime
        total += term
    return total % prime
