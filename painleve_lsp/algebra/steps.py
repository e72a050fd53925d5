"""The log of an analysis: each step with its size, for `--verbose`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from painleve_lsp.algebra.field import Element

_listener: Callable[[str], None] | None = None


def listen(listener: Callable[[str], None] | None) -> None:
    global _listener
    _listener = listener


def log_step(name: str, values: Iterable[Element] | None = None, **sizes: object) -> None:
    """Log a step of a method, with the number of terms in its `values`. Unheard, it evaluates nothing.

    >>> listen(print)
    >>> log_step("no-log condition", index=6, free_constants=2)
    no-log condition: index 6, free constants 2
    >>> listen(None)
    """
    if _listener is None:
        return
    if values is not None:
        sizes["terms"] = sum(value.size() for value in values)
    measures = ", ".join(f"{key.replace('_', ' ')} {size}" for key, size in sizes.items())
    _listener(f"{name}: {measures}" if measures else name)
