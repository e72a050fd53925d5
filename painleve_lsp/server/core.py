"""The state that all features share: the client's abilities, the settings and the documents."""

from __future__ import annotations

import asyncio
import logging
from collections.abc import Callable, Coroutine
from functools import partial
from json import JSONDecodeError
from typing import Any

from lsprotocol import types
from pygls.exceptions import FeatureRequestError, JsonRpcException
from pygls.lsp.server import LanguageServer

from painleve_lsp import __version__
from painleve_lsp.runtime.engine import Engine
from painleve_lsp.server import progress
from painleve_lsp.server.abilities import Abilities
from painleve_lsp.server.analyses import Analysis
from painleve_lsp.server.documents import Document, identity
from painleve_lsp.server.protocol import Protocol
from painleve_lsp.server.publishing import Publisher
from painleve_lsp.server.settings import Settings
from painleve_lsp.server.timers import Timer

log = logging.getLogger(__name__)

_REFRESH_SECONDS = 0.1
_WAITING_SECONDS = 0.05


class Server(LanguageServer):
    """`publishers` holds every document, open or not, by `identity`. `settings` is None until known.

    `root` is the URI of the workspace, from a client that sent no workspace folders.
    """

    protocol: Protocol

    def __init__(self, engine: Engine) -> None:
        # pygls miscounts lines when it applies an incremental edit, and equation files are small.
        super().__init__("painleve", __version__, types.TextDocumentSyncKind.Full, protocol_cls=Protocol)
        self.abilities = Abilities()
        self.initial_settings: object = None
        self.settings: Settings | None = None
        self.root: str | None = None
        self.publishers: dict[str, Publisher] = {}
        self.files_changed = asyncio.Event()
        self.file_stamps: dict[str, tuple[int, int]] = {}
        self._engine = engine
        self._tasks: set[asyncio.Task[None]] = set()
        self._progress: asyncio.Task[None] | None = None
        self._refresh = Timer(self._request_refreshes)

    def publisher(self, uri: str) -> Publisher | None:
        """That of an open document, with the latest text read."""
        publisher = self.publishers.get(identity(uri))
        if publisher is None or not publisher.document.is_open:
            return None
        publisher.settle()
        return publisher

    def document(self, uri: str) -> Document | None:
        publisher = self.publisher(uri)
        return publisher.document if publisher else None

    async def whole_document(self, uri: str) -> Document | None:
        """For a handler that needs every block. Reading a long file at once would hold up all else."""
        while (document := self.document(uri)) and document.backlog:
            await asyncio.sleep(_WAITING_SECONDS)
        return document

    def add(self, uri: str, text: str, version: int | None, kind: Callable[..., Document] = Document) -> None:
        """Open a document, or take in a file. It replaces what was there, and takes over its results."""
        document = kind(uri, self.abilities.encoding, self._engine, self._hear)
        publisher = Publisher(document, self.protocol, self.abilities, partial(self._published, document))
        if self.settings is not None:
            publisher.configure(self.settings)
        publisher.write(text, version)
        publisher.settle()
        self.remove(identity(uri))
        self.publishers[identity(uri)] = publisher

    def remove(self, key: str) -> None:
        self.file_stamps.pop(key, None)
        if (publisher := self.publishers.pop(key, None)) is not None:
            publisher.withdraw()

    def configure(self, settings: Settings) -> None:
        if settings != self.settings:
            self.settings = settings
            for publisher in self.publishers.values():
                publisher.configure(settings)
            self.files_changed.set()

    def tell(self, message: str, kind: types.MessageType = types.MessageType.Info) -> None:
        self.window_show_message(types.ShowMessageParams(type=kind, message=message))

    def report_server_error(self, error: Exception, source: type[Exception]) -> None:
        """Log it, and show no message at each keystroke. A failed request is logged by pygls already."""
        if isinstance(error, JSONDecodeError | UnicodeDecodeError) and source is JsonRpcException:
            self.protocol.refuse(None, types.ErrorCodes.ParseError, "The message is not JSON in UTF-8.")
        elif source is not FeatureRequestError:
            log.exception("Internal error in the server: %s", error)

    def spawn(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        """Run in the background. The event loop alone would not keep the task alive."""
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._reap)
        return task

    def _reap(self, task: asyncio.Task[None]) -> None:
        self._tasks.discard(task)
        if not task.cancelled() and (error := task.exception()):
            log.error("Internal error in the server", exc_info=error)

    def _running(self) -> list[Analysis]:
        return [analysis for publisher in self.publishers.values() for analysis in publisher.document.running]

    def _hear(self, document: Document, analysis: Analysis) -> None:
        self.publishers[identity(document.uri)].hear(analysis)
        if self.abilities.progress and analysis.running and (not self._progress or self._progress.done()):
            self._progress = self.spawn(progress.follow(self.work_done_progress, self._running))

    def _published(self, document: Document) -> None:
        if document.is_open:
            self._refresh.within(_REFRESH_SECONDS)

    def _request_refreshes(self) -> None:
        if self.protocol.was_shut_down:
            return
        if self.abilities.refreshes_hints:
            self.workspace_inlay_hint_refresh(None)
        if self.abilities.refreshes_lenses:
            self.workspace_code_lens_refresh(None)
