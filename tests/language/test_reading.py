"""What a block means."""

from dataclasses import replace

import pytest
import sympy as sp
from language_kit import CORPUS, SAMPLES, at, block, sides, system, to_sympy

from painleve_lsp.model.document import read
from painleve_lsp.model.expr import Derivative, Name
from painleve_lsp.model.formula import read_formula
from painleve_lsp.model.plain import plain
from painleve_lsp.model.system import Function, Options

x, t, n = sp.symbols("x t n")
KDV = "unknowns u(x, t)\nu_t + 6*u*u_x + u_xxx = 0"


def test_kdv_is_what_sympy_would_write():
    u = sp.Function("u")(x, t)
    assert sides(system(KDV)) == [u.diff(t) + 6 * u * u.diff(x) + u.diff(x, 3)]


@pytest.mark.parametrize(
    "text",
    [
        "u_t + 6 u u_x + u_xxx",
        "u_t+6uu_x+u_{xxx}=0",
        "u_{3x} + u_t + 6·u×u_x = 0.",
        "u_t + 6 u u_x = −u_xxx",
        "equation named  # comment\n\n\tu_t\n  + 6 u u_x +\n  # between\n  u_xxx\n  = 0",
        "u_t + 6 u \\\n u_x + (\nu_xxx\n) = 0",
        "u_t + 6 u u_x\n- (-u_xxx) = 0",
        "diff(u, t) + 6*u(x, t)*diff(u(x, t), x) + diff(u, x, 3) = 0",
        "∂u/∂t + 6u ∂u/∂x + ∂³u/∂x³ = 0",
        "∂_t u + 6u ∂ₓu + ∂_x^3 u = 0",
        "𝑢ₜ + 6𝑢𝑢ₓ + 𝑢ₓₓₓ = 0,    (1.2)",
        "u_t + 6.0 u u_x + (u_x)_xx == 0",
        "\ufeffu_t\u00a0+\u20096 u u_x + u_xxx = 0\r\n",
    ],
)
def test_spellings_of_kdv(text):
    assert system(text) == system(KDV)


@pytest.mark.parametrize(
    ("short", "full"),
    [
        ("u″ = 6u² + x", "unknowns u(x); u_xx = 6*u^2 + x"),
        ("w'' = 2w^3 + zw + α", "unknowns w(z); parameters alpha; w_zz = 2*w^3 + z*w + alpha"),
        ("u'' = t u^2", "unknowns u(t); u_tt = t*u^2"),
        ("u'' = z t u^2", "unknowns u(x); parameters z, t; u_xx = z*t*u^2"),
        ("y' = xz; x' = y; z' = xy", "unknowns x(t), y(t), z(t); y_t = x*z; x_t = y; z_t = x*y"),
        ("y' = z; z' = y^2", "unknowns y(x), z(x); y_x = z; z_x = y^2"),
        ("ẍ + αẋ = x³", "unknowns x(t); x_tt + alpha*x_t = x^3"),
        ("d^2y/dx^2 = y dy/dx", "y'' = y*y'"),
        ("u_tz = u_y^2 + u_x", "unknowns u(x, y, z, t); u_zt = u_y^2 + u_x"),
        ("u'' = 6u^2 + g(x)", "unknowns u(x); functions g(x); u'' = 6*u^2 + g"),
        ("u''(s) = u(s)^2", "unknowns u(s); u_ss = u^2"),
        ("(log(A))'' = A^2", "unknowns A(x); (log(A))_xx = A^2"),
        ("u' = 1/2 u^2 + 0.25", "u' = u^2/2 + 1/4"),
        ("u' = a(u - 1)^2 + 1/b(u + 1)", "u' = a*(u - 1)**2 + (u + 1)/b"),
        ("u' = -u^2 + 2^3^2 u^-1", "u' = -(u^2) + 512/u"),
        ("u_t = uu_x^2 + u^2u_x + u_xu_xx", "u_t = u*(u_x)^2 + u^2*u_x + u_x*u_xx"),
        ("u' = u a u x/x", "u' = u^2*a"),
        ("uu'' = u^3 + 1", "u*u'' = u^3 + 1"),
        ("u_xt = sin 2u + sinh² u", "u_xt = sin(2*u) + sinh(u)^2"),
        ("u'' = i u^2", "u'' = I*u^2"),
        ("u₁′ = ω₁u₁²", "unknowns u_1(x); parameters omega_1; u_1_x = omega_1*u_1^2"),
        ("u_{n+1} + u_{n-1} = (−1)ⁿ/u_n", "unknowns u(n); u[n+1] + u[n-1] = (-1)^n/u[n]"),
        ("u[n+1] = a[n]/u[n]", "unknowns u(n); sequences a(n); u(n+1) = a/u"),
        ("iA_t + A_xx + |A|²A", "complex A(x, t); I*A_t + A_xx + A*Abar*A = 0"),
        ("I A_t + A_xx + abs(A)^2 A", "I*A_t + A_xx + A*conj(A)*A = 0"),
        ("u' = v\n-v' = u^2", "unknowns u(x), v(x); u' = v; -v' = u^2"),
        ("u'' = u^2\n- u", "u'' = u^2 - u"),
        ("functions a(t); u_t = a' u u_x", "unknowns u(x, t); functions a(t); u_t = a_t*u*u_x"),
    ],
)
def test_same_system(short, full):
    assert system(short) == system(full)


