"""Claims whose truth is known by hand or from tables of special functions."""

import pytest
import sympy as sp
from corpus.score import parse
from report_kit import state_of

from painleve_lsp.algebra import work
from painleve_lsp.algebra.errors import BrokenInvariant, GaveUp
from painleve_lsp.analysis.claims.check import check
from painleve_lsp.analysis.claims.stage import run
from painleve_lsp.analysis.claims.verify import integral_holds, solution_holds, subequation_holds
from painleve_lsp.model import build
from painleve_lsp.model.document import read
from painleve_lsp.model.expr import Call, Name
from painleve_lsp.model.system import Claim
from painleve_lsp.report.diagnostics import diagnostics
from painleve_lsp.report.fields import fields

WEIERSTRASS = "u'' = 6*u^2 - g2/2"
JACOBI = "u'' = -(1 + m)*u + 2*m*u^3"
CIRCLE = "x' = y\ny' = -x"
FORCED = "functions g(x)\nu'' = 6*u^2 + g"
LYNESS = "u[n+1]*u[n-1] = a + u[n]"
NLS = "I*A_t + A_xx + 2*|A|^2*A = 0"
KDV = "u_t + 6*u*u_x + u_xxx = 0"


def wp(z, name="wp"):
    return f"{name}({z}, g2, g3)"


WP_OF_SUM = f"(({wp('x', 'wpp')} - {wp('a', 'wpp')})/({wp('x')} - {wp('a')}))^2/4 - {wp('x')} - {wp('a')}"
SN_OF_SUM = "(sn(x,m)*cn(a,m)*dn(a,m) + sn(a,m)*cn(x,m)*dn(x,m))/(1 - m*sn(x,m)^2*sn(a,m)^2)"


def checked(equation, claim):
    (block,) = read(f"{equation}\n{claim}")
    (result,) = list(run(block.system))[-1].claims
    return result


@pytest.mark.parametrize(
    ("equation", "claim"),
    [
        ("u_xt = sin(u)", "solution u = 4*atan(exp(k*x + t/k))"),
        ("u_xt = exp(u)", "solution u = log(2/(x + t)^2)"),
        (WEIERSTRASS, f"solution u = {WP_OF_SUM}"),
        (WEIERSTRASS, f"solution u = ({wp('x')} + {wp('-x')})/2"),
        (WEIERSTRASS, f"solution u = 2*({WP_OF_SUM}) - {wp('x + a')}"),
        (WEIERSTRASS, "solution u = wp(x, g2, -8)/2 + (1 + 3*csch(sqrt(3)*x)^2)/2 where g2 = 12"),
        (WEIERSTRASS, "solution u = 2*wp(x, 0, 0) - 1/x^2 where g2 = 0"),
        (WEIERSTRASS, "subequation u' = sqrt(4*u^3 - g2*u - K)"),
        (WEIERSTRASS, "subequation (u - 1)*(u'^2 - 4*u^3 + g2*u)^2 = 0"),
        ("u_{5x} = (360*u^2 - 18*g2)*u_x", "subequation u_x^2 = 4*u^3 - g2*u - g3"),
        ("u_{6x} = 20160*u^3", "subequation u_x^3 + 27*u^4 = 0"),  # u = 1/x^3
        (JACOBI, "solution u = cn(x, m)/dn(x, m)"),
        (JACOBI, f"solution u = 2*sn(x + a, m) - {SN_OF_SUM}"),
        (JACOBI, "solution u = 2*sn(x, m) - tanh(x) where m = 1"),
        ("u'' = 0", "subequation u'^2 - 2*k*u' + 2 = 0 where k^2 = 2"),
        ("u' = k", "solution u = sqrt(a)*x where k = sqrt(a)"),
        ("assume a != 0\nu' = a*k", "solution u = a*x where a*k = a"),
        ("x^2*u'' = a*(a - 1)*u", "solution u = x^a"),
        (FORCED, "integral u'^2/2 - 2*u^3 - g*u where g' = 0"),
        (FORCED, "solution u = x, g = -6*x^2"),
        (CIRCLE, "solution x = sin(t), y = x'"),
        (CIRCLE, "integral atan(x/y) - t"),
        ("u''^2 = u'", "integral 4*u'' - 2*x"),
        (NLS, "solution A = (1 - 4*(1 + 4*I*t)/(1 + 4*x^2 + 16*t^2))*exp(2*I*t)"),
        (LYNESS, "integral (u[n] + 1)*(u[n-1] + 1)*(u[n] + u[n-1] + a)/(u[n]*u[n-1])"),
        ("u[n+1] = -2*u[n]", "solution u = c*(-2)^n"),
        ("u[n+1]*u[n] = -1", "solution u = (-1)^n"),
        (KDV, "lax psi_xx = (lam - u)*psi, psi_t = u_x*psi - (2*u + 4*lam)*psi_x"),
    ],
)
def test_true(equation, claim):
    assert checked(equation, claim).holds is True


