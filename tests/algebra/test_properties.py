"""Seeded random elements of several fields: the axioms, and SymPy's answers."""

import random
from fractions import Fraction
from functools import reduce
from operator import mul

import pytest
import sympy as sp
from corpus.score import parse, value

from painleve_lsp.algebra import modular, series, univariate
from painleve_lsp.algebra.elementary import Elementary
from painleve_lsp.algebra.errors import IncompatibleFields, Undefined
from painleve_lsp.algebra.field import Field
from painleve_lsp.algebra.linear import determinant, solve_linear
from painleve_lsp.algebra.ring import Ring
from painleve_lsp.algebra.solve import solve
from painleve_lsp.formula.text import factored, text

X, A, Z = sp.symbols("x a z")

GENERATORS = {
    "rational": lambda f, x, a: [],
    "numbers": lambda f, x, a: [f.imaginary(), f.power(x.field(2), Fraction(1, 3))],
    "radicals": lambda f, x, a: [root := f.call("sqrt", x + a), f.call("sqrt", root + 1)],
    "elementary": lambda f, x, a: [f.exp(a * x), f.log(x + 1)],
}


class Sampler:
    def __init__(self, kind):
        self.chance = random.Random(kind)
        functions = Elementary(Field(Ring(["x", "t"])))
        self.x, self.a = map(functions.field.symbol, "xa")
        self.generators = [self.x, self.a, *GENERATORS[kind](functions, self.x, self.a)]
        self.field = functions.field

    def polynomial(self, terms=2):
        chance = self.chance
        monomials = (
            reduce(mul, chance.choices(self.generators, k=chance.randint(1, 2))) for _ in range(terms)
        )
        return self.field(sum(m * chance.choice((-2, -1, 1, 3)) for m in monomials) + chance.randint(1, 3))

    def __call__(self):
        return self.polynomial() / (self.polynomial(1) or 1)


@pytest.fixture(params=GENERATORS)
def sample(request):
    return Sampler(request.param)


def agree(ours, theirs):
    """At 60 digits, where all symbols are positive."""
    return abs(value(parse(ours) - theirs)) < 1e-40


def test_field_axioms(sample):
    for _ in range(8):
        a, b, c = sample(), sample(), sample()
        assert (a + b) + c == a + (b + c) and a + b == b + a
        assert (a * b) * c == a * (b * c) and a * b == b * a
        assert a * (b + c) == a * b + a * c == sample.field.dot([(a, b), (a, c)])
        assert not a - a and a**3 == a * a * a
        assert hash(a + b - b) == hash(a)
        assert not a or a * a.inverse() == 1
    with pytest.raises(Undefined):
        a / (b - b)


def test_long_fractions_are_in_lowest_terms(sample):
    x, a, t = sample.x, sample.a, sample.field.symbol("t")
    long, p, q = (sample.polynomial(3) + t) ** 4 * (x + a + t + 1) ** 3, x * 2 + a * t, x * a * 3 - 1
    for found in (
        long * p**2 * q / (p**3 * q * x),
        long * p / q / (p * p) * q / x,
        (long + 1) / (p * x) - 1 / (p * x),
    ):
        assert len(found.num) > 40 and found.den.leading_coefficient() == 1
        assert found.den.gcd(found.num).is_one() and found * p * x == long


def test_derivations_are_additive_obey_leibniz_and_commute(sample):
    sample.generators += [sample.field.symbol("u", ["x", "t"]), sample.field.symbol("t")]
    for _ in range(4):
        a, b = sample(), sample()
        assert (a + b).diff("x") == a.diff("x") + b.diff("x")
        assert (a * b).diff("x") == a.diff("x") * b + a * b.diff("x")
        assert a.diff("x", "t") == a.diff("t", "x")


def test_arithmetic_derivatives_and_printing_agree_with_sympy(sample):
    for _ in range(2):
        a, b = sample.polynomial(), sample.polynomial(1)
        quotient = parse(text(a)) / parse(text(b))
        assert agree(text(a / b), quotient) and agree(factored(a * a / b), quotient * parse(text(a)))
        assert agree(text((a / b).diff("x")), quotient.diff(X))


def test_substitution_is_a_homomorphism():
    sample = Sampler("numbers")
    for _ in range(8):
        table = {sample.x.symbols()[0]: sample(), sample.a.symbols()[0]: sample.polynomial()}
        a, b = sample.polynomial(), sample.polynomial()
        assert (a * b + a).subs(table) == a.subs(table) * b.subs(table) + a.subs(table)


@pytest.mark.parametrize("size", [2, 30])
def test_the_terms_of_a_polynomial_add_up_to_it(sample, size):
    polynomial = sample.polynomial(size) * sample.polynomial()
    for symbols in (polynomial.symbols()[::-1], polynomial.symbols()[:1]):
        symbols += sample.field.symbol("absent").symbols()
        terms = polynomial.terms(symbols)
        assert list(terms) == sorted(terms)
        assert not any(set(c.symbols()) & set(symbols) for c in terms.values())
        powers = (reduce(mul, (sample.field(s) ** k for s, k in zip(symbols, m))) for m in terms)
        assert sample.field.dot(zip(terms.values(), powers)) == polynomial


def test_reduction_modulo_a_prime_is_a_homomorphism(sample):
    image = modular.Reduction(sample.field)
    for _ in range(8):
        a, b = sample(), sample()
        assert image(a * b + a) == (image(a) * image(b) + image(a)) % image.prime