def test_no_name_is_reserved_but_the_imaginary_unit():
    found = system("u' = E S N C gamma beta lambda e u^2 + d_r + omega_1 + sn*cn")
    assert set(found.parameters) == {
        "E",
        "S",
        "N",
        "C",
        "gamma",
        "beta",
        "lambda",
        "e",
        "d_r",
        "omega_1",
        "sn",
        "cn",
    }
    assert system("parameters i, uu; u' = i*u^2 + uu").parameters == ("i", "uu")


def test_declared_order_of_variables_is_kept():
    assert system("unknowns u(t, x); u_t = u*u_x").variables == ("t", "x")


def test_what_was_inferred():
    assert str(block("i A_t + A_xx + q|A|^2 A + g(x) AA_x").inferred) == (
        "unknowns A; functions g; variables x, t; parameters q; complex A; products AA_x = A*A_x"
    )
    assert str(block("unknowns u(x); parameters a; u' = a*u^2").inferred) == ""


def test_conjugate_relation_and_complex_parameters():
    found = system("complex A(x, t), p; assume p != 0; I*A_t + p*A_xx + q*|A|^2*A = 0")
    a, b = (sp.Function(name)(x, t) for name in ("A", "Abar"))
    pbar, q = sp.symbols("pbar q")
    assert sides(found)[1] == -sp.I * b.diff(t) + pbar * b.diff(x, 2) + q * b**2 * a
    assert found.conjugates == (("A", "Abar"), ("p", "pbar"))
    assert found.assumptions == (Name("p"), Name("pbar"))


def test_a_real_relation_is_its_own_conjugate():
    zakharov = system("i E_t + E_xx = n E\nn_tt - n_xx = (|E|^2)_xx")
    assert [unknown.name for unknown in zakharov.unknowns] == ["E", "Ebar", "n"]
    assert len(zakharov.relations) == 3


def test_let_serves_derivatives_shifts_assumptions_and_claims():
    found = system(
        "parameters a; functions g(x); let g = c1*x^3 + c2; let a = 2*c1; assume a != 0\n"
        "u'' = u^2 + g_xx + g; integral a*u"
    )
    u, (c1, c2) = sp.Function("u")(x), sp.symbols("c1 c2")
    assert sp.expand(sides(found)[0] - u.diff(x, 2) + u**2 + 6 * c1 * x + c1 * x**3 + c2) == 0
    assert (found.parameters, found.functions, found.reserved) == (("c1", "c2"), (), ("a", "g"))
    assert (plain(found.assumptions[0]), plain(found.claims[0].expr)) == ("2*c1", "2*c1*u")
    shifted = system("let b = n^2; u[n+1] = b[n-1]/u[n]")
    assert sides(shifted) == [sp.Function("u")(n + 1) - (n - 1) ** 2 / sp.Function("u")(n)]


def test_let_may_come_after_its_use():
    assert replace(system("u'' = F; let F = G^2; let G = u"), reserved=()) == system("u'' = u^2")


def test_options():
    found = system("u'' = u^2; option perturbation = 7; option budget = 0.5; option expansion = invariant")
    assert found.options == Options(perturbation=7, budget=0.5, expansion="invariant")


def test_claims():
    text = (
        "u_t + 6 u u_x + u_xxx\nsolution u = 2*k^2*sech(k*(x - c*t))^2\n  where c = 4*k^2, k^2 = 1\n"
        "lax psi_xx = (lam - u)*psi, psi_t = u_x*psi - (2*u + 4*lam)*psi_x"
    )
    found = block(text)
    solution, lax = found.system.claims
    assert solution.rules == ((Name("u"), read_formula("2*k^2*sech(k*(x - c*t))^2")),)
    assert [plain(expr) for expr in solution.where] == ["c - 4*k^2", "k^2 - 1"]
    assert [left for left, _ in lax.rules] == [Derivative(Name("psi"), by) for by in (("x", "x"), ("t",))]
    assert [span.line for span in found.claims] == [1, 3]
    assert replace(found.system, claims=()) == system(KDV)


def test_a_solution_for_a_complex_unknown_gives_its_conjugate():
    (claim,) = system("i A_t + A_xx + |A|^2 A; solution A = k*exp(I*k^2*t)").claims
    assert claim.rules[1] == (Name("Abar"), read_formula("k*exp(-I*k^2*t)"))