@pytest.mark.parametrize(
    ("equation", "claim", "reason"),
    [
        ("u_xt = sin(u)", "solution u = 4*atan(exp(k*x + t))", "residual"),
        (WEIERSTRASS, f"solution u = ({wp('x')} + {wp('2*x')})/2", "residual"),
        (WEIERSTRASS, "solution u = 1/(a - b) where a = b", "undefined"),
        (WEIERSTRASS, "subequation (u' - 1)*(u'^2 - 4*u^3 + g2*u) = 0", "residual"),
        ("u_{5x} = (360*u^2 - 17*g2)*u_x", "subequation u_x^2 = 4*u^3 - g2*u - g3", "residual"),
        ("u_{6x} = 20160*u^3", "subequation u_x^3 + 27*u^4 = 1", "residual"),
        (WEIERSTRASS, "subequation a = 1", "constant"),
        (WEIERSTRASS, "integral u'' - 6*u^2", "constant"),
        (JACOBI, "solution u = cn(x, m)", "residual"),
        ("u' = k", "solution u = sqrt(2)*x where k^2 = 2", "residual"),
        ("u' = k", "solution u = I*x where k^2 = -1", "residual"),
        (FORCED, "integral u'^2/2 - 2*u^3 - g*u where g'' = 0", "residual"),
        ("u*u' = u'^2/u", "solution u = 0", "undefined"),
        (NLS, "solution A = k*sech(k*x)*exp(-I*k^2*t)", "residual"),
        (LYNESS, "integral u[n] + u[n-1]", "residual"),
        ("u[n+1] = u[n] - 2", "solution u = (-1)^n", "residual"),
        (KDV, "lax psi_xx = (lam - u)*psi, psi_t = u_x*psi - (2*u - 4*lam)*psi_x", "residual"),
    ],
)
def test_false(equation, claim, reason):
    result = checked(equation, claim)
    assert (result.holds, result.reason) == (False, reason)


@pytest.mark.parametrize(
    ("equation", "claim", "reason"),
    [
        # True by the homogeneity of wp, which is not among the relations used.
        (WEIERSTRASS, f"solution u = 2*{wp('x')} - 4*wp(2*x, g2/16, g3/64)", "numerical"),
        # True for a < 0.
        ("u' = -a", "solution u = sqrt(a^2)*x", "branch"),
        ("u' = k", "solution u = sqrt(-a)*sqrt(-b)*x where k = sqrt(a*b)", "branch"),
        (WEIERSTRASS, "solution u = 1/x^2 where g2 = 0, g2 = 1", "empty"),
        ("u' = b", "solution u = 1 where sqrt(a)*b = 0", "where"),
        (FORCED, "integral u'^2/2 - 2*u^3 - g*u where g'' = 0, g' = g", "where"),
        (CIRCLE, "solution x = sin(t)", "missing"),
        (CIRCLE, "solution x = y, y = x", "circular"),
        (KDV, "integral u", "kind"),
    ],
)
def test_undecided(equation, claim, reason):
    result = checked(equation, claim)
    assert (result.holds, result.reason) == (None, reason)


def test_the_residual_is_what_substitution_leaves():
    x, k = sp.symbols("x k")
    u = 3 * k * sp.tanh(k * x)
    residual = parse(checked("u'' - 2*u^3 = 0", "solution u = 3*k*tanh(k*x)").residual)
    assert residual.has(sp.tanh)
    assert sp.expand(residual - (u.diff(x, 2) - 2 * u**3)) == 0


def test_the_failing_case_is_named():
    result = checked(WEIERSTRASS, "solution u = 1/x^2 where g2*a = 0")
    assert (result.holds, result.case) == (False, ("a",))


