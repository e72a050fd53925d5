import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
import sympy as sp

import painleve_lsp
from painleve_lsp.api.special import cn, sn, wp, wpp

analyse = partial(painleve_lsp.analyse, cache=False)
x, t, n, chi = sp.symbols("x t n chi")
u, g = sp.Function("u"), sp.Function("g")


def test_text_gives_sympy_values():
    result = analyse("functions g(x)\nu'' = 6u^2 + g")
    assert result.verdict == "conditional"
    assert result.cases[0].constraints == [g(x).diff(x, 2)]
    (family,) = result.families
    assert family.indices == [-1, 6]
    assert isinstance(family.indices[0], sp.Integer)
    assert family.exponents == {u(x): -2}
    assert family.series["u"].coeff(chi, 2) == -g(x) / 10


def test_the_series_of_a_pde_can_be_substituted_back():
    kdv = u(x, t).diff(t) + 6 * u(x, t) * u(x, t).diff(x) + u(x, t).diff(x, 3)
    series = analyse(kdv).families[0].series[u(x, t)]
    manifold = sp.Function("xi")(t)
    residual = kdv.subs(u(x, t), series.subs(chi, x - manifold)).doit().subs(x, chi + manifold).expand()
    assert [residual.coeff(chi, k) for k in range(-5, 0)] == [0] * 5


def test_the_callers_own_symbols_come_back():
    names = [
        sp.Symbol("a", positive=True),
        sp.Symbol("a"),
        sp.Symbol(r"\beta_{x}"),
        sp.Symbol("I"),
        sp.Symbol("i"),
    ]
    total = sum((k + 1) * name for k, name in enumerate(names))
    result = analyse(sp.Eq(u(t).diff(t, 2), 6 * u(t) ** 2 + 0.5 * total * t**2))
    assert sp.cancel(result.cases[0].constraints[0] / total).is_Rational
    assert set(result.parameters) == set(names)


def test_systems_and_the_choice_of_unknowns():
    v = sp.Function("v")
    assert analyse([u(t).diff(t) - v(t), v(t).diff(t) - 6 * u(t) ** 2]).families[0].indices == [-1, 6]
    equation = u(x).diff(x, 2) - 6 * u(x) ** 2 - g(x).diff(x)
    with pytest.raises(ValueError, match="unknowns="):
        analyse(equation)
    assert analyse(equation, unknowns=u).cases[0].constraints == [g(x).diff(x, 3)]


@pytest.mark.parametrize("at", [u, sp.IndexedBase("u").__getitem__])
def test_difference_equations(at):
    result = analyse(sp.Eq(at(n + 1) * at(n - 1), at(n) + 1))  # Lyness's map has period 5
    assert result.discrete.growth == "bounded"
    assert result.relations[0].has(at(n + 1))


def test_solutions_satisfy_the_equation():
    equation = u(x).diff(x, 2) - 6 * u(x) ** 2
    solutions = analyse(equation, solve=True).solutions
    assert "elliptic" in [solution.kind for solution in solutions]
    for solution in solutions:
        fixed = sp.solve(solution.constraints, dict=True)[0] if solution.constraints else {}
        residual = equation.subs(solution.values).doit().subs(fixed)
        assert abs(residual.subs({s: sp.Rational(3, 7) for s in residual.free_symbols}).evalf()) < 1e-9


def test_truncation_is_reached():
    (pair, *_) = analyse("u_t + 6 u u_x + u_xxx = 0", truncate=True).lax_pairs
    assert pair.rules["psi_xx"].has(pair.spectral, u(x, t))


def test_results_pickle_and_render():
    result = analyse("equation p1\n  u'' = 6u^2 + x\nequation broken\n  u' = <b>")
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result
    assert [block.verdict for block in copy] == ["pass", "error"]
    assert copy["p1"].families[0].exponents["u"] == -2
    assert "<math" in copy._repr_html_()
    assert "<b>" not in copy._repr_html_()
    assert r"\chi" in copy["p1"].families._repr_html_()
    with pytest.raises(AttributeError, match="2 blocks"):
        _ = copy.verdict


@pytest.mark.parametrize(
    ("equations", "error"),
    [
        (False, TypeError),
        (x + 1, ValueError),
        (u(2 * x) + u(x), ValueError),
        (u(x).diff(x) + sp.gamma(x), ValueError),
    ],
)
def test_what_is_no_equation_is_refused(equations, error):
    with pytest.raises(error):
        analyse(equations)


def test_a_scan_in_threads():
    with ThreadPoolExecutor(3) as pool:
        results = pool.map(analyse, [f"u'' = 6u^2 + x^{k}" for k in range(4)])
    assert [result.verdict for result in results] == ["pass", "pass", "fail", "fail"]


def test_a_scan_in_processes_and_a_light_import():
    script = """
import functools, multiprocessing, sys
import painleve_lsp
assert "sympy" not in sys.modules
with multiprocessing.Pool(1) as pool:
    analyse = functools.partial(painleve_lsp.analyse, cache=False)
    results = pool.map(analyse, ["u'' = 6u^2 + x", "u'' = 6u^2 + x^2"])
print(*(result.verdict for result in results), results[0].families[0].indices)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert done.stdout == "pass fail [-1, 6]\n", done.stderr


@pytest.mark.parametrize(
    ("g2", "g3"), [(1, 2), (4, 0), (0, -1), (12, -8), (12, 8), (1 + 2 * sp.I, 3), (0, 0)]
)
def test_weierstrass_agrees_with_its_laurent_series(g2, g3):
    z = sp.Symbol("z")
    series = z**-2 + g2 * z**2 / 20 + g3 * z**4 / 28 + g2**2 * z**6 / 1200 + 3 * g2 * g3 * z**8 / 6160
    point = {z: (2 + sp.I) / 50}
    assert abs((wp(z, g2, g3) - series).subs(point).evalf(30)) < 1e-12
    assert abs((wpp(z, g2, g3) - series.diff(z)).subs(point).evalf(30)) < 1e-10


def test_weierstrass_far_from_the_origin():
    z = sp.Rational(7, 2)
    assert abs((wp(z, 4, 0) - (2 / sn(sp.sqrt(2) * z, sp.Rational(1, 2)) ** 2 - 1)).evalf(30)) < 1e-25
    assert abs((wp(z, 12, -8) - (1 + 3 / sp.sinh(sp.sqrt(3) * z) ** 2)).evalf()) < 1e-13


def test_jacobi_functions():
    assert (sn(x, t) ** 2 + cn(x, t) ** 2).diff(x) == 0
    assert abs((sn(sp.elliptic_k(sp.Rational(1, 3)), sp.Rational(1, 3)) - 1).evalf()) < 1e-12
