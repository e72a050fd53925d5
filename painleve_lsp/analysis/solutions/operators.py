"""The singular part operator of each family (Conte and Musette, The Painlevé Handbook, 3.2.2).

It is the linear differential operator D for which D log χ is the polar part of the Laurent series.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import factorial

from painleve_lsp.algebra.component import Component
from painleve_lsp.algebra.field import Element
from painleve_lsp.analysis.local.expansion import Expansion
from painleve_lsp.analysis.local.search import find_families
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.analysis.solutions.locus import Conditional
from painleve_lsp.analysis.solutions.places import Place
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.writing import call, scaled
from painleve_lsp.model import build
from painleve_lsp.model.expr import Name
from painleve_lsp.results.solutions import SingularPart


def of_places(setting: Setting, poles: Sequence[Place]) -> Iterator[SingularPart]:
    for pole in poles:
        yield _written(setting, pole.point, [[pole.coefficient(j) for j in range(pole.order)]])


def of_system(setting: Setting, equations: Equations) -> Iterator[SingularPart]:
    """For a system of ODEs, from the families of the Painlevé test."""
    for balance in find_families(equations, bounded=False).balances:
        if balance.is_pole and balance.indicial:
            series = Expansion(balance)
            polar = [
                [series.coefficient(k, j * series.steps) for j in range(-int(p))]
                for k, p in enumerate(balance.weights)
            ]
            yield _written(setting, balance.component, polar)


def _written(setting: Setting, point: Component, polar: list[list[Element]]) -> SingularPart:
    """`polar` has for each unknown the coefficients of its negative powers, from the lowest."""
    case = Conditional.of(point, (c for row in polar for c in row)).pruned(()).named()
    psi, coefficients, values = setting.field.ring.fresh("psi"), iter(case.parts), {}
    names = [u.name for u in setting.system.unknowns] if len(polar) > 1 else [setting.unknowns[0].name]
    for name, row in zip(names, polar):
        terms = [(next(coefficients) * (-1) ** (n - 1) / factorial(n - 1), n) for n in range(len(row), 0, -1)]
        derivatives = (
            scaled(c, build.derivative(call("log", Name(psi)), [setting.variable] * n)) for c, n in terms
        )
        values[name] = setting.text(build.add(*derivatives))
    return SingularPart(psi, values, setting.equalities(case.where()))
