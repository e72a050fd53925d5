"""Claims with variables of their own. The true ones are from Conte and Musette, The Painlevé Handbook."""

import pytest
from report_kit import state_of
from structures_kit import structures_of

from painleve_lsp.model.document import read
from painleve_lsp.model.plain import deq
from painleve_lsp.report.diagnostics import diagnostics
from painleve_lsp.report.topics.structures import TOPIC

KDV, P2 = "u_t + 6*u*u_x + u_xxx = 0", "u'' = 2*u^3 + x*u + A"
ACCELERATED = "transformation U(X) with u = U - t, X = x + 3*t^2 gives "
HODOGRAPH = "u_t + u^3*u_xxx = 0\ntransformation U(X, T) with u = U, X_x = 1/u, T = t, X_t = "
P2_PAIR = (
    "lax p_x = -u*p + z*q, q_x = z*p + u*q, p_z = (A/z + 4*z*u)*p + (2*u^2 + x - 4*z^2 - 2*u')*q,"
    " q_z = (2*u^2 + x - 4*z^2 + 2*u')*p - (A/z + 4*z*u)*q"
)
DP1 = "unknowns u(n)\nu[n+1] + u[n] + u[n-1] = a + (alpha*n + beta)/u[n]"
DP1_PAIR = (
    "lax p[n+1] = z*p[n] - u[n]*q[n], q[n+1] = p[n],"
    " p_z = (-z*u[n]*p[n] + u[n]*(z^2 + u[n] + u[n+1] - a)*q[n])/alpha,"
    " q_z = (-(z^2 + u[n] + u[n-1] - a)*p[n] + z*(z^2 + u[n] - a)*q[n])/alpha"
)
# The pair of NLS at λ = 0, conjugated by diag(m, 1).
FAKE = "lax a_x = m*q*b, b_x = -qbar*a/m, a_t = I*q*qbar*a + I*m*q_x*b, b_t = I*qbar_x*a/m - I*q*qbar*b"
CLAIMS = [
    (f"{KDV}\n{ACCELERATED}U_XX + 3*U^2 - X + K = 0", True, None),
    (f"{KDV}\n{ACCELERATED}U'' + 3*U^2 + X = 0", False, "residual"),
    (f"{KDV}\n{ACCELERATED}U_XX + 3*U^2 - x = 0", False, "unreduced"),
    (f"{KDV}\ntransformation U(X) with u = 0, X = x gives U_X = 0", False, "degenerate"),
    (f"{KDV}\ntransformation U(X) with u = U gives U_X = 0", None, "missing"),
    (f"{KDV}\ntransformation v(x, t) with u = v_x - v^2\n  gives v_t - 6*v^2*v_x + v_xxx = 0", True, None),
    (f"{KDV}\ntransformation v with u = v_x + v^2 gives v_t - 6*v^2*v_x + v_xxx = 0", False, "residual"),
    (f"{KDV}\ntransformation U(X, T) with u = U, X = x, T = x gives U_T = 0", False, "degenerate"),
    (
        f"{P2}\ntransformation U with U = -u - (A + 1/2)/(u' + u^2 + x/2) gives U'' = 2*U^3 + x*U + A + 1",
        True,
        None,
    ),
    (f"{P2}\ntransformation U with U = -u gives U'' = 2*U^3 + x*U + A", False, "residual"),
    (
        "u'' = u^2 + x\ntransformation U(X) with u = 6*a^2*U, X = a*x gives U_XX = 6*U^2 + X where 6*a^5 = 1",
        True,
        None,
    ),
    (f"{HODOGRAPH}u*u_xx - u_x^2/2 gives U_T + U_XXX - 3*U_X*U_XX/U + 3*U_X^3/(2*U^2) = 0", True, None),
    (f"{HODOGRAPH}0 gives U_T + U_XXX - 4*U_X*U_XX/U + 3*U_X^3/U^2 = 0", False, "residual"),
    (f"{P2}\n{P2_PAIR}", True, None),
    (f"{P2} + 1\n{P2_PAIR}", False, "residual"),
    (f"{DP1}\n{DP1_PAIR}", True, None),
    (f"{DP1} + 1\n{DP1_PAIR}", False, "residual"),
    (f"i q_t + q_xx + 2 |q|^2 q = 0\n{FAKE}", False, "removable"),
]


@pytest.mark.parametrize(("text", "holds", "reason"), CLAIMS)
def test_claim(text, holds, reason):
    (result,) = state_of(text, stages=("claims",)).results.claims
    assert (result.holds, result.reason) == (holds, reason)
    system = read(text)[0].system
    assert read(deq(system))[0].system == system


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("transformation u(X) with X = x gives u_X = 0", "u is taken"),
        ("transformation U(X)", "'with'"),
        ("transformation U(X) with u = U, X = x", "'gives'"),
        ("transformation U(X) with u_x = U, X = x gives U_X = 0", "Expected an unknown"),
        ("transformation U(X), V(Y) with u = U gives U_X = 0", "same variables"),
    ],
)
def test_a_faulty_claim_is_explained(claim, message):
    (block,) = read(f"{KDV}\n{claim}")
    assert not block.system.claims
    assert any(message in notice.message for notice in diagnostics(state_of(f"{KDV}\n{claim}", stages=())))


def test_an_inserted_reduction_holds_as_a_claim():
    claims = [
        i.lines[0] for i in TOPIC.insertions(structures_of(KDV, "similarity")) if i.title.endswith("claim")
    ]
    results = state_of("\n".join([KDV, *claims]), stages=("claims",)).results.claims
    assert [result.holds for result in results] == [True] * 3
