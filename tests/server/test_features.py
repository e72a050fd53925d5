"""Every feature, in both position encodings, on text where they differ."""

import pytest
import pytest_asyncio
from lsp_session import capable, serving, until
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from painleve_lsp.model.document import read

pytestmark = pytest.mark.asyncio(loop_scope="module")

# α is two bytes, and 𝑢 is two UTF-16 units. A form feed and U+2028 do not end a line.
WIDE = """\
# one \f line \u2028 only
# and another
equation second
  unknowns u(x)
  functions g(x)
  let F = α g
  𝑢'' = 2 𝑢^3 + F 𝑢
      + β exp(x)
"""


@pytest_asyncio.fixture(scope="module", loop_scope="module", params=["utf-16", "utf-8"])
async def session(request, tmp_path_factory):
    settings = {"stages": {"solve": False}, "budget": 120}
    async with serving(
        tmp_path_factory.mktemp("server"), capable(request.param), settings=settings
    ) as session:
        assert session.initialized.capabilities.position_encoding == request.param
        yield session
    assert not session.log


async def test_an_edit_turns_a_failure_into_a_pass(session):
    uri = await session.analysed("")
    await session.analysed("𝑢'' = 6𝑢^2 + x^2", uri)
    assert session.verdicts(uri) == ["fail"]
    (family,), (no_log,) = session.diagnostics(uri, "family"), session.diagnostics(uri, "no-log")
    assert "−1, 6" in family.message
    assert session.covered(uri, family.range) == "𝑢''"
    assert [session.covered(uri, r.location.range) for r in family.related_information] == ["6𝑢^2"]
    assert (no_log.severity, no_log.source) == (types.DiagnosticSeverity.Warning, "painleve")
    assert "6" in no_log.message
    await session.analysed("𝑢'' = 6𝑢^2 + x", uri)
    assert session.verdicts(uri) == ["pass"]
    assert not session.diagnostics(uri, "no-log")


async def test_only_changed_mathematics_is_computed_and_marks_move_with_the_text(session):
    uri = await session.analysed("u'' = 7u^2 + x^2\n\nv' = 7 v^2\n")
    before = len(session.ran())
    await session.analysed("# moved\n\nu''  =  7*u^2 + x^2  # spaced\n\nv' = 7 v^2\n", uri)
    assert len(session.ran()) == before
    assert [d.range.start.line for d in session.diagnostics(uri, "verdict")] == [2, 4]
    await session.analysed("u'' = 7u^2 + x^2\n\nv' = c v^2\n", uri)
    assert {tuple(entry["parameters"]) for entry in session.ran()[before:]} == {("c",)}


async def test_an_unreadable_block_hides_no_other(session):
    uri = await session.analysed("α 𝑢' = (𝑢^2\r\n\r\nequation b\r\nv' = v^2\r\n")
    (error,) = session.diagnostics(uri, "syntax")
    assert session.covered(uri, error.range) == "("
    assert session.verdicts(uri) == ["pass"]


async def test_a_long_file_is_read_to_its_end_while_it_is_edited(session):
    text = "".join(f"equation e{n}\nu' = (u + {n}\n" for n in range(600))
    uri = session.write(text + "equation last\nu' = u^2")
    assert await session.ask("definition", uri, "|u' = u^2")
    session.write(text + "equation last\nu'' = 6u^2 + x^2", uri)
    assert len(await session.ask("foldingRange", uri)) == 601
    await session.settle(uri)
    assert len(session.diagnostics(uri, "syntax")) == 600
    assert session.verdicts(uri) == ["fail"]


async def test_hovers(session):
    uri = await session.analysed("equation p\n  𝑢'' = 6 𝑢^2 + α x^2\n")
    header = await session.ask("hover", uri, "equation |p")
    assert header.contents.kind == types.MarkupKind.Markdown
    assert "conditional" in header.contents.value
    term = await session.ask("hover", uri, "6 |𝑢^2")
    assert session.covered(uri, term.range) == "6 𝑢^2"
    assert "dominant" in term.contents.value
    parameter = await session.ask("hover", uri, "|α")
    assert session.covered(uri, parameter.range) == "α"
    assert "No-log condition" in parameter.contents.value


