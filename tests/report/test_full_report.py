import math
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest
from report_kit import state_of

from painleve_lsp import report
from painleve_lsp.analysis.figures.profiles import profiles
from painleve_lsp.model.document import read
from painleve_lsp.report.full import render_report
from painleve_lsp.report.render.latex import escaped
from painleve_lsp.report.state import State
from painleve_lsp.results.block import CHECK, Results
from painleve_lsp.results.solutions import Solution, Solutions

FIGURES = (*CHECK, "figures")
LORENZ = "equation lorenz_63\n  x' = σ*(y - x)\n  y' = r*x - y - x*z\n  z' = x*y - b*z\n"
BROKEN = "u' = <img src=a> \\input{a} $ 漢"


def states():
    return [state_of("u'' = 6u^2 + x", stages=FIGURES), state_of(LORENZ), state_of(BROKEN)]


def test_every_step_is_in_the_text():
    text = render_report([state_of("u'' = 6u^2 + x^2")], "text")
    steps = [
        "u″ − 6u² − x² = 0",
        "fail",
        "u″ − 6u²\n",
        "u₀ − 1 = 0",
        "j² − 5j − 6 = 0",
        "index 6",
        "u = χ⁻² −",
    ]
    assert re.search(".*".join(map(re.escape, steps)), text, re.DOTALL)


def test_html_is_well_formed_and_needs_nothing_else():
    html = render_report(states(), "html")
    body = ElementTree.fromstring(html[html.index("<body>") : html.index("</html>")].replace("<wbr>", ""))
    tags = [element.tag for element in body.iter()]
    assert tags.count("svg") == 5  # polygon, indices, Padé and witness for P1; indices for the Lorenz model
    assert "math" in tags
    assert not {"script", "img", "link"} & set(tags)
    assert not any({"src", "href"} & set(element.attrib) for element in body.iter())
    assert "\\" not in "".join(text for math in body.iter("math") for text in math.itertext())


@pytest.mark.parametrize("format", ["html", "markdown", "latex", "text"])
def test_a_block_with_no_result_yet_has_a_report(format):
    assert "running" in render_report([State(read("u'' = 6u^2")[0])], format)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdfLaTeX")
def test_latex_compiles(tmp_path):
    (tmp_path / "a.tex").write_text(render_report(states(), "latex"), encoding="ascii")
    call = ["pdflatex", "-interaction=batchmode", "-draftmode", "-no-shell-escape", "a.tex"]
    done = subprocess.run(call, cwd=tmp_path, capture_output=True, timeout=120)
    log = (tmp_path / "a.log").read_text(errors="replace")
    if re.search(r"File `\w+\.sty' not found", log):
        pytest.skip("needs amsmath, geometry and TikZ")
    assert done.returncode == 0, log
    assert "Overfull \\hbox" not in log


def nearest(points, place):
    return min(abs(complex(*point) - place) for point in points)


@pytest.mark.parametrize("equation", ["u' = 1 + u^2", "u' = 1/2 + 2u^2"])
def test_pade_finds_the_poles_and_zeros_of_the_cotangent(equation):
    (found,) = state_of(equation, stages=FIGURES).results.figures.pade
    for k in (-2, -1, 0, 1, 2):
        assert nearest(found.poles, k * math.pi) < 1e-6
        assert nearest(found.zeros, (k + 0.5) * math.pi) < 1e-6


def test_pade_with_an_algebraic_leading_coefficient():
    (found,) = state_of("u'^2 = 2(u^2 + 1)^2", stages=FIGURES).results.figures.pade  # u = tan(√2 x)
    assert nearest(found.poles, math.pi / math.sqrt(2)) < 1e-6


def test_pade_is_exact_on_a_rational_function():
    (found,) = state_of("u' = -(u - 2)^2", stages=FIGURES).results.figures.pade  # u = 2 + 1/χ
    assert (found.poles, found.zeros) == (((0, 0),), (pytest.approx((-0.5, 0)),))


@pytest.mark.parametrize("equation", ["u'' = 6u^2 + a", "u'' = 6u^2 + x^2", "u_t + u u_x = u_xx"])
def test_pade_needs_a_numerical_laurent_series(equation):
    assert state_of(equation, stages=FIGURES).results.figures.pade == ()


def profile_of(equation, solution):
    (found,) = profiles(read(equation)[0].system, Results(solutions=Solutions(solutions=(solution,))))
    return found


def test_a_profile_is_real_and_meets_its_constraints():
    pulse = Solution("trigonometric", {"u": "k^2*sech(k*(x - x0))^2"}, ("4*k^2 + a",), ("k^2 = -a/4",))
    found = profile_of("u'' + a u + 6u^2 = 0", pulse)
    k = math.sqrt(-Fraction(found.values["a"]) / 4)
    assert (found.modulus, found.values["x0"]) == (False, "0")
    assert found.heights == pytest.approx([(k / math.cosh(k * x)) ** 2 for x in found.abscissas])


def test_a_pole_close_to_a_sample_is_seen():
    found = profile_of("u'' = 6u^2 - a/2", Solution("elliptic", {"u": "wp(x, a, g3)"}))
    assert max(filter(None, found.heights)) < 100


def test_a_profile_has_a_gap_at_a_pole():
    found = profile_of("u'' = 6u^2", Solution("elliptic", {"u": "wp(x - x0, 0, g3)"}))
    assert found.heights[len(found.heights) // 2] is None
    assert min(filter(None, found.heights)) == pytest.approx(4 ** (-1 / 3), rel=0.01)  # 4℘³ = g3 = 1


def test_latex_has_every_sign_that_the_wording_uses():
    drawn_as_text = ("braille.py", "panel_text.py")
    sources = (p for p in Path(report.__file__).parent.rglob("*.py") if p.name not in drawn_as_text)
    signs = {sign for path in sources for sign in path.read_text(encoding="utf-8") if not sign.isascii()}
    assert "∞" in signs
    assert [sign for sign in signs if "U+" in escaped(sign)] == []
