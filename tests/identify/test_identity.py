"""Known equations in disguise. SymPy plants the change, and checks the one that is found."""

import random
import re
from pathlib import Path

import pytest
import sympy as sp
from corpus.score import parse, points_on, vanishes
from report_kit import state_of

from painleve_lsp.analysis import reading
from painleve_lsp.analysis.identify.stage import identify
from painleve_lsp.formula.text import factored
from painleve_lsp.model.document import read
from painleve_lsp.report.diagnostics import diagnostics
from painleve_lsp.report.fields import fields

# w'' in z, w and p = w', from Ince, Ordinary differential equations, 14.4.
PAINLEVE = {
    "P1": "6*w^2 + z",
    "P2": "2*w^3 + z*w + 3",
    "P3": "p^2/w - p/z + (2*w^2 + 3)/z + 5*w^3 + 7/w",
    "P4": "p^2/(2*w) + 3*w^3/2 + 4*z*w^2 + 2*(z^2 - 3)*w + 5/w",
    "P5": "(1/(2*w) + 1/(w - 1))*p^2 - p/z + (w - 1)^2*(2*w + 3/w)/z^2 + 5*w/z + 7*w*(w + 1)/(w - 1)",
    "P6": "(1/w + 1/(w - 1) + 1/(w - z))*p^2/2 - (1/z + 1/(z - 1) + 1/(w - z))*p + w*(w - 1)*(w - z)"
    "/(z^2*(z - 1)^2)*(2 + 3*z/w^2 + 5*(z - 1)/(w - 1)^2 + 7*z*(z - 1)/(w - z)^2)",
}


def identified(text):
    return identify(read(text)[0].system).identity


x, u, slope, w, z, p = sp.symbols("x u u_x w z p")
GAMBIER = read((Path(__file__).parent.parent / "corpus" / "ince.deq").read_text(encoding="utf-8"))


def total(expr, curvature=0):
    return expr.diff(x) + expr.diff(u) * slope + expr.diff(slope) * curvature


def planted(right, value, position):
    """u'' as a formula, where w = `value` solves w'' = `right` in z = `position`."""
    first = total(value) / position.diff(x)
    wanted = right.xreplace({w: value, z: position, p: first}) * position.diff(x)
    return (wanted - total(first)) / first.diff(slope)


def drawn(seed):
    a, b, c, d = map(sp.Integer, random.Random(seed).sample(range(2, 9), 4))
    return (u + a * x) / (b * u + 1), c * x + d if len(seed) % 2 else x**2 + c


@pytest.mark.parametrize("name", PAINLEVE)
def test_a_planted_homography_is_undone(name):
    right = planted(parse(PAINLEVE[name]), *drawn(name * int(name[1]) + "."))
    identity = identified(f"u_xx = {right}")
    assert (identity.name, identity.proved) == (name, True)
    U, position = sp.Symbol("U"), parse(identity.change["X"])
    (new,) = sp.solve(parse(identity.change["u"]) - u, U)
    first = total(new) / position.diff(x)
    back = {"U": new, "X": position, "U_X": first, "U_XX": total(first, right) / position.diff(x)}
    residual = parse(identity.equation).xreplace({sp.Symbol(k): v for k, v in back.items()})
    assert vanishes(residual, next(points_on(identity.constraints, {})))


def number_of(block):
    return int(re.search(r"\d+", block.name)[0])


@pytest.mark.parametrize("block", GAMBIER, ids=lambda block: block.name)
def test_each_of_gambiers_classes(block):
    identity = identify(block.system).identity
    assert identity.gambier == number_of(block)


