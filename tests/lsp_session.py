"""A pytest-lsp client on a real server, with its own idea of positions and edits."""

import asyncio
import os
import re
import sys
import time
from contextlib import asynccontextmanager
from itertools import count
from pathlib import Path

import psutil
import pytest_lsp
from lsprotocol import types
from pygls.protocol import default_converter
from scripted_stages import journal

CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2)}
SERVER = "from painleve_lsp.server import serve; serve('scripted_stages')"
OPTIONS = {"didAnalyse": True, "commands": ["painleve.showReport"]}


def capable(encoding="utf-16", watching=True):
    kinds = {"codeActionKind": {"valueSet": ["quickfix", "refactor"]}}
    return {
        "general": {"positionEncodings": [encoding]},
        "window": {"workDoneProgress": True, "showDocument": {"support": True}},
        "workspace": {
            "configuration": True,
            "workspaceEdit": {"documentChanges": True},
            "didChangeWatchedFiles": {"dynamicRegistration": watching},
            "inlayHint": {"refreshSupport": True},
            "codeLens": {"refreshSupport": True},
        },
        "textDocument": {
            "hover": {"contentFormat": ["markdown", "plaintext"]},
            "publishDiagnostics": {"relatedInformation": True},
            "codeAction": {"codeActionLiteralSupport": kinds, "disabledSupport": True},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
            "rename": {"prepareSupport": True},
        },
    }


