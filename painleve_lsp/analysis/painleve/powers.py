"""The change of unknown u -> u^n that may remove the branching of a weak family."""

from __future__ import annotations

from dataclasses import replace
from math import lcm

from painleve_lsp.algebra.field import Element
from painleve_lsp.analysis.painleve.survey import Survey


def powered(survey: Survey) -> tuple[dict[str, int], list[Element]] | None:
    """The powers that make the exponents integers, and the relations for them, if these pass."""
    equations = survey.equations
    powers = {
        name: n
        for k, name in enumerate(equations.unknowns)
        if (n := lcm(*(f.balance.weights[k].denominator for f in survey.findings))) > 1
    }
    if not powers or equations.rates:
        return None
    polynomials = []
    for polynomial in equations.polynomials:
        value: Element | None = polynomial
        for name, n in powers.items():
            value = value and _for_power(value, equations.unknown(name), n)
        if value is None:
            return None
        polynomials.append(value)
    changed = Survey(replace(equations, polynomials=polynomials))
    changed.examine()
    for _ in changed.perturb(lambda finding: True):
        pass
    return (powers, polynomials) if changed.verdict == "pass" else None


def _for_power(polynomial: Element, u: Element, n: int) -> Element | None:
    """The relation for w = u^n, in which w has the name of u; None if it is not rational in w."""
    field, (symbol,) = u.field, u.symbols()
    root = field.ring.symbol("#root")
    table = {}
    for jet in (s for s in polynomial.symbols() if s.base == symbol.base):
        ratio = field(1)  # the derivative of the root, over the root
        for variable in jet.orders:
            ratio = ratio.diff(variable) + ratio * u.diff(variable) / (u * n)
        table[jet] = ratio * field(root)
    terms = polynomial.subs(table).terms([root])
    least = min(terms)[0]
    if any((power - least) % n for (power,) in terms):
        return None
    total = field.dot((c, u ** ((power - least) // n)) for (power,), c in terms.items()).numerator()
    return total / u ** min(total.terms([symbol]))[0]
