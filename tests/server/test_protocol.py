"""What LSP 3.17 demands of a server whose client misbehaves or can do little, byte by byte."""

import json
import subprocess
import sys
import unicodedata

import pytest
from lsp_session import serving, until

pytestmark = pytest.mark.slow

PARSE_ERROR, INVALID_REQUEST, NO_METHOD, INVALID_PARAMS = -32700, -32600, -32601, -32602
NOT_INITIALIZED = -32002
PLACE = {"textDocument": {"uri": "untitled:a"}, "position": {"line": 0, "character": 1}}


class Wire:
    def __init__(self, process):
        self.process = process

    def write(self, body, header=b"Content-Length: %d"):
        self.process.stdin.write(header % len(body) + b"\r\n\r\n" + body)
        self.process.stdin.flush()

    def send(self, **fields):
        self.write(json.dumps({"jsonrpc": "2.0", **fields}).encode())

    def answer(self):
        while True:
            headers = dict(line.split(b": ") for line in iter(self.process.stdout.readline, b"\r\n"))
            message = json.loads(self.process.stdout.read(int(headers[b"Content-Length"])))
            if "method" not in message:
                return message

    def ask(self, method, params=None):
        """The result, or the code of the error."""
        self.send(id=method, method=method, **({} if params is None else {"params": params}))
        answer = self.answer()
        assert answer["id"] == method
        return answer["error"]["code"] if "error" in answer else answer["result"]


@pytest.fixture
def wire():
    call = [sys.executable, "-m", "painleve_lsp", "serve"]
    with subprocess.Popen(call, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        yield Wire(process)
        process.kill()


def test_every_request_is_answered_from_before_initialize_to_after_shutdown(wire):
    assert wire.ask("textDocument/hover", PLACE) == NOT_INITIALIZED
    assert wire.ask("initialize") == INVALID_PARAMS
    # A client prefers its first format, and may know values that this server does not.
    later = {"hover": {"contentFormat": ["plaintext", "markdown"]}, "rename": {"prepareSupport": [1]}}
    later["documentSymbol"] = {"symbolKind": {"valueSet": [1, 99]}}
    assert wire.ask("initialize", {"capabilities": {"textDocument": later}})["capabilities"]["hoverProvider"]
    assert wire.ask("initialize", {"capabilities": {}}) == INVALID_REQUEST
    wire.send(method="initialized", params={})

    assert wire.ask("textDocument/hover") == wire.ask("textDocument/hover", {}) == INVALID_PARAMS
    assert wire.ask("painleve/panel", PLACE | {"format": "pdf"}) == INVALID_PARAMS
    assert wire.ask("$/unknown") == wire.ask("textDocument/moniker", PLACE) == NO_METHOD
    for body, code in ((b"{", PARSE_ERROR), (b"\xff", PARSE_ERROR), (b"[]", INVALID_REQUEST)):
        wire.write(body, b"content-length:%d")
        answer = wire.answer()
        assert (answer["id"], answer["error"]["code"]) == (None, code)
    wire.send(method="$/unknown")
    wire.send(method="textDocument/didOpen")

    item = {"uri": "untitled:a", "languageId": "painleve", "version": 1, "text": "u'' = a u^2 + x"}
    wire.send(method="textDocument/didOpen", params={"textDocument": item})
    assert wire.ask("textDocument/hover", PLACE)["contents"]["kind"] == "plaintext"
    # A client that lists no kinds of completion knows only the first eighteen.
    items = wire.ask("textDocument/completion", PLACE | {"position": {"line": 0, "character": 14}})
    assert max(item["kind"] for item in items) <= 18

    assert wire.ask("shutdown") is None
    assert wire.ask("textDocument/hover", PLACE) == wire.ask("shutdown") == INVALID_REQUEST
    wire.send(method="exit")
    assert wire.process.wait(120) == 0


def test_exit_without_shutdown_is_a_failure(wire):
    wire.send(method="exit")
    assert wire.process.wait(120) == 1


async def test_a_name_that_is_decomposed_on_disk_is_the_clients_composed_one(tmp_path):
    root = tmp_path / "root"
    root.mkdir()
    on_disk, in_editor = (root / unicodedata.normalize(form, "Painlevé.deq") for form in ("NFD", "NFC"))
    on_disk.write_text("u'' = 6u^2 + x^2")
    async with serving(tmp_path, settings={"stages": {"solve": False}, "budget": 120}, root=root) as session:
        (listed,) = await until(lambda: [uri for uri in session.published if session.verdicts(uri)])
        opened = await session.analysed("u'' = 6u^2 + x", in_editor.as_uri())
        assert listed != opened
        assert (session.verdicts(listed), session.verdicts(opened)) == ([], ["pass"])
