"""Reduce determining equations to conditions on the singular manifold alone.

Each equation is rewritten by those before it and by the cross-derivative conditions, integrated if it
is a total derivative, and solved for its leader. Coefficients of the expansion outrank C and S, so they
are eliminated first. What is left implies every determining equation.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.jets import antiderivative, isolated, jets
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.text import normalised
from painleve_lsp.analysis.truncation.setting import Setting, written
from painleve_lsp.results.truncation import Manifold

# Rewriting by longer equations, or by more of them, makes the others longer and seldom removes one.
_MAX_RULE_TERMS = 40
_MAX_RULES = 2


def reduced(
    setting: Setting, field: Field, equations: Sequence[Element], invariants: Sequence[str]
) -> Manifold:
    """`invariants` names each C, then S. Any other function that is not the user's is eliminated."""
    given = {*invariants, *(f.name for f in setting.equations.system.functions)}
    others = sorted({s.base for e in equations for s in e.symbols() if s.depends} - given)
    found = []
    for integrate in (False, True) if setting.autonomous else (False,):
        reducer = _Reducer(setting, field, others, invariants, integrate)
        found.append(reducer.run(equations))
    useful = [
        m for m in found[1:] if m.consistent and len(m.equations) <= max(len(found[0].equations) - 1, 1)
    ]
    return (useful or found)[0]


class _Reducer:
    def __init__(
        self,
        setting: Setting,
        field: Field,
        others: Sequence[str],
        invariants: Sequence[str],
        integrate: bool,
    ) -> None:
        self.setting, self.field, self.others, self.integrate = setting, field, others, integrate
        self.functions = [*others, *invariants]
        self.values: dict[Symbol, Element] = {}
        self.kept: list[Element] = []
        self.constants: list[Symbol] = []

    def rank(self, symbol: Symbol) -> tuple[int, ...]:
        x, *rest = self.setting.variables
        along = (symbol.orders.count(v) for v in reversed(rest))
        return symbol.base in self.others, *along, -self.functions.index(symbol.base), symbol.orders.count(x)

    def run(self, equations: Sequence[Element]) -> Manifold:
        for equation in equations:
            if value := self.field.rewritten(self.field(equation)):
                factors = [f for f, _ in value.factors() if jets(f, self.functions)]
                if not factors:
                    return Manifold({}, (written(value),), consistent=False)
                self.add(self.integrated(self.field(prod(factors, start=self.field(1)))))
        return Manifold(
            {s.name: written(self.field.rewritten(self.field(e))) for s, e in self.values.items()},
            tuple(written(normalised(e)) for e in self.kept),
            tuple(c.name for c in self.constants),
        )

    def integrated(self, equation: Element) -> Element:
        integral = antiderivative(equation, self.setting.variables[0]) if self.integrate else None
        if integral is None:
            return equation
        while (further := antiderivative(integral, self.setting.variables[0])) is not None:
            integral = further
        self.constants.append(self.setting.constant(f"mu{len(self.constants) or ''}"))
        return normalised(integral) - self.field(self.constants[-1])

    def add(self, equation: Element) -> None:
        leader = max(jets(equation, self.functions), key=self.rank)
        value = isolated(equation, leader)
        simple = value is not None and len(value.denominator().num) <= 2
        if value is not None and leader.base in self.others and not leader.orders:
            self.values[leader] = value
        else:
            self.kept.append(equation)
            if not simple or len(self.kept) > _MAX_RULES or len(equation.num) > _MAX_RULE_TERMS:
                return
        assert value is not None
        self.field = self.field.with_rules({leader: value})
