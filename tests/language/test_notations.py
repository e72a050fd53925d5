"""Printing in other notations, and reading them."""

import runpy
from dataclasses import replace

import pytest
import sympy as sp
from language_kit import CORPUS, SAMPLES, at, export_formula, sides, system

from painleve_lsp.model.document import read
from painleve_lsp.model.formula import read_formula
from painleve_lsp.model.plain import deq
from painleve_lsp.notation.export import NOTATIONS, export_system
from painleve_lsp.notation.pasted import convert, recognise, rewrite_line
from painleve_lsp.notation.pretty import pretty

ODE = "u'' = 6u^2 + g(x)"
PDE = "u_t + 6 u u_x + u_xxx"
AWKWARD = [
    "unknowns u(s); parameters E, N, D, S, e, i, d, pi, gamma, lambda, Re, uu, k_s, in\n"
    "u'' = E*N*D*S*u^2 + e^s*i*d + pi*gamma*lambda/Re + uu*k_s*in + exp(s)^2*I",
    "unknowns q1(t), q_1(t), q2(t); q1' = q_1^2; q_1'''''^2 = q1*q2; q2' = 2^(1/3)*atan(t)/sqrt(t)",
    "unknowns u(xi, tau), v_1(xi, tau); functions a(tau); u_tau = (u*v_1)_xi*a'; v_1_xixi = u",
    "unknowns u(x1, x2); u_x1x2 = u^2",
    "complex q_1(x, t), q2(x, t), p; I*q_1_t + p*q_1_xx = |q2|^2*q_1; I*q2_t + q2_xx = |q_1|^2*q2",
    "unknowns x_1(k); sequences b(k); x_1[k+1] = b[k-1]/x_1[k]^2 + (-1)^k",
]


@pytest.mark.parametrize("notation", NOTATIONS)
def test_round_trip(notation):
    """Abbreviations are written out, so their names are all that is lost."""
    for text in (*SAMPLES.values(), *AWKWARD, *list(CORPUS.values())[NOTATIONS.index(notation) :: 4]):
        blocks = [each for each in read(text) if each.system]
        assert blocks
        conversion = convert(
            "\n".join(export_system(each.written, notation, each.name) for each in blocks), notation
        )
        assert conversion.problems == ()
        assert [(each.name, each.system) for each in conversion.blocks] == [
            (each.name, replace(each.system, reserved=())) for each in blocks
        ]


def test_round_trip_through_the_plain_form():
    for text in (*CORPUS.values(), *AWKWARD):
        assert system(deq(system(text), "name")) == replace(system(text), reserved=())


@pytest.mark.parametrize("text", [*AWKWARD, PDE, "u' = (1/2 + u)^2*x^(1/3)"])
def test_sympy_runs_the_export(text, tmp_path):
    script = tmp_path / "equations.py"
    script.write_text(export_system(system(text), "sympy"))
    equations = runpy.run_path(script)["equations"]
    assert [
        sp.expand(eq.lhs.doit() - side) for eq, side in zip(equations, sides(system(text)), strict=True)
    ] == [0] * len(equations)


@pytest.mark.parametrize(
    ("owner", "formula", "unicode", "latex"),
    [
        (ODE, "u_0*chi^(-2) - x*chi^2/10", "u₀ χ⁻² − (x/10) χ²", r"u_{0} \chi^{-2} - \frac{x}{10} \chi^{2}"),
        (ODE, "u_x^2 - 4*u^3 + g_xx", "u′² − 4u³ + g″", r"{u'}^{2} - 4 u^{3} + g''"),
        (ODE, "u_m2/(2*alpha)", "u₋₂/(2α)", r"\frac{u_{-2}}{2 \alpha}"),
        (ODE, "(1 + I*sqrt(7))/2", "(1 + i √7)/2", r"\frac{1 + \mathrm{i} \sqrt{7}}{2}"),
        (PDE, "u_6_t*xi_t^2", "u₆_t ξ_t²", r"u_{6,t} \xi_{t}^{2}"),
        (PDE, "lam*psi_xx", "λ ψ_xx", r"\lambda \psi_{xx}"),
        (PDE, "wpp(x, g2, 0)", "℘′(x, g₂, 0)", r"\wp'\left(x; g_{2}, 0\right)"),
    ],
)
def test_formulas_for_reading(owner, formula, unicode, latex):
    expr = read_formula(formula)
    assert (pretty(expr, system(owner)), export_formula(expr, "latex", system(owner))) == (unicode, latex)


