"""The language server: thin handlers over the reading of a file, the runtime and the report."""

from __future__ import annotations

import logging
import os
import sys
from typing import BinaryIO, NoReturn, cast

from painleve_lsp.runtime.batch import available_cores
from painleve_lsp.runtime.engine import Engine
from painleve_lsp.runtime.jobs import PIPELINE
from painleve_lsp.runtime.streams import take_standard_streams


def serve(pipeline: str = PIPELINE) -> NoReturn:
    """Speak LSP on standard input and output until the client leaves, then end the process."""
    reader, writer = take_standard_streams()
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    engine = Engine(1 if available_cores() <= 2 else 2, interactive=True, pipeline=pipeline)
    # The first worker boots while pygls is imported.
    from painleve_lsp.server.app import create
    from painleve_lsp.server.protocol import Headers

    server = create(engine)
    try:
        server.start_io(cast(BinaryIO, Headers(reader)), writer)
    finally:
        engine.close()
    sys.stderr.flush()
    # A thread may still be walking a large workspace, and Python would wait for it.
    os._exit(0 if server.protocol.was_shut_down else 1)
