"""Worked examples of Conte and Musette, The Painlevé Handbook, and of Conte's lectures of 1999."""

import pytest
import sympy as sp
from corpus.score import parse
from report_kit import state_of
from structures_kit import derived, structures_of

from painleve_lsp import runtime
from painleve_lsp.model.document import read
from painleve_lsp.report.fields import fields
from painleve_lsp.report.state import State
from painleve_lsp.report.topics.structures import TOPIC
from painleve_lsp.results.block import TRUNCATE

slow = pytest.mark.slow
P2 = "u'' = 2*u^3 + x*u + A"
P4 = "u'' = u'^2/(2*u) + 3*u^3/2 + 4*x*u^2 + 2*(x^2 - a)*u + b/u"
PAINLEVE = [
    "u'' = 6*u^2 + x",
    P2,
    pytest.param("u'' = u'^2/u - u'/x + (a*u^2 + b)/x + c*u^3 + d/u", marks=slow),
    pytest.param(P4, marks=slow),
    pytest.param(
        "u'' = (1/(2*u) + 1/(u - 1))*u'^2 - u'/x + (u - 1)^2*(a*u + b/u)/x^2 + c*u/x + d*u*(u + 1)/(u - 1)",
        marks=slow,
    ),
    pytest.param(
        "u'' = (1/u + 1/(u - 1) + 1/(u - x))*u'^2/2 - (1/x + 1/(x - 1) + 1/(u - x))*u'"
        " + u*(u - 1)*(u - x)*(a + b*x/u^2 + c*(x - 1)/(u - 1)^2 + d*x*(x - 1)/(u - x)^2)/(x*(x - 1))^2",
        marks=slow,
    ),
]
x, u, slope, z = sp.symbols("x u u_x z")


def others(text, search, kind=None):
    return [s for s in structures_of(text, search).results.structures.others if s.kind == (kind or search)]


def proportional(text, expected):
    """Up to a factor that holds no derivative, no unknown and no variable."""
    ratio = sp.cancel(parse(text) / parse(expected))
    return not any(s.name[0] in "uUVXxp" for s in ratio.free_symbols)


def on_solutions(text):
    """The derivative by x, with u'' from the equation."""
    right = parse(text.partition("=")[2].replace("u'", "u_x"))
    return lambda e: e.diff(x) + e.diff(u) * slope + e.diff(slope) * right


def at_a_point(expr):
    symbols = sorted(expr.free_symbols, key=str)
    return expr.xreplace({s: sp.Rational(3 * k + 8, k + 7) for k, s in enumerate(symbols)})


@pytest.mark.parametrize("text", PAINLEVE)
def test_the_isomonodromic_pair_commutes(text):
    (pair,) = others(text, "isomonodromy")
    V, A = parse(pair.values["psi_zz"]).diff("psi"), parse(pair.values["psi_x"]).diff("psi_z")
    assert at_a_point(parse(pair.values["psi_x"]).diff("psi") + A.diff(z) / 2) == 0
    assert at_a_point(on_solutions(text)(V) - 2 * A.diff(z) * V - A * V.diff(z) + A.diff(z, 3) / 2) == 0


def test_a_worker_finds_what_needs_the_name():
    (block,) = read(P2)
    (outcome,) = runtime.run([block.system], TRUNCATE, budget=300, cache=False)
    found = fields(State(block, outcome))
    assert [pair["kind"] for pair in found["lax_pairs"]] == ["isomonodromic"]
    assert [each["kind"] for each in found["transformations"]].count("birational") == 2


def test_the_pair_of_p2_is_that_of_the_handbook():
    """(B.58), with -f(u) for its +f(u)."""
    (pair,) = others(P2, "isomonodromy")
    expected = "3/(4*(z - u)^2) - u_x/(z - u) + u_x^2 + 2*A*(z - u) + z^4 - u^4 + x*(z^2 - u^2)"
    assert sp.cancel(parse(pair.values["psi_zz"]).diff("psi") - parse(expected)) == 0


def test_the_birational_transformations_of_p2():
    down, up = (d.transformation for d in derived(P2, "birational"))
    assert sp.cancel(parse(up.values["V"]) - parse("-u - (A + 1/2)/(u_x + u^2 + x/2)")) == 0
    assert sp.cancel(parse(down.values["U"]) - parse("-u + (A - 1/2)/(u_x - u^2 - x/2)")) == 0
    assert proportional(up.relations[0], "V_xx - 2*V^3 - x*V - A - 1")
    (contiguity,) = others(P2, "birational", "contiguity")
    assert proportional(contiguity.relations[0], "(A + 1/2)/(V + u) + (A - 1/2)/(U + u) + 2*u^2 + x")
    airy = others(P2, "birational", "riccati")[0]
    assert proportional(airy.relations[0], "u_x - u^2 - x/2")
    assert proportional(*airy.constraints, "A - 1/2")


