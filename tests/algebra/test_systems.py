"""Polynomial systems: published counts of solutions, and random systems against Singular."""

import random
import shutil
import subprocess
from itertools import combinations_with_replacement
from math import prod

import pytest
from flint import fmpq_mpoly, fmpq_mpoly_ctx

from benchmarks.algebra import cyclic, katsura
from painleve_lsp.algebra import solve as solver
from painleve_lsp.algebra import univariate, work
from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.algebra.extension import degree_over
from painleve_lsp.algebra.field import Field
from painleve_lsp.algebra.ring import Ring
from painleve_lsp.algebra.solve import solve


@pytest.fixture
def bases_first(monkeypatch):
    """Wang's method gets no turn, so that small systems also take the other route."""
    monkeypatch.setattr(solver._Search, "_eliminate", lambda *_: None)


def space(size, radicands=()):
    field = Field(Ring(["x"]))
    for n in radicands:
        field = univariate.adjoin(field, [field(-n), field(0), field(1)], f"r{abs(n)}").field
    variables = [field.symbol(f"u{k}") for k in range(size)]
    return field, variables, [u.symbols()[0] for u in variables]


def degrees(field, equations, unknowns, nonzero=()):
    found = solve(field, equations, unknowns, nonzero)
    assert not any(point.free or point.at(e) for point in found for e in equations)
    return sorted(degree_over(point.field, field) for point in found)


@pytest.mark.parametrize(
    ("system", "size", "points"),
    [(cyclic, 5, 70), (katsura, 5, 16), pytest.param(katsura, 7, 64, marks=pytest.mark.slow)],
)
def test_the_published_number_of_solutions(system, size, points):
    field, variables, unknowns = space(size)
    assert sum(degrees(field, system(variables), unknowns)) == points


def test_multiple_points_count_once(bases_first):
    field, (a, b), unknowns = space(2)
    assert degrees(field, [(a * a - 2) ** 2, (b - a) ** 2, (a * a - 2) * (b - a)], unknowns) == [2]


@pytest.mark.parametrize(("radicands", "expected"), [((), [4]), ((2,), [2, 2]), ((2, 3), [1, 1, 1, 1])])
def test_points_split_over_numbers_that_the_equations_do_not_hold(bases_first, radicands, expected):
    field, (a, b), unknowns = space(2, radicands)
    assert degrees(field, [a * a + b * b - 5, a * a - b * b + 1], unknowns) == expected


def test_algebraic_coefficients(bases_first):
    field, (a, b), unknowns = space(2, [-1])
    i = field(field.roots[0].symbol)
    assert degrees(field, [a * a - i * 2, b * b - a * b * 2 + i * 2 - 3], unknowns) == [2, 2]


def test_a_curve_that_an_inequation_removes(bases_first):
    """Off the line a = b = 0, elimination by hand leaves (c² + 2)(c⁴ - 2c² - 4) = 0."""
    field, (a, b, c), unknowns = space(3)
    equations = [a * a + b * b - a * c, a * b * 3 - b * c + a * a, a * c * c - b * 2]
    assert [len(k.free) for k in solve(field, equations, unknowns)] == [1, 0, 0]
    assert degrees(field, equations, unknowns, [a]) == [2, 4]


def test_the_allowance_of_the_caller_holds():
    field, variables, unknowns = space(7)
    start = work.used()
    with pytest.raises(GaveUp), work.allowed(50_000):
        solve(field, cyclic(variables), unknowns)
    assert work.used() - start <= 50_001


def random_system(chance, variables):
    """Sparse quadrics, some of them products or squares, so that all dimensions and multiplicities occur."""

    def polynomial(degree):
        monomials = list(combinations_with_replacement([*variables, variables[0] ** 0], degree))
        return sum(prod(m) * chance.choice((-3, -2, -1, 1, 2, 3)) for m in chance.sample(monomials, 3))

    common = polynomial(1)
    kinds = [
        lambda: polynomial(2),
        lambda: polynomial(2),
        lambda: polynomial(1) * common,
        lambda: polynomial(1) ** 2,
        lambda: polynomial(2) + polynomial(1) * common,
    ]
    return [chance.choice(kinds)() for _ in range(len(variables) + chance.choice((-1, 0, 0, 0)))]


@pytest.mark.slow
@pytest.mark.parametrize("radicands", [(-1,), (2, -3)])
def test_both_methods_agree_over_algebraic_numbers_and_below_a_parameter(monkeypatch, radicands):
    chance = random.Random(0)
    field, variables, unknowns = space(3, radicands)
    (a, b, c), root, parameter = variables, field(field.roots[0].symbol), field.symbol("p")
    for _ in range(25):
        system = [e.subs({unknowns[1]: b * root + 1}) + a * root for e in random_system(chance, [a, b])]
        system.append(c * parameter - a)
        with monkeypatch.context() as patch:
            patch.setattr(solver._Search, "_eliminate", lambda *_: None)
            by_bases = solve(field, system, unknowns, [b])
        with monkeypatch.context() as patch:
            patch.setattr(solver, "is_numerical", lambda *_: False)
            by_wang = solve(field, system, unknowns, [b])
        matches = [[k for k, w in enumerate(by_wang) if w.contains(p) and p.contains(w)] for p in by_bases]
        assert sorted(matches) == [[k] for k in range(len(by_wang))], system


def minimal_primes(systems, names):
    """For each system and inequation, the dimension and the generators of each component."""
    script = f'LIB "primdec.lib"; ring R = 0, ({",".join(names)}), dp; short = 0; list L; int k;\n'
    for equations, nonzero in systems:
        script += f"""L = minAssGTZ(ideal({",".join(map(str, equations))}));
        for (k = 1; k <= size(L); k++) {{
          if (reduce({nonzero}, std(L[k])) != 0) {{ print(string(dim(std(L[k]))) + "," + string(L[k])); }}
        }}
        print("end");\n"""
    output = subprocess.check_output(["Singular", "-q"], input=script + "quit;", text=True, timeout=300)
    return [[line.split(",") for line in part.split()] for part in output.split("end")[:-1]]


@pytest.mark.slow
@pytest.mark.skipif(shutil.which("Singular") is None, reason="Singular is not installed")
@pytest.mark.parametrize("route", ["both", "bases_first"])
@pytest.mark.parametrize("size", [2, 3, 4])
def test_random_systems_have_the_components_that_singular_finds(request, route, size):
    if route != "both":
        request.getfixturevalue(route)
    chance = random.Random(size)
    field, variables, unknowns = space(size)
    names = [s.name for s in unknowns]
    systems = [(random_system(chance, variables), chance.choice([field(1), *variables])) for _ in range(40)]
    small = fmpq_mpoly_ctx.get(names, "lex")

    def element(text):
        terms = fmpq_mpoly(text, small).terms()
        return sum(prod(u ** int(k) for u, k in zip(variables, m)) * int(c.p) / int(c.q) for m, c in terms)

    for (equations, nonzero), primes in zip(systems, minimal_primes(systems, names), strict=True):
        matches = [
            [
                k
                for k, (dimension, *generators) in enumerate(primes)
                if int(dimension) == len(point.free) and not any(point.at(element(g)) for g in generators)
            ]
            for point in solve(field, equations, unknowns, [nonzero])
        ]
        assert sorted(matches) == [[k] for k in range(len(primes))], equations
