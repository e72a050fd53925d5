"""The stage that computes the data of the figures, from what the other stages found."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from painleve_lsp.analysis.figures.pade import approximants
from painleve_lsp.analysis.figures.profiles import profiles
from painleve_lsp.model.system import System
from painleve_lsp.results.block import Results
from painleve_lsp.results.figures import Figures, Pade

_MOST_APPROXIMANTS = 4


def run(system: System, known: Results) -> Iterator[Results]:
    curves = tuple(profiles(system, known))
    yield Results(figures=Figures(profiles=curves))
    found: list[Pade] = []
    for approximant in islice(approximants(system, known.test), _MOST_APPROXIMANTS) if known.test else ():
        found.append(approximant)
        yield Results(figures=Figures(tuple(found), curves))
