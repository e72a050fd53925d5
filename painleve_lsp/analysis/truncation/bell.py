"""Bell polynomials: the derivatives of an exponential, and Hirota's derivatives of two."""

from __future__ import annotations

from functools import cache

from painleve_lsp.algebra.field import Element, Field


def binary_bell(field: Field, odd: Element, even: Element, orders: tuple[str, ...]) -> Element:
    """D^orders f·g/(f g), where `odd` is log(f/g) and `even` is log(f g).

    It is the sum, over the partitions of `orders`, of the products of one derivative for each part:
    that of `odd` for a part of odd size, and that of `even` otherwise.

    >>> from painleve_lsp.algebra.ring import Ring
    >>> K = Field(Ring(["x"]))
    >>> v, w = K.symbol("v", ["x"]), K.symbol("w", ["x"])
    >>> binary_bell(K, v, w, ("x", "x")) == w.diff("x", "x") + v.diff("x") ** 2
    True

    Conte and Musette, The Painlevé Handbook, appendix E.
    """

    @cache
    def bell(orders: tuple[str, ...]) -> Element:
        if not orders:
            return field(1)
        first, rest, terms = orders[0], orders[1:], []
        for mask in range(2 ** len(rest)):
            inside = [v for n, v in enumerate(rest) if mask >> n & 1]
            outside = tuple(v for n, v in enumerate(rest) if not mask >> n & 1)
            terms.append((field(even if len(inside) % 2 else odd).diff(first, *inside), bell(outside)))
        return field.dot(terms)

    return bell(orders)


def complete_bell(field: Field, function: Element, orders: tuple[str, ...]) -> Element:
    """A derivative of exp(function), over exp(function): the case g = 1."""
    return binary_bell(field, function, function, orders)
