"""The stage that looks for subequations and closed-form solutions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from msgspec.structs import replace

from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.analysis.parameters import exposed
from painleve_lsp.analysis.reading import Equations, Unreadable, read
from painleve_lsp.analysis.solutions import listing, operators, symbolic_powers
from painleve_lsp.analysis.solutions.scalar import ScalarSearch
from painleve_lsp.analysis.solutions.searches import Maker, Search, further_searches, main_search
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.shares import Shares
from painleve_lsp.analysis.solutions.travelling_wave import NoSearch, is_autonomous, travelling, unreduced
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results
from painleve_lsp.results.solutions import Coverage, Omission, SingularPart, Solutions


def run(system: System) -> Iterator[Results]:
    """Yields all that is known after each find, and last with the coverage of the search.

    1. Reduce the block to ODEs (`travelling`).
    2. Solve these by subequations, or if they are several by truncations (`main_search`).
    3. Solve for other functions of the unknowns, and in other variables (`further_searches`).
    4. List each solution once, with the gaps of all the searches (`listing`).
    """
    shares, found = Shares.starting_now(system.options), Solutions()
    try:
        with shares.step():
            parameters, powers = symbolic_powers.named(exposed(system))
            equations = read(parameters.system)
            block = unreduced(system, parameters, equations)
            setting = travelling(block, equations) if is_autonomous(block) else block
            setting = symbolic_powers.for_power(setting, powers) if powers else setting
            found = Solutions(wave=setting.wave)
            main = main_search(setting, shares)
    except NoSearch as refusal:
        yield Results(solutions=replace(found, obstacle=refusal.obstacle))
        return
    except Unreadable:
        yield Results(solutions=replace(found, obstacle="not-rational"))
        return
    except GaveUp:
        yield Results(solutions=replace(found, obstacle="too-large"))
        return
    if found.wave:
        yield Results(solutions=found)

    progress = _Progress(found)
    yield from progress.of(main)
    coverage = main.coverage()
    rest = Shares.starting_now(system.options)
    try:
        with rest.overtime():
            for make in () if powers else further_searches(block, setting, main, equations):
                yield from progress.further(make, rest.portion(2 / 3))
    except GaveUp:
        progress.omissions.append(Omission("other-unknown"))
    yield Results(
        solutions=progress.finished(coverage, block, _singular_parts(main, equations, shares, progress))
    )


@dataclass
class _Progress:
    found: Solutions
    searches: list[Search] = field(default_factory=list)
    omissions: list[Omission] = field(default_factory=list)

    def of(self, search: Search) -> Iterator[Results]:
        log_step(type(search).__name__, search.setting.polynomials, unknowns=len(search.setting.unknowns))
        self.searches.append(search)
        for _ in search.run():
            if (latest := self._listed()) != self.found:
                self.found = latest
                yield Results(solutions=latest)

    def further(self, make: Maker, shares: Shares) -> Iterator[Results]:
        """Its solutions lie outside the main search's class, so its gaps do not bear on completeness."""
        try:
            if shares.spent():
                raise GaveUp("the work allowed")
            with shares.step():
                search = make(shares)
        except NoSearch:
            return
        except GaveUp:
            self.omissions.append(Omission("other-unknown"))
            return
        yield from self.of(search)
        self.omissions += listing.asides(search.coverage())

    def _listed(self) -> Solutions:
        return replace(
            self.found,
            subequations=listing.subequations(s for search in self.searches for s in search.subequations),
            solutions=listing.solutions(s for search in self.searches for s in search.solutions),
        )

    def finished(self, coverage: Coverage, block: Setting, parts: tuple[SingularPart, ...]) -> Solutions:
        found = self._listed()
        solutions, reflections = listing.up_to_reflections(block, found.solutions)
        complex_ = [Omission("chirp")] if block.system.conjugates else []
        omissions = tuple(dict.fromkeys((*coverage.omissions, *complex_, *self.omissions)))
        coverage = replace(coverage, omissions=omissions, reflections=reflections)
        return replace(found, solutions=solutions, coverage=coverage, singular_parts=parts)


def _singular_parts(
    search: Search, equations: Equations, shares: Shares, progress: _Progress
) -> tuple[SingularPart, ...]:
    setting = search.setting
    try:
        with shares.step():
            if isinstance(search, ScalarSearch) and not setting.changes:
                found = operators.of_places(setting, search.poles)
            elif setting.wave or setting.phases or setting.changes or not is_autonomous(setting):
                return ()
            else:
                found = operators.of_system(setting, equations)
            return tuple({(*part.values.values(), *part.where): part for part in found}.values())
    except GaveUp:
        progress.omissions.append(Omission("singular-parts"))
        return ()
