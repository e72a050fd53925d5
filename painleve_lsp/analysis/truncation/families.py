"""Each family's singular part, its operator D, and the determining equations of its truncation.

With chi = psi/psi_x, where psi_xx = -S*psi/2 and psi_t = -C*psi_x + C_x*psi/2, the derivatives of
log(psi) are polynomials in 1/chi. D is the operator that matches them to the singular part of the
Laurent series (Conte and Musette, The Painlevé Handbook, 4.4.1 and 5.5; Weiss, Tabor and Carnevale,
The Painlevé property for partial differential equations).
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations_with_replacement

from painleve_lsp.algebra.field import Element, normalised
from painleve_lsp.algebra.generators import dependencies
from painleve_lsp.algebra.jets import Substitution, split, unruled
from painleve_lsp.algebra.linear import solve_linear
from painleve_lsp.algebra.radicals import Embedding, in_radicals
from painleve_lsp.analysis.local.balance import Balance
from painleve_lsp.analysis.local.expansion import Expansion
from painleve_lsp.analysis.local.search import find_families
from painleve_lsp.analysis.truncation.invariants import Invariant
from painleve_lsp.analysis.truncation.links import LOG, SLOPE
from painleve_lsp.analysis.truncation.setting import Operator, Setting, SingularPart, hidden
from painleve_lsp.analysis.truncation.writing import singular_part, written
from painleve_lsp.formula.text import power_text, sum_text, text
from painleve_lsp.model.expr import Name
from painleve_lsp.model.plain import plain
from painleve_lsp.results.truncation import Determining, TruncatedExpansion, TruncatedFamily

_RECIPROCAL = hidden("P")


def has_poles(balance: Balance) -> bool:
    """Whether the family's singular part is made of poles, or of logarithms of potentials."""
    offsets = balance.chart.offsets
    regular = all(o.source is None and (o.power is None or o.power >= 0) for o in offsets)
    singular = min(balance.weights) < 0 or any(o.power is None for o in offsets)
    plain = not balance.logs and balance.mark is None
    return balance.integral and regular and singular and plain and bool(balance.indicial)


