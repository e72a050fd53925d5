"""The numerical witness. Expected fates follow from the closed forms in the comments."""

import json
from dataclasses import replace
from itertools import pairwise

import mpmath
import pytest
from msgspec import structs
from painleve_kit import system_of
from report_kit import state_of

from painleve_lsp.analysis.witness.stage import run
from painleve_lsp.report.fields import fields
from painleve_lsp.report.full import FORMATS, render_report


def witness(text):
    (results,) = run(system_of(text))
    return results.witness


@pytest.mark.parametrize(
    "text",
    [
        "u'' = 2 u^3 + x u + alpha",
        "u''' = 2 u u'' - 3 u'^2",  # Chazy: a movable natural boundary
        "(u u'' - u'^2)^2 + 4 u u'^3 = 0",  # exp(1/(x - c)): an essential singularity
        "u'^2 = 4 u^3 - g2 u - g3",  # singular solutions
        "u'' = sin(u)",  # u has logarithms, and exp(I*u) has none
        "functions q(x)\nu'' = -3 u u' - u^3 + q * (u' + u^2)",
        # Fixed branch points, in the region where the paths are drawn:
        "(x - 2 - 2 I) u' = u/2",
        "u'^2 = (x - 2 - 2 I) u^2",
        "u' = sqrt(x - 2 - 2 I) u",
        "u' = log(x - 5 I/2 - 3) + u",
        "(exp(x) - exp(2 + 2 I)) u' = u/3",
        "u' = pi u^2 + atan(x)",
        "u'' = 900 u",  # ill-conditioned
    ],
)
def test_sees_no_branching_where_there_is_none(text):
    assert witness(text).outcome == "closed"


@pytest.mark.parametrize(
    ("text", "turns"),
    [
        ("u' = u^3", 2),  # (c - 2x)^(-1/2)
        ("u' = 1000 u^4", 3),
        ("u'^2 = u^5", 3),  # (c + 3x/2)^(-2/3)
        ("u'' = u'^2", None),  # -log(c - x)
        ("u' = 1/v\nv' = v^2 + 1", None),  # log sin
        ("unknowns u(x), v(x)\nu' = v\nv = u^3", 2),
    ],
)
def test_counts_the_turns(text, turns):
    found = witness(text)
    assert found.branched and found.turns == turns


@pytest.mark.slow
def test_a_reader_can_repeat_it():
    found = witness("u' = u v + 1\nv' = -a v^2")
    a = mpmath.mpmathify(found.parameters["a"])
    values = [mpmath.mpc(*found.initial[name]) for name in "uv"]
    path = [mpmath.mpc(*point) for point in found.path]
    assert path[0] == path[-1]
    for side in (end - start for start, end in pairwise(path)):
        values = mpmath.odefun(lambda t, y, s=side: [s * (y[0] * y[1] + 1), -s * a * y[1] ** 2], 0, values)(1)
    assert [complex(*found.final[name]) for name in "uv"] == pytest.approx(list(map(complex, values)), 1e-7)
    assert abs(values[0] - mpmath.mpc(*found.initial["u"])) > 0.01


def test_is_the_same_each_time_and_follows_its_option():
    text = "option witness = 2\nu' = u^2 + x"
    assert witness(text) == witness(text) and witness(text).solutions == 2
    assert state_of("option witness = 0\nu' = u^2 + x").results.witness is None
    assert state_of("u'' = u'^2").results.witness is None
    assert state_of("option witness = 1\nu'' = u'^2").results.witness.outcome == "open"


def test_says_why_it_cannot_tell():
    found = witness("unknowns u(x), v(x)\nu' + v' = u^2\nu' + v' = v")
    assert (found.outcome, found.obstacle) == ("undecided", "not-solved")


def test_withdraws_a_pass_that_it_contradicts():
    state = state_of("u' = u^2 + x")
    assert fields(state)["verdict"] == "pass" and not fields(state)["witness"]["withdraws_pass"]
    results = structs.replace(state.results, witness=witness("u' = u^3"))
    state = replace(state, outcome=structs.replace(state.outcome, results=results))
    entry = json.loads(json.dumps(fields(state)))
    assert entry["verdict"] == "inconclusive" and "withdrawn" in entry["reason"]
    assert entry["witness"]["withdraws_pass"] and entry["witness"]["turns"] == 2
    assert all("after one turn" in render_report([state], format) for format in FORMATS)
