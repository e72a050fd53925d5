"""Seeded properties: what must not change under a change of names, scales, origin, order or chart."""

import random
import re

import pytest
from painleve_kit import whole_test

# U and V are the unknowns, X the variable, and U1, U2 ... the derivatives.
SYSTEMS = [
    ["U2 - 6*U^2 - X"],
    ["U2 - 6*U^2 - X^2"],
    ["U2 + 3*U*U1 + U^3"],
    ["U3 + U1 + U^2"],
    ["U2 + 10*U^4"],
    ["U4 + 30*U*U2 + 60*U^3 + X"],
    ["U2 + U + 6*U^2 + V^2", "V2 + 3*V + 2*U*V"],
    ["U1 - U*(U + 2*V)", "V1 - V*(V - U) - 1"],
]

PAINLEVE = [
    "U2 - 6*U^2 - X",
    "U2 - 2*U^3 - X*U - 3",
    "U2 - U1^2/U + U1/X - (2*U^2 + 3)/X - U^3 + 4/U",
    "U2 - U1^2/(2*U) - 3/2*U^3 - 4*X*U^2 - 2*(X^2 - 1)*U + 2/U",
    "U2 - (1/(2*U) + 1/(U - 1))*U1^2 + U1/X - (U - 1)^2*(2*U - 8/U)/X^2 - 3*U/X + 2*U*(U + 1)/(U - 1)",
    "U2 - (1/U + 1/(U - 1) + 1/(U - X))*U1^2/2 + (1/X + 1/(X - 1) + 1/(U - X))*U1"
    " - U*(U - 1)*(U - X)/(X^2*(X - 1)^2)*(2 - 8*X/U^2 + 2*(X - 1)/(U - 1)^2 - 4*X*(X - 1)/(U - X)^2)",
]

# Each makes a parameter of its equation vary, which Painlevé and Gambier's classification excludes.
# The last three show at one exceptional value only: U = 0, U = 1 and U = X.
BREAKING = ["X^2", "X", "X*U^2", "X/U", "U", "X*U*(U - 1)/(U - X)"]


def written(relations, values, variable="x", origin=0, scale=1):
    def value(match):
        if match[1] == "X":
            return f"({scale}*{variable} + {origin})"
        order = int(match[2] or 0)
        return (
            f"(diff({values[match[1]]}, {variable}, {order})/{scale}^{order})"
            if order
            else f"({values[match[1]]})"
        )

    return "\n".join(re.sub(r"([UVX])(\d?)", value, relation) + " = 0" for relation in relations)


def signature(test):
    return test.verdict, sorted({(*sorted(f.exponents.values()), *f.points) for f in test.families}, key=str)


@pytest.mark.parametrize("seed", range(24))
def test_names_scales_origin_and_order(seed):
    rng, relations = random.Random(seed), SYSTEMS[seed % len(SYSTEMS)]
    count = len(relations)
    plain = f"unknowns {', '.join(['u(x)', 'v(x)'][:count])}\n" + written(relations, {"U": "u", "V": "v"})
    names, variable = rng.sample(["w", "phi", "q1", "E", "gamma"], 2), rng.choice("tzs")
    values = {k: f"{rng.choice([2, -3, '1/5'])}*{name}" for k, name in zip("UV", names)}
    header = "unknowns " + ", ".join(f"{name}({variable})" for name in rng.sample(names[:count], count))
    body = written(rng.sample(relations, count), values, variable, rng.randint(-4, 4), rng.randint(1, 5))
    assert signature(whole_test(f"{header}\n{body}")) == signature(whole_test(plain))


@pytest.mark.parametrize("seed", range(18))
def test_a_homography_keeps_a_pass_and_a_failure(seed):
    rng, k = random.Random(seed), seed % 6
    a, b = rng.sample(range(-3, 4), 2)
    chart = rng.choice([f"(u + {a})/(u + {b})", f"{a} + 1/u", f"x + {a or 1}/u", f"{a or 1}*u + x"])
    for relation, verdict in ((PAINLEVE[k], "pass"), (f"{PAINLEVE[k]} + {BREAKING[k]}", "fail")):
        assert whole_test("unknowns u(x)\n" + written([relation], {"U": chart})).verdict == verdict
