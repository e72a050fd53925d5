"""A finding as plain data: formulas in the user's names, and the terms of the System they concern."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, cached_property

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.elementary import dependencies
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.linear import solve_linear
from painleve_lsp.algebra.numeric import approximate, complex_zeros, embeddings
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.text import factored, normalised, power_text, sum_text, text
from painleve_lsp.analysis.painleve.candidates import real_parts
from painleve_lsp.analysis.painleve.examine import Finding
from painleve_lsp.analysis.painleve.expansion import NoLog
from painleve_lsp.analysis.painleve.local import Local, Relation, lowest
from painleve_lsp.analysis.painleve.radicals import Conjugate, conjugates, explicit_zeros
from painleve_lsp.results.painleve import Condition, Family, TermRef

# Unless `option terms` says otherwise, a series stops at this many terms, or before a longer coefficient.
SHOWN_TERMS = 5
SHOWN_SIZE = 24

Namer = Callable[[Element], Element]


class Describer:
    """`outer` writes the algebraic numbers of a special case in its parameters."""

    def __init__(self, outer: Namer = lambda value: value) -> None:
        self.outer = outer
        self.parts = cache(_term_monomials)

    def families(self, finding: Finding) -> Iterator[Family]:
        """One entry, or one for each conjugate that has a chart or exponents of its own."""
        return _Description(self, finding).families()


def _term_monomials(local: Local) -> dict[TermRef, tuple[Relation, Relation, Relation, Relation]]:
    """The numerator and denominator of each term, and those of its relation."""

    def both(value: Element) -> tuple[Relation, Relation]:
        moved = local.translated(value)
        return local.monomials(moved.numerator()), local.monomials(moved.denominator())

    wholes = [both(e) for e in local.equations.relations]
    rows = enumerate(local.equations.terms)
    return {(r, t): (*both(term), *wholes[r]) for r, row in rows for t, term in enumerate(row) if term}


class _Description:
    def __init__(self, describer: Describer, finding: Finding) -> None:
        self.describer = describer
        self.finding = finding
        self.balance = balance = finding.balance
        self.local = balance.local
        self.equations = balance.local.equations
        self.chi = balance.local.frame.chi.name
        self.fixed: Conjugate = {}

    def plain(self, value: Element) -> Element:
        value = self.balance.named(value)
        if self.fixed:
            return max((v.field for v in self.fixed.values()), key=lambda f: f.depth)(value).subs(self.fixed)
        return self.describer.outer(value)

    def families(self) -> Iterator[Family]:
        balance, symbols = self.balance, self.local.leading_symbols()
        triangle: dict[Symbol, Element] = {}
        for k, component in enumerate(levels := (*self.local.history, balance.component)):
            for symbol, equation in component.triangle.items():
                for below in reversed(levels[:k]):
                    equation = below.named(equation)
                triangle[symbol] = normalised(equation)
        visible = [*balance.exponents, *(o.coefficient for o in self.local.offsets if o.power is not None)]
        shown = {s for value in visible for s in balance.named(value).symbols() if s in triangle}
        groups: dict[tuple[str, ...], list[Conjugate]] = {}
        for conjugate in conjugates(self.local.frame.field, triangle):
            groups.setdefault(tuple(str(conjugate[s]) for s in triangle if s in shown), []).append(conjugate)
        for group in list(groups.values()) or [[]]:
            self.fixed = {s: group[0][s] for s in shown} if group else {}
            points = real_parts([self.plain(p) for p in balance.exponents]) if self.fixed else None
            if points and balance.region and not balance.mark and balance.region.margin(points[0]) <= 0:
                continue
            kept = {s: e for s, e in triangle.items() if s in symbols or (not group and e.degree(s) > 1)}
            equations = (
                e.field(s) - self.fixed[s] if s in self.fixed else self.plain(e) for s, e in kept.items()
            )
            leading = tuple(
                {
                    name: factored(self.describer.outer(known.get(s, balance.field(s))))
                    for name, s in zip(self.equations.unknowns, symbols)
                }
                for known in group
            )
            yield self.family(tuple(text(normalised(e)) for e in equations), leading)

    def family(self, defining: tuple[str, ...], leading: tuple[dict[str, str], ...]) -> Family:
        balance, finding = self.balance, self.finding
        indices, unsolved = self.indices()
        indicial = univariate.monic(balance.indicial) if balance.indicial and not balance.mark else []
        series = self.series()
        free = [s for c in self.local.history for s in c.free] + (
            finding.expansion.free if finding.expansion else balance.arbitrary
        )
        return Family(
            chart=self.chart(),
            exponents={
                u: factored(self.plain(p)) for u, p in zip(self.equations.unknowns, balance.exponents)
            },
            balance=defining,
            status=finding.status,
            leading=leading,
            indicial=tuple(text(self.plain(c)) for c in reversed(indicial)),
            indices=indices,
            unsolved=unsolved,
            points=self.points(),
            conditions=tuple(
                {(c.expr, c.index): c for c in map(self.condition, finding.conditions)}.values()
            ),
            series=series,
            free=tuple(dict.fromkeys(s.name for s in free)),
            dominant=tuple(ref for ref, gap in self.gaps.items() if gap <= 0),
            order=finding.order if finding.perturbable else None,
        )

    def chart(self) -> str | None:
        """The function that was expanded; for a system, those that are not just an unknown."""
        charts = []
        for k, name in enumerate(self.equations.unknowns):
            rate = self.equations.rates.get(name)
            whole = name if rate is None else f"exp({rate * self.equations.unknown(name)})"
            offsets = [o for o in self.local.offsets if o.unknown == k and o.power is not None]
            terms = [
                (-self.plain(o.coefficient), power_text(self.chi, Fraction(o.power or 0))) for o in offsets
            ]
            charts.append(sum_text([(self.local.field(1), whole), *terms]))
        changed = [chart for chart, name in zip(charts, self.equations.unknowns) if chart != name]
        return ", ".join(changed) or None

    def indices(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        balance = self.balance
        if balance.mark:
            return (), ()
        found, unsolved = [str(j) for j, times in balance.indices.items() for _ in range(times)], []
        for poly, times in balance.other_factors:
            plain = [self.plain(c) for c in poly]
            zeros = explicit_zeros(max((c.field for c in plain), key=lambda f: f.depth), plain)
            if zeros is None:
                unsolved += [
                    text(normalised(univariate.evaluate(plain, plain[0].field(balance.index_symbol))))
                ] * times
            found += [text(z) for z in zeros or () for _ in range(times)]
        return tuple(found), tuple(unsolved)

    def points(self) -> tuple[tuple[float, float], ...]:
        balance = self.balance
        if balance.mark:
            return ()
        found = [complex(j) for j, times in balance.indices.items() for _ in range(times)]
        for poly, times in balance.other_factors:
            if not any(dependencies(c) for c in poly):
                point = next(embeddings(balance.field))
                found += complex_zeros([approximate(balance.field(c), point) for c in poly]) * times
        return tuple((round(z.real, 9), round(z.imag, 9)) for z in found)

    @cached_property
    def gaps(self) -> dict[TermRef, Fraction]:
        """How many orders each term lies below the dominant ones of its relation."""
        weights = self.balance.weights
        orders = {
            ref: [lowest(part, weights)[0] for part in parts]
            for ref, parts in self.describer.parts(self.local).items()
            if all(parts)
        }
        return {ref: a - b - c + d for ref, (a, b, c, d) in orders.items()}

    def condition(self, met: NoLog) -> Condition:
        system, value = self.equations.system, met.value
        given = {*system.parameters, *(f.name for f in system.functions)}
        names = {s.base for s in dependencies(value.numerator())} & given
        terms = []
        for (r, t), gap in self.gaps.items():
            own = {s.base for s in dependencies(self.equations.terms[r][t])} & given
            if (own & names if own else gap > 0) and (met.order or gap <= met.index):
                terms.append((r, t))
        expr = factored(normalised(self.plain(value)))
        return Condition(
            str(met.index),
            met.order,
            expr,
            tuple(terms),
            tuple(sorted(names)),
            self.logarithm(met),
            not met.right,
        )

    def logarithm(self, met: NoLog) -> dict[str, str]:
        """The term L χ^(p + j) log χ, where P(j) L = 0 and P'(j) L + Q lies in the range of P(j)."""
        balance, field, j = self.balance, self.balance.field, self.balance.index_symbol
        if not met.right or balance.matrix is None:
            return {}
        matrix, zeros = balance.matrix_at(met.index), [field(0)] * self.local.size
        slopes = [[e.partial(j).subs({j: met.index}) for e in row] for row in balance.matrix]
        rows = [*([*a, *b] for a, b in zip(slopes, matrix)), *([*row, *zeros] for row in matrix)]
        found = solve_linear(field, rows, [*met.right, *zeros])
        parts = () if found.residuals else zip(self.equations.unknowns, found.particular, balance.weights)
        powers = ((name, c, power_text(self.chi, p + met.index)) for name, c, p in parts if c)
        return {
            name: sum_text([(self.plain(c), f"{power}*log({self.chi})".removeprefix("1*"))])
            for name, c, power in powers
        }

    def series(self) -> dict[str, str]:
        balance, found = self.balance, {}
        for k, name in enumerate(self.equations.unknowns):
            logs = [
                (o.coefficient, f"log({self.chi})")
                for o in self.local.offsets
                if o.unknown == k and o.power is None
            ]
            power = power_text(
                self.chi, balance.weights[k] if balance.rational else text(self.plain(balance.exponents[k]))
            )
            if k in dict(balance.logs):
                power = f"{power}*{power_text(f'log({self.chi})', dict(balance.logs)[k])}".removeprefix("1*")
            terms = list(self.terms(k)) or [(balance.leading[k], power)]
            found[name] = sum_text((self.plain(c), monomial) for c, monomial in (*logs, *terms))
        return found

    def terms(self, unknown: int) -> Iterator[tuple[Element, str]]:
        """The first terms, as far as they are free of logarithms."""
        expansion, balance = self.finding.expansion, self.balance
        if expansion is None or self.finding.order is None:
            return
        asked, shown = self.equations.system.options.terms, 0
        for step in range(asked or int(max(*balance.indices, 3, 3) * expansion.steps) + 1):
            index = Fraction(step, expansion.steps)
            value = expansion.coefficient(unknown, step)
            failed = any(c.index <= index and not c.order for c in expansion.conditions)
            if failed or (not asked and step and (shown == SHOWN_TERMS or len(value.num) > SHOWN_SIZE)):
                return
            shown += bool(value)
            yield value, power_text(self.chi, balance.weights[unknown] + index)
