"""Moved to analysis.local."""

from painleve_lsp.analysis.local.expansion import Expansion

__all__ = ["Expansion"]
