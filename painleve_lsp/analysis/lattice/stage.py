"""The test of a lattice: degree growth, Laurent series carried from site to site, and periodic solutions."""

from __future__ import annotations

from collections.abc import Iterator

from msgspec import structs

from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.generators import dependencies, exposed, inner_symbols
from painleve_lsp.analysis.lattice.equations import Equations, UnsupportedCoefficient, read
from painleve_lsp.analysis.lattice.examination import Examination, examine
from painleve_lsp.analysis.lattice.rings import rings
from painleve_lsp.analysis.lattice.selection import Selection
from painleve_lsp.analysis.reading import Unreadable
from painleve_lsp.formula.text import factored, text
from painleve_lsp.model.build import add
from painleve_lsp.model.plain import plain
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Problem, Results
from painleve_lsp.results.discrete import Gap
from painleve_lsp.results.lattice import Finding, Lattice


def run(system: System) -> Iterator[Results]:
    relations = tuple(plain(add(*relation.terms), system) for relation in system.relations)
    try:
        yield from (Results(relations=relations, lattice=found) for found in test(system))
    except Unreadable as error:
        yield Results(relations=relations, problem=error.problem)
    except (GaveUp, OverflowError):
        yield Results(relations=relations, problem=Problem("too-large"))


def test(system: System) -> Iterator[Lattice]:
    """Yields ever fuller results. Raises Unreadable and GaveUp.

    1. Test the lattice for generic coefficients (`examine`).
    2. If that decides nothing, seek a periodic solution that branches (`rings`).
    3. If it fails, seek the parameters that confine, and test each case afresh (`Selection`).
    """
    try:
        equations = read(system)
    except UnsupportedCoefficient:
        yield Lattice(Finding("coefficients"))
        return
    examination = examine(equations)
    assumed = (factor for value in equations.nonzero for factor, _ in value.factors())
    found = Lattice(
        examination.finding,
        assumptions=tuple(dict.fromkeys(factored(f) for f in assumed if dependencies(f))),
        changes={u: f"exp({text(k * equations.field.symbol(u))})" for u, k in equations.rates.items()},
    )
    if examination.finding.passes:
        yield found
        return

    if not examination.finding.fails:
        yield structs.replace(found, searching=True)
        found = _with_rings(found, system)
    is_settled = bool(found.rings) and found.rings[-1].verdict == "fail"
    if is_settled or not found.generic.fails or not (system.parameters or system.functions):
        yield found
        return
    yield from _with_cases(found, equations, examination)


def _with_rings(found: Lattice, system: System) -> Lattice:
    tested = tuple(rings(system))
    fails = any(ring.verdict in ("fail", "conditional") for ring in tested)
    return structs.replace(
        found, rings=tested, generic=structs.replace(found.generic, cause="ring") if fails else found.generic
    )


def _with_cases(found: Lattice, equations: Equations, examination: Examination) -> Iterator[Lattice]:
    system, field = equations.system, equations.field
    yield structs.replace(found, searching=True)
    selection = Selection(equations, exposed(field, equations.relations, system.parameters))
    for _ in selection.search(examination):
        yield structs.replace(found, searching=True, cases=selection.cases)

    gaps = [*selection.gaps, *[Gap("depth")] * bool(selection.depth)]
    if len(equations.terms.variables) > 1:
        gaps.append(Gap("limit", limit="more than one continuous variable"))
    elif not selection.has_followed:
        gaps.append(Gap("not-sought"))
        gaps += [Gap("untested", case) for ring in found.rings[-1:] for case in ring.cases]
    if any(s.outcome == "undecided" for _, _, s in examination.troubles[:1]):
        gaps.append(Gap("singularity", formulas=(examination.troubles[0][2].entry,)))
    inner = {symbol.name for symbol in inner_symbols(field, equations.relations)}
    if kept := tuple(name for name in system.parameters if name in inner):
        gaps.append(Gap("generic", formulas=kept))
    yield structs.replace(
        found, cases=selection.cases, gaps=tuple(dict.fromkeys(gaps)), depth=selection.depth or None
    )
