"""Superposition formulas, on the solitons of Conte and Musette, The Painlevé Handbook, chapter 5."""

import pytest
import sympy as sp
from truncation.truncation_support import BOUSSINESQ, KDV, SINE_GORDON, at_point, formula, t, truncated, x

k1, k2, a, b = sp.symbols("k1 k2 a b")


def test_kdv():
    (pair,) = truncated(KDV).lax_pairs
    value = formula(pair.superposition.values["v12"])
    assert sp.cancel(value - formula("v0 + 4*a^2*(lam2 - lam1)/(v2 - v1)")) == 0
    assert pair.darboux.eigenfunction


@pytest.mark.slow
def test_sine_gordon_gives_the_two_kink_solution():
    (pair,) = truncated(SINE_GORDON).lax_pairs
    assert formula(pair.superposition.given["u1"], {"U": 0}) == 2 * sp.I * sp.log(sp.Symbol("y1"))
    waves = [sp.exp(k * x + t / k) for k in (k1, k2)]
    # The kink 4 atan(e) is 2i log((1 - i e)/(1 + i e)), and λ is a multiple of k.
    kinks = {f"y{n}": (1 - sp.I * e) / (1 + sp.I * e) for n, e in enumerate(waves, 1)}
    value = formula(pair.superposition.values["u12"], {**kinks, "U": 0})
    value = value.xreplace({sp.Symbol("lam1"): k1, sp.Symbol("lam2"): k2})
    assert abs(at_point(SINE_GORDON, {"u": value})) < 1e-25


@pytest.mark.slow
def test_boussinesq():
    (pair,) = truncated(BOUSSINESQ).lax_pairs
    assert pair.superposition.values == {"u12": "u1 + u2 - u0 + 2*(log(u1 - u2))_x"}
