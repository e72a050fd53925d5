"""Plant a solution at special values of the parameters, and find it in the general equation's list.

`SEEDS=100 pytest tests/solutions/test_completeness.py` runs more of them.
"""

import os
import random

import pytest
import sympy as sp
from corpus.score import located, parse, solves, substitution, value, vanishes
from report_kit import state_of

from painleve_lsp.report.fields import fields

u, t, x = sp.symbols("u t x")
NUMBERS = (-3, -2, -1, 1, 2, 3)


def seeds(quick, count):
    total = int(os.environ.get("SEEDS", count))
    return [pytest.param(seed, marks=() if seed < quick else pytest.mark.slow) for seed in range(total)]


def reported(*relations):
    text = "\n".join(str(relation).replace("**", "^") for relation in relations)
    return fields(state_of(text, stages=("solve",)))


@pytest.mark.parametrize("seed", seeds(1, 12))
def test_a_degenerate_quartic_is_in_the_list_of_its_family(seed):
    """u'² = P(u) has one solution up to its origin, whose kind the multiple zeros of P give."""
    chance = random.Random(seed)
    e, f, g = chance.sample(range(-3, 4), 3)
    kind, zeros = [
        ("trigonometric", (0, 0, f or 4, -(f or 4))),
        ("trigonometric", (e, e, f, g)),
        ("trigonometric", (e, e, f, f)),
        ("rational", (e, e, e, f)),
        ("trigonometric", (e, e, f)),
        ("rational", (e, e, e, e)),
    ][seed % 6]
    special = sp.Poly(chance.choice(NUMBERS) * sp.prod(u - zero for zero in zeros), u)
    powers = chance.sample(range(5), 2)
    at = {name: str(special.nth(k)) for name, k in zip("ab", powers)}
    general = special.as_expr() + sum(
        (sp.Symbol(name) - special.nth(k)) * u**k for name, k in zip("ab", powers)
    )

    block = reported("unknowns u(x)", f"u'^2 = {sp.expand(general)}")
    of_kind = [solution for solution in block["solutions"] if solution["kind"] == kind]
    is_listed = any(solves(block, solution, point) for solution, point in located(of_kind, at))
    is_excluded = any(vanishes(parse(e), substitution(at)) for e in block["completeness"]["assumptions"])
    has_gap = {"exceptional", "unconfirmed", "limit"} & {
        g["kind"] for g in block["gaps"] if g["search"] == "solutions"
    }
    assert is_listed or is_excluded or (has_gap and not block["completeness"]["complete"])


def limits(formula, point):
    """The moduli far to the left and to the right, at time 0."""
    ends = (abs(value(parse(formula), point | {x: sp.Integer(end), t: sp.Integer(0)})) for end in (-400, 400))
    return sorted(round(float(size), 6) for size in ends)


@pytest.mark.parametrize("seed", seeds(0, 6))
def test_a_chirped_wave_is_found(seed):
    """A_t = γA + pA_xx - q|A|^(2n) A, for A = sech^(1 + iα) or (1 + tanh)^(1/n + iα) times a plane wave."""
    chance = random.Random(seed)
    p, alpha = chance.choice((1, 2)) + sp.I * chance.randint(-2, 2), chance.choice(NUMBERS)
    n, is_pulse = ((1, True), (1, False), (2, False))[seed % 3]
    s = sp.Rational(1, n) + sp.I * alpha
    if is_pulse:  # A''/A = s² - s(s + 1) sech²
        terms = {0: -sp.re(sp.expand(p * s**2)), 1: p * s * (s + 1)}
    else:  # with y = 1 + tanh, A''/A = s(2 - y)(2s - (s + 1)y), and A'/A = s(2 - y) goes with the speed
        constant, linear, square = (sp.expand(p * e) for e in (4 * s**2, -s * (4 * s + 2), s * (s + 1)))
        if n == 2:
            terms = {0: -sp.re(constant), 1: -linear, 2: -square}
        else:  # a speed c and a wave number κ remove the linear term
            c, kappa = sp.symbols("c kappa", real=True)
            shift = c + 2 * sp.I * kappa * p
            wave = sp.solve(sp.expand(linear - shift * s).as_real_imag(), (c, kappa))
            terms = {0: -sp.re(sp.expand((constant + 2 * s * shift - p * kappa**2).subs(wave))), 1: -square}
    right = " + ".join(f"({sp.expand(c)})*|A|^{2 * k}*A" if k else f"({c})*A" for k, c in terms.items())

    block = reported("complex A(x, t)", f"A_t = ({p})*A_xx + {right}")
    expected = [0, 0] if is_pulse else [0, round(2 ** (1 / n), 6)]
    forms = [
        s for s in block["solutions"] if s["real"] and s["real"]["type"] == ("pulse" if is_pulse else "front")
    ]
    assert any(limits(s["values"]["A"], substitution(s["real"]["example"])) == expected for s in forms)


@pytest.mark.parametrize("seed", seeds(1, 8))
def test_a_front_of_a_system_is_found(seed):
    """u is linear and v linear or quadratic in T = tanh(x), and each equation has a coupling added."""
    chance, v, tanh = random.Random(seed), sp.Symbol("v"), sp.Symbol("T")
    a, b, *others = (chance.choice(NUMBERS) for _ in range(9))
    first, second = (
        a * tanh + b,
        others[0] * tanh ** (1 + seed % 2) + others[1] * tanh * (seed % 2) + others[2],
    )

    def in_u(formula):
        return sp.expand(formula.subs(tanh, (u - b) / a))

    def slope(formula):
        return sp.diff(formula, tanh) * (1 - tanh**2)

    coupling, weight = v - in_u(second), (others[3] * u + others[4]) * u ** (1 - seed % 2)
    block = reported(
        "unknowns u(x), v(x)",
        f"u'' = {sp.expand(in_u(slope(slope(first))) + coupling * weight)}",
        f"v' = {sp.expand(in_u(slope(second)) + coupling * (others[5] * u + others[6]))}",
    )
    fronts = [s for s in block["solutions"] if s["real"] and s["real"]["type"] == "front"]
    expected = sorted((abs(b - a), abs(b + a)))
    assert any(limits(s["values"]["u"], substitution(s["real"]["example"])) == expected for s in fronts)
