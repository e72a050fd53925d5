"""A Field modulo a prime, at random values of its symbols, for questions that are dear over Q.

Reduction can only add zeros and factors. So it proves "nonzero", "coprime" and "irreducible". The opposite
answers are wrong by accident only, for a polynomial of degree d with a chance of about d/10⁹.
The choices are seeded, so a result never changes from run to run.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from typing import Any

from flint import fmpz, nmod, nmod_poly

from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.ring import ROOT_SLOTS, Poly, is_number
from painleve_lsp.algebra.work import spend

_BITS = 30  # python-flint cannot sort the factors of a polynomial modulo a larger prime
_PRIMES_TRIED = 2000
_PATTERNS_TRIED = 8


class Reduction:
    """A prime, and values of all generators: the algebraic ones are simple zeros of their polynomials.

    >>> from painleve_lsp.algebra.ring import Ring
    >>> K = Field(Ring(["x"]))
    >>> L = K.adjoin([K(1), K(0), K(1)], "I")
    >>> image = Reduction(L)
    >>> image(L(L.roots[0].symbol)) ** 2 % image.prime == image.prime - 1
    True
    """

    def __init__(self, field: Field, chance: random.Random | None = None) -> None:
        self._chance = chance or random.Random(0)
        minimal = [field.minimal(root) for root in field.roots]
        for _ in range(_PRIMES_TRIED):
            self.prime = self._chance.randrange(2 ** (_BITS - 1), 2**_BITS) | 1
            while not fmpz(self.prime).is_probable_prime():
                self.prime += 2
            self._values = [0] * ROOT_SLOTS
            for root, poly in zip(field.roots, minimal):
                if not (simple := [zero for zero, times in self.poly(poly).roots() if times == 1]):
                    break
                self._values[root.symbol.slot] = int(self._chance.choice(simple))
            else:
                return
        raise GaveUp("the field of the coefficients")

    def __call__(self, value: Element) -> int:
        top = self._at(value.num)
        return int(top if value.den is None else self._quotient(top, self._at(value.den)))

    def poly(self, coefficients: Sequence[Element]) -> Any:
        return nmod_poly([self(c) for c in coefficients], self.prime)

    def _at(self, poly: Poly) -> Any:
        if is_number(poly):
            number = poly.leading_coefficient()
        else:
            spend(10 + len(poly))
            size, values = poly.context().nvars(), self._values
            values += [self._chance.getrandbits(_BITS) for _ in range(size - len(values))]
            number = poly(*values[:size])
        return self._quotient(nmod(number.p, self.prime), nmod(number.q, self.prime))

    def _quotient(self, above: Any, below: Any) -> Any:
        if below == 0:
            raise GaveUp("an unlucky prime")
        return above / below


def proves_irreducible(field: Field, poly: Sequence[Element]) -> bool:
    """Whether no degree of a factor fits the factors modulo each of a few primes.

    Musser, On the efficiency of a polynomial irreducibility test. No prime shows it for z⁴ + 1:

    >>> from painleve_lsp.algebra.ring import Ring
    >>> K = Field(Ring(["x"]))
    >>> [proves_irreducible(K, [K(c) for c in (1, k, 0, 0, 1)]) for k in (0, 1)]
    [False, True]
    """
    chance, degree = random.Random(0), len(poly) - 1
    possible = set(range(1, degree))
    for _ in range(_PATTERNS_TRIED):
        image = Reduction(field, chance).poly(poly)
        if image.degree() == degree:
            sums = {0}
            for piece in (piece for piece, times in image.factor()[1] for _ in range(times)):
                sums |= {total + piece.degree() for total in sums}
            possible &= sums
        if not possible:
            return True
    return False


def proves_square_free(field: Field, poly: Sequence[Element]) -> bool:
    image = Reduction(field).poly(poly)
    return bool(image.degree() == len(poly) - 1 and image.gcd(image.derivative()).is_one())
