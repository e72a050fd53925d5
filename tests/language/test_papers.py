"""Papers and scripts as people keep them."""

import pytest
from language_kit import ROOT, at, blocks_from, meaning, system

from painleve_lsp.model.papers import Paper
from painleve_lsp.runtime.inclusions import Inclusions

BURGERS = "u_t + u u_x = u_xx"
GOOD = r"\[ w' = w^2 \]"


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (r"\diffp{u}{t} + u\diffp{u}{x} = \diffp[2]{u}{x}", [BURGERS]),
        (r"\left(\frac{\partial}{\partial t} + u\frac{\partial}{\partial x}\right) u = u_{xx}", [BURGERS]),
        (r"u_t + f_x = u_{xx}, \quad f = u^2/2", ["u_t + f_x = u_xx; f = u^2/2"]),
        (r"u_t = u_{xx} + f(u), \quad f(u) = u(a - u), \; a = 1", ["u_t = u_xx + u*(1 - u)"]),
        (r"\dot x = \rho - x^2 \equiv f(x, \rho)", ["x' = rho - x^2"]),
        (r"u_t \pm u^2 u_x = 0", ["u_t + u^2 u_x", "u_t - u^2 u_x"]),
        (r"u_t = \Delta u + u^2, \quad (x, y) \in \Omega", ["u_t = u_xx + u_yy + u^2"]),
        (
            r"h_t + (hu)_x = 0, \quad (hu)_t + (h^2)_x = 0",
            ["unknowns h(x,t), u(x,t); h_t + (h*u)_x; (h*u)_t + (h^2)_x"],
        ),
        (r"\begin{aligned} w' &= w^2 \\ w'' &= w^3 \end{aligned}", ["w' = w^2", "w'' = w^3"]),
        (r"\begin{cases} \dot x = y, & x(0) = 1 \\ \dot y = -\sin x \end{cases}", ["x' = y; y' = -sin(x)"]),
        (r"\dot S = -SI, \quad \dot I = SI", ["unknowns S(t), I0(t); S' = -S*I0; I0' = S*I0"]),
        (r"\dot x = x^2 y, \quad \dot y = \unknown", []),
        (r"u' = u^2 \quad for \quad x > 0", ["u' = u^2"]),
        (r"u' = u^2 \qquad \forall x \in \Omega", ["u' = u^2"]),
        (r"u' = u^2 \quad \to \quad u'' = 2u^3", ["u' = u^2", "u'' = 2u^3"]),
        (r"\dot u = u^2, \qquad u = \frac{1}{c - t}", ["u_t = u^2"]),
        (r"u_t = D_x u_{xx} + u^2", ["parameters D_x; u_t = D_x*u_xx + u^2"]),
        (r"(x + y^2) \, dx - x \, dy = 0", ["x + y^2 - x*y' = 0"]),
        (r"y'' = 6y^2 + x \qquad P_{I}", ["y'' = 6y^2 + x"]),
        (r"\sqrt{-1} u_t = |u|^2 u", ["i u_t = |u|^2 u"]),
        (r"u_t = u_{xx}", []),
        (r"u = v_x + v^2", []),
        (r"E = mc^2", []),
    ],
)
def test_displays(text, meant):
    blocks = Paper(rf"\begin{{equation}} {text} \end{{equation}}", "latex").blocks()
    assert [meaning(each.system) for each in blocks] == [meaning(system(each)) for each in meant]


def test_the_variables_of_a_laplacian_are_taken_from_the_prose_with_a_warning():
    (found,) = Paper(r"Let $u(x, y, t)$ solve \[ u_t = \Delta u + u^2 \]", "latex").blocks()
    assert found.system == system("u_t = u_xx + u_yy + u^2")
    assert [notice.severity for notice in found.problems] == ["warning"]


def test_a_constant_that_the_next_display_differentiates_is_questioned():
    first, second = Paper(r"\[ \dot N = N^2 - NP \] \[ \frac{dP}{dt} = aP^2 \]", "latex").blocks()
    assert ([notice.message[:23] for notice in first.problems], second.problems) == (
        ["P is read as a constant"],
        (),
    )


def test_labels_and_lines_are_those_of_the_paper():
    paper = Paper((ROOT / "samples/paper.tex").read_text("utf-8"), "latex")
    found = [(each.name, each.line) for each in paper.blocks()]
    assert found == [("eq:kdv", 16), ("eq:p2", 24), ("eq:fisher", 28), ("eq:system", 32)]
    assert [notice.span.line + 1 for notice in paper.remarks()] == [36]


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("latex", f"% {GOOD}"),
        ("latex", rf"\begin{{verbatim}} {GOOD} \end{{verbatim}}"),
        ("latex", rf"\iffalse {GOOD} \fi"),
        ("latex", rf"\end{{document}} {GOOD}"),
        ("latex", "inline $w' = w^2$"),
        ("markdown", f"```python\n{GOOD}\n```"),
        ("markdown", f"<!-- {GOOD} -->\n\n    {GOOD}"),
    ],
)
def test_comments_and_code_get_nothing(language, text):
    assert Paper(text, language).blocks() == ()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (r"\def\a{\a} \[ u' = \a \]", "without end"),
        (r"\def\a#1{\a{#1#1}} \[ u' = \a{u} \]", "without end"),
        (r"\[ u' = " + "(" * 3000 + "u" + ")" * 3000 + r"\]", "nested"),
        (r"\[ u' = " + r"\sqrt{" * 2000 + "u" + "}" * 2000 + r"\]", "nested"),
        (r"\[ u' = " + r"\sin " * 3000 + r"u \]", "nested"),
        (r"\[ u' = " + "{(" * 45 + "u" + ")}" * 45 + r"\]", "nested"),
        (r"\[ u' = " + "u + " * 6000 + r"u \]", "characters"),
        (r"\[ u_t = ((\partial_x + u)^{12})^{12} u \]", "operators"),
    ],
    ids=lambda value: value[:24],
)
def test_a_limit_costs_its_own_display_alone(text, words):
    paper = Paper(f"{text}\n{GOOD}", "latex")
    assert [each.line for each in paper.blocks()] == [2]
    assert words in next(paper.remarks()).message


