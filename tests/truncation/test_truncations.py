import pytest
import sympy as sp
from corpus import score
from truncation.truncation_support import (
    BOUSSINESQ,
    FISHER,
    KAUP_KUPERSHMIDT,
    KDV,
    KPP,
    KURAMOTO_SIVASHINSKY,
    MKDV,
    SAWADA_KOTERA,
    SINE_GORDON,
    assert_solves,
    at_point,
    formula,
    numerical,
    t,
    truncated,
    x,
)

from painleve_lsp.analysis.claims.taus import proves
from painleve_lsp.analysis.truncation.families import truncate_families
from painleve_lsp.analysis.truncation.setting import Setting
from painleve_lsp.analysis.truncation.waves import collisions
from painleve_lsp.model.document import read

KP = "u_xt + 6*u_x^2 + 6*u*u_xx + u_xxxx + 3*u_yy"
BURGERS = "u_t + u*u_x - nu*u_xx"
y = sp.Symbol("y")


def proportional(found, known):
    return not sp.cancel(formula(found) / formula(known)).free_symbols


@pytest.mark.parametrize(
    ("relations", "orders"),
    [
        (["u_t + 6*u*u_x + u_xxx"], [-5]),
        ([FISHER], [-4]),
        ([KP], [-6]),
        (["u_t - u_xx - 2*u^2*v", "v_t + v_xx + 2*u*v^2"], [-3, -3]),
    ],
)
def test_the_determining_equations_are_the_coefficients_of_the_equation(relations, orders):
    """Both forms, on an explicit manifold and with explicit coefficients."""
    found = truncated("\n".join(f"{relation} = 0" for relation in relations))
    (family,) = found.families
    phi = x + x**3 + x * t + t**2 + y * x**2
    functions = {"phi": phi, "U": x**2 * t + y, "V": x + t**2, "u_0": 1 + x * t, "v_0": 1 + x * t}
    functions |= {name: formula(value, functions) for name, value in found.invariants.definitions.items()}
    for form, variable in ((family.invariant, "chi"), (family.wtc, "phi")):
        values = {name: formula(value, functions) for name, value in form.expansion.items()}
        for n, (relation, order) in enumerate(zip(relations, orders)):
            terms = [f"({e.expr})*{variable}^({e.index + order})" for e in form.equations if e.relation == n]
            assert abs(at_point(relation, values) - at_point(" + ".join(terms), functions)) < 1e-25


@pytest.mark.parametrize(
    ("relation", "transformations"),
    [
        # The Painlevé Handbook: (5.241) with delta = 6, beta = 1/5; (5.257); (5.204)-(5.205) with alpha = 6.
        (FISHER, ["-6*(log(tau))_xx + 6*(log(tau))_t/5 + U"]),
        (KPP, ["d*(log(tau))_x + U", "-d*(log(tau))_x + U"]),
        (SAWADA_KOTERA, ["6*(log(tau))_xx + U", "12*(log(tau))_xx + U"]),
    ],
)
def test_singular_part_operators(relation, transformations):
    assert sorted(f.transformation["u"] for f in truncated(relation).families) == sorted(transformations)


def test_an_arbitrary_leading_coefficient_has_no_operator():
    found = truncated("i A_t + A_xx + 2 |A|^2 A = 0")
    assert found.families[0].transformation is None
    assert found.families[0].invariant.equations


def test_a_branch_point_is_not_truncated():
    found = truncated("u_t + u^3*u_x + u_xxx")
    assert (found.families, found.untruncated) == ((), 1)


@pytest.mark.parametrize(
    ("relation", "known"),
    [
        # The Painlevé Handbook, (5.92), (5.115) and (5.212).
        (KDV, "b*C - S - mu"),
        (BOUSSINESQ, "C_t - C*C_x - S_x/3"),
        (KAUP_KUPERSHMIDT, "S_xx + S^2/4 + C"),
    ],
)
def test_singular_manifold_equations(relation, known):
    (equation,) = truncated(relation).families[0].manifold.equations
    assert proportional(equation, known)


@pytest.mark.parametrize(
    "text",
    [
        pytest.param("u_xt = u_t*exp(u) - exp(-2*u)", id="a divisor vanishes"),
        pytest.param("u_x = v*w; v_t = a*w*v + w/2; w_t = -2*w*u", id="a divisor vanishes in a system"),
        pytest.param("u_t = v_x + v*v_x; v_t = u_xxx + 6*u*u_x", id="C is under a radical"),
    ],
)
def test_determining_equations_are_delivered_where_they_do_not_reduce(text):
    found = truncated(text)
    assert found.families
    assert all(family.invariant.equations and family.wtc.equations for family in found.families)


def test_burgers_gives_the_heat_equation():
    found = truncated(BURGERS)
    assert found.linearisation.values == {"u": "-2*nu*(log(tau))_x"}
    assert found.linearisation.rule == {"tau_t": "nu*tau_xx"}
    assert not found.lax_pairs


