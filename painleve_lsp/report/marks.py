"""Diagnostics as data."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from painleve_lsp.syntax.source import Span

Severity: TypeAlias = Literal["error", "warning", "information", "hint"]


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """`message` is one line of plain text."""

    span: Span
    severity: Severity
    code: str
    message: str
    related: tuple[tuple[Span, str], ...] = ()
    data: dict[str, str] = field(default_factory=dict)


def on_spans(spans: Iterable[Span], severity: Severity, code: str, message: str, note: str) -> Diagnostic:
    """A diagnostic on the span that comes first in the text. The others are related to it by `note`."""
    first, *others = sorted(set(spans))
    return Diagnostic(first, severity, code, message, tuple((span, note) for span in others))
