"""Which searches a block gets, and in which order."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Protocol

from painleve_lsp.analysis.reading import Equations
from painleve_lsp.analysis.solutions import substitutions
from painleve_lsp.analysis.solutions.angles import AngleSearch
from painleve_lsp.analysis.solutions.classical import ClassicalSearch
from painleve_lsp.analysis.solutions.level_sets import first_order_equation
from painleve_lsp.analysis.solutions.pull_back import autonomous_forms
from painleve_lsp.analysis.solutions.scalar import ScalarSearch
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.shares import Shares
from painleve_lsp.analysis.solutions.travelling_wave import NoSearch, chirped, is_autonomous
from painleve_lsp.analysis.solutions.truncations import TruncationSearch
from painleve_lsp.results.solutions import Coverage, Solution, Subequation

# The highest order of derivative that eliminating an unknown may bring in: in a system, and in one equation.
_ELIMINATION, _SCALAR_ELIMINATION = 3, 2
# With more parameters than this, the equations at which an assumption on them fails are not solved.
_FEW_PARAMETERS = 4


class Search(Protocol):
    setting: Setting

    @property
    def subequations(self) -> list[Subequation]: ...

    @property
    def solutions(self) -> list[Solution]: ...

    def run(self) -> Iterator[None]:
        """Yields whenever there is more to show."""

    def coverage(self) -> Coverage: ...


# What makes a search from its share of work. It may raise NoSearch and GaveUp.
Maker = Callable[[Shares], Search]


def main_search(setting: Setting, shares: Shares) -> Search:
    """The search whose coverage is the block's. Raises NoSearch."""
    if not is_autonomous(setting):
        return ClassicalSearch(setting, shares.portion(1 / 2))
    if not setting.is_scalar:
        return TruncationSearch(substitutions.eliminated(setting, _ELIMINATION), shares.portion(1 / 2))
    if setting.is_linear and not setting.changes:
        raise NoSearch("linear")
    search = ScalarSearch(setting, shares)
    for other in () if search.poles else substitutions.powers(setting):
        if (wider := ScalarSearch(other, shares)).poles:
            return wider
    return search


def further_searches(block: Setting, setting: Setting, main: Search, equations: Equations) -> Iterator[Maker]:
    """For what the main search does not cover: other functions of the unknowns, and other variables.

    `setting` has the ODEs of the `block`. The list depends on what the searches before it have found.
    """

    def of(other: Setting) -> Maker:
        return lambda shares: main_search(other, shares)

    if setting.phases:
        yield from map(of, _chirped(block))
    if setting.is_scalar and setting.arbitrary and main.coverage().unfinished:
        yield of(substitutions.without_constants(setting))
    if not is_autonomous(setting):
        yield from map(of, autonomous_forms(setting))
        return
    if setting.is_scalar:
        for tangent in substitutions.tangents(setting):
            yield partial(AngleSearch, tangent)
        if slope := substitutions.slope(setting):
            yield of(slope)
        has_no_poles = isinstance(main, ScalarSearch) and not main.poles
        for power in islice(substitutions.powers(setting), has_no_poles):
            yield partial(ScalarSearch, power)
    elif scalar := substitutions.scalar_equation(setting, _SCALAR_ELIMINATION):
        yield of(scalar)
    elif len(block.system.variables) == 1 and not block.system.conjugates:
        yield lambda shares: main_search(first_order_equation(block, equations), shares)
    if isinstance(main, ScalarSearch) and main.setting is setting and main.coverage().unfinished:
        yield from map(of, filter(None, (substitutions.specialised(setting, f) for f in main.resonances)))
    if not main.coverage().complete and not any(
        s.kind == "elliptic" and not s.constraints for s in main.solutions
    ):
        yield from map(of, autonomous_forms(setting))
    declared = {
        f
        for value in (*equations.nonzero, *(e.denominator() for e in equations.relations))
        for f, _ in value.factors()
    }
    for factor in [f for f in setting.nonzero if f not in declared]:
        if len(setting.parameters) > _FEW_PARAMETERS and {*factor.symbols()} <= {*setting.parameters}:
            continue  # the statement of completeness names it
        special = substitutions.specialised(setting, factor)
        if special and any(s.orders for p in special.polynomials for s in p.symbols()):
            yield of(special.derived(is_degenerate=True))


def _chirped(block: Setting) -> list[Setting]:
    """One equation for the squared modulus, if a conservation law gives the current; and else two.

    The waves that vanish at infinity carry no current there, and are far cheaper to find on their own.
    """
    try:
        setting = chirped(block)
    except NoSearch:
        return []
    scalar = substitutions.scalar_equation(setting, _SCALAR_ELIMINATION)
    if scalar is None or scalar.unknowns[0].name not in scalar.phases:
        return [setting]
    return [substitutions.without_constants(scalar), scalar] if scalar.arbitrary else [scalar]
