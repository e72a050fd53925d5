"""The stage that computes the data of the figures, from what the other stages found."""

from __future__ import annotations

from collections.abc import Iterator

from painleve_lsp.analysis.figures.pade import approximants
from painleve_lsp.analysis.figures.profiles import profiles
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results
from painleve_lsp.results.figures import Figures, Pade


def run(system: System, known: Results) -> Iterator[Results]:
    curves = tuple(profiles(system, known))
    yield Results(figures=Figures(profiles=curves))
    found: list[Pade] = []
    for approximant in approximants(system, known.test) if known.test else ():
        found.append(approximant)
        yield Results(figures=Figures(tuple(found), curves))
