"""The coefficients that confinement selects (Conte and Musette, The Painlevé handbook, 7.3.1).

An unconfined orbit can change its course only if a leading coefficient vanishes: that of a denominator,
or of the numerator of an infinite iterate. Each such condition is imposed in turn, the earliest first,
and the narrower map is examined afresh. Confinement alone does not suffice, so the degrees judge each case.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from heapq import heappop, heappush
from itertools import count, islice

from flint import fmpq_poly

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.ring import TooLarge
from painleve_lsp.algebra.text import factored, power_text, text
from painleve_lsp.analysis.discrete.confinement import Followed, described, follow
from painleve_lsp.analysis.discrete.growth import growth
from painleve_lsp.analysis.discrete.orbit import Entry, symbolic
from painleve_lsp.analysis.discrete.setting import Rule, Setting, Unsolved
from painleve_lsp.results.discrete import Selected

_MAX_SETTINGS = 60
_MAX_CONDITION_TERMS = 60
# A case is told from a false one well before the degree at which the generic map is given up.
_MAX_DEGREE = 2500


class Selection:
    """`depth` is the number of iterations within which every condition was tried.

    `unsolved` tells whether some condition on sequences could not be imposed.
    """

    def __init__(self, generic: Setting) -> None:
        self.generic = generic
        self.depth = 2 * len(generic.recurrence.state) + 2
        self.unsolved = False
        self._passing: list[tuple[Setting, Selected]] = []
        self._rejected: list[tuple[Setting, Selected]] = []
        self._queue: list[tuple[int, int, Setting]] = []
        self._seen: set[tuple[str, ...]] = set()
        self._serial = count()

    @property
    def cases(self) -> tuple[Selected, ...]:
        return _widest(self._passing)

    @property
    def rejected(self) -> tuple[Selected, ...]:
        return _widest(self._rejected)

    def search(self, followed: list[Followed]) -> Iterator[None]:
        """Pauses after each case that it finds."""
        self._branch(self.generic, followed, 0)
        for _ in range(_MAX_SETTINGS):
            while self._queue and any(_contains(case, self._queue[0][2]) for case, _ in self._passing):
                heappop(self._queue)
            if not self._queue:
                return
            reached, _, setting = heappop(self._queue)
            try:
                if self._examine(setting, reached):
                    yield None
            except ZeroDivisionError:
                continue
            except TooLarge:
                self.depth = min(self.depth, reached - 1)
        self.depth = min([self.depth, *(reached - 1 for reached, _, _ in self._queue)])

    def _examine(self, setting: Setting, reached: int) -> bool:
        if is_degenerate(setting):
            return False
        followed = list(follow(setting))
        if any(f.outcome == "unconfined" for f in followed):
            # A linearisable map has such singularities too, and then its degrees stay small.
            if growth(setting, _MAX_DEGREE // 16).kind not in ("bounded", "polynomial"):
                self._branch(setting, followed, reached)
                return False
        found = growth(setting, _MAX_DEGREE)
        patterns = tuple(described(setting, f) for f in followed)
        case = Selected(tuple(map(text, setting.constraints)), found, patterns, _values(setting))
        passes = found.kind in ("bounded", "polynomial")
        (self._passing if passes else self._rejected).append((setting, case))
        return passes

    def _branch(self, setting: Setting, followed: list[Followed], reached: int) -> None:
        entry = next((f.entry for f in followed if f.outcome == "unconfined"), None)
        for time, conditions in self._conditions(setting, entry) if entry else ():
            try:
                for narrower in setting.imposing(conditions):
                    if (key := tuple(sorted(map(str, narrower.constraints)))) not in self._seen:
                        self._seen.add(key)
                        heappush(self._queue, (max(time, reached), next(self._serial), narrower))
            except Unsolved:
                self.unsolved = True
            except ZeroDivisionError:
                continue

    def _conditions(self, setting: Setting, entry: Entry) -> Iterator[tuple[int, list[Element]]]:
        """Each must hold for all initial data, and on every conjugate of the hypersurface."""
        new_roots = entry.value.field.roots[len(setting.field.roots) :]
        arbitrary = [*setting.recurrence.state, *(root.symbol for root in new_roots)]
        time, seen = 0, set()
        try:
            for step, point, images in islice(symbolic(setting, entry), self.depth):
                for function, image in zip(step.factored, images):
                    critical = (f for f, k in function.powers.items() if k < 0 or image.start < 0)
                    leads = (point.factor(function, f)[0] for f in critical)
                    for factor in (f for lead in leads for f, _ in lead.factors() if f not in seen):
                        seen.add(factor)
                        conditions = [setting.field(c) for c in factor.terms(arbitrary).values()]
                        if min(len(c.num) for c in conditions) > _MAX_CONDITION_TERMS:
                            self.depth = min(self.depth, time)
                        elif all(c.rational() is None for c in conditions):
                            yield time + 1, conditions
                time += 1
        except (TooLarge, RecursionError):
            self.depth = min(self.depth, time)


def is_degenerate(setting: Setting) -> bool:
    """Whether the map is linear, undefined or not dominant, or an assumption fails."""
    try:
        steps = setting.forward
        if not all(map(setting.at, setting.recurrence.nonzero)) or all(step.linear for step in steps):
            return True
        return not all(step.jacobian.unit for step in steps)
    except ZeroDivisionError:
        return True


def _contains(wide: Setting, narrow: Setting) -> bool:
    with suppress(ZeroDivisionError):
        return not any(map(narrow.at, wide.constraints))
    return False


def _widest(found: list[tuple[Setting, Selected]]) -> tuple[Selected, ...]:
    return tuple(
        case
        for k, (setting, case) in enumerate(found)
        if not any(
            _contains(other, setting) and (j < k or not _contains(setting, other))
            for j, (other, _) in enumerate(found)
            if j != k
        )
    )


def _values(setting: Setting) -> dict[str, str]:
    """Empty unless the parameters are rational in the others, and the sequences have closed forms."""
    if setting.component.names:
        return {}
    values = {symbol.name: factored(value) for symbol, value in setting.component.values.items()}
    constants = (setting.field.ring.fresh(f"c{k}") for k in count(1))
    for name, rule in sorted(setting.rules.items()):
        if not (basis := _basis(setting, rule)):
            return {}
        values[name] = " + ".join("*".join([next(constants), *factors]) for factors in basis)
    return values


def _basis(setting: Setting, rule: Rule) -> list[list[str]]:
    """The solutions n^k r^n of a linear recurrence with constant coefficients and rational roots r."""
    recurrence, condition = setting.recurrence, rule.condition
    shifts, n = recurrence.shifts, recurrence.index.name
    poly = fmpq_poly()
    for symbol in condition.symbols():
        number = condition.partial(symbol).rational()
        if number is None or symbol not in shifts or shifts[symbol].name != shifts[rule.top].name:
            return []
        poly += fmpq_poly([0, 1]) ** (shifts[symbol].offset - setting.origin) * int(number)
    roots = sorted(poly.roots(), reverse=True)
    if sum(k for _, k in roots) < poly.degree() or len(condition.num) > len(condition.symbols()):
        return []
    return [
        [*([power_text(n, str(k)) if k > 1 else n] if k else []), *([] if r == 1 else [f"({r})^{n}"])]
        for r, times in roots
        for k in range(times)
    ]