def test_the_map_of_p2_gives_its_rational_solutions():
    raised, solution = parse(derived(P2, "birational")[1].transformation.values["V"]), sp.Integer(0)
    for A, expected in enumerate(["-1/x", "1/x - 3*x^2/(x^3 + 4)"]):
        solution = raised.xreplace({u: solution, slope: solution.diff(x), sp.Symbol("A"): A})
        assert sp.cancel(solution - parse(expected)) == 0


def test_the_birational_transformation_of_p4():
    """(B.27) with the other sign, where α = 2θ∞ and β = -8θ₀²."""
    found = derived(P4, "birational")[1].transformation
    exponents = {sp.Symbol("a"): parse("2*ti"), sp.Symbol("theta1"): parse("4*t0")}
    expected = parse("u + 2*(1 - 2*ti - 2*t0)/(u_x/u + 4*t0/u + u + 2*x)")
    assert sp.cancel(parse(found.values["V"]).xreplace(exponents) - expected) == 0
    alpha, beta = "2*(3/4 - (ti + 3*t0)/2)", "-8*(1/4 + (t0 - ti)/2)^2"
    new = parse(f"V_xx - V_x^2/(2*V) - 3*V^3/2 - 4*x*V^2 - 2*(x^2 - {alpha})*V - ({beta})/V")
    assert sp.cancel(parse(found.relations[0]).xreplace(exponents) - new) == 0


@slow
@pytest.mark.parametrize("text", PAINLEVE[2:])
def test_each_birational_transformation_leads_to_its_equation(text):
    first, _ = (d.transformation for d in derived(text, "birational"))
    total, U = on_solutions(text), parse(first.values["U"])
    table = {sp.Symbol("U"): U, sp.Symbol("U_x"): total(U), sp.Symbol("U_xx"): total(total(U))}
    constraints = [*map(parse, first.constraints)]
    (parameters,) = sp.solve(constraints, sp.symbols("a b c d"), dict=True)
    assert at_a_point(parse(first.relations[0]).xreplace(table).xreplace(parameters)) == 0


@pytest.mark.parametrize(
    ("text", "value", "relation"),
    [
        (
            "functions a(x), b(x), c(x); u' = a*u^2 + b*u + c",
            "-(log(psi))_x/a",
            "psi_xx - (a_x/a + b)*psi_x + a*c*psi",
        ),
        (
            "functions r(x), q(x); u'' + 3*u*u' + u^3 + r*u + q = 0",
            "(log(psi))_x",
            "psi_xxx + r*psi_x + q*psi",
        ),
        ("u'' = 6*u^2 + x", "-(log(psi))_xx", "psi*psi_xxxx - 4*psi_x*psi_xxx + 3*psi_xx^2 + x*psi^2"),
    ],
)
def test_singular_part_transformation(text, value, relation):
    (found,) = (
        d.transformation for d in derived(text, "singular-part") if d.transformation.values["u"] == value
    )
    assert proportional(found.relations[0], relation)


@pytest.mark.parametrize(
    ("text", "relation"),
    [
        ("u_t + u^3*u_xxx = 0", "U^2*(U_T + U_XXX) - 3*U*U_X*U_XX + 3*U_X^3/2"),
        ("u_t = u^2*u_xx", "U_T - U_XX"),
        ("3*a*u' + (3*a*b - 9*beta)*u + a^2*u^3 = 0", "U_X + a*U^2/3 + b - 3*beta/a"),
    ],
)
def test_a_hodograph_transformation_makes_it_pass(text, relation):
    (found,) = derived(text, "hodograph")
    assert proportional(found.transformation.relations[0], relation)
    assert found.verdict == "pass"


@slow
def test_the_associated_camassa_holm_equation():
    (found,) = derived("u_t - u_xxt + 3*u*u_x = 2*u_x*u_xx + u*u_xxx", "hodograph")
    assert proportional(found.transformation.relations[0], "P_T + P^2*U_X")


@slow
def test_the_miura_map_of_kdv():
    state = state_of("u_t + 6*u*u_x + u_xxx = 0", stages=("test", "truncate"))
    (found,) = (d for d in state.results.structures.derived if d.kind == "miura")
    assert parse(found.transformation.values["u"]) == parse("lam - V_x - V^2")
    assert found.identity.name == "modified KdV"


