"""The families of functions in which closed forms are written.

A closed form is a quotient of polynomials in the working symbols t, s and d. Its family says what these
stand for: their derivatives, how they are written, and how they run along the real axis.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.analysis import ansatz
from painleve_lsp.analysis.ansatz import Functions
from painleve_lsp.analysis.solutions.locus import Conditional
from painleve_lsp.analysis.solutions.writer import Writer, direction
from painleve_lsp.analysis.solutions.writing import (
    call,
    generators,
    mixed,
    placeholders,
    quotient,
    scaled,
)
from painleve_lsp.model.expr import Expr, Name
from painleve_lsp.results.solutions import Kind


class Quotient(NamedTuple):
    """Kept apart, as the Field would clear the algebraic numbers from the denominator."""

    above: Element
    below: Element


@dataclass(frozen=True)
class Course:
    """A function on the real axis: `value` in t, which runs between the `ends`, or else over all reals.

    The ends are at x = ∓∞ unless it is periodic. Where t is dn, its lower end 1 - m is only a bound.
    """

    value: Quotient
    ends: tuple[Element, Element] | None
    is_periodic: bool = False
    is_dn: bool = False


@dataclass(frozen=True)
class ClosedForm:
    """The parts of `case` are the frame, the moduli, and each unknown's numerator and denominator."""

    family: Family
    case: Conditional

    def split(self, parts: Sequence[Element], frame: int) -> tuple[list[Element], list[Quotient]]:
        """The moduli and the unknowns, from the case's parts or their values."""
        first = frame + self.family.arity
        return list(parts[frame:first]), list(map(Quotient, parts[first::2], parts[first + 1 :: 2]))


class Family(ABC):
    """`arity` is the number of its moduli."""

    arity: int
    kind: Kind

    @abstractmethod
    def functions(self, field: Field, *moduli: Element) -> Functions: ...

    @abstractmethod
    def written(self, writer: Writer, value: Quotient, moduli: Sequence[Element]) -> Expr: ...

    def course(self, value: Quotient, moduli: Sequence[Element]) -> Course | None:
        """None if the value is not a function of one real variable."""
        return None

    def period(self, writer: Writer, values: Sequence[Quotient], moduli: Sequence[Element]) -> Expr | None:
        """A real period."""
        return None


class Trigonometric(Family):
    """The one modulus is a rate, and everything is rational in some tanh."""

    arity = 1
    kind: Kind = "trigonometric"

    @abstractmethod
    def in_tanh(self, value: Quotient, rate: Element) -> tuple[Quotient, Element]:
        """The value in t = tanh(ρx), and ρ."""

    def course(self, value: Quotient, moduli: Sequence[Element]) -> Course:
        value, rate = self.in_tanh(value, moduli[0])
        field, turn = rate.field, direction(rate)[0]
        t = placeholders(field)[0]
        above, below = (field(e).subs({t: turn * field(t)}) for e in value)
        top = field(1) if turn.rational() else below.coefficients(t)[-1]
        return Course(
            Quotient(above / top, below / top),
            (field(-1), field(1)) if turn.rational() else None,
            not turn.rational(),
        )

    def period(self, writer: Writer, values: Sequence[Quotient], moduli: Sequence[Element]) -> Expr | None:
        turn, real = direction(writer.field(moduli[0]))
        return None if turn.rational() else scaled(2 / real, Name("pi"))


def _substituted(value: Quotient, first: Element, second: Element, common: Element) -> Quotient:
    """With first/common for t, and second/common for s."""
    tables = [e.terms(placeholders(common.field)) for e in value]
    degree = max(i + j for table in tables for i, j in table)
    above, below = (
        common.field.dot(
            (c, first**i * second**j * common ** (degree - i - j)) for (i, j), c in table.items()
        )
        for table in tables
    )
    return Quotient(above, below)


class Tanh(Trigonometric):
    """t = tanh(kx) and s = sech(kx)."""

    def functions(self, field: Field, *moduli: Element) -> Functions:
        (t, s), (k,) = placeholders(field), moduli
        return Functions({t: k * (1 - field(t) ** 2), s: -k * field(t) * field(s)}, {s: 1 - field(t) ** 2})

    def written(self, writer: Writer, value: Quotient, moduli: Sequence[Element]) -> Expr:
        return writer.in_tanh(*value, moduli[0])

    def in_tanh(self, value: Quotient, rate: Element) -> tuple[Quotient, Element]:
        t, s = placeholders(rate.field)
        if not any(e.degree(s) for e in value):
            return value, rate
        half = rate.field(t)
        return _substituted(value, half * 2, 1 - half**2, 1 + half**2), rate / 2


class Exp(Trigonometric):
    """t = exp(kx)."""

    def functions(self, field: Field, *moduli: Element) -> Functions:
        t = placeholders(field)[0]
        return Functions({t: moduli[0] * field(t)}, {})

    def written(self, writer: Writer, value: Quotient, moduli: Sequence[Element]) -> Expr:
        return writer.in_exp(*value, moduli[0])

    def in_tanh(self, value: Quotient, rate: Element) -> tuple[Quotient, Element]:
        half = rate.field(placeholders(rate.field)[0])
        return _substituted(value, 1 + half, half, 1 - half), rate / 2