def test_formulas_for_other_systems():
    expr = read_formula("gamma*u_xxt + wp(x, g2, 1)*sn(x, m) + 1/2 + E*xi_t")
    assert [export_formula(expr, notation, system(PDE)) for notation in NOTATIONS[1:]] == [
        r"\[Gamma]*D[u[x, t], {x, 2}, t] + WeierstrassP[x, {g2, 1}]*JacobiSN[x, m] + 1/2 + E$*D[\[Xi][t], t]",
        "gamma_*diff(u(x, t), x$2, t) + WeierstrassP(x, g2, 1)*JacobiSN(x, sqrt(m)) + 1/2 + E*diff(xi(t), t)",
        'gamma*Derivative(u(x, t), (x, 2), t) + Function("wp")(x, g2, 1)*Function("sn")(x, m)'
        " + Rational(1, 2) + E_*Derivative(xi(t), t)",
    ]


@pytest.mark.parametrize(
    ("notation", "line", "meaning"),
    [
        ("latex", r"\frac{\partial u}{\partial t} + 6uu_x + u_{xxx} = 0", PDE),
        ("latex", r"\ddot{x} + \alpha \dot{x} = x^{3}", "x'' + alpha*x' = x^3"),
        ("latex", r"$\partial_t u + \partial_x^3 u + 3\partial_x(u^2) = 0$", "u_t + u_xxx + 3*(u^2)_x"),
        ("latex", r"\frac{d^2w}{d\tau^2} = \frac1w\left(\frac{dw}{d\tau}\right)^2,", "w''(tau) = w'^2/w"),
        ("latex", r"iA_t + A_{xx} + 2A^2\bar{A} = 0", "i A_t + A_xx + 2 A^2 conj(A)"),
        ("latex", r"i\psi_t &= \left|\psi\right|^2 \psi_x \label{a} \\", "i psi_t = |psi|^2 psi_x"),
        ("latex", r"u_{xt} = \sin u + e^{-2u}", "u_xt = sin(u) + exp(-2*u)"),
        ("latex", r"u^{(4)} = u^{\prime 2} + \varepsilon ab", "u'''' = u'^2 + epsilon*a*b"),
        ("latex", r"x_{n+1} + x_{n-1} = \frac{an + b}{x_n}", "x[n+1] + x[n-1] = (a*n + b)/x[n]"),
        ("mathematica", "D[u[x,t],t] + 6*u[x,t]*D[u[x,t],x] + D[u[x,t],{x,3}] == 0", PDE),
        ("latex", r"u'' = a(u - 1)^2 + exp(x) \qquad (2)", "u'' = a*(u - 1)^2 + exp(x)"),
        ("latex", r"u'' = u^2/a, \quad a \neq 0, \quad (2.1)", "u'' = u^2/a; assume a != 0"),
        ("mathematica", "u''[z] == 6 u[z]^2 + z", "u'' = 6*u^2 + z"),
        (
            "mathematica",
            "u''[t] == i u[t]^2 + g[t]",
            "unknowns u(t); parameters i; functions g(t); u'' = i u^2 + g",
        ),
        ("mathematica", r"Derivative[1,1][u][x,t] == \[Alpha] E^(-2 u[x,t])", "u_xt = alpha*exp(-2*u)"),
        ("mathematica", "D[u[x,t],t] == a'[t] u[x,t]^2", "unknowns u(x,t); functions a(t); u_t = a_t*u^2"),
        (
            "mathematica",
            "DSolve[{x'[t] == y[t], y[t] == x[t]^2}, {x, y}, t]",
            "unknowns x(t), y(t); x' = y; y = x^2",
        ),
        ("mathematica", "RSolve[u[n+1] == a[n]/u[n], u, n]", "u[n+1] = a[n]/u[n]"),
        ("maple", "diff(u(x,t),x$3)", "unknowns u(x, t); u_xxx = 0"),
        ("maple", "eq := diff(y(s),s,s) = 6*y(s)^2 + omega[1]*s;", "unknowns y(s); y'' = 6*y^2 + omega_1*s"),
        ("maple", "(D@@2)(u)(x) + D(u)(x)*u(x) = 1e-3;", "u'' + u'*u = 1/1000"),
        ("sympy", "Eq(u(x).diff(x, 2), Rational(3, 2)*sp.sin(u(x))**2)", "u'' = 3/2*sin(u)^2"),
        ("sympy", "u.diff(t) + 6*u*u.diff(x) + Derivative(u, (x, 3))", PDE),
    ],
)
def test_pasted_lines(notation, line, meaning):
    rewrite = rewrite_line(line)
    assert rewrite.notation == notation
    assert system(rewrite.text) == system(meaning)


