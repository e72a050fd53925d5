"""Elements as people write them: factored, and with sines and cosines for imaginary exponentials."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.field import normalised as normalised
from painleve_lsp.algebra.generators import angle_of, imaginary_unit
from painleve_lsp.algebra.printing import content, product_text

_POWER = re.compile(r"exp\((\w+)\*log\((\w+)\)\)(?:\^(\d+))?")


def text(value: Element) -> str:
    """The plain form, with an expanded numerator."""
    return _with_powers(str(_circular(value)))


def factored(value: Element) -> str:
    """The plain form, as a quotient of products."""
    value = _circular(value)
    if value.den is None and len(value.num) <= 1:
        return _with_powers(str(value))
    above, below = (
        [(f.num, k) for f, k in part.factors()] for part in (value.numerator(), value.denominator())
    )
    number = content(value.num) / content(value.denominator().num)
    return _with_powers(product_text(number, above, below, value.field.at))


def equation(value: Element) -> Element:
    """The element to print for `value = 0`: normalised, and real if it is so but for a factor."""
    field, value = value.field, value.numerator()
    if value and field.chains and (unit := imaginary_unit(field)) is not None:
        for symbol in value.symbols():
            if angle_of(field, symbol) is not None:
                powers = value.terms([symbol])
                value /= field(symbol) ** ((min(powers)[0] + max(powers)[0]) // 2)
        value = _circular(value)
        value = value if value.subs({unit.symbols()[0]: 0}) else value / unit
    return normalised(value)


def power_text(base: str, exponent: Fraction | int | str) -> str:
    if exponent in (0, 1):
        return base if exponent else "1"
    return f"{base}^{exponent}" if str(exponent).isdigit() else f"{base}^({exponent})"


def monomial_text(powers: Iterable[tuple[str, int]]) -> str:
    return "*".join(power_text(base, exponent) for base, exponent in powers if exponent) or "1"


def enclosed(formula: str) -> str:
    """The formula, in brackets if it is a sum."""
    depth = 0
    for letter in formula:
        depth += (letter == "(") - (letter == ")")
        if letter == " " and depth == 0:
            return f"({formula})"
    return formula


def added(*formulas: str) -> str:
    return " + ".join(f for f in formulas if f != "0").replace("+ -", "- ") or "0"


def sum_text(terms: Iterable[tuple[Element, str]]) -> str:
    """The sum of coefficients, each times a text that binds as a power does."""
    parts = []
    for coefficient, monomial in terms:
        if not coefficient:
            continue
        part = factored(coefficient) if len(coefficient.num) <= 8 else text(coefficient)
        if monomial != "1":
            part = {"1": "", "-1": "-"}.get(part, enclosed(part) + "*") + monomial
        parts.append(part)
    return added(*parts)


def _with_powers(formula: str) -> str:
    """Write exp(n*log(q)) as q^n."""
    return _POWER.sub(lambda m: f"{m[2]}^({m[3]}*{m[1]})" if m[3] else f"{m[2]}^{m[1]}", formula)


def _circular(value: Element) -> Element:
    """Write each exp(I*a)^k as cos(k*a) + I*sin(k*a), in symbols that only serve printing."""
    field = value.field
    if not field.chains or (unit := imaginary_unit(field)) is None:
        return value
    for symbol in value.symbols():
        if (angle := angle_of(field, symbol)) is None:
            continue
        above, below = (part.terms([symbol]) for part in (value.numerator(), value.denominator()))
        centre = (min(below)[0] + max(below)[0]) // 2

        def waves(terms: Mapping[tuple[int, ...], Element], a: Element = angle, mid: int = centre) -> Element:
            total = field(0)
            for (power,), c in terms.items():
                k = power - mid
                if k:
                    cos, sin = (field.symbol(f"{f}({a * abs(k)})") for f in ("cos", "sin"))
                    c *= cos + unit * sin * (1 if k > 0 else -1)
                total += c
            return total

        value = waves(above) / waves(below)
    return value
