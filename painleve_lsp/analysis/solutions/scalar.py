"""The search for one ODE: which sets of Laurent series are tried, and how complete the outcome is."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from math import perm, prod

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.analysis.solutions import one_pole
from painleve_lsp.analysis.solutions.catalogue import Catalogue
from painleve_lsp.analysis.solutions.locus import everywhere
from painleve_lsp.analysis.solutions.modular import is_irreducible
from painleve_lsp.analysis.solutions.places import EARLY_INDEX, EXPONENTIAL, POLE, POLYNOMIAL, Place, Places
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.shares import Shares
from painleve_lsp.analysis.solutions.subequations import Selection, conjugates, selections
from painleve_lsp.results.solutions import Coverage, Gap, Omission, Solution, Subequation

# Without `option degree`: for distinct series, and for those of one family or with an entire part.
_DEGREE, _DEGREE_WITH_REPEATS = 8, 4
_SERIES_WITH_PARAMETERS = 3
_SMALL_EXTENSION = 8

Counts = dict[Place, int]


class ScalarSearch:
    def __init__(self, setting: Setting, shares: Shares) -> None:
        self.setting, self.shares = setting, shares
        self.catalogue = Catalogue(setting, shares)
        self.jets = setting.jets(setting.unknowns[0])
        self.finder = Places(everywhere(setting.field), setting.polynomials[0], self.jets, "a")
        wanted = setting.system.options.degree
        self.degree, self.repeats = wanted or _DEGREE, wanted or _DEGREE_WITH_REPEATS
        self.poles = [place for order in self.finder.orders() for place in self.finder.of_order(order, POLE)]
        setting.assume(self.finder.assumed)
        self.places: list[Place] = []
        # The degree of a subequation that every series of the place obeys, whatever the parameters.
        self._exhausted: dict[Place, int] = {}
        self._exhausted_where: list[tuple[Place, int, Element]] = []
        self._too_high: list[Counts] = []
        self._elliptic_possible = False

    @property
    def subequations(self) -> list[Subequation]:
        return [found for entry in self.catalogue.entries for found in entry.subequations]

    @property
    def solutions(self) -> list[Solution]:
        return [found for entry in self.catalogue.entries for found in entry.solutions]

    @property
    def resonances(self) -> list[Element]:
        """The conditions on the parameters at which a closed form fails because its series changes."""
        own = {*self.setting.parameters}
        drafts = (draft for entry in self.catalogue.entries for draft in entry.drafts)
        factors = (
            f
            for draft in drafts
            for part in draft.values.values()
            for e in part
            for f in self.setting.doubtful(e)
        )
        return list(dict.fromkeys(self.setting.field(f) for f in factors if {*f.symbols()} <= own))

    def run(self) -> Iterator[None]:
        """Yields whenever there is more to show."""
        if len(self.jets) == 2:
            whole = yield from self._itself()
            if whole and not self.setting.adjustable:
                self._elliptic_possible = True
                return
        try:
            with self.shares.step():
                self.places = [place for place in self.poles if self._viable(place)]
                self.places += [place for place in self._ends() if self._viable(place)]
        except GaveUp:
            self.finder.unresolved = True
        for counts in (*sorted(self._choices(), key=_cost), *self._special_indices()):
            if self._needless(counts):
                continue
            if self.shares.spent():
                self.catalogue.unfinished.add(_degree(counts))
                continue
            yield from self._tried(counts)

    def _itself(self) -> Generator[None, None, bool]:
        """A first-order equation is its own subequation. Returns whether it has no other factor."""
        (u, y), whole = self.jets, True
        for factor, _ in self.setting.polynomials[0].factors():
            if not factor.degree(y):
                continue
            top = factor.coefficients(y)[-1]
            if top.degree(u):
                continue  # u' is infinite at a finite u, so the solutions are branched
            self.setting.assume([top])
            if not is_irreducible(factor / top, u, y):
                whole = False
            else:
                self.degree = max(self.degree, factor.degree(y))
                yield from self.catalogue.add(everywhere(self.setting.field), factor / top)
        return whole

    def _ends(self) -> Iterator[Place]:
        """How a solution with an entire part can grow. Clunie's lemma is that mostly it cannot."""
        for order in range(1, self.repeats + 1):
            yield from (place for place in self.finder.of_order(order, EXPONENTIAL) if place.primitive)
        for order in self.finder.orders():
            yield from self.finder.of_order(order, POLYNOMIAL)

    def _viable(self, place: Place) -> bool:
        """False if the series has a logarithm whatever the constants."""
        variable = {*self.setting.adjustable, *place.free}
        conditions = (place.point.named(c) for c in place.conditions(EARLY_INDEX))
        fixed = (c for c in conditions if not (place.point.triangle and self.setting.adjustable))
        return all(
            any(f not in self.setting.nonzero and variable & {*f.symbols()} for f, _ in c.factors())
            for c in fixed
        )

    def _choices(self) -> list[Counts]:
        """How many series to take from each place. There are two ends, or one if x has no period."""
        found: list[Counts] = [{}]
        for place in self.places:
            most = self.degree // place.order + 1 if place.free else conjugates(place)
            longer = [{**counts, place: n} for counts in found for n in range(1, most + 1)]
            longer = [counts for counts in longer if _ends(counts) <= 2]
            self._too_high += [counts for counts in longer if not self._within(counts)]
            found += [counts for counts in longer if self._within(counts)]
            found.sort(key=_cost)
            self.catalogue.unfinished.update(map(_degree, found[limits.SERIES_CHOICES.most :]))
            del found[limits.SERIES_CHOICES.most :]
        return [counts for counts in found if counts]

    def _special_indices(self) -> Iterator[Counts]:
        """One pole, or two simple ones, at the parameters for which a small integer is an index."""
        for place in self.places if self.setting.adjustable else ():
            if place.parametric and place.shift == POLE and place.order <= self.degree:
                implicit = place.implicit(min(place.order * (place.order + 1) + 2, EARLY_INDEX))
                yield from ({implicit: n} for n in (1, 2) if n == 1 or n * place.order == 2 <= self.degree)

    def _within(self, counts: Counts) -> bool:
        plain = all(place.shift == POLE and n <= conjugates(place) for place, n in counts.items())
        if plain or self.setting.system.options.degree:
            return _degree(counts) <= self.degree
        few = sum(counts.values()) <= _SERIES_WITH_PARAMETERS or len(self.setting.adjustable) < 2
        return few and _degree(counts) <= self.repeats

    def _needless(self, counts: Counts) -> bool:
        """Whether one of the series is known to lie on a curve, of which this one would be a multiple."""
        lowest = min((self._exhausted[p] for p in counts if p in self._exhausted), default=None)
        fixed = not self.setting.adjustable and not any(place.free for place in counts)
        return lowest is not None and (fixed or lowest < _degree(counts))

    def _tried(self, counts: Counts) -> Iterator[None]:
        log_step("subequation", degree=_degree(counts), series=sum(counts.values()))
        avoided = [
            e for place, degree, e in self._exhausted_where if place in counts and degree < _degree(counts)
        ]
        try:
            with self.shares.step():
                chosen = list(selections(self.setting, counts, avoided))
                self._elliptic_possible |= any(s.elliptic_constraints() is not None for s in chosen)
        except GaveUp:
            self.catalogue.unfinished.add(_degree(counts))
            return
        if sum(counts.values()) == 1 and all(p.shift == POLE and p.order > 2 for p in counts):
            chosen = [truncation for selection in chosen for truncation in one_pole.truncations(selection)]
        for selection in chosen:
            found: list[tuple[Component, Element]] = []
            if not self._collected(selection, found):
                self.catalogue.unfinished.add(selection.degree)
                if not isinstance(selection, one_pole.OnePole) and (
                    criterion := selection.elliptic_constraints()
                ):
                    self._collected(selection, found, criterion)
            for point, curve in found:
                yield from self.catalogue.add(point, curve)

    def _collected(
        self, selection: Selection, found: list[tuple[Component, Element]], given: Sequence[Element] = ()
    ) -> bool:
        """Add the selection's curves to `found`. Returns whether that ended in time."""
        if self.shares.spent():
            return False
        with suppress(GaveUp), self.shares.step(1 / 2 if given else 1):
            for point, curve in selection.subequations(given):
                found.append((point, curve))
                self._note(selection, point, curve)
                # The formula for a curve may fail on a part of its set, which then needs its own.
                for factor in self.setting.doubtful(point.named(curve)):
                    found += selection.subequations([*point.triangle.values(), factor])
            return True
        return False

    def _note(self, selection: Selection, point: Component, curve: Element) -> None:
        """Record the places whose series all lie on the curve: always, or under one constraint."""
        arbitrary = {s for member in selection.members for s in member.free}
        fixed = [point.triangle[s] for s in self.setting.adjustable if s in point.triangle]
        surplus = len(fixed) - sum(s in point.free for s in selection.point.triangle)
        if any(e.degree(s) for e in fixed for s in arbitrary):
            return
        shown = arbitrary.intersection(point.free, curve.symbols())
        for member in selection.members:
            if len(member.free) == 1 and member.free[0] in point.triangle:
                varies = any(s in shown for s in point.triangle[member.free[0]].symbols())
            else:
                varies = shown.issuperset(member.free)
            if varies and surplus <= 0:
                self._exhausted.setdefault(member.place, selection.degree)
            elif varies and len(fixed) == 1 and {*fixed[0].symbols()} <= {*self.setting.adjustable}:
                self._exhausted_where.append((member.place, selection.degree, fixed[0]))

    def coverage(self) -> Coverage:
        """Eremenko's argument, as in Conte, Ng and Wu, Meromorphic solutions of differential equations, 2.3.

        With one term of top degree, a transcendental meromorphic solution has infinitely many poles.
        Two of them share a series if these are finitely many, so the solution is periodic and is
        elliptic or rational in one exponential. A family that lies on a subequation needs no argument.
        """
        catalogue, finder = self.catalogue, self.finder
        open_ = [place for place in self.places if place not in self._exhausted]
        skipped = [counts for counts in self._too_high if not self._needless(counts)]
        top = max(map(sum, finder.terms))
        # The meromorphic solutions of a first-order equation are all of these kinds (Briot and Bouquet).
        exempt = len(self.jets) == 2 and all(place.shift == POLE for place in self.places)
        gaps: dict[Gap, bool] = {
            "free-coefficients": any(place.free for place in open_),
            "top-degree": sum(sum(m) == top for m in finder.terms) > 1 and not exempt,
            "parametric": finder.parametric or any(place.parametric for place in self.places),
            "unresolved": finder.unresolved,
            "degree": any(not any(place.free for place in counts) for counts in skipped),
            "change": bool(self.setting.changes),
        }
        omissions = (*(Omission(gap) for gap, holds in gaps.items() if holds), *self.setting.omissions)
        found = Coverage(self.degree, omissions).gaps
        self.setting.assume(() if found else finder.assumed)  # what ruled out an entire part
        settled = not catalogue.unfinished and not {
            "free-coefficients",
            "parametric",
            "unresolved",
            "degree",
        } & {*found}
        return Coverage(
            min([self.degree, *(_degree(counts) - 1 for counts in skipped)]),
            omissions,
            tuple(sorted(catalogue.unfinished)),
            self.setting.assumptions,
            bool(self.poles) and settled and not self._elliptic_possible,
        )


def _degree(counts: Counts) -> int:
    return sum(place.order * n for place, n in counts.items())


def _ends(counts: Counts) -> int:
    return sum(n * {POLE: 0, EXPONENTIAL: 1, POLYNOMIAL: 2}[place.shift] for place, n in counts.items())


def _cost(counts: Counts) -> tuple[bool, int, int]:
    """By degree, but for the sets that need a large splitting field, which come last."""
    parts = ((conjugates(p), n) for p, n in counts.items() if p.free or n < conjugates(p))
    extension = prod(perm(size, min(n, size)) for size, n in parts)
    return extension > _SMALL_EXTENSION, _degree(counts), sum(counts.values())