class Cosh(Trigonometric):
    """t = cosh(kx) and s = sinh(kx). A denominator holds only one of them."""

    def functions(self, field: Field, *moduli: Element) -> Functions:
        (t, s), (k,) = placeholders(field), moduli
        return Functions({t: k * field(s), s: k * field(t)}, {s: field(t) ** 2 - 1})

    def written(self, writer: Writer, value: Quotient, moduli: Sequence[Element]) -> Expr:
        return writer.in_cosh(*value, moduli[0])

    def in_tanh(self, value: Quotient, rate: Element) -> tuple[Quotient, Element]:
        half = rate.field(placeholders(rate.field)[0])
        return _substituted(value, 1 + half**2, half * 2, 1 - half**2), rate / 2


class Rational(Family):
    """t = x."""

    arity = 0
    kind: Kind = "rational"

    def functions(self, field: Field, *moduli: Element) -> Functions:
        return Functions({placeholders(field)[0]: field(1)}, {})

    def written(self, writer: Writer, value: Quotient, moduli: Sequence[Element]) -> Expr:
        return writer.in_x(*value)

    def course(self, value: Quotient, moduli: Sequence[Element]) -> Course:
        return Course(value, None)


class Weierstrass(Family):
    """t = ℘ and s = ℘', with the moduli g2 and g3."""

    arity = 2
    kind: Kind = "elliptic"

    def functions(self, field: Field, *moduli: Element) -> Functions:
        return ansatz.weierstrass(*placeholders(field), field(moduli[0]), moduli[1])

    def written(self, writer: Writer, value: Quotient, moduli: Sequence[Element]) -> Expr:
        return mixed(*value, *writer.weierstrass(moduli[0], moduli[1]))


class TwoPoles(Family):
    """t = ζ(x + a) - ζ(x) - ζ(a) and s = t', with the moduli g2, g3, ℘(a) and ℘'(a)."""

    arity = 4
    kind: Kind = "elliptic"

    def functions(self, field: Field, *moduli: Element) -> Functions:
        (t, s), (g2, _, b, c) = placeholders(field), moduli
        z = field(t)
        return ansatz.on_curve(t, s, z**4 - b * z**2 * 6 + c * z * 4 + g2 - b**2 * 3)

    def written(self, writer: Writer, value: Quotient, moduli: Sequence[Element]) -> Expr:
        """t is (℘' - ℘'(a))/(2(℘ - ℘(a))), and its derivative 2℘ + ℘(a) less its square."""
        field, (g2, g3, b, c) = writer.field, moduli
        (t, s), (wp, wpp) = placeholders(field), writer.weierstrass(g2, g3)
        first = quotient(field(s) - c, (field(t) - b) * 2, wp, wpp)
        above, below = (e.subs({s: field(s) * 2 + b - field(t) ** 2}) for e in value)
        return quotient(above, below, first, wp)


class Jacobi(Family):
    """t = sn, s = cn and d = dn, with the moduli k and m."""

    arity = 2
    kind: Kind = "elliptic"

    def functions(self, field: Field, *moduli: Element) -> Functions:
        return ansatz.jacobi(*generators(field), field(moduli[0]), moduli[1])

    def written(self, writer: Writer, value: Quotient, moduli: Sequence[Element]) -> Expr:
        return writer.in_jacobi(*value, *moduli)

    def course(self, value: Quotient, moduli: Sequence[Element]) -> Course | None:
        m = moduli[1]
        field, (t, s, d) = m.field, generators(m.field)
        odd = {f for e in value for powers in e.terms([t, s, d]) for f, k in zip((t, s, d), powers) if k % 2}
        if len(odd) > 1:
            return None
        function = odd.pop() if odd else s
        if function is not t:
            square = 1 - field(s) ** 2 if function is s else (1 - field(d) ** 2) / m
            above, below = (univariate.with_square(e, t, square).subs({function: field(t)}) for e in value)
            value = Quotient(above, below)
        return Course(value, (1 - m if function is d else field(-1), field(1)), True, function is d)

    def period(self, writer: Writer, values: Sequence[Quotient], moduli: Sequence[Element]) -> Expr:
        """A shift by 2K changes the signs of sn and cn."""
        k, m = moduli
        terms = (powers for value in values for e in value for powers in e.terms(placeholders(k.field)))
        halves = 2 if any(sum(powers) % 2 for powers in terms) else 1
        return scaled(halves * 2 / k, call("ellipk", writer.modulus("m", m)))


TANH, EXP, COSH, RATIONAL = Tanh(), Exp(), Cosh(), Rational()
WEIERSTRASS, TWO_POLES, JACOBI = Weierstrass(), TwoPoles(), Jacobi()
