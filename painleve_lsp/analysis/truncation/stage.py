"""The singular manifold method for one system, with the cheap and the most wanted results first."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, TypeAlias

from msgspec import structs

from painleve_lsp.algebra.jets import unruled
from painleve_lsp.algebra.ring import TooLarge
from painleve_lsp.analysis.claims.verify import solution_holds
from painleve_lsp.analysis.reading import Unreadable, read
from painleve_lsp.analysis.truncation import manifold, vacuum, waves
from painleve_lsp.analysis.truncation.families import Families, survey
from painleve_lsp.analysis.truncation.search import described, find_pair, potential
from painleve_lsp.analysis.truncation.setting import Setting, hidden
from painleve_lsp.analysis.truncation.solitons import solitons
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results
from painleve_lsp.results.truncation import Particular, Truncation

# New values for some fields of the Truncation.
News: TypeAlias = dict[str, Any]


def run(system: System) -> Iterator[Results]:
    try:
        setting = Setting(read(system))
    except Unreadable:
        return
    found = Truncation()
    try:
        for news in _steps(survey(setting)):
            found = structs.replace(found, **news)
            yield Results(truncation=found)
    except TooLarge:
        search = "limit" if found.search == "pending" else found.search
        yield Results(truncation=structs.replace(found, search=search))


def _steps(families: Families) -> Iterator[News]:
    setting, every = families.setting, [*families.poles, *families.zeros]
    results = [family.result() for family in every]
    invariants = every[0].invariant.result() if every else None
    yield {
        "functions": _functions(families),
        "tau": setting.fresh("tau"),
        "psi": setting.fresh("psi"),
        "invariants": invariants,
        "families": tuple(results),
        "untruncated": families.untruncated,
    }
    results = [structs.replace(result, wtc=family.wtc()) for result, family in zip(results, every)]
    yield {"families": tuple(results)}

    linear = next(filter(None, (vacuum.linearisation(setting, part) for part in families.parts)), None)
    linearised = setting.equations.linear or (linear is not None and len(setting.unknowns) == 1)
    pair, search = (None, "linear") if linearised else find_pair(families)
    pairs = () if pair is None else (described(families, pair),)
    yield {"linearisation": linear, "lax_pairs": pairs, "search": search}

    for n, family in enumerate(every):
        if family.principal or n == 0:
            results[n] = structs.replace(results[n], manifold=manifold.of_family(family))
            yield {"families": tuple(results)}
    if search == "not-found":
        yield {"potential": potential(families)}
    forms = ((part, vacuum.bilinear(setting, part)) for part in families.parts)
    part, form = next(((part, form) for part, form in forms if form), (None, None))
    yield {"bilinear": form}

    solutions: list[Particular] = []
    if pair is not None:
        candidates = solitons(setting, unruled(pair.field), pair.part, len(pair.link.taus))
        yield from _verified(setting, candidates, solutions)
    if not solutions and part and form:
        yield from _verified(setting, solitons(setting, part.field, part, len(form.equations)), solutions)
    if not solutions and setting.autonomous and not setting.equations.system.conjugates:
        yield from _verified(setting, _particular(families), solutions)
    yield {"complete": True}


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


def _verified(setting: Setting, candidates: Iterable[Particular], kept: list[Particular]) -> Iterator[News]:
    with suppress(TooLarge):
        for found in candidates:
            if found not in kept and solution_holds(
                setting.equations.system, found.values, found.constraints
            ):
                kept.append(found)
                yield {"solutions": tuple(kept)}


def _particular(families: Families) -> Iterator[Particular]:
    """Those for all values of the parameters come first."""
    setting = families.setting
    patterns = [tuple(f.poles.items()) for f in families.poles if not f.logs for _ in range(1 + f.algebraic)]
    shapes = [(dict(p), False) for p in dict.fromkeys(patterns)]
    shapes += [
        (dict(p), True) for p in dict.fromkeys(patterns) if patterns.count(p) > 1 and any(n % 2 for _, n in p)
    ]
    for poles, pulse in shapes:
        yield from waves.travelling(setting, poles, pulse)
    for part in families.parts:
        yield from waves.collisions(setting, part)
    for poles, pulse in shapes:
        yield from waves.travelling(setting, poles, pulse, families.assumed)
