"""Classical equations outside the corpus. Expected values are those of the papers named."""

import re

import mpmath as mp
import pytest
import sympy as sp
from corpus.score import parse, points_on, substitution, value
from solutions_kit import solved

from painleve_lsp.analysis.solutions.shares import Shares

KS = "assume nu != 0; nu*u''' + b*u'' + mu*u' + u^2/2 + A = 0"
LAX = "u'''' + 10 u u'' + b u'^2 + 10 u^3 - 16 u = 0"


def has(text, expected, unknown="u", **at):
    """Whether some solution is the expected function, at these values of parameters and constants."""
    fixed = substitution(at)
    return any(
        abs(value(parse(s.values[unknown]) - parse(expected), point)) < mp.mpf("1e-20")
        for s in solved(text).solutions
        if s.kind != "elliptic"
        for point in points_on(s.constraints, fixed)
    )


@pytest.mark.parametrize(
    ("text", "expected", "at"),
    [
        ("u_t + 6 u u_x + u_xxx = 0", "2*sech(x - 4*t)^2", {"k": 1, "c": 4}),
        # Ablowitz and Zeppetella, Explicit solutions of Fisher's equation for a special wave speed
        ("u_t = u_xx + u(1 - u)", "1/(1 + exp((x - 5*t/sqrt(6))/sqrt(6)))^2", {}),
        # Yamamoto and Takizawa's pulse of the Kawahara equation
        ("u_t + u u_x + u_xxx - u_{5x} = 0", "105/169*sech((x - 36*t/169)/(2*sqrt(13)))^4", {"c": "36/169"}),
        ("u'' = u - u^3", "sqrt(2)*sech(x)", {}),
        ("u'' = u^3 - u", "tanh(x/sqrt(2))", {}),
        pytest.param("u'' = u - 3*u^5", "sqrt(sech(2*x))", {}, marks=pytest.mark.slow),
        ("u'^2 = u^2 - 1", "cosh(x)", {}),
        # The soliton of Lax's fifth-order equation needs 6 to be an index, which it is not in general.
        pytest.param(LAX, "2*sech(x)^2", {"b": 5}, marks=pytest.mark.slow),
    ],
)
def test_known_solution(text, expected, at):
    assert has(text, expected, **at)


def test_the_bright_soliton_has_its_phase():
    text = "I A_t + A_xx + 2 |A|^2 A = 0"
    assert has(text, "sech(x - 2*t)*exp(I*x)", "A", k=1, c=2)


@pytest.mark.slow
def test_a_system_is_solved_by_truncation():
    text = "u_t + v_x + u u_x = 0; v_t + (u v)_x + u_xxx = 0"
    assert has(text, "2*tanh(x - 3*t) + 3", k=1, c=3)
    assert has(text, "2*sech(x - 3*t)^2", "v", k=1, c=3)
    assert solved(text).coverage.gaps == ("system",)


def test_kuramoto_sivashinsky_has_eight_meromorphic_solutions():
    found = solved(KS)
    assert sorted(s.kind for s in found.solutions) == ["elliptic", "rational", *["trigonometric"] * 6]
    assert sorted(s.genus for s in found.subequations) == [0, 0, 0, 0, 1]
    assert (found.coverage.gaps, found.coverage.unfinished, found.coverage.assumptions) == ((), (), ("nu",))


def test_the_singular_part_operator_of_kuramoto_sivashinsky():
    (part,) = solved(KS).singular_parts
    text = re.sub(r"\(log\(psi\)\)_(x+)", lambda m: f"D^{len(m[1])}", part.values["u"])
    expected = "60*nu*D^3 + 15*b*D^2 + 15*(16*mu*nu - b^2)/(76*nu)*D"
    assert sp.expand(parse(text) - parse(expected)) == 0


def test_the_residue_criterion_rules_out_elliptic_solutions():
    assert solved("u''' + u' + u^2/2 + A = 0").coverage.residues_forbid_elliptic
    assert not solved(KS).coverage.residues_forbid_elliptic


@pytest.mark.parametrize(
    ("text", "gap"),
    [
        ("u'' + c*u' = 6*u^2 - 6*u", "free-coefficients"),
        ("u*u'' = u'^2 + u", "top-degree"),
        pytest.param(LAX, "parametric", marks=pytest.mark.slow),
        ("u_tt = (u^2)_xx + u_xxxx", "integration"),
        (f"{KS}; option degree = 2", "degree"),
    ],
)
def test_completeness_is_not_claimed(text, gap):
    assert gap in solved(text).coverage.gaps


def test_a_branched_first_order_equation_is_no_subequation():
    assert solved("u'^2 + u' = u^3").subequations == ()


def test_a_first_order_equation_gets_the_parameters_that_make_it_single_valued():
    # The discriminant in u' is a^2 + 4*u^3, whose zeros are branch points unless u' vanishes there.
    assert [s.constraints for s in solved("u'^2 + a*u' = u^3").subequations] == [("a",)]


