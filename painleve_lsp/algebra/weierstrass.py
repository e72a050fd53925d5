"""The Laurent series of ℘, in any arithmetic."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import Any


def laurent(g2: Any, g3: Any) -> Iterator[Any]:
    """The c_k of ℘ = Σ c_k z^(2k - 2), from k = 0, by the recurrence that ℘'' = 6℘² - g2/2 gives.

    >>> from fractions import Fraction
    >>> from itertools import islice
    >>> [str(c) for c in islice(laurent(Fraction(20), Fraction(28)), 6)]
    ['1', '0', '1', '1', '1/3', '3/11']

    Abramowitz and Stegun, Handbook of mathematical functions, 18.5.
    """
    known = [g2 * 0 + 1, g2 * 0, g2 / 20, g3 / 28]
    yield from known[:]
    for k in count(4):
        total = sum(known[m] * known[k - m] for m in range(2, k - 1))
        known.append(total * 3 / ((2 * k + 1) * (k - 3)))
        yield known[-1]
