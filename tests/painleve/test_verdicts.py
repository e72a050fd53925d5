"""Equations outside the corpus, whose behaviour is classical or follows from their general solution."""

import pytest
import sympy as sp
from corpus.score import parse, with_functions
from painleve_kit import system_of, whole_test

from painleve_lsp.analysis.painleve import stage
from painleve_lsp.report.reason import reason

VERDICTS = {
    "pass": {
        "linear": "u'' + x u = sin(x)",
        "hirota-satsuma": "u_t = u_xxx/2 + 3 u u_x - 6 v v_x; v_t = -v_xxx - 3 u v_x",
        "manakov": "option perturbation = 1; i A_t + A_xx + (|A|^2 + |B|^2) A = 0;"
        "i B_t + B_xx + (|A|^2 + |B|^2) B = 0",
        "kac-van-moerbeke": "x' = x(y - z); y' = y(z - x); z' = z(x - y)",
        "garnier": "x'' + x(x^2 + y^2) = 0; y'' + y(x^2 + y^2) + y = 0",
        "broer-kaup": "u_t + u u_x + h_x = 0; h_t + (u h)_x + u_xxx = 0",
        "three-waves": "u_t + 2u_x = v w; v_t - v_x = u w; w_t + 3w_x = u v",
        "kaup-newell": "i A_t + A_xx + i (|A|^2 A)_x = 0",
        "kadomtsev-petviashvili": "(u_t + 6 u u_x + u_xxx)_x + 3 u_yy = 0",
        "cylindrical-kdv": "u_t + 6 u u_x + u_xxx + u/(2t) = 0",
        "schwarzian-kdv": "u_t = u_xxx - 3/2 u_xx^2/u_x",
        "potential-mkdv": "u_t + u_xxx - 2 u_x^3 = 0",
        "tzitzeica": "u_xt = exp(u) - exp(-2u)",
        "pendulum": "u'' + sin(u) = 0",
        "briot-bouquet": "u'^3 = (u - a)^2 (u - b)^2",
        "sigma-form-of-p2": "u''^2 + 4u'^3 + 2 u'(x u' - u) = a^2",
        "sigma-form-of-p4": "u''^2 = 4(x u' - u)^2 - 4 u'(u' + 2a)(u' + 2b)",
        "second-p1": "u'''' = 20 u u'' + 10 u'^2 - 40 u^3 + x",
        "entire-solutions": "x' = x y; y' = y",
        "essential-singularity": "u' = -u^2; v' = u^2 v",
        "root-of-a-quartic": "u' = sqrt(1 - u^4)",
        "linear-in-the-logarithm": "u u'' = u'^2 + u^2 log(u)",
        "linear-in-an-exponential": "x u' = u + x + x exp(u/x)",
        "chazy-3": "u''' = 2 u u'' - 3 u'^2",
    },
    "weak": {
        "square-root-at-any-value": "u'' = u'^3",
        "abel": "u' = u^3 + x",
        "branching-where-the-discriminant-vanishes": "u'^2 = u^3 + x",
        "camassa-holm-wave": "(u - 1) u''' + 2 u' u'' = 3 u u' - u'",
        "porous-medium": "u_t = (u^2 u_x)_x",
        "camassa-holm": "u_t - u_xxt + 3 u u_x = 2 u_x u_xx + u u_xxx",
        "root-of-a-quintic": "u' = sqrt(1 - u^5)",
        "calogero": "x'' = 2/(x - y)^3; y'' = -2/(x - y)^3",
    },
    "fail": {
        "zakharov-kuznetsov": "u_t + u u_x + u_xxx + u_xyy = 0",
        "benjamin-bona-mahony": "u_t + u_x + u u_x - u_xxt = 0",
        "double-sine-gordon": "u_xt = sin(u) + sin(2u)",
        "yang-mills": "x'' + x y^2 = 0; y'' + y x^2 = 0",
        "logarithm-itself": "u'' + u'^2 = 0",
        "integral-of-a-pole": "u' = u^2; v' = u",
        "logarithm-at-a-zero-only": "u u'' = 1 + u^4",
        "arbitrary-exponent": "u' = -u^2; w' = 0; v' = u v w",
        "branching-across-an-invariant-line": "u' = -u^2 + u v; v' = -sqrt(2) u v",
        "hidden-by-a-change": "unknowns u(x), v(x); (u + v)'' = 6(u + v)^2 + x^2; (u - v)' = (u - v)^2",
        "painleve-residue-five-thirds": "-3u^2 u' u''' + 5u^2 u''^2 - u u'^2 u'' - u'^4 = 0",
        "logarithm-at-a-zero-of-a-pde": "u_t + u_x = 1/v; v_t + 2 v_x = v^2 + 1",
        "slow-approach-in-a-pde": "u_t = u_x + u(1 - u - v); v_t + v_x = v(1 - v/u)",
        "imaginary-power-in-a-pde": "u_t/u_x = u_xxx/u_x - 3/2 (u_xx/u_x)^2 + u_x^2/u^2",
        "degree-two-at-a-zero": "(1/u)''^2 - 3 (1/u)'/u - 2 (1/u)'/u^2 = 0",
    },
}


