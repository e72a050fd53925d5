"""The singular manifold method for one system, with the cheap and the most wanted results first."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from msgspec import structs

from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.jets import unruled
from painleve_lsp.analysis.claims.verify import solution_holds
from painleve_lsp.analysis.reading import Unreadable
from painleve_lsp.analysis.truncation import manifold, superposition, waves
from painleve_lsp.analysis.truncation.bilinear import bilinear, bilinear_system
from painleve_lsp.analysis.truncation.dressing import Dressing
from painleve_lsp.analysis.truncation.families import Families, truncate_families
from painleve_lsp.analysis.truncation.linearisation import linearisation
from painleve_lsp.analysis.truncation.search import (
    bare,
    described,
    described_commuting,
    find_commuting_pair,
    find_pair,
    is_dressable,
    potential,
)
from painleve_lsp.analysis.truncation.setting import Setting, hidden
from painleve_lsp.analysis.truncation.solitons import solitons
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results
from painleve_lsp.results.truncation import Particular, Search, Step, Truncation


def run(system: System, may_be_integrable: Callable[[], bool] = lambda: True) -> Iterator[Results]:
    """The spectral problems are tried only if it `may_be_integrable`, which is asked when that matters."""
    try:
        method = _Method(Setting.of(system), may_be_integrable)
    except Unreadable:
        return
    try:
        yield from method.steps()
    except GaveUp:
        search = "limit" if method.found.search == "pending" else method.found.search
        yield method.knows(given_up=(*method.found.given_up, "families"), search=search)
    yield method.knows(complete=True)


class _Method:
    def __init__(self, setting: Setting, may_be_integrable: Callable[[], bool]) -> None:
        self.may_be_integrable = may_be_integrable
        self.setting = setting
        self.found = Truncation(tau=setting.fresh("tau"), psi=setting.fresh("psi"))

    def knows(self, **news: Any) -> Results:
        self.found = structs.replace(self.found, **news)
        return Results(truncation=self.found)

    @contextmanager
    def attempt(self, step: Step, *, timed: bool = True) -> Iterator[None]:
        """A step that reaches a limit is noted, and the others go on."""
        try:
            with self.setting.limited() if timed else nullcontext():
                yield
        except GaveUp:
            self.knows(given_up=tuple(dict.fromkeys((*self.found.given_up, step))))

    def steps(self) -> Iterator[Results]:
        with self.setting.limited():
            families = truncate_families(self.setting)
        self.setting = setting = families.setting
        yield from self.truncations(families)
        with self.attempt("linearisation"):
            linear = (linearisation(setting, part) for part in families.parts)
            self.knows(linearisation=next(filter(None, linear), None))
        linearised = setting.equations.linear or (self.found.linearisation and len(setting.unknowns) == 1)
        pair, search = (None, "linear") if linearised else find_pair(families)
        if pair is None and not linearised and len(setting.variables) <= 3 and self.may_be_integrable():
            yield from self.zero_curvature(families, search)
        else:
            yield self.knows(lax_pairs=() if pair is None else (described(families, pair),), search=search)
        yield from self.manifolds(families)
        if self.found.search in ("not-found", "limit"):
            with self.attempt("pair", timed=False):
                yield self.knows(potential=potential(families, may_be_integrable=self.may_be_integrable()))
        if pair is not None and pair.link.kind == "two-family":
            with self.attempt("darboux"):
                formula = superposition.of_two_families(setting, pair)
                yield self.knows(lax_pairs=(structs.replace(self.found.lax_pairs[0], superposition=formula),))
        if pair is not None:
            yield from self.verified(solitons(setting, unruled(pair.field), pair.part, len(pair.link.taus)))
        yield from self.bilinear(families)
        if not self.found.solutions and setting.autonomous and not setting.equations.system.conjugates:
            for candidates in _particular(families):
                yield from self.verified(candidates)

    def zero_curvature(self, families: Families, earlier: Search) -> Iterator[Results]:
        setting = self.setting
        pair, search = find_commuting_pair(setting)
        if pair is None:
            yield self.knows(search="limit" if earlier == "limit" else search)
            return
        names = [
            *pair.problem.eigenfunctions,
            *(setting.fresh(f"theta{k + 1}") for k in range(len(pair.problem.rules))),
        ]
        functions = tuple(dict.fromkeys((*self.found.functions, *names)))
        yield self.knows(lax_pairs=(bare(setting, pair),), search=search, functions=functions)
        with self.attempt("darboux"):
            yield self.knows(lax_pairs=(described_commuting(families, pair),))
        if is_dressable(setting, pair):
            yield from self.verified(Dressing(setting, pair).solitons())

    def truncations(self, families: Families) -> Iterator[Results]:
        every = [*families.poles, *families.zeros]
        results = tuple(family.result() for family in every)
        yield self.knows(
            functions=_functions(families),
            invariants=every[0].invariant.result() if every else None,
            families=results,
            untruncated=families.untruncated,
        )
        yield self.knows(families=tuple(structs.replace(r, wtc=f.wtc()) for r, f in zip(results, every)))

    def manifolds(self, families: Families) -> Iterator[Results]:
        results = list(self.found.families)
        with self.attempt("manifold"):
            for n, family in enumerate((*families.poles, *families.zeros)):
                if family.principal or n == 0:
                    results[n] = structs.replace(results[n], manifold=manifold.of_family(family))
                    yield self.knows(families=tuple(results))

    def bilinear(self, families: Families) -> Iterator[Results]:
        """A bilinear form has its solitons even where no Lax pair was found."""
        if len(self.setting.unknowns) > 1:
            with self.attempt("bilinear"):
                yield self.knows(bilinear=bilinear_system(self.setting))
            return
        for part in families.parts:
            with self.attempt("bilinear"):
                self.knows(bilinear=bilinear(self.setting, part))
            if (form := self.found.bilinear) is not None:
                yield self.knows()
                if not self.found.solutions:
                    yield from self.verified(solitons(self.setting, part.field, part, len(form.equations)))
                return

    def verified(self, candidates: Iterable[Particular]) -> Iterator[Results]:
        system = self.setting.equations.system
        with self.attempt("solutions"):
            for new in candidates:
                if new in self.found.solutions:
                    continue
                if solution_holds(system, new.values, new.constraints):
                    yield self.knows(solutions=(*self.found.solutions, new))


def _functions(families: Families) -> tuple[str, ...]:
    setting = families.setting
    names = [setting.fresh(name) for name in ("phi", "psi", "theta", "tau", "tau1", "tau2")]
    unknowns = [*setting.unknowns, setting.potential(setting.unknowns[0])]
    names += [*unknowns, *map(setting.partner, unknowns)]
    for family in (*families.poles, *families.zeros):
        names += family.invariant.names
        names += [s.base for e in family.singular.values() for s in e.symbols() if s.depends]
    own = setting.equations.system.names
    return tuple(name for name in dict.fromkeys(names) if name not in own and not name.startswith(hidden("")))


def _particular(families: Families) -> Iterator[Iterator[Particular]]:
    """The searches for fronts and pulses. Those for all values of the parameters come first."""
    setting = families.setting
    patterns = [tuple(f.poles.items()) for f in families.poles if not f.logs for _ in range(1 + f.algebraic)]
    shapes = [(dict(p), False) for p in dict.fromkeys(patterns)]
    shapes += [
        (dict(p), True) for p in dict.fromkeys(patterns) if patterns.count(p) > 1 and any(n % 2 for _, n in p)
    ]
    for poles, pulse in shapes:
        yield waves.travelling(setting, poles, pulse)
    for part in families.parts:
        yield waves.collisions(setting, part)
    for poles, pulse in shapes:
        yield waves.travelling(setting, poles, pulse, families.assumed)
