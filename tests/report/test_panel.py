"""The headline, the panel's cards, and the plots."""

import cmath
import random

import mpmath
import pytest
from report_kit import hover_at, state_of

from painleve_lsp.model.formula import read_formula
from painleve_lsp.report import floats, menu, panel_html, panel_text
from painleve_lsp.report.actions import actions
from painleve_lsp.report.document import Figure
from painleve_lsp.report.excerpt import excerpt
from painleve_lsp.report.hover import hint
from painleve_lsp.report.panel import Card, Fold, arrange
from painleve_lsp.report.plots import plots
from painleve_lsp.report.render.text import beginning
from painleve_lsp.results.block import REPORT

KS = "ν u''' + b u'' + μ u' + u^2/2 + A = 0"
LORENZ = "x' = σ (y - x)\ny' = r x - y - x z\nz' = x y - b z"


def within(parts):
    for part in parts:
        yield part
        if isinstance(part, Fold):
            yield from within(part.parts)


def test_an_equation_that_passes_only_when_it_degenerates_is_said_to_fail():
    # Conte and Musette, The Painlevé Handbook: the indices are -1 and (13 ± i√71)/2.
    assert hint(state_of(KS)).startswith("fails unless ν = 0")
    verdict, indices, *_ = hover_at(KS.replace("b u", "b ¦u"), markdown=False).split("\n\n")
    assert verdict.startswith("fails unless ν = 0") and "√71" in indices
    assert hint(state_of("u'' + 5 c u' = 6 u (u - 1)")).startswith("conditional")


def test_a_long_formula_is_cut_between_its_terms():
    assert beginning("a + b*(c + d + e + f)/g + h = 0", 16) == "a = 0"


@pytest.mark.slow
@pytest.mark.parametrize("text", [KS, LORENZ, "u_t + 6 u u_x + u_xxx = 0"])
def test_every_result_has_a_button_and_each_button_inserts_what_its_card_shows(text):
    state = state_of(text, stages=REPORT)
    offered = {menu.key(action.insertion): action.insertion for action in actions(state, text)}
    panel = arrange(state, text)
    cards = [part for part in within(panel.parts) if isinstance(part, Card) and part.key]
    assert sorted(card.key for card in cards if card.kind == "let") == sorted(
        key for key, insertion in offered.items() if menu.kind(insertion) == "let"
    )
    assert {card.key for card in cards} == offered.keys()
    for card in cards:
        lines = offered[card.key].lines
        stated = "".join("".join(line.partition(" where ")[0] for line in lines).split())
        assert not card.formulas or any("".join(math.plain.split()) in stated for math in card.formulas)
        for notation in ("deq", "latex", "mathematica", "maple", "sympy") if card.formulas else ():
            assert excerpt(state, card.excerpt["formulas"], card.conditions, notation)
    assert not any(part.open for part in panel.parts if isinstance(part, Fold) and part.topic != "gaps")
    assert panel_html.page(state, panel).count("data-insert") == len(cards)
    assert sum(bool(region.get("insert")) for region in panel_text.Page(state, panel, 80).regions) == len(
        cards
    )


def test_an_excerpt_keeps_its_conditions():
    state = state_of("u'' = a u^2")
    written = [excerpt(state, ["u = 1/x^2"], ["a = 6"], form) for form in ("deq", "mathematica", "maple")]
    assert written == [
        "u = 1/x^2 where a = 6",
        "u[x] == 1/x^2\n(* where a == 6 *)",
        "u(x) = 1/x^2\n# where a = 6",
    ]


@pytest.mark.slow
def test_a_plot_solves_its_equation_wherever_its_sliders_are():
    state = state_of("u' = a^2 - u^2", stages=REPORT)
    plot = next(plot for plot in plots(state) if "tanh" in plot.formula)
    for a in (0.5, 0.8):
        curve = plot.figure({"a": a}).marks[0]
        for (x0, u0), (_, u), (x1, u1) in zip(curve.points, curve.points[1:], curve.points[2:]):
            assert (u1 - u0) / (x1 - x0) == pytest.approx(a * a - u * u, abs=0.01)


@pytest.mark.slow
def test_the_panel_draws_the_indices_and_the_path_of_the_witness():
    text = "option witness = 2\nu'' = 6u^2 + x^2"
    state = state_of(text)
    line, *others = (part for part in within(arrange(state, text).parts) if isinstance(part, Figure))
    assert sorted(line.marks[0].points) == [(-1, 1), (6, 1)]
    path = state.results.witness.path
    assert path and any(figure.marks[0].points[: len(path)] == path for figure in others)


def test_the_elliptic_functions_of_the_plots_agree_with_mpmath():
    draw = random.Random(1)
    for _ in range(20):
        z, m = complex(draw.uniform(-6, 6), draw.uniform(-1, 1)), draw.uniform(0.05, 0.95)
        expected = {name: complex(mpmath.ellipfun(name, z, m=m)) for name in ("sn", "cn", "dn")}
        # Abramowitz and Stegun, 18.9.11, with e1 - e3 = 1.
        e1, e2, e3 = (2 - m) / 3, (2 * m - 1) / 3, -(1 + m) / 3
        values = {"z": z, "m": m, "g2": 2 * (e1**2 + e2**2 + e3**2), "g3": 4 * e1 * e2 * e3}
        formulas = {f"{name}(z, m)": value for name, value in expected.items()}
        for formula, value in (formulas | {"wp(z, g2, g3)": e3 + expected["sn"] ** -2}).items():
            assert cmath.isclose(floats.compiled(read_formula(formula, None))(values), value, rel_tol=1e-6)
