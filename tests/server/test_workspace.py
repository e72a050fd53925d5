"""Files that are not open, the disk cache, and a client with no optional capability."""

from pathlib import Path

from lsp_session import capable, serving, until
from lsprotocol import types

PASSES, FAILS = "u'' = 6u^2 + x", "u'' = 6u^2 + x^2"
SETTINGS = {"stages": {"solve": False}, "budget": 120}


def report(session, *paths):
    changes = [types.FileEvent(path.as_uri(), types.FileChangeType.Changed) for path in paths]
    session.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams(changes))


async def shows(session, path, *verdicts):
    uri = path.as_uri().replace(path.drive, path.drive.lower(), 1)  # as pygls and VS Code spell it
    await until(lambda: uri in session.published and session.verdicts(uri) == [*verdicts])


async def test_files_are_followed_and_a_reopened_workspace_recomputes_nothing(tmp_path):
    root = tmp_path / "my papers"
    first, second, third = root / "Painlevé 1.deq", root / "more" / "b.deq", root / "c.deq"
    second.parent.mkdir(parents=True)
    first.write_text(PASSES, encoding="utf-16")
    async with serving(tmp_path, settings=SETTINGS, root=root) as session:
        await shows(session, first, "pass")
        (registration,) = session.requests[0][1].registrations
        assert registration.register_options == {"watchers": [{"globPattern": "**/*.deq"}]}

        first.write_text(FAILS)
        second.write_text(PASSES)
        report(session, first, second)
        await shows(session, first, "fail")
        await shows(session, second, "pass")

        second.rename(third)
        report(session, second, third)
        await shows(session, second)
        await shows(session, third, "pass")

        # The editor's text wins while the file is open, under whatever spelling of its URI.
        spelled = first.as_uri().replace("%C3%A9", "%c3%a9")
        await session.analysed(PASSES, spelled)
        await shows(session, first)
        third.unlink()
        report(session, first, third)
        await shows(session, third)
        assert session.verdicts(spelled) == ["pass"]
        session.close(spelled)
        await shows(session, first, "fail")
        assert not session.published[spelled].diagnostics

        session.configure(**SETTINGS, workspace=False)
        await shows(session, first)
        computed = len(session.ran())

    # This client watches no files, so the server looks for itself.
    async with serving(tmp_path, capable(watching=False), settings=SETTINGS, root=root) as session:
        await shows(session, first, "fail")
        third.write_text(PASSES)
        await shows(session, third, "pass")
        assert len(session.ran()) == computed

        other = tmp_path / "other" / "d.deq"
        other.parent.mkdir()
        other.write_text(FAILS)
        folders = [types.WorkspaceFolder(other.parent.as_uri(), "other")]
        for added, removed, verdicts in ((folders, [], ["fail"]), ([], folders, [])):
            event = types.WorkspaceFoldersChangeEvent(added, removed)
            session.client.workspace_did_change_workspace_folders(
                types.DidChangeWorkspaceFoldersParams(event)
            )
            await shows(session, other, *verdicts)


async def test_a_client_with_no_optional_capability(tmp_path):
    options = {"settings": {**SETTINGS, "cache": False}}
    async with serving(tmp_path, {}, options=options) as session:
        uri = session.write("equation p\n" + FAILS)
        await until(lambda: session.verdicts(uri) == ["fail"])
        assert not any(diagnostic.related_information for diagnostic in session.diagnostics(uri))
        hover = await session.ask("hover", uri, "equation |p")
        assert hover.contents.kind == types.MarkupKind.PlainText and "**" not in hover.contents.value
        assert (await session.ask("documentSymbol", uri))[1].container_name == "p"
        assert list((await session.ask("rename", uri, "|u''", newName="w")).changes) == [uri]
        commands = await session.actions(uri, 0)
        assert all(isinstance(command, types.Command) for command in commands)
        await session.execute(commands[0].command, *commands[0].arguments)
        path = Path(session.client.messages[-1].message.removeprefix("The report is in "))
        assert "fail" in path.read_text(encoding="utf-8")
        assert not session.requests and not session.client.progress_reports and not session.settled
    assert not (tmp_path / "cache").exists()
    assert not session.log