@pytest.mark.parametrize(
    ("text", "verdict"),
    [pytest.param(text, v, id=name) for v, group in VERDICTS.items() for name, text in group.items()],
)
def test_verdict(text, verdict):
    test = whole_test(text)
    assert test.verdict == verdict, reason(test)


CASES = [
    ("u'' = 6u^2 + x^n", [{"n": "0"}, {"n": "1"}]),
    ("u'' + a u' + b u + u^3 = 0", [{"a": "0"}, {"b": "2*a^2/9"}]),
    ("u'' + a u u' + u^3 = 0", [{"a": "0"}, {"a": "3"}, {"a": "-3"}, {"a": "I"}]),
    ("u'' + sqrt(a) u' + 2 u + u^3 = 0", [{"a": "0"}, {"a": "9"}]),
    ("u'' + exp(a) u' + 2 u + u^3 = 0", [{"a": "log(3)"}, {"a": "log(-3)"}]),
    ("u'' = 6u^2 + x^2 sin(a)", [{"a": "pi"}]),
    ("u'' = 6u^2 + b exp(a x) - b exp(2x)", [{"a": "2"}, {"b": "0"}]),
    ("a u''' + u'' = 6u^2", [{"a": "0"}]),
    ("functions f(x), g(x); u'' = 2u^3 + f u + g", [{"f": "c1*x + c2", "g": "c3"}]),
    ("functions a(t); u_t + 6 u u_x + u_xxx + a u = 0", [{"a": "1/(2*t + c1)"}]),
    ("functions V(x, t); i A_t + A_xx + 2 |A|^2 A + V A = 0", [{"V": "x*t^3 + t"}]),
    ("assume a != 0; u_t = a(u_xxx + 6 u u_x) - 6 v v_x; v_t = -v_xxx - 3 u v_x", [{"a": "1/2"}]),
    ("option expansion = invariant; functions g(x); u'' = 6u^2 + g", [{"g": "c1*x + c2"}]),
]


@pytest.mark.parametrize(("text", "expected"), CASES)
def test_cases(text, expected):
    test = whole_test(text)
    hits = [
        [
            all(sp.simplify(with_functions(parse(c), values)) == 0 for c in case.constraints)
            for case in test.cases
        ]
        for values in expected
    ]
    assert test.verdict == "conditional"
    assert all(map(any, hits))
    assert all(map(any, zip(*hits)))


@pytest.mark.parametrize("text", ["u_t + 6 u u_x + u_xxx = 0", "(u_t + 6 u u_x + u_xxx)_x + 3 u_yy = 0"])
def test_the_invariant_variable_gives_the_same_verdict(text):
    assert whole_test("option expansion = invariant\n" + text).verdict == "pass"


def test_the_invariant_series_of_kdv():
    # Conte and Musette, The Painlevé handbook, section 4.4.1, for u_t + 6 u u_x + u_xxx
    (family,) = whole_test(
        "option expansion = invariant; option terms = 3; u_t + 6 u u_x + u_xxx = 0"
    ).families
    assert sp.expand(parse(family.series["u"]) - parse("-2/chi^2 + (C - 4*S)/6")) == 0


def test_the_kowalevski_top_has_its_principal_family():
    test = whole_test(
        "unknowns p(t), q(t), r(t), a(t), b(t), c(t)\n2p' = q r; 2q' = -r p - c; r' = b\n"
        "a' = r b - q c; b' = p c - r a; c' = q a - p b"
    )
    assert test.verdict == "pass"
    assert ("-1", "0", "1", "2", "3", "4") in [f.indices for f in test.families]


