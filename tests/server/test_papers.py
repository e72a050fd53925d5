"""Equations in LaTeX, in Markdown and in notebook cells."""

from pathlib import Path

import pytest
import pytest_asyncio
from lsp_session import serving, until
from lsprotocol import types

from painleve_lsp.model.papers import Paper

pytestmark = pytest.mark.asyncio(loop_scope="module")

SAMPLES = Path(__file__).parents[2] / "samples"
SETTINGS = {"stages": {"solve": False}, "budget": 120}


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def session(tmp_path_factory):
    async with serving(tmp_path_factory.mktemp("papers"), settings=SETTINGS) as session:
        yield session


def marked(session, uri):
    return [session.covered(uri, d.range) for d in session.diagnostics(uri, "verdict")]


@pytest.mark.parametrize(
    ("name", "language", "verdicts"),
    [("paper.tex", "latex", "pass pass fail conditional"), ("notes.md", "markdown", "pass fail pass")],
)
async def test_each_nonlinear_equation_gets_its_verdict(session, name, language, verdicts):
    uri = await session.analysed((SAMPLES / name).read_text("utf-8"), language=language)
    assert session.verdicts(uri) == verdicts.split()
    assert types.DiagnosticSeverity.Error not in [d.severity for d in session.diagnostics(uri)]
    assert await session.ask("documentSymbol", uri) is None
    assert await session.ask("semanticTokens/full", uri) is None


async def test_hovers_and_fixes(session):
    text = "𝑢 solves \\[ u' = u^2 \\] and \\[ u' = 3u \\] and\n\\[ n_t = \\Delta n + n^2 \\]"
    uri = await session.analysed(text, language="latex")
    assert marked(session, uri) == ["u' = u^2"]
    assert "pass" in (await session.ask("hover", uri, "u^2")).contents.value
    assert [await session.ask("hover", uri, place) for place in ("solves", "3u")] == [None, None]
    assert "not known" in (await session.ask("hover", uri, "n_t")).contents.value
    fix, *_ = await session.actions(uri, 1)
    await session.analysed(session.edited(uri, fix.edit), uri)
    assert marked(session, uri) == ["u' = u^2", r"n_t = \Delta n + n^2"]


async def test_a_macro_in_an_included_file_is_followed(session):
    macros, paper = session.folder / "macros.tex", session.folder / "paper.tex"
    macros.write_text(r"\newcommand{\f}{z}")
    text = r"\input{macros} \[ w'' = 6w^2 + \f \] \[ v' = v^2 + 17 \]"
    uri = await session.analysed(text, paper.as_uri(), "latex")
    assert session.verdicts(uri) == ["pass", "pass"]
    started = len(session.ran(stage="test"))
    session.write(r"\newcommand{\f}{z^2}", macros.as_uri(), "latex")
    await until(lambda: session.verdicts(uri) == ["fail", "pass"])
    assert len(session.ran(stage="test")) == started + 1


async def test_a_value_is_inserted_as_a_comment(session):
    uri = await session.analysed("So $$ w'' = 6w^2 + a z^2 $$ holds.", language="markdown")
    (action,) = [each for each in await session.actions(uri, 0) if "pass" in each.title]
    await session.analysed(session.edited(uri, action.edit), uri)
    assert (session.texts[uri][:26], session.verdicts(uri)) == ("So <!-- deq: let a = 0 -->", ["pass"])


async def test_a_setting_turns_each_language_off(session):
    cell = await session.analysed("u' = u^2", "vscode-notebook-cell:/a.ipynb#1")
    paper = await session.analysed("$$ u' = u^2 $$", language="latex")
    session.configure(**SETTINGS, languages={"latex": False, "notebook": False})
    await until(lambda: session.verdicts(cell) == session.verdicts(paper) == [])
    session.configure(**SETTINGS)
    await until(lambda: session.verdicts(cell) == session.verdicts(paper) == ["pass"])


@pytest.mark.slow
async def test_results_are_inserted_as_latex(tmp_path):
    async with serving(tmp_path, settings={"budget": 120}) as session:
        uri = await session.analysed("\\[ u'' = 2u^3 - u \\] % note\nProse.", language="latex")
        edits = [action.edit for action in await session.actions(uri, 0) if getattr(action, "edit", None)]
        texts = [session.edited(uri, edit) for edit in edits]
        assert any("% note\n\\[ u = " in text for text in texts)
        for text in texts:
            assert all(line.startswith(("%", "\\[", "Prose")) for line in text.split("\n"))
            assert Paper(text, "latex").blocks()[0].system.unknowns[0].name == "u"
