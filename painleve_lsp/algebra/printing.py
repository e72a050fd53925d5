"""FLINT polynomials in the plain form of the equation language."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from fractions import Fraction

from painleve_lsp.algebra.ring import ROOT_SLOTS, Poly, Symbol, content, is_number, primitive, slots

__all__ = ["content", "primitive", "product_text", "quotient_text"]

_GENERATOR = re.compile(r"v(\d+)")


def product_text(
    number: Fraction,
    above: Sequence[tuple[Poly, int]],
    below: Sequence[tuple[Poly, int]],
    at: Callable[[int], Symbol],
) -> str:
    """`number` times the powers above, over the powers below."""

    def powers(whole: int, factors: Sequence[tuple[Poly, int]]) -> list[str]:
        texts = [] if whole == 1 else [str(whole)]
        for poly, power in sorted(factors, key=lambda f: len(f[0])):
            if len(poly) > 1:
                texts.append(f"({poly})" + (f"^{power}" if power > 1 else ""))
            elif not poly.is_one():
                texts.extend(str(poly**power).split("*"))
        return texts

    top, bottom = powers(abs(number.numerator), above), powers(number.denominator, below)
    text = "*".join(top) or "1"
    if bottom:
        text += "/" + (bottom[0] if len(bottom) == 1 else f"({'*'.join(bottom)})")
    elif number == 1 and len(top) == 1 and text.endswith(")"):
        text = text[1:-1]
    return _named(text if number > 0 else "-" + text, at)


def quotient_text(num: Poly, den: Poly | None, at: Callable[[int], Symbol]) -> str:
    if not num:
        return "0"
    if den is None and is_number(num):
        return str(num)
    number = content(num)
    radicals = {slot: 0 for slot in slots(num) if slot < ROOT_SLOTS}
    if radicals and len(num) > 1 and (plain := num.subs(radicals)):
        return _radicals_last(plain, num - plain, den, at)
    if den is None and number.denominator == 1:
        return _named(str(num), at)
    below = [] if den is None else [(primitive(den), 1)]
    return product_text(number if den is None else number / content(den), [(primitive(num), 1)], below, at)


def _radicals_last(plain: Poly, rest: Poly, den: Poly | None, at: Callable[[int], Symbol]) -> str:
    """As in (13 - I*sqrt(71))/2."""
    below = plain**0 if den is None else primitive(den)
    scale = below.leading_coefficient() / (1 if den is None else den.leading_coefficient())
    whole = content((plain + rest) * scale).denominator
    above = f"{plain * scale * whole} + {rest * scale * whole}".replace("+ -", "- ")
    divisor = product_text(Fraction(1, whole), [], [(below, 1)], at).removeprefix("1")
    return f"({_named(above, at)}){divisor}" if divisor else _named(above, at)


def _named(text: str, at: Callable[[int], Symbol]) -> str:
    return _GENERATOR.sub(lambda match: at(int(match[1])).name, text)
