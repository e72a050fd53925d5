import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

from painleve_lsp.report.document import (
    Code,
    Display,
    Figure,
    Heading,
    Items,
    Listing,
    Marks,
    Math,
    Paragraph,
    Strong,
    Table,
)
from painleve_lsp.report.formulas import Formulas
from painleve_lsp.report.render import latex, svg, tex
from painleve_lsp.report.render.frame import frame
from painleve_lsp.report.render.html import Html
from painleve_lsp.report.render.markdown import Markdown
from painleve_lsp.report.render.text import Text

PRINTER = Formulas(None)
MARKUP = [
    "<script>x</script>",
    "a*b + c*d",
    "__init__",
    "[a](b.html)",
    "![a](b.png)",
    "`a` ``b``",
    "a | b",
    "# a",
    "1. a",
    "- a",
    "> a",
    "&amp; $x$ ~~a~~ \\",
]
LONG = " + ".join(f"{n + 2}*a^{n + 2}*b" for n in range(60))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts += [data.strip()] if data.strip() else []


def every_place(text):
    inline = [Paragraph(text), Paragraph(Strong(text)), Paragraph(Code(text))]
    return [Heading(text), *inline, Items(text), Table([text], [[text]]), Listing(text)]


@pytest.mark.parametrize("text", MARKUP)
@pytest.mark.parametrize("form", ["html", "report", "hover"])
def test_text_stays_text(text, form):
    if form == "html":
        html = Html(PRINTER).render(every_place(text))
    else:
        markdown = Markdown(PRINTER, typeset=form == "report").render(every_place(text))
        html = MarkdownIt().enable(["table", "strikethrough"]).render(markdown)
    page = Page(html)
    assert page.texts == [text] * 8
    assert not page.tags & {"script", "a", "img", "em", "ol", "blockquote", "s", "h1"}


def test_latex_text_has_no_command_of_the_user():
    assert latex.escaped(r"\input{a_b} 5% & #") == r"$\backslash$input$\{$a\_b$\}$ 5\% \& \#"
    assert latex.escaped("Painlevé λ₁ 漢") == r"Painlev\'{e} $\lambda$$_1$ (U+6F22)"


def test_text_cannot_drive_a_terminal():
    assert "\x1b" not in Text(PRINTER).render(every_place("a\x1b[2Jb"))


def test_colour_does_not_move_columns():
    table = Table(["a", "b"], [[Strong("pass", "good"), "x"], ["conditional", "y"]])
    coloured = Text(PRINTER, colour=True).render([table])
    assert re.sub(r"\x1b\[[\d;]+m", "", coloured) == Text(PRINTER).render([table]) != coloured


def test_a_wide_table_becomes_records():
    text = Text(PRINTER, width=40).render([Table(["one", "two"], [["a " * 12, "b " * 12]])])
    assert [row.split(":")[0] for row in text.splitlines()] == ["  - one", "    two"]


def test_a_long_formula_breaks_before_signs_and_loses_nothing():
    rows = Text(PRINTER, width=60).render([Display(LONG)]).splitlines()
    assert max(map(len, rows)) <= 60
    assert all(row.lstrip().startswith("+") for row in rows[1:])
    assert " ".join(" ".join(rows).split()) == PRINTER.unicode(LONG)


def test_a_shortened_formula_says_so():
    text = Text(PRINTER, limit=50).line((Math(f"c*({LONG}) = 0"),))
    assert len(text) <= 52
    assert text.endswith(" …) = 0")


def test_latex_breaks_only_where_braces_and_brackets_are_closed():
    formula = PRINTER.latex(f"(a + b)^(c - 1)*({LONG}) + (a - b)/(a + b) = 0")
    pieces = tex.pieces(formula)
    assert len(pieces) > 60
    for piece in pieces:
        assert piece.count("{") == piece.count("}")
        assert piece.count(r"\left") == piece.count(r"\right")
    assert tex.broken("a + b") == "a + b"


@pytest.mark.parametrize("formula", [f"({LONG})/(7*c)", f"(a + 1)/({LONG})"])
def test_a_long_fraction_can_be_broken(formula):
    assert max(map(tex.length, tex.pieces(PRINTER.latex(formula)))) < tex.LINE


def test_the_complex_plane_has_one_scale():
    box = frame(Figure((), ("x", "y"), (Marks("dots", ((-1, 0), (6.5, 4.2), (6.5, -4.2))),), "plane"))
    assert box.x.place(1) - box.x.place(0) == pytest.approx(box.y.place(1) - box.y.place(0))
    assert 0 < box.y.place(-4.2) < box.y.place(4.2) < box.y.size


@pytest.mark.parametrize("points", [(), ((0, 0),), ((1e9, 3), (1e9, 3)), ((0, 0), (1e-9, 1e-9))])
@pytest.mark.parametrize("kind", ["graph", "lattice", "plane"])
def test_degenerate_figures_are_drawn(points, kind):
    image = ElementTree.fromstring(svg.draw(Figure((), ("a<b", "y"), (Marks("dots", points),), kind)))
    assert len(image.findall("circle")) == len(points)
    assert "a<b" in [text.text for text in image.findall("text")]
