"""Real forms, evaluated with mpmath at random points of their regions: real, bounded, and solutions."""

import random
import re

import mpmath as mp
import pytest
import sympy as sp
from corpus.score import parse, with_functions
from report_kit import state_of

from painleve_lsp.report.fields import fields

slow = pytest.mark.slow
POINTS, ATTEMPTS = 3, 60


def reported(text):
    return fields(state_of(text.replace(";", "\n"), stages=("solve",)))


def numeric(symbols, exprs):
    return sp.lambdify(symbols, exprs, "mpmath", dummify=True)


def positive(inequality):
    left, sign, right = re.split(r" ([<>]) ", inequality)
    return (parse(left) - parse(right)) * (1 if sign == ">" else -1)


def points(solution, chance):
    """The example, then random real points on the constraints that meet the inequalities."""
    example = {
        sp.Symbol(name): mp.mpf(sp.N(parse(text), 40)) for name, text in solution["real"]["example"].items()
    }
    yield example
    if not example:
        return
    symbols, found = list(example), 0
    equations = sp.Matrix([0, *map(parse, solution["constraints"])])
    residual, jacobian = (numeric(symbols, e) for e in (equations, equations.jacobian(symbols)))
    signs = numeric(symbols, [*map(positive, solution["real"]["conditions"])])
    for _ in range(ATTEMPTS):
        z = mp.matrix(
            [(v or 1) * chance.uniform(0.4, 1.8) * chance.choice((1, 1, -1)) for v in example.values()]
        )
        for _ in range(30):
            r, j = residual(*z), jacobian(*z)
            if mp.norm(r) < 1e-22 or mp.norm(j) > 1e6 or any(mp.im(c) for c in r):
                break
            z -= j.T * mp.lu_solve(j * j.T + mp.eye(len(r)) * mp.mpf(10) ** -15, r)
        is_moderate = all(
            0.1 < abs(v) < 10 or (abs(v) < 1e-15 and not e) for v, e in zip(z, example.values())
        )
        if mp.norm(r) < 1e-22 and is_moderate and all(s > 0.02 for s in signs(*z)):
            yield dict(zip(symbols, z))
            if (found := found + 1) == POINTS:
                return


def peak(function, grid):
    """The greatest modulus, on ever finer grids about the highest point: near a pole it keeps growing."""
    step, heights = grid[1] - grid[0], []
    for _ in range(6):
        height, centre = max((abs(function(x)), x) for x in grid)
        grid, step = [centre + step * k / 4 for k in range(-4, 5)], step / 4
        heights.append(height)
    return heights[3], heights[-1]


def is_smooth(function, grid):
    """Whether second differences shrink as h² about the least modulus. At a corner they shrink as h."""
    step = grid[1] - grid[0]
    for _ in range(6):
        _, centre = min((abs(function(x)), x) for x in grid)
        grid, step = [centre + step * k / 4 for k in range(-4, 5)], step / 4
    wide, narrow = (
        abs(function(centre - h) - 2 * function(centre) + function(centre + h))
        for h in (80 * step, 20 * step)
    )
    return narrow <= wide / 8 + 1e-20


def check(block, solution, point):
    x, *others = map(sp.Symbol, block["variables"])
    symbols, fixed = [x, *others, *point], [*(mp.mpf("0.3") for _ in others), *point.values()]
    grid = [mp.mpf(k) / 4 + mp.mpf("0.013") for k in range(-24, 25)]
    values = {name: numeric(symbols, parse(text)) for name, text in solution["values"].items()}
    for name, value in values.items():
        coarse, fine = peak(lambda z, value=value: value(z, *fixed), grid)
        assert fine <= 1.1 * coarse
        assert is_smooth(lambda z, value=value: value(z, *fixed), grid)
        partner = values[
            name[:-3] if name.endswith("bar") else name + "bar" if name + "bar" in values else name
        ]
        assert all(abs(mp.conj(value(z, *fixed)) - partner(z, *fixed)) <= 1e-12 * fine for z in grid[::6])
    for relation in block["relations"]:
        residual = numeric(symbols, with_functions(parse(relation), solution["values"]))
        assert all(abs(residual(z, *fixed)) < 1e-10 for z in grid[22:26])


@pytest.mark.parametrize(
    ("text", "types"),
    [
        ("u'' = a*u + b*u^3", {"pulse", "front", "periodic"}),
        pytest.param("u_t + 6*u*u_x + u_xxx = 0", {"pulse", "periodic"}, marks=slow),
        pytest.param("u_tt - u_xx + sin(u) = 0", {"front", "periodic"}, marks=slow),
        pytest.param("u_t + u_x + u*u_x - u_xxt = 0", {"pulse", "periodic"}, marks=slow),
        pytest.param("u_t + 6*u*u_x + 6*u^2*u_x + u_xxx = 0", {"pulse", "periodic"}, marks=slow),
        pytest.param("i*A_t + A_xx + q*|A|^2*A = 0", {"pulse", "hole", "periodic"}, marks=slow),
        pytest.param("A_t = A + A_xx - (1 + 3*i)*|A|^2*A", {"pulse", "front", "hole"}, marks=slow),
        pytest.param(
            "unknowns p(t), q(t), r(t); p' = q*r; q' = -p*r; r' = -a*p*q", {"front", "periodic"}, marks=slow
        ),
        pytest.param("u'' = -u + 4*u^3 - 3*u^5", {"pulse"}, marks=slow),
        pytest.param("u'' + u = 1/u^3", {"periodic"}, marks=slow),
        pytest.param("u''' + b*u'' + mu*u' + u^2/2 + A = 0", {"pulse", "front"}, marks=slow),
    ],
)
def test_each_real_form_is_a_real_bounded_solution(text, types):
    block, chance = reported(text), random.Random(0)
    forms = [solution for solution in block["solutions"] if solution["real"]]
    assert {solution["real"]["type"] for solution in forms} >= types
    with mp.workdps(30):
        for solution in forms:
            for point in points(solution, chance):
                check(block, solution, point)


def test_the_measures_of_the_kdv_waves():
    """Korteweg and de Vries: 2 m k² cn²(k(x - ct), m), of period 2K/k."""
    forms = [s["real"] for s in reported("u_t + 6*u*u_x + u_xxx = 0")["solutions"] if s["real"]]
    measures = {(f["type"], f["amplitude"], f["speed"], f["period"]) for f in forms}
    assert {("pulse", "2*k^2", "4*k^2", None), ("periodic", "2*k^2*m", "c", "2*ellipk(m)/k")} <= measures


def test_bounded_solutions_come_first_and_a_special_case_follows_its_general_one():
    solutions = reported("u_t + 6*u*u_x + u_xxx = 0")["solutions"]
    bounded = [solution["real"] is not None for solution in solutions]
    assert bounded == sorted(bounded, reverse=True)
    assert [solution["special_case_of"] for solution in solutions[:2]] == [None, 0]
