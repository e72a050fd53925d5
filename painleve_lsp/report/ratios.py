"""Constraints on parameters in the literature's dimensionless form."""

from __future__ import annotations

from painleve_lsp.model import build
from painleve_lsp.model.expr import Expr, Name, Power
from painleve_lsp.model.formula import read_formula
from painleve_lsp.model.plain import plain
from painleve_lsp.model.system import System
from painleve_lsp.model.walk import names


def dimensionless(equation: str, system: System) -> str:
    """An equation between monomials in three or more parameters, as a ratio equal to a number.

    The parameter of the highest power stands above.

    >>> from painleve_lsp.model.document import read
    >>> system = read("nu*u''' + b*u'' + mu*u' + u^2 = 0")[0].system
    >>> dimensionless("mu = 47*b^2/(144*nu)", system)
    'b^2/(mu*nu) = 144/47'
    """
    left, right = (read_formula(side, system) for side in equation.split(" = "))
    used = names(left, right)
    if len(used) < 3 or not used <= {*system.parameters} or right == build.ZERO:
        return equation
    number, factors = build.split_coefficient(build.divide(left, right))
    exponents = [k for k in map(_exponent, factors) if k]
    if len(exponents) < len(factors) or min(exponents) > 0:
        return equation
    sign = 1 if max(exponents) >= -min(exponents) else -1
    ratio = build.power(build.multiply(*factors), build.number(sign))
    return f"{plain(ratio, system)} = {plain(build.number(number**-sign))}"


def _exponent(factor: Expr) -> int | None:
    if isinstance(factor, Power) and isinstance(factor.base, Name):
        return build.integer(factor.exponent)
    return 1 if isinstance(factor, Name) else None
