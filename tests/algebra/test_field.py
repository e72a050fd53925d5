from fractions import Fraction

import pytest
import sympy as sp
from corpus.score import parse

from painleve_lsp.algebra import univariate
from painleve_lsp.algebra.elementary import Elementary
from painleve_lsp.algebra.field import Field
from painleve_lsp.algebra.linear import determinant, solve_linear
from painleve_lsp.algebra.ring import Ring
from painleve_lsp.algebra.solve import solve
from painleve_lsp.formula.text import factored, text


@pytest.fixture
def field():
    return Field(Ring(["x", "t"]))


def symbols(field, names):
    return [field.symbol(name) for name in names.split()]


def unknowns(*elements):
    return [e.symbols()[0] for e in elements]


def test_inverse_in_a_tower(field):
    (a,) = symbols(field, "a")
    cube = univariate.adjoin(field, [-1 / a, field(0), field(0), field(1)], "r")
    square = univariate.adjoin(cube.field, [-cube.value - 1, field(0), field(1)], "s")
    value = square.value + cube.value**2 * 3 + a
    assert cube.value**3 * a == 1
    assert value * value.inverse() == 1


def test_factoring_over_an_extension(field):
    functions = Elementary(field)
    i, root = functions.imaginary(), functions.power(field(2), Fraction(1, 2))
    zeros = univariate.zeros(functions.field, [field(k) for k in (1, 0, 0, 0, 1)], "z")
    assert {z.value for z in zeros} == {root * (i * s + c) / 2 for s in (1, -1) for c in (1, -1)}


def test_elements_outlive_the_growth_of_the_context(field):
    x, u = field.symbol("x"), field.symbol("u", ["x", "t"])
    early = u / (x + 1)
    assert str(u.diff(*"x" * 70)) == "u_" + "x" * 70
    assert early.diff("x") == u.diff("x") / (x + 1) - u / (x + 1) ** 2


def test_rules_extend_to_derivatives(field):
    u = field.symbol("u", ["x", "t"])
    heat = field.with_rules({u.diff("t").symbols()[0]: u.diff("x", "x")})
    assert heat(u).diff("t", "x", "t") == u.diff(*"xxxxx")
    assert heat.rewritten(u.diff("t", "t")) == u.diff(*"xxxx")


def test_elementary_identities(field):
    f, (x, m) = Elementary(field), symbols(field, "x m")

    def residuals():
        sn, cn, dn = (f.call(name, x, m) for name in ("sn", "cn", "dn"))
        return [
            f.call("sin", x * 2) - f.call("sin", x) * f.call("cos", x) * 2,
            f.call("tanh", x / 3).diff("x") * 3 - f.call("sech", x / 3) ** 2,
            f.exp(f.log(x * 4) / 2).diff("x") * f.call("sqrt", x) - 1,
            f.call("sqrt", field(6)) - f.call("sqrt", field(2)) * f.call("sqrt", field(3)),
            f.call("wpp", x, m, field(1)).diff("x") - f.call("wp", x, m, field(1)) ** 2 * 6 + m / 2,
            dn.diff("x") + m * sn * cn,
        ]

    assert not any(f.settled(residuals))


def test_printing(field):
    a, b, x = symbols(field, "a b x")
    assert factored((a * a - b * b) * 2 / (a * 3)) in ("2*(a + b)*(a - b)/(3*a)", "2*(a - b)*(a + b)/(3*a)")
    assert text(-a / (b * x)) == "-a/(b*x)"
    assert text(Elementary(field).call("sin", x).diff("x")) == "cos(x)"


def test_linear_system(field):
    a, b = symbols(field, "a b")
    matrix = [[field(1), a], [a, a * a]]
    found = solve_linear(field, matrix, [b, field(1)])
    assert not determinant(field, matrix)
    assert found.kernel == {1: [-a, field(1)]}
    assert found.residuals == [1 - a * b]


def test_components_are_irreducible_and_not_nested(field):
    a, b, c = symbols(field, "a b c")
    found = solve(field, [a * b, a * (c * c - 2) * (c - b), a * a * (c * c - 2) * c], unknowns(a, b, c))
    assert {frozenset(k.equations) for k in found} == {
        frozenset([a]),
        frozenset([b, c]),
        frozenset([b, c * c - 2]),
    }


def test_the_twisted_cubic_is_one_component(field):
    a, b, c, d = symbols(field, "a b c d")
    (cubic,) = solve(field, [a * c - b * b, b * d - c * c, a * d - b * c], unknowns(a, b, c, d))
    on_a_line = dict(zip(unknowns(b, c), (0, 0)))
    assert any(e.subs(on_a_line) for e in cubic.equations)


def test_what_was_divided_by_is_recorded(field):
    a, y = symbols(field, "a y")
    assumed = []
    (point,) = solve(field, [y * (a * y * y - 1)], unknowns(y), [y], assumed=assumed)
    assert point.at(y) ** 2 * a == 1
    assert assumed == [a]


@pytest.mark.parametrize(
    ("radicands", "q", "p"),
    [
        ((2,), 1, 0),
        ((-1, 2), 1, 0),
        ((3,), 1, 0),
        ((2,), 1, -10),
        ((2, 3), 1, -10),
        ((2,), -2, 0),
        ((5,), 3, 1),
    ],
)
def test_a_biquadratic_factors_over_square_roots_as_in_sympy(radicands, q, p):
    functions = Elementary(Field(Ring(["x"])))
    for radicand in radicands:
        functions.power(functions.field(radicand), Fraction(1, 2))
    field, z = functions.field, sp.Symbol("z")
    pieces = univariate.factor(field, [field(c) for c in (q, 0, p, 0, 1)])
    found = {sp.expand(sum(parse(text(c)) * z**k for k, c in enumerate(piece))) for piece, _ in pieces}
    expected = sp.factor_list(z**4 + p * z**2 + q, extension=[sp.sqrt(r) for r in radicands])[1]
    assert found == {sp.expand(f) for f, _ in expected}


def test_a_symbolic_power_prints_as_a_power():
    functions = Elementary(Field(Ring(["x"])))
    n, x = functions.field.symbol("n"), functions.field.symbol("x")
    power = functions.power(x, n)
    assert [text(power), text(power**2), factored(3 / power)] == ["x^n", "x^(2*n)", "3/x^n"]
