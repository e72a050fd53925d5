"""The two stages of the Painlevé test: a quick verdict at order zero, then the whole test."""

from __future__ import annotations

from collections.abc import Iterator

from msgspec import structs

from painleve_lsp.algebra.text import text
from painleve_lsp.analysis.painleve.cases import Explorer
from painleve_lsp.analysis.painleve.powers import powered
from painleve_lsp.analysis.painleve.summary import Summary
from painleve_lsp.analysis.reading import Unreadable, read
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results


def run(system: System) -> Iterator[Results]:
    """Families and indices (if the series will take a while), then the conditions, then their cases."""
    try:
        equations = read(system)
    except Unreadable as error:
        yield Results(problem=error.problem)
        return
    yield Results(relations=tuple(map(text, equations.written)))
    explorer = Explorer(equations, deep=False)
    summary, survey = Summary(explorer), explorer.root.survey
    if survey.laborious:
        yield Results(test=summary.test(explored=False))
    survey.examine()
    if survey.verdict == "fail" and explorer.space.names:
        yield Results(test=summary.test(explored=False))
    for _ in (*explorer.perturb(explorer.root), *explorer.explore()):
        pass
    yield Results(test=summary.test(explored=True))


def refine(system: System) -> Iterator[Results]:
    """Perturbation, integer indices, the values that break an assumption, and powers of the unknowns."""
    explorer = Explorer(read(system), deep=True)
    summary, survey = Summary(explorer), explorer.root.survey
    survey.examine()
    for _ in explorer.perturb(explorer.root):
        yield Results(test=structs.replace(summary.test(explored=False), refinable=True))
    known = 0
    for _ in explorer.explore():
        # Half-way results must not take back what the quick stage found, which had no integer search.
        passing = sum(trial.survey.verdict == "pass" for trial in explorer.trials)
        if (explorer.settled or explorer.searched) and passing > known:
            known = passing
            yield Results(test=structs.replace(summary.test(explored=True), refinable=True))
    test = summary.test(explored=True)
    yield Results(test=test)
    if survey.verdict == "weak" and (found := powered(survey)):
        yield Results(test=structs.replace(test, powers=found[0], powered=tuple(map(text, found[1]))))