def test_liouville_gives_the_wave_equation():
    linear = truncated("u_xt = exp(u)").linearisation
    assert linear.rule == {"tau_xt": "0"}
    assert_solves(
        "u_xt - exp(u)", {"u": sp.log(formula(linear.values["exp(u)"], {"tau": sp.sin(x) + t**3 + t}))}
    )


@pytest.mark.parametrize(
    ("relation", "operators"),
    [
        # Hirota's forms. That of KdV is the Handbook's (E.10).
        (KDV, ["b*Dx*Dt + Dx^4"]),
        (BOUSSINESQ, ["Dt^2 + Dx^4/3"]),
        (SAWADA_KOTERA, ["Dx*Dt + Dx^6"]),
        (KP, ["Dx*Dt + Dx^4 + 3*Dy^2"]),
        (MKDV, ["Dt + Dx^3", "Dx^2"]),
        (SINE_GORDON, ["Dx*Dt", "Dx*Dt"]),
    ],
)
def test_bilinear_forms(relation, operators):
    equations = truncated(relation).bilinear.equations
    assert len(equations) == len(operators)
    assert all(proportional(e.operator, known) for e, known in zip(equations, operators))


def test_the_bilinear_form_of_sine_gordon_holds_for_its_kink():
    wave = sp.I * sp.exp(2 * x + t / 2)
    taus = {"tau1": 1 + wave, "tau2": 1 - wave}
    for equation in truncated(SINE_GORDON).bilinear.equations:
        f = taus[equation.operands[0]]
        assert sp.expand(2 * (f * f.diff(x, t) - f.diff(x) * f.diff(t)) - formula(equation.right, taus)) == 0


def test_kaup_kupershmidt_has_no_bilinear_form_in_one_tau():
    assert truncated(KAUP_KUPERSHMIDT).bilinear is None


@pytest.mark.parametrize("relation", [FISHER, KPP, BURGERS, KP, KURAMOTO_SIVASHINSKY])
def test_particular_solutions_solve_the_equation(relation):
    solutions = truncated(relation).solutions
    assert solutions
    for solution in solutions:
        assert_solves(relation, solution.values, solution.constraints)


def test_fisher_has_the_front_of_ablowitz_and_zeppetella():
    known = numerical(1 / (1 + sp.exp(x / sp.sqrt(6) - 5 * t / 6)) ** 2)(1, 2, 0)
    fronts = [formula(s.values["u"]) for s in truncated(FISHER).solutions if s.kind == "front"]
    assert any(abs(numerical(front)(1, 2, 0) - known) < 1e-25 for front in fronts)


def test_kpp_has_fronts_a_collision_and_a_pulse_where_its_zeros_are_equidistant():
    solutions = truncated(KPP).solutions
    kinds = [s.kind for s in solutions if not s.constraints]
    assert (kinds.count("front"), kinds.count("collision"), kinds.count("pulse")) == (6, 2, 0)
    assert any(proportional(s.constraints[0], "2*e1 - e2 - e3") for s in solutions if s.kind == "pulse")


def test_a_collision_avoids_the_constants_at_which_its_coefficients_are_undefined():
    relations = ["u_x - v", "v_t - u*w", "w_t + u*v"]  # self-induced transparency
    families = truncate_families(Setting.of(read("\n".join(relations))[0].system))
    found = [s for part in families.parts for s in collisions(families.setting, part)]
    assert found
    for solution in found:
        for relation in relations:
            assert_solves(relation, solution.values, solution.constraints)


def test_kuramoto_sivashinsky_has_the_four_ratios_of_kudryashov():
    solutions = truncated(KURAMOTO_SIVASHINSKY).solutions
    b, point = sp.Symbol("b"), {sp.Symbol("mu"): 1, sp.Symbol("nu"): 1}
    ratios = {sp.solve(score.parse(s.constraints[0]).xreplace(point), b)[0] ** 2 for s in solutions}
    assert ratios == {0, 16, sp.Rational(144, 47), sp.Rational(256, 73)}


@pytest.mark.parametrize(
    ("solution", "proved"),
    [
        ("2*(log(1 + exp(x - t) + exp(2*x - 8*t) + exp(x - t)*exp(2*x - 8*t)/9))_xx", True),
        ("2*(log(1 + exp(x - t) + exp(2*x - 8*t) + exp(x - t)*exp(2*x - 8*t)/8))_xx", False),
        ("3*(log(1 + exp(x - t)))_xx", False),
        ("2*(log(exp(x)*exp(t) - exp(x + t)))_xx", False),
    ],
)
def test_the_short_proof_of_multisolitons(solution, proved):
    system = read(f"u_t + 6 u u_x + u_xxx = 0\nsolution u = {solution}")[0].system
    assert proves(system, system.claims[0]) is proved
