"""The clock behind the budget, which stands still while the process or the machine is suspended."""

from __future__ import annotations

import time

# While any work is under way the pool looks at the clock twenty times a second, so a longer
# interval is a suspension. No system clock leaves out both a stopped process and a sleeping machine.
_LONGEST_INTERVAL = 0.25


class Clock:
    """Seconds awake. `lost` is the time that was left out."""

    def __init__(self) -> None:
        self.lost = 0.0
        self._last = time.monotonic()
        self._awake = 0.0

    def now(self) -> float:
        reading = time.monotonic()
        interval, self._last = reading - self._last, reading
        self._awake += min(interval, _LONGEST_INTERVAL)
        self.lost += max(0.0, interval - _LONGEST_INTERVAL)
        return self._awake