def test_a_power_of_the_unknown_removes_the_branching():
    test = whole_test("u'' = u + 1/u^3")
    assert (test.verdict, test.powers) == ("weak", {"u": 2})
    assert sp.cancel(parse(test.powered[0]) / parse("2*u*u_xx - u_x^2 - 4*u^2 - 4")).is_number


@pytest.mark.slow
def test_the_search_for_integer_indices_says_how_far_it_went():
    assert whole_test("u'' + a u u' + u^3 = 0").search == "exhaustive"
    bounded = whole_test("u' = -u^2; v' = a u v")
    assert (bounded.search, bounded.bound) == ("bounded", 30)
    assert [gap.kind for gap in bounded.gaps] == ["integer-indices"]


def test_cases_of_the_integer_search_are_published_as_they_pass():
    tests = [r.test for r in stage.refine(system_of("u'' + a u u' + u^3 = 0"))]
    assert [len(t.cases) for t in tests][:4] == [1, 2, 3, 4]
    assert (tests[0].verdict, tests[0].cause.kind) == ("conditional", "unsolved")


def test_a_list_of_cases_that_may_be_incomplete_says_so():
    test = whole_test("u'' = 6u^2 + b (a - exp(a)) x^2")  # the roots of a = exp(a) pass too
    assert ("b",) in [case.constraints for case in test.cases]
    assert "there may be further cases" in reason(test)


def test_a_case_too_large_to_test_is_not_dropped_in_silence():
    test = whole_test("u'' = 6u^2 + (n - 3000) x^n")  # n = 3000 passes too
    assert "there may be further cases" in reason(test)
    assert [gap.constraints for gap in test.gaps] == [("n - 3000",)]


def test_the_exponentials_that_occur_are_tested():
    test = whole_test("u'' = exp(u - v); m v'' = -exp(u - v)")  # (u - v)'' = (1 + 1/m) exp(u - v)
    assert (test.verdict, list(test.changes.values())) == ("pass", ["exp(u - v)"])


def test_introduced_names_avoid_the_users():
    (family,) = whole_test("u_t + 6 u u_x + u_xxx + xi*chi*u_0*u_x = 0").families
    assert family.symbols["u"] != "u_0"
    assert {s.name for s in parse(family.series["u"]).free_symbols} >= {"xi", "chi", "u_0", "xi1_t", "chi1"}


def test_no_early_result_claims_a_pass_that_was_not_examined():
    tests = [r.test for r in stage.run(system_of("u'' = 6u^2 + x^2; v' = 1")) if r.test]
    assert [t.verdict for t in tests] == ["inconclusive", "fail"]
    assert tests[0].families[0].indices == ("-1", "0", "6")


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("u' = u/(sin(2x) - 2 sin(x) cos(x))", "division-by-zero"),
        ("u'' = u sin(u)", "not-rational"),
        ("(u^2)' = 2 u u'", "trivial"),
        ("(u^2)' = 2 u u' + 1", "contradiction"),
    ],
)
def test_faults_that_only_the_algebra_sees(text, kind):
    (results,) = stage.run(system_of(text))
    assert results.problem.kind == kind


@pytest.mark.parametrize(
    ("text", "proof"),
    [
        ("u'' = x u", "linear"),
        ("u' = u^2 + x", "fuchs"),
        ("u'^2 = 4u^3 - u - 1", "fuchs"),
        ("u'^2 + a u' + b x = 0", "fuchs"),
        ("u' = v - w; v' = u^2 + v; w' = u^2 + w", "triangular"),
        ("u u'' = u'^2", "triangular"),
        ("u' = u; v' = v^2 + 1/u", "triangular"),
        ("u' = u + 1; v' = 1/u", None),  # v has a logarithm where u = 0
        ("u' = u^2; v' = u v + 1", None),
        ("u'' = 6u^2", None),
    ],
)
def test_what_is_proved(text, proof):
    test = whole_test(text)
    assert test.proof == proof
    assert test.verdict == "pass" or proof is None


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        pytest.param("unknowns u(x); let w = x u; w''' = 2 w w'' - 3 w'^2", "family", marks=pytest.mark.slow),
        ("u'^2 = 4u^3 + 1; v'^2 = 4v^3 + u'^2 - 4u^3", "implicit"),
        ("u'' = 6u^2 + (a - exp(a)) x^2", "conditions"),
        ("(u_t + u u_x)_x = u_x^2/2", "characteristic"),
    ],
)
def test_what_was_not_examined_is_a_gap(text, kind):
    assert kind in [gap.kind for gap in whole_test(text).gaps]