def test_sibling_extensions_never_meet():
    field = Field(Ring(["x"]))
    a, b = (univariate.adjoin(field, [field(-n), field(0), field(1)], f"r{n}").value for n in (2, 3))
    x = field.symbol("x")
    for operation in (
        lambda: a == b,
        lambda: a + b,
        lambda: b * a,
        lambda: a / b,
        lambda: a.field.dot([(a, b)]),
        lambda: (a * x).subs({x.symbols()[0]: b}),
        lambda: x + Field(Ring(["x"])).symbol("x"),
    ):
        with pytest.raises(IncompatibleFields):
            operation()
    assert a * a + b * b == 5


@pytest.mark.parametrize("radicand", [-1, 2, 5])
def test_factors_over_a_quadratic_field_are_sympy_s(radicand):
    chance, functions = random.Random(radicand), Elementary(Field(Ring(["x"])))
    root = functions.call("sqrt", functions.field(radicand))
    field = functions.field
    z = field.symbol("z")

    def piece(degree):
        return z**degree + sum(
            z**k * (root * chance.randint(-1, 1) + chance.randint(-2, 2)) for k in range(degree)
        )

    for degrees in ([3], [1, 2], [2, 3], [2, 2]):
        product = reduce(mul, map(piece, degrees)) * (z * z - radicand) ** chance.randint(0, 2)
        found = univariate.factor(field, product.coefficients(*z.symbols()))
        theirs = sp.Poly(parse(text(product)), Z, extension=sp.sqrt(radicand)).factor_list()[1]
        assert {(sp.expand(parse(text(univariate.evaluate(f, z)))), k) for f, k in found} == {
            (sp.expand(f.monic().as_expr()), k) for f, k in theirs
        }


def test_linear_algebra_agrees_with_sympy():
    sample = Sampler("rational")
    field, point = sample.field, {X: sp.Rational(17, 5), A: sp.Rational(-23, 7)}
    for rank in (1, 2, 3, 3):
        rows = [[sample.polynomial(1) for _ in range(3)] for _ in range(rank)]
        rows += [[c * sample.a + d for c, d in zip(rows[0], rows[-1])]] * (3 - rank)
        theirs = sp.Matrix([[parse(text(c)).subs(point) for c in row] for row in rows])
        assert parse(text(determinant(field, rows))).subs(point) == theirs.det()
        right = [row[0] + row[2] for row in rows]
        found = solve_linear(field, rows, right)
        assert len(found.kernel) == 3 - theirs.rank() and not found.residuals
        assert [field.dot(zip(row, found.particular)) for row in rows] == right
        assert not any(field.dot(zip(row, vector)) for row in rows for vector in found.kernel.values())


def test_systems_with_a_parameter_have_sympy_s_eliminant():
    chance, field = random.Random(0), Field(Ring(["t"]))
    x, z, a = map(field.symbol, "xza")
    for _ in range(6):
        monomials = [x * x, x * z, z * z, x, z, a * x, a * z]
        system = [sum(m * chance.randint(1, 3) for m in chance.sample(monomials, 3)) - k for k in (a, 1)]
        points = solve(field, system, [*x.symbols(), *z.symbols()], ordered=True)
        assert not any(point.free or point.at(e) for point in points for e in system)
        eliminant = sp.groebner([parse(text(e)) for e in system], X, Z, order="lex", domain="QQ(a)")[-1]
        theirs = {
            sp.Poly(f, Z).monic() for f, _ in sp.factor_list(sp.numer(sp.together(eliminant)))[1] if f.has(Z)
        }
        assert {sp.Poly(parse(text(p.triangle[z.symbols()[0]])), Z).monic() for p in points} == theirs


def test_products_of_series_are_those_of_polynomials():
    sample = Sampler("rational")
    field, e = sample.field, sp.Symbol("e")
    tables = [{(r, c): sample.polynomial(1) for r in range(2) for c in range(3) if r + c != 2} for _ in "ab"]
    left, right = (series.Series(lambda r, c, table=table: table.get((r, c))) for table in tables)
    first, second = (
        sp.Poly(sum(parse(text(v)) * e**r * Z**c for (r, c), v in t.items()), e, Z) for t in tables
    )
    found = series.product(field, series.product(field, left, right), series.one(field))
    for r in range(4):
        for c in range(6):
            expected = (first * second).coeff_monomial(e**r * Z**c)
            assert sp.expand(parse(text(found.at(r, c) or field(0))) - expected) == 0


def test_quotients_of_laurent_series_are_sympy_s():
    chance, field = random.Random(0), Field(Ring(["x"]))
    for zeros in range(3):
        above, below = ([chance.choice((-2, 1, 3)) for _ in range(3)] for _ in "ab")
        top, bottom = (series.Laurent.polynomial([field(c) for c in p]) for p in (above, [0] * zeros + below))
        found = series.combination([(field(2), top * top / bottom.trimmed), (field(1), top)], lambda c: c)
        p, q = (sp.Poly(reversed(coefficients), Z) for coefficients in (above, below))
        expected = (2 * p * p * q.invert(sp.Poly(Z**6)) + p * sp.Poly(Z**zeros, Z)).all_coeffs()[::-1]
        assert found.start == -zeros and [text(found[k]) for k in range(6)] == list(map(str, expected[:6]))