@pytest.mark.parametrize(
    ("text", "obstacle"),
    [("u_t = u_xx + x*u^2", "non-autonomous"), ("u'' = u", "linear"), ("u_t + u u_x = 0", "no-reduction")],
)
def test_an_equation_that_is_not_searched_says_why(text, obstacle):
    assert solved(text).obstacle == obstacle


def test_introduced_names_avoid_the_users():
    (elliptic,) = (s for s in solved("u'' = 6*u^2 + g3*k").solutions if s.kind == "elliptic" and not s.real)
    assert {s.name for s in parse(elliptic.values["u"]).free_symbols} == {"x", "g3", "k", "g3c1"}


def test_a_search_that_runs_out_of_work_says_so(monkeypatch):
    monkeypatch.setattr(Shares, "starting_now", lambda options: Shares(end=0, size=10**9))
    found = solved("u''' + b*u'' + u' + u^2 = 0")
    assert (found.solutions, found.coverage.unfinished) == ((), (3,))


@pytest.mark.parametrize(
    ("text", "expected", "at"),
    [
        pytest.param("4*u_t + 6*u^2*u_x + u_xxx = 0", "2*sech(2*(x - t))", {"k": 2}, marks=pytest.mark.slow),
        pytest.param("u_tt - u_xx + sin(u) = 0", "4*atan(exp(x))", {"k": 1, "c": 0}, marks=pytest.mark.slow),
        ("u'' + sqrt(a)*u' = 6*u*(u - 1)", "1/(1 + exp(x))^2", {"a": 25}),
        ("u''' + 6*u'^2 = 6", "sqrt(3)*tanh(sqrt(3)*x) - x", {}),
        ("u' = (u + 4*x)^2", "2*tan(2*x) - 4*x", {"X0": 0}),
        ("u_t + u^n*u_x + u_xxx = 0", "(10*sech(3*(x - t)/2)^2)^(1/3)", {"n": 3, "k": "1/2"}),
        ("u'' = u - u^p", "(5*sech(3*x/2)^2/2)^(1/3)", {"p": 4}),
        # Yablonskii and Vorobiev
        ("u'' = 2*u^3 + x*u + a", "1/x - 3*x^2/(x^3 + 4)", {"a": 2}),
    ],
)
def test_solution_beyond_the_subequations_of_the_unknown(text, expected, at):
    assert has(text, expected, **at)


@pytest.mark.slow
def test_the_front_of_two_competing_species():
    """Rodrigo and Mimura, Exact solutions of a competition-diffusion system."""
    text = "u_t = u_xx + u*(1 - u - s*v); v_t = d*v_xx + v*(a - b*u - v)"
    at = substitution({"s": 1, "d": "1/3", "a": 8, "b": "22/3", "r": "1/2"})
    fronts = (s for s in solved(text).solutions if not any(parse(c).xreplace(at) for c in s.constraints))
    expected = parse("2*(1 - tanh(x - 3*t/2))^2")
    assert any(abs(value(parse(s.values["v"]) - expected, at)) < 1e-20 for s in fronts)


def test_a_wave_that_only_solves_the_complexified_equation_is_not_listed():
    assert solved("complex A(x); A'' + 3*A' + 2*A + |A|^2*A = 0").solutions == ()


def test_the_airy_solutions_of_p2_come_with_their_linear_equation():
    found = {s.where: s for s in solved("u'' = 2*u^3 + x*u + a").subequations}
    assert set(found) == {("a = 1/2",), ("a = -1/2",)}
    riccati = found["a = 1/2",]
    assert sp.expand(parse(riccati.expr) - parse("2*u_x - 2*u^2 - x")) == 0
    assert parse(riccati.linearisation.expr) == parse("psi_xx + x*psi/2")
    assert parse(riccati.linearisation.value) == parse("-psi_x/psi")


@pytest.mark.slow
def test_first_integrals_give_the_general_solution_of_a_system():
    found = solved("u' = u*(v - w); v' = v*(w - u); w' = w*(u - v)")
    general = next(s for s in found.solutions if s.kind == "elliptic" and not s.real)
    values = [parse(text) for text in general.values.values()]
    point = next(points_on(general.constraints, substitution({"K1": 3, "K2": 5})))
    assert {round(abs(value(e, point))) for e in (sum(values), sp.prod(values))} == {3, 5}


def test_the_elliptic_subequation_of_kuramoto_sivashinsky_is_shifted_and_factored():
    """Conte and Musette, Elliptic general analytic solutions: (u' + b v/2ν)² (u' - b v/4ν) + a square."""
    (elliptic,) = (s for s in solved(KS).subequations if s.genus)
    v = "(u + 3*b^3/(32*nu^2))"
    product = parse(f"(u_x + b*{v}/(2*nu))^2*(u_x - b*{v}/(4*nu))")
    assert any(sp.expand(term - product) == 0 for term in parse(elliptic.expr).args)
