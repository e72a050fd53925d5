"""Fractions in the working symbols t and s, written in tanh, sech, cosh, exp, ℘ and cn as people do."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from dataclasses import field as default

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import imaginary_unit
from painleve_lsp.analysis.solutions.writing import (
    call,
    compact,
    generators,
    homographic,
    length,
    mixed,
    placeholders,
    quotient,
    raised,
    scaled,
)
from painleve_lsp.formula.trees import is_complex, is_negative
from painleve_lsp.model import build
from painleve_lsp.model.expr import Expr, Name

_LONGEST_MODULUS, _LONGEST_RATE = 14, 20


def direction(rate: Element) -> tuple[Element, Element]:
    """The rate as 1, -1, I or -I times what is written in an argument."""
    unit = imaginary_unit(rate.field)
    turn = unit if unit and not (rate / unit).degree(unit.symbols()[0]) else rate.field(1)
    turn = -turn if is_negative(scaled(rate / turn)) else turn
    return turn, rate / turn


def is_circular(rate: Element) -> bool:
    return direction(rate)[0].rational() is None


@dataclass
class Writer:
    """Writes functions of `argument`. `definitions` collects the constants that it gave a name to."""

    field: Field
    argument: Expr
    doubtful: Callable[[Element], list[Element]]
    definitions: dict[Element, Element] = default(default_factory=dict)

    def times(self, rate: Element) -> Expr:
        """The argument times a rate. A long rate is given a name, which serves its rational multiples too."""
        if length(scaled(rate)) > _LONGEST_RATE:
            name = self.field.symbol(self.field.ring.fresh("k0"))
            if (ratio := rate / self.definitions.setdefault(name, rate)).rational() is not None:
                return scaled(ratio * name, self.argument)
        return scaled(rate, self.argument)

    def in_tanh(self, above: Element, below: Element, rate: Element) -> Expr:
        """A fraction in t = tanh(rate x), whose numerator may hold s = sech(rate x)."""
        (t, s), (turn, real) = placeholders(self.field), direction(self.field(rate))
        z = self.times(real)
        top, bottom = (e.subs({t: turn * self.field(t)}) for e in (above, below))
        if turn.rational() is None:
            return mixed(top, bottom, call("tan", z), raised(call("cos", z), -1))
        functions = call("tanh", z), call("sech", z)
        plain = mixed(top, bottom, *functions)
        if bottom.degree(t) or top.degree(t) < 2:
            return plain
        in_sech = univariate.with_square(top, t, 1 - self.field(s) ** 2)
        other = quotient(in_sech, bottom, *functions)
        return other if length(other) <= length(plain) * (0.7 if in_sech.degree(t) else 1) else plain

    def in_exp(self, above: Element, below: Element, rate: Element) -> Expr:
        """A fraction in t = exp(rate x): its entire part, and the rest in the shortest way."""
        t = placeholders(self.field)[0]
        entire, above, below = _entire_part(above, below)
        degree, one, z = below.degree(t), self.field(1), self.field(t)
        top, bottom = (homographic(e, degree, one + z, one - z) for e in (above, below))
        formulas = [self.in_tanh(top, bottom, rate / 2)]
        if (even := self._over_cosh(above, below, rate)) is not None:
            formulas.insert(0, even)
        if not is_circular(self.field(rate)):
            formulas.append(mixed(above, below, call("exp", self.times(rate))))
        return build.add(min(formulas, key=lambda f: (is_complex(f), length(f))), self._waves(entire, rate))

    def _over_cosh(self, above: Element, below: Element, rate: Element) -> Expr | None:
        """A fraction in exp over a polynomial in cosh, if the poles lie symmetrically."""
        t, s = placeholders(self.field)
        if below.degree(t) % 2 or not below.degree(t):
            return None
        top, bottom = (self._symmetric(e, below.degree(t) // 2) for e in (above, below))
        return None if bottom.degree(s) else self.in_cosh(top, bottom, rate)

    def in_cosh(self, above: Element, below: Element, rate: Element) -> Expr:
        """A fraction in t = cosh(rate x) and s = sinh(rate x), whose denominator holds only one of them."""
        (t, s), (turn, real) = placeholders(self.field), direction(self.field(rate))
        top, bottom = (e.subs({s: turn * self.field(s)}) for e in (above, below))
        z, suffix = self.times(real), "" if turn.rational() is None else "h"
        names = [f"cos{suffix}", f"sin{suffix}", "tanh", "sech"]
        if bottom.degree(s):
            swap = {t: self.field(s), s: self.field(t)}
            top, bottom = top.subs(swap), bottom.subs(swap)
            names = [names[1], names[0], "coth", "csch"]
        cosh, sinh, ratio, inverse = (call(name, z) for name in names)
        terms = bottom.terms([t])
        if suffix and len(terms) == 1:
            (((order,), lead),) = terms.items()
            monomials = sorted(top.terms([t, s]).items())
            if all(i + j <= order for (i, j), _ in monomials):
                parts = ((c, raised(ratio, j), raised(inverse, order - i - j)) for (i, j), c in monomials)
                return build.add(*(scaled(c / lead, *factors) for c, *factors in parts))
        return mixed(top, bottom, cosh, sinh)

    def _symmetric(self, value: Element, centre: int) -> Element:
        """The polynomial in exp over its power `centre`, in t = cosh and s = sinh."""
        t, s = map(self.field, placeholders(self.field))
        powers = enumerate(value.coefficients(t.symbols()[0]), -centre)
        total = self.field.dot((c, (t + s if k > 0 else t - s) ** abs(k)) for k, c in powers)
        return univariate.with_square(total, s.symbols()[0], t * t - 1)

    def _waves(self, entire: dict[int, Element], rate: Element) -> Expr:
        turn, real = direction(self.field(rate))
        suffix, terms = "" if turn.rational() is None else "h", []
        for k, c in entire.items():
            opposite = entire.get(-k)
            if opposite is None or opposite not in (c, -c):
                terms.append(scaled(c, call("exp", self.times(rate * k))))
            elif k > 0:
                name, times = ("cos", c * 2) if opposite == c else ("sin", c * turn * 2)
                terms.append(scaled(times, call(name + suffix, self.times(real * k))))
        return build.add(*terms)

    def in_x(self, above: Element, below: Element) -> Expr:
        """A fraction in t = x."""
        t = placeholders(self.field)[0]
        terms = below.terms([t])
        if len(terms) > 1:
            return mixed(above, below, self.argument)
        (((order,), lead),) = terms.items()
        parts = enumerate(above.coefficients(t), -order)
        return build.add(*(scaled(c / lead, raised(self.argument, k)) for k, c in parts))

    def weierstrass(self, g2: Element, g3: Element, *names: str) -> list[Expr]:
        """℘ and ℘', or the functions of these names."""
        invariants = self.modulus("g2", g2), self.modulus("g3", g3)
        return [call(name, self.argument, *invariants) for name in names or ("wp", "wpp")]

    def in_jacobi(self, above: Element, below: Element, rate: Element, m: Element) -> Expr:
        """A fraction in t = sn, s = cn and d = dn. An even polynomial is written in cn."""
        t, s, d = generators(self.field)
        functions = [call(name, self.times(rate), self.modulus("m", m)) for name in ("sn", "cn", "dn")]
        if below.degree(t) or any(powers[0] % 2 for powers in above.terms([t])):
            return quotient(above, below, *functions)
        square = (1 - self.field(d) ** 2) / m if above.degree(d) else 1 - self.field(s) ** 2
        return quotient(univariate.with_square(above, t, square), below, *functions)

    def modulus(self, name: str, value: Element) -> Expr:
        """A long one is given a name, unless its denominator may vanish."""
        formula = compact(value)
        if length(formula) <= _LONGEST_MODULUS or value.rational() is not None or self.doubtful(value):
            return formula
        name = self.field.ring.fresh(name)
        self.definitions[self.field.symbol(name)] = value
        return Name(name)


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
