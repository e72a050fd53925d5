"""A user's names and comments stay text in all that we write. Each output is read as its consumer would."""

import ast
import re
from dataclasses import replace
from html.parser import HTMLParser

import pytest
from markdown_it import MarkdownIt
from report_kit import applied, state_of

from painleve_lsp.model.document import Block, read
from painleve_lsp.notation.pasted import convert
from painleve_lsp.report import export
from painleve_lsp.report.actions import actions
from painleve_lsp.report.document import Math, Paragraph
from painleve_lsp.report.formulas import Formulas
from painleve_lsp.report.full import render_report
from painleve_lsp.report.render.html import Html
from painleve_lsp.report.render.markdown import Markdown
from painleve_lsp.report.state import State
from painleve_lsp.results.block import SOLVE

EQUATION = "u'' = 6u^2 + x"
# A header holds most of these; the label of an equation in a paper may hold any.
NAMES = [
    "a *) Print[1] (* b",
    "a (* b",
    "a (*) b **))",
    r"a \.2a) b",
    "a\\",
    "coding: utf-7 +AAo-b",
    'a" + b + "\\',
    "a\nb = 1\r\x0b\x00\x1b[2J\x85\u2028c",
    "</title></h1><script>b</script><!--",
    "[a](b.html) ![c](d.png) *e* `f` $g$ www.example.org a@example.org ##",
    r"} \input{b} % ^^5c ~ & _ $ #1 ϛ ϟ",
    "a \ud835 b",
]


def named(name):
    state = state_of(f"equation plain\n{EQUATION}")
    block = state.block
    return State(Block(0, block.text, replace(block.reading, name=name)), state.outcome)


def mathematica_code(text):
    """The text outside comments, which nest, with its strings emptied."""
    code, depth = "", 0
    tokens = iter(re.findall(r"\(\*|\*\)|\\\.[0-9a-f]{2}|\\.|.", text, re.DOTALL))
    for token in tokens:
        assert not token.startswith("\\."), "an escape that stands for another character"
        if token == '"' and not depth:
            assert all(len(t) == 1 or t in ('\\"', "\\\\", "(*", "*)") for t in iter(tokens.__next__, '"'))
        depth += token == "(*"
        code += "" if depth else token
        depth -= token == "*)"
    assert depth == 0
    return code


def maple_code(text):
    return re.sub(r'"(?:[^"\\\n]|\\["\\])*"|#.*', "", text.replace("\\\n", ""))


def python_code(text):
    tree = ast.parse(text.encode())
    return [type(node) for node in ast.walk(tree)]


CODE = {"mathematica": mathematica_code, "maple": maple_code, "sympy": python_code}


@pytest.mark.parametrize("name", NAMES, ids=ascii)
@pytest.mark.parametrize("notation", CODE)
def test_a_name_changes_no_code(name, notation):
    def code(write, name):
        found = CODE[notation](write([named(name)], notation))
        return "".join(found.split()) if isinstance(found, str) else found

    for write in (export.equations, export.results):
        assert code(write, name) == code(write, "plain")


@pytest.mark.parametrize("name", NAMES, ids=ascii)
@pytest.mark.parametrize("notation", [*CODE, "latex", "deq"])
def test_an_export_reads_back_as_the_same_equation(name, notation):
    text = export.equations([named(name)], notation)
    (block,) = read(text) if notation == "deq" else convert(text, notation).blocks
    assert block.system == read(EQUATION)[0].system


def tags(html):
    found = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, attributes))
    parser.feed(html.encode().decode())
    return found


@pytest.mark.parametrize("name", NAMES, ids=ascii)
def test_a_name_adds_no_markup(name):
    def html(name):
        markdown = MarkdownIt().enable("table").render(render_report([named(name)], "markdown"))
        return render_report([named(name)], "html") + markdown

    assert tags(html(name)) == tags(html("plain"))


def test_a_markdown_heading_keeps_its_end():
    assert "<h1>eq #</h1>" in MarkdownIt().render(render_report([named("eq #")], "markdown"))


@pytest.mark.parametrize("name", NAMES, ids=ascii)
def test_a_name_adds_no_latex_command(name):
    (heading,) = (row for row in render_report([named(name)], "latex").split("\n") if r"\section" in row)
    assert heading.isascii() and heading.isprintable()
    assert set(re.findall(r"\\([A-Za-z]+)", heading)) <= {"section", "backslash"}
    bare = re.sub(r"\\.", "", heading)
    assert not set(bare) & set("%#&~^_")
    assert re.fullmatch(r"[^{}]*\{([^{}]|\{[^{}]*\})*\}", bare)


@pytest.mark.parametrize("text", NAMES, ids=ascii)
def test_a_comment_in_an_unreadable_block_stays_text(text):
    def html(comment):
        state = state_of(f"u'' = (u  # {' '.join(comment.splitlines())}\n# ```")
        markdown = MarkdownIt().render(render_report([state], "markdown"))
        return render_report([state], "html") + markdown

    assert tags(html(text)) == tags(html("plain"))


@pytest.mark.parametrize("text", NAMES, ids=ascii)
def test_a_formula_that_cannot_be_read_stays_text(text):
    nodes = [Paragraph(Math(f"? {text}"))]
    assert {tag for tag, _ in tags(Html(Formulas(None)).render(nodes))} <= {
        "p",
        "math",
        "mrow",
        "mtext",
        "wbr",
    }
    assert re.fullmatch(r"\$\\text\{[^\\{}$%\n]*\}\$", Markdown(Formulas(None)).render(nodes))


@pytest.mark.parametrize("name", ["a; solution u", "a\\", "a *) \x1b b", "a +"], ids=ascii)
def test_what_is_inserted_keeps_a_name_out_of_the_mathematics(name):
    text = f"equation {name}\n  u_t + 6 u u_x + u_xxx = 0  # {name}\n"
    found = actions(state_of(text, stages=SOLVE), text)
    assert any("comment" in a.title for a in found) and any("new block" in a.title for a in found)
    for action in found:
        blocks = read(applied(text, action))
        assert blocks[0].system.relations == read(text)[0].system.relations
        assert len(blocks) <= 2 and all(block.system for block in blocks)
        assert "\x1b" not in action.edits[0].text
