"""The linear systems that the method assumes, each with its link between tau and psi.

They are those of Conte and Musette, The Painlevé Handbook, 5.5 and 5.6. Each is written twice: for
psi, and as a Riccati system for pseudopotentials in which derivatives of log(tau) are rational.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.jets import jets, split
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.truncation.bell import complete_bell
from painleve_lsp.analysis.truncation.setting import Setting, hidden

LOG, RATIO, SLOPE, TAU_SLOPE = map(hidden, ("w", "y", "Y", "Z"))
_PSEUDOPOTENTIALS = (LOG, RATIO, SLOPE, TAU_SLOPE)


@dataclass(frozen=True, eq=False)
class LinearSystem:
    """A linear system with unknown coefficients.

    `riccati` has the rules of the pseudopotentials, among which LOG is log(tau), or the logarithm of
    the RATIO of the two `taus`. `linear` has the rules for psi. `weights` gives each unknown
    function's weight as so many derivatives by x and by t.
    """

    kind: Literal["one-family", "two-family", "quadratic"]
    riccati: dict[Symbol, Element]
    linear: dict[Symbol, Element]
    taus: tuple[Element, ...]
    weights: dict[str, tuple[int, int]]
    constants: tuple[Symbol, ...] = ()

    @property
    def order(self) -> int:
        return max(len(head.orders) for head in self.linear)

    def cross_derivatives(self, field: Field) -> list[Element]:
        """The conditions for the Riccati system to be compatible. The field must have its rules."""
        x, t = field.ring.variables
        across = {head.base: head for head in self.riccati if t not in head.orders}
        return [
            field.rewritten(field(value)).diff(*across[head.base].orders)
            - field.rewritten(field(self.riccati[across[head.base]])).diff(t)
            for head, value in self.riccati.items()
            if x not in head.orders
        ]


def coefficients(value: Element) -> list[Element]:
    """The determining equations that `value` = 0 stands for."""
    return split(value, jets(value, _PSEUDOPOTENTIALS))


def _names(letter: str, count: int) -> list[str]:
    return [hidden(f"{letter}{k}") for k in range(count)]


def _sum(setting: Setting, field: Field, names: Sequence[str], values: Sequence[Element]) -> Element:
    return field.dot((setting.function(field, name), value) for name, value in zip(names, values))


def _psi_derivatives(setting: Setting, field: Field, count: int) -> list[Element]:
    return [field(setting.jet(setting.fresh("psi"), *setting.variables[:1] * k)) for k in range(count)]


def scalar(setting: Setting, field: Field, order: int, *, traceless: bool = True) -> LinearSystem:
    """tau = psi, where psi solves a scalar system of this order in x."""
    (x, t), psi = setting.variables, setting.fresh("psi")
    across, along = _names("a", order - traceless), _names("c", order)
    bell = [complete_bell(field, setting.function(field, LOG), (x,) * k) for k in range(order + 1)]
    top, derivatives = setting.jet(LOG, *[x] * order), _psi_derivatives(setting, field, order)
    return LinearSystem(
        "one-family",
        {
            top: field(top) - bell[order] + _sum(setting, field, across, bell),
            setting.jet(LOG, t): _sum(setting, field, along, bell),
        },
        {
            setting.jet(psi, *[x] * order): _sum(setting, field, across, derivatives),
            setting.jet(psi, t): _sum(setting, field, along, derivatives),
        },
        (derivatives[0],),
        {
            **{name: (-k, 1) for k, name in enumerate(along)},
            **{name: (order - k, 0) for k, name in enumerate(across)},
        },
    )


def quadratic(setting: Setting, field: Field) -> LinearSystem:
    """psi_xxx = a*psi_x + (a_x/2 + lam)*psi, and tau = psi*psi_xx - psi_x^2/2 - a*psi^2/2.

    This link linearises Gambier's 25th equation, and gives tau_x = lam*psi^2. The pseudopotentials
    are Y = psi_x/psi and Z = tau_x/tau.
    """
    (x, t), name = setting.variables, setting.fresh("psi")
    along, spectral = _names("c", 3), field.ring.symbol(hidden("m0"))
    a, y, z = (setting.function(field, n) for n in (hidden("a1"), SLOPE, TAU_SLOPE))
    reduced_tau = field(spectral) / z
    second = reduced_tau + (y**2 + a) / 2
    rules = {setting.jet(SLOPE, x): second - y**2, setting.jet(TAU_SLOPE, x): y * z * 2 - z**2}
    inner = field.with_rules(rules)
    growth = inner(_sum(setting, field, along, [field(1), y, second]))
    y_t = growth.diff(x)
    relative = (y_t.diff(x) + y * y_t - a.diff(t) / 2) / reduced_tau
    rules |= {
        setting.jet(SLOPE, t): y_t,
        setting.jet(TAU_SLOPE, t): -z * relative,
        setting.jet(LOG, x): z,
        setting.jet(LOG, t): growth * 2 + relative,
    }
    psi, psi_x, psi_xx = derivatives = _psi_derivatives(setting, field, 3)
    return LinearSystem(
        "quadratic",
        {head: field(value) for head, value in rules.items()},
        {
            setting.jet(name, x, x, x): a * psi_x + (a.diff(x) / 2 + field(spectral)) * psi,
            setting.jet(name, t): _sum(setting, field, along, derivatives),
        },
        (psi * psi_xx - (psi_x**2 + a * psi**2) / 2,),
        {**{n: (-k, 1) for k, n in enumerate(along)}, hidden("a1"): (2, 0)},
        (spectral,),
    )


def two_family(setting: Setting, field: Field, slant: Element) -> LinearSystem:
    """tau_1 and tau_2 are the components of a traceless matrix system, so their ratio y obeys Riccati's.

    In the derivative of y along d/dx + slant*d/dt, the coefficients of 1 and y^2 are constant.
    """
    (x, t), name = setting.variables, setting.fresh("psi")
    along, middle = _names("c", 3), hidden("a1")
    constants = tuple(field.ring.symbol(n) for n in _names("m", 2))
    s0, s1, s2, r1, y = (setting.function(field, n) for n in (*along, middle, RATIO))
    r0, r2 = field(constants[0]) - slant * s0, field(constants[1]) - slant * s2
    y_x, y_t = r0 + r1 * y + r2 * y**2, s0 + s1 * y + s2 * y**2
    psi, psi_x = _psi_derivatives(setting, field, 2)
    other = (psi_x - r1 * psi / 2) / r0
    return LinearSystem(
        "two-family",
        {
            setting.jet(RATIO, x): y_x,
            setting.jet(RATIO, t): y_t,
            setting.jet(LOG, x): y_x / y,
            setting.jet(LOG, t): y_t / y,
        },
        {
            setting.jet(name, x, x): (r1 * psi).diff(x) / 2
            + r0.diff(x) * other
            - r0 * (r2 * psi + r1 * other / 2),
            setting.jet(name, t): s1 * psi / 2 + s0 * other,
        },
        (psi, other),
        {along[0]: (-1, 1), along[1]: (0, 1), along[2]: (1, 1), middle: (1, 0)},
        constants,
    )