def test_results_are_verified_as_they_are_written():
    system = read("u'' = 6*u^2")[0].system
    assert solution_holds(system, {"u": "c/(x - x0)^2"}, ["c - 1"])
    assert not solution_holds(system, {"u": "c/(x - x0)^2"})
    assert subequation_holds(system, "u_x^2 - 4*u^3 + g3")
    assert integral_holds(system, "u_x^2 - 4*u^3")
    with pytest.raises(BrokenInvariant):
        integral_holds(system, "u_x^2 - (")


DEFOCUSING = "I*A_t + A_xx - 2*|A|^2*A = 0"
KINK = "tanh(x)*exp(-2*I*t)"


@pytest.mark.parametrize(
    ("equation", "claim", "holds"),
    [
        (NLS, f"A = r*{KINK} where r^2 = -1", False),
        (DEFOCUSING, f"A = r*{KINK} where r^2 = -1", True),
        (NLS, f"A = sqrt(-1)*{KINK}", False),
        (NLS, "A = sqrt(-1 - k^2)*tanh(sqrt(1 + k^2)*x)*exp(-2*I*(1 + k^2)*t)", False),
        (DEFOCUSING, "A = sqrt(-1 - k^2)*tanh(sqrt(1 + k^2)*x)*exp(-2*I*(1 + k^2)*t)", True),
        (NLS, f"A = {KINK}, Abar = -tanh(x)*exp(2*I*t)", False),
        (DEFOCUSING, f"A = r*{KINK} where r^2 + r + 1 = 0", None),
    ],
)
def test_the_conjugate_is_the_conjugate(equation, claim, holds):
    assert checked(equation, f"solution {claim}").holds is holds


@pytest.mark.parametrize("claim", [f"sqrt(-2/q)*{KINK}", f"r*{KINK} where r^2 = -2/q"])
def test_a_solution_that_needs_a_sign_says_so(claim):
    result = checked("I*A_t + A_xx + q*|A|^2*A = 0", f"solution A = {claim}")
    assert (result.holds, result.positive) == (True, ("-q",))


def test_zeta_and_sigma_obey_their_equations():
    system = read("u''^2 + 4*u'^3 - g2*u' + g3 = 0")[0].system
    z, a, invariants = Name("x"), Name("a"), (Name("g2"), Name("g3"))

    def at(name, argument):
        return Call(name, (argument, *invariants))

    slope = build.divide(*(build.subtract(at(f, z), at(f, a)) for f in ("wpp", "wp")))
    for value, holds in (
        (at("zeta", z), True),
        (build.divide(build.derivative(at("sigma", z), "x"), at("sigma", z)), True),
        (build.subtract(at("zeta", build.add(z, a)), build.divide(slope, build.number(2))), True),
        (at("sigma", z), False),
    ):
        assert check(system, Claim("solution", ((Name("u"), value),))).holds is holds


def test_verifying_a_result_keeps_to_the_work_of_its_search():
    system = read("u'' = 6*u^2")[0].system
    assert solution_holds(system, {"u": "1/x^2"})
    with pytest.raises(GaveUp), work.allowed(0):
        solution_holds(system, {"u": "1/x^2"})


def test_diagnostics_and_fields():
    state = state_of(f"{CIRCLE}\nintegral x^2 + y^2\nintegral x\nsolution x = sin(t)\n")
    marks = [(d.span.line, d.severity, d.message) for d in diagnostics(state) if d.code == "claim"]
    assert marks == [
        (3, "error", "This integral is false: its derivative is y."),
        (4, "warning", "This solution is undecided: it gives no value for y."),
    ]
    claims = [(c["line"], c["holds"], c["residual"]) for c in fields(state)["claims"]]
    assert claims == [(3, True, None), (4, False, "y"), (5, None, None)]


@pytest.mark.parametrize(
    ("equation", "value"),
    [
        ("u' = u^2 - x", "-Aip(x)/Ai(x)"),
        ("u' = 1 + u^2 - u/x", "besselj(1, x)/besselj(0, x)"),
        ("x^2*u'' + x*u' + (x^2 - 9)*u = 0", "besselj(3, x)"),
        ("u' = 2*exp(-x^2)/sqrt(pi)", "erf(x)"),
    ],
)
def test_special_functions_obey_their_equations(equation, value):
    assert checked(equation, f"solution u = {value}").holds is True
    assert checked(equation, f"solution u = 1 + {value}*x").holds is False
