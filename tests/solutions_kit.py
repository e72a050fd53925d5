"""Run the solve stage on a text, and plant functions in ODEs without the help of the product."""

import random
from functools import cache
from itertools import combinations_with_replacement

import sympy as sp
from corpus.score import parse
from flint import fmpq_mpoly_ctx, fmpz_mat

from painleve_lsp.analysis.solutions import stage
from painleve_lsp.model.document import read

RING = fmpq_mpoly_ctx.get(("t", "s", "u", "u_x"), "lex")
T, S, U, SLOPE = RING.gens()


@cache
def solved(text):
    *_, last = stage.run(read(text.replace(";", "\n"))[0].system)
    return last.solutions


class Planted:
    """above/below, in t = k tanh(kx) if `square` is k², or in t = ℘ and s = ℘' for the `invariants`."""

    def __init__(self, above, below, square=None, invariants=None):
        self.kind = "trigonometric" if invariants is None else "elliptic"
        if invariants is None:
            self.slopes, self.relation = (square - T**2, 0 * T), S
        else:
            g2, g3 = invariants
            self.slopes, self.relation = (S, 6 * T**2 - g2 * T**0 / 2), S**2 - 4 * T**3 + g2 * T + g3
        self.below = below * T**0
        self.numerators = [above]  # the k-th derivative has the denominator below^(k + 1)
        for k in range(1, 5):
            last = self.numerators[-1]
            self.numerators.append(self._slope(last) * below - k * last * self._slope(self.below))

    def _slope(self, value):
        return value.derivative("t") * self.slopes[0] + value.derivative("s") * self.slopes[1]

    def _reduced(self, value):
        high, low = divmod(value, S**2)
        return self._reduced(low + high * (S**2 - self.relation)) if high and self.relation != S else value

    def relations(self, monomials):
        """A basis of the linear relations between products of derivatives, given by their orders."""
        top = max(sum(m) + len(m) for m in monomials)
        columns = []
        for monomial in monomials:
            value = self.below ** (top - sum(monomial) - len(monomial))
            for order in monomial:
                value = self._reduced(value * self.numerators[order])
            columns.append(value.to_dict())
        rows = [[column.get(key, 0) for column in columns] for key in set().union(*columns)]
        scale = sp.ilcm(1, *{int(c.q) for row in rows for c in row if c})
        kernel, size = fmpz_mat([[int(c * scale) for c in row] for row in rows]).nullspace()
        found = [[int(kernel[i, j]) for i in range(len(monomials))] for j in range(size)]
        return [[c // sp.igcd(0, *row) for c in row] for row in found]

    def ode(self, order):
        """An equation of this order and of the least weight that the function solves."""
        for weight in range(2, 20):
            monomials = [
                m
                for degree in range(weight + 1)
                for m in combinations_with_replacement(range(order + 1), degree)
                if sum(m) + len(m) <= weight
            ]
            monomials.sort(key=lambda m: (len(m) + sum(m) / 2, m))
            for row in self.relations(monomials):
                terms = [(c, m) for c, m in zip(row, monomials) if c]
                if any(order in m for _, m in terms):
                    return " + ".join("*".join([f"({c})", *("u" + "'" * k for k in m)]) for c, m in terms)
        raise AssertionError("no equation found")

    def lies_on(self, subequation):
        """Whether it solves the subequation at some values of the constants."""
        t, s, u, slope = sp.symbols("t s u u_x")
        above, rise, below = (parse(str(e)) for e in (*self.numerators[:2], self.below))
        terms = sp.Poly(parse(subequation.expr), u, slope).terms()
        top = max(j + 2 * k for (j, k), _ in terms)
        above, rise, below = (sp.Poly(e, s, t) for e in (above, rise, below))
        total = sum(above**j * rise**k * below ** (top - j - 2 * k) * c for (j, k), c in terms)
        equations = [
            *total.rem(sp.Poly(parse(str(self.relation)), s, t)).coeffs(),
            *map(parse, subequation.constraints),
        ]
        equations = [e for e in map(sp.expand, equations) if e]
        return not equations or (
            all(e.free_symbols for e in equations) and sp.groebner(equations).exprs != [1]
        )


def plant(seed):
    """A function with one to three poles in a period, in lowest terms."""
    chance = random.Random(seed)

    def number():
        return chance.choice([-3, -2, -1, 1, 2, 3])

    def polynomial(degree):
        return sum(chance.randint(-3, 3) * T**k for k in range(degree)) + number() * T**degree

    while True:
        if seed % 2:
            g2, g3 = number() * 4, number()
            above, below = chance.choice(
                [
                    (polynomial(1), T**0),
                    (S + polynomial(1), T**0),
                    (polynomial(1), T - number()),
                    (S + number(), T - number()),
                ]
            )
            if g2**3 != 27 * g3**2 and above.gcd(below).is_one():
                return Planted(above, below, invariants=(g2, g3))
        else:
            degree, square = chance.randint(1, 3), number()
            above, below = polynomial(degree), polynomial(chance.randint(0, degree))
            if below.gcd(above * (T**2 - square)).is_one():
                return Planted(above, below, square)