def test_an_edit_reads_only_what_it_touches():
    text = r"\def\a{1} \def\b{2}" + "\n" + r"\[ u' = \a u^2 \]" + "\n" + r"\[ u' = \b u^2 \]" + f"\n{GOOD}"
    paper = Paper(text, "latex")
    readings = [each.reading for each in paper.blocks()]
    for old, new, kept in ((r"\b{2}", r"\b{3}", [True, False, True]), ("w^2", "w^3", [True, True, False])):
        edited = Paper("\n" + text.replace(old, new), "latex", previous=paper)
        assert [each.reading is reading for each, reading in zip(edited.blocks(), readings)] == kept


def test_only_files_in_the_workspace_are_included(tmp_path):
    folder = tmp_path / "paper"
    (folder / "parts").mkdir(parents=True)
    (tmp_path / "outside.tex").write_text(r"\def\b{2}")
    (folder / "macros.tex").write_text(r"\def\a{3} \input{macros} \input{../outside}")
    (folder / "main.tex").write_text(
        r"\documentclass{book} \input{macros} \begin{document} \input{parts/one}"
    )
    text = r"\[ u' = \a u^2 \] \[ u' = \b u^2 \]"
    files = Inclusions(folder / "parts/one.tex", [folder])
    paper = Paper(text, "latex", files, files.preamble(text))
    assert [each.system for each in paper.blocks()] == [system("u' = 3 u^2")]
    assert [at(text, notice.span) for notice in paper.remarks()] == [r"\b"]


@pytest.mark.parametrize(
    ("notation", "text", "meant"),
    [
        (
            "mathematica",
            'eq[1] = D[u[1][x,t],t] + D[u[2][x,t],x];\n\neq[2] = D[u[2][x,t],t] + u[1][x,t]^2;\nname = "s";',
            "u_1_t + u_2_x; u_2_t + u_1^2",
        ),
        (
            "mathematica",
            "f[z_] := a z; a = 2; g = #^3 &; DSolve[w'[z] == g[w[z]] + f[z], w, z]",
            "w' = w^3 + 2z",
        ),
        (
            "mathematica",
            "In[1]:= e = w'[z] == w[z]^2 + z\nOut[1]= ]\nIn[2]:= PainleveTest[e, w[z], z]",
            "w' = w^2 + z",
        ),
        ("mathematica", "Foo[[1 ~~ ;\ne = y'[x] == y[x]^2;\ne /. y -> Function[x, -1/x]", "y' = y^2"),
        (
            "mathematica",
            "e = {x'[t] == s y[t], y'[t] == x[t]^2}; c = {x[0] == y[0] == 1};\n"
            "r = NDSolve[Join[e, c] /. {s -> 10}, {x, y}, {t, 0, 1}];\nPlot[x'[t] /. r, {t, 0, 1}]",
            "x' = 10 y; y' = x^2",
        ),
        ("maple", "e := diff(y(x), x) = y(x)^2 + h(x); h := x -> x;", "y' = y^2 + x"),
        ("mathematica", "y''[x] == y[x]^2 + f'[x]", "functions f(x); y'' = y^2 + f'"),
        (
            "maple",
            "f := proc(a) local b; b := a; end proc:\nalias(u = u(x,t)):\n"
            "e := diff(u,t) + u*diff(u,x) = diff(u,x,x);\ns := pdsolve(e);",
            BURGERS,
        ),
        (
            "sympy",
            "t, a = sp.symbols('t alpha')\ndef f(u):\n    return a*u**3\n"
            "sp.dsolve(sp.Eq(x(t).diff(t), f(x(t))), ics={x(0): 1})\nfor k in range(3):\n    print(k)",
            "x' = alpha*x^3",
        ),
    ],
    ids=lambda value: value[:20],
)
def test_scripts(notation, text, meant):
    assert [meaning(each.system) for each in blocks_from(notation, text)] == [meaning(system(meant))]


@pytest.mark.parametrize(
    "definitions",
    [
        "f[x_] := f[x] + f[x]; a = f[1]",
        "a = 1 + b" + "; a = a a + a" * 40,
        "a = Module[{k}, k = 2; k]",
        "a = " + "(" * 3000 + "1" + ")" * 3000,
        "a = " + "-" * 3000 + "1",
        "a = 2; a = ~",
    ],
    ids=lambda value: value[:20],
)
def test_a_definition_that_is_not_understood_is_not_guessed(definitions):
    blocks = blocks_from("mathematica", f"{definitions}\nu'[x] == a u[x]^2\n\nw'[x] == w[x]^2")
    assert [each.system for each in blocks if each.system] == [system("w' = w^2")]


def test_the_input_cells_of_a_notebook():
    blocks = blocks_from("mathematica", (ROOT / "tests/language/notebook.nb").read_text())
    assert [(each.line, meaning(each.system)) for each in blocks] == [
        (7, meaning(system("u_t + 6 u u_x"))),
        (17, meaning(system("w'' = w^2/(z + 1) + alpha_1*sqrt(z)"))),
    ]
