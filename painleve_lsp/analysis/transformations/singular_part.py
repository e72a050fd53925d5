"""The singular part transformation u = D log ψ of a scalar ODE."""

from __future__ import annotations

from collections.abc import Iterator
from math import factorial

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.generators import varying
from painleve_lsp.algebra.jets import Substitution, jets
from painleve_lsp.algebra.radicals import in_radicals
from painleve_lsp.analysis.local.expansion import Expansion
from painleve_lsp.analysis.local.search import find_families
from painleve_lsp.analysis.reading import Equations
from painleve_lsp.analysis.transformations.integration import essential
from painleve_lsp.analysis.transformations.writing import relation_tree
from painleve_lsp.analysis.truncation.families import has_poles
from painleve_lsp.analysis.truncation.writing import singular_part
from painleve_lsp.model.expr import Name
from painleve_lsp.model.plain import plain
from painleve_lsp.results.structures import Derived
from painleve_lsp.results.transformation import Transformation


def singular_part_transformations(equations: Equations) -> Iterator[Derived]:
    """For each family of poles, the equation for ψ, if it is linear or of the second degree.

    >>> from painleve_lsp.analysis.reading import read
    >>> from painleve_lsp.model import document
    >>> (found,) = singular_part_transformations(read(document.read("u' = u^2 + x")[0].system))
    >>> found.transformation.values, found.transformation.relations
    ({'u': '-(log(psi))_x'}, ('psi_xx + x*psi',))

    Conte, The Painlevé approach to nonlinear ordinary differential equations, sections 7.1 to 7.3.
    """
    (name,), (x,), psi = equations.unknowns, equations.system.variables, equations.field.ring.fresh("psi")
    for balance in filter(has_poles, find_families(equations, bounded=False).balances):
        embed, order = in_radicals(balance.chart.frame.field, balance.field), -int(balance.weights[0])
        if embed is None or balance.chart.offsets or balance.component.free:
            continue
        expansion = Expansion(balance)
        polar = {order - j: embed(expansion.coefficient(0, j * expansion.steps)) for j in range(order)}
        if any(
            s.base not in (*equations.coefficients, x) and s.depends
            for c in polar.values()
            for s in varying(c)
        ):
            continue
        field, operator = embed.field, _operator(polar, x)
        function = field.symbol(psi, [x])
        value = field.dot(
            (c, (function.diff(x) / function).diff(*orders[1:])) for orders, c in operator.items()
        )
        if not (residual := Substitution(field, {name: value})(equations.polynomials[0])):
            continue
        relation = essential(residual, [psi])
        if max(map(sum, relation.terms(jets(relation, [psi])))) <= 2:
            values = {name: plain(singular_part(operator, Name(psi), field(0)))}
            yield Derived(
                "singular-part",
                Transformation((psi,), (x,), values, (plain(relation_tree(relation, [psi])),)),
            )


def _operator(polar: dict[int, Element], x: str) -> dict[tuple[str, ...], Element]:
    """D, such that D log χ has the coefficient polar[k] at χ^-k. Its own coefficients vary with x."""
    polar, operator = dict(polar), {}
    for k in sorted(polar, reverse=True):
        coefficient = polar[k]
        for m in range(1, k):
            polar[k - m] -= coefficient.diff(*[x] * m) / factorial(m)
        operator[(x,) * k] = coefficient * (-1) ** (k - 1) / factorial(k - 1)
    return operator
