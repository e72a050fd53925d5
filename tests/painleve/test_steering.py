"""The statements that restrict the test."""

import pytest
from painleve_kit import whole_test

from painleve_lsp.model.document import read
from painleve_lsp.report.reason import reason

# For u'' = 2u^3 + f u + g, the family u ~ ±1/χ has the condition ±f''/2 + g' = 0.
ONE_BAD_FAMILY = "u'' = 2u^3 + x^2 u + x"


@pytest.mark.parametrize(
    ("statement", "verdict"),
    [
        ("family u = u_0/chi", "fail"),
        ("family u = u_0/chi^2", "inconclusive"),
        ("family u = 1/chi", "fail"),
        ("family u = -1/chi", "pass"),
        ("without u = 1/chi", "pass"),
        ("without u = -1/chi", "fail"),
    ],
)
def test_families_are_selected_and_set_aside(statement, verdict):
    test = whole_test(f"{ONE_BAD_FAMILY}\n{statement}")
    assert test.verdict == verdict
    assert "with the leading terms u = " in reason(test)


def test_the_cubic_wave_equation_passes_on_planes():
    # Its travelling waves are elliptic.
    assert whole_test("u_xt = u^3").verdict == "fail"
    test = whole_test("u_xt = u^3\nmanifold x = c*t")
    assert test.verdict == "pass"
    assert "the manifold x = c*t" in reason(test)


def test_three_coupled_waves_with_their_exponents_given():
    # One equation binds the six leading coefficients, and each free one has a second solution at index 3.
    rows = [f"I {u}_t + {u}_xx + 2 (|p|^2 + |q|^2 + |r|^2) {u} = 0" for u in "pqr"]
    terms = ", ".join(f"{u}{bar} = k/chi" for u in "pqr" for bar in ("", "bar"))
    test = whole_test("\n".join([*rows, f"family {terms}"]))
    assert test.verdict == "pass"
    assert [family.indices for family in test.families] == [("-1", *"00000", *"33333", "4")]


@pytest.mark.parametrize(
    "text",
    [
        "u'' = 6u^2\nmanifold x = 1",
        "u_t = u u_xxx\nmanifold t = x",
        "u'' = 6u^2\nfamily u = 1/chi + 1",
        "u'' = 6u^2\nfamily a = 1/chi",
    ],
)
def test_a_restriction_that_cannot_be_read_withholds_the_verdict(text):
    (block,) = read(text)
    assert block.system is None
    assert [problem.span.line for problem in block.problems] == [1]
