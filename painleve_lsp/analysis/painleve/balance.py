"""Moved to analysis.local."""

from painleve_lsp.analysis.local.balance import Balance

__all__ = ["Balance"]
