"""Similarity reductions. The corpus's scorer substitutes each with SymPy."""

import json

import pytest
import sympy as sp
from corpus.score import parse, reduces
from structures_kit import structures_of

import painleve_lsp
from painleve_lsp.model.document import read
from painleve_lsp.report.fields import fields
from painleve_lsp.report.topics.structures import TOPIC


def reductions(text):
    block = json.loads(json.dumps(fields(structures_of(text, "similarity"))))
    return block, block["reductions"]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        # Conte and Musette, The Painlevé Handbook, (4.5)-(4.10) and (5.270).
        ("b*u_t + u_xxx = 6*u*u_x/a", ["elliptic", "P2", "P1"]),
        ("u_t - 6*u^2*u_x + u_xxx = 0", ["elliptic", "P2"]),
        # Ablowitz, Ramani and Segur.
        ("u_tt - u_xx + sin(u) = 0", ["elliptic", "P3"]),
        pytest.param("u_xx + u_yy = sinh(u)", ["elliptic", "P3"], marks=pytest.mark.slow),
        pytest.param("u_xt = exp(u) - exp(-2*u)", ["elliptic", "P3"], marks=pytest.mark.slow),
        pytest.param("i q_t + q_xx + 2 |q|^2 q = 0", [None, None, None, "P2"], marks=pytest.mark.slow),
        pytest.param("(u_t + 6*u*u_x + u_xxx)_x + 3*u_yy = 0", ["P1", "P2", "P1"], marks=pytest.mark.slow),
        pytest.param("u_t + u*u_x + v_x = 0; v_t + (u*v)_x + u_xxx = 0", [None] * 3, marks=pytest.mark.slow),
        pytest.param("u_t + 3*u_x^2 + u_xxx = 0", ["elliptic", None, "P1"], marks=pytest.mark.slow),
        pytest.param("u_t - 2*u_x^3 + u_xxx = 0", ["elliptic", "P2"], marks=pytest.mark.slow),
        ("u_t + u*u_x = u_xx", ["Riccati"] * 3),
    ],
)
def test_reductions_follow_and_are_named(text, names):
    block, found = reductions(text)
    assert [r["identity"] and r["identity"]["name"] for r in found] == names
    assert all(r["verdict"] == "pass" and reduces(block, r) for r in found)


def test_the_accelerated_wave_of_kuramoto_and_sivashinsky_fails():
    """The Painlevé Handbook's reduction u = U - 2at, X = x + at², at a = -1/2."""
    _, (_, found) = reductions("u_t + nu*u_xxxx + b*u_xxx + mu*u_xx + u*u_x = 0")
    assert (parse(found["argument"]), parse(found["values"]["u"])) == (parse("x - t^2/2"), parse("U + t"))
    expected = parse("nu*U_XXX + b*U_XX + mu*U_X + U^2/2 + X + K")
    assert sp.cancel(parse(found["relations"][0]) / expected).is_number
    assert found["verdict"] == "fail"


def test_an_inserted_reduction_is_a_block():
    state = structures_of("equation kdv\n  u_t + 6*u*u_x + u_xxx = 0", "similarity")
    insertion = next(i for i in TOPIC.insertions(state) if i.title.endswith("(P1) as a new block"))
    (block,) = read("\n".join(insertion.lines))
    assert (block.system.variables, block.system.parameters) == (("X",), ("K",))


def test_an_arbitrary_function_leaves_a_gap():
    block, found = reductions("functions g(t); u_t + u*u_x + g*u_xxx = 0")
    assert not found
    assert ("similarity", "form") in [(gap["search"], gap["kind"]) for gap in block["gaps"]]


@pytest.mark.slow
def test_the_new_unknown_is_a_function_of_the_new_variable_in_python():
    wave = painleve_lsp.analyse("u_t + 6*u*u_x + u_xxx = 0", truncate=True, cache=False).reductions[0]
    X = sp.Symbol("X")
    assert wave.relations[0].has(sp.Function("U")(X).diff(X, 2))
