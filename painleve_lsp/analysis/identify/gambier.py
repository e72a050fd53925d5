"""Gambier's fifty classes, under the numbers of Ince, Ordinary Differential Equations, chapter 14.

`right` is U'' in X, U and V = U'. Greek letters are constants; p, q, r and s are functions of X, and dq and
ddq are derivatives of q. Where Ince's form needs a radical, a constant keeps the scale. Where it needs the
solution of a linear or Riccati equation, further functions keep that freedom, as Gambier's own forms do.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

CONSTANTS = ("alpha", "beta", "gamma", "delta")
FUNCTIONS = ("p", "q", "r", "s")


@dataclass(frozen=True)
class CanonicalForm:
    """One class, and the `name` of the equation that integrates it.

    The formulas in `vanishing` are zero. They may use the abbreviations in `lets`. If the class has a
    `clock`, that formula must be linear in X, and where it is constant the name is `elliptic`. An elliptic
    form is elementary unless each group in `essential` has a nonzero constant. `sufficient` says that all
    this proves the Painlevé property. `solution` is the general one, in X and the constants a and b.
    """

    number: int
    name: str
    right: str
    vanishing: tuple[str, ...] = ()
    clock: str | None = None
    lets: tuple[tuple[str, str], ...] = ()
    essential: tuple[tuple[str, ...], ...] = ()
    sufficient: bool = True
    solution: str | None = None


_Form = CanonicalForm
_QUARTIC = "alpha*U^3 + beta*U^2 + gamma*U + delta/U"
_FIRST = "q_XX - 6*q^2"

# The coefficient of V^2 is 0.
_NO_POLE = (
    _Form(1, "linear", "p*V + q*U + r"),
    _Form(2, "elliptic", "6*U^2 + alpha", ("alpha",), solution="wp(X - a, 0, b)"),
    _Form(3, "elliptic", "6*U^2 + alpha", solution="wp(X - a, -2*alpha, b)"),
    _Form(4, "P1", "6*U^2 + X"),
    _Form(5, "linear", "-2*U*V + (p + q)*V + p*U^2 + (dq - p*q)*U + r"),
    _Form(6, "linear", "-3*U*V - U^3 + q*(V + U^2) + r*U + s"),
    _Form(7, "elliptic", "alpha*U^3 + beta*U + gamma", ("beta", "gamma")),
    _Form(8, "elliptic", "alpha*U^3 + beta*U + gamma"),
    _Form(9, "P2", "2*U^3 + X*U + alpha"),
    _Form(10, "P1", "-U*V + U^3 - 12*q*U + 12*dq", clock=_FIRST),
)

# It is 1/U. The second form of P3 is that of Conte and Musette, The Painlevé Handbook.
_UNIT_RESIDUES = (
    _Form(11, "linear", "p*V + q*U"),
    _Form(12, "elliptic", "alpha*U^3 + beta*U^2 + gamma + delta/U", essential=(CONSTANTS[:2], CONSTANTS[2:])),
    _Form(13, "P3", "-V/X + (alpha*U^2 + beta)/X + gamma*U^3 + delta/U"),
    _Form(13, "P3", "-V/X + (alpha*U^2 + gamma*U^3)/(4*X^2) + beta/(4*X) + delta/(4*U)"),
    _Form(14, "linear", "(q*U + p + r/U)*V + (dq - p*q)*U^2 + s*U - dr + p*r"),
    _Form(15, "linear", "V/U + r*U^2 - (ddr/r - dr^2/r^2)*U"),
    _Form(16, "linear", "-dq*V/U + U^3 - q*U^2 + ddq"),
)

# It is (1 - 1/n)/U, for these n.
_PARTICULAR_POWERS = {
    2: (
        _Form(32, "linear", "q*U + delta/U"),
        _Form(18, "elliptic", _QUARTIC, ("alpha", "gamma", "delta")),
        _Form(19, "elliptic", _QUARTIC, ("alpha", "delta")),
        _Form(33, "elliptic", _QUARTIC, ("alpha",)),
        _Form(29, "elliptic", _QUARTIC, ("beta", "gamma", "delta")),
        _Form(30, "elliptic", _QUARTIC),
        _Form(20, "P2", "4*U^2 + 2*X*U"),
        _Form(34, "P2", "2*U^2 - X*U + delta/U"),
        _Form(31, "P4", "3*U^3/2 + 4*X*U^2 + 2*(X^2 - alpha)*U + beta/U"),
        _Form(27, "linear", "q*U*V - q^2*U^3/8 + dq*U^2/2 + s*U + delta/U"),
        _Form(
            28,
            "P1",
            "(q - U)*V + U^3/2 - 2*q*U^2 + 3*(dq + q^2/2)*U - 72*r/U",
            vanishing=("dr - 2*q*r",),
            clock="m_XX - 3*m^2 - 12*r",
            lets=(("m", "(dq + q^2)/6"),),
        ),
    ),
    3: (
        _Form(
            35,
            "P2",
            "(2*q/3 - 2*U/3 + r/U)*V + 2*U^3/3 - 10*q*U^2/3 + (4*dq + r + 8*q^2/3)*U"
            " + 2*q*r - 3*dr - 3*r^2/U",
            vanishing=("(ddq - 2*q^3 - m*q)_X",),
            clock="m",
            lets=(("m", "-3*r - 2*(dq + q^2)"),),
        ),
    ),
    4: (
        _Form(21, "elliptic", "alpha*U^2"),
        _Form(22, "linear", "q*U - 1"),
        _Form(23, "elliptic", "alpha*U^2 + beta*U + gamma"),
        _Form(25, "linear", "-3*U*V/2 - U^3/4 + dq*(U^2 + V)/(2*q) + r*U + q"),
        _Form(26, "P1", "6*dq*V/U + 3*U^2 + 12*q*U - 12*ddq - 36*dq^2/U", clock=_FIRST),
    ),
    5: (
        _Form(
            36,
            "P1",
            "(r/U - 2*U/5 - q/5)*V + 4*U^3/5 + 14*q*U^2/5 + (r - 3*dq + 6*q^2/5)*U - (q*r + 5*dr)/3"
            " - 5*r^2/(9*U)",
            vanishing=("(m - 2*w)_X - q*(m - 2*w)",),
            clock="w_XX - 6*w^2",
            lets=(("m", "(dq + q^2)/6"), ("w", "5*r/36 + q^2/4 - m")),
        ),
    ),
}


def _any_power(n: int) -> tuple[CanonicalForm, ...]:
    """Two Riccati equations in cascade. With a pole at U = 0 they need a condition that depends on n."""
    cascade = f"(q*U + p)*V - {n}*q^2*U^3/{(n + 2) ** 2} + {n}*(dq - p*q)*U^2/{n + 2} + s*U"
    first, second = _Form(17, "linear", "p*V + q*U"), _Form(24, "linear", cascade)
    last = _Form(27, "linear", f"{cascade} - {n - 2}*V/({n}*U) - p - 1/({n}*U)", sufficient=False)
    particular = _PARTICULAR_POWERS.get(n, ())
    early = [form for form in particular if form.number not in (25, 27)]
    late = [form for form in particular if form not in early]
    return (first, *early, second, *late, *([last] if n > 2 else []))


_TWO_HALVES = (
    _Form(37, "linear", "0"),
    _Form(
        38,
        "elliptic",
        "(U - 1)^2*(alpha*U + beta/U) + gamma*U + delta*U/(U - 1)",
        essential=(CONSTANTS[2:],),
    ),
    _Form(39, "P5", "-V/X + (U - 1)^2*(alpha*U + beta/U)/X^2 + gamma*U/X + delta*U*(U + 1)/(U - 1)"),
    _Form(
        40,
        "linear",
        "2*(q*U + r)*V/(U - 1) + (U - 1)^2*(s*U - p/U)/2 + 2*(q^2 - r^2 - dq - dr)*U",
        vanishing=("ds - 4*q*s", "dp + 4*r*p"),
    ),
)

# 3q/2, -3r/2 and 3s/2 obey the symmetric form of P4.
_THIRDS = (
    _Form(41, "elliptic", "0"),
    _Form(
        42,
        "P4",
        "(q*U + r/U - s/(U - 1) - (q + r + s)/2)*V + U*(U - 1)*(3*q^2*U + 3*r^2/U^2 - 3*s^2/(U - 1)^2 + 3*dq"
        " + 3*q*(r + s - q)/2 + (3*dr + 3*r*(q - r - s)/2)/U + (3*ds - 3*s*(q + r + s)/2)/(U - 1))",
        vanishing=("(2*ds - 3*s*(q + r))_X", "(2*dq + 3*q*(r + s))_X"),
        clock="q - r + s",
    ),
)

_CLASS_47 = "-p*(1 + 3/(2*(U - 1)))*V + U*(U - 1)*({}s/U + 3*(dp - p^2/2)/(U - 1) - 9*p^2/(4*(U - 1)^2))"
_QUARTERS = (
    _Form(43, "elliptic", "0"),
    _Form(44, "elliptic", "alpha*(U - 1) + beta*U + 2*gamma*U*(U - 1)*(2*U - 1)"),
    _Form(
        45,
        "P2",
        "(q/U - r/(U - 1) - 2*(q + r)/3)*V + U*(U - 1)*(4*s*(2*U - 1) + q^2/U^2 - r^2/(U - 1)^2"
        " + (2*dq - 2*q*(q + r)/3)/U + (2*dr - 2*r*(q + r)/3)/(U - 1))",
        vanishing=("ds - 2*g*s", "(2*w_XX - w*(w^2 + 12*s) - 2*m*w)_X"),
        clock="m",
        lets=(("g", "-2*(q + r)/3"), ("w", "2*(r - q)/3"), ("m", "g_X + g^2 - 3*w^2/2 - 2*s")),
    ),
    _Form(46, "P2", _CLASS_47.format(""), vanishing=("ds - p*s",), clock="s - dp - p^2/2"),
    _Form(
        47,
        "P2",
        _CLASS_47.format("r*(2*U - 1) + "),
        vanishing=("ds - p*s", "dr + 2*p*r"),
        clock="s - dp - p^2/2 - r/2",
    ),
)

# p and r come from three solutions of P1, of which w is one. m sums its differences from the others.
_SIXTHS = (
    _Form(
        48,
        "P1",
        "((2*p + 5*q)/9 - 10*(p + q)*U/9 + 4*(2*p - q)/(9*U))*V + U*(U - 1)*(25*(p + q)^2*U/54"
        " - 5*p*(p + q)/9 - 5*(dp + dq)/3 + 16*(2*p - q)^2/(27*U^2) + 4*(6*dp - 3*dq - 4*p^2 + q^2)/(9*U)"
        " - 9*r/(2*(U - 1)^2) - 3*r/(2*(U - 1)))",
        vanishing=("dr + 2*q*r", "m_X - p*m - r*(2*p - q)/3"),
        clock="w_XX - 6*w^2",
        lets=(("m", "(2*dp - dq - (p + q)*(2*p - q))/3"), ("w", "(dp + p^2 + r)/12 - m/4")),
        sufficient=False,
    ),
)

# K is the fourth pole.
_FOUR_HALVES = (
    _Form(
        49, "elliptic", "U*(U - 1)*(U - K)*(alpha + beta/U^2 + gamma/(U - 1)^2 + delta/(U - K)^2)", ("K_X",)
    ),
    _Form(
        50,
        "P6",
        "-(1/X + 1/(X - 1) + 1/(U - X))*V + U*(U - 1)*(U - X)/(X^2*(X - 1)^2)"
        "*(alpha + beta*X/U^2 + gamma*(X - 1)/(U - 1)^2 + delta*X*(X - 1)/(U - X)^2)",
    ),
)

_HALF = Fraction(1, 2)


@dataclass(frozen=True)
class PoleType:
    """The `residues` of the coefficient of V^2 at U = ∞, 0, 1 and K, and the forms that have them.

    `square` is that coefficient, which the forms leave out. They go from the particular to the general.
    """

    residues: tuple[Fraction, ...]
    square: str
    forms: tuple[CanonicalForm, ...]


_TYPES = (
    PoleType((Fraction(2),), "0", _NO_POLE),
    PoleType((Fraction(1), Fraction(1)), "1/U", _UNIT_RESIDUES),
    PoleType((_HALF, _HALF, Fraction(1)), "1/(2*U) + 1/(U - 1)", _TWO_HALVES),
    PoleType((Fraction(2, 3),) * 3, "2*(1/U + 1/(U - 1))/3", _THIRDS),
    PoleType((_HALF, Fraction(3, 4), Fraction(3, 4)), "3*(1/U + 1/(U - 1))/4", _QUARTERS),
    PoleType((Fraction(5, 6), Fraction(2, 3), _HALF), "2/(3*U) + 1/(2*(U - 1))", _SIXTHS),
    PoleType((_HALF,) * 4, "(1/U + 1/(U - 1) + 1/(U - K))/2", _FOUR_HALVES),
)


def pole_type(residues: list[Fraction]) -> PoleType | None:
    """The type with these residues, in any order. They sum to 2.

    >>> pole_type([Fraction(1, 2), Fraction(3, 2)]).square
    '1/(2*U)'
    >>> pole_type([Fraction(3, 5), Fraction(7, 5)]) is None
    True

    Conte, The Painlevé approach to nonlinear ordinary differential equations, table 5.1.
    """
    ordered = sorted(residues)
    if len(ordered) == 2 and 0 < ordered[0] < 1 and (1 - ordered[0]).numerator == 1:
        n = (1 - ordered[0]).denominator
        return PoleType((ordered[1], ordered[0]), f"{n - 1}/({n}*U)", _any_power(n))
    return next((found for found in _TYPES if sorted(found.residues) == ordered), None)


def painleve_forms(number: int | None) -> list[str]:
    """The whole right sides of a class that is one of P1 to P6, and none for another."""
    kinds = (*_TYPES, pole_type([_HALF, 1 + _HALF]))
    forms = [(kind, form) for kind in kinds if kind for form in kind.forms if form.number == number]
    return [f"({kind.square})*V^2 + {form.right}" for kind, form in forms if number in (4, 9, 13, 31, 39, 50)]
