"""The Painlevé test in two stages: a quick verdict at order zero, then the whole test.

The steps are numbered as in docs/method.md, after Conte, The Painlevé approach to nonlinear ordinary
differential equations, section 6.6.
"""

from __future__ import annotations

from collections.abc import Iterator

from msgspec import structs

from painleve_lsp.algebra.field import Field
from painleve_lsp.algebra.ring import Application
from painleve_lsp.analysis.evaluate import Evaluator
from painleve_lsp.analysis.painleve.cases import CaseSearch
from painleve_lsp.analysis.painleve.powers import powered
from painleve_lsp.analysis.painleve.result import ResultWriter
from painleve_lsp.analysis.painleve.steering import on_manifold
from painleve_lsp.analysis.parameters import exposed
from painleve_lsp.analysis.rationalising import rationalised
from painleve_lsp.analysis.reading import Equations, Unreadable
from painleve_lsp.formula.text import text
from painleve_lsp.model.expr import Call
from painleve_lsp.model.system import System
from painleve_lsp.model.walk import children
from painleve_lsp.results.block import Results


def run(system: System) -> Iterator[Results]:
    """Steps 1 to 5, with a result after each one that may be followed by a wait."""
    try:
        equations = rationalised(system)
        on_manifold(equations)  # only to see that it can be read
    except Unreadable as error:
        yield Results(problem=error.problem)
        return
    yield Results(relations=tuple(map(text, equations.written)))

    # Steps 1 and 2: the families and their Fuchs indices.
    search = _case_search(system, equations, deep=False)
    writer, generic = ResultWriter(search), search.generic.test
    if generic.is_laborious:
        yield Results(test=writer.test())

    # Steps 3 and 4: the no-log conditions, and the other places where Cauchy's theorem fails.
    generic.examine()
    if generic.verdict == "fail" and search.space.names:
        yield Results(test=writer.test())

    # Step 5: the cases in which the conditions hold.
    for _ in (*search.perturb(search.generic), *search.explore()):
        pass
    yield Results(test=writer.test())


def refine(system: System) -> Iterator[Results]:
    """Steps 6 to 9, which change the cases, and so include the earlier steps."""
    search = _case_search(system, rationalised(system), deep=True)
    writer, generic = ResultWriter(search), search.generic.test
    generic.examine()

    # Steps 6 and 7: the perturbative methods.
    for _ in search.perturb(search.generic):
        yield Results(test=structs.replace(writer.test(), refinable=True))

    # Steps 8 and 9: integer indices, and the values that break an assumption.
    published = 0
    for _ in search.explore():
        # Half-way results must not take back what the quick stage found, which had no integer search.
        passing = sum(case.test.verdict in ("pass", "weak") for case in search.cases)
        if (search.is_settled or search.has_sought_integers) and passing > published:
            published = passing
            yield Results(test=structs.replace(writer.test(), refinable=True))
    test = writer.test()
    yield Results(test=test)

    if generic.verdict == "weak" and (found := powered(generic)):
        yield Results(test=structs.replace(test, powers=found[0], powered=tuple(map(text, found[1]))))


def _case_search(system: System, equations: Equations, deep: bool) -> CaseSearch:
    """A function of parameters, such as exp(a), becomes a parameter that is written as that function."""
    found = exposed(system) if equations.field.chains and system.parameters else None
    if found is None or set(found.meanings) <= found.roots:  # the algebra itself solves under roots
        return CaseSearch(equations, deep, system)
    equations = rationalised(found.system)
    evaluator = Evaluator(system, Field(equations.field.ring))
    for name, tree in found.meanings.items():
        function = tree.function if isinstance(tree, Call) else "^"
        equations.field.ring.symbol(name).meaning = Application(
            function, tuple(map(evaluator, children(tree)))
        )
    return CaseSearch(equations, deep, found.system, found.roots)
