"""Degenerate balances of a vector field that no solution reaches at a finite point."""

from __future__ import annotations

from fractions import Fraction

from painleve_lsp.algebra.polyhedra import Form, Polyhedron, minus, offset
from painleve_lsp.analysis.local.balance import Balance, leading_form, power_values
from painleve_lsp.analysis.local.cones import SLACK
from painleve_lsp.analysis.local.frame import Jet


def may_be_reached(balance: Balance, cone: Polyhedron) -> bool:
    """Whether the exponents, some of which may be free, can lie in the cone or drift into it.

    A coordinate y with an integrable y'/y has a finite limit that is not zero. So a cone in which it is
    large or small is out of reach, as the slow manifold of an exponential growth is.
    """
    known = [(k, p) for k, exponent in enumerate(balance.exponents) if (p := exponent.rational()) is not None]
    near = cone.where_positive(
        *(offset(cone.size, k, p - sign * SLACK, sign) for k, p in known for sign in (1, -1))
    )
    if near is None or (balance.rational and cone.margin(balance.weights) < 0):
        return False
    left: Polyhedron | None = cone
    for k, p in known:
        if not p and _has_integrable_rate(balance, k, near):
            left = left and left.where_zero(offset(cone.size, k, Fraction(0)))
    return left is not None


def _has_integrable_rate(balance: Balance, k: int, near: Polyhedron) -> bool:
    """Whether Q y' outweighs each term of P by a power of χ, everywhere near the balance."""
    slope, dominant = Jet(k, 1), balance.dominant[k]
    if not all(slope in monomial.factors for monomial in dominant):
        return False
    plain = power_values(balance.exponents, balance.leading)
    if not leading_form(
        balance.field, dominant, lambda jet: balance.field(1) if jet == slope else plain(jet)
    ):
        return False
    terms = (m for m in balance.chart.relations[k] if slope not in m.factors)
    return not any(near.where_positive(_almost(minus(dominant[0].weight, m.weight))) for m in terms)


def _almost(form: Form) -> Form:
    """A form that is positive where this one is zero, too."""
    *normal, constant = (entry * SLACK.denominator for entry in form)
    return (*normal, constant + 1)
