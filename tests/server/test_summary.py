"""The setting `detail: summary`, and the requests behind the panel."""

import json
import re
from html import unescape

import pytest
import pytest_asyncio
from lsp_session import OPTIONS, SERVER, serving, until
from lsprotocol import types

pytestmark = [pytest.mark.asyncio(loop_scope="module"), pytest.mark.slow]

SETTINGS = {"detail": "summary", "budget": 300}
Severity = types.DiagnosticSeverity
# Segur, Solitons and the inverse scattering transform: the indices are -1, 2 and 4.
LORENZ = "equation lorenz\n  x' = σ (y - x)\n  y' = r x - y - x z\n  z' = x y - b z\n"
KDV = "equation kdv\n  u_t + 6 u u_x + u_xxx = 0\n"


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def session(tmp_path_factory):
    options = OPTIONS | {"commands": ["painleve.showReport", "painleve.pick"], "typeset": True}
    # On a slow machine any wait would count as a pause in the typing.
    program = f"from painleve_lsp.server import calm; calm._PAUSE_SECONDS = 3600; {SERVER}"
    folder = tmp_path_factory.mktemp("server")
    async with serving(folder, settings=SETTINGS, options=options, program=program) as session:
        session.edits = []

        @session.client.feature(types.WORKSPACE_APPLY_EDIT)
        def apply(params):
            session.edits.append(params.edit)
            return types.ApplyWorkspaceEditResult(applied=True)

        yield session
    assert not session.log


async def lenses(session, uri):
    return [(lens.range.start.line, lens.command.title) for lens in await session.ask("codeLens", uri)]


async def test_lorenz_has_five_diagnostics_and_eight_actions_and_loses_nothing(session):
    session.configure(**SETTINGS | {"detail": "full"})
    uri = await session.analysed(LORENZ)
    await until(lambda: len(session.diagnostics(uri)) > 5)
    messages = {diagnostic.message for diagnostic in session.diagnostics(uri)}
    insertions = {action.title for action in await session.actions(uri, 0) if getattr(action, "edit", None)}

    session.configure(**SETTINGS)
    await until(lambda: len(session.diagnostics(uri)) <= 5)
    shown = session.diagnostics(uri)
    assert [diagnostic.code for diagnostic in shown[:2]] == ["verdict", "no-log"]
    kept = {re.sub(r" \(and \d+ more\)$", "", diagnostic.message) for diagnostic in shown}
    assert messages <= kept | {entry.message for d in shown for entry in d.related_information or ()}

    for line in range(4):
        actions = await session.actions(uri, line)
        assert len(actions) <= 8 and "pass" in actions[0].title
    assert any(re.fullmatch(r"Insert one of \d+ solutions…", action.title) for action in actions)
    assert {result["title"] for result in await session.ask("painleve/results", uri, "lorenz")} == insertions

    hover = (await session.ask("hover", uri, "lor|enz")).contents.value
    verdict, indices, *_ = hover.split("\n\n")
    assert verdict.startswith("**conditional**") and "index 2" in verdict and "−1, 2, 4" in indices
    assert "data:image/svg+xml" in hover


async def test_a_block_that_passes_is_no_problem_and_is_not_underlined(session):
    uri = await session.analysed(KDV)
    assert session.verdicts(uri) == ["pass"]
    assert {(d.severity, session.covered(uri, d.range)) for d in session.diagnostics(uri)} == {
        (Severity.Hint, "")
    }


@pytest.mark.parametrize("header", ["", "equation typed\n  "])
async def test_typing_keeps_the_lens_and_shows_no_error(session, header):
    equation = "u''' + 4 u'' + u' + (u^2)/2 = 18"
    uri = await session.analysed(header + "u")
    for length in range(2, len(equation) + 1):
        session.write(header + equation[:length], uri)
        assert [line for line, _ in await lenses(session, uri)][:1] == [0]
        await until(lambda: session.published[uri].version == session.versions[uri])
        # The first text was not typed, so its error may stay.
        errors = [d for d in session.diagnostics(uri) if d.severity == Severity.Error]
        assert length < 4 or not errors, equation[:length]


async def test_an_incomplete_line_keeps_its_results_as_stale_until_the_cursor_leaves(session):
    text = "u'' = 6u^2 + x^2{}\n\nv' = v^2\n"
    uri = await session.analysed(text.format(""))
    await session.analysed(text.format(" + "), uri)
    assert (0, "Report (stale)") in await lenses(session, uri)
    stale = session.diagnostics(uri, "verdict")[0]
    assert stale.data == {"verdict": "fail", "stale": "true"} and stale.message.startswith("Stale")
    assert "Stale" in (await session.ask("hover", uri, "6|u")).contents.value
    panel = await session.ask("painleve/panel", uri, "u''", format="html")
    assert panel.stale and "fail" in panel.content and "data-insert" not in panel.content

    place = {"textDocument": {"uri": uri}, "position": session.at(uri, "v'")}
    session.client.protocol.notify("painleve/cursor", place)
    await until(lambda: session.diagnostics(uri, "syntax")[0].severity == Severity.Error)
    await session.analysed(text.format(" - x^2"), uri)
    assert session.verdicts(uri) == ["pass", "pass"]
    assert (0, "Report") in await lenses(session, uri)


async def test_a_result_of_the_panel_is_copied_and_inserted_once(session):
    uri = await session.analysed("u'' = 6u^2 - 2\n")
    page = (await session.ask("painleve/panel", uri, "u''", format="html")).content
    key, excerpt = re.search(
        r'data-kind="solution".*?data-insert="(\w+)".*?data-excerpt="(.*?)"', page, re.DOTALL
    ).groups()
    copied = await session.ask(
        "painleve/excerpt", uri, "u''", notation="deq", **json.loads(unescape(excerpt))
    )

    await session.execute("painleve.insert", uri, 0, key)
    await session.analysed(session.edited(uri, session.edits.pop()), uri)
    assert f"solution {copied}" in session.texts[uri]
    assert not session.diagnostics(uri, "claim")
    await session.execute("painleve.insert", uri, 0, key)
    assert not session.edits and "nothing to insert" in session.client.messages[-1].message


async def test_the_panel_names_a_long_stage_and_a_command_cancels_it(session):
    uri = session.write("u'' = spinsolve u^2")
    await until(lambda: session.ran("fault"))
    assert (await session.ask("painleve/panel", uri, "u''", format="text")).running
    await session.execute("painleve.cancel", uri, 0)
    await session.settle(uri)
    panel = await session.ask("painleve/panel", uri, "u''", format="text")
    assert panel.running is None and "pass:" in panel.content
    assert "painleve.deepen" in [offer.command for offer in panel.commands]


async def test_a_hint_does_not_split_the_source_of_a_paper(session):
    text = "\\[ u'' = 6u^2, \\] where\n\\begin{equation}\n  v'' = 2v^3, \\label{b}\n\\end{equation}\n"
    uri = session.write(text, language="latex")
    await session.settle(uri)
    whole = {"start": {"line": 0, "character": 0}, "end": {"line": 4, "character": 0}}
    hints = await session.ask("inlayHint", uri, range=whole)
    assert [text[session.offset(uri, hint.position) :][:5] for hint in hints] == [" wher", "\n\\end"]
