"""Reduce determining equations to conditions on the singular manifold alone.

Each equation is rewritten by those before it and by the cross-derivative conditions, integrated if it
is a total derivative, and solved for its leader. Coefficients of the expansion outrank C and S, so they
are eliminated first. What is left implies every determining equation.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import prod

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.errors import Undefined
from painleve_lsp.algebra.field import Element, Field, normalised
from painleve_lsp.algebra.generators import inner_symbols, varying
from painleve_lsp.algebra.jets import antiderivative, isolated, jets, split, unruled
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.analysis.truncation.families import Family
from painleve_lsp.analysis.truncation.invariants import Invariant
from painleve_lsp.analysis.truncation.pairs import Pair
from painleve_lsp.analysis.truncation.setting import Setting, hidden
from painleve_lsp.analysis.truncation.vacuum import points
from painleve_lsp.analysis.truncation.writing import collected, written
from painleve_lsp.results.truncation import Manifold

_FACTOR = hidden("k0")


def of_family(family: Family) -> Manifold | None:
    setting = family.setting
    rows = [e for _, _, e in sorted(family.determining, key=lambda row: row[1])]
    like_s = setting.partner(setting.unknowns[0]) if [*family.poles.values()] == [2] else None
    return _reduced(setting, family.field, rows, family.invariant.names, like_s)


def of_pair(invariant: Invariant, pair: Pair) -> str | None:
    """The singular manifold equation of a second-order pair: eliminate U between its S and its C."""
    setting, field = invariant.setting, unruled(pair.field)
    (x, t), psi = setting.variables, setting.fresh("psi")
    across, along = (field(setting.renamed(e)) for e in pair.link.linear.values())
    a, g = (across.partial(setting.jet(psi, *orders)) for orders in ((), (x,)))
    rows = [
        invariant.schwarzian + a * 2 + g**2 / 2 - g.diff(x),
        invariant.speeds[t] + along.partial(setting.jet(psi, x)),
    ]
    rows = sorted((field(e).numerator() for e in rows), key=lambda e: max(len(s.orders) for s in e.symbols()))
    found = _reduced(setting, field, rows, invariant.names)
    return found.equations[0] if found and len(found.equations) == 1 else None


def _reduced(
    setting: Setting,
    field: Field,
    equations: Sequence[Element],
    invariants: Sequence[str],
    like_s: str | None = None,
) -> Manifold | None:
    """`invariants` names each C, then S. Any other function that is not the user's is eliminated.

    The function `like_s` has the weight of S, and is tried as a multiple of S if several equations are
    left. None if what is left is no simpler than the determining equations.
    """
    given = {*invariants, *(f.name for f in setting.equations.system.functions)}
    others = sorted({s.base for e in equations for s in e.symbols() if s.depends} - given)

    def attempts() -> Iterator[_Reducer]:
        for integrate in (True, False) if setting.autonomous else (False,):
            yield _Reducer(setting, field, others, invariants, integrate).run(equations)
        if like_s in others:
            head, schwarzian = setting.jet(like_s), setting.function(field, invariants[-1])
            factor = field.ring.symbol(_FACTOR)
            trial = _Reducer(setting, field, others, invariants, False)
            trial.run([field(head) - schwarzian * field(factor), *equations])
            rows = [field(row) for e in trial.kept[1:] for row in split(e, varying(e))]
            for extended, (value,) in points(field, rows, [factor]) if rows else ():
                first = field(head) - schwarzian * value
                yield _Reducer(setting, extended, others, invariants, False).run([first, *equations])

    best = None
    for attempt in attempts():
        if best is None or attempt.cost < best.cost:
            best = attempt
        if best.cost <= (False, 1):
            break
    assert best is not None
    return best.result()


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
        self.divisors: list[Element] = []
        self.contradicted = False

    def rank(self, symbol: Symbol) -> tuple[int, ...]:
        x, *rest = self.setting.variables
        along = (symbol.orders.count(v) for v in reversed(rest))
        return symbol.base in self.others, *along, -self.functions.index(symbol.base), symbol.orders.count(x)

    @property
    def cost(self) -> tuple[bool, int]:
        return self.contradicted, len(self.kept)

    def run(self, equations: Sequence[Element]) -> _Reducer:
        for equation in equations:
            try:
                self.contradicted = not self.imposed(equation)
            except Undefined:
                self.contradicted = True
            if self.contradicted:
                break
        return self

    def imposed(self, equation: Element) -> bool:
        """False if it cannot hold, or only where an earlier equation was divided by zero."""
        if not (value := self.field.rewritten(self.field(equation))):
            return True
        if not (factors := [f for f, _ in value.factors() if jets(f, self.functions) or jets(f, [_FACTOR])]):
            return False
        self.add(self.integrated(self.field(prod(factors, start=self.field(1)))))
        return all(self.field.rewritten(self.field(divisor)) for divisor in self.divisors)

    def result(self) -> Manifold | None:
        if self.contradicted or sum(len(e.num) for e in self.kept) > limits.MANIFOLD_TERMS.most:
            return None
        if self.kept and all(jets(e, self.others) for e in self.kept):
            return None
        kept = [(bool(jets(e, self.others)), collected(self.setting, normalised(e))) for e in self.kept]
        return Manifold(
            {s.name: written(self.field.rewritten(self.field(e))) for s, e in self.values.items()},
            tuple(e for mixed, e in kept if not mixed),
            tuple(e for mixed, e in kept if mixed),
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
        leader = max(jets(equation, self.functions), key=self.rank, default=None)
        if leader is None or (self.kept and jets(equation, [_FACTOR])):
            self.kept.append(equation)
            return
        # A rule would not reach the leader under a radical, and dividing by that brings it back.
        radicals = inner_symbols(self.field, (self.field(root.symbol) for root in self.field.roots))
        covered = any(s.base == leader.base and len(s.orders) >= len(leader.orders) for s in radicals)
        value = None if covered else isolated(equation, leader)
        simple = value is not None and len(value.denominator().num) <= 2
        if value is not None and leader.base in self.others and not leader.orders:
            self.values[leader] = value
        else:
            self.kept.append(equation)
            if not simple or len(self.kept) > limits.RULES.most or len(equation.num) > limits.RULE_TERMS.most:
                return
        assert value is not None
        self.divisors.append(value.denominator())
        self.field = self.field.with_rules({leader: value})