async def test_hint_and_lenses_are_refreshed(session):
    session.requests.clear()
    uri = await session.analysed("𝑢_t + 6 𝑢 𝑢_x + 𝑢_xxx = 0  # KdV\n")
    everything = {"start": {"line": 0, "character": 0}, "end": {"line": 9, "character": 0}}
    (hint,) = await session.ask("inlayHint", uri, range=everything)
    assert hint.label == "pass · indices −1, 4, 6"
    assert hint.position == types.Position(**session.at(uri, "= 0|"))
    lenses = {lens.command.command: lens.command.arguments for lens in await session.ask("codeLens", uri)}
    assert list(lenses) == ["painleve.showReport", "painleve.solve", "painleve.truncate"]
    assert list(lenses["painleve.solve"]) == [uri, 0]
    refreshes = {"workspace/inlayHint/refresh", "workspace/codeLens/refresh"}
    await until(lambda: refreshes <= {method for method, _ in session.requests})


async def test_the_report_is_of_the_block_at_the_position(session):
    uri = await session.analysed("equation one\nu' = u^2\n\nequation two\nu'' = 6u^2 + x^2\n")
    report = await session.ask("painleve/report", uri, "6u^2", format="text")
    assert (report.name, report.line, report.version, report.pending) == ("two", 3, 1, False)
    assert "fail" in report.content
    whole = await session.ask("painleve/report", uri, format="text")
    assert "one" in whole.content and "two" in whole.content
    with pytest.raises(JsonRpcException, match="format"):
        await session.ask("painleve/report", uri, format="pdf")
    assert await session.ask("painleve/report", session.write("# nothing"), format="html") is None


async def test_semantic_tokens_tell_names_apart(session):
    uri = session.write(WIDE)
    legend = session.initialized.capabilities.semantic_tokens_provider.legend
    data = (await session.ask("semanticTokens/full", uri)).data
    kinds, line, start = {}, 0, 0
    for down, right, length, kind, _ in zip(*[iter(data)] * 5):
        line, start = line + down, right + (0 if down else start)
        place = types.Range(types.Position(line, start), types.Position(line, start + length))
        kinds.setdefault(legend.token_types[kind], set()).add(session.covered(uri, place))
    assert kinds == {
        "keyword": {"equation", "unknowns", "functions", "let"},
        "namespace": {"second"},
        "variable": {"u", "𝑢"},
        "typeParameter": {"x"},
        "function": {"g", "exp"},
        "parameter": {"α", "β"},
        "macro": {"F"},
    }


async def test_symbols_and_folding(session):
    uri = session.write(WIDE)
    (block,) = await session.ask("documentSymbol", uri)
    assert block.name == "second"
    assert [child.name for child in block.children] == ["u", "g", "F", "alpha", "beta"]
    folds = await session.ask("foldingRange", uri)
    assert sorted((fold.start_line, fold.end_line) for fold in folds) == [(0, 1), (2, 7), (6, 7)]


async def test_definition_and_references_stay_within_the_block(session):
    uri = session.write(WIDE + "equation other\n u' = u^2 + F\n")
    (declaration,) = await session.ask("definition", uri, "+ |F 𝑢")
    assert declaration.range.start == types.Position(**session.at(uri, "let |F"))
    uses = await session.ask("references", uri, "2 |𝑢", context={"includeDeclaration": False})
    assert [session.covered(uri, use.range) for use in uses] == ["𝑢"] * 3
    assert len(await session.ask("documentHighlight", uri, "2 |𝑢")) == 4
    assert await session.ask("definition", uri, "|exp") is None


