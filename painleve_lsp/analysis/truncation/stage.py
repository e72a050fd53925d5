"""The singular manifold method for one system, with the cheap and the most wanted results first."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from msgspec import structs

from painleve_lsp.algebra.field import Field
from painleve_lsp.algebra.jets import antiderivative, reduction, unruled
from painleve_lsp.algebra.ring import TooLarge
from painleve_lsp.algebra.text import text
from painleve_lsp.analysis.claims.verify import solution_holds
from painleve_lsp.analysis.painleve.search import find_families
from painleve_lsp.analysis.reading import Unreadable, read
from painleve_lsp.analysis.truncation import links, manifold, pairs, vacuum, waves
from painleve_lsp.analysis.truncation.darboux import backlund, darboux
from painleve_lsp.analysis.truncation.families import Family, has_poles, singular_parts
from painleve_lsp.analysis.truncation.links import Link
from painleve_lsp.analysis.truncation.pairs import Pair
from painleve_lsp.analysis.truncation.setting import Setting, SingularPart
from painleve_lsp.analysis.truncation.solitons import solitons
from painleve_lsp.model.expr import Sum
from painleve_lsp.model.formula import read_formula
from painleve_lsp.model.system import Function, Relation, System
from painleve_lsp.results.block import Results
from painleve_lsp.results.truncation import LaxPair, Manifold, Particular, Potential, Search, Truncation


def run(system: System) -> Iterator[Results]:
    try:
        setting = Setting(read(system))
    except Unreadable:
        return
    found = Truncation()
    for news in _Method(setting).steps():
        found = structs.replace(found, **news)
        yield Results(truncation=found)


class _Method:
    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.search = find_families(setting.equations, invariant=True)
        singular = [b for b in self.search.balances if not b.analytic or setting.equations.rates]
        families = [Family(setting, b) for b in singular if has_poles(b)]
        self.families = sorted(families, key=lambda f: not f.principal)
        self.untruncated = sum(not has_poles(b) and not b.analytic for b in singular)
        self.parts = singular_parts(self.families, self.search.balances)
        self.solutions: list[Particular] = []

    def steps(self) -> Iterator[dict[str, Any]]:
        """Each item has new values for some fields of the Truncation."""
        setting, results = self.setting, [family.result() for family in self.families]
        invariants = self.families[0].invariant.result() if results else None
        yield {"invariants": invariants, "families": tuple(results), "untruncated": self.untruncated}
        results = [structs.replace(r, wtc=family.wtc()) for r, family in zip(results, self.families)]
        yield {"families": tuple(results)}

        linear = next(filter(None, (vacuum.linearisation(setting, part) for part in self.parts)), None)
        pair, search = (None, "linear") if linear or setting.equations.linear else self.pair()
        found = () if pair is None else (self.described(pair),)
        yield {"linearisation": linear, "lax_pairs": found, "search": search}

        for n, family in enumerate(self.families):
            if family.principal or n == 0:
                rows = [e for _, _, e in sorted(family.determining, key=lambda row: row[1])]
                reduced = manifold.reduced(setting, family.field, rows, family.invariant.names)
                results[n] = structs.replace(results[n], manifold=reduced)
                yield {"families": tuple(results)}

        forms = ((part, vacuum.bilinear(setting, part)) for part in self.parts)
        part, form = next(((part, form) for part, form in forms if form), (None, None))
        yield {"bilinear": form}
        if pair is not None:
            yield from self.verified(solitons(setting, unruled(pair.field), pair.part, len(pair.link.taus)))
        elif search == "not-found":
            yield {"potential": self.potential()}
        if not self.solutions and part and form:
            yield from self.verified(solitons(setting, part.field, part, len(form.equations)))
        if not self.solutions and setting.autonomous:
            yield from self.verified(self.particular())
        yield {"complete": True}

    def verified(self, candidates: Iterable[Particular]) -> Iterator[dict[str, Any]]:
        system = self.setting.equations.system
        with suppress(TooLarge):
            for found in candidates:
                if found not in self.solutions and solution_holds(system, found.values, found.constraints):
                    self.solutions.append(found)
                    yield {"solutions": tuple(self.solutions)}

    def particular(self) -> Iterator[Particular]:
        setting = self.setting
        patterns = {tuple(f.poles.items()): False for f in self.families if not f.logs}
        shapes = [(dict(p), False) for p in patterns]
        odd = (f for f in self.families if any(n % 2 for n in f.poles.values()) and not f.logs)
        paired = [tuple(f.poles.items()) for f in odd for _ in range(1 + f.algebraic)]
        shapes += [(dict(p), True) for p in patterns if paired.count(p) > 1]
        for poles, pulse in shapes:
            yield from waves.travelling(setting, poles, pulse)
        for part in self.parts:
            yield from waves.collisions(setting, part)
        for poles, pulse in shapes:
            yield from waves.travelling(setting, poles, pulse, self.search.assumed)

    def pair(self) -> tuple[Pair | None, Search]:
        setting = self.setting
        if not self.parts or len(setting.variables) != 2:
            return None, "variables" if self.parts else "no-operator"
        shell = reduction(setting.equations.field, setting.polynomials, setting.unknowns)
        if shell is None or not shell.complete:
            return None, "implicit"
        outcome: Search = "not-found"
        for field, link, part in self.assumptions():
            try:
                if found := pairs.search(setting, field.with_rules(shell.rules), link, part):
                    return found, "found"
            except TooLarge:
                outcome = "limit"
        return None, outcome

    def assumptions(self) -> Iterator[tuple[Field, Link, SingularPart]]:
        """The linear systems to try, the simplest first."""
        setting = self.setting
        for part in self.parts:
            if part.opposed:
                for slant in pairs.characteristics(setting, part.field):
                    yield slant.field, links.two_family(setting, slant.field, slant), part
        for part in self.parts:
            yield part.field, links.scalar(setting, part.field, 2), part
        for part in self.parts:
            yield part.field, links.scalar(setting, part.field, 3), part
        for part in self.parts:
            yield part.field, links.quadratic(setting, part.field), part
        for part in self.parts:
            if any(len(orders) < 2 for operator in part.operators.values() for orders in operator):
                yield part.field, links.scalar(setting, part.field, 2, traceless=False), part

    def described(self, pair: Pair) -> LaxPair:
        setting, link = self.setting, pair.link
        return LaxPair(
            link.order,
            setting.fresh("lam"),
            pair.rules,
            link.kind,
            darboux(setting, pair),
            pair.guessed,
            backlund(setting, pair),
            self.manifold(pair) if link.kind == "two-family" else None,
        )

    def manifold(self, pair: Pair) -> Manifold | None:
        """The singular manifold equation of a second-order pair: eliminate U between its S and its C."""
        setting, invariant = self.setting, self.families[0].invariant
        (x, t), psi, field = setting.variables, setting.fresh("psi"), unruled(pair.field)
        across, along = (field(setting.renamed(e)) for e in pair.link.linear.values())
        a, g = (across.partial(setting.jet(psi, *orders)) for orders in ((), (x,)))
        rows = [
            invariant.schwarzian + a * 2 + g**2 / 2 - g.diff(x),
            invariant.speeds[t] + along.partial(setting.jet(psi, x)),
        ]
        rows = sorted(
            (field(e).numerator() for e in rows), key=lambda e: max(len(s.orders) for s in e.symbols())
        )
        found = manifold.reduced(setting, field, rows, invariant.names)
        return Manifold({}, found.equations[-1:]) if found.equations else None

    def potential(self) -> Potential | None:
        """The pair of the equation for v, where u = v_x, if that equation can be integrated once."""
        setting, system = self.setting, self.setting.equations.system
        if len(setting.unknowns) > 1 or setting.equations.rates:
            return None
        (name,), x, field = setting.unknowns, setting.variables[0], setting.equations.field
        if not any(part.poles[name] == 2 for part in self.parts):
            return None
        above = setting.fresh("w" if name == "v" else "v")
        slope = setting.function(field, above).diff(x)
        integral = antiderivative(setting.residuals(field, {name: slope})[0], x)
        if integral is None:
            return None
        other = replace(system, unknowns=(Function(above, system.variables),), claims=())
        relation = read_formula(text(integral), other)
        other = replace(
            other, relations=(Relation(relation.terms if isinstance(relation, Sum) else (relation,)),)
        )
        method = _Method(Setting(read(other)))
        pair, _ = method.pair()
        return pair and Potential(above, {name: text(slope)}, text(integral), method.described(pair))
