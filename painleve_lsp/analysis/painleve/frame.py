"""Moved to analysis.local."""

from painleve_lsp.analysis.local.frame import Frame

__all__ = ["Frame"]
