"""A call that is due once, however often it is asked for."""

from __future__ import annotations

import asyncio
from collections.abc import Callable


class Timer:
    def __init__(self, action: Callable[[], object]) -> None:
        self._action = action
        self._handle: asyncio.TimerHandle | None = None

    def within(self, seconds: float) -> None:
        """Act after at most this long."""
        loop = asyncio.get_running_loop()
        if self._handle is None or loop.time() + seconds < self._handle.when():
            self.after(seconds)

    def after(self, seconds: float) -> None:
        """Act after this long, and not before."""
        self.cancel()
        self._handle = asyncio.get_running_loop().call_later(seconds, self._fire)

    def cancel(self) -> None:
        if self._handle is not None:
            self._handle.cancel()
            self._handle = None

    def _fire(self) -> None:
        self._handle = None
        self._action()
