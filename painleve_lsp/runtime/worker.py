"""The program of a worker process: run one stage at a time, and send back what it yields."""

from __future__ import annotations

import _thread
import ctypes
import faulthandler
import gc
import os
import pickle
import queue
import signal
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from importlib import import_module
from types import FrameType, ModuleType
from typing import IO

import msgspec

from painleve_lsp.algebra import limits, steps, work
from painleve_lsp.results.block import Results
from painleve_lsp.runtime import wire
from painleve_lsp.runtime.streams import take_standard_streams

_PR_SET_PDEATHSIG = 1
# An orphan inside one FLINT call ends itself once it has computed this much longer than it was allowed.
_ORPHAN_SECONDS = 10.0
_LONGEST_TIMER = 1e6
_RECURSION_LIMIT = 10_000


class _Interrupted(BaseException):
    """Unwinds a stage that is no longer wanted, so that the process stays warm."""


@dataclass
class _Run:
    order: bytes
    unwanted: bool = False
    ended: threading.Event = field(default_factory=threading.Event)


class _Worker:
    def __init__(self, pipeline: ModuleType, out: IO[bytes]) -> None:
        self._pipeline = pipeline
        self._out = out
        self._runs: queue.SimpleQueue[_Run] = queue.SimpleQueue()
        self._interruptible: _Run | None = None
        self._replies: msgspec.json.Decoder[wire.Reply] = msgspec.json.Decoder(wire.Reply)

    def listen(self, stream: IO[bytes]) -> None:
        """Read orders, in a thread of its own. The end of the input is the parent's death."""
        run = None
        while (frame := wire.read_frame(stream)) is not None:
            if frame:
                self._runs.put(run := _Run(frame))
            elif run is not None:
                run.unwanted = True
                while not run.ended.is_set():
                    _thread.interrupt_main()
                    run.ended.wait(0.02)
        os._exit(0)

    def interrupt(self, _signal: int, frame: FrameType | None) -> None:
        run = self._interruptible
        if run is not None and run.unwanted and not _is_importing(frame):
            self._interruptible = None
            raise _Interrupted

    def serve(self) -> None:
        # A stage that cannot be imported is reported when it is ordered.
        with suppress(Exception):
            self._pipeline.load("test")
        gc.freeze()
        gc.set_threshold(50_000)  # the algebra makes very many small objects, and few cycles
        self._send(wire.Ready(os.getpid()))
        while True:
            run = self._runs.get()
            ended = self._perform(run)
            run.ended.set()
            self._send(ended)
            if self._runs.empty():
                gc.collect(1)  # while nobody waits

    def _perform(self, run: _Run) -> wire.Ended:
        start = time.perf_counter()
        try:
            order: wire.Order = pickle.loads(run.order)
            self._pipeline.load(order.stage)
            self._send(wire.Started())
            _set_deadline(order.seconds + _ORPHAN_SECONDS)
            work.METER.reset()
            limits.scale_by(order.system.options.patience)
            steps.listen(self._log if order.verbose else None)
            start = time.perf_counter()
            news = self._pipeline.run(order.stage, order.system, order.known)
            while (results := self._next(run, news)) is not None:
                self._send(wire.Found(results))
            steps.log_step("done")
        except _Interrupted:
            return wire.Ended(time.perf_counter() - start, "cancelled")
        except MemoryError:
            return wire.Ended(time.perf_counter() - start, "memory")
        except Exception as error:
            detail = f"{type(error).__name__}: {error}".splitlines()[0][:200]
            return wire.Ended(time.perf_counter() - start, "internal", detail, traceback.format_exc())
        finally:
            _set_deadline(0)
        return wire.Ended(time.perf_counter() - start)

    def _next(self, run: _Run, news: Iterator[Results]) -> Results | None:
        """The only place where an interruption lands, so that no frame is ever half written."""
        if run.unwanted:
            raise _Interrupted
        try:
            self._interruptible = run
            return next(news, None)
        finally:
            self._interruptible = None

    def _log(self, step: str) -> None:
        run, self._interruptible = self._interruptible, None
        self._send(wire.Logged(step, work.used()))
        self._interruptible = run

    def _send(self, reply: wire.Reply) -> None:
        payload = msgspec.json.encode(reply)
        self._replies.decode(payload)  # results of the wrong type are the stage's error, and raised here
        try:
            wire.write_frame(self._out, payload)
        except OSError:
            os._exit(0)


def _is_importing(frame: FrameType | None) -> bool:
    """An interrupted import would leave a half-made package for later stages."""
    return any("importlib" in f.f_code.co_filename for f, _ in traceback.walk_stack(frame))


def _set_deadline(seconds: float) -> None:
    """End the process then, even inside FLINT; never for 0. Without signals, each deadline costs a thread.

    The timer counts processor time, so that it stands still while the process is suspended.
    """
    seconds = min(seconds, _LONGEST_TIMER)
    if sys.platform != "win32":
        signal.setitimer(signal.ITIMER_PROF, seconds)
    elif seconds:
        faulthandler.dump_traceback_later(seconds, exit=True, file=1)
    else:
        faulthandler.cancel_dump_traceback_later()


def _die_with_parent() -> None:
    """Linux can do this even inside a FLINT call. Elsewhere the end of input or the deadline does it."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def main(pipeline: str) -> None:
    """Serve the stages of the module `pipeline` until the parent goes."""
    _die_with_parent()
    reader, writer = take_standard_streams()
    writer.write(b"\n" + wire.GREETING)
    faulthandler.enable(file=1)
    sys.setrecursionlimit(_RECURSION_LIMIT)
    sys.set_int_max_str_digits(0)
    worker = _Worker(import_module(pipeline), writer)
    signal.signal(signal.SIGINT, worker.interrupt)
    if sys.platform != "win32":
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
    threading.Thread(target=worker.listen, args=(reader,), daemon=True).start()
    worker.serve()
