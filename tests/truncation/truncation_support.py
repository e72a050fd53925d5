"""Runs the stage, and reads its formulas with SymPy alone."""

import re
from functools import cache

import mpmath as mp
import sympy as sp
from corpus import score

from painleve_lsp.analysis.truncation.stage import run
from painleve_lsp.model.document import read

x, t = sp.symbols("x t")
POINT = {"x": mp.mpf(3) / 8, "t": mp.mpf(1) / 16, "y": mp.mpf(5) / 8}

# Plain form, with derivatives expanded, so that SymPy reads the same text as the product.
KDV = "b*u_t + u_xxx - 6/a*u*u_x"
MKDV = "u_t + 6*u^2*u_x + u_xxx"
SINE_GORDON = "u_xt - sin(u)"
BOUSSINESQ = "u_tt + 2*u_x*u_xx + u_xxxx/3"
SAWADA_KOTERA = "u_t + u_xxxxx + 5*u*u_xxx + 5*u_x*u_xx + 5*u^2*u_x"
KAUP_KUPERSHMIDT = "u_t - u_xxxxx - 10*u*u_xxx - 25*u_x*u_xx - 20*u^2*u_x"
FISHER = "u_t - u_xx - u*(1 - u)"
KURAMOTO_SIVASHINSKY = "u_t + nu*u_xxxx + b*u_xxx + mu*u_xx + u*u_x"
KPP = "b*u_t - u_xx + 2/d^2*(u - e1)*(u - e2)*(u - e3)"


@cache
def truncated(text):
    *_, last = run(read(text)[0].system)
    assert last.truncation.complete
    return last.truncation


def formula(text, functions=None):
    """The text in SymPy, with values for some functions, and the derivatives of brackets carried out."""
    done = {}
    while found := re.search(r"\)_([xyt]+)", text):
        start, depth = found.start(), 1
        while depth:
            start -= 1
            depth += (text[start] == ")") - (text[start] == "(")
        inner = formula(text[start : found.start() + 1], functions)
        name = f"bracket{len(done)}"
        done[sp.Symbol(name)] = inner.diff(*map(sp.Symbol, found[1]))
        text = text[:start] + name + text[found.end() :]
    expr, table = score.parse(text), {}
    for symbol in expr.free_symbols:
        if jet := score.jet(symbol, functions or {}):
            value = sp.sympify(functions[jet[0]])
            table[symbol] = value.diff(*map(sp.Symbol, jet[1].elements())) if jet[1] else value
    return expr.xreplace(table).xreplace(done)


def numerical(expr, constants=None, more=()):
    """A function of x, t, y and `more`. The other symbols have the given values, or else generic ones."""
    arguments = [*sp.symbols(list(POINT)), *more]
    expr = sp.sympify(expr).xreplace(constants or {})
    expr = expr.xreplace({s: score.generic(s) for s in expr.free_symbols if s not in arguments})
    return sp.lambdify(arguments, expr, "mpmath", cse=True, docstring_limit=0)


def at_point(text, functions, constants=None):
    """The value of a differential polynomial, with the derivatives of the functions taken numerically."""
    expr, values = formula(text), {}
    compiled = cache(lambda name: numerical(functions[name], constants))
    for symbol in expr.free_symbols:
        if jet := score.jet(symbol, functions):
            values[symbol] = mp.diff(compiled(jet[0]), list(POINT.values()), [jet[1][v] for v in POINT])
    return numerical(expr, constants, list(values))(*POINT.values(), *values.values())


def assert_solves(relation, values, constraints=()):
    """The values solve the relation at a point of the constraints, and are not constant."""
    functions = {name: formula(value) if isinstance(value, str) else value for name, value in values.items()}
    constants = {}
    for constraint in constraints:
        condition = formula(constraint).xreplace(constants)
        linear = min((s for s in condition.free_symbols if sp.degree(condition, s) == 1), key=str)
        constants = {s: v.xreplace({linear: sp.solve(condition, linear)[0]}) for s, v in constants.items()}
        constants[linear] = sp.solve(condition, linear)[0]
    assert abs(at_point(relation, functions, constants)) < 1e-25
    assert abs(at_point(f"{next(iter(values))}_x", functions, constants)) > 1e-9
