"""Equations drawn at random: a pass survives numerical continuation, and a verdict a change of variables."""

import random
from itertools import islice

import pytest
from corpus import disguise, monodromy
from painleve_kit import whole_test


def verdicts_of_drawn_equations(seed, step):
    rng = random.Random(seed)
    verdicts = []
    for table in list(monodromy.equations(rng))[::step]:
        verdicts.append(whole_test(monodromy.source(table)).verdict)
        assert verdicts[-1] != "pass" or not monodromy.branches(table, rng), monodromy.source(table)
    return verdicts


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("seed", "step"), [(11, 5), pytest.param(12, 1, marks=pytest.mark.slow)])
def test_no_pass_has_a_branch_point(seed, step):
    verdicts = verdicts_of_drawn_equations(seed, step)
    assert verdicts.count("pass") > len(verdicts) / 10
    assert verdicts.count("inconclusive") <= len(verdicts) / 20


def test_the_oracle_sees_a_branch_point():
    assert monodromy.branches({"u_x": "1/v", "v_x": "v^2 + 1"}, random.Random(0))


@pytest.mark.parametrize("count", [12, pytest.param(None, marks=pytest.mark.slow)])
def test_no_disguise_changes_a_verdict(count):
    drawn = list(islice(disguise.disguises(random.Random(11)), count))
    verdicts = [(whole_test("\n".join(lines)).verdict, known) for _, _, lines, known in drawn]
    assert all(found in (known, "inconclusive") for found, known in verdicts)
    assert sum(found == known for found, known in verdicts) >= 0.9 * len(verdicts)