@pytest.mark.parametrize(
    ("text", "trace"),
    [
        (
            "pairs (q1, p1), (q2, p2)\n"
            "hamiltonian (p1^2 + p2^2 + w1*q1^2 + w2*q2^2)/2 + a*q1*q2^2 + 2*a*q1^3 + c/(2*q2^2)",
            "q1",
        ),
        pytest.param(
            "unknowns q1(t), q2(t)\n"
            "q1'' = -w1*q1 - 2*q1*(q1^2 + q2^2) + a/q1^3\nq2'' = -w2*q2 - 2*q2*(q1^2 + q2^2) + b/q2^3",
            "q1^2 + q2^2",
            marks=slow,
        ),
    ],
)
def test_the_henon_heiles_systems_separate_on_a_curve_of_genus_two(text, trace):
    """Parabolic coordinates for the KdV5 case, and elliptic ones for 1:2:1."""
    (found,) = others(text, "separation")
    assert found.genus == 2
    s, q1, q2 = sp.symbols("s q1 q2")
    e1, e2 = (
        -parse(relation).xreplace(dict.fromkeys(sp.symbols("s1 s2"), 0)) for relation in found.relations
    )
    assert not sp.cancel(e1.diff(q1) / parse(trace).diff(q1)).has(q1, q2)
    velocities = sp.symbols("p1 p2" if "pairs" in text else "q1_t q2_t")
    chi = s**2 - e1 * s + e2
    rate = chi.diff(q1) * velocities[0] + chi.diff(q2) * velocities[1]
    P = parse(found.values["P"]).xreplace({sp.Symbol(name): parse(found.values[name]) for name in "HK"})
    point = {v: sp.Rational(k + 2, 3) for k, v in enumerate(sorted(P.free_symbols - {s}, key=str))}
    assert sp.rem((rate**2 - P).xreplace(point), chi.xreplace(point), s) == 0


def test_a_chaotic_system_does_not_separate():
    assert not others("q1'' = -q1 - 2*q1*q2; q2'' = -q2 - q1^2 + q2^2", "separation")


def test_the_continuum_limit_of_the_discrete_p1():
    """(7.31) to (7.35): a = 6, β = -3, α = -2h⁵ and u = 1 - 2h²W give W'' = 6W² + X."""
    (found,) = others("u[n+1] + u[n] + u[n-1] = a + (alpha*n + beta)/u[n]", "scaling")
    table = dict(zip(sp.symbols("u0 alpha U U_XX"), map(parse, ["1", "-2", "-2*U", "-2*U_XX"])))
    values = {name: parse(value).xreplace(table) for name, value in found.values.items()}
    assert [values[name] for name in ("a", "beta", "alpha", "u")] == [
        6,
        -3,
        parse("-2*h^5"),
        parse("1 - 2*h^2*U"),
    ]
    assert sp.cancel(parse(found.relations[0]).xreplace(table) / parse("U_XX - 6*U^2 - X")).is_number


def test_the_continuum_limit_of_the_logistic_map():
    (found,) = others("u[n+1] = a*u[n]*(1 - u[n])", "scaling")
    assert (parse(found.values["a"]), parse(found.values["u"])) == (parse("1 + h*a1"), parse("h*U"))
    assert proportional(found.relations[0], "U_X + U^2 - a1*U")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("u[n+1] + u[n] + u[n-1] = a + beta/u[n]", "v*w*(v + w - a) - beta*(v + w)"),
        ("u[n+1]*u[n-1] = u[n] + a", "(v + 1)*(w + 1)*(v + w + a)/(v*w)"),  # Lyness
    ],
)
def test_the_invariant_of_a_map(text, expected):
    (found,) = others(text, "invariant")
    ours, theirs = parse(found.relations[0].replace("u[n]", "v").replace("u[n-1]", "w")), parse(expected)
    assert ours.has(sp.Symbol("v"))
    assert sp.cancel(ours.diff("v") * theirs.diff("w") - ours.diff("w") * theirs.diff("v")) == 0


def test_the_map_of_hietarinta_and_viallet_has_no_invariant():
    assert not others("u[n+1] + u[n-1] = u[n] + a/u[n]^2", "invariant")


@pytest.mark.parametrize(
    ("text", "search", "count"),
    [(P2, "isomonodromy", 1), (P4, "birational", 4), ("u_t = u^2*u_xx", "hodograph", 1)],
)
def test_inserted_claims_hold(text, search, count):
    claims = [
        line for i in TOPIC.insertions(structures_of(text, search)) if i.place == "block" for line in i.lines
    ]
    results = state_of("\n".join([text, *claims]), stages=("claims",)).results.claims
    assert [result.holds for result in results] == [True] * count
