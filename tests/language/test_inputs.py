"""What people type and paste is read as they meant it, or refused, or questioned."""

import re
import tomllib

import pytest
from language_kit import ROOT, blocks_from, fixed, meaning, system

from painleve_lsp.model.document import read
from painleve_lsp.notation.export import NOTATIONS, export_system

INPUTS = tomllib.loads((ROOT / "tests/corpus/inputs/inputs.toml").read_text("utf-8"))["input"]


def warnings(found):
    return [notice for notice in found.problems if notice.severity == "warning"]


@pytest.mark.parametrize("case", INPUTS, ids=lambda case: case["id"])
def test_the_corpus_of_inputs(case):
    blocks = [each for each in blocks_from(case["from"], case["text"]) if each.system]
    if "same_as" not in case:
        assert all(
            each.system.lattice or any(re.search(rf"\b{case['doubt']}\b", n.message) for n in warnings(each))
            for each in blocks
        )
        return
    (found,) = blocks
    assert meaning(found.system) == meaning(system(case["same_as"]))
    assert "doubt" in case or not warnings(found)


@pytest.mark.parametrize(
    ("text", "quoted", "taken", "other"),
    [
        ("u' = a sin(kx) u^2", "kx", "u' = a*sin(k*x)*u^2", "parameters a, kx; u' = a*sin(kx)*u^2"),
        ("x'' + x^3 = cos(omegat)", "omegat", "x'' + x^3 = cos(omega*t)", None),
        ("y^(iv) = y y''", "y", "y'''' = y*y''", None),
        ("u_s = u_xx + u^2", "u_s", "parameters u_s; u_s = u_xx + u^2", "unknowns u(s, x); u_s = u_xx + u^2"),
        ("u' = au + u^2", "au", "parameters au; u' = au + u^2", "u' = a*u + u^2"),
        ("u_t = uxx + u^2", "uxx", "parameters uxx; u_t = uxx + u^2", None),
        ("w^(3) = w w'", "w^(3)", "w''' = w*w'", "w^3 = w*w'"),
        ("u' = u^(4)", "u^(4)", "u' = u^4", "u' = u''''"),
        (
            "f'' + f'/r = a f^3",
            "r",
            "unknowns f(r); f'' + f'/r = a*f^3",
            "parameters r, a; f'' + f'/r = a*f^3",
        ),
        ("u'' = u^2 + s", "s", "parameters s; u'' = u^2 + s", "unknowns u(s); u'' = u^2 + s"),
        ("u_t = Δu + u^2", "Delta", "parameters Delta; u_t = Delta*u + u^2", None),
        ("u_t + u u_r = 0", "u_r", "parameters u_r; u_t + u*u_r = 0", "unknowns u(r, t); u_t + u*u_r = 0"),
    ],
)
def test_two_readings(text, quoted, taken, other):
    (found,) = read(text)
    (notice,) = warnings(found)
    assert quoted in notice.message
    assert meaning(found.system) == meaning(system(taken))
    if other:
        (mended,) = read(fixed(text, notice.fixes[-1]))
        assert (meaning(mended.system), warnings(mended)) == (meaning(system(other)), [])


@pytest.mark.parametrize(
    ("text", "written_out"),
    [
        ("(∂_t - ∂_x)(∂_t + ∂_x) u = u^2", "u_tt - u_xx = u^2"),
        ("u_t + (1 + ∂_x^2)^2 u = u^3", "u_t + u + 2 u_xx + u_xxxx = u^3"),
        ("let L = ∂_x^2 + u; u_t = L u_x", "u_t = u_xxx + u u_x"),
        ("u_t = (∂_x + u)^2 u", "u_t = u_xx + 3 u u_x + u^3"),
        ("unknowns u(x, y, t); u_t = Δu + u^2", "u_t = u_xx + u_yy + u^2"),
        ("unknowns u(x, y); ∇^2 u = |∇u|^2", "u_xx + u_yy = u_x^2 + u_y^2"),
        ("unknowns u(x, y, t); u_t = ∇·(u ∇u)", "u_t = (u u_x)_x + (u u_y)_y"),
        ("x' = y z; y' = x z; x + y + z = 1", "unknowns x(t), y(t), z(t); x' = y*z; y' = x*z; x + y + z = 1"),
    ],
)
def test_operators_and_constraints(text, written_out):
    assert meaning(system(text)) == meaning(system(written_out))