@pytest.mark.slow
@pytest.mark.parametrize("block", GAMBIER, ids=lambda block: block.name)
def test_each_of_gambiers_classes_in_disguise(block):
    (relation,) = map(parse, map(factored, reading.read(block.system).written))
    functions = {"q": x**2 + 1, "r": x + 2, "s": x**3, "w": x - 1}
    table = {
        s: functions[s.name[0]].diff(x, len(s.name[2:]))
        for s in relation.free_symbols
        if s.name[0] in functions
    }
    curvature = sp.Symbol("u_xx")
    right = (-relation.subs(curvature, 0) / relation.diff(curvature)).xreplace(table)
    right = planted(right.xreplace({x: z, u: w, slope: p}), *drawn(block.name))
    if read(f"u_xx = {right}")[0].system is None:  # too large to be read before it is cancelled
        right = sp.field(sorted(right.free_symbols, key=str), sp.QQ)[0](right).as_expr()
    assert identified(f"u_xx = {right}").gambier == number_of(block)


@pytest.mark.parametrize(
    ("text", "name", "number"),
    [
        # Conte and Musette, The Painlevé Handbook, (3.15)-(3.18), (3.20) and (3.28).
        ("unknowns x(t); x'' + 2*x' + x^3/2 + (8/9 - K*exp(-2*t)/2)*x = 0", "P2", 9),
        ("unknowns x(t); x'' = x'^2/x - x^3/4 - K*exp(-4*t/3)/(3*x)", "P3", 13),
        ("unknowns l(t); l'' = K*exp(-t)*sin(l)", "P3", 13),
        ("functions f(x); u'' = f''/f'*u' + f'^2*(6*u^2 + f)", "P1", 4),
        ("functions f(x); u'' = f'/f*u' + 6*f^2*u^2", "elliptic", 2),
        ("u'' = (3*u^2 + a)/(2*(u^3 + a*u + b))*u'^2", "elliptic", 49),
        ("u'' = 2*u/(u^2 + 1)*u'^2 + x*u'", "linear", 11),
        ("u*u'' = u'^2 + u^3", "linear", 12),
        ("u'' = u'^2/(2*u) + 2*u^2 - x*u - 2/u", "P2", 34),
        ("u'' + 3*u*u' + u^3 = 0", "linear", 6),
    ],
)
def test_class(text, name, number):
    identity = identified(text)
    assert (identity.name, identity.gambier) == (name, number)


@pytest.mark.slow
def test_class_48_with_three_solutions_of_weierstrass_equation():
    """Ince's coefficients, for the solutions 1/x², 1/(x - 1)² and 0 of V'' = 6V²."""
    first, second = (sp.cancel(d.diff(x) / d) for d in (1 / (x - 1) ** 2 - 1 / x**2, -1 / x**2))
    t, v = sp.cancel((first + second) / 2), sp.cancel((first - second) / 2)
    q = sp.cancel(-v.diff(x) / v)
    A, B, C, H = -10 * (t + q) / 9, (2 * t + 5 * q) / 9, -4 * (q - 2 * t) / 9, -9 * v**2 / 2
    F, K = 3 * (A.diff(x) - A * B) / 2 - 3 * A**2 / 4, 3 * (C.diff(x) - B * C) - 3 * C**2 / 2
    A, B, C, F, H, K = map(sp.factor, (A, B, C, F, H, K))
    force = 3 * A**2 * u / 8 + F + 3 * C**2 / u**2 + H / (u - 1) ** 2 + K / u + H / (3 * (u - 1))
    right = (2 / (3 * u) + 1 / (2 * (u - 1))) * slope**2 + (A * u + B + C / u) * slope + u * (u - 1) * force
    state = state_of(f"u_xx = {right}", stages=("test", "identify"))
    assert (state.results.identity.gambier, state.results.identity.name) == (48, "elliptic")
    assert not any(family.conditions for family in state.results.test.families)


