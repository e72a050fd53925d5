"""What the steps of the method share: the equation, its names, and a singular part."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.elementary import Elementary
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.generators import varying
from painleve_lsp.algebra.jets import Substitution, combination, jets, unruled
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.reading import Equations, read
from painleve_lsp.formula.text import sum_text
from painleve_lsp.model.system import System

# Names that the method introduces for other things, and the imaginary unit.
_OURS = re.compile(r"[SIivw]|[CDc][a-z]?|(k|l+|tau|mu|a|b|p)\d+|k|l+|lam|mu|nu|kappa|chi|phi|psi|tau|theta")

# A linear differential operator: its coefficients, by the variables differentiated.
Operator: TypeAlias = dict[tuple[str, ...], Element]


@dataclass(frozen=True, eq=False)
class Setting:
    """The equations. An unknown u that has a rate k stands for exp(k*u) until it is `restored`."""

    equations: Equations

    @staticmethod
    def of(system: System) -> Setting:
        """The first variable, which the method calls x, is one of the highest order. Raises Unreadable."""
        present = [s for p in read(system).written for s in p.symbols()]
        normal = max(system.variables, key=lambda v: max((s.orders.count(v) for s in present), default=0))
        system = replace(system, variables=(normal, *(v for v in system.variables if v != normal)))
        return Setting(read(system))

    @property
    def variables(self) -> tuple[str, ...]:
        return self.equations.system.variables

    @property
    def unknowns(self) -> tuple[str, ...]:
        return self.equations.unknowns

    @property
    def polynomials(self) -> list[Element]:
        return self.equations.polynomials

    @cached_property
    def autonomous(self) -> bool:
        return all(s.base in self.unknowns for p in self.polynomials for s in varying(p))

    def limited(self) -> AbstractContextManager[None]:
        """Raise GaveUp within once one step has had its share of work."""
        return work.allowed(limits.TRUNCATION_STEP_WORK.most)

    def fresh(self, name: str) -> str:
        return self.equations.field.ring.fresh(name)

    def function(self, field: Field, name: str) -> Element:
        """A function of all the variables, whatever rules the field has for it."""
        return field(self.jet(name))

    def jet(self, name: str, *orders: str) -> Symbol:
        return self.equations.field.ring.symbol(name, self.variables, orders)

    def constant(self, name: str) -> Symbol:
        return self.equations.field.ring.symbol(self.fresh(name))

    def partner(self, unknown: str) -> str:
        """The name of the second solution: U for u, and q for Q."""
        other = unknown[0].swapcase() + unknown[1:]
        return self.fresh(f"{unknown}r" if _OURS.fullmatch(other) else other)

    def potential(self, unknown: str) -> str:
        return self.fresh("w" if unknown == "v" else "v")

    def residuals(self, field: Field, values: Mapping[str, Element]) -> list[Element]:
        """The equations' left sides at these values of the unknowns."""
        return list(map(Substitution(field, values), self.polynomials))

    def renamed(self, value: Element) -> Element:
        """The element with each unknown's partner in its place."""
        partners = {s: self.jet(self.partner(s.base), *s.orders) for s in jets(value, self.unknowns)}
        return value.subs({s: value.field(p) for s, p in partners.items()})

    def restored(self, value: Element) -> Element:
        """The element in the unknowns as they were written."""
        if not self.equations.rates:
            return value
        functions = Elementary(unruled(value.field))
        waves = {
            name: functions.exp(self.function(functions.field, name) * rate)
            for unknown, rate in self.equations.rates.items()
            for name in (unknown, self.partner(unknown))
        }
        # Without the chains, exp(I*u) is printed as it stands and not as a cosine and a sine.
        inert = unruled(functions.field)
        inert.chains = {}
        return inert(Substitution(functions.field, waves)(value))

    def left(self, unknown: str) -> str:
        """What the algebraic unknown is called: u, or exp(k*u)."""
        rate = self.equations.rates.get(unknown)
        return unknown if rate is None else f"exp({sum_text([(rate, unknown)])})"

    def inverted(self) -> Setting:
        """The same equation for 1/exp(k*u)."""
        old = self.equations
        put = Substitution(old.field, {name: 1 / old.unknown(name) for name in old.rates})
        return Setting(
            replace(
                old,
                terms=[[*map(put, row)] for row in old.terms],
                relations=[*map(put, old.relations)],
                polynomials=[put(p).numerator() for p in old.polynomials],
                rates={name: -rate for name, rate in old.rates.items()},
            )
        )


@dataclass(frozen=True, eq=False)
class SingularPart:
    """The operators D of u = D log(tau) + U for one family, and the orders of its poles.

    A family is `opposed` if another has the opposite leading coefficients, or is a zero of the same order.
    """

    field: Field
    operators: dict[str, Operator]
    poles: dict[str, int]
    opposed: bool = False

    def applied(self, field: Field, logarithm: Element, regular: Mapping[str, Element]) -> dict[str, Element]:
        """D log(tau) + U for each unknown."""
        return {
            name: combination(field, operator.items(), logarithm) + regular[name]
            for name, operator in self.operators.items()
        }


def hidden(name: str) -> str:
    """A name for what is never printed. No user can write it."""
    return f"#{name}"


def distinct(values: Iterable[Element]) -> list[Element]:
    """The nonzero ones, once each, the shortest first."""
    return sorted(dict.fromkeys(e for e in values if e), key=lambda e: len(e.num))
