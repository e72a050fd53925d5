"""Plant an elliptic or trigonometric function, derive an ODE that it solves, and find it again."""

import pytest
from solutions_kit import Planted, S, T, plant, solved


def assert_found(planted, order):
    found = solved(planted.ode(order))
    assert any(planted.lies_on(subequation) for subequation in found.subequations)
    assert planted.kind in {solution.kind for solution in found.solutions}


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(
    "seed", [*range(6), *(pytest.param(k, marks=pytest.mark.slow) for k in range(6, 12))]
)
def test_a_planted_function_is_found(seed, order):
    assert_found(plant(seed), order)


@pytest.mark.parametrize("seed", range(4))
def test_from_an_equation_of_third_order(seed):
    assert_found(plant(seed), 3)


def test_four_conjugate_poles():
    assert_found(Planted(T**2 + 1, T**2 - 2, invariants=(4, 1)), 1)


def test_a_first_integral_that_is_single_valued_at_one_level_only():
    assert_found(Planted(T**3 + 2 * T**2 - 3 * T - 3, T**0, square=3), 2)
    assert_found(Planted(S + 2, T + 3, invariants=(4, 1)), 2)
