"""Claims that hold for some values only. The values are the textbook ones."""

import pytest
from language_kit import fixed
from report_kit import state_of

from painleve_lsp.analysis.claims.stage import run
from painleve_lsp.model.document import read
from painleve_lsp.report.actions import actions
from painleve_lsp.report.diagnostics import diagnostics

KDV = "u_t + 6*u*u_x + u_xxx = 0"
FISHER = "u_t = u_xx + u - u^2"


def result(text):
    (block,) = read(text)
    return list(run(block.system))[-1].claims[0]


@pytest.mark.parametrize(
    ("equation", "claim", "cases"),
    [
        (KDV, "solution u = A*sech(k*(x - c*t - x0))^2", [{"A": "2*k^2", "c": "4*k^2"}]),
        (KDV, "solution u = A*sech(k*(x - c*t))^2 where A = 2*k^2", [{"c": "4*k^2"}]),
        (KDV, "solution u = c/2*sech(sqrt(c)/2*(x - 4*t))^2", [{"c": "4"}]),
        (KDV, "solution u = a*sin(x)", []),
        (KDV, "lax psi_xx = (lam - u)*psi, psi_t = u_x*psi - (a*u + 4*lam)*psi_x", [{"a": "2"}]),
        ("u'' = 2*u^3 + a*u", "integral u'^2 + b*u^4 + c*u^2", [{"b": "-1", "c": "-a"}]),
        ("u'' = 6*u^2 + g(x)", "solution u = a/x^2 where g = 0", [{"a": "1"}]),
    ],
)
def test_the_conditions(equation, claim, cases):
    found = result(f"{equation}\n{claim}")
    assert (found.holds, list(map(dict, found.holds_if))) == (False, cases)


@pytest.mark.parametrize(
    "value",
    [
        "(1 + exp((x - c*t)/sqrt(6)))^-2",
        r"(1 + e^{(x - ct)/\sqrt{6}})^{-2}",
        "(1 + Exp[(x - c t)/Sqrt[6]])^-2",
    ],
)
def test_the_inserted_condition_makes_the_claim_hold(value):
    text = f"{FISHER}\nsolution u = {value}  # front"
    state = state_of(text)
    assert any("holds if c = 5√6/6" in each.message for each in diagnostics(state))
    (action,) = [each for each in actions(state, text) if each.insertion.place == "claim"]
    assert result(fixed(text, action.edits[0])).holds is True
