"""The Laurent series of ℘, and the invariants g2, g3 of an elliptic function given by its series."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.extension import coordinates
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.series import Series, product
from painleve_lsp.algebra.weierstrass import laurent
from painleve_lsp.analysis.solutions.places import Place


def weierstrass(field: Field, g2: Element, g3: Element) -> Series:
    """x² ℘(x). A Series asks for each coefficient once, and in order."""
    even = laurent(field(g2), field(g3))
    return Series(lambda _, n: None if n % 2 else next(even))


def invariants(poles: Sequence[Place]) -> tuple[Element, Element]:
    """g2 and g3, read from the combination of monomials in u, u', u''... that is ℘ about the first pole.

    These monomials span every elliptic function whose poles are among those of u. An echelon basis of
    their principal parts is kept, in which a double pole at the first place alone comes last.
    """
    field, first = poles[0].field, poles[0]
    basis: dict[tuple[int, int, tuple[int, ...]], dict[tuple[int, int, tuple[int, ...]], Element]] = {}
    for factors, series in _monomials(poles):
        vector = {}
        for k, pole in enumerate(poles):
            order = pole.order * len(factors) + sum(factors)
            for n in (*range(1, order + 1), *((-2, -4) if pole is first else ())):
                value = series[k].at(0, order - n)
                rank = 0 if pole is first and n <= 2 else n
                for powers, c in coordinates(pole.field(value), field).items() if value else ():
                    vector[rank, n if pole is first else -k, powers] = c
        while (top := max(vector, default=None)) in basis and top is not None:
            times = vector[top]
            changed = {key: vector.get(key, field(0)) - times * c for key, c in basis[top].items()}
            vector = {key: c for key, c in (vector | changed).items() if c}
        if top is not None:
            inverse = vector[top].inverse()
            basis[top] = vector = {key: c * inverse for key, c in vector.items()}
        if top == (0, 2, ()):
            return vector.get((0, -2, ()), field(0)) * 20, vector.get((0, -4, ()), field(0)) * 28
    raise GaveUp("the number of monomials")


def _monomials(poles: Sequence[Place]) -> Iterator[tuple[tuple[int, ...], list[Series]]]:
    """Products of derivatives, as their orders and their series at each pole, by rising order of pole."""
    order = max(pole.order for pole in poles)
    known: dict[tuple[int, ...], list[Series]] = {}
    for weight in count(order):
        longer = [
            (*f, k)
            for f in [(), *known]
            if (k := weight - order * (len(f) + 1) - sum(f)) >= max(f, default=0)
        ]
        for factors in sorted(longer, key=len):
            if len(known) == limits.WEIERSTRASS_MONOMIALS.most:
                return
            if len(factors) == 1:
                known[factors] = [pole.derivative(factors[0]) for pole in poles]
            else:
                pairs = zip(poles, known[factors[:-1]], known[factors[-1:]])
                known[factors] = [product(pole.field, a, b) for pole, a, b in pairs]
            yield factors, known[factors]