async def until(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline, "the server never got there"
        await asyncio.sleep(0.02)
    return value


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Session:
    def __init__(self, folder, encoding):
        self.client = pytest_lsp.LanguageClient(converter_factory=default_converter)
        self.folder = folder
        self.encoding = encoding
        self.texts, self.versions, self.published, self.settled = {}, {}, {}, {}
        self.requests = []
        self.log = ""
        self._numbers = count()
        features = dict(pytest_lsp.client.DEFAULT_CLIENT_FEATURES)
        features[types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS] = lambda p: self.published.update({p.uri: p})
        features["painleve/didAnalyse"] = lambda p: self.settled.update({p.uri: not p.pending and p.version})
        for method in (
            "workspace/inlayHint/refresh",
            "workspace/codeLens/refresh",
            "client/registerCapability",
        ):
            features[method] = lambda params, method=method: self.requests.append((method, params))
        pytest_lsp.client.register_lsp_features(self.client, features)

    @property
    def process(self):
        return psutil.Process(self.client._server.pid)

    def ran(self, event="start", **wanted):
        return journal(self.folder / "journal", event, **wanted)

    def write(self, text, uri=None, language="painleve"):
        """Open a document, or give an open one a new text."""
        uri = uri or f"untitled:Untitled-{next(self._numbers)}"
        version = self.versions[uri] = self.versions.get(uri, 0) + 1
        if uri in self.texts:
            document = types.VersionedTextDocumentIdentifier(uri=uri, version=version)
            change = types.TextDocumentContentChangeWholeDocument(text)
            self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
        else:
            item = types.TextDocumentItem(uri, language, version, text)
            self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        self.texts[uri] = text
        return uri

    def close(self, uri):
        del self.texts[uri]
        self.client.text_document_did_close(
            types.DidCloseTextDocumentParams(types.TextDocumentIdentifier(uri))
        )

    async def analysed(self, text, uri=None, language="painleve"):
        uri = self.write(text, uri, language)
        await self.settle(uri)
        return uri

    async def settle(self, uri):
        await until(lambda: self.settled.get(uri) == self.versions[uri])

    def configure(self, **settings):
        self.client.set_configuration(settings, section="painleve")
        self.client.workspace_did_change_configuration(types.DidChangeConfigurationParams(settings=None))

    def diagnostics(self, uri, code=None):
        """Those of the current text."""
        sent = self.published.get(uri)
        current = sent is not None and sent.version == (self.versions[uri] if uri in self.texts else None)
        return [d for d in sent.diagnostics if code in (None, d.code)] if current else []

    def verdicts(self, uri):
        return [diagnostic.data["verdict"] for diagnostic in self.diagnostics(uri, "verdict")]

    def at(self, uri, needle):
        """The position of the mark `|` in the needle, or of its start."""
        text = self.texts[uri]
        offset = text.index(needle.replace("|", "")) + max(needle.find("|"), 0)
        *above, before = re.split(r"\r\n|\n", text[:offset])
        codec, unit = CODECS[self.encoding]
        return {"line": len(above), "character": len(before.encode(codec)) // unit}

    def offset(self, uri, position):
        lines = re.findall(r"[^\n]*\n?", self.texts[uri])
        codec, unit = CODECS[self.encoding]
        before = "".join(lines[position.line :][:1]).encode(codec)[: position.character * unit]
        return len("".join(lines[: position.line])) + len(before.decode(codec))

    def covered(self, uri, place):
        return self.texts[uri][self.offset(uri, place.start) : self.offset(uri, place.end)]

    def edited(self, uri, edit):
        (change,) = edit.document_changes
        assert (change.text_document.uri, change.text_document.version) == (uri, self.versions[uri])
        text = self.texts[uri]
        for item in sorted(change.edits, key=lambda item: self.offset(uri, item.range.start), reverse=True):
            start, end = self.offset(uri, item.range.start), self.offset(uri, item.range.end)
            text = text[:start] + item.new_text + text[end:]
        return text

    async def ask(self, method, uri, needle=None, **params):
        params["textDocument"] = {"uri": uri}
        if needle is not None:
            params["position"] = self.at(uri, needle)
        if "/" not in method or method.startswith("semantic"):
            method = f"textDocument/{method}"
            params = self.client.protocol._converter.structure(params, types.METHOD_TO_TYPES[method][2])
        return await self.client.protocol.send_request_async(method, params)

    async def actions(self, uri, line, **context):
        place = {"line": line, "character": 0}
        context = {"diagnostics": [], **context}
        return await self.ask("codeAction", uri, range={"start": place, "end": place}, context=context)

    async def execute(self, command, *arguments, msg_id=None):
        params = types.ExecuteCommandParams(command=command, arguments=list(arguments))
        return await self.client.protocol.send_request_async("workspace/executeCommand", params, msg_id)

    async def _read_log(self):
        while line := await self.client._server.stderr.readline():
            self.log += line.decode()
            sys.stderr.write(line.decode())


@asynccontextmanager
async def serving(folder, capabilities=None, *, settings=None, options=OPTIONS, program=SERVER, root=None):
    """A server whose cache and journal are in `folder`."""
    capabilities = capable() if capabilities is None else capabilities
    session = Session(folder, capabilities.get("general", {}).get("positionEncodings", ["utf-16"])[0])
    client = session.client
    environment = {
        **os.environ,
        "PYTHONPATH": str(Path(__file__).parent),
        "PAINLEVE_CACHE_DIR": str(folder / "cache"),
        "SCRIPTED_JOURNAL": str(folder / "journal"),
        "TMPDIR": str(folder),
    }
    await client.start_io(sys.executable, "-c", program, env=environment)
    client._stderr_forwarder.cancel()
    client._stderr_forwarder = asyncio.create_task(session._read_log())
    client.set_configuration(settings or {}, section="painleve")
    params = {
        "capabilities": capabilities,
        "initializationOptions": options,
        "rootUri": root and root.as_uri(),
    }
    try:
        params = client.protocol._converter.structure(params, types.InitializeParams)
        session.initialized = await client.initialize_session(params)
        yield session
        if client._server.returncode is None:
            await asyncio.wait_for(client.shutdown_session(), 60)
            assert client._server.returncode == 0
    finally:
        if client._server.returncode is None:
            client._server.kill()
        await client.stop()