@pytest.mark.parametrize(
    "claim",
    [
        r"u = 2k^2 \operatorname{sech}^2 \left( k (x - ct) \right) where c = 4k^2",
        r"u(x, t) = \frac{2 k^2}{\cosh^2 (k(x - ct))} \quad \text{where} \; c = 4 k^2",
        "u[x, t] == 2 k^2 Sech[k (x - c t)]^2 where c == 4 k^2",
        "u -> Function[{x, t}, 2 k^2 Sech[k (x - c t)]^2]\n  where c -> 4 k^2",
        "u(x, t) := 2*k^2*sech(k*(x - c*t))^2 where c = 4*k^2",
        "Eq(u(x, t), 2*k**2*sp.sech(k*(x - c*t))**2) where Eq(c, 4*k**2)",
    ],
)
def test_claims_in_other_notations(claim):
    (found,) = read(f"u_t + 6 u u_x + u_xxx = 0\nsolution {claim}")
    expected = system("u_t + 6 u u_x + u_xxx\nsolution u = 2*k^2*sech(k*(x - c*t))^2 where c = 4*k^2")
    assert found.problems == ()
    assert meaning(found.system) == meaning(expected)


@pytest.mark.parametrize(
    "text",
    [
        "u'' + 2 zeta u' + u^3 = 0",
        "u'' + u'/tau + u^3 = 0",
        "u'' = r u - u^3",
        "u' = u (u_ss - u)",
        "u' = a(u - 1)^2",
    ],
)
def test_ordinary_input_gets_no_warning(text):
    (found,) = read(text)
    assert (found.system.variables, warnings(found)) == (("x",), [])


def test_a_lattice_is_read_with_its_index():
    (toda,) = blocks_from("latex", r"\[ \ddot q_n = e^{q_{n-1} - q_n} - e^{q_n - q_{n+1}} \]")
    assert toda.system == system("q[n]'' = exp(q[n-1] - q[n]) - exp(q[n] - q[n+1])")
    assert (toda.system.lattice, toda.system.variables, toda.system.discrete) == ("n", ("t",), False)


@pytest.mark.parametrize(
    ("notation", "text"),
    [
        ("deq", "u_t + u u_x + int(u_yy, x) = 0"),
        ("latex", r"u_t + uu_x + \partial_x^{-1} u_{yy} = 0"),
        ("latex", r"u_t + uu_x + \int u_{yy} \, dx = 0"),
        ("mathematica", "D[u[x,y,t],t] + u[x,y,t] D[u[x,y,t],x] + Integrate[D[u[x,y,t],y,y],x] == 0"),
    ],
)
def test_an_integral_of_an_unknown_gives_a_potential(notation, text):
    (found,) = blocks_from(notation, text)
    assert meaning(found.system) == meaning(system("w_xt + w_x w_xx + w_yy = 0"))


def test_any_other_integral_is_a_new_unknown():
    found = system("u' = int(u^2, x) + u int(u^2, x)")
    assert meaning(found) == meaning(system("u' = w + u w; w' = u^2"))


def test_special_functions_are_coefficients_unless_declared():
    expected = system("u'' = Ai(x)*u^2 + Aip(x) + besselj(1, x)*erf(x)")
    assert expected.functions == ()
    for notation in NOTATIONS:
        (found,) = blocks_from(notation, export_system(expected, notation))
        assert found.system == expected
    assert system("functions Ai(x); u'' = Ai(x)*u^2").functions != ()
