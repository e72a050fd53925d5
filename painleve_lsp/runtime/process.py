"""A worker process, as its parent sees it."""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO

import msgspec

from painleve_lsp.runtime import wire

# The worker imports from the parent's path, but never from the current folder, which may be anyone's.
_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[2:]; from painleve_lsp.runtime.worker import main; main(sys.argv[1])"
)


class Process:
    """Calls `receive` with each reply, from a thread of its own, and with None once the process is gone.

    On Linux the process dies with the thread that made it, which must therefore outlive it.
    """

    def __init__(self, pipeline: str, receive: Callable[[wire.Reply | None], None]) -> None:
        self._popen = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM, pipeline, *filter(os.path.isabs, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONHASHSEED": "0"},  # the order of a set may steer a search
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self.pid = self._popen.pid
        threading.Thread(target=self._listen, args=(self._popen.stdout, receive), daemon=True).start()

    def order(self, order: wire.Order) -> None:
        self._send(pickle.dumps(order, pickle.HIGHEST_PROTOCOL))

    def interrupt(self) -> None:
        self._send(b"")

    def kill(self) -> None:
        self._popen.kill()
        assert self._popen.stdin is not None
        with suppress(OSError):
            self._popen.stdin.close()

    def wait(self) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._popen.wait(5)

    def measure(self) -> tuple[float, bool]:
        """The megabytes that the process holds, and whether it is suspended."""
        import psutil  # slow to import, and only a stage that lasts is measured

        try:
            process = psutil.Process(self.pid)
            return process.memory_info().rss / 2**20, process.status() == psutil.STATUS_STOPPED
        except psutil.Error:
            return 0.0, False

    def epitaph(self) -> str:
        """How the process ended."""
        status = self._popen.returncode or 0
        with suppress(ValueError):
            return f"signal {signal.Signals(-status).name}"
        return f"exit status {status}"

    def _send(self, payload: bytes) -> None:
        assert self._popen.stdin is not None
        # The listening thread reports a death.
        with suppress(OSError):
            wire.write_frame(self._popen.stdin, payload)

    def _listen(self, stream: IO[bytes], receive: Callable[[wire.Reply | None], None]) -> None:
        replies: msgspec.json.Decoder[wire.Reply] = msgspec.json.Decoder(wire.Reply)
        with stream, suppress(OSError, msgspec.DecodeError):
            while stream.readline() not in (wire.GREETING, b""):
                pass
            while (frame := wire.read_frame(stream)) is not None:
                receive(replies.decode(frame))
        with suppress(subprocess.TimeoutExpired):
            self._popen.wait(1)
        self._popen.kill()
        self.wait()
        receive(None)