def test_the_general_solution_of_fishers_wave():
    """Ablowitz and Zeppetella: u = exp(-2x) wp(exp(-x) - c, 0, g3)."""
    identity = identified("u'' + 5*u' = 6*u*(u - 1)")
    assert sp.simplify(parse(identity.change["u"]) - sp.Symbol("U") * sp.exp(-2 * x)) == 0
    assert sp.simplify(parse(identity.change["X"]) ** 2 - sp.exp(-2 * x)) == 0
    assert identity.solution["u"].count("wp(") == 1


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("b*u_t + u_xxx = 6*u*u_x/a", "KdV"),
        ("u_t + u*u_x + u^2*u_x + u_xxx = 0", "modified KdV"),
        ("u_tt - u_xx - 3*(u^2)_xx - u_xxxx = 0", "Boussinesq"),
        ("u_tt - u_xx + sin(u) = 0", "sine-Gordon"),
        ("u_xt = sinh(2*u)", "sinh-Gordon"),
        ("u_xt = exp(2*u) - exp(-u)", "Tzitzéica"),
        ("u_xt = exp(-u)", "Liouville"),
        ("i q_t + q_xx/2 - |q|^2 q = 0", "nonlinear Schrödinger"),
        ("u_t + u_xxxxx + 30*u*u_xxx + 30*u_x*u_xx + 180*u^2*u_x = 0", "Sawada-Kotera"),
        ("u_t + u_xxxxx + 30*u*u_xxx + 75*u_x*u_xx + 180*u^2*u_x = 0", "Kaup-Kupershmidt"),
        ("(u_t + 6*u*u_x + u_xxx)_x - 3*u_yy = 0", "Kadomtsev-Petviashvili"),
        ("u_xxxt + 4*u_x*u_xt + 2*u_t*u_xx - u_xt - u_xx = 0", "AKNS shallow water"),
        ("u_t + 2*k*u_x - u_xxt + 3*u*u_x = 2*u_x*u_xx + u*u_xxx", "Camassa-Holm"),
    ],
)
def test_name_of_a_pde(text, name):
    assert identified(text).name == name


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("u' = x*u^2 + exp(x)", "Riccati"),
        ("u'^2 = (1 - u^2)*(1 - m*u^2)", "elliptic"),
        ("u'^3 = (u^3 - 1)^2", "elliptic"),
        ("u'^4 = u^3*(u - 1)^3", "elliptic"),
        ("u'' = u^2 - u", "elliptic"),
        ("u'' + u + a*u^3 = 0", "elliptic"),
        ("u*u'' = u'^2 + u^3 - 1", "elliptic"),
        ("u'' = 6*(u + x)^2 + x", "P1"),
        ("u'' = a*u^2 + b*x", "P1"),
        ("6*k*m*u'' + 18*m^2*u^2 + x + c = 0", "P1"),
        ("a*u'' = b*u^3 + c*x*u + d", "P2"),
        ("u'' = x*u - 2*u^3", "P2"),
        ("u'' = exp(a)*u^3 + x*u", "P2"),
    ],
)
def test_name(text, name):
    assert identified(text).name == name


@pytest.mark.parametrize(
    "text",
    [
        "u' = u^3",
        "u' = x*u + 1",
        "u'^2 = u^2*(1 - u^2)",
        "u'^2 = 1 - u^2",
        "u'^2 = 4*u^3 + x",
        "u'' = 6*u^2 + x^2",
        "u'' = 2*u^3 + x*u + x",
        "u'' = -u*u' + u^3 - 12*x^2*u + 24*x",
        "u'' = 3*u'^2/(5*u) + u^2",
        "u_t + u*u_x - u_xxt = 0",
        "u_t + u_xxxxx + 30*u*u_xxx + 31*u_x*u_xx + 180*u^2*u_x = 0",
        "u_xt = exp(u) - exp(-3*u)",
    ],
)
def test_no_name(text):
    assert identified(text) is None


def test_the_invariants_of_a_weierstrass_equation():
    identity = identified("u'^2 = u^3 - 8*u - 48")
    assert (identity.change, identity.parameters) == ({"u": "4*U"}, {"g2": "2", "g3": "3"})


def test_the_name_is_reported():
    state = state_of("u'' = 2*u^3 + x*u + 1/2")
    assert fields(state)["identity"]["parameters"] == {"alpha": "1/2"}
    messages = [d.message for d in diagnostics(state) if d.code == "identity"]
    assert messages == ["This is the Painlevé equation P2; its parameters are α = 1/2."]