def test_a_rewritten_line_is_plain_and_keeps_its_indentation():
    assert rewrite_line("  u''[z] == 6 u[z]^2 + z  # P1").text == "  u'' = 6*u^2 + z  # P1"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (r"u_t = \Delta u + u^2", "variables are not known"),
        (r"u_t = \int_0^1 u dx", "indefinite"),
        (r"\dot{u} = \frac{1}{u", "Unbalanced"),
        ("y''[x] == f[y[x]]", "Unsupported function f"),
        ("D[u[x,t],t] == u[t,x]", "two different"),
        ("Eq(u(x).diff(x), __import__('os').getpid())", "Expected a formula"),
        ("Eq(" * 5000, "nested"),
    ],
    ids=lambda value: value[:30],
)
def test_what_cannot_be_read_is_not_guessed(line, words):
    rewrite = rewrite_line(line)
    assert rewrite.text is None
    assert words in rewrite.problem


def test_the_language_itself_is_not_foreign():
    lines = [line for text in (*CORPUS.values(), *SAMPLES.values()) for line in text.split("\n")]
    assert [line for line in lines if recognise(line)] == []


def test_a_paper_gives_a_block_for_each_display():
    text = r"""Let $u$ solve % \[ a \]
\begin{equation}
  u_t + 6 u u_x
    + u_{xxx} = 0,
\end{equation}
and \[ u' = a \foo u \] and
\begin{align}
  \dot x &= y \\
         &\quad - x^2, \nonumber \\
  \dot y &= x.
\end{align}"""
    conversion = convert(text, "latex")
    assert [(each.line, each.system) for each in conversion.blocks] == [
        (3, system(PDE)),
        (8, system("x' = y - x^2; y' = x")),
    ]
    assert [(notice.span.line, at(text, notice.span)) for notice in conversion.problems] == [(5, r"\foo")]


@pytest.mark.parametrize(
    ("notation", "text"),
    [
        (
            "sympy",
            "import sympy as sp\n\nx, t = sp.symbols('x t')\nu = sp.Function('u')(x, t)\n\nc = 6\n"
            "G = u.diff(x, 2)\n"
            "eq = sp.Eq(u.diff(t) + c*u*u.diff(x),\n           -G.diff(x))\nprint(sp.pdsolve(eq))\n",
        ),
        (
            "mathematica",
            "ClearAll[u]; c = 6; (* KdV *)\n\n"
            "eq = D[u[x,t],t] + c u[x,t] D[u[x,t],x] +\n D[u[x,t],x,x,x] == 0;\n"
            "DSolve[eq, u, {x, t}]\n",
        ),
        (
            "maple",
            "restart: with(PDEtools):\nU := u(x,t):\n"
            "pde := diff(U,t) + 6*U*diff(U,x)\n + diff(U,x$3) = 0;\npdsolve(pde);",
        ),
    ],
)
def test_scripts(notation, text):
    conversion = convert(text, notation)
    assert conversion.problems == ()
    assert [each.system for each in conversion.blocks] == [system(PDE)]
