"""Split a polynomial system into irreducible components, each given by a generic point.

Wang's method solves any system, and is the faster on sparse ones. On dense ones its remainders swell,
where a Gröbner basis does not. So a branch with numerical coefficients that Wang's method does not finish
at once is given to both in turns, which are counted in work, and the first to finish decides.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable, Sequence
from typing import TypeAlias

from painleve_lsp.algebra import limits, work
from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.field import Element, Field
from painleve_lsp.algebra.ring import Symbol
from painleve_lsp.algebra.steps import log_step
from painleve_lsp.algebra.systems.numerical import NumericalSystem, is_numerical
from painleve_lsp.algebra.systems.wang import Branch, Splitter, points

_Task: TypeAlias = Branch | Component

_FIRST_TURN = 20_000


def solve(
    field: Field,
    equations: Iterable[Element],
    unknowns: Sequence[Symbol],
    nonzero: Iterable[Element] = (),
    *,
    ordered: bool = False,
    assumed: list[Element] | None = None,
) -> list[Component]:
    """The components on which no element of `nonzero` vanishes identically, none inside another.

    Earlier unknowns are solved for by preference, or strictly if `ordered`. The factors that hold no
    unknown and were taken to be nonzero are appended to `assumed`.

    A plane, and two conjugate lines:

    >>> from painleve_lsp.algebra.ring import Ring
    >>> K = Field(Ring(["x"]))
    >>> a, b, c = map(K.symbol, "abc")
    >>> [k.equations for k in solve(K, [a * (b - a), a * (c**2 - 2)], (a + b + c).symbols())]
    [[a], [c^2 - 2, a - b]]
    """
    splitter = Splitter(list(unknowns), ordered, [] if assumed is None else assumed)
    given = [field(e).numerator() for e in nonzero]
    if not all(given):
        return []
    system = [field(e) for e in equations if e]
    if len(system) == len(unknowns) == 1 and system[0].degree(unknowns[0]) and not field.roots:
        splitter.factors(system[0].coefficients(unknowns[0])[-1])
        return points(
            field, unknowns, Branch([], frozenset(), ((unknowns[0], system[0].numerator()),), tuple(given))
        )
    if len(system) > 2:
        log_step("polynomial system", system, equations=len(system), unknowns=len(unknowns))
    known = {f for e in given for f in splitter.factors(e, record=False)}
    start = Branch(system, frozenset(known), (), tuple(given))
    found = _Search(field, unknowns, splitter).components(start)
    kept: list[Component] = []
    for component in sorted(found, key=lambda c: -len(c.free)):
        if not any(_is_known_to_contain(other, component) for other in kept):
            kept.append(component)
    return kept


def _is_known_to_contain(wide: Component, narrow: Component) -> bool:
    """A component that is kept although another contains it repeats solutions, and loses none."""
    try:
        return wide.contains(narrow)
    except GaveUp:
        return False


class _Search:
    """Depth first. A stack holds the open branches and the components that they gave, the next on top."""

    def __init__(self, field: Field, unknowns: Sequence[Symbol], splitter: Splitter) -> None:
        self.field = field
        self.unknowns = unknowns
        self.splitter = splitter
        self.tries_bases = True

    def components(self, start: Branch) -> list[Component]:
        stack: list[_Task] = [start]
        found = []
        while stack:
            task = stack.pop()
            if isinstance(task, Component):
                found.append(task)
            elif self.tries_bases and is_numerical(self.field, task, self.unknowns):
                stack += reversed(self._race(task))
            else:
                stack += reversed(self._step(task))
        return found

    def _step(self, branch: Branch) -> Sequence[_Task]:
        return self.splitter.split(branch) if branch.equations else points(self.field, self.unknowns, branch)

    def _race(self, branch: Branch) -> Sequence[_Task]:
        """Tasks that replace the branch, and are nearer to the end."""
        finished: list[Component] = []
        stack: list[_Task] = [branch]
        turn = _FIRST_TURN
        self._eliminate(stack, finished, turn)
        if not stack:
            return finished

        system = NumericalSystem(self.field, branch, self.unknowns)
        log_step("Gröbner basis", branch.equations, unknowns=len(system.unknowns))
        basis, is_square = system.steps(), len(branch.equations) == len(system.unknowns)
        while stack:
            has_ended, simpler = _advance(basis, 2 * turn if is_square else turn // 2)
            if simpler is not None:
                return [task for part in simpler for task in self._step(part)]
            turn *= 2
            self.tries_bases = turn <= limits.BASIS_WORK.most
            if has_ended or not self.tries_bases:
                break
            self._eliminate(stack, finished, turn)
        return self._step(branch) if stack and stack[-1] is branch else [*finished, *reversed(stack)]

    def _eliminate(self, stack: list[_Task], finished: list[Component], units: int) -> None:
        """A turn of Wang's method. A step that does not fit stays on the stack."""
        try:
            with work.at_most(units):
                while stack:
                    if isinstance(task := stack[-1], Component):
                        finished.append(task)
                        stack.pop()
                    else:
                        stack[-1:] = reversed(self._step(task))
        except GaveUp:
            work.spend(0)  # raises if it is the caller's allowance that has run out


def _advance(
    steps: Generator[None, None, list[Branch] | None], units: int
) -> tuple[bool, list[Branch] | None]:
    """A turn of the Gröbner basis: whether it has ended, and with what."""
    end = work.used() + units
    try:
        while work.used() < end:
            next(steps)
    except StopIteration as stop:
        return True, stop.value
    except GaveUp:
        work.spend(0)
        return True, None
    return False, None
