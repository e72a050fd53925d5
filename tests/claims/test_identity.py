"""Known equations in disguise. SymPy plants the change, and checks the one that is found."""

import random

import pytest
import sympy as sp
from corpus.score import parse, points_on, vanishes
from report_kit import state_of

from painleve_lsp.analysis.identify.stage import run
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
    return next((results.identity for results in run(read(text)[0].system)), None)


@pytest.mark.parametrize("name", PAINLEVE)
def test_a_planted_change_is_undone(name):
    scale, shift, rate, origin = map(sp.Integer, random.Random(name).sample(range(2, 9), 4))
    x, u, slope, w, z, p = sp.symbols("x u u_x w z p")
    planted = {w: (u - shift) / scale, z: rate * x + origin, p: slope / (scale * rate)}
    right = scale * rate**2 * parse(PAINLEVE[name]).xreplace(planted)
    identity = identified(f"u_xx = {right}")
    assert identity.name == name
    new, position = sp.Symbol("U"), parse(identity.change["X"])
    old = parse(identity.change["u"])
    a, b = old.diff(new), position.diff(x)
    back = {
        "U": (u - old.subs(new, 0)) / a,
        "X": position,
        "U_X": slope / (a * b),
        "U_XX": right / (a * b**2),
    }
    residual = parse(identity.equation).xreplace({sp.Symbol(k): v for k, v in back.items()})
    assert vanishes(residual, next(points_on(identity.constraints, {})))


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
        "u*u'' = u'^2 + u^3",
        "u'' + 3*u*u' + u^3 = 0",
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
