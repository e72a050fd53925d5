"""Homogeneous systems with planted solutions, solved with their scalings taken out."""

import random

import pytest

from painleve_lsp.algebra import limits
from painleve_lsp.algebra.field import Field
from painleve_lsp.algebra.ring import Ring
from painleve_lsp.algebra.systems.scaling import solve_scaled


@pytest.mark.parametrize("seed", range(5))
def test_planted_orbits_are_found_and_nothing_false(seed, monkeypatch):
    monkeypatch.setattr(limits.UNSCALED_TERMS, "base", 0)
    rng, field = random.Random(seed), Field(Ring(["x"]))
    a, b, c = unknowns = [field.symbol(name) for name in "abc"]  # of weights 1, 2 and 3
    p, q, r, s = (rng.randint(-5, 5) for _ in range(4))
    first, second = (b - p * a**2, c - q * a**3), (a, c**2 - (r * r + 1) * b**3 + s * a**6)
    equations = [f * g for f in first for g in second]
    components = solve_scaled(field, equations, [u.symbols()[0] for u in unknowns])
    assert not any(component.at(e) for component in components for e in equations)
    for planted in (first, second):
        assert any(k.free and not any(k.at(e) for e in planted) for k in components)
