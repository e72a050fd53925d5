"""The coefficients that confinement selects (Conte and Musette, The Painlevé handbook, 7.3.1).

An unconfined orbit can change its course only if a leading coefficient vanishes: that of a denominator,
or of the numerator of an infinite iterate. Each such condition is imposed in turn, breadth first,
and the narrower map is examined afresh. Confinement alone does not suffice, so the degrees judge each case.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count, islice

from flint import fmpq_poly

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.text import factored, power_text, text
from painleve_lsp.analysis.discrete.confinement import Followed, described, follow
from painleve_lsp.analysis.discrete.growth import growth
from painleve_lsp.analysis.discrete.laurent import Laurent
from painleve_lsp.analysis.discrete.orbit import Entry, symbolic
from painleve_lsp.analysis.discrete.setting import Rule, Setting, Unsolved
from painleve_lsp.results.discrete import Selected

# A case is told from a false one well before the degree at which the generic map is given up.
_MAX_DEGREE = 2500
_SMALL_DEGREE = 150
# An orbit is followed beyond the usual depth while so many terms of its first series have sufficed.
_FEW_TERMS = 2


class Selection:
    """Conditions are taken from the first `depth` iterations; all were tried if the search is `complete`.

    `unsolved` tells whether some condition on sequences could not be imposed. Every condition must
    hold for all values of the symbols in `arbitrary`.
    """

    def __init__(self, generic: Setting, arbitrary: Sequence[Symbol]) -> None:
        self.generic = generic
        self.arbitrary = [*generic.recurrence.state, *arbitrary]
        self.depth = 2 * len(generic.recurrence.state) + 2
        self.complete = True
        self.unsolved = False
        self._passing: list[tuple[Setting, Selected]] = []
        self._rejected: list[tuple[Setting, Selected]] = []
        self._open: deque[tuple[Setting, Entry]] = deque()
        self._seen: set[tuple[str, ...]] = set()

    @property
    def cases(self) -> tuple[Selected, ...]:
        return _widest(self._passing)

    @property
    def rejected(self) -> tuple[Selected, ...]:
        return _widest(self._rejected)

    def search(self, followed: list[Followed]) -> Iterator[None]:
        """Pauses after each case that it finds."""
        self._open.extend([(self.generic, f.entry) for f in followed if f.outcome == "unconfined"][:1])
        while self._open:
            for setting in self._narrower(*self._open.popleft()):
                if len(self._seen) * max(len(followed), 4) > limits.ORBITS.most:
                    self.complete = False
                    return
                with self._guarded():
                    if self._examine(setting):
                        yield None

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except ZeroDivisionError:
            pass
        except Unsolved:
            self.unsolved, self.complete = True, False
        except (GaveUp, RecursionError):
            self.complete = False

    def _examine(self, setting: Setting) -> bool:
        if is_degenerate(setting):
            return False
        followed: list[Followed] = []
        for singularity in follow(setting, brief=True):
            followed.append(singularity)
            # A linearisable map has unconfined singularities too, and then its degrees stay small.
            if singularity.outcome == "unconfined" and not growth(setting, _SMALL_DEGREE).tame:
                self._open.append((setting, singularity.entry))
                return False
        found = growth(setting, _MAX_DEGREE)
        patterns = tuple(described(setting, f) for f in followed) if found.tame else ()
        case = Selected(tuple(map(text, setting.constraints)), found, patterns, _values(setting))
        (self._passing if found.tame else self._rejected).append((setting, case))
        return found.tame

    def _narrower(self, setting: Setting, entry: Entry) -> Iterator[Setting]:
        """Those not met before, and not within a case already found."""
        with self._guarded():
            for conditions in self._conditions(setting, entry):
                with self._guarded():
                    for narrower in setting.imposing(conditions):
                        key = tuple(sorted(map(str, narrower.constraints)))
                        if key not in self._seen and not any(
                            _contains(c, narrower) for c, _ in self._passing
                        ):
                            self._seen.add(key)
                            yield narrower

    def _conditions(self, setting: Setting, entry: Entry) -> Iterator[list[Element]]:
        """Each must hold for all initial data, and on every conjugate of the hypersurface."""
        new_roots = entry.value.field.roots_over(setting.field)
        arbitrary = [*self.arbitrary, *(root.symbol for root in new_roots)]
        seen = set()
        first: Sequence[Laurent] = ()
        for time, (step, point, images) in enumerate(islice(symbolic(setting, entry), 2 * self.depth), 1):
            first = first or [*point.coordinates, *images]
            leads = [
                point.factor(function, factor)[0]
                for function, image in zip(step.factored, images)
                for factor, power in function.powers.items()
                if power < 0 or image.start < 0
            ]
            for factor in (f for lead in leads for f, _ in lead.factors() if f not in seen):
                seen.add(factor)
                conditions = [setting.field(c) for c in factor.terms(arbitrary).values()]
                if min(len(c.num) for c in conditions) > limits.SEQUENCE_RULE_TERMS.most:
                    self.complete = False
                elif all(c.rational() is None for c in conditions):
                    yield conditions
            if time >= self.depth and any(series.computed > _FEW_TERMS for series in first):
                return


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
    with suppress(ZeroDivisionError, Unsolved):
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
        if number is None or symbol not in shifts or shifts[symbol].name != shifts[rule.last].name:
            return []
        poly += fmpq_poly([0, 1]) ** (shifts[symbol].offset - setting.origin) * int(number)
    roots = sorted(poly.roots(), reverse=True)
    if sum(k for _, k in roots) < poly.degree() or len(condition.num) > len(condition.symbols()):
        return []
    return [
        [*([power_text(n, k)] if k else []), *([] if r == 1 else [f"({r})^{n}"])]
        for r, times in roots
        for k in range(times)
    ]