class Family:
    """The truncation of one family. `singular` is each unknown's singular part, in SLOPE and LOG."""

    def __init__(self, setting: Setting, balance: Balance) -> None:
        self.setting, self.balance = setting, balance
        self.invariant = Invariant(setting, balance.chart.frame)
        radicals = in_radicals(balance.chart.frame.field, balance.field)
        self.embed = radicals or Embedding(balance.field, {})
        self.field = field = self.invariant.with_chi(self.embed.field)
        self.poles = {name: max(-int(p), 0) for name, p in zip(setting.unknowns, balance.weights)}
        y, expansion = setting.function(field, SLOPE), Expansion(balance)
        self.singular = {
            name: field.dot(
                (self.embed(expansion.coefficient(k, j * expansion.steps)), y ** (order - j))
                for j in range(order)
            )
            for k, (name, order) in enumerate(self.poles.items())
        }
        self.logs = {setting.unknowns[o.unknown]: o for o in balance.chart.offsets if o.power is None}
        for name, offset in self.logs.items():
            self.singular[name] += self.embed(offset.coefficient) * setting.function(field, LOG)
        self.regular = {name: setting.function(field, setting.partner(name)) for name in setting.unknowns}

    @property
    def principal(self) -> bool:
        return all(index >= -1 for index in self.balance.indices)

    @property
    def leading(self) -> list[Element]:
        """The coefficient of each unknown's strongest singular term."""
        slope, logarithm = self.setting.jet(SLOPE), self.setting.jet(LOG)
        return [(e.coefficients(slope) or [e])[-1].subs({logarithm: 1}) for e in self.singular.values()]

    @property
    def algebraic(self) -> bool:
        return len(self.balance.field.roots) > len(self.setting.equations.field.roots)

    @property
    def constraints(self) -> list[Element]:
        roots = () if self.embed.images else self.field.roots_over(self.setting.equations.field)
        return [normalised(Element(self.field, root.minimal)) for root in roots]

    @cached_property
    def part(self) -> SingularPart | None:
        operators = {name: self._operator(name) for name in self.setting.unknowns}
        found = {name: operator for name, operator in operators.items() if operator is not None}
        return SingularPart(unruled(self.embed.field), found, self.poles) if found == operators else None

    def _operator(self, name: str) -> Operator | None:
        """D, whose coefficients may depend on the variables but not on the manifold."""
        setting, field, slope = self.setting, self.field, self.setting.jet(SLOPE)
        logarithm = setting.function(field, LOG)
        if name in self.logs:
            return {(): self.singular[name] / logarithm}
        columns = [
            orders
            for count in range(1, self.poles[name] + 1)
            for orders in combinations_with_replacement(setting.variables, count)
        ]
        unknowns = [field.ring.symbol(hidden(f"k{n}")) for n in range(len(columns))]
        gap = (
            field.dot((field(c), logarithm.diff(*o)) for c, o in zip(unknowns, columns)) - self.singular[name]
        )
        given = {f.name for f in setting.equations.system.functions}
        rows = [
            row
            for c in gap.coefficients(slope)[1:]
            for row in split(
                c,
                [
                    s
                    for s in c.symbols()
                    if any(d.depends and d.base not in given for d in dependencies(field(s)))
                ],
            )
        ]
        right = [-row.subs(dict.fromkeys(unknowns, 0)) for row in rows]
        found = solve_linear(field, [[row.partial(c) for c in unknowns] for row in rows], right)
        return None if found.residuals else {o: c for o, c in zip(columns, found.particular) if c}

    @cached_property
    def values(self) -> dict[str, Element]:
        """The truncated expansion."""
        if self.part is None:
            return {name: self.singular[name] + self.regular[name] for name in self.singular}
        return self.part.applied(self.field, self.setting.function(self.field, LOG), self.regular)

    @cached_property
    def determining(self) -> list[tuple[int, int, Element]]:
        """The relation, rank and value of each determining equation in the invariant form."""
        return list(self._coefficients(self.setting.residuals(self.field, self.values), SLOPE))

    def _coefficients(self, residuals: list[Element], variable: str) -> Iterator[tuple[int, int, Element]]:
        for relation, (residual, dominant) in enumerate(zip(residuals, self.balance.dominant)):
            *degrees, shift = dominant[0].weight
            lowest = int(sum(d * p for d, p in zip(degrees, self.balance.weights)) + shift)
            for power, c in reversed(list(enumerate(residual.coefficients(self.setting.jet(variable))))):
                if c:
                    yield relation, -power - lowest, c

    def _form(
        self,
        values: Mapping[str, Element],
        rows: list[tuple[int, int, Element]],
        variable: str,
        shown: str,
        tau: str,
    ) -> TruncatedExpansion:
        setting, expansion = self.setting, {}
        for name, value in values.items():
            logarithm = value.partial(setting.jet(LOG))
            powers = list(enumerate(value.subs({setting.jet(LOG): 0}).coefficients(setting.jet(variable))))
            terms = [(c, power_text(shown, -k)) for k, c in reversed(powers)]
            expansion[setting.left(name)] = sum_text([(logarithm, f"log({tau})"), *terms])
        return TruncatedExpansion(expansion, tuple(Determining(r, j, written(e)) for r, j, e in rows))

    def wtc(self) -> TruncatedExpansion:
        """The same truncation in powers of phi."""
        setting, x, name = self.setting, self.setting.variables[0], self.setting.fresh("phi")
        phi, p = (setting.function(self.embed.field, n) for n in (name, _RECIPROCAL))
        rules = {setting.jet(LOG, v): phi.diff(v) * p for v in setting.variables}
        rules |= {setting.jet(_RECIPROCAL, v): -phi.diff(v) * p**2 for v in setting.variables}
        field = self.embed.field.with_rules(rules)
        if self.part is not None:
            values = self.part.applied(field, setting.function(field, LOG), self.regular)
        else:
            slope = {setting.jet(SLOPE): phi.diff(x) * p - phi.diff(x, x) / phi.diff(x) / 2}
            whole = {u: field(e.subs(slope)) for u, e in self.singular.items()}
            kept = {
                u: e - e.subs({setting.jet(_RECIPROCAL): 0, setting.jet(LOG): 0}) for u, e in whole.items()
            }
            values = {u: field(e + self.regular[u]) for u, e in kept.items()}
        explicit = Substitution(field, self.invariant.in_phi(field))
        residuals = [explicit(e) for e in setting.residuals(field, values)]
        rows = list(self._coefficients(residuals, _RECIPROCAL))
        return self._form({u: explicit(e) for u, e in values.items()}, rows, _RECIPROCAL, name, name)

    def result(self) -> TruncatedFamily:
        setting, tau = self.setting, self.setting.fresh("tau")
        transformation = {
            setting.left(name): plain(singular_part(operator, Name(tau), self.regular[name]))
            for name, operator in (self.part.operators.items() if self.part else ())
        }
        return TruncatedFamily(
            {setting.left(name): str(p) for name, p in zip(setting.unknowns, self.balance.weights)},
            transformation or None,
            self._form(self.values, self.determining, SLOPE, setting.fresh("chi"), tau),
            constraints=tuple(map(text, self.constraints)),
            conjugates=self.algebraic,
        )


@dataclass(frozen=True, eq=False)
class Families:
    """The families with `poles`, principal ones first, and the operators worth following.

    `zeros` are those of an exponential of the unknown, as poles of its inverse. `assumed` is nonzero.
    """

    setting: Setting
    poles: list[Family]
    zeros: list[Family]
    parts: list[SingularPart]
    untruncated: int
    assumed: list[Element]


def truncate_families(setting: Setting) -> Families:
    """Of an exponential of the unknown and its inverse, the one with the higher pole is the unknown."""
    settings = [
        setting,
        *([setting.inverted()] if setting.equations.rates and len(setting.unknowns) == 1 else []),
    ]
    searches = [find_families(s.equations, invariant=True, bounded=False) for s in settings]
    found = [[Family(s, b) for b in search.balances if has_poles(b)] for s, search in zip(settings, searches)]
    first = max(range(len(found)), key=lambda n: max((max(f.poles.values()) for f in found[n]), default=-1))
    poles = sorted(found.pop(first), key=lambda f: not f.principal)
    zeros = found[0] if found else []
    usable = [f for f in poles if f.part is not None and not f.constraints]
    parts = [
        replace(f.part, opposed=_opposed(f, poles, zeros))
        for f in [f for f in usable if f.principal] or usable
        if f.part is not None
    ]
    untruncated = sum(not has_poles(b) and not b.analytic for b in searches[first].balances)
    return Families(settings[first], poles, zeros, parts, untruncated, searches[first].assumed)


def _opposed(family: Family, poles: list[Family], zeros: list[Family]) -> bool:
    if family.setting.equations.rates:
        return any(f.poles == family.poles for f in zeros)
    if family.algebraic:
        return True
    rivals = (f for f in poles if f is not family and f.poles == family.poles and not f.algebraic)
    return any(a and a == -b for f in rivals for a, b in zip(family.leading, f.leading))
