"""Solutions with one pole in a period: the ℘ and tanh truncations of a scalar equation.

Such a solution is the singular part operator applied to log σ, or to log sinh, plus a constant. Matching
that with the Laurent series gives constraints of much lower degree than the residues do (Conte, Ng and
Wu, Meromorphic solutions of differential equations, sections 2.5 and 2.6).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import comb, factorial

from flint import fmpq

from painleve_lsp.algebra.field import Element
from painleve_lsp.analysis.solutions.subequations import Selection
from painleve_lsp.analysis.solutions.weierstrass import weierstrass
from painleve_lsp.analysis.solutions.writing import symbol

_TERMS_PAST_THE_POLE = 8


class OnePole(Selection):
    """`element(n)` is the coefficient of x^(n - 1) in ζ(x) or in k coth(kx), whose constants are `moduli`."""

    def __init__(
        self, plain: Selection, moduli: list[Element], element: Callable[[int], Element], residue: bool
    ) -> None:
        super().__init__(plain.setting, plain.point, plain.members, plain.avoided)
        (self._member,) = self.members
        self._element, self._residue = element, residue
        self.constants[len(self._member.free) : 0] = [s for modulus in moduli for s in modulus.symbols()]
        self.enough = self.degree + max(self.degree, _TERMS_PAST_THE_POLE)

    def _coefficient(self, step: int) -> Element:
        return self.point.named(self._member.sum(self._member.place.coefficient(step)))

    def matching(self, depth: int) -> list[Element]:
        p, n = self.degree, depth - self.degree
        if n <= 0:
            return [self._coefficient(depth)] if n == -1 and not self._residue else []
        orders = range(1, p + 1)
        pairs = (
            (self._coefficient(p - q), self._element(n + q) * comb(n + q - 1, n) * (-1) ** q) for q in orders
        )
        return [self._coefficient(depth) + self.setting.field.dot(pairs)]


def truncations(plain: Selection) -> Iterator[Selection]:
    """The elliptic one, whose residue must vanish, and then the trigonometric one."""
    field = plain.setting.field
    g2, g3, square = (field(symbol(field, f"0{name}")) for name in ("g2", "g3", "k"))
    series = weierstrass(field, g2, g3)

    def in_coth(n: int) -> Element:
        number = fmpq.bernoulli(n)
        return square ** (n // 2) * Fraction(2**n * int(number.p), factorial(n) * int(number.q))

    yield OnePole(plain, [g3, g2], lambda n: (series.at(0, n) or field(0)) / (1 - n), residue=False)
    yield OnePole(plain, [square], in_coth, residue=True)
