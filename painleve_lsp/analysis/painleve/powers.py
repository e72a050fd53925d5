"""The change of unknown u -> u^n that may remove the branching of a weak family."""

from __future__ import annotations

from dataclasses import replace
from math import lcm

from painleve_lsp.algebra.field import Element
from painleve_lsp.algebra.jets import for_power
from painleve_lsp.analysis.painleve.generic import GenericTest


def powered(generic: GenericTest) -> tuple[dict[str, int], list[Element]] | None:
    """The powers that make the exponents integers, and the relations for them, if these pass.

    The square of a solution of the Ermakov-Pinney equation is single valued:

    >>> from painleve_lsp.analysis.reading import example
    >>> test = GenericTest(example("u'' = u + 1/u^3"))
    >>> test.examine()
    >>> powered(test)[0]
    {'u': 2}
    """
    equations = generic.equations
    powers = {
        name: n
        for k, name in enumerate(equations.unknowns)
        if (
            n := lcm(
                *(f.balance.weights[k].denominator for f in generic.families if not f.balance.chart.given)
            )
        )
        > 1
    }
    if not powers or equations.rates:
        return None
    polynomials = []
    for polynomial in equations.polynomials:
        value: Element | None = polynomial
        for name, n in powers.items():
            value = value and for_power(equations.field(value), equations.unknown(name).symbols()[0], n)
        if value is None:
            return None
        polynomials.append(value)
    changed = GenericTest(replace(equations, polynomials=polynomials))
    changed.examine()
    for _ in changed.perturb(lambda family: True):
        pass
    return (powers, polynomials) if changed.verdict == "pass" else None
