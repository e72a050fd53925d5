"""Fractions in the working symbols t and s, written in tanh, sech, cosh, exp and ℘ as people do."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from dataclasses import field as default

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import imaginary_unit
from painleve_lsp.algebra.text import added, enclosed, factored, text
from painleve_lsp.analysis.solutions.writing import (
    homographic,
    is_complex,
    mixed,
    placeholders,
    quotient,
    scaled,
    shortest,
)

_LONGEST_INVARIANT = 14


@dataclass
class Pen:
    """Writes functions of `argument`. `definitions` collects the constants that it gave a name to."""

    field: Field
    argument: str
    doubtful: Callable[[Element], list[Element]]
    definitions: list[tuple[Element, Element]] = default(default_factory=list)

    def times(self, rate: Element) -> str:
        return self.argument if rate == 1 else scaled(rate, [enclosed(self.argument)])

    def _direction(self, rate: Element) -> tuple[Element, Element]:
        """The rate as 1, -1, I or -I times what is written in the argument."""
        unit = imaginary_unit(self.field)
        turn = unit if unit and not (rate / unit).degree(unit.symbols()[0]) else self.field(1)
        turn = -turn if factored(rate / turn).startswith("-") else turn
        return turn, rate / turn

    def in_tanh(self, above: Element, below: Element, rate: Element) -> str:
        """A fraction in t = tanh(rate x), whose numerator may hold s = sech(rate x)."""
        (t, s), (turn, real) = placeholders(self.field), self._direction(rate)
        z, circular = self.times(real), turn.rational() is None
        top, bottom = (e.subs({t: turn * self.field(t)}) for e in (above, below))
        if circular:
            return mixed(top, bottom, f"tan({z})", f"(1/cos({z}))")
        plain = mixed(top, bottom, f"tanh({z})", f"sech({z})")
        if bottom.degree(t) or top.degree(t) < 2:
            return plain
        in_sech = univariate.with_square(top, t, 1 - self.field(s) ** 2)
        other = quotient(in_sech, bottom, f"tanh({z})", f"sech({z})")
        return other if len(other) <= len(plain) * (0.7 if in_sech.degree(t) else 1) else plain

    def in_exp(self, above: Element, below: Element, rate: Element) -> str:
        """A fraction in t = exp(rate x): its entire part, and the rest in the shortest way."""
        t = placeholders(self.field)[0]
        entire, above, below = _entire_part(above, below)
        degree, one, z = below.degree(t), self.field(1), self.field(t)
        top, bottom = (homographic(e, degree, one + z, one - z) for e in (above, below))
        texts = [self.in_tanh(top, bottom, rate / 2)]
        if (even := self._over_cosh(above, below, rate)) is not None:
            texts.insert(0, even)
        if self._direction(rate)[0].rational() is not None:
            texts.append(mixed(above, below, f"exp({self.times(rate)})"))
        return added(min(texts, key=lambda f: (is_complex(f), len(f))), self._waves(entire, rate))

    def _over_cosh(self, above: Element, below: Element, rate: Element) -> str | None:
        """A fraction in exp over a polynomial in cosh, if the poles lie symmetrically."""
        t, s = placeholders(self.field)
        if below.degree(t) % 2 or not below.degree(t):
            return None
        top, bottom = (self._symmetric(e, below.degree(t) // 2) for e in (above, below))
        return None if bottom.degree(s) else self.in_cosh(top, bottom, rate)

    def in_cosh(self, above: Element, below: Element, rate: Element) -> str:
        """A fraction in t = cosh(rate x) and s = sinh(rate x), whose denominator holds only one of them."""
        (t, s), (turn, real) = placeholders(self.field), self._direction(rate)
        top, bottom = (e.subs({s: turn * self.field(s)}) for e in (above, below))
        z, suffix = self.times(real), "" if turn.rational() is None else "h"
        cosh, sinh, ratio, inverse = f"cos{suffix}({z})", f"sin{suffix}({z})", f"tanh({z})", f"sech({z})"
        if bottom.degree(s):
            swap = {t: self.field(s), s: self.field(t)}
            top, bottom = top.subs(swap), bottom.subs(swap)
            cosh, sinh, ratio, inverse = sinh, cosh, f"coth({z})", f"csch({z})"
        terms = bottom.terms([t])
        if suffix and list(terms) == [(1,)]:
            places: dict[tuple[int, ...], list[str]] = {(1, 0): [], (0, 1): [ratio], (0, 0): [inverse]}
            return added(*(scaled(c / terms[1,], places[k]) for k, c in sorted(top.terms([t, s]).items())))
        return mixed(top, bottom, cosh, sinh)

    def _symmetric(self, value: Element, centre: int) -> Element:
        """The polynomial in exp over its power `centre`, in t = cosh and s = sinh."""
        t, s = map(self.field, placeholders(self.field))
        powers = enumerate(value.coefficients(t.symbols()[0]), -centre)
        total = self.field.dot((c, (t + s if k > 0 else t - s) ** abs(k)) for k, c in powers)
        return univariate.with_square(total, s.symbols()[0], t * t - 1)

    def _waves(self, entire: dict[int, Element], rate: Element) -> str:
        turn, real = self._direction(rate)
        suffix, terms = "" if turn.rational() is None else "h", []
        for k, c in entire.items():
            opposite = entire.get(-k)
            if opposite is None or opposite not in (c, -c):
                terms.append((c, f"exp({self.times(rate * k)})"))
            elif k > 0:
                name, times = ("cos", c * 2) if opposite == c else ("sin", c * turn * 2)
                terms.append((times, f"{name}{suffix}({self.times(real * k)})"))
        return added(*(scaled(c, [wave]) for c, wave in terms))

    def in_x(self, above: Element, below: Element) -> str:
        """A fraction in t = x."""
        t, x = placeholders(self.field)[0], enclosed(self.argument)
        terms = below.terms([t])
        if len(terms) > 1:
            return mixed(above, below, x)
        (((order,), lead),) = terms.items()
        z, parts = self.field(t), enumerate(above.coefficients(t), -order)
        return added(*(quotient(c * z ** max(k, 0), lead * z ** max(-k, 0), x) for k, c in parts))

    def weierstrass(self, g2: Element, g3: Element) -> tuple[str, str]:
        """The texts of ℘ and ℘'. A long invariant is given a name, unless its denominator may vanish."""
        shown = []
        for name, value in (("g2", g2), ("g3", g3)):
            shown.append(shortest(factored(value), text(value)))
            if len(shown[-1]) > _LONGEST_INVARIANT and value.rational() is None and not self.doubtful(value):
                shown[-1] = self.field.ring.fresh(name)
                self.definitions.append((self.field.symbol(shown[-1]), value))
        arguments = ", ".join((self.argument, *shown))
        return f"wp({arguments})", f"wpp({arguments})"


def _entire_part(above: Element, below: Element) -> tuple[dict[int, Element], Element, Element]:
    """The nonzero powers of t in the partial fractions, and the rest, which is finite at 0 and infinity."""
    field, t = below.field, placeholders(below.field)[0]
    z, entire = field(t), {}
    low = min(below.terms([t]))[0]
    below = univariate.evaluate(below.coefficients(t)[low:], z)
    for k in range(-low, 0):
        entire[k] = above.subs({t: 0}) / below.subs({t: 0})
        above = (above - below * entire[k]) / z
    while (k := above.degree(t) - below.degree(t)) > 0:
        entire[k] = above.coefficients(t)[-1] / below.coefficients(t)[-1]
        above -= below * entire[k] * z**k
    return {k: c for k, c in sorted(entire.items(), reverse=True) if c}, above, below