@pytest.mark.parametrize(
    ("text", "needle", "name", "expected"),
    [
        ("𝑢_t + α 𝑢 u_x = alpha u_xx # u", "|u_x", "w", "w_t + α w w_x = alpha w_xx # u"),
        ("𝑢' = α 𝑢^2 + alpha\n\nv' = alpha", "|α", "β", "𝑢' = β 𝑢^2 + β\n\nv' = alpha"),
        ("complex A(x)\nA'' = A^2 Abar", "|A^2", "B", "complex B(x)\nB'' = B^2 Bbar"),
        ("unknowns u(x)\nu' = u^2 + x", "+ |x", "s", "unknowns u(s)\nu' = u^2 + s"),
    ],
)
async def test_rename(session, text, needle, name, expected):
    uri = session.write(text)
    assert await session.ask("prepareRename", uri, needle)
    assert session.edited(uri, await session.ask("rename", uri, needle, newName=name)) == expected


@pytest.mark.parametrize(
    ("text", "needle", "name"),
    [
        ("u' = a u^2 + b", "|a", "b"),
        ("u' = a u^2 + beta", "|a ", "β"),
        ("u' = a u^2", "|a", "x"),
        ("u' = a u^2", "|a", "I"),
        ("u' = a u^2", "|a", "u_x"),
        ("u' = a u^2", "|a", "b + c"),
        ("u' = a u^2", "|a", "b # c"),
        ("u' = a u^2", "|a", ""),
        ("u' = a (u + 1)", "|a", "exp"),
        ("u' = u^2 + x", "|x", "s"),
        ("u_t = x u u_x", "|x u", "y"),
    ],
)
async def test_a_rename_that_changes_the_meaning_is_refused(session, text, needle, name):
    with pytest.raises(JsonRpcException) as refusal:
        await session.ask("rename", session.write(text), needle, newName=name)
    assert refusal.value.code == types.LSPErrorCodes.RequestFailed


async def test_completion_follows_the_context(session):
    uri = session.write("equation a\n  𝑢' = omega_1 𝑢^2 + 2om # note\n  solution u = w\n  option pe\n  unk\n")

    async def offered(needle):
        return {item.label: item for item in await session.ask("completion", uri, needle)}

    in_relation = await offered("2om|")
    assert {"omega_1", "u", "exp"} <= in_relation.keys()
    assert not {"om", "wp", "unknowns"} & in_relation.keys()
    assert session.covered(uri, in_relation["omega_1"].text_edit.range) == "om"
    assert {"wp", "where"} <= (await offered("= w|")).keys()
    assert list(await offered("option pe|")) == [
        "perturbation",
        "degree",
        "terms",
        "budget",
        "expansion",
        "witness",
    ]
    assert {"unknowns", "solution", "hamiltonian"} <= (await offered("unk|")).keys()
    assert not await offered("# no|te")


async def test_a_quick_fix_is_computed_from_the_latest_text(session):
    text = "parameters alpha\r\n𝑢' = 𝑢^2 + alhpa\r\n"
    uri = await session.analysed(text)
    session.write("# new\r\n" + text, uri)
    fix, *_ = await session.actions(uri, 2, only=["quickfix"])
    assert session.edited(uri, fix.edit) == "# new\r\n" + text.replace("alhpa", "alpha")
    assert not await session.actions(uri, 2, only=["source"])


@pytest.mark.parametrize(
    ("line", "notation"),
    [
        (r"\frac{\partial u}{\partial t} + 6uu_x + u_{xxx} = 0", "LaTeX"),
        ("D[u[x,t],t] + 6*u[x,t]*D[u[x,t],x] + D[u[x,t],{x,3}] == 0", "Mathematica"),
        ("diff(u(x,t),t) + 6*u(x,t)*diff(u(x,t),x) + diff(u(x,t),x$3) = 0;", "Maple"),
        ("Eq(u(x,t).diff(t) + 6*u(x,t)*u(x,t).diff(x) + u(x,t).diff(x,3), 0)", "SymPy"),
    ],
)
async def test_a_pasted_line_is_rewritten(session, line, notation):
    uri = session.write(f"equation kdv\r\n  {line}  # 𝑢\r\n")
    action, *_ = await session.actions(uri, 1)
    assert notation in action.title
    text = session.edited(uri, action.edit)
    assert text.endswith("# 𝑢\r\n")
    assert read(text)[0].system == read("u_t + 6 u u_x + u_xxx = 0")[0].system


