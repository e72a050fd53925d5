"""A bare LSP client, so that the times are the server's and not those of a client library."""

from __future__ import annotations

import os
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from itertools import count
from typing import IO, Any

import msgspec
import psutil

from benchmarks.figures import WrongAnswer

Message = dict[str, Any]
TIMEOUT = 300


class Client:
    """A new server with VS Code's settings but for those given, and an empty cache."""

    def __init__(self, **settings: object) -> None:
        self._cache = tempfile.TemporaryDirectory()
        self._server = subprocess.Popen(
            [sys.executable, "-m", "painleve_lsp.server"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PAINLEVE_CACHE_DIR": self._cache.name},
        )
        self._inbox: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self._numbers = count(1)
        self.versions: dict[str, int] = {}
        self._settled: dict[str, int] = {}
        threading.Thread(target=self._listen, args=(self._server.stdout,), daemon=True).start()
        options = {"didAnalyse": True, "typeset": True, "settings": {"detail": "summary", **settings}}
        capabilities = {"textDocument": {"hover": {"contentFormat": ["markdown"]}}}
        self.request("initialize", capabilities=capabilities, initializationOptions=options)
        self.notify("initialized")

    def close(self) -> None:
        assert self._server.stdin is not None
        self._server.stdin.close()
        self._server.wait(TIMEOUT)
        self._cache.cleanup()

    def notify(self, method: str, **params: object) -> None:
        self._send({"method": method, "params": params})

    def request(self, method: str, **params: object) -> Any:
        number = next(self._numbers)
        self._send({"id": number, "method": method, "params": params})
        return self.wait(lambda message: message.get("id") == number)["result"]

    def write(self, uri: str, text: str, language: str = "painleve") -> None:
        """Open the document, or replace its text."""
        version = self.versions[uri] = self.versions.get(uri, 0) + 1
        document = {"uri": uri, "version": version}
        if version == 1:
            self.notify(
                "textDocument/didOpen", textDocument={**document, "languageId": language, "text": text}
            )
        else:
            self.notify("textDocument/didChange", textDocument=document, contentChanges=[{"text": text}])

    def wait(self, wanted: Callable[[Message], object]) -> Message:
        while True:
            try:
                message = self._inbox.get(timeout=TIMEOUT)
            except queue.Empty:
                raise WrongAnswer("no answer from the server") from None
            if message.get("method") == "painleve/didAnalyse" and not message["params"]["pending"]:
                self._settled[message["params"]["uri"]] = message["params"]["version"]
            if wanted(message):
                return message

    def verdict(self, uri: str, line: int) -> str:
        """Wait for the verdict on a line of the current text."""

        def verdicts(message: Message) -> list[str]:
            params = message.get("params", {})
            if (params.get("uri"), params.get("version")) != (uri, self.versions[uri]):
                return []
            return [
                diagnostic["data"]["verdict"]
                for diagnostic in params.get("diagnostics", ())
                if diagnostic["code"] == "verdict" and diagnostic["range"]["start"]["line"] == line
            ]

        return verdicts(self.wait(verdicts))[0]

    def settle(self) -> None:
        """Wait until every stage has ended, on every document."""
        if self._settled != self.versions:
            self.wait(lambda _: self._settled == self.versions)

    def processes(self) -> list[psutil.Process]:
        server = psutil.Process(self._server.pid)
        return [server, *server.children(recursive=True)]

    def megabytes(self) -> float:
        """The resident memory of the server and its workers. Pages that they share count for each."""
        total = 0
        for process in self.processes():
            try:
                total += process.memory_info().rss
            except psutil.Error:
                continue
        return total / 1e6

    def _send(self, message: Message) -> None:
        assert self._server.stdin is not None
        body = msgspec.json.encode({"jsonrpc": "2.0", **message})
        self._server.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self._server.stdin.flush()

    def _listen(self, stream: IO[bytes]) -> None:
        with stream:
            while header := stream.readline():
                while stream.readline().strip():
                    pass
                self._inbox.put(msgspec.json.decode(stream.read(int(header.split(b":")[1]))))
