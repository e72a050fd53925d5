"""Random polyhedra against Fourier-Motzkin elimination."""

import random

import pytest

from painleve_lsp.algebra.polyhedra import Polyhedron, form_value


def is_feasible(zero, positive):
    rows = {(f, True) for f in positive} | {(tuple(s * a for a in f), False) for f in zero for s in (1, -1)}
    for k in range(len(next(iter(rows))[0]) - 1):
        crossed = {
            (tuple(f[k] * b - g[k] * a for a, b in zip(f, g)), strict or also)
            for f, strict in rows
            if f[k] > 0
            for g, also in rows
            if g[k] < 0
        }
        rows = crossed | {row for row in rows if not row[0][k]}
    return all(f[-1] > 0 if strict else f[-1] >= 0 for f, strict in rows)


def negated(form):
    return tuple(-a for a in form)


@pytest.mark.parametrize("seed", range(4))
def test_emptiness_samples_and_facets(seed):
    chance = random.Random(seed)
    for _ in range(40):
        size = chance.randint(1, 3)
        region, zero, positive = Polyhedron(size), [], []
        for _ in range(7):
            form = tuple(chance.randint(-2, 2) for _ in range(size + 1))
            if chance.random() < 0.2:
                part, wanted = region.where_zero(form), ([*zero, form], positive)
            else:
                part, wanted = region.where_positive(form), (zero, [*positive, form])
            assert (part is not None) == is_feasible(*wanted)
            if part is not None:
                region, (zero, positive) = part, wanted
        point = region.sample()
        assert not any(form_value(f, point) for f in zero)
        assert all(form_value(f, point) > 0 for f in (*positive, *region.positive))
        assert not any(is_feasible(zero, [*region.positive, negated(f)]) for f in positive)
        assert all(is_feasible(zero, [*region.positive - {f}, negated(f)]) for f in region.positive)
        assert not any(f[pivot] for f in region.positive for pivot, _ in region.zero)
        assert Polyhedron(size, region.zero, region.positive) == region


def test_a_cube_in_six_dimensions_keeps_its_twelve_facets():
    chance = random.Random(0)
    facets = [(*(s * (i == k) for i in range(6)), 1) for k in range(6) for s in (1, -1)]
    loose = [(*(chance.choice((1, -1)) for _ in range(6)), 6) for _ in range(8)]
    assert Polyhedron(6).where_positive(*loose, *facets).positive == set(facets)