async def test_an_ambiguous_pasted_line_is_not_guessed_at(session):
    action, *_ = await session.actions(session.write(r"u_t = \Delta u"), 0)
    assert action.edit is None and "not known" in action.disabled.reason


async def test_make_it_pass(session):
    uri = await session.analysed("𝑢'' = 6 𝑢^2 + α x^2\r\n")
    (action,) = [a for a in await session.actions(uri, 0) if "pass" in a.title]
    text = session.edited(uri, action.edit)
    assert text.count("\n") == text.count("\r\n")
    await session.analysed(text, uri)
    assert session.verdicts(uri) == ["pass"]


async def test_a_power_of_the_unknown_turns_weak_into_pass(session):
    uri = await session.analysed("𝑢'' = 𝑢^5")
    (action,) = [a for a in await session.actions(uri, 0) if "which passes" in a.title]
    await session.analysed(session.edited(uri, action.edit), uri)
    assert session.verdicts(uri) == ["weak", "pass"]


async def test_the_pictures_follow_a_request_for_the_report(session):
    uri = await session.analysed("u'' = 6u^2 + 3")
    first = await session.ask("painleve/report", uri, "|u''", format="html")
    assert first.pending
    await until(lambda: session.ran("end", stage="figures"))
    while (last := await session.ask("painleve/report", uri, "|u''", format="html")).pending:
        pass
    assert last.content.count("<svg") > first.content.count("<svg")


async def test_a_client_may_send_ranges_all_the_same(session):
    uri = await session.analysed("# \f\r\n𝑢'' = 6𝑢^2 + x^2")
    place = types.Range(*(types.Position(**session.at(uri, needle)) for needle in ("x|^2", "x^2|")))
    session.versions[uri] = 2
    document = types.VersionedTextDocumentIdentifier(uri=uri, version=2)
    change = types.TextDocumentContentChangePartial(range=place, text="")
    session.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
    await session.settle(uri)
    assert session.verdicts(uri) == ["pass"]


@pytest.mark.parametrize(
    "uri",
    [
        "untitled:Untitled 7",
        "file:///c%3A/My%20Papers/p1.deq",
        "file:///D:/Painlev%C3%A9/a%23b.deq",
        "file://share/papers/p1.deq",
        "vscode-remote://host/with%20space.deq",
    ],
)
async def test_any_uri_works_and_closing_clears_it(session, uri):
    await session.analysed("u'' = 6u^2 + x", uri)
    assert session.verdicts(uri) == ["pass"]
    assert await session.ask("hover", uri, "|u''")
    session.close(uri)
    await until(lambda: not session.published[uri].diagnostics)


@pytest.mark.parametrize(
    "text", ["u' = 9^9^9^9", "u' = " + "(" * 20_000, "u' = (u+a+b+c)^100000", "u' = \ud835"], ids=range(4)
)
async def test_bad_input_is_refused_and_the_rest_goes_on(session, text):
    uri = await session.analysed(f"equation a\n{text}\nequation b\nu' = u^2")
    assert session.diagnostics(uri, "syntax")
    assert session.verdicts(uri) == ["pass"]


async def test_requests_on_unknown_documents_and_wrong_commands(session):
    assert await session.ask("hover", "untitled:never", position={"line": 0, "character": 0}) is None
    assert await session.ask("hover", session.write("u' = u"), position={"line": 99, "character": 99}) is None
    with pytest.raises(JsonRpcException, match="uri, line"):
        await session.execute("painleve.deepen")
