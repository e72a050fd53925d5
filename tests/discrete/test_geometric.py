"""q-difference equations: sequences solved through their logarithms, and special bases."""

import pytest
from report_kit import applied, offered, state_of

from painleve_lsp.report.verdict import judge

QP1 = "sequences a(n)\nx[n+1]*x[n-1] = a[n]*(x[n] + 1)/x[n]^2"


def test_the_first_q_painleve_equation_is_selected():
    (case,) = state_of(QP1).results.discrete.cases
    assert (case.constraints, case.values) == (("a[n]*a[n+2] - a[n+1]^2",), {"a": "c1*c2^n"})
    (action,) = offered(QP1, "Make it pass")
    assert judge(state_of(applied(QP1, action))).verdict == "pass"


@pytest.mark.slow
def test_the_third_has_an_alternating_factor_that_passes():
    text = "sequences a(n), b(n)\nx[n+1] x[n-1] = (x[n] - a[n]) (x[n] - b[n])/((1 - 2 x[n]) (1 - x[n]/2))"
    (action,) = [a for a in offered(text, "Make it pass") if "(-1)^n" in applied(text, a)]
    assert judge(state_of(applied(text, action))).verdict == "pass"


@pytest.mark.slow
def test_the_second_relates_its_bases():
    # With z = q^n, q-P2 is (x[n+1] x[n] - 1) (x[n] x[n-1] - 1) = a z² x[n]/(x[n] + z).
    found = state_of("(x[n+1]*x[n] - 1)*(x[n]*x[n-1] - 1) = p^n*x[n]/(x[n] + q^n)").results.discrete
    assert [case.values for case in found.cases] == [{"p": "q^2"}]
