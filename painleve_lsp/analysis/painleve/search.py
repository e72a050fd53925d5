"""Moved to analysis.local."""

from painleve_lsp.analysis.local.search import find_families

__all__ = ["find_families"]