@pytest.mark.parametrize("pairs", ["pairs (q1, p1), (q2, p2)\n", ""])
def test_hamiltons_equations(pairs):
    found = system(pairs + "hamiltonian (p1^2 + p2^2/q1^2)/2 + exp(q1 - q2)*tan(q2) - t*cos(q1)*p1 + log(q2)")
    q1, q2, p1, p2 = (sp.Function(name)(t) for name in ("q1", "q2", "p1", "p2"))
    h = (p1**2 + p2**2 / q1**2) / 2 + sp.exp(q1 - q2) * sp.tan(q2) - t * sp.cos(q1) * p1 + sp.log(q2)
    expected = [q.diff(t) - h.diff(p) for q, p in ((q1, p1), (q2, p2))]
    expected += [p.diff(t) + h.diff(q) for q, p in ((q1, p1), (q2, p2))]
    assert found.unknowns == tuple(Function(name, ("t",)) for name in ("q1", "q2", "p1", "p2"))
    for side, wanted in zip(sides(found), expected, strict=True):
        assert sp.expand((side - wanted).subs(sp.sec(q2) ** 2, 1 + sp.tan(q2) ** 2)) == 0


def test_the_integrals_of_the_hamiltonian_sample_are_constant():
    checked = 0
    for each in read(SAMPLES["hamiltonians.deq"]):
        found = each.system
        slopes = [sp.Function(unknown.name)(t).diff(t) for unknown in found.unknowns]
        flow = {v: sp.expand(v - side / side.coeff(v)) for v, side in zip(slopes, sides(found))}
        for claim in found.claims:
            assert sp.expand(to_sympy(claim.expr, found).diff(t).subs(flow)) == 0
            checked += 1
    assert checked == 5


def test_each_term_has_its_own_span():
    text = "# α\nequation sk\n  u_t + (u_xxxx + 30 u u_xx\n    - (𝑢³ - u))_x = α"
    found = block(text)
    spans = {
        plain(term): at(text, span) for term, span in zip(found.system.relations[0].terms, found.terms[0])
    }
    assert spans == {
        "u_t": "u_t",
        "u_xxxxx": "u_xxxx",
        "30*(u*u_xx)_x": "30 u u_xx",
        "-(u^3)_x": "𝑢³",
        "u_x": "u",
        "-alpha": "α",
    }
    assert (found.name, found.line, at(text, found.anchor)) == ("sk", 2, "equation sk")
    assert [plain(term) for term in found.written.relations[0].terms][:2] == ["u_t", "u_xxxxx"]


def test_occurrences_cover_the_name_alone():
    text = "complex ψ(x, t)\nlet G = ψbar_x\nψ_t = a*G + sin(x)\nsolution ψ = a*k"
    found = [(o.name, o.role, at(text, o.span), o.declaration) for o in block(text).occurrences]
    assert found == [
        ("psi", "unknown", "ψ", True),
        ("x", "variable", "x", True),
        ("t", "variable", "t", True),
        ("G", "abbreviation", "G", True),
        ("psi", "unknown", "ψ", False),
        ("psi", "unknown", "ψ", False),
        ("a", "parameter", "a", False),
        ("G", "abbreviation", "G", False),
        ("sin", "builtin", "sin", False),
        ("x", "variable", "x", False),
        ("psi", "unknown", "ψ", False),
        ("a", "parameter", "a", False),
        ("k", "constant", "k", False),
    ]


def test_the_corpus_reads_without_a_warning():
    for name, source in CORPUS.items():
        found = block(source)
        assert [(name, each.message) for each in found.problems if each.severity != "hint"] == []
        assert len(found.system.relations) == len(found.system.unknowns)


def test_formulas_of_results():
    assert read_formula("u_6_t") == Derivative(Name("u_6"), ("t",))
    assert read_formula("xi_ty") == Derivative(Name("xi"), ("y", "t"))
    assert [read_formula(name) for name in ("u_m2", "omega_1_0", "i")] == [
        Name(name) for name in ("u_m2", "omega_1_0", "i")
    ]
    owner = system("unknowns u(s); parameters k_s; u' = k_s*u^2")
    assert [read_formula(name, owner) for name in ("k_s", "u_t", "u_ss")] == [
        Name("k_s"),
        Name("u_t"),
        Derivative(Name("u"), ("s", "s")),
    ]
    assert plain(read_formula("7" * 5000 + "*u")) == "7" * 5000 + "*u"


@pytest.mark.parametrize("spelling", ["pi", "π", "Pi"])
def test_pi_is_the_number_unless_declared(spelling):
    found = system(f"parameters a\nu' = a + {spelling} u^2")
    assert found == system("parameters a\nu' = a + pi u^2")
    assert found.parameters == ("a",)
    assert system(f"parameters {spelling}\nu' = {spelling} u^2").parameters != ()
    assert system("u' = Π u^2").parameters == ("Pi",)
