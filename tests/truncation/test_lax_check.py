import pytest

from painleve_lsp.analysis.claims.check import check
from painleve_lsp.model.document import read

KDV = "u_t + 6 u u_x + u_xxx = 0"
BURGERS = "u_t + 2 u u_x = u_xx"
KDV_PAIR = "psi_xx = (lam - u)*psi, psi_t = u_x*psi - (2*u + 4*lam)*psi_x"

# KdV in a frame that moves with the speed g, which the pair allows only if g is constant in x.
FORCED = "functions g(x, t)\nu_t + 6 u u_x + g u_x + u_xxx = 0"
FORCED_PAIR = "psi_xx = (lam - u)*psi, psi_t = u_x*psi - (2*u + 4*lam + g)*psi_x"

CLAIMS = [
    (KDV, KDV_PAIR, "holds"),
    ("unknowns u(x, t), v(x, t)\nu_t + 3 v_x + u_xxx = 0\nv = u^2", KDV_PAIR, "holds"),
    (KDV, "f_t = -4*f_xxx - 6*u*f_x - 3*u_x*f, f_xx = (k^2 - u)*f", "holds"),
    (KDV, "psi_xx = (lam - u)*psi, psi_t = u_x*psi - (2*u - 4*lam)*psi_x", "residual"),
    (KDV, "psi_xx = -u*psi, psi_t = u_x*psi - 2*u*psi_x", "no-spectral"),
    # The pair at lam = 0, after psi -> exp(-k*x)*psi, and after psi -> exp(-k*t)*psi.
    (KDV, "psi_xx = 2*k*psi_x - (k^2 + u)*psi, psi_t = (u_x + 2*k*u)*psi - 2*u*psi_x", "removable"),
    (KDV, "psi_xx = -u*psi, psi_t = (u_x + k)*psi - 2*u*psi_x", "removable"),
    # A conservation law is not a Lax pair, whatever multiplies it.
    (KDV, "psi_x = lam*u*psi, psi_t = -lam*(3*u^2 + u_xx)*psi", "removable"),
    (BURGERS, "psi_x = (lam - u)*psi, psi_t = (u^2 - u_x)*psi", "removable"),
    (KDV, "psi_xx = lam*psi, psi_t = psi_x", "identity"),
    (KDV, "psi_xx = (lam - u)*psi^2, psi_t = psi_x", "malformed"),
    (KDV, "psi_xx = (lam - u)*psi + 1, psi_t = psi_x", "malformed"),
    (KDV, "psi_xx = (lam - u)*psi", "malformed"),
    ("u_t + a u u_x + u_xxx = 0", KDV_PAIR, "residual"),
    ("u_t + a u u_x + u_xxx = 0", KDV_PAIR + " where a = 6", "holds"),
    ("u_t + a u u_x + u_xxx = 0", KDV_PAIR + " where a^2 = 36", "residual"),
    # Each case of the conditions counts, be it one of constants or of functions.
    ("u_t + a u u_x + u_xxx = 0", KDV_PAIR + " where b*(a - 6) = 0", "residual"),
    ("assume b != 0\nu_t + a u u_x + u_xxx = 0", KDV_PAIR + " where b*(a - 6) = 0", "holds"),
    (FORCED, FORCED_PAIR + " where g_x = 0", "holds"),
    (FORCED, FORCED_PAIR, "residual"),
    (
        "u_xt = sin(u)",
        "psi_xx = I*u_x*psi_x + lam*psi, psi_t = exp(-I*u)/(4*lam)*psi_x + I*u_t/2*psi",
        "holds",
    ),
    (
        "u_xt = sin(u)",
        "p_x = k*p - u_x/2*q, q_x = u_x/2*p - k*q, "
        "p_t = (cos(u)*p + sin(u)*q)/(4*k), q_t = (sin(u)*p - cos(u)*q)/(4*k)",
        "holds",
    ),
    (
        "u_t - u_xxt + 3 u u_x = 2 u_x u_xx + u u_xxx",
        "psi_xx = (1/4 + lam*(u - u_xx))*psi, psi_t = (1/(2*lam) - u)*psi_x + u_x/2*psi",
        "holds",
    ),
    (
        "u_t + 6 u u_x + u_xxx + 3 w_y = 0\nw_x = u_y",
        "psi_y = -psi_xx - u*psi, psi_t = -4*psi_xxx - 6*u*psi_x - 3*(u_x - w)*psi",
        "holds",
    ),
]


def checked(equation, claim):
    system = read(f"{equation}\nlax {claim}")[0].system
    return check(system, system.claims[0])


@pytest.mark.parametrize(("equation", "claim", "status"), CLAIMS)
def test_status(equation, claim, status):
    result = checked(equation, claim)
    assert (result.reason or "holds", result.holds) == (status, status == "holds")


def test_a_case_that_could_not_be_examined_leaves_the_pair_undecided():
    # It holds for a = 6, and not for b = 0.
    result = checked("u_t + a u u_x + u_xxx = 0", KDV_PAIR + " where sqrt(b)*(a - 6) = 0")
    assert (result.holds, result.reason) == (None, "where")


def test_the_spectral_parameter_is_the_constant_that_matters():
    result = checked(KDV, "psi_xx = (mu - u)*psi, psi_t = (u_x + c)*psi - (2*u + 4*mu)*psi_x")
    assert result.detail == "mu"


def test_the_residual_is_the_commutator_on_the_equation():
    # The pair gives u_t + 6 u u_x + u_xxx, which is -u on this equation.
    assert checked("u_t + 6 u u_x + u_xxx + u = 0", KDV_PAIR).residual == "-u*psi"
